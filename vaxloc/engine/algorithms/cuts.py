"""Benders cuts: linear bounds on what the journeys from a part U of the map cost.

With t_i people at station i from regions that are accounted for elsewhere, every plan has, for any λ and any π ≥ 0,

    Σ_(j in U) Σ_i c_ij · z_ij  ≥  Σ_(j in U) d_j · λ_j  −  Σ_i saving_i · x_i  +  Σ_i π_i · t_i
    saving_i  =  π_i · capacity_i  +  Σ_(j in U) d_j · max(0, λ_j − c_ij − π_i)

Where no station is full, λ_j is the cost at the nearest open one, and each zone is a part. Else λ is the dual of the
flow, and the zones that compete for a full station make one part. π_i is the price at which the part's people just fill
the room that is left. Either way the cuts add up to the exact cost at the stations that they were made for.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from vaxloc.base.arrays import Floats, Ints, Mask, least, sums_before, totals
from vaxloc.engine.algorithms.flow import cheapest_flow
from vaxloc.engine.interface.task import Duals
from vaxloc.engine.model.pairs import Pairs
from vaxloc.engine.model.pricing import Candidates

# What a person costs who finds no room, as a multiple of the dearest detour.
_PENALTY = 4


@dataclass(frozen=True, eq=False)
class Cuts:
    """parts @ (each zone's cost) + savings @ x − prices @ t ≥ levels"""

    parts: sparse.csr_array
    savings: sparse.csr_array
    prices: sparse.csr_array
    levels: Floats


@dataclass(frozen=True, eq=False)
class Cutter:
    listed: Candidates
    demand: Ints
    capacity: Ints
    zone: Ints

    @property
    def _dearest(self) -> Floats:
        return -least(self.listed.pairs.region, -self.listed.cost, len(self.demand))

    def at_nearest(self, share: Floats, taken: Floats) -> Cuts:
        """Each region's λ is the cost at which it has a whole station's worth of openings."""
        pairs, top = self.listed.pairs, self.listed.top
        met = sums_before(pairs.region, share[pairs.station]) + share[pairs.station] >= 1 - 1e-6
        level = least(pairs.region, np.where(met, self.listed.cost, np.inf), len(top))
        level = np.minimum(level, np.where(np.isfinite(top), top, self._dearest))
        return self._cuts(level, np.arange(self.zone.max() + 1), taken)

    def at_flow(self, opened: Mask, taken: Floats) -> Cuts:
        """One more station takes anyone, at the cost beyond the list or at a penalty."""
        n, m, listed = len(self.demand), len(self.capacity), self.listed[opened[self.listed.pairs.station]]
        elsewhere = np.minimum(listed.top, self._dearest + _PENALTY * np.ptp(self.listed.cost))
        region, station = np.append(listed.pairs.region, np.arange(n)), np.append(listed.pairs.station, np.full(n, m))
        order = np.argsort(region, kind="stable")
        pairs, cost = (
            Pairs(region[order], station[order], np.zeros(len(order))),
            np.append(listed.cost, elsewhere)[order],
        )
        high = np.append((self.capacity - taken).clip(min=0) * opened, self.demand.sum()).astype(np.int64)
        flow = cheapest_flow(pairs, cost, self.demand, 0 * high, high)
        assert flow is not None
        level = least(pairs.region, cost + flow.prices[pairs.station], n)
        return self._among_rivals(level, opened & (flow.prices[:m] > 0), taken)

    def at_duals(self, duals: Duals, taken: Floats) -> Cuts:
        """Together these are as strong as the Lagrangian bound, but for its minimums and whole regions."""
        prices = self._cuts(duals.multipliers, 0 * np.arange(self.zone.max() + 1), taken).prices.toarray()[0]
        return self._among_rivals(duals.multipliers, (prices > 0) & (duals.openings > 0.1), taken)

    def _among_rivals(self, level: Floats, full: Mask, taken: Floats) -> Cuts:
        pairs = self.listed.pairs
        pairs = pairs[full[pairs.station] & (self.listed.cost < level[pairs.region])]
        labels = replace(pairs, region=self.zone[pairs.region]).components(int(self.zone.max()) + 1, len(full))[0]
        return self._cuts(level, np.unique(labels, return_inverse=True)[1], taken)

    def _cuts(self, level: Floats, part: Ints, taken: Floats) -> Cuts:
        """`part` is that of each zone."""
        level, shape = np.minimum(level, self.listed.top), (int(part.max()) + 1, len(self.capacity))
        gain = (level[self.listed.pairs.region] - self.listed.cost).clip(min=0)
        pairs, gain = self.listed.pairs[gain > 0], gain[gain > 0]
        cell, people = part[self.zone[pairs.region]] * shape[1] + pairs.station, self.demand[pairs.region]
        prices, room = np.zeros(shape[0] * shape[1]), (self.capacity - taken)[pairs.station]
        crowded = np.flatnonzero(totals(cell, people, len(prices))[cell] > room)
        crowded = crowded[np.lexsort((-gain[crowded], cell[crowded]))]
        left_out = crowded[sums_before(cell[crowded], people[crowded]) + people[crowded] > room[crowded]]
        np.maximum.at(prices, cell[left_out], gain[left_out])
        savings = totals(cell, people * (gain - prices[cell]).clip(min=0), len(prices)).reshape(shape)
        return Cuts(
            sparse.csr_array((np.ones(len(part)), (part, np.arange(len(part))))),
            sparse.csr_array(savings + prices.reshape(shape) * self.capacity),
            sparse.csr_array(prices.reshape(shape)),
            totals(part[self.zone], level * self.demand, shape[0]),
        )
