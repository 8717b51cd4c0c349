"""Short lists of the pairs that cost least, and what any pair left off them costs at least.

A list has a region's nearest stations in each class of like fees, and its pairs with a rebate. A pair that is left off
is no nearer than the first one left off in its class, and pays no less than that class's lowest fee.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from vaxloc.base.arrays import Floats, Ints, Mask, least, run_starts
from vaxloc.engine.model.goal import Goal
from vaxloc.engine.model.pairs import Pairs
from vaxloc.engine.model.reach import Reach
from vaxloc.engine.parameters import FEE_CLASSES, FLOW_PAIRS


@dataclass(frozen=True, eq=False)
class Candidates:
    pairs: Pairs  # within a region, cheapest first
    cost: Floats  # for one person
    top: Floats  # per region, no station left off costs less; infinity when none is left off

    def __getitem__(self, chosen: Mask | Ints) -> Candidates:
        return Candidates(self.pairs[chosen], self.cost[chosen], self.top)

    @property
    def floor(self) -> Floats:
        """Per region, no station costs less."""
        return np.minimum(least(self.pairs.region, self.cost, len(self.top)), self.top)


def candidates(reach: Reach, goal: Goal, count: int | Ints, among: Mask) -> Candidates:
    """About so many for each region."""
    fare = goal.journey
    if fare is None or fare.follows_distance:
        shortlist = reach.nearest(count, among)
        return Candidates(shortlist.pairs, goal.travel(shortlist.pairs), goal.before_fees(shortlist.beyond))
    lists, top = [], np.full(reach.regions, np.inf)
    classes = _classes(np.zeros(reach.stations) if fare.fees is None else fare.fees, among)
    for members, fee in classes:
        shortlist = reach.nearest(-(-count * members.sum() // max(1, among.sum())), members)
        lists.append(shortlist.pairs)
        top = np.minimum(top, goal.before_fees(shortlist.beyond) + goal.per_journey * fee)
    if (named := fare.rebates) is not None:
        favoured = reach.paired(named.region, named.station)
        lists.append(favoured[np.isfinite(favoured.distance) & among[favoured.station]])
    pairs = Pairs.union(lists)
    cost = goal.travel(pairs)
    return Candidates(pairs, cost, top)[np.lexsort((cost, pairs.region))]


def cheapest(reach: Reach, goal: Goal, among: Mask) -> Candidates:
    """One pair for each region that has any: the cheapest, unless it would take too long a list to be sure."""
    count = np.ones(reach.regions, dtype=np.int64)
    while True:
        listed = candidates(reach, goal, count, among)
        first = listed[run_starts(listed.pairs.region)]
        unsure = first.pairs.region[listed.top[first.pairs.region] < first.cost - 1e-12 * np.abs(first.cost)]
        if not len(unsure) or len(listed.pairs) > FLOW_PAIRS:
            return Candidates(first.pairs, first.cost, listed.floor)
        count[unsure] *= 2 * FEE_CLASSES


def _classes(fees: Floats, among: Mask) -> list[tuple[Mask, float]]:
    """The stations of each class, and its lowest fee."""
    levels = np.unique(fees[among]) if among.any() else np.zeros(1)
    lowest = [float(part[0]) for part in np.array_split(levels, min(FEE_CLASSES, len(levels)))]
    ends = [*lowest[1:], np.inf]
    return [(among & (fees >= low) & (fees < end), low) for low, end in zip(lowest, ends, strict=True)]
