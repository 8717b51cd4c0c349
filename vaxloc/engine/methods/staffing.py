"""Whole physicians: for the stations that are open now, for a new choice of them, or with the choice free."""

from __future__ import annotations

import numpy as np

from vaxloc.engine.arrays import Mask
from vaxloc.engine.assigning import plan_with, shortest_plan, try_stations, with_staff
from vaxloc.engine.hall import Hall
from vaxloc.engine.methods.borders import moving_borders
from vaxloc.engine.objectives import plain_distance
from vaxloc.engine.pairs import Plan
from vaxloc.engine.search import Search

_ROUNDS_PER_SECOND = 2
_MOST_PAIRS = 600_000
_MOST_STATIONS = 1500


def rerouting(search: Search) -> None:
    """An earlier objective may have left people going anywhere."""
    problem, goal, plan = search.problem, search.goal, search.plan
    if not goal.journey or search.offer(shortest_plan(problem, goal, problem.opened(plan), search.clock)):
        return
    if problem.split and any(each.physician for each in problem.goals(goal)):
        search.offer(with_staff(problem, goal, problem.opened(plan), problem.physicians(plan), search.clock))


def restaffing(search: Search) -> None:
    try_stations(search, search.problem.opened(search.plan))
    moving_borders(search)


def settle_on(search: Search, opened: Mask) -> None:
    """The quick plan for these stations may only come out ahead once its borders have been moved."""
    if nearly_as_good(search, opened):
        return
    plan = plan_with(search, opened)
    if plan is not None:
        search.offer(plan)
        trial = search.fork(plan=plan)
        moving_borders(trial)
        search.offer(trial.plan)


def nearly_as_good(search: Search, opened: Mask) -> bool:
    """Whether the present stations lose less to these than to whole physicians, which would be slow to redo."""
    problem, goal = search.problem, search.goal
    if goal.physician or not np.isfinite(problem.most_physicians):
        return False
    now, then = (shortest_plan(problem, goal, each, search.clock) for each in (problem.opened(search.plan), opened))
    if now is None or then is None:
        return False
    gain = problem.value(goal, now) - problem.value(goal, then)
    return gain < min(0.5 * (search.value - problem.value(goal, now)), 0.001 * abs(search.value))


def without_flows(search: Search, anchor: Plan | None = None) -> None:
    """Hall's program, for a goal and limits that do not count journeys. It stays close to the anchor."""
    problem, goals = search.problem, search.problem.goals(search.goal)
    if any(goal.journey for goal in goals) or not problem.split:
        return
    if problem.reach.size > _MOST_PAIRS or problem.stations > _MOST_STATIONS:
        return
    if problem.has_bounds or any(goal.physician for goal in goals):
        load = (anchor or search.plan).loads(problem.stations)
        rounds = 5 + int(_ROUNDS_PER_SECOND * search.tools.seconds)
        hall = Hall(problem, load, problem.limits, search.tools.solver, search.clock.share(0.8))
        choice, bound = hall.lowest(search.goal, search.cutoff, rounds)
        search.prove(bound)
        if choice:
            distance = plain_distance(problem.stations)
            search.offer(with_staff(problem, distance, choice.opened, choice.physicians, search.clock))
