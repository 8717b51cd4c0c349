"""Reads GeoJSON features."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from shapely.geometry import shape

from vaxloc.base.errors import InputError
from vaxloc.reading.files.container import read_bytes
from vaxloc.reading.files.layers import Layer, check_size
from vaxloc.reading.names import key
from vaxloc.text import say


def read_geojson(path: Path) -> Layer:
    data = read_bytes(path)
    try:
        document = json.loads(data)
        if document["type"] == "Topology":
            raise InputError(say("{file} is TopoJSON. Export it as GeoJSON.", file=path.name))
        features = [document] if document["type"] == "Feature" else list(document["features"])
        rows = [dict(feature.get("properties") or {}) for feature in features]
        crs = str(((document.get("crs") or {}).get("properties") or {}).get("name", ""))
    except InputError:
        raise
    except UnicodeDecodeError:
        message = say("{file} is not in UTF-8, as GeoJSON must be. Export or save it again as that.", file=path.name)
        raise InputError(message) from None
    except json.JSONDecodeError as error:
        place = {"file": path.name, "line": str(error.lineno), "letter": str(error.colno)}
        message = say(
            "{file} is no valid JSON in line {line}, at letter {letter}. It may be cut off: fetch it again.",
            **place,
        )
        raise InputError(message) from None
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
        message = say("{file} holds no GeoJSON features. Export the table as GeoJSON or CSV.", file=path.name)
        raise InputError(message) from None
    headings = list(dict.fromkeys(name for row in rows for name in row))
    check_size(path.name, len(rows), len(headings))
    columns = [[row.get(name) for row in rows] for name in headings]
    if "fid" not in map(key, headings) and any("id" in feature for feature in features):
        headings.append("FID")
        columns.append([feature.get("id") for feature in features])
    shapes = np.full(len(features), None, object)
    shapes[:] = [_shape(feature.get("geometry")) for feature in features]
    return Layer.of("", headings, columns, shapes, crs)


def _shape(geometry: Any) -> shapely.Geometry | None:
    try:
        with np.errstate(all="ignore"):
            return shape(geometry)
    except (
        shapely.errors.ShapelyError,
        ValueError,
        TypeError,
        LookupError,
        AttributeError,
        ArithmeticError,
        RecursionError,
    ):
        return None
