"""Rewriting one sheet: its cells and layout are replaced, and what the planner has put on top of them stays."""

from __future__ import annotations

import re

from xlsxwriter.utility import xl_range

from vaxloc.workbook.layout.page import Page
from vaxloc.workbook.ooxml.drawing import add_map, remove_map
from vaxloc.workbook.ooxml.elements import (
    Element,
    ensure,
    insert_in_order,
    name_of,
    namespace_of,
    parse,
    relationship_attribute,
    serialize,
)
from vaxloc.workbook.ooxml.package import Package

_ORDER = (
    *("sheetPr", "dimension", "sheetViews", "sheetFormatPr", "cols", "sheetData", "sheetCalcPr", "sheetProtection"),
    *("protectedRanges", "scenarios", "autoFilter", "sortState", "dataConsolidate", "customSheetViews", "mergeCells"),
    *("phoneticPr", "conditionalFormatting", "dataValidations", "hyperlinks", "printOptions", "pageMargins"),
    *("pageSetup", "headerFooter", "rowBreaks", "colBreaks", "customProperties", "cellWatches", "ignoredErrors"),
    *("smartTags", "drawing", "legacyDrawing", "legacyDrawingHF", "drawingHF", "picture", "oleObjects", "controls"),
    *("AlternateContent", "webPublishItems", "tableParts", "extLst"),
)
# These describe the old cells, or how to show them.
_REPLACED = (
    *("sheetPr", "dimension", "sheetViews", "sheetFormatPr", "cols", "sheetData", "autoFilter", "sortState"),
    *("mergeCells", "hyperlinks", "printOptions", "pageMargins", "pageSetup", "headerFooter", "rowBreaks"),
    *("colBreaks", "ignoredErrors", "legacyDrawingHF", "drawingHF"),
)
_CELLS_START = re.compile(rb"<((?:[\w.-]+:)?sheetData)\b[^>]*?(/?)>")


def without_cells(xml: bytes) -> Element:
    """Parses a sheet at the same small cost however many cells it has."""
    start = _CELLS_START.search(xml)
    if start and not start[2]:
        xml = xml[: start.end()] + xml[xml.rfind(b"</" + start[1]) :]
    return parse(xml)


def with_cells(root: Element, page: Page, rows: bytes) -> bytes:
    ensure(root, "dimension", _ORDER).set("ref", xl_range(0, 0, max(len(page.rows) - 1, 0), page.width - 1))
    ensure(root, "sheetData", _ORDER).clear()
    xml = serialize(root)
    start = _CELLS_START.search(xml)
    assert start is not None
    opening = f'<sheetData xmlns="{namespace_of(root)}">' if root.prefix else "<sheetData>"
    return b"".join((xml[: start.start()], opening.encode(), rows, b"</sheetData>", xml[start.end() :]))


def set_selected(root: Element, selected: bool) -> None:
    view = root.find("{*}sheetViews/{*}sheetView")
    view.attrib.pop("tabSelected", None)
    if selected:
        view.set("tabSelected", "1")


def tables_fit(package: Package, part: str, page: Page) -> bool:
    """Whether each Excel table on the sheet is the page's own table, and so can follow its rows.

    Any other table holds the planner's own columns, and would be damaged by new cells.
    """
    return all(
        table.get("ref", "").startswith("A1:")
        and table.get("headerRowCount", "1") == "1"
        and table.get("totalsRowCount", "0") == "0"
        and page.begins_with([column.get("name") for column in table.iter("{*}tableColumn")])
        for table in map(package.xml, package.related(part, "table"))
    )


def reframe(package: Package, part: str, page: Page, frame: Package, frame_part: str, new: Element) -> Element:
    """The sheet at `part`, still without cells, in the layout of `new`, which is `frame_part` of `frame`."""
    root = without_cells(package.read(part))
    code_name = next((each.get("codeName") for each in root.iterfind("{*}sheetPr")), None)
    drawings = package.related(part, "drawing")
    drawing = drawings[0] if drawings and remove_map(package, drawings[0]) else None
    for element in list(root):
        if name_of(element) in _REPLACED or (name_of(element) == "drawing" and drawing is None):
            root.remove(element)
            for each in element.iter():
                if attribute := relationship_attribute(each):
                    package.unrelate(part, each.get(attribute))

    has_table = _resize_tables(package, part, page)
    frame_parts = {each.id: each for each in frame.relationships(frame_part)}
    for element in list(new):
        if attribute := relationship_attribute(element):
            related = frame_parts[element.get(attribute)]
            assert related.part is not None
            if related.kind == "drawing" and drawing:
                _copy_map(frame, related.part, package, drawing)
                continue
            element.set(attribute, package.relate(part, related.type, _copy(frame, related.part, package)))
        if not (has_table and name_of(element) == "autoFilter"):
            insert_in_order(root, element, _ORDER)
    if code_name:
        ensure(root, "sheetPr", _ORDER).set("codeName", code_name)
    return root


def _resize_tables(package: Package, part: str, page: Page) -> bool:
    tables = package.related(part, "table")
    for name in tables:
        table, area = package.xml(name), xl_range(0, 0, max(len(page.rows) - 1, 1), len(page.rows[0]) - 1)
        table.set("ref", area)
        _widen(table.find("{*}tableColumns"), page)
        for order in table.findall("{*}sortState"):
            table.remove(order)
        for filters in table.findall("{*}autoFilter"):
            filters.clear()
            filters.set("ref", area)
        package.write(name, table)
    return bool(tables)


def _widen(columns: Element, page: Page) -> None:
    for heading in page.rows[0][len(columns) :]:
        number = 1 + max(int(column.get("id", 0)) for column in columns)
        columns.append(columns.makeelement(columns[0].tag, {"id": str(number), "name": str(heading)}))
    columns.set("count", str(len(columns)))


def _copy(frame: Package, part: str, package: Package) -> str:
    if not frame.related(part, "image"):
        return package.add(part, frame.read(part), frame.content_type(part))
    empty = frame.xml(part)
    empty[:] = []
    copy = package.add(part, serialize(empty), frame.content_type(part))
    _copy_map(frame, part, package, copy)
    return copy


def _copy_map(frame: Package, part: str, package: Package, drawing: str) -> None:
    (image,) = frame.relationships(part)
    assert image.part is not None
    id = package.relate(drawing, image.type, _copy(frame, image.part, package))
    add_map(package, drawing, frame.xml(part)[0], id)
