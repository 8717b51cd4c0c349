"""The first rows of sheets and files that are not input: enough to see what they hold, however large they are."""

from __future__ import annotations

import io
import re
import zipfile
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from pathlib import Path

from vaxloc.base.errors import InputError
from vaxloc.reading.cells import Grid
from vaxloc.reading.files.container import read_workbook
from vaxloc.reading.files.csv_text import csv_cell, find_dialect, read_rows
from vaxloc.reading.files.marks import Wanted

TOP_ROWS = 30
_TOP_BYTES = 2**18
_END_OF_ROW = re.compile(rb"</([\w.-]+:)?row>")


def csv_top(path: Path, name: str) -> Grid:
    """Without rows, if the file cannot be read."""
    try:
        rows = [list(map(csv_cell, row)) for row in islice(read_rows(path, find_dialect(path)), TOP_ROWS)]
    except (InputError, OSError):
        rows = []
    return Grid(name, rows, is_csv=True)


def workbook_tops(data: bytes, path: Path, wanted: Wanted) -> list[Grid]:
    """A sheet that cannot be read is left out, since a sheet of the planner's own must never stop a run."""
    with suppress(Exception):  # it is no zip archive, or one with a damaged part
        data = _cut_short(data)
    grids: list[Grid] = []
    try:
        grids = read_workbook(data, path, wanted)
    except InputError as error:
        if at_fault := {problem.sheet for problem in error.problems if problem.sheet and wanted(problem.sheet)}:
            return workbook_tops(data, path, lambda name: name not in at_fault and wanted(name))
    return [replace(grid, rows=grid.rows[:TOP_ROWS]) for grid in grids]


def _cut_short(data: bytes) -> bytes:
    """An .xlsx with only the start of each long sheet."""
    copy = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as archive, zipfile.ZipFile(copy, "w") as short:
        if "xl/workbook.xml" not in archive.namelist():
            return data
        for name in archive.namelist():
            if name.startswith("xl/worksheets/"):
                with archive.open(name) as part:
                    short.writestr(name, _whole_rows(part.read(_TOP_BYTES)))
            elif re.fullmatch(r"(xl/)?(_rels/)?[^/]+", name):  # no pictures, and no pivot tables' data
                short.writestr(name, archive.read(name))
    return copy.getvalue()


def _whole_rows(start: bytes) -> bytes:
    if len(start) < _TOP_BYTES:
        return start
    if not (ends := list(_END_OF_ROW.finditer(start))):
        return b"<worksheet><sheetData></sheetData></worksheet>"
    prefix = ends[-1][1] or b""
    return start[: ends[-1].end()] + b"</%ssheetData></%sworksheet>" % (prefix, prefix)
