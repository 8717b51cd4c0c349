"""Refuses an extract before it fills the memory."""

from __future__ import annotations

from pathlib import Path

import psutil

from vaxloc.base.errors import InputError
from vaxloc.reading.limits import MOST_EXTRACT_BYTES

_PER_BYTE, _PER_POINT = 5, 100  # bytes of memory, as measured
_MEND = "Use the extract of a smaller area, such as one province."


def check_size(path: Path, size: int) -> None:
    if size > MOST_EXTRACT_BYTES:
        most = MOST_EXTRACT_BYTES / 1e9
        raise InputError(f"{path.name} has {size / 1e9:.1f} GB, and at most {most:g} GB can be read. {_MEND}")
    _check_memory(path, size * _PER_BYTE)


def check_points(path: Path, points: int) -> None:
    """An extract of nothing but roads needs far more than its size lets one expect."""
    _check_memory(path, points * _PER_POINT)


def _check_memory(path: Path, needed: int) -> None:
    if needed > (memory := psutil.virtual_memory().total) * 0.8:
        raise InputError(
            f"{path.name} needs more memory than this computer's {memory / 2**30:.0f} GB can spare. {_MEND}"
        )
