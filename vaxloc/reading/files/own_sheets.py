"""The sheets that vaxloc wrote into a workbook. They are not input, so the limits on input do not count them."""

from __future__ import annotations

import zipfile
from contextlib import suppress
from pathlib import Path

from vaxloc.base.xml import local_name, parse_xml
from vaxloc.reading.files.marks import read_part, sheet_parts
from vaxloc.reading.limits import MOST_OWN_BYTES

MARK = "vaxloc_sheet"  # a defined name that each result sheet carries
_HIDDEN = "vaxloc."  # how the record's name starts
_BOOK, _RELATIONSHIPS = "xl/workbook.xml", "xl/_rels/workbook.xml.rels"
_LARGEST_LIST = 2**24  # bytes of those two, which are read before any limit has been checked


def own_entries(archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    """Empty if they are larger than any run's, or if the file is no sound .xlsx or .xlsm."""
    entries = {entry.filename.lower(): entry for entry in archive.infolist()}
    with suppress(Exception):  # the reader says what is wrong with it
        if all(entries[name].file_size <= _LARGEST_LIST for name in (_BOOK, _RELATIONSHIPS)):
            own = [entries[part] for part in _own_parts(archive)]
            if sum(entry.file_size for entry in own) <= MOST_OWN_BYTES:
                return own
    return []


def own_share(path: Path) -> int:
    """How many of the file's bytes they take."""
    with suppress(Exception):  # the reader says what is wrong with it
        if path.is_file():
            with zipfile.ZipFile(path) as archive:
                return sum(entry.compress_size for entry in own_entries(archive))
    return 0


def _own_parts(archive: zipfile.ZipFile) -> set[str]:
    book, parts = parse_xml(read_part(archive, _BOOK)), sheet_parts(archive, _RELATIONSHIPS)
    marked = {name.get("localSheetId") for name in book.iterfind(".//{*}definedName") if name.get("name") == MARK}
    return {
        parts[link].lower()
        for index, sheet in enumerate(book.iterfind(".//{*}sheet"))
        if str(index) in marked or sheet.get("name", "").startswith(_HIDDEN)
        for tag, link in sheet.items()
        if local_name(tag) == "id" and link in parts
    }
