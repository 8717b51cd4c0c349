"""The quickest journeys from some homes to some sites.

A weight is centiseconds × 2²⁴ + metres, which a float holds exactly. So one search gives the time and the length.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

from vaxloc.base.arrays import Floats, Ints, Mask, mask_of, run_starts
from vaxloc.roads import Watcher
from vaxloc.roads.contraction import Edges, contracted, joined
from vaxloc.roads.extract import Extract
from vaxloc.roads.globe import apart, vectors
from vaxloc.roads.network import RoadNetwork, network_of
from vaxloc.roads.shore import Shore
from vaxloc.roads.snapping import Snaps, snapped
from vaxloc.roads.speeds import HOW, Travel
from vaxloc.text import say

_METRES = 2.0**24
_CELLS = 1_000_000  # of one batch of searches
_AT_THE_END = 0.5  # metres from a junction
_BESIDE_A_ROAD = 1000  # metres; such a point is on the map, whatever box the extract states
_LONGEST_DIRECT_WALK = 20_000  # metres


class Block(NamedTuple):
    """A row for each of some homes, and a column for each of some sites. Without a route, `minutes` is infinity."""

    homes: Ints
    sites: Ints
    minutes: Floats  # in all
    on_road: Floats  # metres
    off_road: Floats


@dataclass(frozen=True, eq=False)
class Router:
    """`node`, `walk` and `is_outside` have the homes first and then the sites."""

    tail: Ints
    head: Ints
    weight: Floats
    counts: Ints  # of the nodes and the homes
    node: Ints
    walk: Floats  # metres to the road; infinity where there is none
    is_outside: Mask  # of the extract
    neighbours: Ints  # rows of a home and a site that are nearer to each other than to their roads
    neighbours_apart: Floats

    @property
    def homes(self) -> int:
        return int(self.counts[1])

    @property
    def sites(self) -> int:
        return len(self.node) - self.homes

    def _graph(self, is_forward: bool) -> sparse.csr_array:
        start, end = (self.tail, self.head) if is_forward else (self.head, self.tail)
        nodes = int(self.counts[0])
        return sparse.csr_array((self.weight, (start.astype(np.int32), end.astype(np.int32))), (nodes, nodes))

    def reaches_a_site(self) -> Mask:
        """By home."""
        is_joined, graph = np.isfinite(self.walk), self._graph(is_forward=False)
        found = dijkstra(graph, indices=self.node[self.homes :][is_joined[self.homes :]], min_only=True)
        by_road: Mask = (np.isfinite(found[self.node]) & is_joined)[: self.homes]
        return by_road | mask_of(self.neighbours[:, 0], self.homes)

    def blocks(self, travel: Travel, homes: Ints, most_minutes: float, watcher: Watcher) -> Iterator[Block]:
        """From these homes to all sites, searched from the side that has fewer. Longer journeys count as none."""
        sites, nodes = np.arange(self.sites), int(self.counts[0])
        is_forward = len(homes) <= len(sites)
        graph = self._graph(is_forward)
        sources, targets = (homes, sites + self.homes) if is_forward else (sites + self.homes, homes)
        batch = max(_CELLS // max(nodes, len(targets)), 1)
        for start in range(0, len(sources), batch):
            watcher(say("Finding the routes {how}", how=HOW[travel.mode]), start / len(sources))
            some = sources[start : start + batch]
            found = dijkstra(graph, indices=self.node[some], limit=(most_minutes + 0.01) * 6000 * _METRES)
            found = found[:, self.node[targets]]
            block = (some, sites, found) if is_forward else (homes, some - self.homes, found.T)
            yield self._block(*block, travel, most_minutes)

    def between(self, travel: Travel, homes: Ints, sites: Ints, most_minutes: float) -> Block:
        """Both are in rising order. Longer journeys count as none."""
        limit, targets = (most_minutes + 0.01) * 6000 * _METRES, self.node[sites + self.homes]
        batches = np.array_split(homes, len(homes) * int(self.counts[0]) // _CELLS + 1)
        found = [
            dijkstra(self._forward, indices=self.node[some], limit=limit)[:, targets] for some in batches if len(some)
        ]
        return self._block(homes, sites, np.vstack(found), travel, most_minutes)

    def nearest_of(self, travel: Travel, homes: Ints) -> tuple[Ints, Floats]:
        """For each site, which of these homes has the least time on the road to it, and about how many minutes."""
        at, sites = np.zeros(int(self.counts[0]), dtype=np.int64), self.node[self.homes :]
        at[self.node[homes]] = np.arange(len(homes))
        weights, _, source = dijkstra(self._forward, indices=self.node[homes], min_only=True, return_predecessors=True)
        nearest = at[source[sites].clip(min=0)]
        walk = self.walk[self.homes :] + self.walk[homes[nearest]]
        return nearest, weights[sites] / _METRES / 6000 + walk * travel.minutes_per_metre_off_road

    @cached_property
    def _forward(self) -> sparse.csr_array:
        return self._graph(is_forward=True)

    def _block(self, homes: Ints, sites: Ints, weights: Floats, travel: Travel, most_minutes: float) -> Block:
        centiseconds = np.floor(weights / _METRES)
        with np.errstate(invalid="ignore"):
            on_road = weights - centiseconds * _METRES
        off_road = self.walk[homes, None] + self.walk[sites + self.homes]
        is_here, cells = located(homes, sites, *self.neighbours.T)
        centiseconds[cells], on_road[cells], off_road[cells] = 0, 0, self.neighbours_apart[is_here]
        # As exported, so that a journey shown as 30.00 is within a radius of 30.
        minutes = np.round(centiseconds / 6000 + off_road * travel.minutes_per_metre_off_road, 2)
        minutes[minutes > most_minutes] = np.inf
        return Block(homes, sites, minutes, on_road, off_road)


def located(homes: Ints, sites: Ints, home: Ints, site: Ints) -> tuple[Mask, tuple[Ints, Ints]]:
    """Which of the pairs are in a block of these homes and sites, and their cells."""
    row, column = (np.searchsorted(all_, some).clip(max=len(all_) - 1) for all_, some in ((homes, home), (sites, site)))
    is_here = (homes[row] == home) & (sites[column] == site)
    return is_here, (row[is_here], column[is_here])


def build_router(extract: Extract, travel: Travel, homes: Floats, sites: Floats, watcher: Watcher) -> Router:
    """The points are in degrees."""
    step, degrees, shore = say("Joining the places to the roads"), np.vstack([homes, sites]), Shore(extract)
    watcher(step, 0)
    network, points = network_of(extract, travel), vectors(degrees)
    watcher(step, 0.2)
    snaps = snapped(extract, network, shore, points)
    is_outside = ~extract.covers(degrees) & (snaps.walk > _BESIDE_A_ROAD)
    walk = np.where(is_outside, np.inf, snaps.walk)
    watcher(step, 0.6)
    edges, node, nodes = contracted(*_with_stops(network, extract.metres[network.link], snaps))
    both = joined([edges, edges.turned(np.ones(len(edges.tail), bool))])
    both = both.picked(np.isfinite(both.forth))
    direct = _neighbours(points, np.where(is_outside, -1, walk), len(homes), shore)
    return Router(both.tail, both.head, both.forth, np.array([nodes, len(homes)]), node, walk, is_outside, *direct)


def _with_stops(network: RoadNetwork, metres: Floats, snaps: Snaps) -> tuple[Edges, int, Ints]:
    """The links, cut where points join them. Also the number of nodes, and each point's."""
    node, joins = np.full(len(snaps.link), network.nodes), np.flatnonzero(np.isfinite(snaps.walk))
    link, share = snaps.link[joins], snaps.share[joins]
    node[joins] = np.where(share < 0.5, network.tail[link], network.head[link])
    is_between = np.minimum(share, 1 - share) * metres[link] > _AT_THE_END
    stops, stop_of = np.unique(link[is_between] + 1j * share[is_between], return_inverse=True)
    stop = network.nodes + 1 + np.arange(len(stops))
    node[joins[is_between]] = stop[stop_of]

    def piece(link: Ints, tail: Ints, head: Ints, start: Floats | float, end: Floats | float) -> Edges:
        # Rounded from the link's tail, so that a journey is the same whatever other stops there are.
        def part(whole: Floats) -> Floats:
            return np.rint(whole * end) - np.rint(whole * start)

        forth, back = (
            np.where(np.isfinite(seconds), part(np.nan_to_num(seconds, posinf=0) * 100) * _METRES, np.inf)
            for seconds in (network.forth[link], network.back[link])
        )
        return Edges(tail, head, forth + part(metres[link]), back + part(metres[link]))

    link, share = stops.real.astype(np.int64), stops.imag
    is_first = mask_of(run_starts(link), len(link))
    is_last, whole = np.roll(is_first, -1), np.flatnonzero(~mask_of(link, len(metres)))
    before = np.where(is_first, network.tail[link], stop - 1), np.where(is_first, 0, np.roll(share, 1))
    pieces = [
        piece(whole, network.tail[whole], network.head[whole], 0, 1),
        piece(link, before[0], stop, before[1], share),
        piece(link[is_last], stop[is_last], network.head[link[is_last]], share[is_last], 1),
    ]
    return joined(pieces), network.nodes + 1 + len(stops), node


def _neighbours(points: Floats, walk: Floats, homes: int, shore: Shore) -> tuple[Ints, Floats]:
    """The pairs between which walking straight is less of a walk than going by road."""
    sides, pairs = (np.flatnonzero(walk[:homes] >= 0), homes + np.flatnonzero(walk[homes:] >= 0)), []
    for asking, others in (sides, sides[::-1]):
        reach = np.minimum(2 * walk[asking], _LONGEST_DIRECT_WALK)
        found = KDTree(points[others]).query_ball_point(points[asking], reach)
        near = others[np.concatenate([*found, []]).astype(np.int64)]
        pairs.append(np.sort([np.repeat(asking, [*map(len, found)]), near], axis=0))
    home, site = np.unique(np.hstack(pairs), axis=1)
    metres = apart(points[home], points[site])
    at = np.flatnonzero(metres <= walk[home] + walk[site])
    at = at[~shore.is_left(points[home[at]], points[site[at]])]
    return np.column_stack([home[at], site[at] - homes]), metres[at]
