"""The files that a call writes: checks made before any work is done, writing them whole, and opening them."""

from __future__ import annotations

import os
import re
import subprocess
import sys
from pathlib import Path

from vaxloc.base.errors import InputError
from vaxloc.base.files import replacing
from vaxloc.base.folders import try_writing

WORKBOOK = (".xlsx", ".xlsm")
REPORT = (".html", ".htm")
GEOJSON = (".geojson", ".json")
MESSAGE = (".eml",)
_NOT_ON_WINDOWS = re.compile(r'[<>:"|?*\x00-\x1f]|^(?:con|prn|aux|nul|com[1-9]|lpt[1-9]) *\.', re.IGNORECASE)


def check_output(path: Path, suffixes: tuple[str, ...], *, inputs: tuple[Path, ...] = ()) -> None:
    """Refuse a path that cannot be written, is of the wrong kind, or is one of the inputs."""
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder. Give the name of a file, ending in {suffixes[0]}.")
        if path.suffix.lower() not in suffixes:
            raise InputError(f"{path} must end in {' or '.join(suffixes)}.")
        if not path.parent.is_dir():
            raise InputError(f"Cannot write {path}: the folder {path.parent} does not exist.")
        if path.exists() and any(each.exists() and each.samefile(path) for each in inputs):
            raise InputError(f"{path} is one of the inputs, and would be overwritten. Choose another name.")
        try_writing(path.resolve().parent)
        _check_name(path)
    except OSError as fault:
        raise InputError(f"Cannot write {path}: {fault.strerror}. Choose another place.") from None


def _check_name(path: Path) -> None:
    if sys.platform == "win32" and _NOT_ON_WINDOWS.search(path.name):
        raise InputError(
            f'Windows allows no file called {path.name}. Choose a name without < > : " | ? or *, and not CON, NUL or '
            "the like."
        )
    try:
        try_writing(path.resolve().parent, len(path.name))
    except OSError:
        raise InputError(f"Cannot write {path}: the path is too long. Choose a shorter name or folder.") from None


def write_whole(path: Path, content: bytes) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(content)


def open_file(path: Path) -> str:
    """Returns what to tell the planner, if no program opens it."""
    try:
        _start_its_program(path)
    except (OSError, subprocess.SubprocessError):
        return f"No program on this computer opens {path.suffix} files. The file is {path}"
    return ""


def _start_its_program(path: Path) -> None:
    if sys.platform == "win32":
        os.startfile(path)
    else:
        subprocess.run(["open" if sys.platform == "darwin" else "xdg-open", path], check=True)
