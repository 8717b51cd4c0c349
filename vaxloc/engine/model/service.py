"""What a plan owes when it may leave people out: so many people in all, and so many in each area."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from vaxloc.base.arrays import Ints, whole_totals
from vaxloc.engine.tolerances import rounding


@dataclass(frozen=True)
class Teams:
    """What all the mobile teams together can do."""

    people: int = 0
    regions: int = 0


@dataclass(frozen=True, eq=False)
class Service:
    area: Ints  # of each region; one for all, where no objective compares areas
    demand: Ints  # of each area
    floors: Ints  # the fewest to serve in each area
    total: int = 0  # the fewest in all, unless the floors come to more

    @staticmethod
    def of_areas(area: Ints, demand: Ints) -> Service:
        wanted = whole_totals(area, demand, 1)
        return Service(area, wanted, 0 * wanted)

    @property
    def areas(self) -> int:
        return len(self.demand)

    @cached_property
    def fewest(self) -> int:
        return max(self.total, int(self.floors.sum()))

    @property
    def most_unserved(self) -> int:
        return int(self.demand.sum()) - self.fewest

    def by_area(self, of_regions: Ints) -> Ints:
        return whole_totals(self.area, of_regions, self.areas)

    def least_share(self, by_area: Ints) -> float:
        """In percent, as every share here."""
        return float((100 * by_area / self.demand.clip(min=1)).min())

    def with_total(self, people: int) -> Service:
        return replace(self, total=max(self.total, people))

    def with_share(self, share: float) -> Service:
        floors = np.ceil((share - rounding(share)) * self.demand / 100).astype(np.int64)
        return replace(self, floors=np.maximum(self.floors, floors))

    def fairest(self, has_people: Callable[[Service], bool], has_flow: Callable[[Service], bool]) -> Service:
        """With the highest share that passes both tests. The second is slow, and often passes what the first allows."""
        best = self._highest(has_people)
        return best if has_flow(best) else self._highest(lambda asked: has_people(asked) and has_flow(asked))

    def _highest(self, is_possible: Callable[[Service], bool]) -> Service:
        """By bisection over the shares that whole people can make."""
        best, high = self, 100.0
        while (low := best._next_share()) <= high + rounding(high):
            if is_possible(asked := self.with_share(max(low, (low + high) / 2))):
                best = asked
            else:  # any higher share asks for these floors or more
                high = float((100 * (asked.floors - 1) / self.demand).max())
        return best

    def _next_share(self) -> float:
        """The least that is above the one which the floors give."""
        share = self.least_share(self.floors)
        return self.least_share(np.floor((share + rounding(share)) * self.demand / 100).astype(np.int64) + 1)
