"""The files that a call writes: checks made before any work is done, and opening them."""

from __future__ import annotations

import os
import re
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path

from vaxloc.base.errors import InputError
from vaxloc.base.folders import try_writing
from vaxloc.text import say

WORKBOOK = (".xlsx", ".xlsm")
REPORT = (".html", ".htm")
BRIEF = (".docx",)
GEOJSON = (".geojson", ".json")
MESSAGE = (".eml",)
_NOT_ON_WINDOWS = re.compile(r'[<>:"|?*\x00-\x1f]|^(?:con|prn|aux|nul|com[1-9]|lpt[1-9]) *\.', re.IGNORECASE)


def check_output(path: Path, suffixes: tuple[str, ...], *, inputs: Iterable[Path] = ()) -> None:
    """Refuse a path that cannot be written, is of the wrong kind, or is one of the inputs."""
    try:
        if path.is_dir():
            raise InputError(
                say("{path} is a folder. Give the name of a file, ending in {ending}.", path=path, ending=suffixes[0])
            )
        if path.suffix.lower() not in suffixes:
            raise InputError(say("{path} must end in {endings:or}.", path=path, endings=suffixes))
        check_folder_of(path)
        if any(is_same_file(each, path) for each in inputs):
            raise InputError(
                say("{path} is one of the inputs, and would be overwritten. Choose another name.", path=path)
            )
        try_writing(path.resolve().parent)
        _check_name(path)
    except OSError as fault:
        raise cannot_write(path, fault) from None


def is_same_file(one: Path, other: Path) -> bool:
    """Under any of its names, and even if it is not there yet."""
    try:
        return one.samefile(other)
    except OSError:
        return os.path.realpath(one) == os.path.realpath(other)


def check_folder_of(path: Path) -> None:
    if not path.parent.is_dir():
        raise InputError(say("Cannot write {path}: the folder {folder} does not exist.", path=path, folder=path.parent))


def cannot_write(path: Path, fault: OSError) -> InputError:
    return InputError(say("Cannot write {path}: {error}. Choose another place.", path=path, error=fault.strerror))


def exists_already(path: Path) -> InputError:
    return InputError(
        say("{path} exists already, and is left as it is. Choose another name, or delete it first.", path=path)
    )


def _check_name(path: Path) -> None:
    if sys.platform == "win32" and _NOT_ON_WINDOWS.search(path.name):
        raise InputError(
            say(
                'Windows allows no file called {file}. Choose a name without < > : " | ? or *, and not CON, NUL or '
                "the like.",
                file=path.name,
            )
        )
    try:
        try_writing(path.resolve().parent, len(path.name))
    except OSError:
        raise InputError(
            say("Cannot write {path}: the path is too long. Choose a shorter name or folder.", path=path)
        ) from None


def open_file(path: Path) -> str:
    """Returns what to tell the planner, if no program opens it."""
    try:
        _start_its_program(path)
    except (OSError, subprocess.SubprocessError):
        return say(
            "No program on this computer opens {ending} files. The file is {path}", ending=path.suffix, path=path
        )
    return ""


def _start_its_program(path: Path) -> None:
    if sys.platform == "win32":
        os.startfile(path)
    else:
        subprocess.run(["open" if sys.platform == "darwin" else "xdg-open", path], check=True)
