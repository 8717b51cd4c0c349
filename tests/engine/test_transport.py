"""Short lists must end at the optimum over all pairs, and the bound must hold before they do."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import linprog

from tests.engine.instances import ample, dense, places, simple
from vaxloc.engine.objectives import plain_distance
from vaxloc.engine.sphere import Spherical
from vaxloc.engine.transport import transport


@pytest.mark.parametrize("seed", range(10))
def test_the_flow_and_its_bound_equal_the_linear_program(seed):
    random, n, m = np.random.default_rng(seed), 15, 40
    reach = Spherical.between(places(random, n), places(random, m))
    matrix, demand, high = dense(reach), random.integers(1, 50, n), random.integers(12, 18, m)
    low = random.integers(0, 8, m) * (seed % 2)
    problem, goal = replace(simple(matrix, demand), reach=reach), plain_distance(m)
    loads, served = np.tile(np.eye(m), n), np.repeat(np.eye(n), m, axis=1)
    best = linprog(matrix.ravel(), np.vstack((loads, -loads)), np.append(high, -low), served, demand).fun

    found = transport(problem, goal, low, high, ample())
    assert problem.value(goal, found.flow.plan) == pytest.approx(best)
    assert found.bound == pytest.approx(best)
    assert transport(problem, goal, low, high, ample(), doublings=0).bound <= best + 1e-6
