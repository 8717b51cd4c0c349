"""Lists of region-station pairs, and plans, which are such lists with people on them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components, dijkstra

from vaxloc.base.arrays import Floats, Ints, Mask, run_starts, whole_totals


@dataclass(frozen=True, eq=False)
class Pairs:
    """Ordered by region, and within a region nearest first."""

    region: Ints
    station: Ints
    distance: Floats

    @staticmethod
    def ordered(region: Ints, station: Ints, distance: Floats) -> Pairs:
        """The pairs in order, each once; of equally near stations the first comes first."""
        order = np.lexsort((station, distance, region))
        order = order[run_starts(pair_keys(region, station)[order])]
        return Pairs(region[order], station[order], distance[order])

    @staticmethod
    def union(lists: Sequence[Pairs]) -> Pairs:
        return Pairs.ordered(
            np.concatenate([pairs.region for pairs in lists]),
            np.concatenate([pairs.station for pairs in lists]),
            np.concatenate([pairs.distance for pairs in lists]),
        )

    def __len__(self) -> int:
        return len(self.region)

    def __getitem__(self, chosen: Mask | Ints | slice) -> Pairs:
        return Pairs(self.region[chosen], self.station[chosen], self.distance[chosen])

    @property
    def keys(self) -> Ints:
        return pair_keys(self.region, self.station)

    def first_beyond(self, region: Ints, distance: Floats) -> Ints:
        """Where each of these regions' pairs begin that are longer than its distance, or else where its list ends."""
        is_asked = np.arange(len(self) + len(region)) >= len(self)
        order = np.lexsort((is_asked, np.append(self.distance, distance), np.append(self.region, region)))
        first: Ints = np.cumsum(~is_asked[order], dtype=np.int64)[np.argsort(order)[is_asked]]
        return first

    def matrix(self, regions: int, stations: int) -> sparse.csr_array:
        """A row of ones for each region, at its stations."""
        ones = np.ones(len(self), dtype=np.int32)
        return sparse.csr_array((ones, (self.region, self.station)), shape=(regions, stations))

    def components(self, regions: int, stations: int) -> tuple[Ints, Ints]:
        """Labels for regions and for stations, equal where pairs connect them."""
        size = regions + stations
        graph = sparse.csr_array((np.ones(len(self), dtype=bool), (self.region, regions + self.station)), (size, size))
        labels = connected_components(graph, directed=False)[1].astype(np.int64)
        return labels[:regions], labels[regions:]


def pair_keys(region: Ints, station: Ints) -> Ints:
    return region << 32 | station


def reached(outward: Pairs, back: Pairs, regions: int, stations: int, sources: Ints) -> Mask:
    """Over regions and then stations; `outward` leads from region to station, `back` from station to region."""
    tails = np.append(outward.region, regions + back.station)
    heads = np.append(regions + outward.station, back.region)
    graph = sparse.csr_array((np.ones(len(tails)), (tails, heads)), (regions + stations,) * 2)
    return np.isfinite(dijkstra(graph, indices=sources, min_only=True))


@dataclass(frozen=True, eq=False)
class Plan:
    """Who goes where. Which stations open, and their physicians, follow from it."""

    pairs: Pairs
    people: Ints
    visits: Ints | None = None  # the people of each region whom mobile teams visit

    @staticmethod
    def of(region: Ints, station: Ints, distance: Floats, people: Ints) -> Plan:
        """The plan with these journeys, in any order; repeated pairs add up and empty ones go."""
        order = np.lexsort((station, distance, region))
        order = order[people[order] > 0]
        pairs = Pairs(region[order], station[order], distance[order])
        starts = run_starts(pairs.keys)
        return Plan(pairs[starts], np.add.reduceat(people[order], starts) if len(starts) else people[order])

    @staticmethod
    def on(pairs: Pairs, people: Ints) -> Plan:
        return Plan(pairs[people > 0], people[people > 0])

    def joined(self, other: Plan) -> Plan:
        columns = ((plan.pairs.region, plan.pairs.station, plan.pairs.distance, plan.people) for plan in (self, other))
        both = Plan.of(*map(np.concatenate, zip(*columns, strict=True)))
        visits = [plan.visits for plan in (self, other) if plan.visits is not None]
        return Plan(both.pairs, both.people, np.sum(visits, axis=0)) if visits else both

    def visited(self, regions: int) -> Ints:
        return np.zeros(regions, dtype=np.int64) if self.visits is None else self.visits

    @property
    def travel(self) -> float:
        return float(self.people @ self.pairs.distance)

    def loads(self, stations: int) -> Ints:
        return whole_totals(self.pairs.station, self.people, stations)

    def people_on(self, pairs: Pairs) -> Ints:
        """How many people this plan sends along each of the pairs."""
        if not len(self.people):
            return np.zeros(len(pairs), dtype=np.int64)
        keys, wanted = self.pairs.keys, pairs.keys
        order = np.argsort(keys)
        at = order[np.searchsorted(keys, wanted, sorter=order).clip(max=len(keys) - 1)]
        return np.where(keys[at] == wanted, self.people[at], 0)
