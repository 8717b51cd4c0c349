"""Pages into workbooks: a new one, or the planner's own.

Loading a workbook with a library and saving it again loses whatever the library does not know, such as cached values,
shapes and slicers. So new sheets are grafted into the zip file instead. Apart from those sheets, only the workbook
part, its relationships, the content types and the styles change.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from vaxloc.reading.files.own_sheets import MARK
from vaxloc.text import say
from vaxloc.workbook.layout.ownership import moved_note, sheet_for, taken_over_note, to_write, written_before
from vaxloc.workbook.layout.page import Page
from vaxloc.workbook.ooxml.book import RELATIONSHIPS, Book
from vaxloc.workbook.ooxml.cells import rows_xml
from vaxloc.workbook.ooxml.frame import build_frame
from vaxloc.workbook.ooxml.package import Package
from vaxloc.workbook.ooxml.sheet import reframe, set_selected, tables_fit, with_cells, without_cells
from vaxloc.workbook.ooxml.styles import merge_styles

_FILTER = "_xlnm._FilterDatabase"
_LAYOUT_NAMES = (MARK, _FILTER, "_xlnm.Print_Area", "_xlnm.Print_Titles")


def new_workbook(pages: Sequence[Page], vba_project: bytes | None = None) -> Package:
    frame = build_frame(pages, vba_project)
    book = Book(frame.package)
    for page, slot in zip(pages, book.slots.values(), strict=True):
        root = without_cells(frame.package.read(slot.part))
        # With no sheet selected the first one opens, and a graft can change that without touching it.
        set_selected(root, False)
        frame.package.write(slot.part, with_cells(root, page, rows_xml(page, frame.numbers)))
        book.set_hidden(slot, page.hidden)
    book.save()
    return frame.package


def graft_results(package: Package, pages: Sequence[Page]) -> list[str]:
    """Adds the pages, or replaces their earlier selves, but never a planner's sheet. Returns what to tell them."""
    book, placed, notes = Book(package), [], []
    for page in to_write(pages, book.marked):
        earlier = written_before(page.name, book.marked)
        if earlier and not tables_fit(package, book.slots[earlier].part, page):
            book.remove_names(book.slots[earlier], [MARK])
            notes.append(taken_over_note(earlier))
        name = sheet_for(page.name, book.slots, book.marked)
        notes += moved_note(page.name, name)
        if name in book.slots and package.related(book.slots[name].part, "comments"):
            notes.append(
                say(
                    'Your comments on "{sheet}" are still on their cells, which may now hold other figures.', sheet=name
                )
            )
        placed.append(replace(page, name=name))
    graft(book, placed)
    return notes


def graft(book: Book, pages: Sequence[Page]) -> None:
    """Writes each page in the slot of the sheet of its name, so that formulas that point there go on working."""
    package, frame = book.package, build_frame(pages)
    frame_book = Book(frame.package)
    framed = {name: (slot, frame_book.names_of(slot)) for name, slot in frame_book.slots.items()}
    (styles,) = frame.package.related(frame_book.part, "styles")
    if book.is_strict:
        frame.package.translate(book.in_dialect)
    renumbered = _add_styles(book, frame.package, styles)
    numbers = {style: renumbered[number] for style, number in frame.numbers.items()}

    slots = [book.find(page.name) or book.add_sheet(page.name) for page in pages]
    opens = not pages[0].hidden and book.open_on(slots[0], [slot.name for slot in slots])
    for page, slot in zip(pages, slots, strict=True):
        frame_slot, names = framed[page.name]
        new = without_cells(frame.package.read(frame_slot.part))
        for column in new.iterfind("{*}cols/*"):
            column.set("style", str(renumbered[int(column.get("style", 0))]))
        set_selected(new, opens and page is pages[0])
        root = reframe(package, slot.part, page, frame.package, frame_slot.part, new)
        package.write(slot.part, with_cells(root, page, rows_xml(page, numbers, book.counts_from_1904)))
        book.set_hidden(slot, page.hidden)
        book.remove_names(slot, _LAYOUT_NAMES)
        for name in names:
            if name.get("name") != _FILTER or root.find("{*}autoFilter") is not None:
                book.define_name(slot, name.get("name"), name.text, hidden=name.get("name") in (MARK, _FILTER))
    book.recalculate_on_opening()
    book.save()


def _add_styles(book: Book, frame: Package, styles: str) -> list[int]:
    package = book.package
    own = next(iter(package.related(book.part, "styles")), None)
    if own is None:
        own = package.add(book.beside("styles.xml"), frame.read(styles), frame.content_type(styles))
        package.relate(book.part, book.in_dialect(f"{RELATIONSHIPS}/styles"), own)
    root = package.xml(own)
    numbers = merge_styles(root, frame.xml(styles))
    package.write(own, root)
    return numbers
