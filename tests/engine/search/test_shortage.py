"""People left out, fair shares and mobile teams, mixed with every other rule and held against brute force."""

import numpy as np
import pytest

from tests.engine.instances import (
    AS_IF_HUGE,
    MORE,
    NO_SHORTCUT,
    ample,
    brute_force,
    budget,
    short_instance,
    simple,
    ticking,
)
from tests.engine.search.claims import check, check_claims
from vaxloc.engine.algorithms.flow import fullest_flow
from vaxloc.engine.algorithms.repricing import repriced
from vaxloc.engine.algorithms.shortage_network import ShortageNetwork
from vaxloc.engine.model.goal import plain_distance
from vaxloc.engine.model.service import Service
from vaxloc.engine.search.lexicographic import optimize


@pytest.mark.parametrize("seed", range(150 * MORE))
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
    for module in ("algorithms.serving", "bounds.service_counting"):
        monkeypatch.setattr(f"vaxloc.engine.{module}.SERVING_PAIRS", 1)
    monkeypatch.setattr("vaxloc.engine.algorithms.transport.FIRST_LIST", 1)
    case = short_instance(seed, (2, 4), (3, 4), 2)
    found = optimize(case.problem, case.objectives, budget(ticking((20, 200)[seed % 2]), parameters=AS_IF_HUGE))
    check_claims(case, brute_force(case), found)


@pytest.mark.parametrize("seed", range(30))
def test_the_fairest_share_is_exact_in_whole_people(seed):
    random = np.random.default_rng(seed)
    demand, room = random.integers(1, 40, 3), int(random.integers(0, 100))
    service = Service.of_areas(np.arange(3), demand).fairest(lambda asked: asked.fewest <= room)
    ways = np.indices(demand + 1).reshape(3, -1).T
    assert service.least_share(service.floors) == (100 * ways / demand)[ways.sum(axis=1) <= room].min(axis=1).max()


@pytest.mark.parametrize("seed", range(20))
def test_pricing_leads_from_short_lists_to_the_cheapest_flow_over_all_pairs(seed):
    random = np.random.default_rng(seed)
    demand, high = random.integers(1, 30, 40), random.integers(1, 40, 12)
    problem = simple(random.uniform(1, 90, (40, 12)), demand, capacity=high, may_leave=True)
    shortlist, goal = problem.reach.nearest(2), plain_distance(12)
    service = Service.of_areas(0 * demand, demand)
    service = service.with_total(int(fullest_flow(shortlist.pairs, demand, high).people.sum()))

    def flows(pairs, beyond):
        network = ShortageNetwork.of(pairs, 12, service, demand[:0])
        found = repriced(problem, goal, network, beyond, service, 0 * high, high, ample())
        return [(problem.value(goal, plan), bound) for plan, bound in found]

    ((best, _),) = flows(problem.reach.pairs, np.full(40, np.inf))
    found = flows(shortlist.pairs, shortlist.beyond)
    assert all(bound <= best + 1e-6 <= value + 2e-6 for value, bound in found)
    assert found[-1] == pytest.approx((best, best), rel=1e-5)
