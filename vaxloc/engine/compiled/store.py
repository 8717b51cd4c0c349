"""Compiled code on disk. A file is used only if its checksum holds, since damaged machine code may crash or miscount.

Nothing here raises for a bad file or folder: what cannot be read is compiled again.
"""

from __future__ import annotations

import hashlib
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path

from vaxloc.base.files import discard, write_whole
from vaxloc.base.folders import cache_folder, can_write
from vaxloc.version import __version__

_SOURCES = Path(__file__).parent
_CHECKSUM_BYTES = hashlib.sha256().digest_size
_OTHER_EDITIONS = 2  # that are left alone, for other installations that share the folder
# Read at once: by the first use, an upgrade may have replaced the files that this process runs.
_SOURCE_BYTES = b"".join(path.read_bytes() for path in sorted(_SOURCES.glob("*.py")))


def load(key: str) -> bytes | None:
    return next(filter(None, (_content(folder / _name(key)) for folder in _folders())), None)


def keep(key: str, content: bytes) -> bool:
    """Whether any folder took it."""
    name = _name(key)
    for folder in filter(can_write, _folders()):
        _tidy(folder)
        with suppress(OSError):
            write_whole(folder / name, _checksum(name, content) + content)
            return True
    return False


def can_keep() -> bool:
    return any(map(can_write, _folders()))


def survey() -> tuple[list[Path], list[Path]]:
    """This edition's sound files, and the damaged ones of which no folder has a sound copy."""
    files = [path for folder in _folders() for path in _files(folder, f"vaxloc-{_edition()}-*.nbc")]
    sound = [path for path in files if _content(path)]
    return sound, [path for path in files if path.name not in {each.name for each in sound}]


def _folders() -> Iterator[Path]:
    if own := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(own)
        return
    yield _SOURCES / "__pycache__"
    if folder := cache_folder():
        yield folder / "numba"


@cache
def _edition() -> str:
    return _digest(_SOURCE_BYTES + f"{__version__} {sys.version} {metadata.version('numba')}".encode())


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:12]


def _name(key: str) -> str:
    return f"vaxloc-{_edition()}-{_digest(key.encode())}.nbc"


def _checksum(name: str, content: bytes) -> bytes:
    return hashlib.sha256(name.encode() + content).digest()


def _content(path: Path) -> bytes | None:
    try:
        whole = path.read_bytes()
    except OSError:
        return None
    content = whole[_CHECKSUM_BYTES:]
    return content if whole[:_CHECKSUM_BYTES] == _checksum(path.name, content) else None


def _files(folder: Path, pattern: str) -> list[Path]:
    try:
        return list(folder.glob(pattern))
    except OSError:
        return []


def _tidy(folder: Path) -> None:
    """Takes away damaged files, those of all but the latest other editions, and Numba's own from earlier releases."""
    others: dict[str, list[Path]] = {}
    for path in sorted(_files(folder, "vaxloc-*-*.nbc"), key=_saved_at, reverse=True):
        if (edition := path.name.split("-")[1]) != _edition():
            others.setdefault(edition, []).append(path)
        elif not _content(path):
            discard(path)
    outdated = [path for paths in list(others.values())[_OTHER_EDITIONS:] for path in paths]
    if not os.environ.get("NUMBA_CACHE_DIR"):  # where other programs keep theirs too
        outdated += _files(folder, "**/*.py3*.nb[ic]")
    for path in outdated:
        discard(path)


def _saved_at(path: Path) -> float:
    try:
        return path.stat().st_mtime
    except OSError:
        return 0.0
