"""Reads .xlsx and .xlsm: the values with calamine, and what it leaves out by a search of each sheet's XML."""

from __future__ import annotations

import io
import re
import zipfile
from collections import Counter
from functools import cache

from vaxloc.base.xml import XmlError, forget, local_name, parse_xml, stream_xml
from vaxloc.reading.cells import NO_TIME, Grid, Unreadable, address, can_be_time, changes_meaning, is_time_format
from vaxloc.reading.files.marks import (
    NO_VALUE,
    Marks,
    Position,
    Wanted,
    calamine_rows,
    check_extent,
    check_text,
    read_part,
    sheet_parts,
)
from vaxloc.reading.limits import MOST_CELLS, MOST_TEXT
from vaxloc.reading.spreadsheet import BUILTIN_FORMATS, MAX_COLUMNS, column_of

_CELL = rb'<c r="([A-Z]+)(\d+)"'
_FILLED = re.compile(_CELL + rb"[^>]*(?<!/)>(?!</c>)")
_FAR_COLUMNS = re.compile(rb'<c r="([A-Z]{2,})')
_ERROR = re.compile(_CELL + rb'[^>]* t="e"[^>]*(?<!/)>(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)?(?:<v>([^<]*)</v>)?')
_FORMULA = re.compile(_CELL + rb"([^>]*)><f\b(?:[^>]*/>|[^>]*>[^<]*</f>)(?:<v[^>]*?(/)>|<v[^>]*>([^<]*)</v>|(<is>))?")
_FAR_NUMBER = (  # negative, or perhaps in the millions
    rb'(?![^>]* t="(?:s|str)")[^>]*? s="(?:%s)"[^>]*(?<!/)>(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)?'
    rb"<v>((?=-|\d{7}|[\d.]+[eE])-?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?)</v>"
)
_HAS_FORMULA = re.compile(rb"<f[> /]")
_HIDDEN_ROW = re.compile(rb'<row r="(\d+)"[^>]* hidden="(?:1|true)"')
_MERGED = re.compile(rb'<mergeCell ref="([A-Z]+)(\d+):([A-Z]+)(\d+)"')
_STRING = re.compile(rb"<(?:[\w.-]+:)?si\b")
# Tags in these would feign the start of a string.
_NO_MARKUP = re.compile(rb"<!--.*?(?:-->|\Z)|<!\[CDATA\[.*?(?:\]\]>|\Z)|<\?.*?(?:\?>|\Z)", re.S)
_SHARED = re.compile(rb"""\st\s*=\s*["']s["'][^>]*>(?:<v>(\d{1,9})</v></c>)?""")
# Calamine fails on one that starts in row 0, as some exporters write it.
_DIMENSION = re.compile(rb"<(?:\w+:)?dimension\b[^>]*/>")
_SOUND_DIMENSION = re.compile(rb"""["'][A-Z]{1,3}[1-9]\d{0,6}(?::[A-Z]{1,3}[1-9]\d{0,6})?["']""")
# Nor does it take a sheet without a part, which is what a module or dialog of Excel 5 has become.
_NO_PART = re.compile(rb"""<((?:\w+:)?sheet)\s(?:[^<>"']|"[^"]*"|'[^']*')*?:id=(?:""|'')[^<]*?(?:/>|>\s*</\1>)""")
_UNUSUAL = re.compile(rb"<(?:c|row)(?:>|\s(?!r=\"[A-Z]*\d+\"))|<!")


def read_xlsx(data: bytes, archive: zipfile.ZipFile, wanted: Wanted) -> list[Grid]:
    book = read_part(archive, "xl/workbook.xml")
    parts = sheet_parts(archive, "xl/_rels/workbook.xml.rels")
    formats = _formats(read_part(archive, "xl/styles.xml"))
    strings = _SharedStrings(read_part(archive, "xl/sharedStrings.xml"))
    # XlsxWriter, and so pandas, stores 0 for each formula that it was given no value for.
    zero_means_missing = all(sign in book for sign in (b'rupBuild="4505"', b'calcId="124519"', b"fullCalcOnLoad"))
    marks, repaired = {}, {}
    for sheet in parse_xml(book).iterfind(".//{*}sheet"):
        name, link = sheet.attrib["name"], next(value for tag, value in sheet.items() if local_name(tag) == "id")
        if link in parts and wanted(name):
            xml = read_part(archive, parts[link])
            usual = _usual(xml)
            check_text(name, strings.spelt_out_with(usual))
            marks[name] = _scan(name, usual, formats, zero_means_missing)
            marks[name].is_hidden = sheet.get("state", "visible") != "visible"
            if (dimension := _DIMENSION.search(xml, 0, 5000)) and not _SOUND_DIMENSION.search(dimension[0]):
                repaired[parts[link].lower()] = xml[: dimension.start()] + xml[dimension.end() :]
    if _NO_PART.search(book):
        repaired["xl/workbook.xml"] = _NO_PART.sub(b"", book)
    rows = calamine_rows(_with_parts(archive, repaired) if repaired else data)
    return [found.grid(name, rows(name)) for name, found in marks.items()]


class _SharedStrings:
    """Counts how much text the sheets come to, before calamine copies it into every cell."""

    def __init__(self, xml: bytes) -> None:
        if b"<!DOCTYPE" in xml:
            raise XmlError("<!DOCTYPE>")
        if b"<!" in xml or xml.find(b"<?", 5) > 0:
            xml = _NO_MARKUP.sub(lambda found: b" " * len(found[0]), xml)
        self._lengths = list(map(len, (_STRING.split(xml) if b":si" in xml else xml.split(b"<si"))[1:]))
        self._roughly = self._exactly = 0

    def spelt_out_with(self, sheet: bytes) -> int:
        """The letters and markup of the sheets so far, except those that a rough count showed to be harmless."""
        lengths, longest = self._lengths, max(self._lengths, default=0)
        self._roughly += longest * len(sheet) // len(b'<c t="s"><v>0</v></c>')
        if self._roughly > MOST_TEXT:
            used = Counter(_SHARED.findall(sheet)).items()
            self._exactly += sum(n * (lengths[int(at)] if at and int(at) < len(lengths) else longest) for at, n in used)
        return self._exactly


def _with_parts(archive: zipfile.ZipFile, parts: dict[str, bytes]) -> bytes:
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as repaired:
        for name in archive.namelist():
            repaired.writestr(name, parts.get(name.lower()) or read_part(archive, name))
    return copy.getvalue()


def _formats(styles: bytes) -> dict[bytes, str]:
    """The number formats that change a number's meaning or show a time, by style number."""
    if not styles:
        return {}
    root = parse_xml(styles)
    codes = BUILTIN_FORMATS | {
        int(f.attrib["numFmtId"]): f.get("formatCode", "") for f in root.iterfind("{*}numFmts/*")
    }
    used = [codes.get(int(style.get("numFmtId", 0)), "") for style in root.iterfind("{*}cellXfs/*")]
    return {b"%d" % number: code for number, code in enumerate(used) if changes_meaning(code) or is_time_format(code)}


@cache
def _column(letters: bytes) -> int:
    return column_of(letters.decode())


def _position(letters: bytes, row: bytes) -> Position:
    return int(row) - 1, _column(letters)


def _usual(xml: bytes) -> bytes:
    """The XML if it is spelt as Excel spells it. Otherwise its cells in that spelling, so that one search serves."""
    start, end = xml.find(b"<sheetData>"), xml.rfind(b"</sheetData>")
    first_row = xml[start : start + 2000]
    is_plain = 0 <= start < end and b"<!" not in xml[:start] and not re.search(rb">\s+<[cvf]|='", first_row)
    if is_plain and not _UNUSUAL.search(xml, start, end):
        return xml
    pieces, row, column = [], 0, 0
    for event, element in stream_xml(xml, ("{*}row", "{*}c", "{*}mergeCell")):
        tag = local_name(element.tag)
        if tag == "row" and event == "start":
            row, column = int(element.get("r", row + 1)), 0
            pieces.append(f'<row r="{row}" hidden="{element.get("hidden")}">')
        elif tag == "c" and event == "end":
            place = element.get("r", "").upper().replace("$", "") or address(row - 1, column)
            column = _column(place.rstrip("0123456789").encode()) + 1
            inner = {local_name(child.tag): (child.text or "").replace("<", "") for child in element}
            content = "<f/>" if "f" in inner else ""
            if "v" in inner:
                content += f"<v>{inner['v']}</v>"
            elif "is" in inner:
                content += "<is>"
            pieces.append(f'<c r="{place}" s="{element.get("s", 0)}" t="{element.get("t")}">{content}</c>')
        elif tag == "mergeCell" and event == "end":
            pieces.append(f'<mergeCell ref="{element.get("ref")}"/>')
        elif tag == "row":
            forget(element)
    return "".join(pieces).encode()


def _scan(name: str, xml: bytes, formats: dict[bytes, str], zero_means_missing: bool) -> Marks:
    _check_extent(name, xml)
    marks = Marks()
    if _HAS_FORMULA.search(xml):
        formulas = _FORMULA.findall(xml)
        zero_means_missing &= all(value == b"0" for *_, value, _ in formulas)
        for letters, row, attributes, _, value, inline in formulas:
            is_empty_text = b't="str"' in attributes or inline
            if zero_means_missing or not (value or is_empty_text):
                marks.unreadable[_position(letters, row)] = NO_VALUE
    if b't="e"' in xml:
        for letters, row, text in _ERROR.findall(xml):
            marks.unreadable[_position(letters, row)] = Unreadable(text.decode(errors="replace") or "#VALUE!")
    used = [style for style in formats if b' s="%s"' % style in xml]
    if styles := [style for style in used if is_time_format(formats[style])]:
        for letters, row, value in re.findall(_CELL + _FAR_NUMBER % b"|".join(styles), xml):
            if not can_be_time(float(value)):
                marks.unreadable[_position(letters, row)] = NO_TIME
    if styles := [style for style in used if not is_time_format(formats[style])]:
        styled = re.compile(_CELL + rb'[^>]*? s="(%s)"[^>]*(?<!/)>' % b"|".join(styles))
        marks.formats = {_position(letters, row): formats[style] for letters, row, style in styled.findall(xml)}
    if b' hidden="' in xml:
        marks.hidden_rows = {int(row) - 1 for row in _HIDDEN_ROW.findall(xml)}
    marks.merged = [(*_position(a, b), *_position(c, d)) for a, b, c, d in _MERGED.findall(xml)]
    return marks


def _check_extent(name: str, xml: bytes) -> None:
    """The dimension tag may be wrong, so the cells themselves are looked at: first roughly, counting empty ones too."""
    columns = max(map(_column, set(_FAR_COLUMNS.findall(xml))), default=25) + 1
    digits = len(str(MOST_CELLS // columns))  # rows with fewer are within the limit
    rows = max(map(int, set(re.findall(rb'<c r="[A-Z]+(\d{%d,})' % digits, xml))), default=0)
    if rows * columns > MOST_CELLS or columns > MAX_COLUMNS:
        lowest = rightmost = (0, 0)
        for found in _FILLED.finditer(xml):
            position = _position(found[1], found[2])
            lowest = position if position[0] > lowest[0] else lowest
            rightmost = position if position[1] > rightmost[1] else rightmost
        check_extent(name, lowest, rightmost)
