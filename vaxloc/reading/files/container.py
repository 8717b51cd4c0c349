"""Tells what kind of workbook some bytes are, and says in one sentence why they cannot be read."""

from __future__ import annotations

import io
import zipfile
from pathlib import Path
from typing import TYPE_CHECKING

from vaxloc.base.errors import InputError
from vaxloc.base.locks import patiently
from vaxloc.reading.cells import Grid
from vaxloc.reading.files.csv_text import cannot_open, check_file
from vaxloc.reading.limits import MOST_FILE_BYTES, MOST_PART_BYTES, MOST_UNZIPPED_BYTES
from vaxloc.text import say

if TYPE_CHECKING:
    from vaxloc.reading.files.marks import Wanted

_ZIP, _COMPOUND = b"PK", b"\xd0\xcf\x11\xe0"


def read_bytes(path: Path) -> bytes:
    from vaxloc.reading.files.own_sheets import own_share

    check_file(path, MOST_FILE_BYTES + own_share(path))
    if path.name.startswith("~$"):
        message = say(
            "{file} is the lock file that Excel keeps beside an open workbook. Name the workbook itself.",
            file=path.name,
        )
        raise InputError(message)
    try:
        return patiently(path.read_bytes)
    except OSError as error:
        raise cannot_open(path, error) from None


def read_workbook(data: bytes, path: Path, wanted: Wanted) -> list[Grid]:
    if not data:
        raise InputError(say("{file} is empty. If it is in a cloud folder, let it download first.", file=path.name))
    if not data.startswith((_ZIP, _COMPOUND)):
        raise InputError(_not_a_workbook(data, path))
    try:
        return _read_archive(data, path, wanted) if data.startswith(_ZIP) else _read_compound(data, path, wanted)
    except (InputError, KeyboardInterrupt, SystemExit, ImportError):
        raise
    except MemoryError:
        raise InputError(say("{file} is too large for this computer's memory.", file=path.name)) from None
    except BaseException as error:  # parsers fail in every way on damaged bytes; a panic in calamine is no Exception
        if "encrypted" in str(error):
            raise _encrypted(path) from None
        message = say(
            "{file} is damaged or was cut off. Fetch it again, or open it in Excel and save a new copy.",
            file=path.name,
        )
        raise InputError(message) from error


def _encrypted(path: Path) -> InputError:
    return InputError(
        say("{file} is encrypted. Save a copy without its password or sensitivity label, and use that.", file=path.name)
    )


def _not_a_workbook(data: bytes, path: Path) -> str:
    start = data[:2000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    if start.startswith((b"<", b"MIME")):
        return say(
            "{file} is a web page or an XML file, not a workbook. Open it in Excel and save it as an Excel workbook "
            "(.xlsx).",
            file=path.name,
        )
    if start.startswith(b"%PDF"):
        return say("{file} is a PDF file, not a workbook. Ask for the table as a workbook or as CSV.", file=path.name)
    if start and all(byte >= 32 or byte in b"\t\r\n" for byte in start):
        return say(
            "{file} is a text file, not a workbook. If it is a table, change its ending to .csv.", file=path.name
        )
    return say(
        "{file} is not a workbook. Those that can be read are .xlsx, .xlsm, .xls, .xlsb and .ods.", file=path.name
    )


def _check_ending(path: Path, real: str) -> None:
    """Results are written into .xlsx and .xlsm files, so these two must be what they claim."""
    if path.suffix.lower() in (".xlsx", ".xlsm"):
        message = say(
            "{file} is really an {ending} file. Change its ending to {ending}, and convert it to .xlsx.",
            file=path.name,
            ending=real,
        )
        raise InputError(message)


def _read_compound(data: bytes, path: Path, wanted: Wanted) -> list[Grid]:
    from vaxloc.reading.files.xls import read_xls

    if "EncryptedPackage".encode("utf-16-le") in data:
        raise _encrypted(path)
    if "WordDocument".encode("utf-16-le") in data and "Workbook".encode("utf-16-le") not in data:
        raise InputError(say("{file} is a Word document, not a workbook.", file=path.name))
    grids = read_xls(data, wanted)
    _check_ending(path, ".xls")
    return grids


def _read_archive(data: bytes, path: Path, wanted: Wanted) -> list[Grid]:
    from vaxloc.reading.files.marks import read_part
    from vaxloc.reading.files.own_sheets import own_entries
    from vaxloc.reading.files.xlsx import read_xlsx

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        own = own_entries(archive)
        sizes = [entry.file_size for entry in archive.infolist() if entry not in own]
        if sum(sizes) > MOST_UNZIPPED_BYTES or max(sizes, default=0) > MOST_PART_BYTES:
            message = say(
                "{file} unzips to {size} MB; the limits are {most} MB in all and {most_for_sheet} MB for one "
                "sheet. Move large sheets out of it.",
                file=path.name,
                size=sum(sizes) >> 20,
                most=MOST_UNZIPPED_BYTES >> 20,
                most_for_sheet=MOST_PART_BYTES >> 20,
            )
            raise InputError(message)
        if read_part(archive, "xl/workbook.xml"):
            return read_xlsx(data, archive, wanted)
        if read_part(archive, "xl/workbook.bin"):
            from vaxloc.reading.files.xlsb import read_xlsb

            _check_ending(path, ".xlsb")
            return read_xlsb(data, archive, wanted)
        if b"opendocument.spreadsheet" in read_part(archive, "mimetype"):
            if b"encryption-data" in read_part(archive, "META-INF/manifest.xml"):
                raise _encrypted(path)
            from vaxloc.reading.files.ods import read_ods

            _check_ending(path, ".ods")
            return read_ods(archive, wanted)
    message = say(
        "{file} is a zip archive or another kind of document, not a workbook. Unpack it if it holds one.",
        file=path.name,
    )
    raise InputError(message)
