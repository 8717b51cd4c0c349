"""A population grid in GeoTIFF, read a window at a time."""

from __future__ import annotations

import math
import warnings
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
import rasterio.warp

from vaxloc.base.arrays import Floats, Mask
from vaxloc.base.errors import InputError
from vaxloc.roads import Watcher
from vaxloc.roads.date_line import box_covers, east_of
from vaxloc.roads.globe import METRES_PER_DEGREE
from vaxloc.text import say, sentences

COARSE = 2000  # metres; wider cells are spread evenly over parts of about half this size
_FINEST = 300  # metres; finer cells are added up to about this size
_MOST_CELLS = 2e7
_WINDOW = 2048
_MOST_PEOPLE = 2e9
_TIFF = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
# What programs put into empty cells, even where the file does not say so. Negative marks never count.
_MARKS = (9_999, 32_767, 65_535, 99_999, 999_999, 9_999_999)
_NO_COUNT = 99_999_999  # no cell has so many people


@dataclass(frozen=True, eq=False)
class Cells:
    """The inhabited cells of a grid in and around a box."""

    file: str
    degrees: Floats
    people: Floats
    published_metres: float  # a cell's width in the file
    marks: Counter[float]  # how many cells held each mark for "empty"
    is_part: bool  # the grid goes on, far from the box
    frame: tuple[Any, Any, int, int]  # the whole grid's system, transform, width and height

    def covers(self, degrees: Floats) -> Mask:
        """Whether the grid says anything of these points, if only that nobody lives there."""
        crs, transform, width, height = self.frame
        if crs.is_geographic:
            x, y = east_of(transform.c, degrees[:, 1]), degrees[:, 0]
        else:
            x, y = map(np.array, rasterio.warp.transform("EPSG:4326", crs, degrees[:, 1], degrees[:, 0]))
        columns, rows = _applied(~transform, x, y)
        return (columns >= 0) & (columns <= width) & (rows >= 0) & (rows <= height)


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


def read_cells(path: Path, box: Floats, watcher: Watcher) -> Cells:
    """Of a continent's grid or the world's, only the surroundings of the box are read."""
    name = path.name
    try:
        with warnings.catch_warnings(action="ignore"):
            grid = rasterio.open(path.absolute(), driver="GTiff")
        with rasterio.Env(GDAL_CACHEMAX=256), grid:
            if grid.crs is None or grid.transform.is_identity:
                raise _wrong_grid(say("{file} is a picture that does not say where on Earth it lies.", file=name))
            if grid.count != 1:
                problem = say("{file} has {n} bands, so it is not one count of people.", file=name, n=grid.count)
                raise _wrong_grid(problem)
            return _read(grid, name, box + np.array([-1, -1, 1, 1]), watcher)
    except rasterio.errors.RasterioError:
        message = say("{file} is damaged, or its download was cut short. Download it again.", file=name)
        raise InputError(message) from None


def _read(grid: Any, name: str, box: Floats, watcher: Watcher) -> Cells:
    metres = abs(grid.transform.a) * (METRES_PER_DEGREE if grid.crs.is_geographic else 1)
    finest = max(_FINEST, METRES_PER_DEGREE * math.sqrt((box[2] - box[0]) * (box[3] - box[1]) / _MOST_CELLS))
    merged = max(int(finest / metres), 1)
    split = math.ceil(metres / max(COARSE / 2, finest)) if metres > COARSE else 1
    size, (top, bottom, left, right) = max(_WINDOW // (merged * split), 1) * merged, _window_around(grid, box)
    corners = [(row, column) for row in range(top, bottom, size) for column in range(left, right, size)]
    found, marks = [np.zeros((0, 3))], Counter[float]()
    is_part = (top, bottom, left, right) != (0, grid.height, 0, grid.width)
    for done, (row, column) in enumerate(corners):
        watcher(say("Reading {file}", file=name), done / len(corners))
        window = (row, min(row + size, bottom)), (column, min(column + size, right))
        values = grid.read(1, window=window, masked=True).filled(0)
        marks.update(_clear_marks(values))
        values = np.where(values > 0, values.astype(float) * grid.scales[0], 0)
        parts = values.repeat(split, axis=0).repeat(split, axis=1) / split**2
        down, across, people = _added_up(parts, merged)
        degrees = _degrees(grid, column + across / split, row + down / split)
        is_near = box_covers(box, degrees)
        is_part |= not is_near.all()
        found.append(np.column_stack([degrees, people])[is_near])
    cells = np.concatenate(found)
    if cells[:, 2].sum() > _MOST_PEOPLE:
        raise _wrong_grid(say("{file} adds up to more people than any country has.", file=name))
    frame = grid.crs, grid.transform, grid.width, grid.height
    return Cells(name, cells[:, :2], cells[:, 2], metres, marks, is_part, frame)


def _clear_marks(values: Any) -> Counter[float]:
    """A true count that happens to be such a number is one of many like it."""
    cleared = Counter[float]()
    is_byte = values.dtype.itemsize == 1
    high = values[values > (0 if is_byte else _MARKS[0] * 0.8)].astype(float)
    for mark in [np.iinfo(values.dtype).max] if is_byte else [*_MARKS, *np.unique(high[high >= _NO_COUNT])[-1:]]:
        same = int((high == mark).sum())
        if same > ((high > mark * 0.8) & (high < mark * 1.2)).sum() - same:
            values[values == mark] = 0
            cleared[float(mark)] = same
    return cleared


def _added_up(values: Floats, merged: int) -> tuple[Floats, Floats, Floats]:
    """Row, column and people of each inhabited block. It lies at its fullest cell, which is on land."""
    values = np.pad(values, [(0, -length % merged) for length in values.shape])
    blocks = values.reshape(len(values) // merged, merged, -1, merged)
    people = blocks.sum(axis=(1, 3))
    down, across = np.nonzero(people)
    fullest = np.divmod(blocks[down, :, across].reshape(len(down), merged**2).argmax(axis=1), merged)
    return down * merged + fullest[0] + 0.5, across * merged + fullest[1] + 0.5, people[down, across]


def _degrees(grid: Any, columns: Floats, rows: Floats) -> Floats:
    x, y = _applied(grid.transform, columns, rows)
    if len(x) and grid.crs.to_epsg() != 4326:
        x, y = rasterio.warp.transform(grid.crs, "EPSG:4326", x, y)
    return np.column_stack([y, east_of(-180, np.asarray(x))])


def _applied(transform: Any, x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """The operator for this differs between the library's versions."""
    return transform.a * x + transform.b * y + transform.c, transform.d * x + transform.e * y + transform.f


def _window_around(grid: Any, box: Floats) -> tuple[int, int, int, int]:
    """The first and last rows, and columns."""
    pieces = np.array(list(_in_grids_system(grid, box))).reshape(-1, 4)
    if not len(pieces):
        return 0, 0, 0, 0
    if not np.isfinite(pieces).all():
        return 0, grid.height, 0, grid.width
    columns, rows = _applied(~grid.transform, pieces[:, [0, 0, 2, 2]], pieces[:, [1, 3, 1, 3]])
    columns, rows = columns.clip(0, grid.width), rows.clip(0, grid.height)
    return int(rows.min()), math.ceil(rows.max()), int(columns.min()), math.ceil(columns.max())


def _in_grids_system(grid: Any, box: Floats) -> Iterator[tuple[float, ...]]:
    """Left, bottom, right and top of the box, in two pieces where it crosses the edge of the grid's world."""
    south, north = np.clip(box[[0, 2]], -89, 89)
    first, last = (grid.bounds.left, grid.bounds.right) if grid.crs.is_geographic else (-180, 180)
    for turn in (-360, 0, 360):
        west, east = max(box[1] + turn, first), min(box[3] + turn, last)
        if west < east and grid.crs.is_geographic:
            yield west, south, east, north
        elif west < east:
            yield rasterio.warp.transform_bounds("EPSG:4326", grid.crs, west, south, east, north)
