"""A study, or plain cells, from a workbook or a folder of CSV files."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from urllib.parse import unquote

from vaxloc.base.errors import InputError, InputLog
from vaxloc.reading.cells import Grid, cell_text
from vaxloc.reading.files.container import read_bytes, read_workbook
from vaxloc.reading.files.csv_text import check_file, count_bytes, read_csv
from vaxloc.reading.files.marks import Wanted
from vaxloc.reading.files.tops import csv_top, workbook_tops
from vaxloc.reading.limits import MOST_DISTANCE_FILE_BYTES, MOST_FILE_BYTES
from vaxloc.study.entries import read_settings, with_setting
from vaxloc.study.parse import parse_study
from vaxloc.study.scenarios.options import named_file
from vaxloc.study.schema import ALL_SHEETS, DISTANCES, SETTINGS
from vaxloc.study.sheets import input_grids, is_input_sheet, pick_sheets, sheet_for
from vaxloc.study.study import Study
from vaxloc.text import say

CSV_ENDINGS = (".csv", ".tsv", ".txt")
LARGE_DISTANCES = 20 * 2**20  # bytes, from which a folder's Distances.csv is read as a Distances file would be


def read_study(path: Path, *, overrides: Sequence[str] = (), only: Sequence[str] = ()) -> Study:
    """Read and check a workbook or a folder of CSV files. `overrides` and `only` are as in `parse_study`."""
    path = Path(path)
    if _is_folder(path):
        grids, digest = input_grids(partial(_read_folder, path), overrides), ""
        folder, title, tops = path, path.resolve().name, partial(folder_tops, path)
    else:
        if path.suffix.lower() in CSV_ENDINGS:
            check_file(path, MOST_FILE_BYTES)
            message = say(
                "{file} is one table, and a plan needs at least two. Name a folder with Regions.csv and "
                "Stations.csv, or make a workbook: vaxloc new plan.xlsx --regions FILE --stations FILE",
                file=path.name,
            )
            raise InputError(message)
        data = read_bytes(path)
        grids, digest = input_grids(partial(read_workbook, data, path), overrides), hashlib.sha256(data).hexdigest()
        folder, title, tops = path.parent, path.stem, partial(workbook_tops, data, path)
    study = parse_study(grids, title=title, folder=folder, overrides=overrides, only=only, tops=tops)
    study.source, study.source_digest = path, digest
    return study


def read_grids(path: Path, wanted: Wanted | None = None) -> list[Grid]:
    """The cells of a workbook's sheets, of one CSV file or of a folder of them: all, or those that `wanted` names."""
    path, wanted = Path(path), wanted or (lambda name: True)
    if _is_folder(path):
        return _read_folder(path, wanted)
    if path.suffix.lower() in CSV_ENDINGS:
        return [read_csv(path, path.stem)] if wanted(path.stem) else []
    return read_workbook(read_bytes(path), path, wanted)


def _read_folder(folder: Path, wanted: Wanted) -> list[Grid]:
    """The file that Distances file names is no sheet. Distances too many for a sheet become that file."""
    files = _csv_files(folder)
    candidates = {file: read_csv(file, name) for name, file in files if sheet_for(name) is SETTINGS}
    settings = pick_sheets(list(candidates.values()), InputLog()).get(SETTINGS)
    entry = read_settings(settings, InputLog()).entries.get("distances_file")
    apart = named_file(cell_text(entry.value), entry, folder) if entry else None
    large = [file for name, file in files if sheet_for(name) is DISTANCES and _exceeds_a_sheet(file)]
    added = []
    if large and not entry:
        apart, added = large[0].absolute(), [with_setting(settings, "Distances file", large[0].name)]
        files = [(name, file) for name, file in files if file not in candidates or candidates[file] is not settings]
    grids = [
        candidates.get(file) or read_csv(file, name)
        for name, file in files
        if wanted(name) and file.absolute() != apart
    ]
    return grids + [grid for grid in added if wanted(grid.name)]


def folder_tops(folder: Path, wanted: Wanted) -> list[Grid]:
    """Also of a workbook that is named like one sheet, as Deliveries.xlsx is."""
    tops = [csv_top(file, name) for name, file in _csv_files(folder) if wanted(name)]
    for file in sorted(folder.iterdir()):
        if file.suffix.lower() in (".xlsx", ".xls", ".ods") and sheet_for(file.stem, ALL_SHEETS):
            with suppress(InputError):
                sheets = workbook_tops(read_bytes(file), file, lambda name: True)
                tops += [Grid(file.name, grid.rows, is_csv=True) for grid in sheets[:1]]
    return tops


def _exceeds_a_sheet(file: Path) -> bool:
    check_file(file, MOST_DISTANCE_FILE_BYTES)
    return file.stat().st_size > LARGE_DISTANCES or count_bytes(file, b"\n") > 1_000_000


def _csv_files(folder: Path) -> list[tuple[str, Path]]:
    """Each CSV file with its sheet's name. A % and two digits stand for a letter that a file's name cannot hold."""
    try:
        files = [file for file in sorted(folder.iterdir()) if file.is_file() and not file.name.startswith((".", "~$"))]
    except OSError as error:
        message = say("The folder {folder} cannot be opened ({reason}).", folder=folder, reason=error.strerror)
        raise InputError(message) from None
    endings = {file: file.suffix.lower() for file in files}
    tables = [
        file
        for file in files
        if endings[file] in CSV_ENDINGS and (endings[file] != ".txt" or is_input_sheet(file.stem, ALL_SHEETS))
    ]
    if not tables:
        message = say(
            "The folder {folder} has no CSV files. Name a workbook, or a folder with Regions.csv and Stations.csv.",
            folder=folder,
        )
        raise InputError(message)
    return [(unquote(file.stem), file) for file in tables]


def _is_folder(path: Path) -> bool:
    return os.path.isdir(path)  # noqa: PTH112, as Path.is_dir raises for a name that is too long or forbidden
