"""A reach with dummy stations, which lists no more pairs than the real one is asked for."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vaxloc.base.arrays import Floats, Ints, Mask
from vaxloc.engine.model.pairs import Pairs
from vaxloc.engine.model.reach import Listed, PairCost, Reach, Shortlist


@dataclass(frozen=True, eq=False)
class Widened(Reach):
    """Some of the real regions and all the real stations come first. Journeys to the others have no length."""

    real: Reach
    kept: Ints  # the real number of each of the first regions, in order
    dummies: Reach
    regions: int
    stations: int

    @staticmethod
    def of(real: Reach, kept: Ints, dummies: Listed) -> Widened:
        return Widened(real, kept, dummies, dummies.regions, dummies.stations)

    def nearest(self, count: int | Ints, among: Mask | None = None) -> Shortlist:
        first = self.dummies.nearest(count, among)
        rest = count - np.bincount(first.pairs.region, minlength=self.regions)
        real = self.real.nearest(self._by_real_region(rest), self._of_real_stations(among))
        beyond = np.minimum(first.beyond, self._by_region(real.beyond, np.inf))
        return Shortlist(self._merged(first.pairs, real.pairs), beyond)

    def cheapest(self, regions: Ints, among: Mask, pair_cost: PairCost, most: int) -> Pairs:
        """The few real ones, and all the dummies."""

        def real_cost(pairs: Pairs) -> Floats:
            return pair_cost(replace(pairs, region=np.searchsorted(self.kept, pairs.region)))

        asking = self.kept[regions[regions < len(self.kept)]]
        real = self.real.cheapest(asking, among[: self.real.stations], real_cost, most)
        return self._merged(self.dummies.of_regions(regions, among), real)

    def distance(self, region: Ints, station: Ints) -> Floats:
        found, is_real = self.dummies.distance(region, station), station < self.real.stations
        is_real &= region < len(self.kept)
        found[is_real] = self.real.distance(self.kept[region[is_real]], station[is_real])
        return found

    def choices(self, among: Mask | None = None) -> Ints:
        real: Ints = self._by_region(self.real.choices(self._of_real_stations(among)), 0)
        return self.dummies.choices(among) + real

    def within(self, limit: Floats | float) -> Reach:
        return replace(self, real=self.real.within(self._by_real_region(np.broadcast_to(limit, self.regions))))

    def in_state(self, region_state: Ints, station_state: Ints) -> Reach:
        real = self.real.in_state(self._by_real_region(region_state), station_state[: self.real.stations])
        return replace(self, real=real)

    def only(self, stations: Mask) -> Reach:
        real, dummies = self.real.only(stations[: self.real.stations]), self.dummies.only(stations)
        return self if real is self.real and dummies is self.dummies else replace(self, real=real, dummies=dummies)

    def positions(self) -> Floats:
        return self.real.positions()[np.pad(self.kept, (0, self.regions - len(self.kept)))]

    def _of_real_stations(self, among: Mask | None) -> Mask | None:
        return None if among is None else among[: self.real.stations]

    def _by_real_region(self, values: NDArray[Any]) -> NDArray[Any]:
        spread = np.zeros(self.real.regions, dtype=values.dtype)
        spread[self.kept] = values[: len(self.kept)]
        return spread

    def _by_region(self, values: NDArray[Any], otherwise: float) -> NDArray[Any]:
        return np.pad(values[self.kept], (0, self.regions - len(self.kept)), constant_values=otherwise)

    def _merged(self, first: Pairs, real: Pairs) -> Pairs:
        region = np.append(first.region, np.searchsorted(self.kept, real.region))
        both = Pairs(region, np.append(first.station, real.station), np.append(first.distance, real.distance))
        return both[np.argsort(region, kind="stable")]
