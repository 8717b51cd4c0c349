"""An extract's named places, the buildings that could be stations, and the lines of its boundaries."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import compress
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
_PARTS_OF_TOWNS = ("suburb", "quarter", "neighbourhood")
_TYPES = {
    "amenity": {kind: kind for kind in (*HEALTH_FACILITIES, "pharmacy", "school")}
    | dict.fromkeys(("health_post", "health_centre", "dispensary"), "clinic")
    | dict.fromkeys(("community_centre", "townhall", "exhibition_centre"), "hall"),
    "healthcare": {"hospital": "hospital", "doctor": "doctors", "pharmacy": "pharmacy"}
    | dict.fromkeys(("clinic", "centre", "health_post", "nurse", "vaccination_centre"), "clinic"),
    "leisure": {"sports_hall": "hall"},
    "place": {kind: kind for kind in (*SETTLEMENTS, *_PARTS_OF_TOWNS)},
}
_SAME_BUILDING, _SAME_GROUNDS, _SAME_PLACE = 60, 300, 2000  # metres
_KEEPS_ITS_PARTS = {"city": 2000, "town": 2000, "village": 1000}  # metres around its middle
_GONE = ("abandoned", "disused", "ruins", "demolished", "construction", "proposed")
_NOT_WORKING = {"closed", "non_operational", "not_operational", "non_functional", "not_functional", "out_of_order"}
_NOT_WORKING |= {"under_construction", "destroyed", "no", *_GONE}
_OTHER_NAMES = re.compile(r"(\w+_)?name(:.*)?|ref(:.*)?|ISO3166-2")


@dataclass(frozen=True)
class Feature:
    id: str  # as in OpenStreetMap, such as n123 for a node
    name: str
    type: str
    latitude: float = 0.0
    longitude: float = 0.0
    population: int | None = None
    address: str = ""
    is_closed: bool = False
    state: str = ""
    district: str = ""

    @property
    def is_place(self) -> bool:
        return self.type in _TYPES["place"]


@dataclass(frozen=True, eq=False)
class Boundary:
    name: str
    aliases: tuple[str, ...]
    level: int
    outer: list[Floats] = field(default_factory=list)  # lines of longitude and latitude
    inner: list[Floats] = field(default_factory=list)


def degrees(features: list[Feature]) -> Floats:
    return np.array([(each.latitude, each.longitude) for each in features]).reshape(-1, 2)


def read_features(path: Path, watcher: Watcher) -> tuple[list[Feature], list[Boundary]]:
    with pbf.reading(path):
        found = list(_features(path, watcher))
    features = [each for each in found if isinstance(each, Feature) and (each.name or not each.is_place)]
    return _each_once(features), [each for each in found if isinstance(each, Boundary)]


def without_town_centres(places: list[Feature]) -> list[Feature]:
    """Without the neighbourhoods around the middle of a town, which would take nearly all its people."""
    points, is_kept = vectors(degrees(places)), np.ones(len(places), bool)
    types = np.array([place.type for place in places], str)
    parts = np.flatnonzero(np.isin(types, _PARTS_OF_TOWNS))
    for kind, reach in _KEEPS_ITS_PARTS.items():
        is_kept[parts] &= np.isinf(KDTree(points[types == kind]).query(points[parts], distance_upper_bound=reach)[0])
    return list(compress(places, is_kept))


def _each_once(found: list[Feature]) -> list[Feature]:
    """A thing may be mapped both as a point and as an area."""
    found.sort(key=lambda each: (not each.name, each.is_closed, "nrw".index(each.id[0])))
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


def _features(path: Path, watcher: Watcher) -> Iterator[Feature | Boundary]:
    """A boundary gets its lines only by the end."""
    locator, kinds = pbf.locator(), osmium.osm.NODE | osmium.osm.WAY | osmium.osm.RELATION
    # Not by value, since a tag may list several.
    wanted = osmium.filter.KeyFilter(*_TYPES, "boundary")
    by_outline: dict[int, Feature] = {}
    lines_with: dict[int, list[list[Floats]]] = {}
    step = say("Reading the places of {file}", file=path.name)
    for thing in pbf.objects(path, kinds, [locator, wanted], watcher, step):
        feature = _described(thing)
        if not thing.is_relation():
            if feature:
                yield from _placed(feature, [thing] if thing.is_node() else thing.nodes)
            continue
        ways = {member.ref: member.role for member in thing.members if member.type == "w"}
        if boundary := _boundary(thing):
            yield boundary
            for way, role in ways.items():
                lines_with.setdefault(way, []).append(boundary.inner if role == "inner" else boundary.outer)
        elif feature and not feature.is_place and (outer := [way for way, role in ways.items() if role != "inner"]):
            by_outline[outer[0]] = feature
    if by_outline or lines_with:
        handlers = [osmium.filter.IdFilter([way for way in (*by_outline, *lines_with) if way > 0]), locator]
        step = say("Reading the buildings and borders of {file}", file=path.name)
        for way in pbf.objects(path, osmium.osm.WAY, handlers, watcher, step):
            if way.id in by_outline:
                yield from _placed(by_outline[way.id], way.nodes)
            line = np.array([(node.lon, node.lat) for node in way.nodes if node.location.valid()])
            if len(line) == len(way.nodes) > 1:
                for lines in lines_with.get(way.id, ()):
                    lines.append(line)


def _boundary(relation: Any) -> Boundary | None:
    tag = relation.tags.get
    name, level = tag("name") or tag("name:en"), tag("admin_level", "")
    if tag("boundary") != "administrative" or not name or level not in map(str, range(3, 11)):
        return None
    aliases = (alias for each in relation.tags if _OTHER_NAMES.fullmatch(each.k) for alias in each.v.split(";"))
    return Boundary(name, tuple(aliases), int(level))


def _is_closed(tag: Any) -> bool:
    status = re.sub("[ -]", "_", tag("operational_status", "").strip().lower())
    return (
        status in _NOT_WORKING or tag("opening_hours") in ("closed", "off") or any(tag(key) == "yes" for key in _GONE)
    )


def _described(thing: Any) -> Feature | None:
    tag = thing.tags.get
    kinds = [types.get(value.strip()) for key, types in _TYPES.items() for value in tag(key, "").split(";")]
    # Of several, the one that is most fit to be a station.
    if (kind := next((kind for kind in (*HEALTH_FACILITIES, *kinds) if kind and kind in kinds), None)) is None:
        return None
    people = re.fullmatch(r"\d{1,8}|\d{1,3}([ ,.]\d{3}){1,2}", tag("population", "").strip())
    street = " ".join(filter(None, map(tag, ("addr:street", "addr:housenumber"))))
    town = " ".join(filter(None, map(tag, ("addr:postcode", "addr:city"))))
    return Feature(
        f"{thing.type_str()}{thing.id}",
        tag("name") or tag("name:en") or "",
        kind,
        population=int(re.sub(r"\D", "", people[0])) if people else None,
        address=", ".join(filter(None, (street, town))),
        is_closed=_is_closed(tag),
    )


def _placed(feature: Feature, nodes: Any) -> Iterator[Feature]:
    if corners := {(node.location.lat, node.location.lon) for node in nodes if node.location.valid()}:
        latitude, longitude = degrees_of(vectors(np.array(sorted(corners))).mean(axis=0)[None])[0].round(6).tolist()
        yield replace(feature, latitude=latitude, longitude=longitude)
