"""A study: the checked tables and the scenarios to solve."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Self

import pandas as pd

from vaxloc.base.errors import InputError, InputProblem
from vaxloc.reading.cells import Grid
from vaxloc.study.contents import Contents, read_contents
from vaxloc.study.csv_sheets import typed_grids
from vaxloc.study.fingerprint import SavedInputs
from vaxloc.study.frames import frame_grid, settings_grids
from vaxloc.study.own_items import holds_items, what_items_need
from vaxloc.study.roads.request import RoadRequest
from vaxloc.study.schema import (
    AREAS,
    CAMPAIGN_SHEETS,
    CURRENT_PLAN,
    DELIVERIES,
    DISTANCES,
    DOSES_GIVEN,
    GROUPS,
    ITEMS,
    MANUAL_PLAN,
    REGIONS,
    RULE_SHEETS,
    SCENARIOS,
    SPEEDS,
    STATIONS,
    TEAMS,
    TURNOUT,
    VACCINES,
)
from vaxloc.study.settings import Scenario
from vaxloc.study.sheets import sheets_in_use
from vaxloc.study.tables import Tables
from vaxloc.text import say

TableLike = pd.DataFrame | Sequence[Mapping[str, Any]] | Mapping[str, Any]


class Study:
    """Regions, stations and settings, checked by the same rules as a workbook.

    Each table is a data frame (or a list of rows, or a dict of columns) with the columns of the sheet of its name.
    `distances` may be a matrix with region IDs as its index. Settings are keywords in lower case with underscores:
    `radius=50`, `stay_in_state=True`, `objectives=["stations", "distance"]`. A list such as `radius=[15, 30]` makes
    one scenario for each value. `areas`, `turnout`, `current_plan`, `doses_given`, `teams`, `items` and the columns
    that are rules for single places or vaccines need `format_version=2`.

    Raises `InputError` with every problem; a frame's first row is row 2, as it would be on a sheet.
    """

    tables: Tables
    scenarios: tuple[Scenario, ...]
    notes: tuple[InputProblem, ...]
    saved: SavedInputs
    fingerprint: str  # of what is saved
    roads: RoadRequest | None
    record: Grid | None  # of the last run
    source: Path | None = None
    source_digest: str = ""  # SHA-256 of the file as it was read

    def __init__(
        self,
        regions: TableLike,
        stations: TableLike,
        *,
        distances: TableLike | None = None,
        manual_plan: TableLike | None = None,
        scenarios: TableLike | None = None,
        vaccines: TableLike | None = None,
        deliveries: TableLike | None = None,
        groups: TableLike | None = None,
        speeds: TableLike | None = None,
        areas: TableLike | None = None,
        turnout: TableLike | None = None,
        current_plan: TableLike | None = None,
        doses_given: TableLike | None = None,
        teams: TableLike | None = None,
        items: TableLike | None = None,
        **settings: Any,
    ) -> None:
        tables = {REGIONS: regions, STATIONS: stations, DISTANCES: distances, MANUAL_PLAN: manual_plan}
        tables |= {VACCINES: vaccines, DELIVERIES: deliveries, GROUPS: groups, SPEEDS: speeds}
        tables |= {AREAS: areas, TURNOUT: turnout, CURRENT_PLAN: current_plan, ITEMS: items}
        tables |= {DOSES_GIVEN: doses_given, TEAMS: teams}
        grids = settings_grids(settings, None if scenarios is None else frame_grid(scenarios, SCENARIOS))
        in_use = sheets_in_use(grids)
        for setting, sheets in {
            "weeks": CAMPAIGN_SHEETS,
            "roads_file": (SPEEDS,),
            "format_version=2": RULE_SHEETS,
        }.items():
            unused = [sheet for sheet in sheets if tables[sheet] is not None and sheet not in in_use]
            if unread := [sheet.name.lower().replace(" ", "_") for sheet in unused]:
                message = say(
                    "Without {setting}, there is no use for {tables}. Give the setting {setting} too.",
                    setting=setting,
                    tables=unread,
                )
                raise InputError(message)
        grids += [frame_grid(table, sheet) for sheet, table in tables.items() if table is not None]
        if any(grid.name == ITEMS.name and len(grid.rows) > 1 and not holds_items(grid) for grid in grids):
            raise InputError(what_items_need())
        self._hold(read_contents(grids, title=say("Vaccination plan"), folder=Path.cwd()))

    @classmethod
    def _of(cls, contents: Contents) -> Self:
        study = cls.__new__(cls)
        study._hold(contents)
        return study

    def _hold(self, contents: Contents) -> None:
        self.tables, self.scenarios, self.notes, self.saved, self._grids, self.roads, self.record = contents
        self.fingerprint = self.saved.fingerprint()

    @property
    def grids(self) -> tuple[Grid, ...]:
        """The input cells, for writing the study into a new workbook."""
        return tuple(typed_grids(self._grids))

    def __repr__(self) -> str:
        counts = len(self.tables.regions), len(self.tables.stations), len(self.scenarios)
        return "<Study: regions {:,}, stations {:,}, scenarios {:,}>".format(*counts)
