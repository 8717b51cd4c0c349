"""Better journeys and fewer physicians for the stations that are open now."""

from __future__ import annotations

from vaxloc.engine.assigning import shortest_plan, try_stations, with_staff
from vaxloc.engine.search import Search


def rerouting(search: Search) -> None:
    """An earlier objective may have left people going anywhere."""
    problem, goal, plan = search.problem, search.goal, search.plan
    if goal.journey and not search.offer(shortest_plan(problem, goal, problem.opened(plan), search.clock)):
        if problem.split and any(each.physician for each in problem.goals(goal)):
            search.offer(with_staff(problem, goal, problem.opened(plan), problem.physicians(plan), search.clock))


def restaffing(search: Search) -> None:
    problem = search.problem
    if any(goal.physician for goal in problem.goals(search.goal)) or (problem.has_bounds and not problem.split):
        try_stations(search, problem.opened(search.plan), nodes=100, depth=2)
