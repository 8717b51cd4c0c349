"""The one way to write a file: a crash, a kill or a full disk leaves the old one whole, and its access stays."""

from __future__ import annotations

import os
import shutil
import stat
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import chain, count
from pathlib import Path
from typing import BinaryIO

from vaxloc.base.access import copy_access
from vaxloc.base.folders import scratch_in
from vaxloc.base.locks import patiently
from vaxloc.base.signals import uninterrupted
from vaxloc.base.swaps import replace_on_windows
from vaxloc.text import say

SCANNING_SECONDS = 10  # a scanner unpacks a new workbook, and a large one takes it a while
_LONGEST_NAME = 250  # without its ending. On Windows the folder counts too, unless long paths are switched on.


@contextmanager
def replacing(path: Path, *, like: Path | None = None) -> Iterator[BinaryIO]:
    """Gives a scratch file that takes the place of `path` in one step, once it is safely on the disk.

    If there was no such file, it gets the access of `like`, so that the copy of a private workbook is private too.
    """
    path = path.resolve()
    scratch = scratch_in(path.parent)
    model = next((each for each in (path, like) if each and each.exists()), None)
    try:
        with open(scratch, "xb", opener=_privately if model else None) as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        with uninterrupted():
            if path.exists():
                _replace(scratch, path)
            else:
                _add(scratch, path, model)
    except OSError as error:
        if error.filename == str(scratch):
            raise OSError(error.errno, error.strerror, str(path)) from None
        raise
    finally:
        discard(scratch)


def write_whole(path: Path, content: bytes, *, like: Path | None = None) -> None:
    with replacing(path, like=like) as file:
        file.write(content)


@contextmanager
def all_or_none(paths: Iterable[Path]) -> Iterator[None]:
    """For new files that belong together. If the block fails, those that it has written are taken away again."""
    new = [path for path in paths if not os.path.lexists(path)]
    try:
        yield
    except BaseException:
        for path in reversed(new):
            discard(path)
        raise


def discard(path: Path) -> None:
    with uninterrupted(), suppress(OSError):
        if sys.platform == "win32":  # it deletes nothing that is read-only
            path.chmod(stat.S_IWRITE)
        patiently(path.unlink)


def _privately(name: str, flags: int) -> int:
    return os.open(name, flags, 0o600)


def _add(scratch: Path, path: Path, model: Path | None) -> None:
    with suppress(OSError):
        if model:
            copy_access(model, scratch)
            scratch.chmod(scratch.stat().st_mode | stat.S_IRUSR | stat.S_IWUSR)
    try:
        patiently(lambda: scratch.replace(path), SCANNING_SECONDS)
    except PermissionError:
        # What holds the scratch file lets others read it, and there is no old file that a copy could damage.
        with all_or_none([path]), scratch.open("rb") as source, path.open("xb") as copy:
            shutil.copyfileobj(source, copy)


def _replace(scratch: Path, path: Path) -> None:
    has_one_name = path.stat().st_nlink <= 1
    if sys.platform == "win32":
        backup = unused_name(path, "before saving")  # not for the catalogue
        if not (has_one_name and patiently(lambda: replace_on_windows(scratch, path, backup), SCANNING_SECONDS)):
            _overwrite(scratch, path)
    elif (copy_access(path, scratch) and has_one_name) or not os.access(path, os.R_OK | os.W_OK):
        scratch.replace(path)
    else:
        _overwrite(scratch, path)


def _overwrite(scratch: Path, path: Path) -> None:
    """Only the old file itself can keep a colleague as its owner, or its hard links.

    This is not one step. So the new content stands beside it, whole and in sight, until the file is whole again.
    """
    spare = unused_name(path, "recovered")  # not for the catalogue
    with patiently(lambda: path.open("r+b", buffering=0)) as file:
        old, new = file.read(), scratch.read_bytes()
        patiently(lambda: scratch.rename(spare), SCANNING_SECONDS)
        try:
            _write_over(file, new)
        except OSError as error:
            try:
                _write_over(file, old)  # it needs no more room than it had
            except OSError:
                told = say(
                    "{error}, so {file} may be damaged; its new content is whole in {copy}",
                    error=error.strerror,
                    file=path.name,
                    copy=spare,
                )
                raise OSError(error.errno, told) from None
            discard(spare)
            raise
    discard(spare)


def _write_over(file: BinaryIO, content: bytes) -> None:
    file.seek(0)
    rest = memoryview(content)
    while rest:
        rest = rest[file.write(rest) :]
    file.truncate()
    os.fsync(file.fileno())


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
    return next(name for name in labelled_names(path, label) if not os.path.lexists(name))


def labelled_names(path: Path, label: str) -> Iterator[Path]:
    """Such as "plan (results).xlsx", then "plan (results 2).xlsx"."""
    room = _LONGEST_NAME - len(f" ({label} 99)")
    stem = os.fsencode(path.stem)[:room].decode(errors="ignore") if len(os.fsencode(path.stem)) > room else path.stem
    if sys.platform == "win32":
        stem = stem[: max(room - len(str(path.absolute().parent)), 20)]
    labels = chain([label], (f"{label} {number}" for number in count(2)))
    return (path.with_stem(f"{stem} ({each})") for each in labels)
