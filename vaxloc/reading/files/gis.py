"""Reads GeoPackage, shapefiles and KML, through pyogrio."""

from __future__ import annotations

import codecs
import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from vaxloc.base.errors import InputError
from vaxloc.reading.files.code_pages import doubt, other_readings
from vaxloc.reading.files.csv_text import check_file
from vaxloc.reading.files.layers import Layer, check_size
from vaxloc.reading.geography.projections import gis_module
from vaxloc.reading.limits import MOST_FILE_BYTES
from vaxloc.text import say, sentences

GIS_ENDINGS = (".gpkg", ".shp", ".kml")
# KML's own fields, which say how to draw a place.
_STYLING = {"timestamp", "begin", "end", "altitudeMode", "tessellate", "extrude", "visibility", "drawOrder", "icon"}
_BYTES = "ISO-8859-1"  # one letter for each byte, so that the text can be decoded again


def read_gis(path: Path, code_page: str) -> list[Layer]:
    check_file(path, MOST_FILE_BYTES)
    ending = path.suffix.lower()
    _check_kind(path, ending)
    pyogrio = gis_module("pyogrio", say("Reading a {ending} file needs the extra gis.", ending=ending))
    try:
        with warnings.catch_warnings(action="ignore"):
            names = [name for name, _ in pyogrio.list_layers(path.absolute())]
            return [_layer(pyogrio, path.absolute(), name, code_page) for name in names]
    except InputError:
        raise
    except Exception as error:  # pyogrio fails in every way on damaged bytes
        message = say("{file} is damaged or was cut off. Fetch it again, or export it anew.", file=path.name)
        raise InputError(message) from error


def _check_kind(path: Path, ending: str) -> None:
    """GDAL goes by the content, and some of its formats would have it open other files or the network."""
    with path.open("rb") as file:
        start = file.read(4096)
    is_kml = b"<kml" in start and b"<!DOCTYPE" not in start and b"<OGRVRT" not in start and b"<GDAL" not in start
    is_real = {
        ".gpkg": start.startswith(b"SQLite format 3\0"),
        ".shp": start.startswith(b"\0\0\x27\x0a"),
        ".kml": is_kml,
    }
    if not is_real[ending]:
        raise InputError(
            say("{file} is not a real {ending} file, or is damaged. Fetch it again.", file=path.name, ending=ending)
        )
    if ending == ".shp" and (missing := [path.stem + part for part in (".shx", ".dbf") if part not in _beside(path)]):
        raise InputError(
            say("{file} needs {others} beside it. Name the zip file that it came in.", file=path.name, others=missing)
        )


def _beside(path: Path) -> set[str]:
    return {file.suffix.lower() for file in path.parent.iterdir() if file.stem == path.stem}


def _layer(pyogrio: Any, path: Path, name: str, code_page: str) -> Layer:
    is_unmarked = path.suffix.lower() == ".shp" and ".cpg" not in _beside(path)
    about = pyogrio.read_info(path, layer=name, force_feature_count=True, encoding=_BYTES if is_unmarked else None)
    check_size(path.name, about["features"], len(about["fields"]))
    if not is_unmarked:
        return _read(pyogrio, path, name, None)
    layer = _read(pyogrio, path, name, _BYTES)
    if not (odd := _beyond_ascii(layer)):
        return layer
    if decoded := _decoded(layer, "utf-8") or (code_page and _decoded(layer, code_page)):
        return decoded
    if code_page:
        problem = say("{file} cannot be read as {encoding}.", file=path.name, encoding=code_page)
        raise InputError(sentences(problem, other_readings(odd[0].encode(_BYTES), odd[0].encode(_BYTES))))
    layer = _read(pyogrio, path, name, None)  # the .dbf may hint at a code page, though often at a wrong one
    return replace(layer, grid=replace(layer.grid, caveat=doubt(next(iter(_beyond_ascii(layer)), odd[0]))))


def _beyond_ascii(layer: Layer) -> list[str]:
    return [cell for row in layer.grid.rows for cell in row if isinstance(cell, str) and not cell.isascii()]


def _decoded(layer: Layer, encoding: str) -> Layer | None:
    """A field may be cut off in the middle of a letter, which an incremental decoder drops."""
    decoder = codecs.getincrementaldecoder(encoding)
    try:
        texts = {text: decoder().decode(text.encode(_BYTES)) for text in _beyond_ascii(layer)}
    except UnicodeError:
        return None
    if all(map(str.isascii, texts.values())):  # Perú in Windows-1252 is no cut UTF-8
        return None
    rows = [[texts.get(cell, cell) if isinstance(cell, str) else cell for cell in row] for row in layer.grid.rows]
    return replace(layer, grid=replace(layer.grid, rows=rows), fields=[(str(cell),) for cell in rows[0]])


def _read(pyogrio: Any, path: Path, name: str, encoding: str | None) -> Layer:
    about, _, geometry, fields = pyogrio.raw.read(path, layer=name, force_2d=True, encoding=encoding)
    columns = {heading: field.tolist() for heading, field in zip(about["fields"], fields, strict=True)}
    if path.suffix.lower() == ".kml":
        columns = {heading: cells for heading, cells in columns.items() if heading not in _STYLING and any(cells)}
    if geometry is None:
        geometry = np.full(len(fields[0]) if len(fields) else 0, None, object)
    shapes = shapely.from_wkb(geometry, on_invalid="ignore")
    crs = "" if "Undefined" in (about["crs"] or "")[:40] else about["crs"] or ""
    return Layer.of(name, [(heading,) for heading in columns], list(columns.values()), shapes, crs)
