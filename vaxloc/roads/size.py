"""Refuses an extract before it fills the memory."""

from __future__ import annotations

import ctypes
import os
import struct
import sys
from pathlib import Path

from vaxloc.base.errors import InputError
from vaxloc.reading.limits import MOST_EXTRACT_BYTES
from vaxloc.text import Message, say, sentences

_PER_BYTE, _PER_POINT = 5, 100  # bytes of memory, as measured
_FIX = Message("Use the extract of a smaller area, such as one province.")


def check_size(path: Path, size: int) -> None:
    if size > MOST_EXTRACT_BYTES:
        gigabytes = {"size": size / 1e9, "most": MOST_EXTRACT_BYTES / 1e9}
        problem = say("{file} has {size:measure} GB, and at most {most} GB can be read.", file=path.name, **gigabytes)
        raise InputError(sentences(problem, _FIX))
    _check_memory(path, size * _PER_BYTE)


def check_points(path: Path, points: int) -> None:
    """An extract of nothing but roads needs far more than its size lets one expect."""
    _check_memory(path, points * _PER_POINT)


def _check_memory(path: Path, needed: int) -> None:
    if needed > (memory := total_memory()) * 0.8:
        problem = say(
            "{file} needs more memory than this computer's {gb:whole} GB can spare.", file=path.name, gb=memory / 2**30
        )
        raise InputError(sentences(problem, _FIX))


def total_memory() -> int:
    """The computer's, in bytes."""
    if sys.platform == "win32":
        layout = struct.Struct("<II7Q")  # MEMORYSTATUSEX: its own size, the load, and then the physical memory
        status = ctypes.create_string_buffer(layout.size)
        struct.pack_into("<I", status, 0, layout.size)
        ctypes.windll.kernel32.GlobalMemoryStatusEx(status)
        return int(layout.unpack(status.raw)[2])
    return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
