"""People left out, fair shares and mobile teams, mixed with every other rule and held against brute force."""

import numpy as np
import pytest

from tests.engine.instances import (
    AS_IF_HUGE,
    MORE,
    NO_SHORTCUT,
    budget,
    short_instance,
    ticking,
)
from tests.engine.meanings import brute_force
from tests.engine.search.claims import check, check_claims
from vaxloc.engine.model.service import Service
from vaxloc.engine.search.lexicographic import optimize


@pytest.mark.parametrize("seed", range(100 * MORE))
def test_the_optimum_is_proven(seed):
    case = short_instance(seed)
    check(
        case,
        brute_force(case),
        optimize(case.problem, case.objectives, budget(solver=("automatic", "SCIP", "HiGHS")[seed % 3])),
    )


@pytest.mark.parametrize("seed", range(200, 200 + 60 * MORE))
def test_it_is_proven_by_the_methods_for_large_problems_too(seed):
    case = short_instance(seed)
    check(case, brute_force(case), optimize(case.problem, case.objectives, budget(parameters=NO_SHORTCUT)))


@pytest.mark.parametrize("seed", range(900, 900 + 40 * MORE))
def test_nothing_false_is_claimed_with_short_lists_and_little_time(seed, monkeypatch):
    monkeypatch.setattr("vaxloc.engine.algorithms.serving.SERVING_PAIRS", 1)
    monkeypatch.setattr("vaxloc.engine.algorithms.transport.FIRST_LIST", 1)
    case = short_instance(seed, (2, 4), (3, 4), 2)
    found = optimize(case.problem, case.objectives, budget(ticking((20, 200)[seed % 2]), parameters=AS_IF_HUGE))
    check_claims(case, brute_force(case), found)


@pytest.mark.parametrize("seed", range(30))
def test_the_fairest_share_is_exact_in_whole_people(seed):
    random = np.random.default_rng(seed)
    demand, room = random.integers(1, 40, 3), int(random.integers(0, 100))
    service = Service.of_areas(np.arange(3), demand).fairest(
        lambda asked: asked.fewest <= room + seed % 9, lambda asked: asked.fewest <= room
    )
    ways = np.indices(demand + 1).reshape(3, -1).T
    assert service.least_share(service.floors) == (100 * ways / demand)[ways.sum(axis=1) <= room].min(axis=1).max()
