"""The problem in arrays: regions with demand, stations with bounds, who may go where, and limits on the whole."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from operator import or_

import numpy as np

from vaxloc.base.arrays import Ints, Mask, ceil_div, sums_before, totals, whole_totals
from vaxloc.engine.model.fares import Fare
from vaxloc.engine.model.features import CLASSIC, Feature
from vaxloc.engine.model.goal import Goal
from vaxloc.engine.model.pairs import Plan
from vaxloc.engine.model.reach import Listed, Reach
from vaxloc.engine.model.restriction import Reads, Restriction
from vaxloc.engine.model.service import Service, Teams
from vaxloc.engine.parameters import MOST_PAIRS
from vaxloc.engine.tolerances import rounding

_NO_TEAMS = Teams()


@dataclass(frozen=True, eq=False)
class Limit:
    """A maximum that the planner set, or what an earlier objective reached."""

    goal: Goal
    most: float

    @property
    def feature(self) -> Feature:
        if self.goal.is_service:
            return Feature.SERVICE_LIMIT
        if self.goal.journey:
            return Feature.TRAVEL_LIMIT
        if self.goal.is_station_count:
            return Feature.STATION_LIMIT
        return Feature.PHYSICIAN_LIMIT if self.goal.is_physician_count else Feature.COST_LIMIT

    def allows(self, value: float) -> bool:
        return value <= self.most + rounding(self.most)


@dataclass(frozen=True, eq=False)
class Problem:
    demand: Ints  # all above 0
    minimum: Ints
    capacity: Ints  # unlimited is the total demand
    must_open: Mask
    reach: Reach
    per_physician: Ints  # at each station
    split: bool = True
    limits: tuple[Limit, ...] = ()
    may_leave: bool = False  # people may go without a station, as far as the limits on service allow
    teams: Teams = _NO_TEAMS  # only where people may go without one
    restrictions: tuple[Restriction, ...] = ()

    @property
    def regions(self) -> int:
        return len(self.demand)

    @property
    def stations(self) -> int:
        return len(self.capacity)

    @cached_property
    def people(self) -> int:
        return int(self.demand.sum())

    @cached_property
    def can_serve(self) -> Mask:
        return self.capacity >= np.maximum(self.minimum, 1)

    @cached_property
    def features(self) -> frozenset[Feature]:
        rules = {
            Feature.CAPACITIES: (self.capacity < self.people)[self.can_serve].any(),
            Feature.MINIMUMS: self.minimum[self.can_serve | self.must_open].any(),
            Feature.MUST_OPEN: self.must_open.any(),
            Feature.SINGLE_SOURCE: not self.split,
            Feature.UNSERVED: self.may_leave,
            Feature.TEAMS: self.teams.people,
        }
        return frozenset({rule for rule, present in rules.items() if present} | {each.feature for each in self.limits})

    @property
    def is_classic(self) -> bool:
        """Whether the reductions and inequalities of facility location hold."""
        return self.features <= CLASSIC

    @property
    def reads(self) -> Reads:
        """What its restrictions look at."""
        return reduce(or_, (each.reads for each in self.restrictions), Reads.STATIONS_ALONE)

    @property
    def unrestricted(self) -> Problem:
        return replace(self, restrictions=()) if self.restrictions else self

    @property
    def has_bounds(self) -> bool:
        """Whether a minimum or a capacity can keep a region from its nearest open station."""
        return bool(self.features & {Feature.CAPACITIES, Feature.MINIMUMS})

    @property
    def most_stations(self) -> int:
        counts = [limit.most for limit in self.limits if limit.goal.is_station_count]
        # A station that need not open is open only if it has a physician.
        staffed = self.most_physicians + self.must_open.sum()
        return int(min([(self.can_serve | self.must_open).sum(), staffed, *counts]) + 1e-9)

    @property
    def most_physicians(self) -> float:
        return min((limit.most for limit in self.limits if limit.goal.is_physician_count), default=np.inf)

    @cached_property
    def parts(self) -> tuple[Ints, Ints]:
        """Labels for regions and stations, equal wherever people could be passed along from one to the other."""
        if self.reach.size > MOST_PAIRS // 4 or self.reach.choices().max(initial=0) == self.stations:
            return np.zeros(self.regions, dtype=np.int64), np.zeros(self.stations, dtype=np.int64)
        return self.reach.pairs.components(self.regions, self.stations)

    @cached_property
    def fewest_physicians(self) -> int:
        """Each part of the map needs whole physicians of its own, unless it may be left out. The quickest go first."""
        if self.may_leave:
            owed = np.array([max(0, self.service().fewest - self.teams.people)])
            return self._physicians_in(owed, np.zeros(self.stations, dtype=np.int64))
        region_part, part = self.parts
        return self._physicians_in(whole_totals(region_part, self.demand, int(part.max(initial=0)) + 1), part)

    def _physicians_in(self, people: Ints, part: Ints) -> int:
        order = np.lexsort((-self.per_physician, part))
        part, room = part[order], (self.capacity * self.can_serve)[order]
        load = np.clip(people[part] - sums_before(part, room), 0, room)
        return int(np.ceil(totals(part, load / self.per_physician[order], 0) - 1e-7).sum())

    def with_wages(self, goal: Goal) -> tuple[Goal, float]:
        """For methods without physicians: a goal whose journeys carry the wages, and a constant that goes with it.

        A person costs at least wage_i / b_i in wages, of which ρ is the least. All the physicians together have time
        for everyone, rounded up to the greatest common divisor of the b_i. So the wages are at least ρ times that,
        plus a fee of wage_i / b_i − ρ for each person at station i. Where all stations are alike, there is no fee.
        """
        if not goal.counts_staff or not self.can_serve.any():
            return goal, 0.0
        per_person, step = goal.wages / self.per_physician, int(np.gcd.reduce(self.per_physician[self.can_serve]))
        cheapest = int(np.where(self.can_serve, per_person, np.inf).argmin())
        if self.may_leave:
            owed = np.array([max(0, self.service().fewest - self.teams.people)])
        else:
            owed = whole_totals(self.parts[0], self.demand, 0)
        time = int(ceil_div(owed, step).sum()) * step
        fees = (per_person - per_person[cheapest]) * self.can_serve
        constant = float(goal.wages[cheapest] * (time / self.per_physician[cheapest]))
        return goal.plus(1, Fare(fees=fees)) if fees.any() else goal, constant

    def least_wages(self, goal: Goal) -> float:
        if not goal.counts_staff or not self.can_serve.any():
            return 0.0
        lowest = float(goal.wages[self.can_serve].min())
        return max(lowest * self.fewest_physicians, self.with_wages(goal)[1])

    @cached_property
    def usual_load(self) -> float:
        """Of a physician."""
        return float(np.median(self.per_physician))

    def most_served(self, physicians: float) -> float:
        """By so many physicians."""
        return physicians * int(self.per_physician.max(initial=1))

    @cached_property
    def fewest_stations(self) -> int:
        """In each part of the map, those that must open and then the largest, until they hold its people."""
        region_part, part = self.parts
        order = np.lexsort((-self.capacity, ~self.must_open, part))
        people = whole_totals(region_part, self.demand, int(part.max(initial=0)) + 1)
        needed = sums_before(part[order], self.capacity[order]) < people[part[order]]
        return max(int((needed | self.must_open[order]).sum()), self.stations_demanded)

    @property
    def stations_demanded(self) -> int:
        """By the restrictions, whoever is served."""
        return max((each.fewest_stations for each in self.restrictions), default=0)

    def too_large_for(self, restriction: Restriction) -> Ints:
        """Regions that must be served, and for which it plainly leaves too little room."""
        return restriction.too_large(self.demand * (not self.may_leave), self.capacity * self.can_serve)

    @cached_property
    def audience(self) -> Ints:
        """The people who may use each station; everyone, where that is too slow to count."""
        if self.reach.size > MOST_PAIRS:
            return np.full(self.stations, self.people)
        return whole_totals(self.reach.pairs.station, self.demand[self.reach.pairs.region], self.stations)

    def without_useless_stations(self) -> Problem:
        """Those that have no room, or too few people in reach for their minimum. A whole region must fit too."""
        problem = self
        if self.minimum.any():
            problem = replace(self, capacity=self.capacity * (self.audience >= self.minimum))
        reach = self.reach.only(problem.can_serve)
        are_whole = not (self.split or self.may_leave) and reach.size <= MOST_PAIRS // 2
        if are_whole and self.demand.max(initial=0) > problem.capacity[problem.can_serve].min(initial=self.people):
            fitting = self.demand[reach.pairs.region] <= problem.capacity[reach.pairs.station]
            reach = Listed(reach.pairs[fitting], self.regions, self.stations)
        return replace(problem, reach=reach)

    def among(self, stations: Mask) -> Problem:
        """With all other stations closed."""
        return replace(self, capacity=self.capacity * stations, reach=self.reach.only(stations))

    def with_open(self, stations: Mask) -> Problem:
        """With these stations open. One that serves nobody would count for a restriction, though no plan opens it."""
        minimum = np.maximum(self.minimum, stations & ~self.must_open) if self.restrictions else self.minimum
        return replace(self, must_open=stations | self.must_open, minimum=minimum)

    def opened(self, plan: Plan) -> Mask:
        return (plan.loads(self.stations) > 0) | self.must_open

    def physicians(self, plan: Plan) -> Ints:
        return ceil_div(plan.loads(self.stations), self.per_physician)

    def served(self, plan: Plan) -> Ints:
        """Of each region, at stations and by teams."""
        return whole_totals(plan.pairs.region, plan.people, self.regions) + plan.visited(self.regions)

    def service(self, goal: Goal | None = None) -> Service:
        """What the limits ask, by the areas that they or the goal compare."""
        goals = self.goals(goal) if goal else tuple(limit.goal for limit in self.limits)
        areas = next((each.areas for each in goals if each.areas is not None), 0 * self.demand)
        service = Service.of_areas(areas, self.demand).with_total(0 if self.may_leave else self.people)
        for limit in self.limits:
            if limit.goal.is_share:
                service = service.with_share(-limit.most)
            elif limit.goal.served:
                service = service.with_total(math.ceil(-limit.most - rounding(limit.most)))
        return service

    def value(self, goal: Goal, plan: Plan) -> float:
        if goal.served:
            return -float(self.served(plan).sum())
        if goal.areas is not None:
            service = Service.of_areas(goal.areas, self.demand)
            return -service.least_share(service.by_area(self.served(plan)))
        if goal.longest:
            return float(plan.pairs.distance.max(initial=0))
        value = float(goal.opening[self.opened(plan)].sum()) + float((goal.wages * self.physicians(plan)).sum())
        if plan.visits is not None:
            value += goal.at_home * int(plan.visits.sum())
        return value + float((goal.travel(plan.pairs) * plan.people).sum())

    def limited(self, limit: Limit) -> Problem:
        if limit.goal.longest:
            return replace(self, reach=self.reach.within(limit.most))
        others = tuple(old for old in self.limits if old.goal.name != limit.goal.name or old.most < limit.most)
        problem = replace(self, limits=(*others, limit))
        if limit.goal.is_service and not self.teams.people and not problem.service().most_unserved:
            # Everyone is to be served at a station, which is the classic problem.
            return replace(self, may_leave=False, limits=tuple(old for old in others if not old.goal.is_service))
        return problem

    def goals(self, goal: Goal) -> tuple[Goal, ...]:
        """The goal, and all that limits it."""
        return (goal, *(limit.goal for limit in self.limits))
