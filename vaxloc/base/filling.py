"""The one way to write a folder: it is built aside, and then swapped in. The planner's own files in it stay."""

from __future__ import annotations

import os
import shutil
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from itertools import islice
from pathlib import Path

from vaxloc.base.access import copy_access
from vaxloc.base.files import SCANNING_SECONDS, write_whole
from vaxloc.base.folders import scratch_in
from vaxloc.base.locks import patiently
from vaxloc.base.signals import uninterrupted
from vaxloc.base.swaps import exchange

_MOST_OWN = 1000  # a folder with more of the planner's files is hardly ours to swap


class NewFolder:
    """Names are relative to the folder."""

    def __init__(self, aside: Path) -> None:
        self.aside = aside
        self.written: list[Path] = []
        self.dropped: list[Path] = []

    def file(self, name: str | Path) -> Path:
        """Where to write it for now. Write last the file without which nobody would take the folder for whole."""
        self.written.append(Path(name))
        (self.aside / name).parent.mkdir(parents=True, exist_ok=True)
        return self.aside / name

    def drop(self, name: Path) -> None:
        """An earlier run's file, which has no place beside the new ones."""
        self.dropped.append(name)


@contextmanager
def filling(folder: Path) -> Iterator[NewFolder]:
    """The folder changes only when the block has ended without an error."""
    folder = folder.resolve()
    nearest = next(each for each in (folder, *folder.parents) if each.exists())
    new = NewFolder(inside := scratch_in(nearest))
    try:
        inside.mkdir()
        if nearest == folder and not Path.cwd().is_relative_to(folder) and copy_access(folder, inside):
            with uninterrupted(), suppress(OSError):  # a drive's top folder, or one in a read-only folder
                new.aside = inside.rename(folder.parent / inside.name)
        yield new
        with uninterrupted():
            _put_in_place(new, folder)
    except OSError as error:
        if error.filename and Path(error.filename).is_relative_to(new.aside):
            raise OSError(error.errno, error.strerror, str(folder)) from None
        raise
    finally:
        with uninterrupted():
            shutil.rmtree(new.aside, ignore_errors=True)


def _put_in_place(new: NewFolder, folder: Path) -> None:
    if not folder.exists():
        folder.parent.mkdir(parents=True, exist_ok=True)
        with suppress(PermissionError):  # on Windows, while a file in it is being scanned
            patiently(partial(new.aside.rename, folder))
            return
        folder.mkdir()
    # A link, as into a web site, is written through, since it would be lost if it were moved.
    linked = [name for name in new.written if _is_linked(folder / name)]
    written = [name for name in new.written if name not in linked]
    replaced = [name for name in written if (folder / name).exists()]
    for name in replaced:
        copy_access(folder / name, new.aside / name)
    old = [*sorted(set(new.dropped) - set(new.written)), *replaced]
    if not linked and new.aside.parent == folder.parent and _swap(new.aside, folder, set(old)):
        return
    with _moved(new.aside, folder, old, written):
        for name in linked:
            write_whole(folder / name, (new.aside / name).read_bytes())


def _is_linked(path: Path) -> bool:
    return path.resolve() != path or (path.exists() and path.stat().st_nlink > 1)


def _swap(aside: Path, folder: Path, old: Collection[Path]) -> bool:
    """In one step, once the planner's files are linked into the new folder. Returns whether that could be done."""
    own = list(islice(_others(folder, old), _MOST_OWN + 1))
    try:
        if len(own) > _MOST_OWN or not all(_link(folder / name, aside / name) for name in own):
            return False
    except OSError:
        return False
    if not exchange(aside, folder):
        return False
    for name in list(_others(aside, old)):
        with suppress(OSError):
            if _is_newer(aside / name, folder / name):  # the planner saved it in this very moment
                (aside / name).replace(folder / name)
    return True


def _is_newer(path: Path, twin: Path) -> bool:
    return not os.path.lexists(twin) or (path.is_file() and path.lstat().st_mtime_ns > twin.lstat().st_mtime_ns)


def _others(folder: Path, ours: Collection[Path]) -> Iterator[Path]:
    """Each folder comes before what it holds."""
    for parent, folders, files in os.walk(folder):
        names = (Path(parent, name).relative_to(folder) for name in (*folders, *files))
        yield from (name for name in names if name not in ours)


def _link(path: Path, twin: Path) -> bool:
    if path.is_dir() and not path.is_symlink():
        if not os.access(path, os.R_OK | os.W_OK | os.X_OK) or os.path.ismount(path):
            return False
        twin.mkdir(exist_ok=True)
        return copy_access(path, twin)
    os.link(path, twin, follow_symlinks=False)
    return True


@contextmanager
def _moved(aside: Path, folder: Path, old: Sequence[Path], new: Sequence[Path]) -> Iterator[None]:
    """File by file, where the system cannot swap folders. An error undoes it.

    All old files leave before a new one comes, so a kill leaves no mixture, and the last file is missing meanwhile.
    """
    moves = [(folder / name, aside / f".old-{number}") for number, name in enumerate(reversed(old))]
    moves += [(aside / name, folder / name) for name in new]
    done: list[tuple[Path, Path]] = []
    made: list[Path] = []
    try:
        for source, target in moves:
            made += reversed([each for each in target.parents if not each.exists()])
            target.parent.mkdir(parents=True, exist_ok=True)
            patiently(partial(source.rename, target), SCANNING_SECONDS)
            done.append((source, target))
        yield
    except OSError:
        for source, target in reversed(done):
            patiently(partial(target.rename, source), SCANNING_SECONDS)
        for each in reversed(made):
            with suppress(OSError):
                each.rmdir()
        raise
