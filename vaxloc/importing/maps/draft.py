"""The sheets of a new plan as they are put together, with what the planner should know of them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from vaxloc.importing.maps.areas import DISTRICT, STATE
from vaxloc.importing.maps.features import Feature
from vaxloc.reading.cells import Cell, Grid
from vaxloc.text import sentences


@dataclass
class Draft:
    settings: dict[str, Cell] = field(default_factory=dict)
    grids: list[Grid] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # for the terminal and the Start sheet
    totals: list[str] = field(default_factory=list)  # each area's people, as lines for the terminal
    totals_in_brief: list[str] = field(default_factory=list)  # for the Start sheet
    credits: list[str] = field(default_factory=list)  # for the report
    caveats: list[str] = field(default_factory=list)

    def warn(self, caveat: str, fix: str = "") -> None:
        """Of something that the report's readers must know as well."""
        self.caveats.append(caveat)
        self.notes.append(sentences(caveat, fix))

    def add_sheet(self, name: str, features: Sequence[Feature], columns: dict[str, list[Cell]]) -> None:
        """The columns follow the ID, the name and the areas."""
        areas: dict[str, list[Cell]] = {
            STATE: [feature.state or None for feature in features],
            DISTRICT: [feature.district or None for feature in features],
        }
        found: dict[str, list[Cell]] = {
            "ID": [feature.id for feature in features],
            "Name": [feature.name or None for feature in features],
            **{heading: cells for heading, cells in areas.items() if any(cells)},
            **columns,
        }
        self.grids.append(Grid(name, [list(found), *map(list, zip(*found.values(), strict=True))]))


def coordinates(features: Sequence[Feature]) -> dict[str, list[Cell]]:
    return {"Latitude": [each.latitude for each in features], "Longitude": [each.longitude for each in features]}
