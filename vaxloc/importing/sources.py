"""Every table that a file holds, whatever its format, or the part that the planner points at."""

from __future__ import annotations

import tempfile
from dataclasses import replace
from pathlib import Path

from openpyxl.utils import range_boundaries

from vaxloc.base.errors import InputError, InputProblem
from vaxloc.importing.request import typed_value
from vaxloc.reading.cells import Cell, quoted
from vaxloc.reading.files.archives import unpack
from vaxloc.reading.files.csv_text import read_csv
from vaxloc.reading.files.gis import GIS_ENDINGS, read_gis
from vaxloc.reading.files.json_text import read_json
from vaxloc.reading.files.layers import Layer
from vaxloc.reading.names import fold
from vaxloc.study.files import CSV_ENDINGS, read_grids
from vaxloc.study.scenarios.options import exists
from vaxloc.text import listing, say, sentences

_TEXT, _JSON = (*CSV_ENDINGS, ".tab", ".psv", ".dat"), (".geojson", ".json")
_WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".xlsb", ".ods")


def read_layers(path: Path, encoding: str) -> list[Layer]:
    """Each named as messages should name it. FILE#NAME is one sheet or layer, and FILE#NAME!A4:E9 a range of it."""
    path, part = file_and_part(path)
    layers = _unzipped(path, encoding) if path.suffix.lower() in (".zip", ".kmz") else _layers(path, encoding)
    layers = [
        replace(layer, grid=replace(layer.grid, name=f"[{path.name}]{layer.title}" if len(layers) > 1 else path.name))
        for layer in layers
    ]
    if not part:
        return layers
    if named := _titled(layers, part):
        return named
    if ":" not in part:
        raise _no_such_part(path, part, layers)
    title, _, cells = part.rpartition("!")
    named = _titled(layers, title) if title else layers
    if not named:
        raise _no_such_part(path, title, layers)
    if len(named) > 1:
        example = typed_value(f"{path}#{named[0].title}!{cells}")
        raise InputError(say("Name the sheet before the range, as in {example}.", example=example))
    return [_range(named[0], cells)]


def file_and_part(path: Path) -> tuple[Path, str]:
    cuts = [(path.parent / path.name[:at], path.name[at + 1 :]) for at, sign in enumerate(path.name) if sign == "#"]
    return next((cut for cut in ((path, ""), *cuts) if exists(cut[0])), (path, ""))


def _titled(layers: list[Layer], title: str) -> list[Layer]:
    """Excel puts a name with spaces between apostrophes."""
    return [layer for layer in layers if fold(layer.title) in (fold(title), fold(title).strip("'"))]


def _no_such_part(path: Path, title: str, layers: list[Layer]) -> InputError:
    titles = listing([quoted(layer.title) for layer in layers], 20)
    problem = say("{file} has no sheet or layer {name}.", file=path.name, name=quoted(title))
    return InputError(sentences(problem, say("It has {titles}.", titles=titles)))


def _range(layer: Layer, cells: str) -> Layer:
    """Blank outside the range, so that every cell keeps its address."""
    grid = layer.grid
    if layer.fields:
        raise InputError(say("{file} is no sheet or CSV file, so it has no ranges.", file=grid.name))
    try:
        left, top, right, bottom = range_boundaries(cells.strip())
    except ValueError:
        message = say("{text} is not a range. Name its first cell and its last, such as A4:E9.", text=quoted(cells))
        raise InputError(message) from None
    first_row, first_column = max(top or 1, 1) - 1, (left or 1) - 1
    rows: list[list[Cell]] = [[] for _ in grid.rows[:first_row]]
    for row in grid.rows[first_row:bottom]:
        # A stray separator must still show.
        is_shifted = grid.is_csv and len(row) > len(grid.rows[first_row]) >= (right or 0)
        rows.append([*[None] * first_column, *row[first_column : None if is_shifted else right]])
    merged = tuple(each for each in grid.merged if each[0] >= first_row and each[1] >= first_column)
    return replace(layer, grid=replace(grid, rows=rows, merged=merged), is_range=True)


def _layers(path: Path, encoding: str) -> list[Layer]:
    ending = path.suffix.lower()
    if ending in _JSON:
        return read_json(path)
    if ending in GIS_ENDINGS:
        return read_gis(path, encoding)
    grids = [read_csv(path, path.stem, encoding)] if ending in _TEXT else read_grids(path)
    return [Layer(grid, grid.name) for grid in grids]


def _unzipped(path: Path, encoding: str) -> list[Layer]:
    """A file that cannot be read may be a manual or a licence, so it counts only if there is nothing else."""
    layers, errors = [], []
    with tempfile.TemporaryDirectory(prefix="vaxloc-", ignore_cleanup_errors=True) as folder:
        for file, stem in unpack(path, (*_TEXT, *_JSON, *_WORKBOOKS, *GIS_ENDINGS), Path(folder)).items():
            try:
                found = _layers(file, encoding)
            except InputError as error:
                problem = InputProblem(str(error), path.name)
                if file.suffix in GIS_ENDINGS:
                    raise InputError([problem]) from error
                errors.append(problem)
                continue
            layers += [replace(layer, title=f"{stem} {layer.title}" if len(found) > 1 else stem) for layer in found]
    if errors and not layers:
        raise InputError(errors)
    return layers
