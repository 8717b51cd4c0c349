"""The world's coasts and borders, from Natural Earth at 1:10 million, which is in the public domain.

The data file is made by tools/pack_world.py.
"""

from __future__ import annotations

from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from vaxloc.maps.backdrop.lines import drawn
from vaxloc.maps.projection import WIDTH, Floats, Frame
from vaxloc.roads.globe import apart, vectors

FILE = Path(__file__).with_name("world.npz")
_NARROWEST, _WIDEST = 40, 7000  # km; its coasts can be a kilometre or two off


def suits(frame: Frame) -> bool:
    return _NARROWEST <= max(WIDTH, frame.height) / frame.scale <= _WIDEST


def seen_in(frame: Frame) -> tuple[list[Floats], list[Floats], list[Floats]]:
    """The land, the borders and the coasts. A ring is a list of arcs, in which ~n is arc n backwards."""
    data = _data()
    centre = vectors(np.array([[frame.globe.latitude, frame.globe.longitude]]))
    is_near = apart(vectors(data["middles"]), centre) < data["radii"] + 1000 * frame.reach
    rings = _parts(data["rings"], data["ring_sizes"], is_near)
    ends = np.cumsum(data["sizes"])
    arcs = {
        arc: frame.place(arc_degrees(data, data["steps"][:, ends[arc] - data["sizes"][arc] : ends[arc]]))
        for arc in {max(arc, ~arc) for ring in rings for arc in ring}
    }
    land = [shapely.polygons(points) for ring in rings if len(points := ring_points(ring, arcs)) > 3]
    lines = [
        drawn(frame, [shapely.linestrings(arcs[arc]) for arc in sorted(arcs) if data["is_border"][arc] == is_border])
        for is_border in (True, False)
    ]
    return drawn(frame, _valid(land)), lines[0], lines[1]


def _valid(polygons: list[Any]) -> Any:
    return shapely.make_valid(np.array(polygons, object), method="structure", keep_collapsed=False)


@cache
def _data() -> dict[str, Any]:
    with np.load(FILE) as arrays:
        return dict(arrays)


def _parts(values: Any, sizes: Any, wanted: Any) -> list[list[int]]:
    return [values[end - size : end].tolist() for end, size in zip(sizes.cumsum()[wanted], sizes[wanted], strict=True)]


def arc_degrees(data: dict[str, Any], steps: Any) -> Floats:
    degrees: Floats = (np.cumsum(steps.T, axis=0) * data["scale"] + data["origin"])[:, ::-1]
    return degrees


def ring_points(ring: list[int], arcs: Any) -> Floats:
    return np.vstack([arcs[arc] if arc >= 0 else arcs[~arc][::-1] for arc in ring])
