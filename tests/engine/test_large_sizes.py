"""The branches for large problems that no search of a tiny one comes to."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse

from tests.engine.instances import ample, budget, simple
from vaxloc.engine.algorithms.transport import fullest_plan
from vaxloc.engine.analysis.diagnose import shortages, unfilled_minimums
from vaxloc.engine.bounds.maximal_covering import MAXIMAL_COVERING
from vaxloc.engine.bounds.set_cover import covers
from vaxloc.engine.interface.task import Task
from vaxloc.engine.model.goal import Goal
from vaxloc.engine.presolve.dominance import reduced_cover
from vaxloc.engine.search.feasibility import find_plan

pytestmark = [pytest.mark.parametrize("seed", range(3)), pytest.mark.usefixtures("small_thresholds")]


def crowded(seed, capacity):
    """Every region has the same stations nearest."""
    matrix = np.arange(30) + np.random.default_rng(seed).random((60, 30))
    return simple(matrix, np.full(60, 10), capacity=np.full(30, capacity))


def test_the_fullest_plan_on_lists_that_may_not_grow_is_not_called_the_fullest(seed):
    problem = crowded(seed, 25)
    plan, _, is_fullest = fullest_plan(problem, problem.reach.nearest(1).pairs, problem.capacity, ample())
    assert (plan.people.sum(), is_fullest) == (25, False)


def test_a_lack_of_room_is_counted_without_a_flow(seed):
    (lack,) = shortages(crowded(seed, 15), ample())
    assert (len(lack.regions), len(lack.stations), lack.short) == (60, 30, 150)


def test_minimums_that_can_be_filled_are_not_blamed(seed):
    problem = replace(crowded(seed, 25), minimum=np.full(30, 20), must_open=np.ones(30, dtype=bool))
    assert unfilled_minimums(problem) == []


def test_the_set_cover_is_left_out_where_room_calls_for_far_more_stations(seed):
    problem = crowded(seed, 25)
    assert not covers(Task.of(problem, Goal(np.ones(30)), find_plan(problem, budget())), budget())


def test_maximal_covering_is_left_out_of_a_shortage_with_too_many_pairs(seed):
    problem, goal = replace(crowded(seed, 600), may_leave=True), Goal(np.ones(30))
    assert not MAXIMAL_COVERING.takes(Task.of(problem, goal, find_plan(problem, budget())), budget())


def test_the_stations_of_a_wide_cover_are_not_compared(seed):
    rows = 1 - np.eye(2, 40, dtype=np.int32)
    assert reduced_cover(sparse.csr_array(rows), np.ones(40)).toarray().tolist() == rows.tolist()
