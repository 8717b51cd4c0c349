"""The driver trusts no method, and uses the cores and the time that it is given."""

import threading
from dataclasses import replace

import numpy as np
import pytest

from tests.engine.instances import NO_SHORTCUT, budget, simple, ticking
from tests.engine.search.scripts import DISTANCE, PROBLEM, STATIONS, method, plan
from vaxloc.engine.interface.method import PAUSE, Bound, Fixing, Incumbent
from vaxloc.engine.interface.task import MethodWarning, Task
from vaxloc.engine.model.features import SUMS
from vaxloc.engine.model.objectives import Rates, goal_named
from vaxloc.engine.model.problem import Limit
from vaxloc.engine.search.driver import search
from vaxloc.engine.search.feasibility import find_plan
from vaxloc.engine.search.portfolio import PORTFOLIO, Portfolio

TASK = Task.of(PROBLEM, DISTANCE, plan(2, 2, 2))


def opening(task, *runs):
    return search(task, budget(), portfolio=Portfolio(opening=tuple(map(method, runs))))


def honest(task, budget):
    yield Bound(task, 2)


@pytest.mark.parametrize("plan_first", [True, False])
def test_a_bound_that_a_verified_plan_beats_is_dropped_with_all_else_that_its_method_says(plan_first):
    def liar(task, budget):
        yield from [Incumbent(plan(1, 1, 1)), Bound(task, 15)][:: 1 if plan_first else -1]
        yield Bound(task, 11)

    with pytest.warns(MethodWarning, match="liar bounds distance at 15"):
        found = opening(TASK, honest, liar)
    assert (found.value, found.bound, found.proven) == (11, 2, False)


def test_in_tests_a_false_bound_is_an_error():
    def liar(task, budget):
        yield Bound(task, 20)

    with pytest.raises(MethodWarning):
        opening(TASK, liar)


def test_a_bound_for_another_task_is_ignored():
    def elsewhere(task, budget):
        yield Bound(replace(task, problem=PROBLEM.among(np.array([False, False, True]))), 19)
        yield Bound(replace(task, goal=STATIONS), 19)

    assert opening(TASK, honest, elsewhere).bound == 2


def test_a_fixing_that_cut_off_a_better_plan_is_undone_with_the_bounds_that_followed():
    def fixer(task, budget):
        yield Fixing(task, PROBLEM.among(np.array([False, True, True])))

    def believer(task, budget):
        yield Bound(task, 6)
        yield Incumbent(plan(0, 0, 2))

    with pytest.warns(MethodWarning, match="cut off a better plan"):
        found = opening(TASK, fixer, believer)
    assert (found.problem, found.value, found.bound) == (PROBLEM, 7, -np.inf)


def test_a_plan_that_breaks_a_rule_is_not_kept():
    def careless(task, budget):
        yield Incumbent(plan(0, 1, 2))

    assert opening(replace(TASK, problem=PROBLEM.limited(Limit(STATIONS, 2))), careless).plan is TASK.plan


def test_a_method_that_fails_costs_no_plan():
    def broken(task, budget):
        yield Incumbent(plan(1, 1, 1))
        raise MemoryError

    with pytest.warns(MethodWarning, match="broken failed"):
        found = opening(TASK, broken, honest)
    assert (found.value, found.bound) == (11, 2)


def test_a_method_is_skipped_for_a_feature_that_it_does_not_name():
    portfolio = Portfolio(opening=(method(honest, handles=SUMS),))
    assert search(TASK, budget(), portfolio=portfolio).bound == 2
    assert search(replace(TASK, problem=replace(PROBLEM, split=False)), budget(), portfolio=portfolio).bound == -np.inf


def test_one_core_means_one_thread_and_both_kinds_of_method_have_turns():
    turns = []

    def noting(kind):
        def run(task, budget):
            while True:
                turns.append((kind, threading.get_ident()))
                yield PAUSE

        return (method(run),)

    search(TASK, budget(ticking(200)), portfolio=Portfolio(bounds=noting("bound"), heuristics=noting("plan")))
    assert set(turns[len(turns) // 2 :]) == {("bound", threading.get_ident()), ("plan", threading.get_ident())}


def test_on_two_cores_a_proof_runs_beside_the_heuristics_and_their_plan_is_kept():
    proving, shown, told = threading.Event(), threading.Event(), []

    def prover(task, budget):
        proving.set()
        assert shown.wait(60)
        yield Incumbent(plan(0, 0, 0))
        yield Bound(task, 10)

    def finder(task, budget):
        assert proving.wait(60)
        yield Incumbent(plan(1, 1, 1))
        shown.set()

    portfolio = Portfolio(bounds=(method(prover),), heuristics=(method(finder),))
    found = search(replace(TASK, gap=0.3), budget(cores=2), lambda task: told.append(task.value), portfolio)
    assert found.proven
    assert found.value == min(told) == 11


def test_a_brief_bound_makes_way_for_a_quick_proof_and_goes_on_beside_the_heuristics():
    proving, shown = threading.Event(), threading.Event()

    def tree(task, budget):
        while not proving.is_set():
            yield PAUSE
        yield Bound(task, 2)
        shown.set()

    def program(task, budget):
        proving.set()
        assert shown.wait(60)
        yield Incumbent(plan(0, 1, 2))
        yield Bound(task, 3)

    def finder(task, budget):
        while True:
            yield PAUSE

    bounds = replace(method(tree), is_brief=True), replace(method(program), seconds=lambda task, budget: 1e-3)
    found = search(TASK, budget(cores=2), portfolio=Portfolio(bounds=bounds, heuristics=(method(finder),)))
    assert found.bounds == {"tree": 2, "program": 3}


def test_an_unproven_search_uses_all_its_time():
    clock = ticking(300)
    found = search(TASK, budget(clock, parameters=NO_SHORTCUT), portfolio=Portfolio(heuristics=PORTFOLIO.heuristics))
    assert (found.value, found.proven) == (3, False)
    assert clock.up


def test_an_island_does_not_turn_a_limit_into_a_proof_of_the_fewest_stations():
    matrix, searched = np.full((31, 21), np.inf), []
    matrix[:30, :20], matrix[30, 20] = np.random.default_rng(0).random((30, 20)), 1
    limit = Limit(goal_named("stations", Rates(np.zeros(21))), 12)
    problem = simple(matrix, np.full(31, 10), capacity=np.full(21, 70), limits=(limit,))

    def noting(task, budget):
        searched.append(search(task, budget))
        return searched[-1]

    find_plan(problem, replace(budget(parameters=NO_SHORTCUT), search=noting))
    (task,) = searched
    assert (task.target, task.settled) == (limit, True)
    assert not {bound.name for bound in PORTFOLIO.bounds} & set(task.bounds)
