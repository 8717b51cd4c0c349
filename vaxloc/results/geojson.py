"""Results as GeoJSON (RFC 7946), for QGIS and other mapping tools."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd

from vaxloc.results.figures import by_region, by_station, positions
from vaxloc.results.result import Result
from vaxloc.text import say

Feature = dict[str, Any]

_JOURNEYS = {"Median": "median_distance", "Longest": "longest_distance"}
_STATION = {
    "Station": "id",
    "Station name": "name",
    "State": "state",
    "People": "people",
    "Physicians": "physicians",
    "Utilization": "utilization",
    "Wasted doses": "wasted_doses",
    **_JOURNEYS,
}
_REGION = {
    "ID": "id",
    "Name": "name",
    "State": "state",
    "People": "people",
    "Visited": "visited",
    "Unserved": "unserved",
    **_JOURNEYS,
}
_ASSIGNMENT = {
    "Region": "region",
    "Region name": "region_name",
    "Station": "station",
    "Station name": "station_name",
    "People": "people",
    "Distance": "distance",
}


def as_geojson(results: Sequence[Result]) -> dict[str, Any]:
    """A point per open station and per region, and a line per assignment, told apart by `kind` and `scenario`.

    What has no coordinates is kept, with a null geometry.
    """
    features = [feature for result in results if result.has_plan for feature in _features(result)]
    credit = {}
    if any(result.settings.roads_file for result in results):
        credit["attribution"] = say("Journeys: © OpenStreetMap contributors")
    return {"type": "FeatureCollection", **credit, "features": features}


def _features(result: Result) -> Iterator[Feature]:
    stations, regions, trips = by_station(result), by_region(result), result.assignments
    sites, homes = _coordinates(stations), _coordinates(regions)
    ends = zip(positions(trips["Region"], regions["ID"]), positions(trips["Station"], stations["Station"]), strict=True)
    for kind, table, names, geometries in (
        ("station", stations, _STATION, map(_point, sites)),
        ("region", regions, _REGION, map(_point, homes)),
        ("assignment", trips, _ASSIGNMENT, (_line(homes[home], sites[site]) for home, site in ends)),
    ):
        columns = [table[column].astype(object).where(table[column].notna(), None).tolist() for column in names]
        for geometry, *values in zip(geometries, *columns, strict=True):
            properties = {"kind": kind, "scenario": result.name, **dict(zip(names.values(), values, strict=True))}
            yield {"type": "Feature", "geometry": geometry, "properties": properties | {"unit": result.unit}}


def _coordinates(places: pd.DataFrame) -> list[list[float] | None]:
    pairs = places[["Longitude", "Latitude"]].astype(float).to_numpy().tolist()
    return [None if math.isnan(pair[0] + pair[1]) else pair for pair in pairs]


def _point(at: list[float] | None) -> Feature | None:
    return {"type": "Point", "coordinates": at} if at else None


def _line(start: list[float] | None, end: list[float] | None) -> Feature | None:
    if not start or not end:
        return None
    if abs(start[0] - end[0]) <= 180:
        return {"type": "LineString", "coordinates": [start, end]}
    # Cut at the date line, or mapping tools draw it the long way round the world.
    edge = math.copysign(180, start[0])
    before, after = 180 - abs(start[0]), 180 - abs(end[0])
    latitude = start[1] + (end[1] - start[1]) * (before / (before + after) if before else 0)
    return {"type": "MultiLineString", "coordinates": [[start, [edge, latitude]], [[-edge, latitude], end]]}
