"""Which folders can be written, and the one for what is only kept to save time."""

from __future__ import annotations

import os
import secrets
import sys
from contextlib import suppress
from pathlib import Path

from vaxloc.base.locks import patiently
from vaxloc.base.signals import uninterrupted


def scratch_in(folder: Path) -> Path:
    """A hidden name for work in progress."""
    return folder / f".vaxloc-{secrets.token_hex(4)}.tmp"


def try_writing(folder: Path, name_length: int = 0) -> None:
    """Only trying tells: permissions say nothing of a read-only disk or a network share.

    Not through `tempfile`, which on Windows answers a refusal by trying two billion other names.
    """
    probe = folder / f".vaxloc-{secrets.token_hex(4)}".ljust(name_length, "_")
    with uninterrupted():
        probe.touch(exist_ok=False)
        with suppress(OSError):
            patiently(probe.unlink)


def can_write(folder: Path) -> bool:
    """Makes the folder if it is not there."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        try_writing(folder)
    except OSError:
        return False
    return True


def cache_folder() -> Path | None:
    """The user's own, if it can be written."""
    variable, usual = {"win32": ("LOCALAPPDATA", "~/AppData/Local"), "darwin": ("", "~/Library/Caches")}.get(
        sys.platform, ("XDG_CACHE_HOME", "~/.cache")
    )
    folder = Path(os.environ.get(variable) or os.path.expanduser(usual), "vaxloc")  # noqa: PTH111, since it never raises
    return folder if folder.is_absolute() and can_write(folder) else None
