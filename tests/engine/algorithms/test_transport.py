"""Short lists must end at the optimum over all pairs, and the bound must hold before they do."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import linprog

from tests.engine.instances import ample, dense, listed, places, simple
from vaxloc.engine.algorithms.flow import cheapest_flow
from vaxloc.engine.algorithms.transport import NoFlow, flows, transport
from vaxloc.engine.clock import Clock
from vaxloc.engine.model.goal import plain_distance
from vaxloc.engine.model.pairs import Plan
from vaxloc.engine.model.sphere import Spherical
from vaxloc.engine.model.verify import fault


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
    assert transport(problem, goal, low, high, ample(), rounds=0).bound <= best + 1e-6
    for form in (reach, listed(matrix)):
        priced = list(flows(replace(problem, reach=form), goal, low, high, ample(), most_pairs=0))
        assert all(each.bound <= best + 1e-6 for each in priced)
        assert priced[-1].bound == pytest.approx(best)


def crowded_at_one_end(regions, stations, room):
    """All regions are nearest to the same few stations, so most people must travel far."""
    matrix = np.arange(stations) + np.random.default_rng(0).random((regions, stations))
    return simple(matrix, np.full(regions, 10), capacity=np.full(stations, room))


def test_nearly_full_stations_get_a_flow_though_the_lists_may_not_grow():
    problem = crowded_at_one_end(300, 100, 31)
    first = next(flows(problem, plain_distance(100), 0 * problem.capacity, problem.capacity, ample(), most_pairs=0))
    assert fault(problem, first.flow.plan) is None
    assert len(first.flow.pairs) < problem.reach.size / 4


def test_a_shortage_is_certain_without_listing_every_pair():
    problem = crowded_at_one_end(300, 100, 29)
    (found,) = flows(problem, plain_distance(100), 0 * problem.capacity, problem.capacity, ample(), most_pairs=0)
    assert isinstance(found, NoFlow)
    assert found.certain


def test_a_flow_that_would_end_far_past_the_limit_is_not_begun():
    problem, goal = crowded_at_one_end(60_000, 5, 600_000), plain_distance(5)
    start = Plan(problem.reach.nearest(1).pairs, problem.demand)
    late = Clock.of(0.01, now=lambda: 0.0)
    found = transport(problem, goal, 0 * problem.capacity, problem.capacity, late, start=start)
    assert isinstance(found, NoFlow)
    assert not found.certain


def test_no_further_flow_is_begun_where_the_last_took_longer_than_is_left(monkeypatch):
    problem, solved = crowded_at_one_end(60, 40, 16), []

    def slow(*arguments):
        solved.append(flow := cheapest_flow(*arguments))
        return flow

    monkeypatch.setattr("vaxloc.engine.algorithms.transport.cheapest_flow", slow)
    clock = Clock.of(60, now=lambda: 25.0 * sum(flow is not None for flow in solved))
    found = list(flows(problem, plain_distance(40), 0 * problem.capacity, problem.capacity, clock, most_pairs=0))
    assert clock.elapsed == 50
    assert found[-1].bound < 0.9999 * found[-1].flow.plan.travel
