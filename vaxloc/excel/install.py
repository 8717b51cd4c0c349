"""Gives a workbook its buttons, or sets them up for this computer."""

from __future__ import annotations

import re
from collections.abc import Callable
from pathlib import Path

from vaxloc.base.errors import InputError
from vaxloc.base.files import unused_name, why_not_writable, write_whole
from vaxloc.base.outputs import WORKBOOK
from vaxloc.reading.cells import Cell, cell_text
from vaxloc.study.files import read_grids
from vaxloc.text import say, sentences
from vaxloc.workbook import vba
from vaxloc.workbook.layout.ownership import sheet_for
from vaxloc.workbook.layout.page import Page
from vaxloc.workbook.layout.start import BUTTONS, buttons_page
from vaxloc.workbook.macros import button_macros, opened
from vaxloc.workbook.ooxml.book import Book
from vaxloc.workbook.ooxml.graft import graft
from vaxloc.workbook.protection import remove_signatures, why_protected

_BUTTONS_CODE_NAME = "VaxlocButtons"


def add_buttons(path: Path, warn: Callable[[list[str]], None] = lambda notes: None) -> Path:
    """An .xlsx, or a protected .xlsm, stays as it is and gets an .xlsm beside it. Returns the one with the buttons."""
    if path.suffix.lower() not in WORKBOOK:
        raise InputError(say("{path} is not an .xlsx or .xlsm workbook. vaxloc convert makes one of it.", path=path))
    target = path if path.suffix.lower() == ".xlsm" else path.with_suffix(".xlsm")
    with opened(path) as book:
        if target != path and target.exists():
            raise InputError(
                say("{path} exists already. To fix its buttons, name it; or else move it out of the way.", path=target)
            )
        if target == path and (why := why_protected(book, path.name)):
            target = unused_name(path, "buttons")
            warn([sentences(why, say("It is left as it is, and a copy gets the buttons."))])
        if why := why_not_writable(target):
            raise InputError(sentences(why, say("Nothing was changed.")))
        if book.is_strict:
            raise InputError(
                say("{path} is in the Strict format, which has no macros. Save it as an Excel Workbook.", path=path)
            )
        projects = [book.package.read(part) for part in book.package.related(book.part, "vbaProject")]
        pages = [vba.config_page(configuration(path), has_own_python=any(map(vba.calls_own_python, projects)))]
        if missing_buttons(book):
            pages.insert(0, buttons_page(sheet_for("Buttons", book.slots, ())))
        changed_macros = _install_project(book, pages[0] if len(pages) > 1 else None)
        graft(book, pages)
        remove_signatures(book.package)
        content = book.package.to_bytes()
    if changed_macros and target == path:
        write_whole(unused_name(path, "before new buttons"), path.read_bytes(), like=path)  # not for the catalogue
    write_whole(target, content, like=path)
    return target


def configuration(path: Path) -> dict[str, Cell]:
    """The keys and values of the workbook's xlwings.conf sheet."""
    rows = (row for grid in read_grids(path, lambda name: name.casefold() == vba.CONFIG_SHEET) for row in grid.rows)
    return {cell_text(row[0]).upper(): row[1] if len(row) > 1 else None for row in rows if row and cell_text(row[0])}


def missing_buttons(book: Book) -> list[str]:
    bound = {macro for slot in book.slots.values() for macro in button_macros(book.package, slot)}
    return [caption for caption, macro in BUTTONS.items() if macro not in bound]


def _install_project(book: Book, new_page: Page | None) -> bool:
    """Returns whether macros that were there have changed, so that a copy of the old file is worth keeping."""
    package = book.package
    package.set_content_type(book.part, vba.MACRO_WORKBOOK_TYPE)
    for part in package.related(book.part, "vbaProject"):
        before = package.read(part)
        after = vba.repaired_project(before)
        if after == before:
            return False
        package.write(part, after)
        for signature in package.relationships(part):  # it no longer holds
            package.unrelate(part, signature.id)
        return True

    # Sheets without a code name stay untouched: Excel names them when it first needs to.
    found = (re.search(rb'codeName="([^"]+)"', book.head_of(slot)) for slot in book.slots.values())
    code_names = list(dict.fromkeys(name[1].decode() for name in found if name))
    if new_page and _BUTTONS_CODE_NAME not in code_names:
        new_page.code_name = _BUTTONS_CODE_NAME
        code_names.append(_BUTTONS_CODE_NAME)
    properties = book.element("workbookPr")
    properties.set("codeName", properties.get("codeName") or "ThisWorkbook")
    project = vba.new_project(code_names or ["Sheet1"], properties.get("codeName"))
    package.relate(
        book.part, vba.PROJECT_RELATIONSHIP, package.add(book.beside("vbaProject.bin"), project, vba.PROJECT_TYPE)
    )
    return False
