"""Pages into an open workbook, in bulk. Sheets are cleared and never deleted, so formulas that point at them go on."""

from __future__ import annotations

import datetime
import math
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from numbers import Real
from typing import Any

from openpyxl.utils.datetime import to_excel

from vaxloc.excel import native
from vaxloc.excel.live_formatting import format_sheet, if_possible
from vaxloc.excel.live_reading import Block, block_of, values_of
from vaxloc.reading.files.own_sheets import MARK
from vaxloc.reading.limits import MOST_LETTERS
from vaxloc.reading.spreadsheet import quoted_sheet
from vaxloc.text import say
from vaxloc.workbook.layout.ownership import (
    MAP_NAME,
    moved_note,
    sheet_for,
    taken_over_note,
    to_write,
    written_before,
)
from vaxloc.workbook.layout.page import Link, Page, Value


class NotWrittenError(Exception):
    """A sheet does not hold what was written to it. For the log: the sheet, what was written and what was found."""


def marked_sheets(book: Any) -> list[str]:
    return [sheet.name for sheet in book.sheets if _marks(sheet)]


def _marks(sheet: Any) -> list[Any]:
    return [each for each in sheet.names if each.name.split("!")[-1] == MARK]


def write_pages(book: Any, pages: Sequence[Page]) -> list[str]:
    """Leaves the first page in front, unless it is hidden. Returns what to tell the planner."""
    with _excel_held_still(book.app):
        front = book.sheets.active
        names, marked, notes = [sheet.name for sheet in book.sheets], marked_sheets(book), []
        pages = to_write(pages, marked)
        for page in pages:
            earlier = written_before(page.name, marked)
            if earlier and not holds_only(book.sheets[earlier], page):
                _marks(book.sheets[earlier])[0].delete()
                marked.remove(earlier)
                notes.append(taken_over_note(earlier))
        sheets = []
        for page in pages:
            name = page.name if page.is_input else sheet_for(page.name, names, marked)
            sheets.append(book.sheets[name] if name in names else _new_sheet(book, name))
            if page.replaceable and name not in names:
                notes += _mark(book, name)
        # The first page is emptied first and filled last, so that it never vouches for half-written tables.
        _clear(sheets[0])
        if pages[0].is_input:
            unfinished = say("vaxloc did not finish writing this sheet. Clear it, and click the button again.")
        else:
            unfinished = say("vaxloc did not finish writing the results. Do not use these sheets; click Solve again.")
        sheets[0].range((1, 1)).value = unfinished
        for page, sheet in reversed(list(zip(pages, sheets, strict=True))):
            _clear(sheet)
            _write_values(sheet, page)
            for table in sheet.tables:
                table.resize(Block(0, 0, max(len(page.rows) - 1, 1), page.width - 1).on(sheet))
            if not page.hidden:
                sheet.visible = True
                format_sheet(sheet, page)
        with if_possible():
            (front if pages[0].hidden else sheets[0]).activate()
        for page, sheet in zip(pages, sheets, strict=True):
            if page.hidden:
                sheet.visible = False
            notes += moved_note(page.name, sheet.name)
        return notes


def holds_only(sheet: Any, page: Page) -> bool:
    return all(_is_whole_page(table, page) for table in sheet.tables)


def _is_whole_page(table: Any, page: Page) -> bool:
    """An Excel table with other columns than the page's holds the planner's own work."""
    area = block_of(table.range)
    if (area.top, area.left) != (0, 0) or table.show_totals:
        return False
    return page.begins_with(values_of(table.parent, area._replace(bottom=0))[0])


@contextmanager
def _excel_held_still(app: Any) -> Iterator[None]:
    """No redrawing, recalculating or event macros after each write. Each setting is put back, whatever happens."""
    with ExitStack() as restore:
        for name, value in (("screen_updating", False), ("enable_events", False), ("calculation", "manual")):
            restore.callback(setattr, app, name, getattr(app, name))
            setattr(app, name, value)
        yield


def _new_sheet(book: Any, name: str) -> Any:
    """After the last sheet in sight. To add one at the very end, xlwings would move and activate a hidden one."""
    return book.sheets.add(name, after=next(sheet for sheet in reversed(list(book.sheets)) if sheet.visible))


def _mark(book: Any, sheet: str) -> list[str]:
    with if_possible():
        book.names.add(f"{quoted_sheet(sheet)}!{MARK}", f"={quoted_sheet(sheet)}!$A$1")
    if _marks(book.sheets[sheet]):
        return []
    return [say('Excel did not let vaxloc mark "{sheet}" as its own. Delete it before you solve again.', sheet=sheet)]


def _clear(sheet: Any) -> None:
    with if_possible():  # what this would leave behind, the check after writing finds
        native.remove_filter(sheet)
    sheet.used_range.unmerge()
    sheet.clear_contents()
    sheet.clear_formats()
    with if_possible():
        for picture in [picture for picture in sheet.pictures if picture.name == MAP_NAME]:
            picture.delete()


def _as_typed(value: Value) -> object:
    """Excel takes written text as if it were typed: without an apostrophe 007 becomes 7, and =1+1 a formula."""
    if isinstance(value, Link):
        value = value.text
    if isinstance(value, str):
        return f"'{value[: MOST_LETTERS - 1]}" if value else None
    if isinstance(value, datetime.date):
        return value
    return float(value) if isinstance(value, Real) and math.isfinite(value) else None


def _write_values(sheet: Any, page: Page) -> None:
    width = page.width
    for block in Block(0, 0, len(page.rows) - 1, width - 1).slices():
        rows = page.rows[block.top : block.bottom + 1]
        typed = [[*map(_as_typed, row), *[None] * (width - len(row))] for row in rows]
        block.on(sheet).value = typed
        _verify(sheet, block, typed)
    for row in page.styles:
        for column, value in enumerate(page.rows[row]):
            if isinstance(value, Link):
                with if_possible():  # its text is there already, should Excel want the formula in another language
                    sheet.range((row + 1, column + 1)).formula = f"={value.formula}"


def _verify(sheet: Any, block: Block, typed: list[list[object]]) -> None:
    """A wrong plan that looks right is the worst outcome, so every number is read back, and text must still be text."""
    for written, found in zip(typed, values_of(sheet, block), strict=True):
        for value, cell in zip(written, found, strict=True):
            if isinstance(value, int | float):
                arrived = isinstance(cell, int | float) and math.isclose(value, cell, rel_tol=1e-9)
            elif isinstance(value, datetime.date):
                arrived = cell in (value, to_excel(value))
            else:
                # Excel may drop or change control characters.
                arrived = cell is None if value is None else isinstance(cell, str) or not str(value).isprintable()
            if not arrived:
                raise NotWrittenError(sheet.name, value, cell)
