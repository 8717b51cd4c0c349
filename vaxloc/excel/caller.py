"""The workbook whose button was clicked, where it is kept, and its status bar."""

from __future__ import annotations

import atexit
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

from vaxloc.excel.native import full_name
from vaxloc.windows.onedrive import synced_file


def load_xlwings() -> Any:
    """On Windows it would, as Python ends, kill every Excel that shows no workbook, such as another program's."""
    try:
        import xlwings
    finally:
        if cleanup := getattr(sys.modules.get("xlwings._xlwindows"), "cleanup", None):
            atexit.unregister(cleanup)
    return xlwings


def calling_book() -> Any:
    xlwings = load_xlwings()
    given = dict(argument.split("=", 1) for argument in sys.argv if argument.startswith("--") and "=" in argument)
    name = given.get("--wb", "").strip()
    if "=" not in name:
        return xlwings.Book.caller()
    # Book.caller would cut the name off there.
    if sys.platform == "win32":
        return xlwings.App(impl=xlwings._xlwindows.App(xl=int(given["--hwnd"]))).books[name]
    return xlwings.books[name]


def local_path(book: Any) -> Path | None:
    """None before it is saved, and on SharePoint, Teams or OneDrive unless its synced file is known for certain."""
    with suppress(Exception):
        name = full_name(book)
        if "://" in name:
            return synced_file(name)
        if Path(name).is_absolute() and Path(name).is_file():
            return Path(name)
    return None


def show_status(book: Any, text: str | None) -> None:
    """None hands the status bar back to Excel, which refuses all calls while a cell is being edited."""
    with suppress(Exception):
        book.app.status_bar = f"vaxloc – {text}"[:250] if text else False
