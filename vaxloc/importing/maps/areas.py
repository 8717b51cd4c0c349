"""States and districts as polygons, and which of them a point belongs to."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely
from scipy.spatial import KDTree

from vaxloc.base.arrays import Floats, Ints
from vaxloc.importing.maps.features import Feature, degrees
from vaxloc.roads.date_line import east_of
from vaxloc.roads.globe import METRES_PER_DEGREE, vectors

NOWHERE = -1
STATE, DISTRICT = "State", "District"  # the columns' headings


@dataclass(frozen=True, eq=False)
class Area:
    name: str
    shape: Any  # in longitude and latitude
    aliases: tuple[str, ...] = ()  # its codes, and its names in other languages
    within: tuple[str, ...] = ()  # the names of the larger area that it lies in
    population: float | None = None  # the official total

    @property
    def point(self) -> tuple[float, float]:
        """Latitude and longitude of a point inside it."""
        inside = shapely.point_on_surface(self.shape)
        return inside.y, float(east_of(-180, np.array(inside.x)))


@dataclass(frozen=True, eq=False)
class Division:
    """The areas of one map. `reach` is how many metres its coast may be drawn too far inland."""

    states: Sequence[Area] = ()
    districts: Sequence[Area] = ()
    reach: float = 500

    @property
    def by_heading(self) -> dict[str, Sequence[Area]]:
        return {STATE: self.states, DISTRICT: self.districts}

    @property
    def headings(self) -> list[str]:
        """Of the columns that it can fill."""
        return [heading for heading, areas in self.by_heading.items() if areas]

    @property
    def scaled_heading(self) -> str | None:
        """Of the areas that have official totals."""
        for heading, areas in self.by_heading.items():
            if any(area.population is not None for area in areas):
                return heading
        return None

    def locate(self, points: Floats) -> dict[str, Ints]:
        return {heading: located(areas, points, self.reach) for heading, areas in self.by_heading.items()}

    def labelled(self, features: list[Feature]) -> list[Feature]:
        found = self.locate(degrees(features))
        return [
            replace(feature, state=name_at(self.states, state), district=name_at(self.districts, district))
            for feature, state, district in zip(features, found[STATE], found[DISTRICT], strict=True)
        ]


def name_at(areas: Sequence[Area], place: int) -> str:
    return "" if place == NOWHERE else areas[place].name


def containing(areas: Sequence[Area], points: Floats) -> Ints:
    """By point. Of two, the smaller: a city may be drawn on top of the district around it."""
    found = np.full(len(points), NOWHERE)
    if not areas:
        return found
    order = np.argsort(points[:, 0])
    latitudes = points[order, 0]
    for place in sorted(range(len(areas)), key=lambda place: -areas[place].shape.area):
        shape = areas[place].shape
        west, south, east, north = shape.bounds
        band = order[np.searchsorted(latitudes, south) : np.searchsorted(latitudes, north, "right")]
        longitudes = east_of(west, points[band, 1])
        band, longitudes = band[longitudes <= east], longitudes[longitudes <= east]
        shapely.prepare(shape)
        found[band[shapely.intersects_xy(shape, longitudes, points[band, 0])]] = place
    return found


def located(areas: Sequence[Area], points: Floats, reach: float) -> Ints:
    """Points within `reach` metres of an area join it, unless more points go on from there: then it is no coast."""
    found = containing(areas, points)
    outside = np.flatnonzero((found == NOWHERE) & np.isfinite(points).all(axis=1))
    if not areas or not len(outside):
        return found
    beside, others = nearest(areas, points[outside], reach), vectors(points[outside])
    near = np.flatnonzero(beside != NOWHERE)
    abroad = KDTree(others[beside == NOWHERE])
    coast = near[np.isinf(abroad.query(others[near], distance_upper_bound=1.5 * reach)[0])]
    found[outside[coast]] = beside[coast]
    return found


def nearest(areas: Sequence[Area], points: Floats, reach: float) -> Ints:
    """By point, the area with the nearest border within `reach` metres."""
    borders = shapely.segmentize([area.shape for area in areas], reach / 3 / METRES_PER_DEGREE)
    corners, owner = shapely.get_coordinates(borders, return_index=True)
    corner = KDTree(vectors(corners[:, ::-1])).query(vectors(points), distance_upper_bound=reach)[1]
    return np.asarray(np.append(owner, NOWHERE)[corner])


def told_apart(areas: Sequence[Area]) -> list[Area]:
    """Namesakes get the name of the area that they lie in, or else a number."""
    names = [area.name for area in areas]
    for attempt in ("within", "number"):
        rows_of: dict[str, list[int]] = {}
        for row, name in enumerate(names):
            rows_of.setdefault(name.casefold(), []).append(row)
        for rows in (rows for rows in rows_of.values() if len(rows) > 1):
            for number, row in enumerate(rows, 1):
                if attempt == "number":
                    names[row] += f" ({number})"
                elif areas[row].within:
                    names[row] += f" ({areas[row].within[0]})"
    return [
        replace(area, name=name, aliases=(area.name, *area.aliases)) for area, name in zip(areas, names, strict=True)
    ]
