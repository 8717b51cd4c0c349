"""The problem in arrays: regions with demand, stations with bounds, who may go where, and limits on the whole."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from vaxloc.engine.arrays import Ints, Mask, ceil_div
from vaxloc.engine.objectives import Goal
from vaxloc.engine.pairs import Plan
from vaxloc.engine.reach import Reach


def rounding(value: float) -> float:
    """How far two sums of the same journeys may differ through floating point alone."""
    return 1e-9 + 1e-11 * abs(value)


@dataclass(frozen=True, eq=False)
class Limit:
    """A maximum that the planner set, or what an earlier objective reached."""

    goal: Goal
    most: float

    def allows(self, value: float) -> bool:
        return value <= self.most + rounding(self.most)


@dataclass(frozen=True, eq=False)
class Problem:
    demand: Ints  # all above 0
    minimum: Ints
    capacity: Ints  # unlimited is the total demand
    must_open: Mask
    reach: Reach
    per_physician: int
    split: bool = True
    limits: tuple[Limit, ...] = ()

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
    def has_bounds(self) -> bool:
        """Whether a minimum or a capacity can keep a region from its nearest open station."""
        return bool(((self.minimum > 0) | (self.capacity < self.people))[self.can_serve].any())

    @property
    def most_stations(self) -> int:
        counts = [int(limit.most + 1e-9) for limit in self.limits if limit.goal.is_station_count]
        return min([self.stations, *counts])

    def opened(self, plan: Plan) -> Mask:
        return (plan.loads(self.stations) > 0) | self.must_open

    def physicians(self, plan: Plan) -> Ints:
        return ceil_div(plan.loads(self.stations), self.per_physician)

    def value(self, goal: Goal, plan: Plan) -> float:
        if goal.longest:
            return float(plan.pairs.distance.max(initial=0))
        value = float(goal.opening[self.opened(plan)].sum()) + goal.physician * int(self.physicians(plan).sum())
        return value + float((goal.travel(plan.pairs.distance) * plan.people).sum())

    def limited(self, limit: Limit) -> Problem:
        if limit.goal.longest:
            return replace(self, reach=self.reach.within(limit.most))
        others = tuple(old for old in self.limits if old.goal.name != limit.goal.name or old.most < limit.most)
        return replace(self, limits=(*others, limit))

    def goals(self, goal: Goal) -> tuple[Goal, ...]:
        """The goal, and all that limits it."""
        return (goal, *(limit.goal for limit in self.limits))
