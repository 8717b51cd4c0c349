"""Where the buttons keep their own files."""

from __future__ import annotations

import getpass
import hashlib
import tempfile
from pathlib import Path


def own_folder() -> Path:
    """For the log, the locks and the spare folders."""
    try:
        user = getpass.getuser()
    except (OSError, KeyError):
        user = "user"
    folder = Path(tempfile.gettempdir(), f"vaxloc-{''.join(filter(str.isalnum, user))}")
    folder.mkdir(mode=0o700, exist_ok=True)
    return folder


def spare_folder(place: str) -> Path:
    """For files that cannot go to their place. Each place has its own, since workbooks often share a name."""
    folder = own_folder() / _digest(place)
    folder.mkdir(exist_ok=True)
    return folder


def lock_of(workbook: str) -> Path:
    """A click holds this file while it works on the workbook."""
    return own_folder() / f"{_digest(workbook.casefold())}.lock"


def stop_request(workbook: str) -> Path:
    """A second click makes this file, to stop the first one's run."""
    return lock_of(workbook).with_suffix(".stop")


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:16]
