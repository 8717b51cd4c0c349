"""The planner's tables once they are typed and checked."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from vaxloc.base.arrays import Floats, Ints
from vaxloc.study.campaign.rows import CampaignRows
from vaxloc.study.settings import Settings

if TYPE_CHECKING:
    from vaxloc.roads.router import Router
    from vaxloc.roads.speeds import Travel


@dataclass(frozen=True, eq=False)
class Routes:
    """Regions and stations are row positions; each pair occurs once."""

    region: NDArray[np.int32]
    station: NDArray[np.int32]
    distance: Floats  # infinity where the planner has closed a route by road
    horizon: Floats | None = None  # by region, if routes were dropped: none of them is shorter
    stand_ins: tuple[float, ...] = ()  # distances so huge that they may mean "no route"


@dataclass(frozen=True, eq=False)
class TeamRoads:
    """The roads between all regions and stations, for one way of travel."""

    router: Router
    travel: Travel
    of_region: Ints  # by row, its number in the router
    of_station: Ints


@dataclass(frozen=True, eq=False)
class HeldPlan:
    """What a scenario came to, in this run or the last. Places are row positions; those that are gone are left out."""

    region: Ints
    station: Ints
    people: Ints
    visited: Ints  # regions
    visits: Ints  # their people


@dataclass(frozen=True, eq=False)
class Tables:
    """Each frame has every column of its sheet's schema, under the schema's name, and a default index.

    Blank text is "" and a blank number is NaN; numbers are floats. `Status` is never blank. `regions` also has each
    column that a scenario names as its `Demand basis`, spelt as in that scenario's settings, and states and types are
    spelt one way throughout. Both have a scenario's `area_column`, the stations only if their sheet does. For the
    columns of format 2, see `own_values.py`.
    """

    regions: pd.DataFrame
    stations: pd.DataFrame
    routes: Routes | None = None  # the planner's own, from the sheet or from the file that Settings names
    manual_plan: pd.DataFrame | None = None
    campaign: CampaignRows | None = None  # where a scenario sets Weeks; `regions` then has each group's column
    by_road: Mapping[tuple[object, ...], Routes] | None = None  # by `Settings.journeys`, once they are worked out
    areas: pd.DataFrame | None = None
    turnout: pd.DataFrame | None = None  # the nearest first
    current_plan: pd.DataFrame | None = None
    held: Mapping[str, HeldPlan] = field(default_factory=dict)  # by scenario, once the record is read
    other_routes: Mapping[str | None, Routes | None] = field(default_factory=dict)  # by a scenario's own Distances file
    doses_given: pd.DataFrame | None = None  # added up; each Week is the text of a number or a date
    teams: pd.DataFrame | None = None  # with the defaults filled in
    team_roads: Mapping[tuple[str, bool, bool], TeamRoads] = field(default_factory=dict)  # by `Settings.way_of_travel`
    items: pd.DataFrame | None = None  # in the order of the sheet; only a Price may be blank

    def own_routes(self, settings: Settings) -> Routes | None:
        return self.other_routes.get(settings.distances_file, self.routes)

    def routes_of(self, settings: Settings) -> Routes | None:
        """None for straight lines."""
        return (self.by_road or {})[settings.journeys] if settings.roads_file else self.own_routes(settings)
