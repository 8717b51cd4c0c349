"""The links that one way of travelling can use, how long each takes, and on which a journey may begin."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from vaxloc.base.arrays import Floats, Ints, Mask, mask_of, run_starts, totals
from vaxloc.roads.extract import Extract
from vaxloc.roads.speeds import Travel
from vaxloc.roads.tags import can_be_joined, is_blocked, speeds

# Seconds lost on average.
_AT_JUNCTION = {"car": 1.0, "bicycle": 0.5, "foot": 0.0, "motorbike": 1.0}
_AT_LIGHTS = 2.0
_LEAST_NETWORK = 20_000  # metres


@dataclass(frozen=True, eq=False)
class RoadNetwork:
    link: Ints  # among the extract's
    tail: Ints
    head: Ints
    forth: Floats  # seconds; infinity where it may not be travelled that way
    back: Floats
    nodes: int
    is_main: Mask  # it can be joined, and leads to a large network and back
    is_apart: Mask  # the same for a small network that no road or path ties to a large one, as on an island


def network_of(extract: Extract, travel: Travel) -> RoadNetwork:
    by_style = np.array([speeds(tags, travel) for tags in extract.tags], dtype=float)
    link = np.flatnonzero(by_style.max(axis=1)[extract.style])
    style, metres, junctions = extract.style[link], extract.metres[link], len(extract.junction_style)
    ends = np.stack([extract.tail[link], extract.head[link]]).astype(np.int64)

    has_lights = np.array([tags.get("highway") == "traffic_signals" for tags in extract.tags])[extract.junction_style]
    lost = _AT_JUNCTION[travel.mode] * (np.bincount(ends.ravel(), minlength=junctions) > 2) + _AT_LIGHTS * has_lights
    forth, back = (
        np.where(speed > 0, 3.6 * metres / np.maximum(speed, 1e-9) + lost[ends].mean(axis=0), np.inf)
        for speed in by_style[style].T
    )
    # Each road ends before a barrier, in a node of its own.
    is_barred = np.array([is_blocked(tags, travel.mode) for tags in extract.tags])[extract.junction_style[ends]]
    nodes = junctions + int(is_barred.sum())
    ends[is_barred] = np.arange(junctions, nodes)

    tail, head = ends
    along, against = np.isfinite(forth), np.isfinite(back)
    part = _parts(np.r_[tail[along], head[against]], np.r_[head[along], tail[against]], nodes, "strong")
    can_join = np.array([can_be_joined(tags) for tags in extract.tags])[style]
    is_inside = can_join & (part[tail] == part[head])
    if not is_inside.any():  # nothing but one-way streets
        return RoadNetwork(link, tail, head, forth, back, nodes, can_join, np.zeros_like(can_join))
    length = np.where(is_inside, totals(part[tail], metres * is_inside, nodes)[part[tail]], -1)
    is_main = length >= min(_LEAST_NETWORK, length.max())
    return RoadNetwork(
        link, tail, head, forth, back, nodes, is_main, _apart(extract, link, part[tail], length, is_main)
    )


def _parts(tail: Ints, head: Ints, nodes: int, connection: Literal["weak", "strong"]) -> Ints:
    graph = sparse.csr_array((np.ones(len(tail), bool), (tail, head)), (nodes, nodes))
    return connected_components(graph, connection=connection)[1].astype(np.int64)


def _apart(extract: Extract, link: Ints, part: Ints, length: Floats, is_main: Mask) -> Mask:
    """The longest part on each piece of land that has no main one."""
    on_land, junctions = (extract.kinds != "ferry")[extract.style], len(extract.junction_style)
    lands = _parts(extract.tail[on_land].astype(np.int64), extract.head[on_land].astype(np.int64), junctions, "weak")
    land = lands[extract.tail[link]]
    others = np.flatnonzero((length >= 0) & ~mask_of(land[is_main], junctions)[land])
    others = others[np.lexsort((-length[others], land[others]))]
    return np.isin(part, part[others[run_starts(land[others])]]) & (length >= 0)
