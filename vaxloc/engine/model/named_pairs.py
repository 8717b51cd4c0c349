"""A reach in which regions must, or must not, use named stations. It lists few more pairs than it is asked for."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from vaxloc.base.arrays import Floats, Ints, Mask, least, mask_of, ranks
from vaxloc.engine.model.pairs import Pairs, pair_keys
from vaxloc.engine.model.reach import Listed, PairCost, Reach, Shortlist


@dataclass(frozen=True, eq=False)
class WithNamedPairs(Reach):
    """No state holds back a region that is bound to its stations."""

    usual: Reach
    banned: Pairs
    is_bound: Mask  # by region; it has only the pairs of `bound`
    bound: Reach
    regions: int
    stations: int

    @staticmethod
    def of(usual: Reach, must: Pairs, must_not: Pairs, nowhere: Mask | bool = False) -> WithNamedPairs:
        """The pairs come in any order, with their distances in `usual`. Regions that may go `nowhere` have none."""
        is_open = np.isfinite(must.distance) & ~np.isin(must.keys, must_not.keys)
        bound = Listed(Pairs.union([must[is_open]]), usual.regions, usual.stations)
        is_bound = mask_of(must.region, usual.regions) | nowhere
        return WithNamedPairs(usual, Pairs.union([must_not]), is_bound, bound, usual.regions, usual.stations)

    def nearest(self, count: int | Ints, among: Mask | None = None) -> Shortlist:
        wanted = np.broadcast_to(count, self.regions)
        is_asking = (wanted > 0) & ~self.is_bound
        # One more than is needed after the bans, to learn what lies beyond.
        asked = np.minimum(wanted, self.stations) + np.bincount(self.banned.region, minlength=self.regions) + 1
        usual = self._allowed(self.usual.nearest(asked * is_asking, among).pairs)
        is_listed = ranks(usual.region) < wanted[usual.region]
        left_off, bound = usual[~is_listed], self.bound.nearest(wanted * self.is_bound, among)
        beyond = np.where(is_asking, least(left_off.region, left_off.distance, self.regions), bound.beyond)
        return Shortlist(_merged(usual[is_listed], bound.pairs), beyond)

    def cheapest(self, regions: Ints, among: Mask, pair_cost: PairCost, most: int) -> Pairs:
        def unless_banned(pairs: Pairs) -> Floats:
            return np.where(self._are_banned(pairs.keys), np.inf, pair_cost(pairs))

        is_bound = self.is_bound[regions]
        usual = self._allowed(self.usual.cheapest(regions[~is_bound], among, unless_banned, most))
        return _merged(usual, self.bound.cheapest(regions[is_bound], among, pair_cost, most))

    def distance(self, region: Ints, station: Ints) -> Floats:
        usual = np.where(self._are_banned(pair_keys(region, station)), np.inf, self.usual.distance(region, station))
        return np.where(self.is_bound[region], self.bound.distance(region, station), usual)

    def choices(self, among: Mask | None = None) -> Ints:
        banned = self.banned
        counts = np.isfinite(self.usual.distance(banned.region, banned.station))
        if among is not None:
            counts &= among[banned.station]
        usual = self.usual.choices(among) - np.bincount(banned.region[counts], minlength=self.regions)
        return np.where(self.is_bound, self.bound.choices(among), usual)

    def within(self, limit: Floats | float) -> Reach:
        return replace(self, usual=self.usual.within(limit), bound=self.bound.within(limit))

    def in_state(self, region_state: Ints, station_state: Ints) -> Reach:
        return replace(self, usual=self.usual.in_state(region_state, station_state))

    def only(self, stations: Mask) -> Reach:
        usual, bound = self.usual.only(stations), self.bound.only(stations)
        return self if usual is self.usual and bound is self.bound else replace(self, usual=usual, bound=bound)

    def positions(self) -> Floats:
        return self.usual.positions()

    @cached_property
    def _banned_keys(self) -> Ints:
        # The last entry catches searches that run off the end.
        return np.append(np.sort(self.banned.keys), np.iinfo(np.int64).max)

    def _are_banned(self, keys: Ints) -> Mask:
        return np.asarray(self._banned_keys[np.searchsorted(self._banned_keys, keys)] == keys)

    def _allowed(self, pairs: Pairs) -> Pairs:
        return pairs[~self._are_banned(pairs.keys)]


def _merged(first: Pairs, second: Pairs) -> Pairs:
    """No region is in both."""
    columns = ((pairs.region, pairs.station, pairs.distance) for pairs in (first, second))
    both = Pairs(*map(np.concatenate, zip(*columns, strict=True)))
    return both[np.argsort(both.region, kind="stable")]
