"""Reads .xlsb: the values with calamine, and what it leaves out from the records that [MS-XLSB] describes."""

from __future__ import annotations

import struct
import zipfile
from collections import Counter
from collections.abc import Iterator

from vaxloc.reading.cells import NO_TIME, Grid, Unreadable, changes_meaning, is_time_format
from vaxloc.reading.files.marks import (
    ERROR_CODES,
    Marks,
    Wanted,
    calamine_rows,
    check_extent,
    check_text,
    read_part,
    sheet_parts,
)
from vaxloc.reading.spreadsheet import BUILTIN_FORMATS

_ROW, _FORMAT, _STYLE, _SHEET, _MERGED, _CELL_STYLES_BEGIN, _CELL_STYLES_END = 0, 44, 47, 156, 176, 617, 618
_SHARED_CELL, _STRING = 7, 19
_FILLED_CELLS = range(2, 12)
_ERROR_CELLS = (3, 11)  # a constant, and a formula's value
_SIGNS = {2: 11, 5: 15, 9: 15}  # for each kind of number, the byte whose highest bit is its sign
_HIDDEN = 0x10  # in the twelfth byte of a row


def read_xlsb(data: bytes, archive: zipfile.ZipFile, wanted: Wanted) -> list[Grid]:
    parts = sheet_parts(archive, "xl/_rels/workbook.bin.rels")
    formats = _formats(read_part(archive, "xl/styles.bin"))
    lengths = [
        len(record) // 2 for kind, record in _records(read_part(archive, "xl/sharedStrings.bin")) if kind == _STRING
    ]
    marks, letters = {}, 0
    for kind, record in _records(read_part(archive, "xl/workbook.bin")):
        if kind == _SHEET:
            link, end = _text(record, 8)
            name = _text(record, end)[0]
            if link in parts and wanted(name):
                marks[name], used = _scan(name, read_part(archive, parts[link]), formats)
                marks[name].is_hidden = bool(record[0])
                check_text(name, letters := letters + sum(lengths[number] * count for number, count in used.items()))
    rows = calamine_rows(data)
    return [found.grid(name, rows(name)) for name, found in marks.items()]


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(data):
        kind, at = _number(data, at)
        size, at = _number(data, at)
        yield kind, data[at : at + size]
        at += size


def _number(data: bytes, at: int) -> tuple[int, int]:
    """Seven bits to a byte, lowest first; the eighth says that more follow."""
    value = 0
    for place in range(4):
        value |= (data[at + place] & 0x7F) << 7 * place
        if data[at + place] < 0x80:
            break
    return value, at + place + 1


def _text(record: bytes, at: int) -> tuple[str, int]:
    end = at + 4 + 2 * max(struct.unpack_from("<i", record, at)[0], 0)
    return record[at + 4 : end].decode("utf-16-le"), end


def _formats(styles: bytes) -> dict[int, str]:
    codes, used, in_cell_styles = dict(BUILTIN_FORMATS), [], False
    for kind, record in _records(styles):
        if kind == _FORMAT:
            codes[struct.unpack_from("<H", record)[0]] = _text(record, 2)[0]
        elif kind in (_CELL_STYLES_BEGIN, _CELL_STYLES_END):
            in_cell_styles = kind == _CELL_STYLES_BEGIN
        elif kind == _STYLE and in_cell_styles:
            used.append(codes.get(struct.unpack_from("<H", record, 2)[0], ""))
    return {number: code for number, code in enumerate(used) if changes_meaning(code) or is_time_format(code)}


def _scan(name: str, sheet: bytes, formats: dict[int, str]) -> tuple[Marks, Counter[int]]:
    """Also how often each shared string is used."""
    marks, used, row = Marks(), Counter[int](), 0
    times = set(filter(is_time_format, formats.values()))
    lowest = rightmost = (0, 0)
    for kind, record in _records(sheet):
        if kind == _ROW:
            row = struct.unpack_from("<I", record)[0]
            if record[11] & _HIDDEN:
                marks.hidden_rows.add(row)
        elif kind in _FILLED_CELLS:
            column, style = struct.unpack_from("<II", record)
            lowest = (row, column) if row > lowest[0] else lowest
            rightmost = (row, column) if column > rightmost[1] else rightmost
            if kind == _SHARED_CELL:
                used[struct.unpack_from("<I", record, 8)[0]] += 1
            elif kind in _ERROR_CELLS:
                marks.unreadable[row, column] = Unreadable(ERROR_CODES.get(record[8], "#VALUE!"))
            elif number_format := formats.get(style & 0xFFFFFF):
                if number_format not in times:
                    marks.formats[row, column] = number_format
                elif kind in _SIGNS and record[_SIGNS[kind]] & 0x80:
                    marks.unreadable[row, column] = NO_TIME
        elif kind == _MERGED:
            top, bottom, left, right = struct.unpack_from("<4I", record)
            marks.merged.append((top, left, bottom, right))
    check_extent(name, lowest, rightmost)
    return marks, used
