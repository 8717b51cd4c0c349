"""Unpacks the tables of a zip file, within limits."""

from __future__ import annotations

import re
import shutil
import zipfile
import zlib
from collections.abc import Collection
from pathlib import Path, PurePosixPath

from vaxloc.base.errors import InputError
from vaxloc.reading.files.csv_text import check_file
from vaxloc.reading.limits import MOST_FILE_BYTES, MOST_UNZIPPED_BYTES
from vaxloc.text import say

_SHAPEFILE_PARTS = (".shx", ".dbf", ".prj", ".cpg")
_MOST_FILES = 500
# A copy keeps its name, which messages show, but for signs that a system may refuse and the names of Windows' devices.
_UNSAFE = re.compile(r"[^\w .,()-]|^(?=(?:con|prn|aux|nul|com\d|lpt\d)\b)", re.I)


def unpack(path: Path, endings: Collection[str], folder: Path) -> dict[Path, str]:
    """Each file with one of these endings, and its name in the archive without the ending."""
    check_file(path, MOST_FILE_BYTES)
    stems: dict[str, Path] = {}  # the parts of a shapefile share one
    found = {}
    try:
        with zipfile.ZipFile(path) as archive:
            entries = {PurePosixPath(entry.filename.replace("\\", "/")): entry for entry in archive.infolist()}
            wanted = {
                name: entry
                for name, entry in entries.items()
                if name.suffix.lower() in (*endings, *_SHAPEFILE_PARTS) and not name.name.startswith(".")
            }
            if len(wanted) > _MOST_FILES or sum(entry.file_size for entry in wanted.values()) > MOST_UNZIPPED_BYTES:
                raise InputError(
                    say("{file} holds too much to read at once. Unpack it, and name the file to read.", file=path.name)
                )
            for name, entry in wanted.items():
                unused = folder / str(len(stems)) / _UNSAFE.sub("_", name.stem)[:60]
                stem = stems.setdefault(str(name.with_suffix("")).lower(), unused)
                stem.parent.mkdir(exist_ok=True)
                copy = Path(f"{stem}{name.suffix.lower()}")
                with archive.open(entry) as packed, copy.open("wb") as file:
                    shutil.copyfileobj(packed, file)
                if copy.suffix in endings:
                    found[copy] = name.stem
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError) as error:
        message = say("{file} cannot be unpacked. It may be damaged, cut off or encrypted.", file=path.name)
        raise InputError(message) from error
    if not found:
        raise InputError(say("{file} holds no table, shapefile or other file that can be read.", file=path.name))
    return found
