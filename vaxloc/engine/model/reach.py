"""Which stations each region may use, and how far they are."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from vaxloc.base.arrays import Floats, Ints, Mask, mask_of, ranks, spans
from vaxloc.engine.model.pairs import Pairs, pair_keys
from vaxloc.engine.tolerances import SAME_DISTANCE

ANY_STATE = -1

_LANDMARKS = 6

# What each journey costs. The pairs' arrays may broadcast against each other.
PairCost = Callable[[Pairs], Floats]


@dataclass(frozen=True, eq=False)
class Shortlist:
    pairs: Pairs
    beyond: Floats  # per region, no station left off is nearer than this; infinity when none is left off


class Reach(ABC):
    regions: int
    stations: int

    @abstractmethod
    def nearest(self, count: int | Ints, among: Mask | None = None) -> Shortlist:
        """Each region's nearest allowed stations. A count of 0 skips the region, and says nothing of what is beyond."""

    @abstractmethod
    def distance(self, region: Ints, station: Ints) -> Floats:
        """The distance of each pair; infinity where it is not allowed."""

    @abstractmethod
    def choices(self, among: Mask | None = None) -> Ints:
        """How many stations each region may use, or slightly more."""

    @abstractmethod
    def within(self, limit: Floats | float) -> Reach:
        """Without the journeys that are longer than the limit of their region."""

    @abstractmethod
    def in_state(self, region_state: Ints, station_state: Ints) -> Reach:
        """Without the journeys to another state, except from regions in ANY_STATE."""

    @abstractmethod
    def only(self, stations: Mask) -> Reach:
        """Without the other stations, which keep their numbers."""

    @abstractmethod
    def positions(self) -> Floats:
        """A point for each region, such that neighbours lie close together."""

    @cached_property
    def size(self) -> int:
        return int(self.choices().sum())

    @cached_property
    def pairs(self) -> Pairs:
        """Every allowed pair. Ask for `size` first."""
        return self.nearest(self.choices()).pairs

    @cached_property
    def listed(self) -> Listed:
        """The same pair by pair, which answers sooner. Ask for `size` first."""
        return Listed(self.pairs, self.regions, self.stations)

    def paired(self, region: Ints, station: Ints) -> Pairs:
        """These pairs in this order, with their distances."""
        return Pairs(region, station, self.distance(region, station))

    def list_length(self, most_pairs: int) -> int:
        """How many stations each region can have on its list, for so many pairs in all."""
        return self.stations if self.size <= most_pairs else max(2, most_pairs // self.regions)

    def shortest(self, among: Mask | None = None) -> Floats:
        """The distance to each region's nearest station; infinity where it has none."""
        pairs = self.nearest(1, among).pairs
        found = np.full(self.regions, np.inf)
        found[pairs.region] = pairs.distance
        return found

    def of_regions(self, regions: Ints, among: Mask | None = None, most: int | None = None) -> Pairs:
        """The allowed pairs of these regions: all, or the nearest few."""
        count = np.zeros(self.regions, dtype=np.int64)
        count[regions] = self.stations if most is None else most
        return self.nearest(count, among).pairs

    def cheapest(self, regions: Ints, among: Mask, pair_cost: PairCost, most: int) -> Pairs:
        """For each of these regions, the few allowed pairs that cost least."""
        pairs = self.of_regions(regions, among)
        order = np.lexsort((pair_cost(pairs), pairs.region))
        return pairs[np.sort(order[ranks(pairs.region) < most])]


class Listed(Reach):
    """Reach that is given pair by pair."""

    def __init__(self, pairs: Pairs, regions: int, stations: int) -> None:
        self.pairs, self.regions, self.stations = pairs, regions, stations
        self._counts = np.bincount(pairs.region, minlength=regions)
        self._starts = np.cumsum(self._counts) - self._counts

    def nearest(self, count: int | Ints, among: Mask | None = None) -> Shortlist:
        wanted, counts, starts, offered = np.broadcast_to(count, self.regions), self._counts, self._starts, None
        if among is not None and not among[self._stations].all():
            if wanted.all():
                offered = np.flatnonzero(among[self.pairs.station])
            else:
                offered = spans(starts, counts * (wanted > 0))
                offered = offered[among[self.pairs.station[offered]]]
            starts = np.searchsorted(offered, starts)
            counts = np.diff(starts, append=len(offered))
        longer = counts > wanted
        at, first_left_off = spans(starts, np.minimum(counts, wanted)), (starts + wanted)[longer]
        if offered is not None:
            at, first_left_off = offered[at], offered[first_left_off]
        beyond = np.full(self.regions, np.inf)
        beyond[longer] = self.pairs.distance[first_left_off]
        return Shortlist(self.pairs[at], np.where(wanted > 0, beyond, 0))

    @cached_property
    def _stations(self) -> Mask:
        return mask_of(self.pairs.station, self.stations)

    @cached_property
    def _by_key(self) -> tuple[Ints, Floats]:
        keys = self.pairs.keys
        order = np.argsort(keys, kind="stable")
        # The last entry catches searches that run off the end.
        return np.append(keys[order], np.iinfo(np.int64).max), np.append(self.pairs.distance[order], np.inf)

    def distance(self, region: Ints, station: Ints) -> Floats:
        keys, distances = self._by_key
        wanted = pair_keys(region, station)
        at = np.searchsorted(keys, wanted)
        return np.where(keys[at] == wanted, distances[at], np.inf)

    def choices(self, among: Mask | None = None) -> Ints:
        if among is None or among[self._stations].all():
            return self._counts
        return np.bincount(self.pairs.region[among[self.pairs.station]], minlength=self.regions)

    def within(self, limit: Floats | float) -> Reach:
        limits = np.broadcast_to(limit, self.regions)
        return self._keeping(self.pairs.distance <= limits[self.pairs.region] + SAME_DISTANCE)

    def in_state(self, region_state: Ints, station_state: Ints) -> Reach:
        home = region_state[self.pairs.region]
        return self._keeping((home == ANY_STATE) | (home == station_state[self.pairs.station]))

    def only(self, stations: Mask) -> Reach:
        return self if stations[self._stations].all() else self._keeping(stations[self.pairs.station])

    def positions(self) -> Floats:
        """Path lengths to a few landmarks, each as far as possible from those before."""
        pairs, nodes = self.nearest(12).pairs, self.regions + self.stations
        graph = sparse.csr_array((pairs.distance + 1e-6, (pairs.region, self.regions + pairs.station)), (nodes, nodes))
        apart, lengths, landmark = 2 * float(pairs.distance.sum()) / len(pairs) * nodes**0.5, [], 0
        for _ in range(_LANDMARKS + 1):
            lengths.append(
                np.nan_to_num(dijkstra(graph, False, [landmark], min_only=True)[: self.regions], posinf=apart)
            )
            landmark = int(np.min(lengths, axis=0).argmax())
        return np.column_stack(lengths[1:])

    def _keeping(self, kept: Mask) -> Listed:
        return self if kept.all() else Listed(self.pairs[kept], self.regions, self.stations)
