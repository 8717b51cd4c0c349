"""What a new workbook is filled with."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from vaxloc.reading.cells import Cell, Grid
from vaxloc.study.schema import SETTINGS


@dataclass(frozen=True)
class Content:
    grids: Sequence[Grid] = ()
    notes: Sequence[str] = ()  # for the Start sheet


def settings_grid(values: Mapping[str, Cell]) -> Grid:
    return Grid(SETTINGS.name, [["Setting", "Value"], *([name, value] for name, value in values.items())])
