"""Bounds by counting: the fewest stations and physicians that could hold everyone, and everyone's shortest journey."""

from __future__ import annotations

import numpy as np

from vaxloc.engine.objectives import Goal
from vaxloc.engine.problem import Problem
from vaxloc.engine.search import Search


def counting(search: Search) -> None:
    problem, goal = search.problem, search.goal
    shortest = problem.reach.shortest(problem.can_serve)
    if not problem.regions:
        search.prove(search.value)
    elif goal.longest:
        search.prove(float(shortest.max(initial=0)))
    else:
        search.prove(least_besides_travel(problem, goal) + float((problem.demand * goal.travel(shortest)).sum()))


def least_besides_travel(problem: Problem, goal: Goal) -> float:
    optional = np.sort(goal.opening[problem.can_serve & ~problem.must_open])
    opening = (
        goal.opening[problem.must_open].sum() + optional[: problem.fewest_stations - problem.must_open.sum()].sum()
    )
    return float(opening) + goal.physician * problem.fewest_physicians
