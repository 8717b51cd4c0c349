"""What stands on an input sheet, probably for the plan, and is not read."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping

from vaxloc.base.errors import InputLog
from vaxloc.reading.cells import Grid, address, is_blank, quoted
from vaxloc.reading.fields import Field
from vaxloc.reading.layout.table import SET_ASIDE, InputTable, note_unheaded_numbers
from vaxloc.reading.names import key
from vaxloc.reading.numbers.spelling import is_figure
from vaxloc.reading.vocabulary import words
from vaxloc.text import say, sentences

_PATTERNS: Mapping[str, Mapping[str, tuple[re.Pattern[str], ...]]] = words("sheets")["columns"]


def note_strays(table: InputTable, log: InputLog, *, any_figures: bool = False) -> None:
    """With `any_figures`, the sheet seldom has figures of the planner's own, so any may be a column that it lacks."""
    note_unheaded_numbers(table, log)
    note_merged_cells(table.grid, set(table.rows), set(table.columns.values()), log)
    lacking = [column for column in table.sheet.columns if _is_lacking(table, column)]
    for at, heading in table.own_columns().items():
        if heading.endswith(SET_ASIDE) or not table.is_filled(at):
            continue
        meant = [column.name for column in lacking if _fits(heading, table.sheet.name, column.name)]
        if not meant and any_figures and any(map(is_figure, table.cells(at))):
            meant = [column.name for column in lacking if not column.is_text]
        place = table.heading_cell(at)
        if meant and not any((note.sheet, note.cell) == (table.name, place) for note in log.notes):
            problem = say("The column {heading} is not used.", heading=quoted(heading))
            fix = say("If it is meant as {names:or}, head it so.", names=[quoted(name) for name in meant])
            log.note(sentences(problem, fix), table.name, place, "unused column")


def _is_lacking(table: InputTable, column: Field) -> bool:
    """And a blank there means something, so that the plan would look right without it."""
    if not column.blank or column.name in (*table.chosen, *table.misspelt):
        return False
    return column.name not in table.columns or not table.is_filled(table.columns[column.name])


def _fits(heading: str, sheet: str, column: str) -> bool:
    return any(pattern.search(key(heading)) for pattern in _PATTERNS.get(sheet, {}).get(column, ()))


def note_merged_cells(
    grid: Grid, rows: Collection[int], columns: Collection[int], log: InputLog, *, down_too: bool = False
) -> None:
    """A cell that is merged across columns looks as if it filled them all."""
    for top, left, bottom, right in grid.merged:
        covers = any(left < column <= right for column in columns) or (down_too and bottom > top)
        if covers and top in rows and left in columns and not all(map(is_blank, grid.rows[top][left : left + 1])):
            message = say(
                "This cell is merged with others up to {cell}, which count as blank. Unmerge it and fill in each.",
                cell=address(bottom, right),
            )
            log.note(message, grid.name, address(top, left), "merged")
