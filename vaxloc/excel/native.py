"""The few things for which xlwings has no common call: COM on Windows, AppleScript on a Mac."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:  # a click loads this module before any library
    from vaxloc.workbook.layout.page import Page

_ON_MAC = sys.platform == "darwin"
_PORTRAIT, _LANDSCAPE = 1, 2
# Where Application.International has the local sign for each, counted from 0.
_LOCAL_SIGNS = {".": 2, ",": 3, "y": 18, "m": 19, "d": 20}


def full_name(book: Any) -> str:
    """A path or a web address, as Excel has it. For an address, xlwings' `fullname` guesses a file."""
    if not _ON_MAC:
        return str(book.api.FullName)
    with book.app.properties(display_alerts=False):  # or a protected sheet asks for its password
        return str(book.api.properties().get(_keywords().full_name))


def shown_texts(cells: Any) -> Any:
    """What the cells display, on a Mac, where an error's value may look like a blank. Windows gives error codes."""
    return cells.api.string_value.get() if _ON_MAC else None


def plain_values(cells: Any) -> Any:
    """With every number as it is stored, whatever its format."""
    return cells.api.value2.get() if _ON_MAC else cells.api.Value2


def set_number_format(cells: Any, code: str) -> None:
    """Windows reads NumberFormat in English or in the local way, as Python was started. This one is always local."""
    if _ON_MAC:
        cells.number_format = code
    else:
        marks = cells.sheet.book.app.api.International
        cells.api.NumberFormatLocal = "".join(
            marks[_LOCAL_SIGNS[sign]] if sign in _LOCAL_SIGNS else sign for sign in code
        )


def remove_filter(sheet: Any) -> None:
    """While a filter is on, Excel neither clears nor writes the rows that it hides."""
    if _ON_MAC:
        if sheet.api.filter_mode.get():
            sheet.api.show_all_data()
        sheet.api.autofilter_mode.set(False)
    else:
        if sheet.api.FilterMode:
            sheet.api.ShowAllData()
        sheet.api.AutoFilterMode = False


def add_filter(cells: Any) -> None:
    if _ON_MAC:
        cells.api.autofilter_range(field=1)
    else:
        cells.api.AutoFilter(1)


def freeze(sheet: Any, rows: int, columns: int) -> None:
    """Panes belong to the window, so the sheet must be in front. This also scrolls it to the top."""
    sheet.activate()
    settings = {"FreezePanes": False, "ScrollRow": 1, "ScrollColumn": 1, "SplitRow": rows, "SplitColumn": columns}
    window = sheet.book.app.api.active_window if _ON_MAC else sheet.book.app.api.ActiveWindow
    for name, value in [*settings.items(), ("FreezePanes", bool(rows or columns))]:
        _set(window, name, value)


def set_up_printing(sheet: Any, page: Page) -> None:
    across, down = page.printed_pages
    setup = sheet.page_setup.api
    for name, value in {"Zoom": False, "FitToPagesWide": across, "FitToPagesTall": down or False}.items():
        _set(setup, name, value)
    if page.table_width:
        _set(setup, "PrintTitleRows", "$1:$1")
        _set(setup, "PrintGridlines", True)
    if _ON_MAC:
        setup.page_orientation.set(_keywords().landscape if page.landscape else _keywords().portrait)
    else:
        setup.Orientation = _LANDSCAPE if page.landscape else _PORTRAIT


def _keywords() -> Any:
    return sys.modules["appscript"].k


def _set(target: Any, name: str, value: object) -> None:
    """AppleScript spells COM's FreezePanes as freeze_panes."""
    if _ON_MAC:
        words = "".join(f"_{letter.lower()}" if letter.isupper() else letter for letter in name)
        getattr(target, words.lstrip("_")).set(value)
    else:
        setattr(target, name, value)
