"""Reads .ods from its XML. Calamine would read its error cells as blank and its percentages as fractions."""

from __future__ import annotations

import datetime
import re
import zipfile

from vaxloc.base.xml import Element, forget, local_name, parse_xml, stream_xml
from vaxloc.reading.cells import NO_TIME, Cell, Formatted, Grid, Unreadable
from vaxloc.reading.files.marks import NO_VALUE, Marks, Wanted, check_extent, check_text, read_part
from vaxloc.reading.limits import MOST_LETTERS
from vaxloc.reading.spreadsheet import MAX_COLUMNS

_OFFICE, _TABLE, _STYLE, _TEXT, _NUMBER = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "table", "style", "text", "datastyle")
)
_SHOWN_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_SHEET, _ROW, _COLUMN = (f"{_TABLE}{name}" for name in ("table", "table-row", "table-column"))
_STYLES = (f"{_STYLE}style", f"{_NUMBER}number-style")
_ERROR = re.compile(r"#[A-Z/0]+[!?]|#N/A|#NV|Err:\d+")


class _Styles:
    """Finds the leading zeros that a cell's style shows, and the styles that hide a sheet."""

    def __init__(self) -> None:
        self._digits: dict[str, int] = {}
        self._styles: dict[str, tuple[str, str]] = {}  # the data style and the parent
        self.hiding: set[str] = set()

    def add(self, element: Element) -> None:
        name = element.get(f"{_STYLE}name", "")
        if element.tag == f"{_STYLE}style":
            self._styles[name] = (
                element.get(f"{_STYLE}data-style-name", ""),
                element.get(f"{_STYLE}parent-style-name", ""),
            )
            if any(child.get(f"{_TABLE}display") == "false" for child in element):
                self.hiding.add(name)
        elif element.tag == f"{_NUMBER}number-style":
            number = element.find(f"{_NUMBER}number")
            if number is not None and number.get(f"{_NUMBER}decimal-places", "0") == "0":
                self._digits[name] = min(int(number.get(f"{_NUMBER}min-integer-digits", 1)), 30)

    def digits(self, style: str) -> int:
        data_style, parent = self._styles.get(style, ("", ""))
        return self._digits.get(data_style or self._styles.get(parent, ("", ""))[0], 1)


class _Sheet:
    def __init__(self, name: str, styles: _Styles) -> None:
        self.name, self.styles, self.marks = name, styles, Marks()
        self.rows: list[list[Cell]] = []
        self.column_styles: list[str] = []
        self.next_row = self.letters = 0
        self.rightmost = (0, 0)

    def add_column(self, element: Element) -> None:
        repeats = min(int(element.get(f"{_TABLE}number-columns-repeated", 1)), MAX_COLUMNS - len(self.column_styles))
        self.column_styles += [element.get(f"{_TABLE}default-cell-style-name", "")] * repeats

    def add_row(self, element: Element) -> None:
        top, repeats = self.next_row, int(element.get(f"{_TABLE}number-rows-repeated", 1))
        self.next_row += repeats
        row: list[Cell] = []
        column = 0
        for child in element:
            count = int(child.get(f"{_TABLE}number-columns-repeated", 1))
            default = self.column_styles[column] if column < len(self.column_styles) else ""
            cell = _cell(child, self.styles.digits(child.get(f"{_TABLE}style-name", default)))
            if cell is not None and child.tag == f"{_TABLE}table-cell":
                if column + count - 1 > self.rightmost[1]:
                    self.rightmost = (top, column + count - 1)
                check_extent(self.name, (self.next_row - 1, column), self.rightmost)
                self.letters += len(cell) * count * repeats if isinstance(cell, str) else 0
                check_text(self.name, self.letters)
                row += [None] * (column - len(row)) + [cell] * count
                height, width = (int(child.get(f"{_TABLE}number-{way}-spanned", 1)) for way in ("rows", "columns"))
                if height > 1 or width > 1:
                    self.marks.merged.append((top, column, top + height - 1, column + width - 1))
            column += count
        if row:
            self.rows += [[] for _ in range(top - len(self.rows))] + [row.copy() for _ in range(repeats)]
            if element.get(f"{_TABLE}visibility", "visible") != "visible":
                self.marks.hidden_rows.update(range(top, self.next_row))


def read_ods(archive: zipfile.ZipFile, wanted: Wanted) -> list[Grid]:
    styles = _Styles()
    for element in parse_xml(read_part(archive, "styles.xml") or b"<none/>").iter(_STYLES):
        styles.add(element)
    sheets: list[_Sheet] = []
    sheet = None
    for event, element in stream_xml(read_part(archive, "content.xml"), (_SHEET, _ROW, _COLUMN, *_STYLES)):
        if event == "start":
            if element.tag == _SHEET:
                name = element.get(f"{_TABLE}name", "")
                sheet = _Sheet(name, styles) if wanted(name) else None
                if sheet:
                    sheet.marks.is_hidden = element.get(f"{_TABLE}style-name") in styles.hiding
                    sheets.append(sheet)
        elif element.tag == _ROW:
            if sheet:
                sheet.add_row(element)
            forget(element)
        elif element.tag == _COLUMN and sheet:
            sheet.add_column(element)
        elif not sheets:
            styles.add(element)
    return [sheet.marks.grid(sheet.name, sheet.rows) for sheet in sheets]


def _cell(element: Element, digits: int) -> Cell:
    kind = element.get(f"{_OFFICE}value-type")
    is_formula = f"{_TABLE}formula" in element.attrib
    paragraphs = element.findall(f"{_TEXT}p")
    if kind is None and not paragraphs:
        return NO_VALUE if is_formula else None
    text = "\n".join(map(_text, paragraphs))
    if element.get(_SHOWN_TYPE) == "error" or (is_formula and _ERROR.fullmatch(text)):
        return Unreadable(text)
    if kind in ("float", "currency", "percentage"):
        value = float(element.attrib[f"{_OFFICE}value"])
        if kind == "percentage":
            return Formatted(value, "0%")
        return Formatted(value, "0" * digits) if digits > 1 else value
    if kind == "boolean":
        return bool(element.get(f"{_OFFICE}boolean-value") == "true")
    if kind == "date":
        moment = datetime.datetime.fromisoformat(element.attrib[f"{_OFFICE}date-value"])
        return moment if moment.time() != datetime.time() else moment.date()
    if kind == "time":
        return _duration(element.attrib[f"{_OFFICE}time-value"])
    return element.get(f"{_OFFICE}string-value") or text or None


def _duration(text: str) -> Cell:
    """Such as PT01H30M00S. openpyxl's `from_ISO8601` would drop seconds with more than three decimals."""
    if text.startswith("-"):
        return NO_TIME
    parts = {unit: float(number) for number, unit in re.findall(r"(?<![\d.])([\d.]+)([HMS])", text)}
    return datetime.timedelta(hours=parts.get("H", 0), minutes=parts.get("M", 0), seconds=parts.get("S", 0))


def _text(element: Element) -> str:
    tag = local_name(element.tag)
    if tag == "s":
        return " " * min(int(element.get(f"{_TEXT}c", 1)), MOST_LETTERS)
    own: str = {"tab": "\t", "line-break": "\n"}.get(tag, element.text or "")
    return own + "".join(_text(child) + (child.tail or "") for child in element)
