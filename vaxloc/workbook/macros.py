"""A workbook without its macros, since mail gateways block them."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from vaxloc.base.errors import InputError
from vaxloc.base.locks import patiently
from vaxloc.text import say
from vaxloc.workbook.layout.page import Page
from vaxloc.workbook.layout.start import BUTTONS
from vaxloc.workbook.ooxml.book import Book, Slot
from vaxloc.workbook.ooxml.elements import DamagedWorkbookError
from vaxloc.workbook.ooxml.graft import graft
from vaxloc.workbook.ooxml.package import Package
from vaxloc.workbook.protection import remove_signatures
from vaxloc.workbook.vba import CONFIG_SHEET, PROJECT_TYPE

WORKBOOK_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml"
_OLD_MACRO_SHEETS = ("xlMacrosheet", "xlIntlMacrosheet", "dialogsheet")


@contextmanager
def opened(path: Path) -> Iterator[Book]:
    """The workbook in memory. Whatever is wrong with the file becomes one sentence for the planner."""
    try:
        data = patiently(path.read_bytes)
    except OSError as error:
        raise InputError(say("Cannot read {path}: {error}.", path=path, error=error.strerror)) from None
    try:
        yield Book(Package(data))
    except DamagedWorkbookError:
        raise InputError(
            say(
                "{path} is damaged, has a password or is not an .xlsx or .xlsm workbook. "
                "Open it in Excel and save it as one, without a password.",
                path=path,
            )
        ) from None


def without_macros(path: Path) -> bytes:
    """The same workbook as an .xlsx."""
    with opened(path) as book:
        if book.package.content_type(book.part) != WORKBOOK_TYPE or book.find(CONFIG_SHEET):
            remove_signatures(book.package)
        remove_macros(book)
        return book.package.to_bytes()


def remove_macros(book: Book) -> None:
    package = book.package
    for related in package.relationships(book.part):
        if related.kind == "vbaProject":
            package.unrelate(book.part, related.id)
    package.forget_content_type(PROJECT_TYPE)
    package.set_content_type(book.part, WORKBOOK_TYPE)
    for slot in book.slots.values():
        if slot.kind in _OLD_MACRO_SHEETS:
            book.empty_sheet(slot)
            book.save()
        elif (macros := set(button_macros(package, slot))) and macros <= set(BUTTONS.values()):
            _remove_buttons(package, slot)
    for name in list(book.root.iterfind("*/{*}definedName")):
        if any(name.get(switch) in ("1", "true") for switch in ("xlm", "function", "vbProcedure")):
            name.getparent().remove(name)
            book.save()
    if book.find(CONFIG_SHEET):  # its path to Python gives away the sender's user name
        graft(book, [Page(CONFIG_SHEET, hidden=True)])


def button_macros(package: Package, slot: Slot) -> list[str]:
    """The macro of each comment, button or other old-style shape on the sheet; "" for one that has none."""
    shapes = [
        shape
        for part in package.related(slot.part, "vmlDrawing")
        for shape in re.findall(rb"<v:shape\s.*?</v:shape>", package.read(part), re.S)
    ]
    found = (re.search(rb"FmlaMacro>\s*(?:[^<]*[!.])?(\w+)\s*<", shape) for shape in shapes)
    return [macro[1].decode() if macro else "" for macro in found]


def _remove_buttons(package: Package, slot: Slot) -> None:
    """Takes dead buttons away. Once Excel has saved them they are spread over more parts, and stay, as Excel's do."""
    if package.related(slot.part, "ctrlProp"):
        return
    root = package.xml(slot.part)
    for element in root.findall("{*}legacyDrawing"):
        root.remove(element)
        package.write(slot.part, root)
        package.unrelate(slot.part, *element.attrib.values())
