"""The planner's own regions or stations, with the areas that they lie in."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from vaxloc.base.arrays import Floats
from vaxloc.base.errors import InputProblem
from vaxloc.importing.maps.areas import STATE, Division, name_at
from vaxloc.importing.sheets import ImportedSheet
from vaxloc.reading.cells import Cell, Grid, cell_text, quoted
from vaxloc.reading.layout.table import SET_ASIDE
from vaxloc.reading.names import fold, key
from vaxloc.text import say, say_n


def points_of(sheet: ImportedSheet) -> Floats:
    """NaN where a row has none."""
    points = np.full((sheet.table.rows, 2), np.nan)
    for axis, name in enumerate(("Latitude", "Longitude")):
        if name in sheet.table.known:
            points[:, axis] = [cell if isinstance(cell, float) else np.nan for cell in sheet.table.known[name].cells]
    return np.where((np.abs(points) <= [90, 360]).all(axis=1, keepdims=True), points, np.nan)


def with_areas(sheet: ImportedSheet, division: Division) -> ImportedSheet:
    """No column moves. The file's own District stays, but not its State, in which the regions' spelling counts."""
    rows, notes = [list(row) for row in sheet.grid.rows], []
    places = division.locate(points_of(sheet))
    for heading in division.headings:
        names: list[Cell] = [name_at(division.by_heading[heading], place) or None for place in places[heading]]
        column = next((at for at, text in enumerate(rows[0]) if key(cell_text(text)) == key(heading)), None)
        if column is None:
            _append(rows, heading, names)
        elif heading == STATE:
            notes += _replace_states(rows, column, names)
    if STATE in division.headings and (n := sum(row[rows[0].index(STATE)] is None for row in rows[1:])):
        notes.append(
            say_n(
                "{n} row lies in none of the areas, so its State is blank.",
                "{n} rows lie in none of the areas, so their State is blank.",
                n,
            )
        )
    problems = (InputProblem(note, sheet.grid.name) for note in notes)
    return replace(sheet, grid=Grid(sheet.grid.name, rows), notes=(*sheet.notes, *problems))


def _replace_states(rows: list[list[Cell]], column: int, names: list[Cell]) -> list[str]:
    """Where the file's own differ they are set aside, with a note."""
    own = [row[column] for row in rows[1:]]
    for row, name in zip(rows[1:], names, strict=True):
        row[column] = name or row[column]
    pairs = zip(own, names, strict=True)
    if not any(old and new and fold(cell_text(old)) != fold(cell_text(new)) for old, new in pairs):
        return []
    aside = STATE + SET_ASIDE
    if aside in rows[0]:
        aside += " file"
    _append(rows, aside, own)
    return [
        say(
            "State is the area that each row lies in. The file's own is in the column {heading}.", heading=quoted(aside)
        )
    ]


def _append(rows: list[list[Cell]], heading: str, cells: list[Cell]) -> None:
    for row, cell in zip(rows, [heading, *cells], strict=True):
        row.append(cell)
