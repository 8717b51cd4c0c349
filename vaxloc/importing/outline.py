"""The regions' polygons as the map's outline."""

from __future__ import annotations

import itertools
import json
from pathlib import Path

import numpy as np
import shapely
from shapely.geometry import mapping

from vaxloc.reading.geography.shapes import Shapes

_DETAIL = 3000  # steps across the map, finer than it can be drawn


def outline_text(areas: Shapes) -> str | None:
    """GeoJSON; none if there is nothing to draw."""
    areas = areas[~shapely.is_missing(areas)]
    if len(areas):
        areas = areas[[np.abs(shapely.get_coordinates(area)).max(initial=0) <= 360 for area in areas]]
    areas = areas[~shapely.is_empty(areas)]
    if not len(areas):
        return None
    _, south, _, north = shapely.total_bounds(areas)
    plain = shapely.transform(shapely.simplify(areas, (north - south) / _DETAIL), lambda points: points.round(5))
    return json.dumps({"type": "GeometryCollection", "geometries": list(map(mapping, plain))}, separators=(",", ":"))


def free_name(plan: Path) -> Path:
    endings = ("" if number == 1 else f" {number}" for number in itertools.count(1))
    return next(
        path for ending in endings if not (path := plan.with_name(f"{plan.stem} outline{ending}.geojson")).exists()
    )
