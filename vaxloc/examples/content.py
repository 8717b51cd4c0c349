"""What a new workbook is filled with."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from vaxloc.reading.cells import Cell, Grid
from vaxloc.study.schema import SETTINGS
from vaxloc.text import sentences


@dataclass(frozen=True)
class Content:
    grids: Sequence[Grid] = ()
    notes: Sequence[str] = ()  # for the Start sheet

    def with_text(self, setting: str, text: str) -> Content:
        """After what the setting holds already."""
        values = {
            str(name): value for grid in self.grids if grid.name == SETTINGS.name for name, value in grid.rows[1:]
        }
        values[setting] = sentences(values.get(setting), text)
        return Content(
            [settings_grid(values), *(grid for grid in self.grids if grid.name != SETTINGS.name)], self.notes
        )


def settings_grid(values: Mapping[str, Cell]) -> Grid:
    return Grid(SETTINGS.name, [["Setting", "Value"], *([name, value] for name, value in values.items())])
