"""Some stations and their people, as a problem of its own that can be pasted back."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from vaxloc.engine.arrays import Ints, Mask, whole_totals
from vaxloc.engine.objectives import Goal
from vaxloc.engine.pairs import Pairs, Plan
from vaxloc.engine.problem import Limit, Problem
from vaxloc.engine.reach import Listed
from vaxloc.engine.tolerances import rounding


@dataclass(frozen=True, eq=False)
class Excerpt:
    problem: Problem
    goal: Goal
    plan: Plan
    inside: Mask
    regions: Ints  # their numbers in the whole problem

    @staticmethod
    def of(whole: Problem, goal: Goal, plan: Plan, inside: Mask, pairs: Pairs) -> Excerpt:
        """The people whom the plan sends inside may use these pairs, and all that the rest leaves of each limit."""
        here = inside[plan.pairs.station]
        regions, stations = np.unique(plan.pairs.region[here]), np.flatnonzero(inside)

        def renumbered(pairs: Pairs) -> Pairs:
            return Pairs(
                np.searchsorted(regions, pairs.region), np.searchsorted(stations, pairs.station), pairs.distance
            )

        start = Plan(renumbered(plan.pairs[here]), plan.people[here])
        part = Problem(
            whole_totals(start.pairs.region, start.people, len(regions)),
            whole.minimum[stations],
            whole.capacity[stations],
            whole.must_open[stations],
            Listed(renumbered(pairs), len(regions), len(stations)),
            whole.per_physician,
            whole.split,
        )
        limits = []
        for limit in whole.limits:
            spare = max(0.0, limit.most - whole.value(limit.goal, plan) + rounding(limit.most) / 4)
            limited = limit.goal.at(stations)
            limits.append(Limit(limited, part.value(limited, start) + spare))
        return Excerpt(replace(part, limits=tuple(limits)), goal.at(stations), start, inside, regions)

    def pasted(self, whole: Plan, part: Plan) -> Plan:
        outside = ~self.inside[whole.pairs.station]
        return Plan.of(
            np.concatenate((whole.pairs.region[outside], self.regions[part.pairs.region])),
            np.concatenate((whole.pairs.station[outside], np.flatnonzero(self.inside)[part.pairs.station])),
            np.concatenate((whole.pairs.distance[outside], part.pairs.distance)),
            np.concatenate((whole.people[outside], part.people)),
        )
