"""The regions' polygons: the map's outline, and whether they are too wide to count as points."""

from __future__ import annotations

import itertools
import json
from pathlib import Path

import numpy as np
import shapely
from shapely.geometry import mapping

from vaxloc.reading.geography.shapes import Shapes
from vaxloc.roads.globe import METRES_PER_DEGREE
from vaxloc.text import say

_DETAIL = 3000  # steps across the map, finer than it can be drawn
_WIDE_KM, _MANY = 10, 0.25  # a usual radius, and the share of areas wider than that from which it matters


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


def caveat_on_width(areas: Shapes) -> str | None:
    """An area's width is that of a square of its size."""
    areas = areas[shapely.area(areas) > 0]
    latitudes = shapely.bounds(areas)[:, [1, 3]].mean(axis=1).clip(-90, 90)
    widths = np.sqrt(shapely.area(areas) * np.cos(np.radians(latitudes))) * METRES_PER_DEGREE / 1000
    if not len(wide := widths[widths > _WIDE_KM]) or len(wide) < _MANY * len(widths):
        return None
    return say(
        "All people of a region count as living at one point, though regions are up to {km:whole} km wide. So real "
        "journeys can be much longer or shorter than the plan says.",
        km=wide.max(),
    )


def free_name(plan: Path) -> Path:
    endings = ("" if number == 1 else f" {number}" for number in itertools.count(1))
    return next(
        path for ending in endings if not (path := plan.with_name(f"{plan.stem} outline{ending}.geojson")).exists()
    )
