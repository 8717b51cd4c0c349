"""A shortage as a classic problem, so that every classic method can work on it.

`holding` keeps who is served and visited, and asks only where they go. `choosing` adds a dummy station for each area
a, which takes those left out. It is always open, and its capacity d_a − floor_a is what the limits on service leave.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from vaxloc.base.arrays import Ints, ceil_div, whole_totals
from vaxloc.engine.interface.task import Task
from vaxloc.engine.model.goal import Goal, near_goal
from vaxloc.engine.model.pairs import Pairs, Plan
from vaxloc.engine.model.problem import Limit, Problem
from vaxloc.engine.model.reach import Listed
from vaxloc.engine.model.service import Service


@dataclass(frozen=True, eq=False)
class DummyStations:
    """A station for each area, to which those go who are left out."""

    area: Ints
    low: Ints
    high: Ints
    people: Ints  # from each region, in the incumbent
    distance: float = 0.0


@dataclass(frozen=True, eq=False)
class Embedding:
    outer: Task
    task: Task  # the classic one
    regions: Ints  # the outer number of each of its regions
    offset: float  # by which its values exceed the outer ones
    is_exact: bool  # it has a plan as good as the outer problem's best, so its bounds hold there

    def outer_plan(self, plan: Plan) -> Plan:
        sent = Plan.on(plan.pairs, plan.people * (plan.pairs.station < self.outer.problem.stations))
        return Plan(replace(sent.pairs, region=self.regions[sent.pairs.region]), sent.people, self.outer.plan.visits)


def holding(task: Task, most_pairs: int) -> Embedding | None:
    sent = whole_totals(task.plan.pairs.region, task.plan.people, task.problem.regions)
    return _embedded(task, task.goal, sent, [], most_pairs, is_exact=False)


def choosing(task: Task, most_pairs: int, share: float = 0.0) -> Embedding | None:
    """For the fairest share, the question is how many are missing for every area to have this one."""
    problem, goal, service = task.problem, task.goal, task.problem.service(task.goal)
    left, demand = problem.demand - problem.served(task.plan), problem.demand - task.plan.visited(problem.regions)
    spare, now = service.demand - service.floors, service.by_area(left)
    is_exact = problem.split and not problem.teams.people
    if goal.is_service:
        far = 2 * float(problem.reach.nearest(problem.reach.list_length(most_pairs)).pairs.distance.max(initial=0)) + 1
        far = max(far, 2 * float(task.plan.pairs.distance.max(initial=0)) + 1)
        dummies = (
            _missing(service.with_share(share), left, far)
            if goal.is_share
            else [DummyStations(service.area, 0 * spare, spare, left, far)]
        )
        near = near_goal(problem.stations, 0.75 * far)
        return _embedded(task, near, demand, dummies, most_pairs, is_exact=is_exact and not goal.is_share)
    if service.areas == 1:
        spare = np.array([service.most_unserved])
    if task.staffed or spare.sum() > service.most_unserved:
        # Their physicians would count, so these stations keep their loads. Serving more than is owed gains nothing,
        # unless it fills a minimum.
        is_exact &= bool((now == spare).all()) and not problem.minimum.any()
        dummy = DummyStations(service.area, now if task.staffed else 0 * now, now, left)
    else:
        dummy = DummyStations(service.area, 0 * spare, spare, left)
    return _embedded(task, goal, demand, [dummy], most_pairs, is_exact=is_exact)


def _missing(asked: Service, left: Ints, far: float) -> list[DummyStations]:
    """Within the share, being left out is as good as being served. Beyond it, it is a journey that does not count."""
    spare, order = asked.demand - asked.floors, np.argsort(asked.area, kind="stable")
    within = np.empty_like(left)
    before = np.cumsum(left[order]) - left[order] - np.append(0, np.cumsum(asked.by_area(left)))[asked.area[order]]
    within[order] = np.clip(spare[asked.area[order]] - before, 0, left[order])
    everyone = np.array([asked.demand.sum()])
    return [
        DummyStations(asked.area, 0 * spare, spare, within, far / 2),
        DummyStations(0 * asked.area, 0 * everyone, everyone, left - within, far),
    ]


def _embedded(
    task: Task, goal: Goal, demand: Ints, dummies: list[DummyStations], most_pairs: int, *, is_exact: bool
) -> Embedding | None:
    problem, plan, regions = task.problem, task.plan, np.flatnonzero(demand)
    if not len(regions):
        return None
    shortlist = problem.reach.nearest(problem.reach.list_length(most_pairs) * (demand > 0), problem.can_serve)
    lists, number, stations = [shortlist.pairs, plan.pairs], np.cumsum(demand > 0) - 1, problem.stations
    for dummy in dummies:
        lists.append(Pairs(regions, stations + dummy.area[regions], np.full(len(regions), dummy.distance)))
        plan, stations = plan.joined(Plan.on(lists[-1], dummy.people[regions])), stations + len(dummy.high)
    pairs = Pairs.union(lists)
    low = np.concatenate((problem.minimum, *(dummy.low for dummy in dummies)))
    high = np.concatenate((problem.capacity, *(dummy.high for dummy in dummies))).clip(max=demand.sum())
    added, visited = stations - problem.stations, int(task.plan.visited(problem.regions).sum())
    per_physician = np.append(problem.per_physician, np.full(added, problem.per_physician.max()))
    idle_staff = int(ceil_div(low, per_physician)[problem.stations :].sum())

    def widened(each: Goal) -> tuple[Goal, float]:
        """A count of stations must stay one, for the methods that look for it."""
        dummy_cost = 1.0 if each.is_station_count else 0.0
        opening = np.append(each.opening, np.full(added, dummy_cost))
        wage = float(each.wages.min())
        offset = added * dummy_cost + wage * idle_staff - visited * each.at_home
        each = each.for_regions(regions)
        if (fare := each.journey) is not None and fare.fees is not None:
            each = replace(each, journey=replace(fare, fees=np.pad(fare.fees, (0, added))))
        return replace(each, opening=opening, wage=np.append(each.wages, np.full(added, wage))), offset

    def moved(limit: Limit) -> Limit:
        wide, offset = widened(limit.goal)
        return Limit(wide, limit.most + offset)

    classic = Problem(
        demand[regions],
        low,
        high,
        np.append(problem.must_open, np.ones(added, dtype=bool)),
        Listed(replace(pairs, region=number[pairs.region]), len(regions), stations),
        per_physician,
        problem.split or bool(dummies),
        tuple(moved(limit) for limit in problem.limits if not limit.goal.is_service),
    )
    inner, offset = widened(goal)
    start = Plan(replace(plan.pairs, region=number[plan.pairs.region]), plan.people)
    target = Limit(inner, task.target.most + offset) if task.target and not task.goal.is_share else None
    # Those who are left out would pay the toll.
    is_exact &= not any(each.journey and each.journey.tolls is not None for each in problem.goals(goal))
    is_exact &= not np.isfinite(shortlist.beyond[regions]).any()
    return Embedding(task, Task.of(classic, inner, start, gap=task.gap, target=target), regions, offset, is_exact)
