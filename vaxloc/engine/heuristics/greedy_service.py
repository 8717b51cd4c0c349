"""Stations one after another, each the one that serves most of those who are left.

A station gains the nearest unserved people that it has room for, each weighted by (their area's unserved share)³
where areas are compared. The highest gain / opening_i opens next. Where stations count, bisection finds how many.
"""

from __future__ import annotations

import heapq

import numpy as np

from vaxloc.base.arrays import Ints, mask_of
from vaxloc.engine.algorithms.serving import serving_plan
from vaxloc.engine.interface.method import Budget, Incumbent, Method, Steps
from vaxloc.engine.interface.task import Task
from vaxloc.engine.model.features import SHORTAGE
from vaxloc.engine.model.objectives import Rates, goal_named
from vaxloc.engine.model.pairs import Plan


def _greedy(task: Task, budget: Budget) -> Steps:
    problem, order = task.problem, _order(task, budget)
    forced, most = int(problem.must_open.sum()), min(len(order), problem.most_stations)

    def plan(count: int) -> Plan | None:
        # On the way to a limit, the stations are filled: the run may be stopped before anything else serves people.
        goal = task.goal
        if task.target and goal.is_station_count and not goal.is_service:
            goal = goal_named("people served", Rates(goal.opening))
        return serving_plan(problem, goal, mask_of(order[: max(count, 0)], problem.stations), budget.clock)

    if task.target and task.goal.is_station_count:
        yield Incumbent(plan(int(task.target.most)))
    if not task.goal.counts_stations:
        yield Incumbent(plan(most))
        return
    low, high = forced - 1, most + 1
    while high - low > 1 and not budget.clock.up:
        found = plan(middle := (low + high) // 2)
        low, high = (middle, high) if found is None else (low, middle)
        yield Incumbent(found)


def _order(task: Task, budget: Budget) -> Ints:
    """A station's gain only falls as others open, so it is worked out again only when it is the best on the heap."""
    problem, service = task.problem, task.problem.service(task.goal)
    count = problem.reach.list_length(budget.parameters.shortage.most_pairs)
    pairs = problem.reach.nearest(count, problem.can_serve).pairs
    pairs = pairs[np.lexsort((pairs.distance, pairs.station))]
    starts = np.searchsorted(pairs.station, np.arange(problem.stations + 1))
    left, lacking = problem.demand.copy(), service.demand.copy()
    priced = next(
        (goal.opening for goal in problem.goals(task.goal) if goal.counts_stations), np.ones(problem.stations)
    )
    price = priced + 1e-9 * (1 + priced.max())

    def taking(station: int) -> tuple[Ints, Ints, float]:
        """The nearest people that it has room for. Those count more whose area is further behind."""
        regions = pairs.region[starts[station] : starts[station + 1]]
        people = np.diff(np.cumsum(left[regions]).clip(max=problem.capacity[station]), prepend=0)
        behind = (lacking / service.demand)[service.area[regions]] ** 3 if service.areas > 1 else 1.0
        gain = float((people * behind).sum()) if people.sum() >= problem.minimum[station] else 0.0
        return regions, people, gain

    def take(station: int) -> None:
        regions, people, _ = taking(station)
        left[regions] -= people
        np.subtract.at(lacking, service.area[regions], people)
        order.append(station)

    order: list[int] = []
    for station in np.flatnonzero(problem.must_open).tolist():
        take(station)
    heap = [(-np.inf, station) for station in np.flatnonzero(problem.can_serve & ~problem.must_open).tolist()]
    most = problem.most_stations
    while heap and heap[0][0] < 0 and len(order) < most and not budget.clock.up:
        station = heapq.heappop(heap)[1]
        if (gain := -taking(station)[2] / price[station]) < 0 and (not heap or gain <= heap[0][0]):
            take(station)
        else:
            heapq.heappush(heap, (gain, station))
    # Where the lists were cut short, the others may still be of use.
    rest = sorted((station for _, station in heap if not problem.minimum[station]), key=lambda s: -problem.capacity[s])
    return np.array([*order, *rest], dtype=np.int64)


GREEDY_SERVICE = Method(
    "greedy service", SHORTAGE, lambda task, budget: task.problem.may_leave and task.chooses_stations, _greedy
)
