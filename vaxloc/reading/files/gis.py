"""Reads GeoPackage, shapefiles and KML, through pyogrio."""

from __future__ import annotations

import warnings
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from vaxloc.base.errors import InputError
from vaxloc.reading.files.csv_text import check_file
from vaxloc.reading.files.layers import Layer, check_size
from vaxloc.reading.geography.projections import gis_module
from vaxloc.reading.limits import MOST_FILE_BYTES
from vaxloc.text import say

GIS_ENDINGS = (".gpkg", ".shp", ".kml")
# KML's own fields, which say how to draw a place.
_STYLING = {"timestamp", "begin", "end", "altitudeMode", "tessellate", "extrude", "visibility", "drawOrder", "icon"}


def read_gis(path: Path) -> list[Layer]:
    check_file(path, MOST_FILE_BYTES)
    ending = path.suffix.lower()
    _check_kind(path, ending)
    pyogrio = gis_module("pyogrio", say("Reading a {ending} file needs the extra gis.", ending=ending))
    try:
        with warnings.catch_warnings(action="ignore"):
            names = [name for name, _ in pyogrio.list_layers(path.absolute())]
            return [_layer(pyogrio, path.absolute(), name) for name in names]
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
    beside = {file.suffix.lower() for file in path.parent.iterdir() if file.stem == path.stem}
    if ending == ".shp" and (missing := [path.stem + part for part in (".shx", ".dbf") if part not in beside]):
        raise InputError(
            say("{file} needs {others} beside it. Name the zip file that it came in.", file=path.name, others=missing)
        )


def _layer(pyogrio: Any, path: Path, name: str) -> Layer:
    about = pyogrio.read_info(path, layer=name, force_feature_count=True)
    check_size(path.name, about["features"], len(about["fields"]))
    about, _, geometry, fields = pyogrio.raw.read(path, layer=name, force_2d=True)
    columns = {heading: field.tolist() for heading, field in zip(about["fields"], fields, strict=True)}
    if path.suffix.lower() == ".kml":
        columns = {heading: cells for heading, cells in columns.items() if heading not in _STYLING and any(cells)}
    if geometry is None:
        geometry = np.full(len(fields[0]) if len(fields) else 0, None, object)
    shapes = shapely.from_wkb(geometry, on_invalid="ignore")
    crs = "" if "Undefined" in (about["crs"] or "")[:40] else about["crs"] or ""
    return Layer.of(name, list(columns), list(columns.values()), shapes, crs)
