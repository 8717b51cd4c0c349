"""What calamine does not tell about a sheet. It reads errors as blank and -6:00 as 18:00, and hides formats."""

from __future__ import annotations

import io
import zipfile
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import cast

from vaxloc.base.errors import InputError, InputProblem
from vaxloc.base.xml import parse_xml
from vaxloc.reading.cells import Cell, Formatted, Grid, Unreadable, address
from vaxloc.reading.limits import MOST_CELLS, MOST_TEXT
from vaxloc.reading.spreadsheet import MAX_COLUMNS
from vaxloc.text import say

Wanted = Callable[[str], bool]
Position = tuple[int, int]

NO_VALUE = Unreadable("a formula without a value", is_formula=True)  # not for the catalogue
ERROR_CODES = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}


@dataclass
class Marks:
    unreadable: dict[Position, Unreadable] = field(default_factory=dict)
    formats: dict[Position, str] = field(default_factory=dict)  # only those that change a number's meaning
    hidden_rows: set[int] = field(default_factory=set)
    merged: list[tuple[int, int, int, int]] = field(default_factory=list)
    is_hidden: bool = False

    def grid(self, name: str, rows: list[list[Cell]]) -> Grid:
        for (row, column), number_format in self.formats.items():
            if row < len(rows) and column < len(rows[row]) and type(value := rows[row][column]) in (int, float):
                rows[row][column] = Formatted(float(cast(float, value)), number_format)
        for (row, column), cell in self.unreadable.items():
            rows.extend([] for _ in range(row + 1 - len(rows)))
            rows[row].extend([None] * (column + 1 - len(rows[row])))
            rows[row][column] = cell
        return Grid(name, rows, frozenset(self.hidden_rows), tuple(self.merged), is_hidden=self.is_hidden)


def check_extent(name: str, lowest: Position, rightmost: Position) -> None:
    """A sheet is held as a full rectangle, so one stray cell in a far corner could take all memory."""
    height, width = lowest[0] + 1, rightmost[1] + 1
    if width > MAX_COLUMNS:
        raise ValueError("no spreadsheet has such a column")
    if height * width > MOST_CELLS:
        message = say(
            "The sheet reaches to {corners}: {rows} rows by {columns} columns, more than the {most} cells that can be "
            "read. Delete what lies far outside the table, or put many distances in a Distances file.",
            corners=list(dict.fromkeys([address(*lowest), address(*rightmost)])),
            rows=height,
            columns=width,
            most=MOST_CELLS,
        )
        raise InputError([InputProblem(message, name, address(*(rightmost if width > 256 else lowest)))])


def check_text(name: str, letters: int) -> None:
    """A file stores a repeated text once, so a small one could fill all memory."""
    if letters > MOST_TEXT:
        message = say(
            "The cells hold more than the {most} letters that can be read, with this sheet's. Look for a long "
            "text that was copied into many cells, and delete it.",
            most=MOST_TEXT,
        )
        raise InputError([InputProblem(message, name)])


def calamine_rows(data: bytes) -> Callable[[str], list[list[Cell]]]:
    from python_calamine import CalamineWorkbook

    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))

    def rows(name: str) -> list[list[Cell]]:
        sheet = workbook.get_sheet_by_name(name, load_merged_cells=False)  # `Marks` has them
        return cast(list[list[Cell]], sheet.to_python(skip_empty_area=False))

    return rows


def read_part(archive: zipfile.ZipFile, name: str) -> bytes:
    """A part of the archive, whose names ignore case. Empty if there is none."""
    names = {entry.replace("\\", "/").lower().lstrip("/"): entry for entry in archive.namelist()}
    entry = names.get(name.lower())
    if entry is None:
        return b""
    with archive.open(entry) as part:  # reading no more than the size that was declared, and checked
        return part.read(archive.getinfo(entry).file_size + 1)


def sheet_parts(archive: zipfile.ZipFile, relationships: str) -> dict[str, str]:
    """Each worksheet's part, by its relationship's ID."""
    parts = {}
    for link in parse_xml(read_part(archive, relationships)):
        if link.get("Type", "").endswith("/worksheet"):
            target = link.attrib["Target"]
            parts[link.attrib["Id"]] = target[1:] if target.startswith("/") else f"xl/{target.removeprefix('xl/')}"
    return parts
