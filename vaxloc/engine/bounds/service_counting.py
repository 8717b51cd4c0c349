"""Bounds under shortage, by counting and by flows with every station open. They ignore minimums and unsplit regions.

    people served  ≤  min(the room of the largest stations allowed, b · physicians, the maximum flow) + those visited

The least share is the highest whose floors that many can meet, by a maximum flow unless the pairs are too many. Travel
is bounded by the dual of the cheapest flow (`algorithms/transport.py`), in which the teams may visit any number of
regions. Each only drops rules, so it holds under them.
"""

from __future__ import annotations

import numpy as np

from vaxloc.base.arrays import Ints
from vaxloc.engine.algorithms.repricing import repriced
from vaxloc.engine.algorithms.serving import max_flow_pairs
from vaxloc.engine.algorithms.shortage_network import ShortageNetwork
from vaxloc.engine.algorithms.transport import has_augmenting_pairs
from vaxloc.engine.clock import Clock
from vaxloc.engine.interface.method import Bound, Budget, Method, Steps
from vaxloc.engine.interface.task import Task
from vaxloc.engine.model.features import SHORTAGE, Feature
from vaxloc.engine.model.goal import Goal
from vaxloc.engine.model.pairs import Pairs
from vaxloc.engine.model.pricing import candidates
from vaxloc.engine.model.problem import Problem
from vaxloc.engine.model.service import Service
from vaxloc.engine.parameters import SERVING_PAIRS


def _run(task: Task, budget: Budget) -> Steps:
    problem, goal, service = task.problem, task.goal, task.problem.service(task.goal)
    if not problem.may_leave:
        yield Bound(task, task.value)
    elif goal.is_service:
        yield Bound(task, -_best_service(task, service, budget.clock))
    elif goal.longest:
        shortest = problem.reach.shortest(problem.can_serve)
        order = np.argsort(shortest)
        owed = service.fewest - problem.teams.people
        yield Bound(task, shortest[order[np.searchsorted(np.cumsum(problem.demand[order]), owed)]] if owed > 0 else 0)
    else:
        travel = least_travel(problem, goal, service, budget.clock.share(0.5)) if goal.journey else 0
        yield Bound(task, besides_travel(problem, goal, service) + travel)


def rooms(problem: Problem) -> Ints:
    return np.minimum(problem.capacity, problem.audience) * problem.can_serve


def besides_travel(problem: Problem, goal: Goal, service: Service) -> float:
    """The stations that must open, and as many of the cheapest as it would take of the largest."""
    room, optional = rooms(problem), problem.can_serve & ~problem.must_open
    owed = service.fewest - problem.teams.people - room[problem.must_open].sum()
    count = int(np.searchsorted(np.cumsum(np.sort(room[optional])[::-1]), owed)) + 1 if owed > 0 else 0
    opening = goal.opening[problem.must_open].sum() + np.sort(goal.opening[optional])[:count].sum()
    return float(opening) + problem.least_wages(goal, problem.physicians_for(service))


def least_travel(problem: Problem, goal: Goal, service: Service, clock: Clock) -> float:
    """The dual of a flow in which the teams may visit any number of regions."""
    high, regions = problem.capacity * problem.can_serve, np.arange(problem.regions)
    count = problem.reach.list_length(SERVING_PAIRS) if Feature.CAPACITIES in problem.features else 1
    shortlist = candidates(problem.reach, goal, count, problem.can_serve)
    pairs = shortlist.pairs
    if np.isfinite(shortlist.top).any() and Feature.CAPACITIES in problem.features:
        pairs = Pairs.union([pairs, max_flow_pairs(problem, service, high, clock)[0]])
    network = ShortageNetwork.of(pairs, problem.stations, service, regions if problem.teams.people else regions[:0])
    flows = repriced(problem, goal, network, shortlist.top, service, 0 * high, high, clock)
    return max([goal.at_home * problem.people, *(bound for _, bound in flows)])


def _best_service(task: Task, service: Service, clock: Clock) -> float:
    problem, teams = task.problem, task.problem.teams
    high, room = problem.capacity * problem.can_serve, rooms(problem)
    optional = np.sort(room[~problem.must_open])[::-1][: max(0, problem.most_stations - problem.must_open.sum())]
    at_stations = min(room[problem.must_open].sum() + optional.sum(), problem.most_served(problem.most_physicians))
    visited = min(teams.people, np.sort(problem.demand)[::-1][: teams.regions].sum())
    in_reach = np.isfinite(problem.reach.shortest(problem.can_serve))
    afar = min(visited, np.sort(problem.demand[~in_reach])[::-1][: teams.regions].sum())
    pairs, fullest = max_flow_pairs(problem, service, high, clock)
    if not has_augmenting_pairs(problem, pairs, high):
        at_stations = min(at_stations, fullest.people.sum())
    most = int(min(at_stations + visited, problem.demand[in_reach].sum() + afar))
    if task.goal.served:
        one_more = service.with_total(round(1 - task.value))
        return -task.value if one_more.fewest <= most and _is_too_far(problem, one_more, clock) else most
    if Feature.CAPACITIES in problem.features and problem.reach.size > SERVING_PAIRS:
        limits = service.by_area(problem.demand * in_reach) + afar
        service = service.fairest(lambda asked: asked.fewest <= most and bool((asked.floors <= limits).all()))
    else:
        regions = np.arange(problem.regions)
        network = ShortageNetwork.of(pairs, problem.stations, service, regions if visited else regions[:0])
        service = service.fairest(
            lambda asked: asked.fewest <= most and network.can_serve(problem.demand, high, asked, int(visited))
        )
    return service.least_share(service.floors)


def _is_too_far(problem: Problem, service: Service, clock: Clock) -> bool:
    """Whether serving so many would break what an earlier objective reached in travel or cost."""
    return any(
        besides_travel(problem, limit.goal, service) + least_travel(problem, limit.goal, service, clock)
        > limit.most + 1e-7 * (1 + abs(limit.most))
        for limit in problem.limits
        if limit.goal.journey
    )


SERVICE_COUNTING = Method(
    "service counting",
    SHORTAGE | {Feature.LONGEST_JOURNEY},
    lambda task, budget: task.problem.may_leave or task.goal.is_service,
    _run,
)
