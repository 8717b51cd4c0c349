"""Bounds by counting: the fewest stations and physicians that could hold everyone, and everyone's shortest journey.

    Σ opening_i over those that must open and the cheapest others, k in all
    +  the least wages of whole physicians  +  Σ_j d_j · min_i c_ij

No plan opens fewer than k = `fewest_stations`, and each term is least on its own, so their sum is a bound. For the
longest journey it is max_j min_i distance_ij.
"""

from __future__ import annotations

import numpy as np

from vaxloc.engine.interface.method import Bound, Budget, Method, Steps
from vaxloc.engine.interface.task import Task
from vaxloc.engine.model.features import CLASSIC, Feature
from vaxloc.engine.model.goal import Goal
from vaxloc.engine.model.pricing import cheapest
from vaxloc.engine.model.problem import Problem


def _run(task: Task, budget: Budget) -> Steps:
    problem, goal = task.problem, task.goal
    if not problem.regions:
        yield Bound(task, task.value)
    elif goal.longest:
        yield Bound(task, float(problem.reach.shortest(problem.can_serve).max()))
    else:
        priced, wages = problem.with_wages(goal)
        others = problem.least_wages(goal) + _least_travel(problem, goal)
        if priced is not goal:
            others = max(others, wages + _least_travel(problem, priced))
        yield Bound(task, least_opening(problem, goal) + others)


def _least_travel(problem: Problem, goal: Goal) -> float:
    return float(problem.demand @ cheapest(problem.reach, goal, problem.can_serve).top)


def least_opening(problem: Problem, goal: Goal) -> float:
    optional = np.sort(goal.opening[problem.can_serve & ~problem.must_open])
    needed = optional[: problem.fewest_stations - problem.must_open.sum()]
    return float(goal.opening[problem.must_open].sum() + needed.sum())


COUNTING = Method("counting", CLASSIC | {Feature.LONGEST_JOURNEY}, lambda task, budget: True, _run)
