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
        return self.with_value(setting, sentences(self._settings.get(setting), text))

    def with_value(self, setting: str, value: Cell) -> Content:
        others = [grid for grid in self.grids if grid.name != SETTINGS.name]
        return Content([settings_grid(self._settings | {setting: value}), *others], self.notes)

    @property
    def _settings(self) -> dict[str, Cell]:
        return {str(name): value for grid in self.grids if grid.name == SETTINGS.name for name, value in grid.rows[1:]}


def settings_grid(values: Mapping[str, Cell]) -> Grid:
    return Grid(SETTINGS.name, [["Setting", "Value"], *([name, value] for name, value in values.items())])
