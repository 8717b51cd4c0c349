"""Shapes cut to a map's frame, with no more detail than it can draw."""

from __future__ import annotations

from typing import Any

import numpy as np
import shapely

from vaxloc.base.arrays import Ints
from vaxloc.maps.projection import WIDTH, Floats, Frame

_GRAIN, _MARGIN = 0.7, 5  # map units


def lines_of(frame: Frame, degrees: Floats, sizes: Ints) -> Any:
    """From the points of one line after another."""
    line = np.repeat(np.arange(len(sizes)), sizes)
    return shapely.linestrings(frame.place(degrees), indices=line) if len(sizes) else np.empty(0, object)


def drawn(frame: Frame, shapes: Any) -> list[Floats]:
    """Lines, or the outer rings of polygons."""
    parts = shapely.get_parts(shapely.clip_by_rect(shapes, -_MARGIN, -_MARGIN, WIDTH + _MARGIN, frame.height + _MARGIN))
    if (shapely.get_dimensions(parts) == 2).any():
        parts = shapely.get_exterior_ring(parts)
    elif len(parts):
        parts = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(parts)))
    parts = shapely.simplify(parts[shapely.length(parts) > 2 * _GRAIN], _GRAIN, preserve_topology=False)
    return [np.round(points) for points in map(shapely.get_coordinates, parts) if len(points) > 1]
