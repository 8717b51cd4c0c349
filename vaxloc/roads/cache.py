"""Arrays that took long to work out, kept in the user's cache folder. Losing them costs only time."""

from __future__ import annotations

import hashlib
import zipfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from vaxloc.base.files import replacing
from vaxloc.base.folders import cache_folder, can_write

MOST_BYTES = 3 * 10**9
_Arrays = TypeVar("_Arrays")


def kept(kind: type[_Arrays], key: tuple[Any, ...], make: Callable[[], _Arrays]) -> _Arrays:
    """`kind` is a dataclass of arrays, and `key` has arrays and plain values."""
    if (folder := cache_folder()) is None or not can_write(folder := folder / "roads"):
        return make()
    digest = hashlib.sha256(_source())
    for part in key:
        digest.update(hashlib.sha256(part.tobytes() if isinstance(part, np.ndarray) else ascii(part).encode()).digest())
    path = folder / f"{kind.__name__.lower()}-{digest.hexdigest()[:24]}.npz"
    damaged = OSError, ValueError, TypeError, EOFError, NotImplementedError, zipfile.BadZipFile
    with suppress(*damaged), path.open("rb") as file, np.load(file) as arrays:
        found = kind(**arrays)
        path.touch()
        return found
    made = make()
    with suppress(OSError):
        with replacing(path) as out:
            np.savez(out, **{name: getattr(made, name) for name in kind.__annotations__})
        _drop_oldest(folder)
    return made


@cache
def _source() -> bytes:
    """What another state of this code has worked out is not used."""
    return b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))


def _drop_oldest(folder: Path) -> None:
    total = 0
    for path in sorted(folder.glob("*.npz"), key=lambda path: -path.stat().st_mtime):
        if (total := total + path.stat().st_size) > MOST_BYTES:
            path.unlink()
