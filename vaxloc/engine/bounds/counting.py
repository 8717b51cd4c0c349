"""Bounds by counting: the fewest stations and physicians that could hold those owed, and their cheapest journeys.

    Σ opening_i over those that must open and the cheapest others, k in all
    +  the least wages of whole physicians  +  Σ min_i c_ij over the people owed a station

No plan opens fewer than k stations, and each term is least on its own, so their sum is a bound. Under shortage, the
people owed are taken cheapest first, and the others cost no less than a visit. The longest journey is at least that of
the last of them. And

    people served  ≤  min(the room of the largest stations allowed, b · physicians, those in reach) + those visited

The least share is at most the highest whose floors so many can meet, with the teams making up what is out of reach.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from vaxloc.base.arrays import Floats, Ints
from vaxloc.engine.interface.method import Bound, Budget, Method, Steps
from vaxloc.engine.interface.task import Task
from vaxloc.engine.model.features import SHORTAGE, Feature
from vaxloc.engine.model.goal import Goal
from vaxloc.engine.model.pricing import cheapest
from vaxloc.engine.model.problem import Problem
from vaxloc.engine.model.service import Service, Teams


def _run(task: Task, budget: Budget) -> Steps:
    problem, goal = task.problem, task.goal
    if not problem.regions or (goal.is_service and not problem.may_leave):
        yield Bound(task, task.value)
    elif goal.is_service:
        yield Bound(task, service_bound(problem, goal))
    elif goal.longest:
        yield Bound(task, float(_owed(problem, problem.reach.shortest(problem.can_serve))[0].max(initial=0)))
    else:
        yield Bound(task, sum_bound(problem, goal))


def sum_bound(problem: Problem, goal: Goal) -> float:
    priced, wages = problem.with_wages(goal)
    others = problem.least_wages(goal) + _least_travel(problem, goal)
    if priced is not goal:
        others = max(others, wages + _least_travel(problem, priced))
    return least_opening(problem, goal) + others


def _least_travel(problem: Problem, goal: Goal) -> float:
    cost, people = _owed(problem, cheapest(problem.reach, goal, problem.can_serve).top)
    return float(people @ cost + goal.at_home * (problem.people - people.sum()))


def _owed(problem: Problem, cost: Floats) -> tuple[Floats, Ints]:
    """The lowest of the regions' costs, and the people at each, until all who are owed a station are counted."""
    order, owed = np.argsort(cost), max(0, problem.service().fewest - problem.teams.people)
    people = np.diff(np.cumsum(problem.demand[order]).clip(max=owed), prepend=0)
    return cost[order[people > 0]], people[people > 0]


def rooms(problem: Problem) -> Ints:
    return np.minimum(problem.capacity, problem.audience) * problem.can_serve


def least_opening(problem: Problem, goal: Goal) -> float:
    optional = problem.can_serve & ~problem.must_open
    if problem.may_leave:
        room = rooms(problem)
        owed = problem.service().fewest - problem.teams.people - room[problem.must_open].sum()
        count = np.searchsorted(np.append(0, np.cumsum(np.sort(room[optional])[::-1])), owed)
        count = max(count, problem.stations_demanded - problem.must_open.sum())
    else:
        count = problem.fewest_stations - problem.must_open.sum()
    return float(goal.opening[problem.must_open].sum() + np.sort(goal.opening[optional])[:count].sum())


def most_visited(teams: Teams, people: Ints) -> int:
    return min(teams.people, int(np.sort(people)[::-1][: teams.regions].sum()))


def service_bound(
    problem: Problem, goal: Goal, flow: float = np.inf, may_keep: Callable[[Service], bool] = lambda asked: True
) -> float:
    """The caller may know more: the maximum flow, and floors that cannot be kept."""
    room, service, teams = rooms(problem), problem.service(goal), problem.teams
    optional = np.sort(room[~problem.must_open])[::-1][: max(0, problem.most_stations - problem.must_open.sum())]
    in_reach = problem.demand * np.isfinite(problem.reach.shortest(problem.can_serve))
    held = room[problem.must_open].sum() + optional.sum()
    at_stations = min(held, problem.most_served(problem.most_physicians))
    visited, afar = most_visited(teams, problem.demand), most_visited(teams, problem.demand - in_reach)
    most, reached = min(flow, at_stations + visited, in_reach.sum() + afar), service.by_area(in_reach)
    if goal.served:
        return -float(most)
    service = service.fairest(
        lambda asked: bool(asked.fewest <= most and (asked.floors - reached).clip(min=0).sum() <= afar), may_keep
    )
    return -service.least_share(service.floors)


COUNTING = Method("counting", SHORTAGE | {Feature.LONGEST_JOURNEY}, lambda task, budget: True, _run)
