"""The systems' own ways to put one file or folder in another's place, which Python's library lacks."""

from __future__ import annotations

import ctypes
import errno
import os
import sys
from contextlib import suppress
from pathlib import Path

from vaxloc.base.locks import patiently

_WORKING_FOLDER, _EXCHANGE = -100, 2  # AT_FDCWD; RENAME_EXCHANGE on Linux and RENAME_SWAP on the Mac
# A sharing or lock violation, and the three errors for a file that ReplaceFile could not move.
_IN_USE = (32, 33, 1175, 1176, 1177)


def exchange(one: Path, other: Path) -> bool:
    """Each takes the other's name, in one step. Returns False, with nothing changed, where that cannot be done."""
    with suppress(AttributeError):  # an old C library
        if sys.platform == "linux":
            rename = ctypes.CDLL(None).renameat2
            return bool(rename(_WORKING_FOLDER, bytes(one), _WORKING_FOLDER, bytes(other), _EXCHANGE) == 0)
        if sys.platform == "darwin":
            return bool(ctypes.CDLL(None).renamex_np(bytes(one), bytes(other), _EXCHANGE) == 0)
    return False


def replace_on_windows(new: Path, old: Path, backup: Path) -> bool:
    """Keeps the old file's access rights, streams and date of creation. Returns False if that is not allowed.

    Without a name for a backup, ReplaceFile can fail with the old file deleted.
    """
    if sys.platform == "win32":
        kernel = ctypes.WinDLL("kernel32", use_last_error=True)
        if kernel.ReplaceFileW(str(old), str(new), str(backup), 0, None, None):
            with suppress(OSError):
                patiently(backup.unlink)
            return True
        code = ctypes.get_last_error()
        if not os.path.lexists(old):
            patiently(lambda: backup.rename(old))
        if code in _IN_USE:
            raise PermissionError(errno.EACCES, ctypes.FormatError(code).rstrip("."), str(old))
    return False
