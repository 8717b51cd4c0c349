"""The world's coasts and borders, from Natural Earth at 1:10 million, which is in the public domain.

The data file is made from `countries-10m.json` of the npm package world-atlas:

    python -m vaxloc.maps.backdrop.world countries-10m.json
"""

from __future__ import annotations

import io
import json
import lzma
import sys
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from vaxloc.maps.backdrop.lines import drawn
from vaxloc.maps.projection import WIDTH, Floats, Frame
from vaxloc.roads.globe import apart, vectors

_FILE = Path(__file__).with_name("world.npz.xz")
_NARROWEST, _WIDEST = 40, 7000  # km; its coasts can be a kilometre or two off


def suits(frame: Frame) -> bool:
    return _NARROWEST <= max(WIDTH, frame.height) / frame.scale <= _WIDEST


def seen_in(frame: Frame) -> tuple[list[Floats], list[Floats], list[Floats]]:
    """The land, the borders and the coasts. A ring is a list of arcs, in which ~n is arc n backwards."""
    data = _data()
    centre = vectors(np.array([[frame.globe.latitude, frame.globe.longitude]]))
    is_near = apart(vectors(data["middles"]), centre) < data["radii"] + 1000 * frame.reach
    rings = [ring for ring, wanted in zip(_split(data["rings"], data["ring_sizes"]), is_near, strict=True) if wanted]
    ends = np.cumsum(data["sizes"])
    arcs = {
        arc: frame.place(_degrees(data, data["steps"][:, ends[arc] - data["sizes"][arc] : ends[arc]]))
        for arc in {max(arc, ~arc) for ring in rings for arc in ring}
    }
    land = [shapely.polygons(points) for ring in rings if len(points := _ring(ring, arcs)) > 3]
    lines = [
        drawn(frame, [shapely.linestrings(arcs[arc]) for arc in sorted(arcs) if data["is_border"][arc] == is_border])
        for is_border in (True, False)
    ]
    return drawn(frame, _mended(land)), lines[0], lines[1]


def _mended(polygons: list[Any]) -> Any:
    return shapely.make_valid(np.array(polygons, object), method="structure", keep_collapsed=False)


@cache
def _data() -> dict[str, Any]:
    return dict(np.load(io.BytesIO(lzma.decompress(_FILE.read_bytes()))))


def _split(values: Any, sizes: Any) -> list[list[int]]:
    return [part.tolist() for part in np.split(values, np.cumsum(sizes)[:-1])]


def _degrees(data: dict[str, Any], steps: Any) -> Floats:
    degrees: Floats = (np.cumsum(steps.T, axis=0) * data["scale"] + data["origin"])[:, ::-1]
    return degrees


def _ring(ring: list[int], arcs: Any) -> Floats:
    return np.vstack([arcs[arc] if arc >= 0 else arcs[~arc][::-1] for arc in ring])


def _pack(topology: dict[str, Any]) -> bytes:
    data = {"scale": topology["transform"]["scale"], "origin": topology["transform"]["translate"]}
    polygons = [
        polygon
        for country in topology["objects"]["countries"]["geometries"]
        for polygon in ([country["arcs"]] if country["type"] == "Polygon" else country["arcs"])
    ]
    used = [max(arc, ~arc) for polygon in polygons for ring in polygon for arc in ring]
    arcs, rings = [_degrees(data, np.array(arc).T) for arc in topology["arcs"]], [each[0] for each in polygons]
    outlines = [_ring(ring, arcs) for ring in rings]
    middles = [points[np.argmax((on := vectors(points)) @ on.mean(axis=0))] for points in outlines]
    data |= {
        "steps": np.ascontiguousarray(np.vstack(topology["arcs"]).astype(np.int32).T),
        "sizes": [*map(len, arcs)],
        "is_border": np.bincount(used, minlength=len(arcs)) > 1,
        "rings": np.concatenate(rings),
        "ring_sizes": [*map(len, rings)],
        "middles": np.round(middles, 2),
        "radii": [round(apart(vectors(p), vectors(m[None])).max(), -3) for p, m in zip(outlines, middles, strict=True)],
    }
    np.savez(buffer := io.BytesIO(), **data)
    return lzma.compress(buffer.getvalue(), preset=9)


if __name__ == "__main__":
    _FILE.write_bytes(_pack(json.loads(Path(sys.argv[1]).read_bytes())))
