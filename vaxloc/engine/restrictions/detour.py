"""Nobody travels more than Δ beyond the nearest open station that they may use:

Σ z_kj over the k with distance_kj > distance_ij + Δ   ≤   d_j · (1 − x_i)     for each station i of region j
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from vaxloc.base.arrays import Floats, Ints, Mask
from vaxloc.engine.model.pairs import Plan
from vaxloc.engine.model.reach import Reach
from vaxloc.engine.model.restriction import Breach, Reads, Restriction, Unknowns
from vaxloc.engine.parameters import FLOW_PAIRS
from vaxloc.engine.tolerances import SAME_DISTANCE


def detours(reach: Reach, plan: Plan, opened: Mask) -> Floats:
    """How far each journey goes beyond the nearest open station; 0 where the region may use none."""
    beyond = plan.pairs.distance - reach.shortest(opened)[plan.pairs.region]
    return np.where(beyond > SAME_DISTANCE, beyond, 0.0)


@dataclass(frozen=True, eq=False)
class MaxDetour(Restriction):
    name = "max detour"
    reads = Reads.ROUTES
    reach: Reach
    most: float

    @property
    def longest_detour(self) -> float:
        return self.most + SAME_DISTANCE

    def too_far(self, plan: Plan, opened: Mask) -> Mask:
        return detours(self.reach, plan, opened) > self.longest_detour

    def too_large(self, demand: Ints, capacity: Ints) -> Ints:
        """Whichever of a region's stations is the nearest open one, those within the detour of it cannot hold it."""
        offered = capacity > 0
        nearest = self.reach.nearest(1, offered).pairs
        large = nearest.region[demand[nearest.region] > capacity[nearest.station]]
        large = large[np.argsort(-demand[large], kind="stable")]
        pairs = self.reach.of_regions(large[np.cumsum(self.reach.choices(offered)[large]) <= FLOW_PAIRS], offered)
        before = np.append(0, np.cumsum(capacity[pairs.station]))
        room = before[pairs.first_beyond(pairs.region, pairs.distance + self.longest_detour)] - before[:-1]
        return np.setdiff1d(pairs.region, pairs.region[room >= demand[pairs.region]])

    def breach(self, plan: Plan, opened: Mask, physicians: Ints) -> Breach:
        return Breach(regions=np.unique(plan.pairs.region[self.too_far(plan, opened)]))

    def rows(self, unknowns: Unknowns) -> Iterator[Any]:
        longest = np.zeros(self.reach.regions)
        np.maximum.at(longest, unknowns.pairs.region, unknowns.pairs.distance)
        near = self.reach.only(unknowns.may_open).within((longest - self.most).clip(min=0)).pairs
        near = near[near.distance + self.longest_detour < longest[near.region]]
        if len(near):
            demand, shape = unknowns.demand[near.region], (len(near), self.reach.stations)
            opening = sparse.csr_array((demand, (np.arange(len(near)), near.station)), shape)
            passing = unknowns.people_beyond(near.region, near.distance + self.longest_detour)
            yield passing + opening @ unknowns.open <= demand

    def mended(self, plan: Plan, opened: Mask, capacity: Ints) -> Plan:
        far, nearest = self.too_far(plan, opened), self.reach.nearest(1, opened).pairs
        moved = Plan(nearest[np.searchsorted(nearest.region, plan.pairs.region[far])], plan.people[far])
        return Plan(plan.pairs[~far], plan.people[~far], plan.visits).joined(moved)
