"""A start gives way only to a better plan, and one that no longer fits is repaired with few people moved."""

from dataclasses import replace

import numpy as np
import pytest

from tests.engine.instances import AS_IF_HUGE, MORE, NO_SHORTCUT, budget, instance, short_instance, simple, ticking
from tests.engine.meanings import brute_force, every_plan
from tests.engine.methods.alone import town
from tests.engine.search.claims import check, check_claims
from tests.engine.search.scripts import DISTANCE, PROBLEM, STATIONS, plan
from vaxloc.engine.model.objectives import Rates, goal_named
from vaxloc.engine.model.pairs import Plan
from vaxloc.engine.model.problem import Limit
from vaxloc.engine.model.service import Teams
from vaxloc.engine.model.verify import fault
from vaxloc.engine.restrictions.splits import SmallestSplit
from vaxloc.engine.search.lexicographic import optimize
from vaxloc.engine.search.starts import fitted


def solvable(seed):
    for draw in range(1000 * seed, 1000 * seed + 1000):
        case = (instance if seed % 3 else short_instance)(draw)
        if len((plans := every_plan(case)).people) > 3:
            return case, plans
    raise AssertionError("no case has plans")


def as_plan(people, visits=None):
    """With distances that are wrong."""
    region, station = np.nonzero(people)
    found = Plan.of(region, station, np.full(len(region), 7.0), people[region, station].astype(np.int64))
    return found if visits is None else replace(found, visits=visits.astype(np.int64))


def as_matrix(problem, found):
    people = np.zeros((problem.regions, problem.stations), dtype=int)
    people[found.pairs.region, found.pairs.station] = found.people
    return people


def any_start(case, random):
    """It heeds no rule, and was made for another demand."""
    shape = case.matrix.shape
    people = random.integers(1, 4, shape) * (random.random(shape) < 1.2 / shape[1])
    return as_plan(people, random.integers(0, 3, shape[0]) if case.problem.may_leave else None)


@pytest.mark.parametrize("seed", range(30 * MORE))
def test_from_any_starts_the_optimum_is_proven(seed):
    case, random = (instance if seed % 3 else short_instance)(seed), np.random.default_rng(seed)
    starts = [any_start(case, random) for _ in range(1 + seed % 2)]
    check(case, brute_force(case), optimize(case.problem, case.objectives, budget(), starts=starts))


@pytest.mark.parametrize("seed", range(24 * MORE))
def test_a_best_plan_comes_back_as_it_is(seed):
    case, plans = solvable(seed)
    for name, slack in case.order:
        least = (values := plans.value(name)).min()
        plans = plans[values <= least + (name != case.order[-1][0]) * slack * abs(least) + 1e-9]
    for name, _ in case.order:
        plans = plans[plans.value(name) <= plans.value(name).min() + 1e-9]
    start = as_plan(plans.people[-1], plans.visited[-1])
    found = optimize(case.problem, case.objectives, budget(parameters=NO_SHORTCUT), starts=[start])
    check(case, brute_force(case), found)
    assert np.array_equal(as_matrix(case.problem, found[0]), plans.people[-1])
    assert np.array_equal(found[0].visits, plans.visited[-1])


@pytest.mark.parametrize("seed", range(100, 100 + 40 * MORE))
def test_a_search_that_is_stopped_anywhere_returns_its_start_or_a_better_plan(seed):
    case, plans = solvable(seed)
    case.order, at = [(name, 0) for name, _ in case.order], seed % len(plans.people)
    start, stopped = as_plan(plans.people[at], plans.visited[at]), budget(ticking(seed % 20 * 4), parameters=AS_IF_HUGE)
    found = optimize(case.problem, case.objectives, stopped, starts=[start])
    check_claims(case, brute_force(case), found)
    before = [round(plans.value(name)[at], 7) for name, _ in case.order]
    after = [round(case.problem.value(goal, found[0]), 7) for goal, _ in case.objectives]
    assert after < before or np.array_equal(as_matrix(case.problem, found[0]), plans.people[at])


@pytest.mark.parametrize("seed", range(200, 200 + 40 * MORE))
def test_a_repair_moves_the_fewest_people(seed):
    case, plans = solvable(3 * seed + 1)
    start = any_start(case, np.random.default_rng(seed))
    case.current = as_matrix(case.problem, start) > 0
    (found,) = fitted(case.problem, [start], budget())
    assert fault(case.problem, found) is None
    assert case.problem.value(case.goal("people moved"), found) == plans.value("people moved").min()


CHANGES = {
    "demand": lambda problem, old, full: replace(problem, demand=problem.demand + (np.arange(60) % 4 == 0)),
    "closed": lambda problem, old, full: problem.among(~full),
    "shrunk": lambda problem, old, full: replace(problem, capacity=np.where(full, old.loads(20) - 9, problem.capacity)),
    "radius": lambda problem, old, full: problem.limited(
        Limit(goal_named("longest distance", Rates(np.zeros(20))), old.pairs.distance.max() - 1)
    ),
    "limit": lambda problem, old, full: problem.limited(replace(problem.limits[0], most=7)),
    "restriction": lambda problem, old, full: replace(problem, restrictions=(SmallestSplit(30),)),
    "whole regions": lambda problem, old, full: replace(problem, split=False),
}


@pytest.fixture(scope="module")
def solved():
    task, _ = town(1, "distance", room=3, regions=60, stations=20, most_stations=8)
    return task.problem, optimize(task.problem, [(task.goal, 0)], budget(patient=False, parameters=NO_SHORTCUT))[0]


@pytest.mark.parametrize("change", CHANGES)
def test_beyond_the_small_program_a_repair_leaves_most_people_where_they_were(change, solved):
    problem, old = solved
    problem = CHANGES[change](problem, old, np.arange(20) == old.loads(20).argmax())
    (found,) = fitted(problem, [old], budget(parameters=NO_SHORTCUT))
    assert fault(problem, old)
    assert fault(problem, found) is None
    assert found.people[old.people_on(found.pairs) == 0].sum() < problem.people / 5


def test_under_shortage_a_start_is_cut_down_and_nobody_is_left_out_for_nothing():
    problem = simple([[1, 2], [1, 2], [3, 1]], [5, 5, 5], capacity=[6, 9], may_leave=True, teams=Teams(2, 1))
    start = as_plan(np.array([[4, 0], [5, 0], [0, 7]]), np.array([3, 1, 0]))
    (found,) = fitted(problem, [start], budget())
    assert fault(problem, found) is None
    assert problem.served(found).sum() >= 13
    assert (start.people_on(found.pairs) > 0).all()


def test_of_several_starts_the_best_counts_and_of_equals_the_first():
    starts = [plan(0, 1, 1), plan(2, 2, 2), plan(1, 1, 1)]
    for objectives, station in ([(STATIONS, 0)], 2), ([(STATIONS, 0), (DISTANCE, 0)], 1):
        found, _ = optimize(PROBLEM, objectives, budget(ticking(0)), starts=starts)
        assert found.pairs.station.tolist() == [station] * 3


def scripted(bounds, start):
    """Only the search for distance finds plans. That for stations gives these bounds, and takes all its time."""
    bounds = iter(bounds)

    def search(task, given, tell=None):
        if task.goal is STATIONS:
            task = task.with_bound("script", next(bounds, -np.inf))
            while not (task.proven or given.clock.up):
                pass
            return task
        best = next(each for each in (plan(0, 1, 2), plan(0, 1, 1), task.plan) if not fault(task.problem, each))
        return task.with_plan(best).with_bound("script", task.problem.value(task.goal, best))

    given = replace(budget(ticking(100)), search=search)
    return [each.value for each in optimize(PROBLEM, [(STATIONS, 1), (DISTANCE, 0)], given, starts=[start])[1]]


def test_slack_is_not_given_a_second_time_on_top_of_a_start():
    assert scripted([1], plan(0, 1, 1)) == [2, 8]


def test_slack_is_given_as_far_as_a_bound_allows_also_a_late_one():
    assert scripted([1], plan(1, 1, 1)) == scripted([0, 1], plan(1, 1, 1)) == [2, 8]
