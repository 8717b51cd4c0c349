"""Whether a walk would lead into the sea, or off an island."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np
import shapely

from vaxloc.base.arrays import Floats, Mask, ceil_div, ranks, run_starts
from vaxloc.roads.date_line import east_of, is_on_the_line
from vaxloc.roads.extract import Extract
from vaxloc.roads.globe import apart, degrees_of

_SURELY_DRY = 200  # metres; a road on a quay or a dam may well be drawn beyond the coast
_PIECE, _WALKS = 8, 1000  # segments that are looked up as one; walks that are checked at once


class Shore:
    def __init__(self, extract: Extract) -> None:
        self._extract = extract
        self._seam = extract.box[[1, 3]].mean() - 180  # the longitude on the far side of the world

    @cached_property
    def _pieces(self) -> tuple[Floats, Any]:
        """Their points, of which a line's last is repeated to fill its last piece, and a tree of them."""
        sizes = self._extract.shore_sizes.astype(np.int64)
        line = np.repeat(np.arange(len(sizes)), ceil_div(sizes - 1, _PIECE))
        along = np.minimum(ranks(line)[:, None] * _PIECE + np.arange(_PIECE + 1), sizes[line, None] - 1)
        points = self._extract.shore_degrees[(np.cumsum(sizes) - sizes)[line, None] + along][..., ::-1]
        points[..., 0] = east_of(self._seam, points[..., 0])
        return points, shapely.STRtree(shapely.linestrings(points))

    def is_left(self, starts: Floats, ends: Floats) -> Mask:
        """On each straight walk between two vectors. Its first shore decides: one that begins at sea comes ashore."""
        is_wet = np.zeros(len(starts), bool)
        long = np.flatnonzero((apart(starts, ends) > _SURELY_DRY) & bool(len(self._extract.shore_sizes)))
        for walks in (long[at : at + _WALKS] for at in range(0, len(long), _WALKS)):
            (points, tree), (start, end) = self._pieces, (degrees_of(each[walks])[:, ::-1] for each in (starts, ends))
            start[:, 0], end[:, 0] = east_of(self._seam, start[:, 0]), east_of(self._seam, end[:, 0])
            walk, piece = tree.query(shapely.linestrings(np.stack([start, end], axis=1)), "intersects")
            start, end, here, there = start[walk, None], end[walk, None], points[piece, :-1], points[piece, 1:]
            before, after = _leftness(start, here, there), _leftness(end, here, there)
            is_met = (_leftness(here, start, end) > 0) != (_leftness(there, start, end) > 0)
            # The map closes a coast along the date line, where the land goes on.
            is_met &= ~(is_on_the_line(here[..., 0]) & is_on_the_line(there[..., 0]))
            met = np.nonzero(is_met & ((before > 0) != (after > 0)))
            walk, before, after = walk[met[0]], before[met], after[met]
            order = np.lexsort((before / (before - after), walk))
            first = order[run_starts(walk[order])]
            is_wet[walks[walk[first]]] = before[first] > 0
        return is_wet


def _leftness(point: Floats, origin: Floats, towards: Floats) -> Floats:
    way, offset = towards - origin, point - origin
    return way[..., 0] * offset[..., 1] - way[..., 1] * offset[..., 0]
