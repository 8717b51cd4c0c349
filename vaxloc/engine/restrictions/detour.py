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

    def too_far(self, plan: Plan, opened: Mask) -> Mask:
        return detours(self.reach, plan, opened) > self.most + SAME_DISTANCE

    def breach(self, plan: Plan, opened: Mask, physicians: Ints) -> Breach:
        return Breach(regions=np.unique(plan.pairs.region[self.too_far(plan, opened)]))

    def rows(self, unknowns: Unknowns) -> Iterator[Any]:
        longest = np.zeros(self.reach.regions)
        np.maximum.at(longest, unknowns.pairs.region, unknowns.pairs.distance)
        near = self.reach.only(unknowns.may_open).within((longest - self.most).clip(min=0)).pairs
        near = near[near.distance + self.most + SAME_DISTANCE < longest[near.region]]
        if len(near):
            demand, shape = unknowns.demand[near.region], (len(near), self.reach.stations)
            opening = sparse.csr_array((demand, (np.arange(len(near)), near.station)), shape)
            passing = unknowns.people_beyond(near.region, near.distance + self.most + SAME_DISTANCE)
            yield passing + opening @ unknowns.open <= demand

    def mended(self, plan: Plan, opened: Mask, capacity: Ints) -> Plan:
        far, nearest = self.too_far(plan, opened), self.reach.nearest(1, opened).pairs
        moved = Plan(nearest[np.searchsorted(nearest.region, plan.pairs.region[far])], plan.people[far])
        return Plan(plan.pairs[~far], plan.people[~far], plan.visits).joined(moved)
