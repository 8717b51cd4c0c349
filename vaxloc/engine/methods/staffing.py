"""Better journeys and fewer physicians for the stations that are open now."""

from __future__ import annotations

import numpy as np

from vaxloc.engine.arrays import Mask
from vaxloc.engine.assigning import plan_with, shortest_plan, try_stations, with_staff
from vaxloc.engine.hall import Hall
from vaxloc.engine.methods.windows import border_windows
from vaxloc.engine.objectives import plain_distance
from vaxloc.engine.pairs import Plan
from vaxloc.engine.problem import Limit, Problem
from vaxloc.engine.search import Search
from vaxloc.engine.verify import fault

_ROUNDS = 40
_MOST_PAIRS = 600_000
_MOST_STATIONS = 1500


def rerouting(search: Search) -> None:
    """An earlier objective may have left people going anywhere."""
    problem, goal, plan = search.problem, search.goal, search.plan
    if goal.journey and not search.offer(shortest_plan(problem, goal, problem.opened(plan), search.clock)):
        if problem.split and any(each.physician for each in problem.goals(goal)):
            search.offer(with_staff(problem, goal, problem.opened(plan), problem.physicians(plan), search.clock))


def restaffing(search: Search) -> None:
    try_stations(search, search.problem.opened(search.plan))
    _move_borders(search)


def settle_on(search: Search, opened: Mask) -> None:
    """The quick plan for these stations may only come out ahead once its borders have been moved."""
    plan = plan_with(search, opened) or _restaffed_freely(search, opened)
    if plan is not None:
        search.offer(plan)
        trial = search.fork(plan=plan)
        _move_borders(trial)
        search.offer(trial.plan)


def _restaffed_freely(search: Search, opened: Mask) -> Plan | None:
    """Where these stations need too many physicians, the fewest changes to them that mend it."""
    problem = search.problem
    base = shortest_plan(problem, search.goal, opened, search.clock)
    if base is None or problem.value(search.goal, base) >= search.value or not _suits_hall(problem):
        return None
    limits = tuple(limit for limit in problem.limits if not limit.goal.journey)
    choice = Hall(problem, search.tools.solver).choose(base.loads(problem.stations), limits, _ROUNDS, search.clock)
    plan = choice and with_staff(problem, search.goal, choice.opened, choice.physicians, search.clock)
    return None if plan is None or fault(problem, plan) else plan


def _suits_hall(problem: Problem) -> bool:
    return problem.split and problem.reach.size <= _MOST_PAIRS and problem.stations <= _MOST_STATIONS


def without_flows(search: Search) -> None:
    """Asks Hall's program for ever lower values of a goal that does not count journeys."""
    problem, goal = search.problem, search.goal
    if any(each.journey for each in problem.goals(goal)) or not _suits_hall(problem):
        return
    if not problem.has_bounds and not any(each.physician for each in problem.goals(goal)):
        return
    hall, distance, floor = Hall(problem, search.tools.solver), plain_distance(problem.stations), search.bound
    while not search.done and floor < search.cutoff:
        most = search.target.most if search.target else floor + (search.cutoff - floor) * 0.6
        most = np.floor(most) if search.step else most
        limits = (*problem.limits, Limit(goal, most))
        choice = hall.choose(search.plan.loads(problem.stations), limits, _ROUNDS, search.clock)
        if choice is None or not search.offer(
            with_staff(problem, distance, choice.opened, choice.physicians, search.clock)
        ):
            floor = most + (search.step or 0.3 * (search.value - most))
            if hall.impossible:
                search.prove(most + search.step)
            elif search.target or search.value - floor < 0.002 * search.value:
                return
            if search.target:
                return


def _move_borders(search: Search) -> None:
    problem = search.problem
    staffed = any(goal.physician for goal in problem.goals(search.goal))
    if search.goal.journey and (staffed or (problem.has_bounds and not problem.split)):
        border_windows(search)
