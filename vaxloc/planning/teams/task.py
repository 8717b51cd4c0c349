"""What a plan of stations leaves to the teams, as the search's arrays."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from vaxloc.base.arrays import Floats, Ints, Mask, whole_totals
from vaxloc.engine.model.objectives import LEAST_SHARE_SERVED
from vaxloc.engine.model.pairs import Plan
from vaxloc.planning.places import numbers
from vaxloc.planning.setup import Setup
from vaxloc.roads.globe import vectors
from vaxloc.study.own_values import are_visit_only
from vaxloc.teams.legs import Legs, RoadLegs, StraightLegs
from vaxloc.teams.model import Kind, Outreach


@dataclass(frozen=True, eq=False)
class Task:
    """Regions and stations are in the engine's numbers."""

    setup: Setup
    plan: Plan
    opened: Mask

    @cached_property
    def rows(self) -> pd.DataFrame:
        """Of Teams, in the order of their names."""
        assert self.setup.tables.teams is not None
        return self.setup.tables.teams.sort_values("Team", ignore_index=True)

    @cached_property
    def left(self) -> Ints:
        """By region."""
        at_stations = whole_totals(self.plan.pairs.region, self.plan.people, len(self.setup.regions))
        left: Ints = np.maximum(self.setup.demand - at_stations, 0)
        return left

    @cached_property
    def places(self) -> Ints:
        return np.flatnonzero(self.left)

    @cached_property
    def bases(self) -> Ints:
        named = numbers(self.setup.stations, self.rows["Base"])
        return np.union1d(named[named >= 0], np.flatnonzero(self.opened & (named < 0).any()))

    @property
    def is_fair(self) -> bool:
        return LEAST_SHARE_SERVED.name in dict(self.setup.settings.objectives)

    @cached_property
    def areas(self) -> tuple[Ints, list[str]]:
        """Each region's, and their names. There is just one unless the share is to hold in each."""
        if not self.is_fair:
            return np.zeros(len(self.left), dtype=np.int64), [""]
        area, names = pd.factorize(self.setup.regions[self.setup.settings.area_column])
        return area.astype(np.int64), names.tolist()

    def by_area(self, by_region: Ints) -> Ints:
        return whole_totals(self.areas[0], by_region, len(self.areas[1]))

    @cached_property
    def least(self) -> Ints:
        """By area, for the teams. From the decimals as typed, which binary fractions would miss by a hair."""
        share = Fraction(f"{self.setup.settings.serve_at_least or 0:.15g}") / 100
        asked = np.array([math.ceil(people * share) for people in self.by_area(self.setup.demand).tolist()])
        least: Ints = np.maximum(asked - self.by_area(self.setup.demand - self.left), 0)
        return least

    @cached_property
    def outreach(self) -> Outreach:
        setup, legs = self.setup, dict[object, Legs]()
        is_unsplit = are_visit_only(setup.regions) | (not setup.settings.split_regions)
        return Outreach(
            kinds=tuple(self._kind(row, legs) for row in self.rows.to_dict("records")),
            days=setup.settings.days_of_teams,
            people=self.left[self.places],
            is_unsplit=is_unsplit[self.places],
            area=self.areas[0][self.places],
            least=self.least,
            wants_all=setup.settings.serve_at_least is None,
            position=vectors(self._degrees),
        )

    @cached_property
    def _degrees(self) -> Floats:
        sides = (self.setup.regions, self.places), (self.setup.stations, self.bases)
        return np.vstack([frame[["Latitude", "Longitude"]].to_numpy(float)[rows] for frame, rows in sides])

    def _kind(self, row: dict[Any, Any], legs: dict[object, Legs]) -> Kind:
        """Kinds that travel alike share their `legs`."""
        setup, settings = self.setup, self.setup.settings
        is_base = setup.stations["ID"].to_numpy()[self.bases] == row["Base"] if row["Base"] else self.opened[self.bases]
        if settings.roads_file:
            way = replace(settings, travel_by=row["Travel by"] or settings.travel_by).way_of_travel
            roads = setup.tables.team_roads[way]
            regions, stations = setup.regions.index[self.places], setup.stations.index[self.bases]
            number = np.concatenate([roads.of_region[regions], roads.of_station[stations]])
            own = legs.setdefault(way, RoadLegs(roads.router, roads.travel, number))
        else:
            own = legs.setdefault(row["Speed"], StraightLegs(self._degrees, row["Speed"]))
        return Kind(
            None if np.isnan(row["Number"]) else int(row["Number"]),
            int(row["People per day"]),
            60 * row["Hours per day"],
            row["Minutes per stop"],
            row["Minutes per person"],
            len(self.places) + np.flatnonzero(is_base),
            own,
        )
