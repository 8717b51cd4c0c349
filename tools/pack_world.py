"""Makes the maps' file of coasts and borders, from `countries-10m.json` of the npm package world-atlas:

python tools/pack_world.py countries-10m.json
"""

from __future__ import annotations

import io
import json
import sys
from pathlib import Path
from typing import Any

import numpy as np

from vaxloc.maps.backdrop.world import FILE, arc_degrees, ring_points
from vaxloc.roads.globe import apart, vectors


def pack(topology: dict[str, Any]) -> bytes:
    data = {"scale": topology["transform"]["scale"], "origin": topology["transform"]["translate"]}
    polygons = [
        polygon
        for country in topology["objects"]["countries"]["geometries"]
        for polygon in ([country["arcs"]] if country["type"] == "Polygon" else country["arcs"])
    ]
    used = [max(arc, ~arc) for polygon in polygons for ring in polygon for arc in ring]
    arcs, rings = [arc_degrees(data, np.array(arc).T) for arc in topology["arcs"]], [each[0] for each in polygons]
    outlines = [ring_points(ring, arcs) for ring in rings]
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
    np.savez_compressed(buffer := io.BytesIO(), **data)
    return buffer.getvalue()


if __name__ == "__main__":
    FILE.write_bytes(pack(json.loads(Path(sys.argv[1]).read_bytes())))
