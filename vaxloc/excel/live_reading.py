"""An open workbook's cells, unsaved edits included, as the same grids that a file gives."""

from __future__ import annotations

import datetime
from collections.abc import Callable, Iterator
from contextlib import suppress
from decimal import Decimal
from itertools import islice, product
from typing import Any, NamedTuple

from openpyxl.utils.datetime import WINDOWS_EPOCH, from_excel

from vaxloc.base.errors import InputError, InputProblem
from vaxloc.excel import native
from vaxloc.reading.cells import (
    NO_TIME,
    Cell,
    Formatted,
    Grid,
    Unreadable,
    address,
    can_be_time,
    changes_meaning,
    is_elapsed_format,
    is_time_format,
)
from vaxloc.reading.files.tops import TOP_ROWS
from vaxloc.reading.limits import MOST_CELLS
from vaxloc.text import say

_CELLS_PER_CALL = 200_000  # AppleScript gives up on a call that takes too long
_TOP_COLUMNS = 40
_MOST_ROW_BLOCKS = 1000  # hidden rows only lead to a note, which is not worth a long wait
# Windows gives an error as 0x800A0000 plus its number in Excel's list.
_ERRORS = {
    2000: "#NULL!",
    2007: "#DIV/0!",
    2015: "#VALUE!",
    2023: "#REF!",
    2029: "#NAME?",
    2036: "#NUM!",
    2042: "#N/A",
    2043: "#GETTING_DATA",
    2045: "#SPILL!",
    2047: "#BLOCKED!",
    2049: "#FIELD!",
    2050: "#CALC!",
}


class Block(NamedTuple):
    """A rectangle of cells, counted from 0, with both ends included."""

    top: int
    left: int
    bottom: int
    right: int

    def on(self, sheet: Any) -> Any:
        return sheet.range((self.top + 1, self.left + 1), (self.bottom + 1, self.right + 1))

    def places(self) -> Iterator[tuple[int, int]]:
        return product(range(self.top, self.bottom + 1), range(self.left, self.right + 1))

    def halves(self) -> tuple[Block, ...]:
        """Columns first, since formats mostly run down them."""
        if self.left < self.right:
            middle = (self.left + self.right) // 2
            return self._replace(right=middle), self._replace(left=middle + 1)
        middle = (self.top + self.bottom) // 2
        return (self._replace(bottom=middle), self._replace(top=middle + 1)) if self.top < self.bottom else ()

    def slices(self) -> Iterator[Block]:
        """Runs of rows small enough for one call."""
        step = max(_CELLS_PER_CALL // (self.right - self.left + 1), 1)
        for top in range(self.top, self.bottom + 1, step):
            yield self._replace(top=top, bottom=min(top + step - 1, self.bottom))


def block_of(cells: Any) -> Block:
    top, left, (height, width) = cells.row - 1, cells.column - 1, cells.shape
    return Block(top, left, top + height - 1, left + width - 1)


def live_grids(book: Any, wanted: Callable[[str], bool]) -> list[Grid]:
    return [_grid(sheet) for sheet in book.sheets if wanted(sheet.name)]


def live_tops(book: Any, wanted: Callable[[str], bool]) -> list[Grid]:
    """The first rows, in one call for each sheet. One that Excel will not show must not stop the run."""
    tops = []
    for sheet in (sheet for sheet in book.sheets if wanted(sheet.name)):
        with suppress(Exception):
            tops.append(Grid(sheet.name, values_of(sheet, Block(0, 0, TOP_ROWS - 1, _TOP_COLUMNS - 1))))
    return tops


def values_of(sheet: Any, block: Block) -> list[list[Cell]]:
    """Raw values, because xlwings' converters turn an error into a blank, and a blank capacity is unlimited."""
    rows: list[list[Cell]] = []
    for part in block.slices():
        cells = part.on(sheet)
        values = [[_cell(value) for value in row] for row in _raw_values(sheet, part)]
        if (texts := native.shown_texts(cells)) is not None:
            for row, shown in zip(values, _two_dimensional(texts, part), strict=True):
                for column, text in enumerate(shown):
                    if str(text).startswith("#") and (row[column] is None or isinstance(row[column], Unreadable)):
                        row[column] = Unreadable(text)
        rows += values
    return rows


def _raw_values(sheet: Any, block: Block) -> list[list[object]]:
    """Windows rounds a cell that is formatted as currency to four places, and fails on a date that cannot be."""
    cells = block.on(sheet)
    try:
        rows = [list(row) for row in _two_dimensional(cells.raw_value, block)]
    except Exception:
        if not (halves := block.halves()):
            return [[native.plain_values(cells)]]
        first, second = (_raw_values(sheet, half) for half in halves)
        return [a + b for a, b in zip(first, second, strict=True)] if block.left < block.right else first + second
    if any(Decimal in set(map(type, row)) for row in rows):
        for row, plain in zip(rows, _two_dimensional(native.plain_values(cells), block), strict=True):
            row[:] = [exact if isinstance(value, Decimal) else value for value, exact in zip(row, plain, strict=True)]
    return rows


def _two_dimensional(values: Any, block: Block) -> Any:
    if not isinstance(values, list | tuple):
        return [[values]]
    if isinstance(values[0], list | tuple):
        return values
    return [values] if block.top == block.bottom else [[value] for value in values]


def _cell(value: object) -> Cell:
    if value is None or isinstance(value, str):
        return value or None
    if isinstance(value, bool | float):
        return value
    if isinstance(value, datetime.datetime):
        # Not `to_excel`: Windows counts plain days, without Excel's 29 February 1900.
        return _moment((value.replace(tzinfo=None) - WINDOWS_EPOCH) / datetime.timedelta(days=1))
    if isinstance(value, int):
        return Unreadable(_ERRORS.get(value & 0xFFFF, "#ERROR")) if value >> 16 == -0x7FF6 else value
    return Unreadable("#ERROR")


def _grid(sheet: Any) -> Grid:
    used = block_of(sheet.used_range)._replace(top=0, left=0)
    if (used.bottom + 1) * (used.right + 1) > MOST_CELLS:
        message = say(
            "The sheet reaches to {cell}, which is more than the buttons can read. Delete the empty rows and "
            "columns after the table, or solve from the command line.",
            cell=address(used.bottom, used.right),
        )
        raise InputError([InputProblem(message, sheet.name)])
    rows = values_of(sheet, used)
    while rows and all(cell is None for cell in rows[-1]):
        rows.pop()
    if not rows:
        return Grid(sheet.name, [])
    filled = used._replace(bottom=len(rows) - 1)
    _mark_formatted(sheet, filled, rows)
    return Grid(sheet.name, rows, _hidden_rows(sheet, filled), _merged(sheet, filled), is_hidden=not sheet.visible)


def _uniform(block: Block, answer: Callable[[Block], Any]) -> Iterator[tuple[Block, Any]]:
    """Excel answers None for cells that differ. Halving finds the blocks that agree in few calls."""
    if (found := answer(block)) is not None:
        yield block, found
    else:
        for half in block.halves():
            yield from _uniform(half, answer)


def _mark_formatted(sheet: Any, filled: Block, rows: list[list[Cell]]) -> None:
    def number_format(block: Block) -> Any:
        has_numbers = any(type(rows[row][column]) in (int, float) for row, column in block.places())
        return block.on(sheet).number_format if has_numbers else "General"

    # The headings are nearly always formatted apart from the rest.
    parts = [filled._replace(bottom=0), filled._replace(top=1)] if filled.bottom else [filled]
    for block, code in (found for part in parts for found in _uniform(part, number_format)):
        is_time = is_time_format(code)  # Windows gives it as a fraction of a day
        for row, column in block.places() if is_time or changes_meaning(code) else ():
            value = rows[row][column]
            if isinstance(value, int | float) and not isinstance(value, bool):
                rows[row][column] = _moment(value, is_elapsed_format(code)) if is_time else Formatted(value, code)


def _moment(days: float, is_elapsed: bool = False) -> Cell:
    """What a file's reader makes of so many days."""
    if not can_be_time(days):
        return NO_TIME
    moment: Cell = from_excel(days, timedelta=is_elapsed)
    return moment.date() if isinstance(moment, datetime.datetime) and not days % 1 else moment


def _hidden_rows(sheet: Any, filled: Block) -> frozenset[int]:
    def height_of_each(block: Block) -> Any:
        """For rows that differ, Excel may give the first one's height in place of None. Their sum then tells."""
        cells = block.on(sheet)
        if block.top == block.bottom:
            return cells.row_height
        if cells.row_height is None:
            return None
        first = block._replace(bottom=block.top).on(sheet).height
        return first if abs(cells.height - first * (block.bottom - block.top + 1)) <= first / 2 else None

    blocks = islice(_uniform(filled._replace(right=0), height_of_each), _MOST_ROW_BLOCKS)
    return frozenset(row for block, height in blocks if not height for row, _ in block.places())


def _merged(sheet: Any, filled: Block) -> tuple[tuple[int, int, int, int], ...]:
    def is_merged(block: Block) -> bool | None:
        answer = block.on(sheet).merge_cells
        return answer if isinstance(answer, bool) else None

    areas, seen = [], set[tuple[int, int]]()
    for block, merged in _uniform(filled, is_merged):
        for row, column in block.places() if merged else ():
            if (row, column) not in seen:
                areas.append(block_of(Block(row, column, row, column).on(sheet).merge_area))
                seen.update(areas[-1].places())
    return tuple(sorted(areas))
