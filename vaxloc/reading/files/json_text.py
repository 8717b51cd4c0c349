"""Reads GeoJSON features, and the lists of records in other JSON."""

from __future__ import annotations

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from shapely.geometry import shape

from vaxloc.base.errors import InputError
from vaxloc.reading.files.container import read_bytes
from vaxloc.reading.files.layers import Keys, Layer, check_size
from vaxloc.reading.names import key
from vaxloc.text import say

_FEATURE = {"geometry", "properties"}


def read_json(path: Path) -> list[Layer]:
    data = read_bytes(path)
    try:
        layers = _layers(json.loads(data), path.name)
    except InputError:
        raise
    except UnicodeDecodeError:
        message = say("{file} is not in UTF-8, as JSON must be. Export or save it again as that.", file=path.name)
        raise InputError(message) from None
    except json.JSONDecodeError as error:
        place = {"file": path.name, "line": str(error.lineno), "letter": str(error.colno)}
        message = say(
            "{file} is no valid JSON in line {line}, at letter {letter}. It may be cut off: fetch it again.",
            **place,
        )
        raise InputError(message) from None
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
        layers = []
    if not layers:
        message = say(
            "{file} holds no list of features or records. Export the table as GeoJSON or CSV.", file=path.name
        )
        raise InputError(message)
    return layers


def _layers(document: Any, file: str) -> list[Layer]:
    kind = document.get("type") if isinstance(document, dict) else None
    if kind == "Topology":
        raise InputError(say("{file} is TopoJSON. Export it as GeoJSON.", file=file))
    lists = [("", [document])] if kind == "Feature" else list(_lists(document, ""))
    features = [items for _, items in lists if isinstance(items[0], dict) and items[0].keys() >= _FEATURE]
    if len(features) == 1:
        lists = [("", features[0])]
    layers = []
    for title, items in lists:
        if isinstance(items[0], list):
            layers.append(_rows(title, items[0], items[1:], file))
        elif items[0].keys() >= _FEATURE or kind in ("Feature", "FeatureCollection"):
            layers.append(_features(title, items, document, file))
        else:
            layers.append(Layer.of(title, *_columns([dict(_flat(item, ())) for item in items], file), None))
    return layers


def _rows(title: str, heading: list[Any], rows: list[list[Any]], file: str) -> Layer:
    """By position, since two columns may have one heading."""
    check_size(file, len(rows), len(heading))
    for number, row in enumerate(rows, 2):
        if len(row) > len(heading):
            message = say(
                "Row {row} of {file} has more values than the heading. Correct it.", row=str(number), file=file
            )
            raise InputError(message)
    columns = [[row[at] if at < len(row) else None for row in rows] for at in range(len(heading))]
    return Layer.of(title, [(str(name),) for name in heading], columns, None)


def _lists(value: Any, title: str) -> Iterator[tuple[str, list[Any]]]:
    """Those of records or of rows, however deep they lie, each with the keys that lead to it."""
    if isinstance(value, dict):
        for name, inner in value.items():
            yield from _lists(inner, f"{title} {name}".strip())
    elif isinstance(value, list) and set(map(type, value)) in ({dict}, {list}):
        yield title, value


def _flat(record: dict[str, Any], keys: Keys) -> Iterator[tuple[Keys, Any]]:
    for name, value in record.items():
        if isinstance(value, dict) and not value.keys() >= {"type", "coordinates"}:
            yield from _flat(value, (*keys, name))
        else:
            yield (*keys, name), value


def _columns(records: list[dict[Keys, Any]], file: str) -> tuple[list[Keys], list[list[Any]]]:
    fields = list(dict.fromkeys(keys for record in records for keys in record))
    check_size(file, len(records), len(fields))
    return fields, [[record.get(keys) for record in records] for keys in fields]


def _features(title: str, features: list[dict[str, Any]], document: Any, file: str) -> Layer:
    properties = (dict(feature.get("properties") or {}) for feature in features)
    fields, columns = _columns([{(name,): value for name, value in each.items()} for each in properties], file)
    if "fid" not in (key(name) for (name,) in fields) and any("id" in feature for feature in features):
        fields.append(("FID",))
        columns.append([feature.get("id") for feature in features])
    shapes = np.full(len(features), None, object)
    shapes[:] = [_shape(feature.get("geometry")) for feature in features]
    system = document.get("crs") if isinstance(document, dict) else None
    return Layer.of(title, fields, columns, shapes, str(((system or {}).get("properties") or {}).get("name", "")))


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
