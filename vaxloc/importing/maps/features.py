"""An extract's named places, and the buildings that could be stations."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import osmium
from scipy.spatial import KDTree

from vaxloc.base.arrays import Floats
from vaxloc.roads import Watcher, pbf
from vaxloc.roads.globe import degrees_of, vectors
from vaxloc.text import say

SETTLEMENTS = ("city", "town", "village", "hamlet")
HEALTH_FACILITIES = ("hospital", "clinic", "doctors")
_DISTRICTS = ("suburb", "quarter", "neighbourhood")
_TYPES = {
    "amenity": {kind: kind for kind in (*HEALTH_FACILITIES, "pharmacy", "school")}
    | dict.fromkeys(("health_post", "health_centre", "dispensary"), "clinic")
    | dict.fromkeys(("community_centre", "townhall", "exhibition_centre"), "hall"),
    "healthcare": {"hospital": "hospital", "doctor": "doctors", "pharmacy": "pharmacy"}
    | dict.fromkeys(("clinic", "centre", "health_post", "nurse", "vaccination_centre"), "clinic"),
    "leisure": {"sports_hall": "hall"},
    "place": {kind: kind for kind in (*SETTLEMENTS, *_DISTRICTS)},
}
_SAME_BUILDING, _SAME_GROUNDS, _SAME_PLACE = 60, 300, 2000  # metres


@dataclass(frozen=True)
class Feature:
    id: str  # as in OpenStreetMap, such as n123 for a node
    name: str
    type: str
    latitude: float = 0.0
    longitude: float = 0.0
    population: int | None = None
    address: str = ""

    @property
    def is_place(self) -> bool:
        return self.type in _TYPES["place"]


def degrees(features: list[Feature]) -> Floats:
    return np.array([(each.latitude, each.longitude) for each in features]).reshape(-1, 2)


def read_features(path: Path, watcher: Watcher) -> list[Feature]:
    """Each once, though it may be mapped both as a point and as an area."""
    with pbf.reading(path):
        found = [feature for feature in _features(path, watcher) if feature.name or not feature.is_place]
    found.sort(key=lambda each: (not each.name, "nrw".index(each.id[0])))
    points, repeats = vectors(degrees(found)), set()
    for kind in {each.type for each in found}:
        rows = [row for row, each in enumerate(found) if each.type == kind]
        reach = _SAME_PLACE if kind in _TYPES["place"] else _SAME_GROUNDS
        for one, other in sorted(KDTree(points[rows]).query_pairs(reach)):
            first, second = found[rows[one]], found[rows[other]]
            is_close = np.linalg.norm(points[rows[one]] - points[rows[other]]) < _SAME_BUILDING
            if rows[one] not in repeats and (first.name == second.name if second.name else is_close):
                repeats.add(rows[other])
    return [feature for row, feature in enumerate(found) if row not in repeats]


def _features(path: Path, watcher: Watcher) -> Iterator[Feature]:
    locator, kinds = pbf.locator(), osmium.osm.NODE | osmium.osm.WAY | osmium.osm.RELATION
    wanted = osmium.filter.TagFilter(*((key, value) for key, values in _TYPES.items() for value in values))
    by_outline: dict[int, Feature] = {}
    step = say("Reading the places of {file}", file=path.name)
    for thing in pbf.objects(path, kinds, [locator, wanted], watcher, step):
        feature = _described(thing)
        if thing.is_relation():
            ways = [member.ref for member in thing.members if member.type == "w" and member.role != "inner"]
            if ways and not feature.is_place:
                by_outline[ways[0]] = feature
        else:
            yield from _placed(feature, [thing] if thing.is_node() else thing.nodes)
    if by_outline:
        handlers = [osmium.filter.IdFilter([way for way in by_outline if way > 0]), locator]
        step = say("Reading the buildings of {file}", file=path.name)
        for way in pbf.objects(path, osmium.osm.WAY, handlers, watcher, step):
            yield from _placed(by_outline[way.id], way.nodes)


def _described(thing: Any) -> Feature:
    tag = thing.tags.get
    kind = next(types[tag(key)] for key, types in _TYPES.items() if tag(key) in types)
    people = re.fullmatch(r"\d{1,8}|\d{1,3}([ ,.]\d{3}){1,2}", tag("population", "").strip())
    street = " ".join(filter(None, map(tag, ("addr:street", "addr:housenumber"))))
    town = " ".join(filter(None, map(tag, ("addr:postcode", "addr:city"))))
    return Feature(
        f"{thing.type_str()}{thing.id}",
        tag("name") or tag("name:en") or "",
        kind,
        population=int(re.sub(r"\D", "", people[0])) if people else None,
        address=", ".join(filter(None, (street, town))),
    )


def _placed(feature: Feature, nodes: Any) -> Iterator[Feature]:
    if corners := {(node.location.lat, node.location.lon) for node in nodes if node.location.valid()}:
        latitude, longitude = degrees_of(vectors(np.array(sorted(corners))).mean(axis=0)[None])[0].round(6).tolist()
        yield replace(feature, latitude=latitude, longitude=longitude)
