"""A table whose rows may have shapes."""

from __future__ import annotations

import datetime
import json
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from vaxloc.base.errors import InputError
from vaxloc.reading.cells import Cell, Grid
from vaxloc.reading.geography.shapes import Shapes
from vaxloc.reading.limits import MOST_CELLS, MOST_ROWS
from vaxloc.text import say

SHAPE = "shape"  # in the grid, for a row that has one
Keys = tuple[str, ...]  # a field's name, after those of the records that it is nested in


@dataclass(frozen=True, eq=False)
class Layer:
    grid: Grid  # with shapes, its last column stands for them
    title: str = ""  # of the sheet or layer, where a file may have several
    shapes: Shapes | None = None  # for each row of the grid
    crs: str = ""
    fields: Sequence[Keys] = ()  # where the format itself names the columns; they are also the grid's first row
    is_range: bool = False  # the planner has pointed at it

    @staticmethod
    def of(
        title: str, fields: Sequence[Keys], columns: Sequence[Sequence[object]], shapes: Shapes | None, crs: str = ""
    ) -> Layer:
        fields = [tuple(str(_cell(name)) for name in keys) for keys in fields]
        if shapes is not None:
            fields, columns = [*fields, ("Geometry",)], [*columns, [None if each is None else SHAPE for each in shapes]]
            shapes = np.append([None], shapes)
        rows = [list(map(_cell, row)) for row in zip(*columns, strict=True)]
        return Layer(Grid(title, [[" ".join(keys) for keys in fields], *rows]), title, shapes, crs, fields)


def check_size(name: str, rows: int, columns: int) -> None:
    if rows > MOST_ROWS or rows * columns > MOST_CELLS:
        message = say(
            "{file} is too large (rows: {rows}, fields: {columns}). At most {most_rows} rows and {most_cells} "
            "cells can be read. Export the part that you need.",
            file=name,
            rows=rows,
            columns=columns,
            most_rows=MOST_ROWS,
            most_cells=MOST_CELLS,
        )
        raise InputError(message)


def _cell(value: object) -> Cell:
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, int) and abs(value) >= 10**15:
        return str(value)
    if isinstance(value, str):
        return value if value.isascii() else value.encode(errors="replace").decode()
    if value is None or isinstance(value, int | datetime.date | datetime.time):
        return value
    return None if isinstance(value, bytes) else _cell(json.dumps(value, default=str, ensure_ascii=False))
