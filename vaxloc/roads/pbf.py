"""An .osm.pbf file, handed to osmium a few blocks at a time.

That gives the progress, and osmium never sees a file's name: on Windows it could not open one with an accent.
"""

from __future__ import annotations

import hashlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

import osmium

from vaxloc.base.errors import InputError
from vaxloc.roads import Watcher
from vaxloc.roads.size import check_size
from vaxloc.text import say

_PIECE = 2**21
_MOST_HEADER, _MOST_BLOCK = 2**16, 2**25  # by the format's definition
_SAMPLES, _SAMPLE = 256, 2**16


def checked_digest(path: Path) -> str:
    """Of a file that looks like an extract. A large one is sampled: any change shifts the compressed bytes after it."""
    with reading(path), path.open("rb") as file:
        _header(file, path)
        check_size(path, size := path.stat().st_size)
        digest = hashlib.sha256(str(size).encode())
        for start in (*range(0, size, max(size // _SAMPLES, _SAMPLE)), max(size - _SAMPLE, 0)):
            file.seek(start)
            digest.update(file.read(_SAMPLE))
    return digest.hexdigest()


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Whatever goes wrong with the file becomes one sentence."""
    try:
        yield
    except InputError:
        raise
    except (FileNotFoundError, NotADirectoryError):
        message = say("There is no file {path}. Put the extract there, or correct its name.", path=path)
    except OSError as error:
        message = say("{path} cannot be read ({reason}). Name an .osm.pbf file.", path=path, reason=error.strerror)
    except MemoryError:
        message = say("{file} is too large for this computer's memory. Use a smaller extract.", file=path.name)
    except (RuntimeError, ValueError, IndexError, OverflowError):
        message = say("{file} is damaged, or its download was cut short. Download it again.", file=path.name)
    else:
        return
    raise InputError(message) from None


def stated_box(path: Path) -> tuple[float, float, float, float] | None:
    """South, west, north and east."""
    with path.open("rb") as file:
        box = _header(file, path)[1].box()
    return (box.bottom_left.lat, box.bottom_left.lon, box.top_right.lat, box.top_right.lon) if box.valid() else None


def objects(path: Path, kinds: Any, handlers: Sequence[Any], watcher: Watcher, step: str) -> Iterator[Any]:
    """Those that pass the handlers. Each is valid only until the next."""
    size = path.stat().st_size
    with path.open("rb") as file:
        header, _ = _header(file, path)
        while (start := file.tell()) < size:
            watcher(step, start / size)
            blocks = [header]
            while file.tell() < min(start + _PIECE, size):
                blocks.append(_block(file))
            data = b"".join(blocks)
            processor = osmium.FileProcessor(osmium.io.FileBuffer(data, "pbf"), kinds)
            for handler in handlers:
                processor.with_filter(handler)
            yield from processor


def locator() -> Any:
    """A handler that gives ways the places of their nodes. An extract lacks some of those at its edge."""
    handler = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
    handler.ignore_errors()
    return handler


def _header(file: BinaryIO, path: Path) -> tuple[bytes, Any]:
    if b"OSMHeader" not in file.read(32):
        raise InputError(
            say("{file} is no OpenStreetMap extract in the PBF format. Download the .osm.pbf file.", file=path.name)
        )
    file.seek(0)
    data = _block(file)
    header = osmium.FileProcessor(osmium.io.FileBuffer(data, "pbf")).header
    if header.has_multiple_object_versions:
        raise InputError(
            say("{file} holds the map's history, with roads that are gone. Download the .osm.pbf file.", file=path.name)
        )
    return data, header


def _block(file: BinaryIO) -> bytes:
    """Four bytes with the length of a heading, the heading, and as many bytes as its third field says."""
    length = _exactly(file, 4, 4)
    heading, at, size = _exactly(file, int.from_bytes(length), _MOST_HEADER), 0, 0
    while at < len(heading):
        field, (number, at) = heading[at], _varint(heading, at + 1)
        if field & 7:
            at += number
        elif field >> 3 == 3:
            size = number
    return length + heading + _exactly(file, size, _MOST_BLOCK)


def _exactly(file: BinaryIO, count: int, most: int) -> bytes:
    if not 0 < count <= most or len(data := file.read(count)) < count:
        raise ValueError
    return data


def _varint(data: bytes, at: int) -> tuple[int, int]:
    end = at
    while data[end] & 0x80:
        end += 1
    return sum((byte & 0x7F) << 7 * place for place, byte in enumerate(data[at : end + 1])), end + 1
