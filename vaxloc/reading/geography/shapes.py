"""Shapes that are written as text, and a point for each shape."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np
import shapely
from numpy.typing import NDArray

Shapes = NDArray[np.object_]  # None where there is none
Points = NDArray[np.float64]  # rows of x and y, or of longitude and latitude

_SRID = re.compile(r"SRID=(\d+);", re.I)
_WELL_KNOWN = re.compile(rf"(?:{_SRID.pattern})?\s*(?:MULTI)?(?:POINT|POLYGON|LINESTRING) ?(?:ZM?|M)? ?\(", re.I)
_BINARY = re.compile(r"0[01][0-9A-Fa-f]{40,}")
_DEGREES = r"([-+]?\d{1,3}\.\d+)"
_PAIR = re.compile(rf"(?:^|\(|(\[)) ?{_DEGREES}(?:[,;] ?| ){_DEGREES} ?[)\]]?$")
# ODK and KoboToolbox: latitude, longitude, altitude and accuracy.
_GEOPOINT = re.compile(rf"{_DEGREES} {_DEGREES} -?\d+(?:\.\d+)? \d+(?:\.\d+)?$")


def is_shape(text: str) -> bool:
    """Whether it can be nothing else, whatever its heading."""
    return bool(_WELL_KNOWN.match(text) or _GEOPOINT.match(text)) or (text.startswith("{") and '"coordinates"' in text)


def is_pair(text: str) -> bool:
    """As in 52.52, 13.40, also after an address."""
    return bool(_PAIR.search(text[-80:]))


def named_crs(texts: Sequence[str]) -> str:
    return next((f"EPSG:{found[1]}" for found in map(_SRID.match, texts) if found), "")


def parse_shapes(texts: Sequence[str]) -> Shapes:
    """From well-known text or binary, GeoJSON, or a pair of degrees."""
    shapes = np.full(len(texts), None, object)
    with np.errstate(all="ignore"):
        shapes[:] = [_shape(text) for text in texts]
    return shapes


def _shape(text: str) -> object:
    if not text.isprintable():
        text = "".join(letter if letter.isprintable() else " " for letter in text)
    if _WELL_KNOWN.match(text):
        return shapely.from_wkt(_SRID.sub("", text, count=1), on_invalid="ignore")
    if text.startswith("{") and text.count("{") < 100 and "[" * 6 not in text:  # GEOS would recurse without end
        return shapely.from_geojson(text, on_invalid="ignore")
    if _BINARY.fullmatch(text) and len(text) % 2 == 0:
        return shapely.from_wkb(text, on_invalid="ignore")
    if point := _GEOPOINT.match(text):
        return shapely.Point(float(point[2]), float(point[1]))
    if pair := _PAIR.search(text[-80:]):
        # People put the latitude first, and JSON the longitude.
        return shapely.Point(*map(float, pair.group(2, 3) if pair[1] else pair.group(3, 2)))
    return None


def is_area(shapes: Shapes) -> NDArray[np.bool_]:
    return np.asarray(shapely.get_dimensions(shapes) == 2)


def points_inside(shapes: Shapes) -> Points:
    """NaN where there is no shape."""
    points = shapes.copy()
    with np.errstate(all="ignore"):
        for at in np.flatnonzero(shapely.get_type_id(shapes) > 0):
            points[at] = _point_inside(shapes[at])
    points[shapely.is_empty(points)] = None
    found = np.column_stack((shapely.get_x(points), shapely.get_y(points)))
    return np.where(np.isfinite(found).all(axis=1, keepdims=True), found, np.nan)


def _point_inside(shape: shapely.Geometry) -> shapely.Geometry | None:
    """The centroid of its largest part, or another point of that where the centroid lies outside."""
    parts = shapely.get_parts(shape)
    if not len(parts) or not np.isfinite(shapely.get_coordinates(shape)).all():
        return None
    largest = parts[shapely.area(parts).argmax()]
    try:
        middle = shapely.centroid(largest)
        point: shapely.Geometry = middle if shapely.contains(largest, middle) else shapely.point_on_surface(largest)
    except shapely.errors.ShapelyError:
        return None
    return point
