"""Checks on the files that a call will write, made before any work is done."""

from __future__ import annotations

import tempfile
from pathlib import Path

from vaxloc.reading.problems import InputError
from vaxloc.workbook.files import replacing

WORKBOOK = (".xlsx", ".xlsm")
REPORT = (".html", ".htm")
GEOJSON = (".geojson", ".json")
MESSAGE = (".eml",)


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
        # Only trying tells: permissions say nothing of a read-only disk or a network share.
        with tempfile.TemporaryFile(dir=path.resolve().parent):
            pass
    except OSError as fault:
        raise InputError(f"Cannot write {path}: {fault.strerror}. Choose another place.") from None


def write_whole(path: Path, content: bytes) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(content)
