"""Straight-line reach, answered by k-d trees so that all pairs need never exist."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from vaxloc.base.arrays import Floats, Ints, Mask, mask_of
from vaxloc.engine.model.pairs import Pairs
from vaxloc.engine.model.reach import ANY_STATE, PairCost, Reach, Shortlist
from vaxloc.engine.tolerances import SAME_DISTANCE

EARTH_KM = 6371.0088

_QUERY_CELLS = 500_000
# Beyond this many stations, it pays to count first how many are within the limit.
_WIDE_QUERY = 300


@dataclass(frozen=True, eq=False)
class Places:
    """Points in radians."""

    latitude: Floats
    longitude: Floats

    @cached_property
    def cosine(self) -> Floats:
        return np.cos(self.latitude)

    @cached_property
    def points(self) -> Floats:
        """On the unit sphere, where the nearest by chord is the nearest by great circle."""
        east, north = self.longitude, self.latitude
        return np.column_stack((self.cosine * np.cos(east), self.cosine * np.sin(east), np.sin(north)))


def _chord(angle: Floats) -> Floats:
    """Slightly long, so that a tree misses nothing that the great circle allows."""
    chord: Floats = 2 * np.sin(np.minimum(angle, np.pi) / 2) + 1e-11
    return chord


@dataclass(frozen=True, eq=False)
class Spherical(Reach):
    homes: Places
    sites: Places
    limit: Floats
    region_state: Ints
    station_state: Ints
    usable: Mask
    regions: int
    stations: int
    earth: float  # its radius, in the unit of the distances

    @staticmethod
    def between(homes: Places, sites: Places, earth: float = EARTH_KM) -> Spherical:
        n, m = len(homes.latitude), len(sites.latitude)
        anywhere = np.full(n, ANY_STATE)
        return Spherical(
            homes, sites, np.full(n, np.inf), anywhere, np.full(m, ANY_STATE), np.ones(m, bool), n, m, earth
        )

    def _great_circle(self, region: Ints, station: Ints) -> Floats:
        north = np.sin((self.sites.latitude[station] - self.homes.latitude[region]) / 2)
        east = np.sin((self.sites.longitude[station] - self.homes.longitude[region]) / 2)
        half = north**2 + self.homes.cosine[region] * self.sites.cosine[station] * east**2
        length: Floats = 2 * self.earth * np.arcsin(np.sqrt(np.minimum(half, 1)))
        return length

    def distance(self, region: Ints, station: Ints) -> Floats:
        length, home = self._great_circle(region, station), self.region_state[region]
        allowed = self.usable[station] & ((home == ANY_STATE) | (home == self.station_state[station]))
        return np.where(allowed & (length <= self.limit[region] + SAME_DISTANCE), length, np.inf)

    def _trees(self, asking: Mask, among: Mask | None) -> Iterator[tuple[Ints, Ints, KDTree]]:
        """For each state: its regions, the stations that they may use, and a tree of those."""
        offered = self.usable if among is None else self.usable & among
        for state in np.unique(self.region_state[asking]):
            stations = np.flatnonzero(offered if state == ANY_STATE else offered & (self.station_state == state))
            if len(stations):
                regions = np.flatnonzero(asking & (self.region_state == state))
                yield regions, stations, KDTree(self.sites.points[stations], balanced_tree=False)

    def choices(self, among: Mask | None = None) -> Ints:
        return self._all_choices if among is None or among[self.usable].all() else self.only(among).choices()

    @cached_property
    def _all_choices(self) -> Ints:
        counts = np.zeros(self.regions, dtype=np.int64)
        for regions, _, tree in self._trees(np.ones(self.regions, dtype=bool), None):
            counts[regions] = self._within_limit(regions, tree)
        return counts

    def _within_limit(self, regions: Ints, tree: KDTree) -> Ints:
        counts, near = np.full(len(regions), tree.n), np.isfinite(self.limit[regions])
        if near.any():
            points, radius = self.homes.points[regions[near]], _chord(self.limit[regions[near]] / self.earth)
            counts[near] = tree.query_ball_point(points, radius, return_length=True)
        return counts

    def nearest(self, count: int | Ints, among: Mask | None = None) -> Shortlist:
        wanted = np.broadcast_to(count, self.regions)
        beyond = np.where(wanted > 0, np.inf, 0.0)
        found = [(np.zeros(0, dtype=np.int64), np.zeros(0, dtype=np.int64), np.zeros(0))]
        for regions, stations, tree in self._trees(wanted > 0, among):
            widths = np.minimum(wanted[regions] + 1, len(stations))
            wide = widths > _WIDE_QUERY
            widths[wide] = np.minimum(widths[wide], self._within_limit(regions[wide], tree)).clip(min=1)
            for batch, width in _batches(regions, widths):
                furthest = float(_chord(self.limit[batch] / self.earth).max())
                hits = tree.query(self.homes.points[batch], list(range(1, width + 1)), distance_upper_bound=furthest)
                index = np.asarray(hits[1])
                station = stations[index.clip(max=len(stations) - 1)]
                length = self._great_circle(batch[:, None], station)
                length[(index == len(stations)) | (length > self.limit[batch, None] + SAME_DISTANCE)] = np.inf
                order = np.argsort(length, axis=1, kind="stable")
                length, station = np.take_along_axis(length, order, 1), np.take_along_axis(station, order, 1)
                listed = np.arange(width) < wanted[batch, None]
                beyond[batch] = np.where(listed, np.inf, length).min(axis=1)
                listed &= np.isfinite(length)
                found.append((np.repeat(batch, listed.sum(axis=1)), station[listed], length[listed]))
        pairs = Pairs(*map(np.concatenate, zip(*found, strict=True)))
        return Shortlist(pairs[np.argsort(pairs.region, kind="stable")] if len(found) > 2 else pairs, beyond)

    def cheapest(self, regions: Ints, among: Mask, pair_cost: PairCost, most: int) -> Pairs:
        found = [(regions[:0], regions[:0])]
        for asking, stations, _ in self._trees(mask_of(regions, self.regions), among):
            for batch, width in _batches(asking, np.full(len(asking), len(stations))):
                chord = cdist(self.homes.points[batch], self.sites.points[stations])
                length = 2 * self.earth * np.arcsin(np.minimum(chord / 2, 1))
                length[length > self.limit[batch, None] + SAME_DISTANCE] = np.inf
                cost = pair_cost(Pairs(batch[:, None], stations, length))
                best = np.argpartition(cost, min(most, width) - 1, axis=1)[:, :most]
                found.append((np.repeat(batch, best.shape[1]), stations[best.ravel()]))
        region, station = map(np.concatenate, zip(*found, strict=True))
        pairs = Pairs.ordered(region, station, self.distance(region, station))
        return pairs[np.isfinite(pairs.distance)]

    def positions(self) -> Floats:
        return self.homes.points

    def within(self, limit: Floats | float) -> Reach:
        return replace(self, limit=np.minimum(self.limit, limit))

    def in_state(self, region_state: Ints, station_state: Ints) -> Reach:
        return replace(self, region_state=region_state, station_state=station_state)

    def only(self, stations: Mask) -> Reach:
        return self if stations[self.usable].all() else replace(self, usable=self.usable & stations)


def _batches(regions: Ints, widths: Ints) -> Iterator[tuple[Ints, int]]:
    """Regions that ask for about as many stations, few enough at a time to keep memory flat."""
    classes = np.ceil(np.log2(widths))
    for size in np.unique(classes):
        members, width = regions[classes == size], int(widths[classes == size].max())
        step = max(1, _QUERY_CELLS // width)
        for start in range(0, len(members), step):
            yield members[start : start + step], width
