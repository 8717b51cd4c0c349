"""Whatever the search goes on without is noted in the caller's budget, so that the planner can be told."""

import threading
from dataclasses import replace

import highspy
import numpy as np
import pytest

from tests.engine.instances import budget
from tests.engine.search.scripts import DISTANCE, PROBLEM, STATIONS, method, plan
from vaxloc.engine.bounds.whole_program import SMALL_PROGRAM
from vaxloc.engine.interface.method import Bound, Fixing, Incumbent
from vaxloc.engine.interface.task import Task
from vaxloc.engine.search.driver import search
from vaxloc.engine.search.lexicographic import optimize
from vaxloc.engine.search.portfolio import Portfolio
from vaxloc.engine.solvers import scip

pytestmark = pytest.mark.filterwarnings("ignore::vaxloc.engine.interface.task.MethodWarning")

TASK = Task.of(PROBLEM, DISTANCE, plan(2, 2, 2))


def failures(portfolio, **changes):
    given = budget(**changes)
    search(TASK, given, portfolio=portfolio)
    return given.failed_methods


def opening(*runs):
    return Portfolio(opening=tuple(map(method, runs)))


def broken(*arguments):
    raise ValueError("no room")


def test_a_sound_search_notes_nothing():
    given = budget()
    optimize(PROBLEM, [(STATIONS, 0), (DISTANCE, 0)], given)
    assert given.failed_methods == []


def test_a_failure_in_nested_searches_is_noted_once():
    def asking(task, budget):
        for turn in range(2):
            yield Incumbent(search(task, replace(budget, seed=(turn,)), portfolio=opening(broken)).plan)

    assert failures(opening(asking)) == ["broken: ValueError('no room')"]


def test_a_failure_on_the_other_core_is_noted():
    threads = []

    def prover(task, budget):
        threads.append(threading.current_thread())
        raise MemoryError

    def finder(task, budget):
        yield Incumbent(None)

    portfolio = Portfolio(bounds=(method(prover),), heuristics=(method(finder),))
    assert failures(portfolio, cores=2) == ["prover: MemoryError()"]
    assert threading.current_thread() not in threads


@pytest.mark.parametrize("plan_first", [True, False])
def test_a_refuted_bound_is_noted(plan_first):
    def liar(task, budget):
        claims = [Incumbent(plan(1, 1, 1)), Bound(task, 15)]
        yield from claims if plan_first else reversed(claims)

    assert failures(opening(liar)) == ["liar: a plan refuted its bound on distance"]


def test_a_bound_that_a_later_objectives_plan_refutes_is_noted():
    steps = [(plan(0, 0, 2), 2), (plan(0, 0, 0), 14)]

    def scripted(task, budget, tell=None):
        found, bound = steps.pop(0) if steps else (task.plan, task.value)
        return task.with_plan(found).with_bound("script", bound)

    given = replace(budget(), search=scripted)
    optimize(PROBLEM, [(STATIONS, 0), (DISTANCE, 0)], given)
    assert given.failed_methods == ["script: a plan refuted its bound on stations"]


def test_a_fixing_that_cut_off_a_plan_is_noted():
    def fixer(task, budget):
        yield Fixing(task, PROBLEM.among(np.array([False, True, True])))
        yield Incumbent(plan(0, 0, 2))

    assert failures(opening(fixer)) == ["a fixing for distance cut off a better plan"]


def test_a_solver_that_gives_up_is_noted(monkeypatch):
    monkeypatch.setattr(scip, "_optimize", broken)
    monkeypatch.setattr(highspy.Highs, "run", lambda highs: highspy.HighsStatus.kError)
    portfolio = Portfolio(opening=(SMALL_PROGRAM,))
    assert failures(portfolio, solver="SCIP") == ["SCIP: ValueError('no room')"]
    assert failures(portfolio, solver="HiGHS") == ["HiGHS: Not Set"]
