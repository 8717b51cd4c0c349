"""A shortage and its classic problem have the same plans, at values that differ by a constant."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import linprog

from tests.engine.instances import ample, dense, listed, places, simple
from vaxloc.engine.algorithms.embedding import choosing, holding
from vaxloc.engine.algorithms.flow import cheapest_flow
from vaxloc.engine.algorithms.transport import flows
from vaxloc.engine.model.fares import LENGTH, Fare
from vaxloc.engine.model.goal import Goal, near_goal
from vaxloc.engine.model.problem import Limit
from vaxloc.engine.model.service import Teams
from vaxloc.engine.model.sphere import Spherical
from vaxloc.engine.model.verify import fault

REGIONS, STATIONS = 30, 12


@pytest.fixture(autouse=True, params=[0, 1000], ids=["lazy", "listed"])
def _real_reach(request, monkeypatch):
    monkeypatch.setattr("vaxloc.engine.algorithms.embedding.FLOW_PAIRS", request.param)


def shortage(random):
    """Three areas are owed 30% each, and all of them 60%. Also goals with every part that one can have."""
    reach, free = Spherical.between(places(random, REGIONS), places(random, STATIONS)).within(45), np.zeros(STATIONS)
    demand = random.integers(1, 30, REGIONS)
    limits = Limit(Goal(free, areas=np.arange(REGIONS) % 3), -30), Limit(Goal(free, served=True), -0.6 * demand.sum())
    rules = {"capacity": random.integers(25, 40, STATIONS), "per_physician": random.integers(5, 9, STATIONS)}
    problem = simple(dense(reach), demand, limits=limits, may_leave=True, teams=Teams(20, REGIONS), **rules)
    moved = Fare.for_leaving(np.arange(REGIONS), random.integers(STATIONS, size=REGIONS), REGIONS)
    cost = Goal(random.random(STATIONS), random.random(STATIONS), LENGTH, 0.1).plus(
        1, Fare(fees=random.random(STATIONS))
    )
    near = near_goal(STATIONS, 15)
    goals = Goal(free + 1), Goal(free, wage=1), near, cost, cost.plus(2, moved).plus(3, near.journey)
    return replace(problem, reach=reach), goals


def some_plan(problem, random):
    pairs = problem.reach.pairs
    return cheapest_flow(pairs, random.random(len(pairs)), problem.demand, problem.minimum, problem.capacity).plan


@pytest.mark.parametrize("seed", range(3))
def test_plans_go_both_ways_and_keep_their_values(seed):
    problem, goals = shortage(random := np.random.default_rng(seed))
    chosen = choosing(problem, problem.service(), np.arange(REGIONS), staffed=True)
    for embedding in (chosen, holding(problem, chosen.outer_plan(some_plan(chosen.problem, random)))):
        inner, offsets = embedding.problem, []
        for _ in range(4):
            outer_plan = embedding.outer_plan(plan := some_plan(inner, random))
            assert fault(problem, outer_plan) is None
            for each in (plan, embedding.inner_plan(outer_plan)):
                assert fault(inner, each) is None
                offsets.append([inner.value(embedding.goal(g), each) - problem.value(g, outer_plan) for g in goals])
        assert np.ptp(offsets, axis=0).max() < 1e-9
        assert embedding.goal(goals[0]).is_station_count
        assert embedding.goal(goals[1]).is_physician_count


@pytest.mark.parametrize("most_pairs", [0, 1000])
@pytest.mark.parametrize("seed", range(3))
def test_short_lists_lead_to_the_cheapest_flow_of_the_shortage(seed, most_pairs):
    problem, (*_, goal) = shortage(np.random.default_rng(seed))
    pairs, service, everyone = problem.reach.pairs, problem.service(), np.arange(REGIONS)
    region, station = np.append(pairs.region, everyone), np.append(pairs.station, np.full(REGIONS, STATIONS))
    rows = region == everyone[:, None], station == np.arange(STATIONS + 1)[:, None]
    owed = np.vstack((region % 3 == np.arange(3)[:, None], region >= 0))
    limits = np.concatenate((problem.demand, problem.capacity, [20], -service.floors, [-service.fewest]))
    best = linprog(np.append(goal.travel(pairs), np.full(REGIONS, -3)), np.vstack((*rows, -1 * owed)), limits).fun

    embedding = choosing(problem, service, everyone)
    inner = embedding.problem
    found = list(flows(inner, embedding.goal(goal), inner.minimum, inner.capacity, ample(), most_pairs=most_pairs))
    assert all(each.bound <= best + 1e-6 for each in found)
    assert found[-1].bound == pytest.approx(best)


@pytest.mark.parametrize("seed", range(3))
def test_the_lazy_reach_answers_as_a_list_of_its_pairs_does(seed):
    problem, _ = shortage(random := np.random.default_rng(seed))
    chosen = choosing(problem, problem.service(), np.arange(0, REGIONS, 2), staffed=True)
    for embedding in (chosen, holding(problem, chosen.outer_plan(some_plan(chosen.problem, random)))):
        lazy = embedding.problem.reach
        usable, among = random.random((2, lazy.stations)) < 0.8
        count, radius = random.integers(0, 14, lazy.regions), random.uniform(10, 50, lazy.regions)
        states = (
            random.integers(-1, 1, lazy.regions),
            random.integers(2, size=lazy.stations) * ~embedding.problem.must_open,
        )
        lazy, full = (each.only(usable).within(radius).in_state(*states) for each in (lazy, listed(dense(lazy))))
        found, expected = lazy.nearest(count, among), full.nearest(count, among)
        assert np.array_equal(found.pairs.keys, expected.pairs.keys)
        assert (found.beyond <= expected.beyond).all()
        assert np.array_equal(found.beyond[count > 2], expected.beyond[count > 2])
        assert (lazy.choices(among) >= full.choices(among)).all()
