"""Where a region uses several stations, each gets at least s of its people. With w_ij = 1 for a pair in use:

z_ij ≥ min(s, d_j) · w_ij            where all go to a station, since a region that is not split sends d_j
z_ij ≥ s · (w_ij + split_j − 1)      under shortage, where it may send fewer
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from vaxloc.base.arrays import Ints, Mask
from vaxloc.engine.model.pairs import Plan
from vaxloc.engine.model.restriction import Breach, Reads, Restriction, Unknowns


def are_parts(plan: Plan) -> Mask:
    """The journeys of the regions that use several stations."""
    region = plan.pairs.region
    several: Mask = np.bincount(region)[region] > 1
    return several


@dataclass(frozen=True, eq=False)
class SmallestSplit(Restriction):
    name = "smallest split"
    reads = Reads.PEOPLE
    people: int

    def too_few(self, plan: Plan) -> Mask:
        return are_parts(plan) & (plan.people < self.people)

    def breach(self, plan: Plan, opened: Mask, physicians: Ints) -> Breach:
        return Breach(regions=np.unique(plan.pairs.region[self.too_few(plan)]))

    def rows(self, unknowns: Unknowns) -> Iterator[Any]:
        if not len(unknowns.pairs):
            return
        demand = unknowns.demand[unknowns.pairs.region]
        fewest = sparse.diags_array(np.minimum(demand, self.people).astype(float), format="csr")
        if unknowns.may_leave:
            yield unknowns.people >= fewest @ (unknowns.used + unknowns.is_split - 1)
        else:
            yield unknowns.people >= fewest @ unknowns.used
