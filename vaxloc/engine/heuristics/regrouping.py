"""Whole regions at many small stations: the capacitated p-median and its kin.

    least  Σ opening_i · x_i + Σ wage_i · ceil(load_i / b_i) + Σ_j d_j · c_ij at region j's one station i

within the stations' bounds and the limits on their number and their physicians. With only a few regions at each
station, a flow says little about which stations are good, so `compiled/regrouping.py` changes both together.
"""

from __future__ import annotations

import numpy as np

from vaxloc.base.arrays import Floats
from vaxloc.engine.algorithms.candidates import Adjacency
from vaxloc.engine.algorithms.cycles import cooling, cycles, outdated, search_space
from vaxloc.engine.compiled.jit import records
from vaxloc.engine.compiled.regrouping import BOOKS, HALL, TOWN, Grouping, regroup
from vaxloc.engine.interface.method import PAUSE, Budget, Incumbent, Method, Restart, Steps
from vaxloc.engine.interface.task import Task
from vaxloc.engine.model.features import CLASSIC
from vaxloc.engine.model.goal import Goal
from vaxloc.engine.model.pairs import Plan


def _applies(task: Task, budget: Budget) -> bool:
    problem, settings = task.problem, budget.parameters.regrouping
    if problem.split or not problem.has_bounds or not task.goal.journey or not task.chooses_stations:
        return False
    fits = problem.regions * problem.stations <= budget.parameters.single_source.most_cells
    return fits and problem.regions <= settings.most_members * task.expected_stations


def _run(task: Task, budget: Budget) -> Steps:
    problem, settings, random = task.problem, budget.parameters.regrouping, budget.random()
    goal, pairs = search_space(task, budget)
    pairs = pairs[np.lexsort((goal.travel(pairs), pairs.region))]
    shape = Adjacency(pairs.region, pairs.station, problem.regions, problem.stations)
    cost = np.full((problem.regions, problem.stations), np.inf)
    cost[pairs.region, pairs.station] = goal.travel(pairs) * problem.demand[pairs.region]
    first_work = settings.first_work * problem.regions
    for work, heat in cycles(first_work, settings.heats, budget, settings.most_work, settings.growth):
        now = budget.latest()
        cost[now.plan.pairs.region, now.plan.pairs.station] = goal.travel(now.plan.pairs) * now.plan.people
        state = _state(now, goal, shape, cost, budget)
        unit = float(np.mean(cost[now.plan.pairs.region, now.plan.pairs.station] - cost.min(axis=1))) or 1.0
        state.books["price"] = unit * problem.regions / now.opened.sum() / 2
        for stage in cooling(heat * unit, work, budget, random, settings.cooling):
            state.books["price_step"] = settings.price_step * stage[0] / problem.regions
            regroup(budget.clock, state, *stage)
        homes = state.towns["best_home"].astype(np.int64)
        yield Incumbent(Plan(problem.reach.paired(np.arange(problem.regions), homes), problem.demand))
        if outdated(task, budget, 0):
            return
        yield PAUSE


def _state(task: Task, goal: Goal, shape: Adjacency, cost: Floats, budget: Budget) -> Grouping:
    """At the incumbent, which has a value of 0."""
    problem, settings, n, m = task.problem, budget.parameters.regrouping, shape.rows, shape.columns
    towns = records(TOWN, n, demand=problem.demand, home=-1, best_home=task.plan.pairs.station, **shape.row_spans)
    halls = records(HALL, m, open=task.opened, fixed=problem.must_open, head=-1, **shape.column_spans)
    halls["minimum"], halls["capacity"], halls["opening"] = problem.minimum, problem.capacity, goal.opening
    halls["per_physician"], halls["wage"] = problem.per_physician, goal.wages
    books = records(BOOKS, 1, opened=task.opened.sum(), most_open=problem.most_stations, best=np.inf)
    books["spare_staff"] = min(problem.most_physicians, 2**60) - problem.physicians(task.plan).sum()
    books["neighbours"], books["taken"] = settings.neighbours, settings.taken
    lists = shape.column.astype(np.int32), shape.row[shape.by_column].astype(np.int32)
    scratch = np.zeros(n, dtype=np.int32), np.zeros(n), np.zeros(n, dtype=np.int32), np.zeros(m, dtype=np.int32)
    return Grouping(towns, halls, books, cost, *lists, *scratch)


REGROUPING = Method("regrouping", CLASSIC, _applies, _run, Restart.AT_ONCE)
