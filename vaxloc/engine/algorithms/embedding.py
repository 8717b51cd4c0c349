"""A shortage as a classic problem, in which being left out and being visited are stations too.

After the real stations come dummies that are always open, at no distance:

    one for each area a    takes those left out, up to spare_a = d_a − floor_a
    one for the teams      takes those visited, from the regions that may be visited
    an overflow, if asked  takes those whom an area loses beyond its spare

Where the areas could lose more than the U people who may be lost in all, a dummy region of Σ spare_a − U people takes
up the difference. A dummy station has no wage, and gives each region its toll back as a rebate. Being left out adds 0
to an objective and a visit adds c(0), so those left out pay a fee of −c(0). In a count of stations each dummy is one,
and in a count of physicians it has one, since a dummy region of one person keeps it busy. So every objective differs
from the shortage's by a constant.

The teams may visit any number of the given regions. With all regions given, and split, the problem is a relaxation, and
with few enough its plans are the shortage's. Without teams or unsplit regions it is both.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from vaxloc.base.arrays import Ints, Mask, mask_of, sums_before, whole_totals
from vaxloc.engine.model.fares import Fare, Rebates
from vaxloc.engine.model.goal import Goal
from vaxloc.engine.model.pairs import Pairs, Plan
from vaxloc.engine.model.problem import Problem
from vaxloc.engine.model.reach import Listed
from vaxloc.engine.model.service import Service
from vaxloc.engine.model.widened import Widened
from vaxloc.engine.parameters import FLOW_PAIRS


@dataclass(frozen=True, eq=False)
class Embedding:
    outer: Problem
    problem: Problem  # the classic one, without limits
    regions: Ints  # the outer number of each of its real regions
    links: Pairs  # all that lead to a dummy
    leaving: Mask  # the stations whose people count as left out
    held_visits: Ints | None = None  # of the people who are no part of it

    def goal(self, goal: Goal) -> Goal:
        """A count must stay one, for the methods that look for it."""
        dummies = (0, self.problem.stations - self.outer.stations)
        opening = np.pad(goal.opening, dummies, constant_values=goal.is_station_count)
        wages = np.pad(goal.wages, dummies, constant_values=goal.is_physician_count)
        if (fare := goal.for_regions(self.regions).journey) is None:
            return Goal(opening, wages)
        fees = self.leaving * -fare.by_distance(np.zeros(1))
        if fare.fees is not None:
            fees[: self.outer.stations] = fare.fees
        if fare.fees is not None or fees.any():
            fare = replace(fare, fees=fees)
        horizon = goal.horizon if fare.fees is None else np.inf
        return Goal(opening, wages, self._without_dummy_tolls(fare), goal.per_journey, horizon)

    def _without_dummy_tolls(self, fare: Fare) -> Fare:
        if fare.tolls is None:
            return fare
        tolls, links = np.pad(fare.tolls, (0, self.problem.regions - len(self.regions))), self.links
        named = [(links.region, links.station, tolls[links.region])]
        if fare.rebates is not None:
            named.append((fare.rebates.region, fare.rebates.station, fare.rebates.amount))
        return replace(fare, tolls=tolls, rebates=Rebates.of(*map(np.concatenate, zip(*named, strict=True))))

    def inner_plan(self, plan: Plan) -> Plan:
        problem, links, teams = self.problem, self.links, self.problem.stations - 2
        inner = Plan(replace(plan.pairs, region=np.searchsorted(self.regions, plan.pairs.region)), plan.people)
        is_real = links.region < len(self.regions)
        visiting = links[is_real & (links.station == teams)]
        inner = inner.joined(Plan.on(visiting, plan.visited(self.outer.regions)[self.regions[visiting.region]]))
        is_alone = np.bincount(links.region)[links.region] == 1
        for chosen in (~is_real & is_alone, is_real & (links.station < teams), is_real & (links.station > teams)):
            pairs = links[chosen][np.argsort(links.station[chosen], kind="stable")]
            left, room = (problem.demand - problem.served(inner))[pairs.region], self._room(inner)[pairs.station]
            inner = inner.joined(Plan.on(pairs, np.clip(room - sums_before(pairs.station, left), 0, left)))
        pairs = links[~is_real & ~is_alone]
        room = self._room(inner)[pairs.station]
        taken = np.clip(problem.demand[pairs.region] - sums_before(pairs.region, room), 0, room)
        return inner.joined(Plan.on(pairs, taken))

    def _room(self, plan: Plan) -> Ints:
        return self.problem.capacity - plan.loads(self.problem.stations)

    def outer_plan(self, plan: Plan) -> Plan:
        real = Plan.on(plan.pairs, plan.people * (plan.pairs.region < len(self.regions)))
        region, station = self.regions[real.pairs.region], real.pairs.station
        sent = Plan.on(replace(real.pairs, region=region), real.people * (station < self.outer.stations))
        visits = whole_totals(region, real.people * (station == self.problem.stations - 2), self.outer.regions)
        return replace(sent, visits=visits if self.held_visits is None else self.held_visits)


def choosing(
    problem: Problem, service: Service, visitable: Ints, *, staffed: bool = False, overflow: bool = False
) -> Embedding:
    """Physicians may be counted only if it is `staffed`. With an overflow, only the people there count as left out."""
    everyone, areas = np.arange(problem.regions), np.arange(service.areas)
    spare = np.minimum(service.demand - service.floors, service.most_unserved).clip(min=0)
    room = np.append(spare, [problem.teams.people * (len(visitable) > 0), problem.people * overflow])
    links: list[tuple[Ints, Ints | int]] = [
        (everyone, service.area),
        (visitable, len(areas)),
        (everyone, len(areas) + 1),
    ]
    demand = problem.demand
    if (surplus := spare.sum() - service.most_unserved) > 0:
        links.append((np.full_like(areas, len(demand)), areas))
        demand = np.append(demand, surplus)
    busy = (room > 0) & staffed
    links.append((len(demand) + np.arange(busy.sum()), np.flatnonzero(busy)))
    demand = np.append(demand, np.ones(busy.sum(), dtype=np.int64))
    region, dummy = np.concatenate([np.broadcast_arrays(*link) for link in links], axis=1)
    pairs = Pairs.ordered(region, problem.stations + dummy, np.zeros(len(region)))
    leaving = mask_of(areas[-1:] + 2 if overflow else areas, len(room)) & (room > 0)
    return _embedded(problem, everyone, demand, pairs, busy.astype(np.int64), room + busy, leaving)


def holding(problem: Problem, plan: Plan) -> Embedding:
    """With the people whom this plan sends to stations, so that only where they go is open. No dummy has room."""
    sent, none = whole_totals(plan.pairs.region, plan.people, problem.regions), np.zeros(2, dtype=np.int64)
    held = _embedded(problem, np.flatnonzero(sent), sent[sent > 0], plan.pairs[:0], none, none, none > 0)
    return replace(held, held_visits=plan.visits)


def _embedded(
    outer: Problem, regions: Ints, demand: Ints, links: Pairs, low: Ints, high: Ints, leaving: Mask
) -> Embedding:
    people = int(demand.sum())
    capacity = np.append(np.where(outer.capacity < outer.people, outer.capacity, people), high).clip(max=people)
    links = links[capacity[links.station] > 0]
    real = outer.reach.listed if outer.reach.size <= FLOW_PAIRS else outer.reach
    problem = Problem(
        demand,
        np.append(outer.minimum, low),
        capacity,
        np.append(outer.must_open, high > 0),
        Widened.of(real, regions, Listed(links, len(demand), len(capacity))),
        np.append(outer.per_physician, high.clip(min=outer.per_physician.max(initial=1))),
        outer.split,
    )
    return Embedding(outer, problem, regions, links, np.pad(leaving, (outer.stations, 0)))
