"""Alone and against brute force, no method claims anything false: with a gap, with a target, or stopped anywhere."""

from dataclasses import replace

import numpy as np
import pytest

from tests.engine.instances import AS_IF_HUGE, MORE, NO_SHORTCUT
from tests.engine.methods.alone import alone, tiny
from vaxloc.engine.model.problem import Limit
from vaxloc.engine.parameters import Programs
from vaxloc.engine.search.portfolio import PORTFOLIO

# The sizes at which each method takes a tiny problem.
SIZES = {
    "small program": replace(NO_SHORTCUT, programs=Programs()),
    "packing": AS_IF_HUGE,
    "location-allocation": AS_IF_HUGE,
}


@pytest.mark.parametrize("seed", range(5 * MORE))
@pytest.mark.parametrize("method", PORTFOLIO.methods, ids=lambda method: method.name)
def test_a_method_claims_nothing_false(method, seed, request):
    parameters = SIZES.get(method.name, NO_SHORTCUT)
    task, values = tiny(method, seed, parameters)
    if seed % 5 >= 3:
        request.getfixturevalue("small_thresholds")
    best, noise = values.min(), 1e-6 * (1 + abs(values.min()))
    tasks = [task, replace(task, gap=0.2), replace(task, slack=0.3)]
    if not task.goal.longest:
        tasks += [replace(task, target=Limit(task.goal, most)) for most in (best, best - 0.5, float(np.median(values)))]

    for each, looks in [(task, 3), (task, 9), (task, 20), *((each, 50) for each in tasks)]:
        found = alone(each, method, looks=looks, parameters=parameters)
        assert np.nanmax(list(found.bounds.values())) <= best + noise
        assert best - noise <= found.value <= task.value
        assert not found.proven or found.value - best <= each.gap * abs(found.value) + noise
        assert not found.out_of_reach or best > each.target.most
