"""A population grid in GeoTIFF, read a window at a time."""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
import rasterio.warp

from vaxloc.base.arrays import Floats
from vaxloc.base.errors import InputError
from vaxloc.roads import Watcher
from vaxloc.text import say, sentences

_TIFF = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_COARSEST = 300  # metres; finer cells are added up to about this size first
_WINDOW = 2048
_MOST_PEOPLE = 2e9


def check_grid(path: Path) -> None:
    try:
        with path.open("rb") as file:
            is_tiff = file.read(4) in _TIFF
    except OSError as error:
        message = say("{path} cannot be read ({reason}). Check the grid's name.", path=path, reason=error.strerror)
        raise InputError(message) from None
    if not is_tiff:
        message = say("{file} is no GeoTIFF file. Name the .tif; if it came in a zip, unpack it.", file=path.name)
        raise InputError(message)


def _wrong_grid(problem: str) -> InputError:
    return InputError(sentences(problem, say("Download a grid of population counts, such as WorldPop's.")))


def inhabited_cells(path: Path, box: Floats, watcher: Watcher) -> Iterator[tuple[Floats, Floats]]:
    """Degrees and people. Of a continent's grid or the world's, only the surroundings of the box are read."""
    name = path.name
    step = say("Reading {file}", file=name)
    try:
        with warnings.catch_warnings(action="ignore"):
            grid = rasterio.open(path.absolute(), driver="GTiff")
        with rasterio.Env(GDAL_CACHEMAX=256), grid:
            if grid.crs is None or grid.transform.is_identity:
                raise _wrong_grid(say("{file} is a picture that does not say where on Earth it lies.", file=name))
            if grid.count != 1:
                problem = say("{file} has {n} bands, so it is not one count of people.", file=name, n=grid.count)
                raise _wrong_grid(problem)
            total = 0.0
            for degrees, people in _cells(grid, box, lambda share: watcher(step, share)):
                if (total := total + people.sum()) > _MOST_PEOPLE:
                    raise _wrong_grid(say("{file} adds up to more people than any country has.", file=name))
                yield degrees, people
    except rasterio.errors.RasterioError:
        message = say("{file} is damaged, or its download was cut short. Download it again.", file=name)
        raise InputError(message) from None


def _cells(grid: Any, box: Floats, tell: Any) -> Iterator[tuple[Floats, Floats]]:
    metres = abs(grid.transform.a) * (111_000 if grid.crs.is_geographic else 1)
    merged = max(int(_COARSEST / metres), 1)
    size, (top, bottom, left, right) = max(_WINDOW // merged, 1) * merged, _surroundings(grid, box)
    corners = [(row, column) for row in range(top, bottom, size) for column in range(left, right, size)]
    for done, (row, column) in enumerate(corners):
        tell(done / len(corners))
        window = (row, min(row + size, bottom)), (column, min(column + size, right))
        values = grid.read(1, window=window, masked=True).filled(0).astype(float) * grid.scales[0]
        values[~(values > 0)] = 0
        values = np.pad(values, [(0, -length % merged) for length in values.shape])
        blocks = values.reshape(len(values) // merged, merged, -1, merged)
        people = blocks.sum(axis=(1, 3))
        down, across = np.nonzero(people)
        # At its fullest cell, which is on land.
        fullest = np.divmod(blocks[down, :, across].reshape(len(down), merged**2).argmax(axis=1), merged)
        cells = column + across * merged + fullest[1] + 0.5, row + down * merged + fullest[0] + 0.5
        x, y = _applied(grid.transform, *cells)
        if len(down) and grid.crs.to_epsg() != 4326:
            x, y = rasterio.warp.transform(grid.crs, "EPSG:4326", x, y)
        yield np.column_stack([y, (np.asarray(x) + 180) % 360 - 180]), people[down, across]


def _applied(transform: Any, x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """The operator for this differs between the library's versions."""
    return transform.a * x + transform.b * y + transform.c, transform.d * x + transform.e * y + transform.f


def _surroundings(grid: Any, box: Floats) -> tuple[int, int, int, int]:
    """The first and last rows, and columns."""
    if grid.width * grid.height < 10**9:
        return 0, grid.height, 0, grid.width
    south, west, north, east = np.clip(box + np.array([-1, -1, 1, 1]), [-89, -180] * 2, [89, 180] * 2)
    left, bottom, right, top = rasterio.warp.transform_bounds("EPSG:4326", grid.crs, west, south, east, north)
    columns, rows = _applied(~grid.transform, np.array([left, right]), np.array([top, bottom]))
    (top, bottom), (left, right) = sorted(rows.clip(0, grid.height)), sorted(columns.clip(0, grid.width))
    return int(top), math.ceil(bottom), int(left), math.ceil(right)
