"""Bounds by counting: the fewest stations and physicians that could hold everyone, and everyone's shortest journey.

    Σ opening_i over those that must open and the cheapest others, k in all
    +  physician · Σ ceil(people / b) over the parts of the map  +  Σ_j d_j · min_i c_ij

No plan opens fewer than k = `fewest_stations`, and each term is least on its own, so their sum is a bound. For the
longest journey it is max_j min_i distance_ij.
"""

from __future__ import annotations

import numpy as np

from vaxloc.engine.interface.method import Bound, Budget, Method, Steps
from vaxloc.engine.interface.task import Task
from vaxloc.engine.model.features import CLASSIC, Feature
from vaxloc.engine.model.objectives import Goal
from vaxloc.engine.model.problem import Problem


def _run(task: Task, budget: Budget) -> Steps:
    problem, goal = task.problem, task.goal
    shortest = problem.reach.shortest(problem.can_serve)
    if not problem.regions:
        yield Bound(task, task.value)
    elif goal.longest:
        yield Bound(task, float(shortest.max()))
    else:
        yield Bound(task, least_besides_travel(problem, goal) + float((problem.demand * goal.travel(shortest)).sum()))


def least_besides_travel(problem: Problem, goal: Goal) -> float:
    optional = np.sort(goal.opening[problem.can_serve & ~problem.must_open])
    needed = optional[: problem.fewest_stations - problem.must_open.sum()]
    return float(goal.opening[problem.must_open].sum() + needed.sum()) + goal.physician * problem.fewest_physicians


COUNTING = Method("counting", CLASSIC | {Feature.LONGEST_JOURNEY}, lambda task, budget: True, _run)
