"""The folder of handouts. It holds one plan's pages and none from an earlier one, and other files are left alone."""

from __future__ import annotations

import hashlib
import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path

from vaxloc.base.errors import InputError
from vaxloc.base.files import write_whole
from vaxloc.base.filling import filling
from vaxloc.text import say

INDEX, PUBLIC, ALL_STATIONS, STATIONS = "index.html", "where-do-i-go.html", "all-stations.html", "stations"
ALL_TEAMS, TEAMS = "all-teams.html", "teams"


def beside(workbook: Path) -> Path:
    return workbook.with_name(f"{workbook.stem} handouts")


def page_file(within: str, number: int, name: str) -> str:
    """The number keeps it apart from all others, whatever the file system takes for equal."""
    words = "-".join(re.findall(r"[^\W_]+", name))[:40].rstrip("-")
    return f"{within}/{number}-{words}.html" if words else f"{within}/{number}.html"


def fill(folder: Path, pages: Iterable[tuple[str, str]], *, has_teams: bool = False) -> None:
    """Nothing changes unless every page could be written. The index comes last."""
    for path in (folder, folder / STATIONS, *([folder / TEAMS] if has_teams else [])):
        if path.exists() and not path.is_dir():
            raise InputError(say("{path} is a file, where the handouts need a folder. Name another folder.", path=path))
    _refuse_others(folder, (INDEX, PUBLIC, ALL_STATIONS))
    with filling(folder) as new:
        for name, page in pages:
            content = page.encode(errors="replace")
            write_whole(new.file(name), content + _mark(Path(name), content))
        _refuse_others(folder, new.written)
        singles = [path for within in (STATIONS, TEAMS) for path in (folder / within).glob("*.html")]
        for old in filter(_is_ours, [folder / ALL_STATIONS, folder / ALL_TEAMS, *singles]):
            new.drop(old.relative_to(folder))


def _refuse_others(folder: Path, names: Iterable[str | Path]) -> None:
    for path in (folder / name for name in names):
        if path.exists() and not _is_ours(path):
            raise InputError(
                say(
                    "{path} would be overwritten, and is not a handout as vaxloc wrote it. Rename or delete it, or "
                    "name another folder.",
                    path=path,
                )
            )


def _mark(path: Path, content: bytes) -> bytes:
    """A page's last line. It no longer fits once the page is edited or renamed, which makes that the planner's own."""
    digest = hashlib.sha256(unicodedata.normalize("NFC", path.name).encode(errors="replace") + content).hexdigest()
    return f"\n<!-- vaxloc handout {digest[:16]} -->\n".encode()  # not for the catalogue


def _is_ours(path: Path) -> bool:
    content, length = path.read_bytes() if path.is_file() else b"", len(_mark(path, b""))
    return content[-length:] == _mark(path, content[:-length])
