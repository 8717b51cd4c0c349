"""A table from a statistics office or a registry, as a clean sheet for a new plan."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from vaxloc.reading.cells import Cell, Grid, cell_text, is_blank, quoted
from vaxloc.reading.fields import Sheet
from vaxloc.reading.layout.columns import Typed
from vaxloc.reading.layout.headings import Chosen
from vaxloc.reading.layout.table import Table
from vaxloc.reading.names import key, suggestion
from vaxloc.reading.numbers.column import NumberStyle
from vaxloc.reading.problems import Findings, InputError, InputProblem
from vaxloc.study.checks.coordinates import note_odd_coordinates
from vaxloc.study.checks.places import find_places, read_places
from vaxloc.study.csv_sheets import plain_numbers
from vaxloc.study.files import read_grids
from vaxloc.study.sheets import sheet_for

# A registry's Size may be "large". That matters only once a scenario uses the column, and is reported then.
_RARELY_USED = ("Size", "Opening cost")


def import_table(
    path: Path, sheet: Sheet, columns: Mapping[str, str] | None = None
) -> tuple[Grid, tuple[InputProblem, ...]]:
    """The regions or stations in a file, under the schema's names in row 1, and notes on what was done.

    `columns` maps a name of the schema to the file's heading for it. The file's other columns follow as they are.
    """
    table, findings = _best_table(Path(path), sheet, _chosen(columns or {}, sheet))
    if table.grid.caveat:
        findings.note(table.grid.caveat, table.name)
    made_ids = None if "ID" in table.columns or "ID" in table.misspelt else _make_ids(table, findings)
    typed = read_places(table, NumberStyle(), findings)
    for name, problems in typed.problems.items():
        if name in _RARELY_USED:
            first = next(iter(problems.values()))
            findings.notes.append(replace(first, message=f"{first.message} The column was copied as it is."))
        else:
            findings.errors += problems.values()
    findings.raise_errors()
    note_odd_coordinates([typed], findings)
    cells: list[list[Cell]] = [["ID", *made_ids]] if made_ids else []
    cells += [[c.name, *_values(typed, c.name)] for c in sheet.columns if c.name in table.columns]
    names = {key(column.name) for column in sheet.columns}
    for column, heading in table.own_columns().items():
        own = table.cells(column)
        label = f"{heading} in source" if key(heading) in names else heading
        cells.append([label, *(plain_numbers(own, table.grid.decimal_mark) if table.grid.is_csv else own)])
    renamed = [
        f"{quoted(table.heading(c))} as {name}"
        for name, c in table.columns.items()
        if key(table.heading(c)) != key(name)
    ]
    if renamed:
        findings.note(f"Read {', '.join(renamed)}.", table.name)
    return Grid(sheet.name, list(map(list, zip(*cells, strict=True)))), tuple(findings.notes)


def _chosen(columns: Mapping[str, str], sheet: Sheet) -> Chosen:
    names = {key(column.name): column.name for column in sheet.columns}
    for name in columns:
        if key(name) not in names:
            hint = suggestion(name, names.values()) or f" Its columns are {', '.join(names.values())}."
            raise InputError(f"{quoted(name)} is not a column of the {sheet.name} sheet.{hint}")
    return {names[key(name)]: heading for name, heading in columns.items()}


def _best_table(path: Path, sheet: Sheet, chosen: Chosen) -> tuple[Table, Findings]:
    """The sheet of that name, or else the one with most of the columns: a cover sheet has none."""
    grids = read_grids(path)
    grids = [grid for grid in grids if sheet_for(grid.name) is sheet] or grids
    found: list[tuple[Table, Findings]] = []
    for grid in grids:
        findings = Findings()
        name = path.name if grid.is_csv else f"[{path.name}]{grid.name}"
        if table := find_places(replace(grid, name=name), sheet, chosen, findings):
            found.append((table, findings))
    if not found:
        names = ", ".join(column.name for column in sheet.columns)
        raise InputError(f"{path.name} has no table of {sheet.name.lower()}: no rows under headings such as {names}.")
    table, findings = max(found, key=lambda pair: len(pair[0].columns))
    if rivals := [other.name for other, _ in found if other is not table and len(other.columns) == len(table.columns)]:
        findings.error(
            f'{rivals[0]} fits as well. Rename the sheet that you want to "{sheet.name}", or save it by itself.',
            table.name,
        )
    return table, findings


def _make_ids(table: Table, findings: Findings) -> list[str]:
    """A table without IDs is still a good start: its rows are numbered."""
    table.misspelt.add("ID")
    letter, digits = table.sheet.name[0], len(str(len(table.rows)))
    ids = [f"{letter}{number:0{digits}}" for number in range(1, len(table.rows) + 1)]
    findings.note(f"No column of IDs was found, so the rows were numbered {ids[0]} to {ids[-1]}.", table.name)
    return ids


def _values(typed: Typed, name: str) -> list[Cell]:
    if name in typed.problems:
        return typed.table.cells(typed.table.columns[name])
    values = typed.frame[name].tolist()
    if name == "Status":  # a blank stays blank
        cells = typed.table.cells(typed.table.columns[name])
        return [None if is_blank(cell) else value for cell, value in zip(cells, values, strict=True)]
    return [(cell_text(v) or None) if isinstance(v, str) else None if math.isnan(v) else v for v in values]
