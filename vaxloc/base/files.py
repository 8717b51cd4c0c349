"""Replacing a file so that a crash, a kill or a full disk leaves the old one whole."""

from __future__ import annotations

import os
import secrets
import shutil
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import chain, count
from pathlib import Path

from vaxloc.base.locks import patiently
from vaxloc.text import say

_SCANNING_SECONDS = 10  # a scanner unpacks a new workbook, and a large one takes it a while
_LONGEST_NAME = 250  # without its ending. On Windows the folder counts too, unless long paths are switched on.


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Gives a scratch file that takes the place of `path` in one step, once it is safely on the disk."""
    path = path.resolve()
    scratch = path.with_name(f".vaxloc-{secrets.token_hex(4)}.tmp")
    try:
        scratch.touch(exist_ok=False)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    try:
        with suppress(OSError):  # a new file has no mode yet, and some network drives keep none
            shutil.copymode(path, scratch)
            if hasattr(os, "chown"):
                os.chown(scratch, -1, path.stat().st_gid)
        patiently(lambda: scratch.open("r+b")).close()  # even the empty file may be being scanned
        yield scratch
        with patiently(lambda: scratch.open("r+b"), _SCANNING_SECONDS) as file:
            os.fsync(file.fileno())
        _move(scratch, path)
    finally:
        with suppress(OSError):
            scratch.chmod(0o600)  # Windows deletes nothing that is read-only
            patiently(scratch.unlink)


def _move(scratch: Path, path: Path) -> None:
    try:
        patiently(lambda: scratch.replace(path), _SCANNING_SECONDS)
    except PermissionError as error:
        if os.path.lexists(path):
            raise OSError(error.errno, error.strerror, str(path)) from None
        # What holds the scratch file lets others read it, and there is no old file that a copy could damage.
        with scratch.open("rb") as source, path.open("xb") as copy:
            shutil.copyfileobj(source, copy)


def why_not_writable(path: Path) -> str | None:
    """A whole sentence that names the file; None when the file may be replaced."""
    name, path = path.name, path.resolve()
    if not path.exists():
        return None
    # Excel and LibreOffice mark an open file with one of these. Only on Windows do they also lock it.
    for mark in (f"~${path.name}", f".~lock.{path.name}#"):
        if os.path.lexists(path.with_name(mark)):
            return say(
                '{file} is open in another program (if it is not, delete the hidden file "{mark}").',
                file=name,
                mark=mark,
            )
    if not path.stat().st_mode & (stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH) or not os.access(path, os.W_OK):
        return say("{file} is read-only.", file=name)
    try:
        patiently(lambda: path.open("r+b")).close()
    except PermissionError:
        return say("{file} is open in another program.", file=name)
    return None


def unused_name(path: Path, label: str) -> Path:
    """Such as "plan (results).xlsx", then "plan (results 2).xlsx"."""
    room = _LONGEST_NAME - len(f" ({label} 99)")
    stem = os.fsencode(path.stem)[:room].decode(errors="ignore") if len(os.fsencode(path.stem)) > room else path.stem
    if sys.platform == "win32":
        stem = stem[: max(room - len(str(path.absolute().parent)), 20)]
    labels = chain([label], (f"{label} {number}" for number in count(2)))
    names = (path.with_stem(f"{stem} ({each})") for each in labels)
    return next(name for name in names if not os.path.lexists(name))
