"""Whether a walk would lead into the sea, or off an island."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np
import shapely

from vaxloc.engine.arrays import Floats, Mask
from vaxloc.roads.extract import Extract
from vaxloc.roads.globe import apart, degrees_of

_SURELY_DRY = 200  # metres; a road on a quay or a dam may well be drawn beyond the coast


class Shore:
    def __init__(self, extract: Extract) -> None:
        self._extract = extract

    @cached_property
    def _lines(self) -> Any:
        sizes = self._extract.shore_sizes
        line = np.repeat(np.arange(len(sizes)), sizes)
        return shapely.STRtree(shapely.linestrings(self._extract.shore_degrees[:, ::-1], indices=line))

    def is_left(self, starts: Floats, ends: Floats) -> Mask:
        """On each straight walk between two vectors. One that begins just off the coast merely reaches the land."""
        is_wet = np.zeros(len(starts), bool)
        walks = np.flatnonzero(apart(starts, ends) > _SURELY_DRY)
        if not (len(walks) and len(self._extract.shore_sizes)):
            return is_wet
        start, end = (degrees_of(each[walks])[:, ::-1] for each in (starts, ends))
        end[:, 0] += 360 * np.round((start - end)[:, 0] / 360)
        crossings = self._lines.query(shapely.linestrings(np.stack([start, end], axis=1)), "intersects")
        for walk, line in crossings.T.tolist():
            if not is_wet[walks[walk]]:
                points = shapely.get_coordinates(self._lines.geometries[line])
                is_wet[walks[walk]] = _crosses_to_the_right(start[walk], end[walk], points)
        return is_wet


def _crosses_to_the_right(start: Floats, end: Floats, line: Floats) -> bool:
    def is_left(origin: Floats, towards: Floats, point: Floats) -> Mask:
        way, offset = (towards - origin).T, (point - origin).T
        return np.asarray(way[0] * offset[1] > way[1] * offset[0])

    side, here, there = is_left(start, end, line), line[:-1], line[1:]
    return bool(((side[:-1] != side[1:]) & is_left(here, there, start) & ~is_left(here, there, end)).any())
