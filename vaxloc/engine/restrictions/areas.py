"""Limits on what the stations of each area a have together:

low_a  ≤  Σ x_i over its stations  ≤  high_a

and the same for their physicians y_i.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from vaxloc.base.arrays import Floats, Ints, Mask, ceil_div, totals
from vaxloc.engine.model.goal import Goal
from vaxloc.engine.model.pairs import Plan
from vaxloc.engine.model.restriction import Breach, Counts, Reads, Restriction, Unknowns


@dataclass(frozen=True, eq=False)
class ByArea(Counts, Restriction):
    def breach_of(self, amounts: Ints | Mask) -> Breach:
        sums = totals(self.area, amounts, len(self.low))
        is_short, is_over = sums < self.low, sums > self.high
        if not np.isin(np.flatnonzero(is_short), self.area).all():  # an area has no station that could be named
            return Breach(stations=np.arange(len(self.area)))
        return Breach(stations=np.flatnonzero(is_short[self.area] | (is_over[self.area] & (amounts > 0))))

    def exceedable(self, amounts: Ints | Mask) -> Iterator[tuple[Floats, float]]:
        """1 for the stations of each area in which these would be too many, and its maximum."""
        for area in np.flatnonzero(totals(self.area, amounts, len(self.high)) > self.high):
            yield (self.area == area).astype(float), float(self.high[area])

    def rows_of(self, amounts: Any) -> Iterator[Any]:
        count = len(self.area)
        sums = sparse.csr_array((np.ones(count), (self.area, np.arange(count))), (len(self.low), count)) @ amounts
        yield sums >= self.low
        yield sums <= self.high


class StationsByArea(ByArea):
    name = "stations by area"
    reads = Reads.STATIONS_ALONE

    @property
    def fewest_stations(self) -> int:
        return int(self.low.sum())

    @property
    def station_counts(self) -> Counts:
        return self

    def needs_one_of(self) -> Iterator[Mask]:
        return (self.area == area for area in np.flatnonzero(self.low))

    def maxima(self, capacity: Ints, per_physician: Ints) -> Iterator[tuple[Goal, float]]:
        return ((Goal(inside), most) for inside, most in self.exceedable(capacity > 0))

    def is_hopeless(self, may_open: Mask) -> bool:
        return bool((totals(self.area, may_open, len(self.low)) < self.low).any())

    def breach(self, plan: Plan, opened: Mask, physicians: Ints) -> Breach:
        return self.breach_of(opened)

    def rows(self, unknowns: Unknowns) -> Iterator[Any]:
        return self.rows_of(unknowns.open)


class PhysiciansByArea(ByArea):
    name = "physicians by area"
    reads = Reads.STAFF

    def maxima(self, capacity: Ints, per_physician: Ints) -> Iterator[tuple[Goal, float]]:
        fullest = ceil_div(capacity, per_physician)
        return ((Goal(0 * inside, wage=inside), most) for inside, most in self.exceedable(fullest))

    def breach(self, plan: Plan, opened: Mask, physicians: Ints) -> Breach:
        return self.breach_of(physicians)

    def rows(self, unknowns: Unknowns) -> Iterator[Any]:
        return self.rows_of(unknowns.physicians)
