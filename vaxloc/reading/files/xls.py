"""Reads .xls with xlrd, which unlike calamine tells error cells from blank ones."""

from __future__ import annotations

import datetime
import io
from typing import Any

import xlrd

from vaxloc.reading.cells import NO_TIME, Cell, Formatted, Grid, Unreadable, can_be_time, changes_meaning
from vaxloc.reading.files.marks import ERROR_CODES, Wanted, check_text

_DAYS_TO_1904 = 1462  # where the old Macs' dates begin


def read_xls(data: bytes, wanted: Wanted) -> list[Grid]:
    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, on_demand=True, logfile=io.StringIO()
    )
    codes = [getattr(book.format_map.get(style.format_key), "format_str", None) or "" for style in book.xf_list]
    formats = {number: code for number, code in enumerate(codes) if changes_meaning(code)}
    grids = []
    for name in filter(wanted, book.sheet_names()):
        sheet = book.sheet_by_name(name)
        rows = [[_cell(cell, formats, book.datemode) for cell in row] for row in sheet.get_rows()]
        check_text(name, sum(len(cell) for row in rows for cell in row if isinstance(cell, str)))
        hidden = frozenset(row for row, details in sheet.rowinfo_map.items() if details.hidden)
        merged = tuple((top, left, bottom - 1, right - 1) for top, bottom, left, right in sheet.merged_cells)
        grids.append(Grid(name, rows, hidden, merged, is_hidden=bool(sheet.visibility)))
    return grids


def _cell(cell: Any, formats: dict[int, str], date_mode: int) -> Cell:
    value: Cell = cell.value
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return Unreadable(ERROR_CODES.get(cell.value, "#VALUE!"))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(value)
    if cell.ctype == xlrd.XL_CELL_DATE:
        days = cell.value + _DAYS_TO_1904 if date_mode else cell.value
        if cell.value < 0 or not can_be_time(days):
            return NO_TIME
        moment: datetime.datetime = xlrd.xldate_as_datetime(value, date_mode)
        if cell.value < 1:
            return moment.time()
        return moment if cell.value % 1 else moment.date()
    if cell.ctype == xlrd.XL_CELL_NUMBER and cell.xf_index in formats:
        return Formatted(cell.value, formats[cell.xf_index])
    return value
