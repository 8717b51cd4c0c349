"""Where each point joins the roads."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from vaxloc.base.arrays import Floats, Ints, ranks, run_starts, spans, totals
from vaxloc.roads.extract import Extract
from vaxloc.roads.globe import EARTH_METRES, apart, vectors
from vaxloc.roads.network import RoadNetwork
from vaxloc.roads.shore import Shore

_SPACING = 150  # metres, at most, between the samples of a road
_LONGEST_GAP = 2000  # metres more that one walks to reach a large network; further off, a small one is a world apart
_BLOCK, _QUERIES = 2**19, 20_000
_FURTHER = np.geomspace(2, 2000, 30).astype(int)  # the nth nearest samples that are tried for a dry walk


class Snaps(NamedTuple):
    link: Ints  # among the network's
    share: Floats  # of its length, from its tail
    walk: Floats  # metres; infinity where no road can be reached


def snapped(extract: Extract, network: RoadNetwork, shore: Shore, points: Floats) -> Snaps:
    """The points are vectors."""
    snaps = _Roads(extract, network, np.flatnonzero(network.is_main)).joined(points, shore)
    far = np.flatnonzero(snaps.walk > _LONGEST_GAP)
    small = _Roads(extract, network, np.flatnonzero(network.is_apart)).joined(points[far], shore)
    is_apart = small.walk + _LONGEST_GAP < snaps.walk[far]
    for of_all, of_far in zip(snaps, small, strict=True):
        of_all[far[is_apart]] = of_far[is_apart]
    return snaps


class _Roads:
    """Straight segments, each known by the point at which it begins, and found through samples along it."""

    def __init__(self, extract: Extract, network: RoadNetwork, links: Ints) -> None:
        self.extract, self.links = extract, links
        self.first, self.last = (ends[network.link[links]].astype(np.int64) for ends in (extract.first, extract.last))
        segments, samples, owners = spans(self.first, self.last - self.first), [np.zeros((0, 3))], [links[:0]]
        for start in range(0, len(segments), _BLOCK):
            here, there = self._ends(block := segments[start : start + _BLOCK])
            count = (apart(here, there) // _SPACING).astype(np.int64) + 1
            owner = np.repeat(np.arange(len(block)), count)
            samples.append(_between(here[owner], there[owner], (ranks(owner) + 0.5) / count[owner]))
            owners.append(block[owner])
        self.segment, all_samples = np.concatenate(owners), np.concatenate(samples)
        del samples, owners
        self.tree = KDTree(all_samples, leafsize=32, balanced_tree=False, compact_nodes=False)

    def _ends(self, segments: Ints) -> tuple[Floats, Floats]:
        return vectors(self.extract.degrees(segments)), vectors(self.extract.degrees(segments + 1))

    def _feet(self, points: Floats, segments: Ints) -> Floats:
        """The spot on each segment that is nearest to its point."""
        here, there = self._ends(segments)
        way = there - here
        share = np.einsum("ij,ij->i", points - here, way) / np.maximum(np.einsum("ij,ij->i", way, way), 1e-12)
        return _between(here, there, share.clip(0, 1))

    def joined(self, points: Floats, shore: Shore) -> Snaps:
        if not (self.tree.n and len(points)):
            return Snaps(np.zeros(len(points), np.int64), np.zeros(len(points)), np.full(len(points), np.inf))
        segment = np.concatenate([self._nearest(points[at : at + _QUERIES]) for at in range(0, len(points), _QUERIES)])
        feet = self._feet(points, segment)
        wet = np.flatnonzero(shore.is_left(points, feet))
        furthest = 2 * apart(points, feet) + _LONGEST_GAP
        for rank in np.unique(_FURTHER.clip(max=self.tree.n)).tolist():  # there may be a road on this side of the bay
            segment[wet] = self.segment[np.asarray(self.tree.query(points[wet], [rank])[1])[:, 0]]
            feet[wet] = self._feet(points[wet], segment[wet])
            wet = wet[shore.is_left(points[wet], feet[wet])]
        walk, link = apart(points, feet), np.searchsorted(self.first, segment, side="right") - 1
        walk[wet] = np.inf
        walk[walk > furthest] = np.inf
        along = self._metres(self.first[link], segment) + apart(self._ends(segment)[0], feet)
        share = along / np.maximum(self._metres(self.first[link], self.last[link]), 1e-9)
        return Snaps(self.links[link], share.clip(0, 1), walk)

    def _nearest(self, points: Floats) -> Ints:
        reach = np.hypot(self.tree.query(points)[0], _SPACING / 2) + 1
        found = self.tree.query_ball_point(points, reach, return_sorted=False)
        point, segment = np.repeat(np.arange(len(points)), [*map(len, found)]), self.segment[np.concatenate(found)]
        order = np.lexsort((segment, apart(points[point], self._feet(points[point], segment)), point))
        nearest: Ints = segment[order[run_starts(point)]]
        return nearest

    def _metres(self, first: Ints, last: Ints) -> Floats:
        owner = np.repeat(np.arange(len(first)), last - first)
        return totals(owner, apart(*self._ends(spans(first, last - first))), len(first))


def _between(here: Floats, there: Floats, share: Floats) -> Floats:
    points = here + share[:, None] * (there - here)
    on_surface: Floats = points * (EARTH_METRES / np.sqrt(np.einsum("ij,ij->i", points, points)))[:, None]
    return on_surface
