"""All roads of an extract as arrays, whoever may use them."""

from __future__ import annotations

import json
from array import array
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np
import osmium
from numpy.typing import NDArray

from vaxloc.base.arrays import Floats, Ints, Mask
from vaxloc.base.errors import InputError
from vaxloc.roads import Watcher, pbf, unwatched
from vaxloc.roads.cache import kept
from vaxloc.roads.date_line import box_covers, narrowed, same_ends
from vaxloc.roads.ferries import route_speeds, speed_of
from vaxloc.roads.globe import apart, vectors
from vaxloc.roads.size import check_points
from vaxloc.roads.tags import NODE_KEYS, TIMETABLE, WAY_KEYS, Tags, kind_of
from vaxloc.text import say

Numbers = NDArray[np.int32]
_PER_DEGREE = 1e7  # as in the file
_BLOCK = 2**20
_MARGIN = 0.2  # degrees around the roads of an extract that does not state its box
_WKB_HEADING = 18  # hexadecimal digits


@dataclass(frozen=True, eq=False)
class Extract:
    """A link is a stretch of a way from one junction, barrier or traffic light to the next."""

    points: Numbers  # latitude and longitude, way after way
    first: Numbers  # by link, among the points
    last: Numbers
    tail: Numbers  # by link, among the junctions
    head: Numbers
    metres: Floats
    style: Numbers  # by link, among the tags
    junction_style: Numbers
    shore: Numbers  # points, line after line, with the land on their left
    shore_sizes: Numbers
    box: Floats  # south, west, north and east; across the date line, east is beyond 180
    tags_json: NDArray[np.uint8]

    @cached_property
    def tags(self) -> list[Tags]:
        tags: list[Tags] = json.loads(self.tags_json.tobytes())
        return tags

    @cached_property
    def kinds(self) -> NDArray[np.str_]:
        """By style."""
        return np.array([kind_of(tags) for tags in self.tags])

    def degrees(self, points: Ints | Numbers) -> Floats:
        return self.points[points] / _PER_DEGREE

    @property
    def shore_degrees(self) -> Floats:
        return self.shore / _PER_DEGREE

    def covers(self, degrees: Floats) -> Mask:
        return box_covers(self.box, degrees)


def read_extract(path: Path, watcher: Watcher = unwatched) -> Extract:
    return kept(Extract, (pbf.checked_digest(path),), lambda: _read(path, watcher))


class _Lines:
    def __init__(self) -> None:
        self._blocks: list[Numbers] = []
        self._doubles, self.sizes = bytearray(), array("i")

    def add(self, doubles: bytes) -> None:
        """Longitude and latitude in turn."""
        self._doubles += doubles
        self.sizes.append(len(doubles) // 16)
        if len(self._doubles) > 16 * _BLOCK:
            self._pack()

    def _pack(self) -> None:
        self._blocks.append(np.rint(_degrees(self._doubles) * _PER_DEGREE).astype(np.int32))
        self._doubles = bytearray()

    def points(self) -> Numbers:
        self._pack()
        blocks, self._blocks = self._blocks, []
        return np.concatenate(blocks)


class _Gathered:
    def __init__(self) -> None:
        self.roads, self.shores = _Lines(), _Lines()
        self.nodes, self.way_styles = array("q"), array("i")
        self.marked: dict[int, int] = {}  # the style of each barrier and traffic light
        self.tags: list[Tags] = [{}]
        self._styles: dict[tuple[str | None, ...], int] = {}
        self._ferry_metres: dict[int, float] = {}  # by way, of those that are whole
        self._untimed: dict[int, int] = {}  # the place in `way_styles` of each whose way has no duration
        self._shapes = osmium.geom.WKBFactory()

    def take(self, thing: Any) -> None:
        tag = thing.tags.get
        if thing.is_node():
            if tag("barrier") or tag("highway") == "traffic_signals":
                self.marked[thing.id] = self._style(NODE_KEYS, tuple(map(tag, NODE_KEYS)))
        elif thing.is_relation():
            self._take_route(thing)
        elif tag("highway") or tag("route") == "ferry" or tag("man_made") == "pier":
            self._take_road(thing, tuple(map(tag, WAY_KEYS)))
        elif (is_coast := tag("natural") == "coastline") or tag("place") in ("island", "islet"):
            for nodes, doubles in self._stretches(thing):
                if is_coast or nodes[0] == nodes[-1]:
                    self.shores.add(doubles if is_coast else _anticlockwise(doubles))

    def _take_road(self, way: Any, values: tuple[str | None, ...]) -> None:
        for nodes, doubles in self._stretches(way):
            speed = None
            if way.tags.get("route") == "ferry" and len(nodes) == len(way.nodes):
                points = vectors(_degrees(doubles))
                self._ferry_metres[way.id] = apart(points[1:], points[:-1]).sum()
                if (speed := speed_of(self._ferry_metres[way.id], way.tags.get("duration", ""))) is None:
                    self._untimed[way.id] = len(self.way_styles)
            self.way_styles.append(self._way_style(values, speed))
            self.nodes.extend(nodes)
            self.roads.add(doubles)

    def _take_route(self, route: Any) -> None:
        """A way that several routes share gets the slowest's speed."""
        for way, speed in route_speeds(route, self._ferry_metres).items():
            if (at := self._untimed.get(way)) is not None:
                tags = self.tags[self.way_styles[at]]
                slowest = min(speed, float(tags.get(TIMETABLE, speed)))
                self.way_styles[at] = self._way_style(tuple(map(tags.get, WAY_KEYS)), slowest)

    def _way_style(self, values: tuple[str | None, ...], speed: float | None) -> int:
        return self._style((*WAY_KEYS, TIMETABLE), (*values, f"{speed:.4g}" if speed else None))

    def _style(self, keys: tuple[str, ...], values: tuple[str | None, ...]) -> int:
        if (style := self._styles.setdefault(values, len(self.tags))) == len(self.tags):
            self.tags.append({key: value for key, value in zip(keys, values, strict=True) if value})
        return style

    def _stretches(self, way: Any) -> Iterator[tuple[list[int], bytes]]:
        """The whole way, or those parts of it whose nodes are in the extract."""
        try:
            shape = self._shapes.create_linestring(way.nodes, osmium.geom.ALL)
        except (osmium.InvalidLocationError, RuntimeError):
            for is_there, run in groupby(way.nodes, lambda node: node.location.valid()):
                if is_there and len(nodes := list(run)) > 1:
                    yield [node.ref for node in nodes], np.array([(node.lon, node.lat) for node in nodes]).tobytes()
        else:
            yield [node.ref for node in way.nodes], bytes.fromhex(shape[_WKB_HEADING:])


def _degrees(doubles: bytes | bytearray) -> Floats:
    return np.frombuffer(doubles).reshape(-1, 2)[:, ::-1]


def _anticlockwise(doubles: bytes) -> bytes:
    x, y = (points := np.frombuffer(doubles).reshape(-1, 2)).T
    return doubles if np.diff(x) @ (y[1:] + y[:-1]) < 0 else points[::-1].tobytes()


def _read(path: Path, watcher: Watcher) -> Extract:
    gathered = _Gathered()
    node, way, relation = osmium.osm.NODE, osmium.osm.WAY, osmium.osm.RELATION

    def watch(step: str, share: float) -> None:
        check_points(path, len(gathered.nodes))
        watcher(step, share)

    def handlers() -> list[Any]:
        of_ways = osmium.filter.KeyFilter("highway", "route", "man_made", "natural", "place").enable_for(way)
        of_nodes = osmium.filter.KeyFilter("barrier", "highway").enable_for(node)
        return [pbf.locator(), of_nodes, of_ways, osmium.filter.TagFilter(("route", "ferry")).enable_for(relation)]

    step = say("Reading the roads of {file}", file=path.name)
    with pbf.reading(path):
        for thing in pbf.objects(path, node | way | relation, handlers(), watch, step):
            gathered.take(thing)
        box = pbf.stated_box(path)
    check_points(path, len(gathered.nodes))
    if not any(kind_of(gathered.tags[style]) for style in set(gathered.way_styles)):
        raise InputError(
            say("{file} holds no roads. Download the whole extract of the area, without any filter.", file=path.name)
        )
    return _linked(gathered, box)


def _linked(gathered: _Gathered, box: tuple[float, ...] | None) -> Extract:
    nodes, points = np.frombuffer(gathered.nodes, np.int64), gathered.roads.points()
    ends = np.cumsum(gathered.roads.sizes) - 1
    tips = np.r_[0, ends[:-1] + 1, ends]
    beyond, before = same_ends(points[tips] / _PER_DEGREE)
    for node, same in zip(nodes[tips[beyond]], nodes[tips[before]], strict=True):
        nodes[nodes == node] = same
    in_order, marked = np.sort(nodes), np.array(list(gathered.marked), np.int64)
    junctions = np.unique(np.concatenate([in_order[1:][in_order[1:] == in_order[:-1]], nodes[tips], marked]))
    junction = np.searchsorted(junctions, nodes).clip(max=len(junctions) - 1).astype(np.int32)
    cuts = np.flatnonzero(junctions[junction] == nodes).astype(np.int32)
    way = np.searchsorted(ends, cuts)
    is_link = way[:-1] == way[1:]
    first, last = cuts[:-1][is_link], cuts[1:][is_link]
    along = np.zeros(len(points))
    for start in range(0, len(points) - 1, _BLOCK):
        block = vectors(points[start : start + _BLOCK + 1] / _PER_DEGREE)
        along[start + 1 : start + len(block)] = apart(block[1:], block[:-1])
    along[ends[:-1] + 1] = 0
    np.cumsum(along, out=along)
    junction_style = np.zeros(len(junctions), np.int32)
    junction_style[np.searchsorted(junctions, marked)] = list(gathered.marked.values())
    corners = np.r_[points.min(axis=0) / _PER_DEGREE - _MARGIN, points.max(axis=0) / _PER_DEGREE + _MARGIN]
    shore = gathered.shores.points()
    longitudes = np.r_[points[tips, 1], shore[:, 1]] / _PER_DEGREE
    return Extract(
        points,
        first,
        last,
        junction[first],
        junction[last],
        along[last] - along[first],
        np.array(gathered.way_styles, np.int32)[way[:-1][is_link]],
        junction_style,
        shore,
        np.array(gathered.shores.sizes, np.int32),
        narrowed(corners if box is None else np.array(box), longitudes),
        np.frombuffer(json.dumps(gathered.tags).encode(), np.uint8),
    )
