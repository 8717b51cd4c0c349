"""Cells that were read, as a page that reads back the same."""

from __future__ import annotations

import datetime
from collections.abc import Sequence
from dataclasses import replace

from vaxloc.base.errors import InputError, InputProblem
from vaxloc.reading.cells import Cell, Formatted, Grid, address, cell_text
from vaxloc.reading.limits import MOST_LETTERS
from vaxloc.reading.spreadsheet import MAX_COLUMNS, MAX_ROWS
from vaxloc.text import say
from vaxloc.workbook.layout import looks
from vaxloc.workbook.layout.page import ColumnLook, Page, Value

_DAY = datetime.timedelta(days=1)
_DAY_ZERO = datetime.datetime(1899, 12, 30)
_SAMPLE = 2000  # rows that decide a column's width


def plain_page(grid: Grid) -> Page:
    """The cells where they were, with no header or help."""
    page = Page(grid.name, [ColumnLook(width_of(grid.rows, column)) for column in range(columns_in(grid.rows))])
    add_cells(page, grid.rows)
    page.merges = list(grid.merged)
    return page


def columns_in(rows: Sequence[Sequence[Cell]]) -> int:
    return max(map(len, rows), default=0)


def width_of(rows: Sequence[Sequence[Cell]], column: int, least: int = 10) -> int:
    widest = max((len(cell_text(row[column])) for row in rows[:_SAMPLE] if column < len(row)), default=0)
    return max(least, min(widest + 3, 40))


def add_cells(page: Page, rows: Sequence[Sequence[Cell]]) -> None:
    if len(page.rows) + len(rows) > MAX_ROWS or columns_in(rows) > MAX_COLUMNS:
        message = say(
            "{sheet} is larger than a sheet, which holds {rows} rows and {columns} columns. "
            "Distances can stay in a CSV file, named in the setting Distances file.",
            sheet=page.name,
            rows=MAX_ROWS,
            columns=MAX_COLUMNS,
        )
        raise InputError(message)
    for row in rows:
        page.rows.append([_value(page, column, cell) for column, cell in enumerate(row)])


def _value(page: Page, column: int, cell: Cell) -> Value:
    """The value for the row that is being added, whose number format is noted on the page."""
    if isinstance(cell, str) and len(cell) > MOST_LETTERS:
        message = say("The text is longer than the {most} characters that a cell holds. Shorten it.", most=MOST_LETTERS)
        raise InputError([InputProblem(message, page.name, address(len(page.rows), column))])
    if not isinstance(cell, Formatted | datetime.date | datetime.time | datetime.timedelta):
        return cell
    number = cell if isinstance(cell, Formatted) else _as_number(cell)
    style = page.columns[column].style if column < len(page.columns) else looks.PLAIN
    page.styles.setdefault(len(page.rows), {})[column] = replace(style, number_format=number.number_format)
    return number.value


def _as_number(moment: datetime.date | datetime.time | datetime.timedelta) -> Formatted:
    if isinstance(moment, datetime.timedelta):
        return Formatted(moment / _DAY, "[h]:mm:ss")
    if isinstance(moment, datetime.time):
        return Formatted(_as_number(datetime.datetime.combine(_DAY_ZERO, moment)).value, "hh:mm:ss")
    if isinstance(moment, datetime.datetime):
        return Formatted((moment.replace(tzinfo=None) - _DAY_ZERO) / _DAY, "yyyy-mm-dd hh:mm:ss")
    return Formatted((moment - _DAY_ZERO.date()).days, "yyyy-mm-dd")


def add_header(page: Page, header: list[Cell], height: float = 24) -> None:
    add_cells(page, [header])
    formats = page.styles.get(0, {})
    page.styles[0] = {
        at: replace(looks.HEADER, number_format=formats.get(at, looks.TEXT).number_format) for at in range(len(header))
    }
    page.heights[0] = height
