"""Writing CSV files that Excel opens correctly and in which no text can run as a formula."""

from __future__ import annotations

import codecs
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from vaxloc.base.files import replacing
from vaxloc.reading.cells import Cell
from vaxloc.study.csv_sheets import csv_field

_NEEDS_QUOTES = re.compile(r'[",;|\t\r\n]|^\s|^sep=', re.IGNORECASE)
_NOT_IN_FILE_NAMES = re.compile(
    r'[%<>:"/\\|?*\x00-\x1f]|^[.~]|^(?=(?:con|prn|aux|nul|com\d|lpt\d)(?:\.|$)).', re.IGNORECASE
)


def csv_name(sheet: str) -> str:
    """The file for a sheet. What Windows forbids in a name is written as % and two digits, and read back as it was."""
    return _NOT_IN_FILE_NAMES.sub(lambda found: f"%{ord(found[0]):02X}", sheet) + ".csv"


def write_csv(path: Path, rows: Iterable[Sequence[Cell]]) -> None:
    write_fields(path, ([csv_field(cell) for cell in row] for row in rows))


def write_fields(path: Path, rows: Iterable[Sequence[str]]) -> None:
    """With commas, in UTF-8 with the mark by which Excel knows it."""
    with replacing(path) as file:
        file.write(codecs.BOM_UTF8)
        file.writelines(",".join(map(quoted_field, row)).encode(errors="replace") + b"\r\n" for row in rows)


def begins_with(path: Path, headings: Sequence[Cell]) -> bool:
    """Whether the file starts as `write_csv` would start it."""
    start = codecs.BOM_UTF8 + ",".join(quoted_field(csv_field(cell)) for cell in headings).encode()
    with path.open("rb") as file:
        return file.read(len(start)) == start


def quoted_field(text: str) -> str:
    text = text.replace("\0", "")
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
