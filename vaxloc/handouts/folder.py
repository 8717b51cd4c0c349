"""The folder of handouts. It holds one plan's pages and none from an earlier one, and other files are left alone."""

from __future__ import annotations

import os
import re
import tempfile
from collections.abc import Iterable
from pathlib import Path

from vaxloc.outputs import write_whole
from vaxloc.reading.locks import patiently
from vaxloc.reading.problems import InputError

INDEX, PUBLIC, ALL_STATIONS, STATIONS = "index.html", "where-do-i-go.html", "all-stations.html", "stations"
# The last line of each page. It is added here, so that no template can lose it.
_MARK = b"\n<!-- A vaxloc handout. The next run replaces or deletes it. -->\n"


def beside(workbook: Path) -> Path:
    return workbook.with_name(f"{workbook.stem} handouts")


def station_file(number: int, name: str) -> str:
    """The number keeps it apart from all others, whatever the file system takes for equal."""
    words = "-".join(re.findall(r"[^\W_]+", name))[:40].rstrip("-")
    return f"{STATIONS}/{number}{'-' * bool(words)}{words}.html"


def fill(folder: Path, pages: Iterable[tuple[str, str]]) -> None:
    """Nothing changes unless every page could be made."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Name a folder for the handouts.")
    _refuse_others(folder, (INDEX, PUBLIC, ALL_STATIONS))
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix="vaxloc-", ignore_cleanup_errors=True) as scratch:
        made = {}
        for number, (name, page) in enumerate(pages):
            made[name] = Path(scratch, str(number))
            made[name].write_bytes(page.encode(errors="replace") + _MARK)
        _refuse_others(folder, made)
        for old in filter(_is_ours, [folder / ALL_STATIONS, *(folder / STATIONS).glob("*.html")]):
            patiently(old.unlink)
        for name, path in made.items():
            (folder / name).parent.mkdir(exist_ok=True)
            write_whole(folder / name, path.read_bytes())


def _refuse_others(folder: Path, names: Iterable[str]) -> None:
    for path in (folder / name for name in names):
        if path.exists() and not _is_ours(path):
            raise InputError(f"{path} is not a handout, and would be overwritten. Move it, or name another folder.")


def _is_ours(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        file.seek(max(file.seek(0, os.SEEK_END) - len(_MARK), 0))
        return file.read() == _MARK
