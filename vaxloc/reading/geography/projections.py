"""Map coordinates as degrees of WGS 84, through pyproj."""

from __future__ import annotations

import importlib
from typing import Any

import numpy as np

from vaxloc.base.errors import InputError
from vaxloc.reading.cells import quoted
from vaxloc.reading.geography.shapes import Points
from vaxloc.text import say, sentences

_WGS_84 = ("EPSG:4326", "EPSG:4979", "OGC:CRS84", "urn:ogc:def:crs:OGC:1.3:CRS84", "urn:ogc:def:crs:EPSG::4326")
_MARGIN = 12  # degrees; a country often stretches one zone over all of itself


def gis_module(name: str, need: str) -> Any:
    """A module of the extra gis. `need` is a whole sentence on what needs it."""
    try:
        return importlib.import_module(name)
    except ImportError:
        raise InputError(sentences(need, say("Install it with: pip install pyogrio pyproj"))) from None


def are_map_coordinates(points: Points) -> bool:
    """Whether most are too large to be degrees."""
    known = points[np.isfinite(points).all(axis=1)]
    return bool(2 * (np.abs(known) > 360).any(axis=1).sum() > len(known))


class Projection:
    def __init__(self, name: str) -> None:
        self.name, self.is_projected, self._transformer, self._area = name, False, None, None
        if name in _WGS_84:
            self.name = "WGS 84"
            return
        pyproj = gis_module("pyproj", say("The coordinate system {name} needs the extra gis.", name=quoted(name)))
        try:
            crs = pyproj.CRS.from_user_input(name)
            self._transformer = pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
        except (pyproj.exceptions.ProjError, UnicodeError):
            message = say(
                "{name} is not a known coordinate system. Give its code after --crs, such as EPSG:27700.",
                name=quoted(name),
            )
            raise InputError(message) from None
        self.name, self.is_projected, self._area = crs.name, crs.is_projected, crs.area_of_use

    def degrees(self, points: Points) -> Points:
        if self._transformer is None or not len(points):
            return points
        found = np.column_stack(self._transformer.transform(*points.T.tolist()))
        return np.where(np.isfinite(found), found, np.nan)

    def fits(self, points: Points) -> bool:
        """Whether most of them come to lie where the system is meant to be used."""
        known = points[np.isfinite(points).all(axis=1)]
        longitude, latitude = self.degrees(known).T
        west, south, east, north = self._area.bounds if self._area else (-180, -90, 180, 90)
        inside = (latitude >= south - _MARGIN) & (latitude <= north + _MARGIN)
        inside &= (longitude - west + _MARGIN) % 360 <= ((east - west) % 360 or 360) + 2 * _MARGIN
        return bool(2 * inside.sum() >= len(known))
