"""The planner's GeoJSON file of borders."""

from __future__ import annotations

import json
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath
from typing import Any

import numpy as np

from vaxloc.maps.projection import WIDTH, Floats, Frame
from vaxloc.text import say, sentences

_MOST_MEGABYTES = 100
_MOST_POINTS = 25_000  # drawn, so that a survey-grade file does not swell the report


@dataclass(frozen=True, eq=False)
class Outline:
    """Rows of latitude and longitude. A polygon is its outer ring, then its holes."""

    polygons: tuple[list[Floats], ...] = ()
    lines: tuple[Floats, ...] = ()
    credit: str = ""
    problem: str = ""

    @property
    def paths(self) -> list[Floats]:
        return [*(ring for polygon in self.polygons for ring in polygon), *self.lines]

    def strokes(self, frame: Frame) -> list[Floats]:
        """The lines that the map shows, with no more detail than it can draw."""
        visible = []
        for path in self.paths:
            points = frame.place(path)
            ends = np.stack([points[:-1], points[1:]])
            near = ((ends.max(axis=0) >= 0) & (ends.min(axis=0) <= (WIDTH, frame.height))).all(axis=1)
            # GeoJSON cuts shapes at the date line; the cut is no border. Nor is a leap across the far side.
            cut = (np.abs(path[:-1, 1]) == 180) & (np.abs(path[1:, 1]) == 180)
            leap = np.hypot(*(ends[1] - ends[0]).T) / frame.scale > 1000
            pieces = np.split(points, np.flatnonzero(~near | cut | leap) + 1)
            visible += [piece for piece in pieces if len(piece) > 1]
        grain = 1
        while sum(map(len, strokes := _coarsened(visible, grain))) > _MOST_POINTS:
            grain *= 2
        return strokes

    def land(self, frame: Frame) -> Iterator[list[Floats]]:
        """The polygons in map units. One around the far side of the globe would come out inside out, and is skipped."""
        far_side = np.array([-frame.globe.latitude, frame.globe.longitude % 360 - 180])
        for polygon in self.polygons:
            if not ((polygon[0].min(axis=0) <= far_side) & (far_side <= polygon[0].max(axis=0))).all():
                yield [frame.place(ring) for ring in polygon]


def _coarsened(paths: list[Floats], grain: int) -> list[Floats]:
    snapped = (np.round(path / grain) * grain for path in paths)
    distinct = (path[np.r_[True, np.diff(path, axis=0).any(axis=1)]] for path in snapped)
    return [path for path in distinct if len(path) > 1]


def read_outline(file: str | None) -> Outline:
    """Never raises: a map without borders is better than no report. `problem` says what was wrong."""
    if not file:
        return Outline()

    def failed(reason: str) -> Outline:
        return Outline(problem=sentences(say("The map has no borders."), reason))

    name = PureWindowsPath(file).name
    try:
        if not Path(file).is_file():
            return failed(say("The Outline file {name} was not found.", name=name))
        if Path(file).stat().st_size > _MOST_MEGABYTES * 10**6:
            return failed(
                say("The Outline file {name} is larger than {most} MB. Simplify it.", name=name, most=_MOST_MEGABYTES)
            )
        content = Path(file).read_bytes()
        try:
            document = json.loads(content)
        except UnicodeDecodeError:  # only the names can be at fault, and they are not used
            document = json.loads(content.decode("latin-1"))
        polygons, lines = [], []
        for kind, coordinates in _geometries(document):
            if kind == "Polygon":
                polygons.append([_path(ring) for ring in coordinates])
            else:
                lines.append(_path(coordinates))
    except OSError:
        return failed(say("The Outline file {name} could not be read.", name=name))
    except _NotDegrees:
        return failed(
            say("The Outline file {name} is not in degrees of longitude and latitude; export it as WGS 84.", name=name)
        )
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
        return failed(say("The Outline file {name} is not valid GeoJSON.", name=name))
    if not polygons and not lines:
        return failed(say("The Outline file {name} has no polygons or lines.", name=name))
    credit = document.get("attribution")
    return Outline(tuple(polygons), tuple(lines), credit if isinstance(credit, str) else "")


class _NotDegrees(Exception):
    pass


def _geometries(node: Any) -> Iterator[tuple[str, Any]]:
    kind = node["type"] if node else ""
    if kind == "Feature":
        yield from _geometries(node.get("geometry"))
    elif kind in ("FeatureCollection", "GeometryCollection"):
        for part in node["features" if kind == "FeatureCollection" else "geometries"]:
            yield from _geometries(part)
    elif kind.removeprefix("Multi") in ("Polygon", "LineString"):
        parts = node["coordinates"] if kind.startswith("Multi") else [node["coordinates"]]
        yield from ((kind.removeprefix("Multi"), part) for part in parts if part)


def _path(coordinates: Any) -> Floats:
    """With a point at least every degree, since a border along a parallel curves on the map."""
    path = np.array([(latitude, longitude) for longitude, latitude, *_ in coordinates], dtype=float).reshape(-1, 2)
    if len(path) < 2 or not np.isfinite(path).all():
        raise ValueError
    if (np.abs(path) > (90.001, 360)).any():
        raise _NotDegrees
    unwrapped = np.c_[path[:, 0], np.unwrap(path[:, 1], period=360)]
    along = np.r_[0, np.cumsum(np.maximum(np.ceil(np.abs(np.diff(unwrapped, axis=0)).max(axis=1)), 1))]
    steps = np.arange(along[-1] + 1)
    return np.column_stack([np.interp(steps, along, column) for column in unwrapped.T])
