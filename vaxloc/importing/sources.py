"""Every table that a file holds, whatever its format."""

from __future__ import annotations

import tempfile
from dataclasses import replace
from pathlib import Path

from vaxloc.base.errors import InputError
from vaxloc.reading.cells import quoted
from vaxloc.reading.files.archives import unpack
from vaxloc.reading.files.csv_text import read_csv
from vaxloc.reading.files.geojson import read_geojson
from vaxloc.reading.files.gis import GIS_ENDINGS, read_gis
from vaxloc.reading.files.layers import Layer
from vaxloc.reading.names import fold
from vaxloc.study.files import CSV_ENDINGS, read_grids
from vaxloc.study.scenarios.options import exists
from vaxloc.text import listing, say, sentences

_TEXT, _JSON = (*CSV_ENDINGS, ".tab", ".psv", ".dat"), (".geojson", ".json")
_WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".xlsb", ".ods")


def read_layers(path: Path) -> list[Layer]:
    """Each named as messages should name it. FILE#NAME is one sheet or layer of a file."""
    path, wanted = _file_and_part(path)
    layers = _unzipped(path) if path.suffix.lower() in (".zip", ".kmz") else _layers(path)
    if wanted and not (named := [layer for layer in layers if fold(layer.title) == fold(wanted)]):
        titles = listing([quoted(layer.title) for layer in layers], 20)
        problem = say("{file} has no sheet or layer {name}.", file=path.name, name=quoted(wanted))
        raise InputError(sentences(problem, say("It has {titles}.", titles=titles)))
    return [
        replace(layer, grid=replace(layer.grid, name=f"[{path.name}]{layer.title}" if len(layers) > 1 else path.name))
        for layer in (named if wanted else layers)
    ]


def _file_and_part(path: Path) -> tuple[Path, str]:
    cuts = [(path.parent / path.name[:at], path.name[at + 1 :]) for at, sign in enumerate(path.name) if sign == "#"]
    return next((cut for cut in ((path, ""), *cuts) if exists(cut[0])), (path, ""))


def _layers(path: Path) -> list[Layer]:
    ending = path.suffix.lower()
    if ending in _JSON:
        return [read_geojson(path)]
    if ending in GIS_ENDINGS:
        return read_gis(path)
    return [Layer(grid, grid.name) for grid in ([read_csv(path, path.stem)] if ending in _TEXT else read_grids(path))]


def _unzipped(path: Path) -> list[Layer]:
    """A file that cannot be read may be a manual or a licence, so it counts only if there is nothing else."""
    layers, errors = [], []
    with tempfile.TemporaryDirectory(prefix="vaxloc-", ignore_cleanup_errors=True) as folder:
        for file, name in unpack(path, (*_TEXT, *_JSON, *_WORKBOOKS, *GIS_ENDINGS), Path(folder)).items():
            try:
                found = _layers(file)
            except InputError as error:
                # The reader knows only the temporary file, whose name would mean nothing to the planner.
                shown = say("{source} in {file}", source=name, file=path.name)
                errors.append((file.suffix not in GIS_ENDINGS, str(error).replace(file.name, shown)))
                continue
            stem = Path(name).stem
            layers += [replace(layer, title=f"{stem} {layer.title}" if len(found) > 1 else stem) for layer in found]
    if errors and (not layers or not min(errors)[0]):
        raise InputError(min(errors)[1])
    return layers
