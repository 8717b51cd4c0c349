"""A result with the figures that several parts of the report need, each worked out once."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from vaxloc.maps.scales import JourneyScale
from vaxloc.results import figures
from vaxloc.results.figures import Journeys, display_names, positions
from vaxloc.results.result import Result


class Plan:
    def __init__(self, result: Result, number: int = 1) -> None:
        self.result, self.number = result, number
        self.name, self.unit = result.name, result.unit
        self.figures = figures.figures_of(result)
        self.journeys = Journeys.of(result.assignments)

    @property
    def anchor(self) -> str:
        return f"scenario-{self.number}"

    @property
    def has_capacities(self) -> bool:
        return bool(self.stations["Capacity"].notna().any())

    @cached_property
    def stations(self) -> pd.DataFrame:
        """The open ones, with a `Label` to show."""
        stations = figures.by_station(self.result)
        return stations.assign(Label=display_names(stations["Station"], stations["Station name"]))

    @cached_property
    def regions(self) -> pd.DataFrame:
        """All of them, with the row in `stations` that takes most of their people (`Main`, or -1)."""
        order = np.argsort(self.result.assignments["People"].to_numpy(float), kind="stable")
        main = np.full(len(self.result.regions), -1)
        main[self.trip_region[order]] = self.trip_station[order]
        return figures.by_region(self.result).assign(Main=main)

    @cached_property
    def trip_region(self) -> NDArray[np.intp]:
        return positions(self.result.assignments["Region"], self.result.regions["ID"])

    @cached_property
    def trip_station(self) -> NDArray[np.intp]:
        return positions(self.result.assignments["Station"], self.result.staffing["Station"])


def journey_scales(plans: Sequence[Plan]) -> dict[str, JourneyScale]:
    """One colour scale per unit, so that a colour means the same in every scenario."""
    return {
        unit: JourneyScale.fitting([plan.journeys.distance for plan in plans if plan.unit == unit])
        for unit in dict.fromkeys(plan.unit for plan in plans)
    }


class Gazetteer:
    """The regions of all plans as one list, which is usually just the study's."""

    def __init__(self, plans: Sequence[Plan]) -> None:
        first = plans[0].result.regions
        others = [plan for plan in plans if not plan.result.regions["ID"].equals(first["ID"])]
        self.regions = pd.concat([first, *(plan.result.regions for plan in others)]).drop_duplicates("ID")
        self.rows = {
            plan: positions(plan.result.regions["ID"], self.regions["ID"]) if plan in others else np.arange(len(first))
            for plan in plans
        }
        self.people = np.max(
            [self.spread(plan, "People", 0) + self.spread(plan, "Unserved", 0) for plan in plans], axis=0
        )

    def spread(self, plan: Plan, column: str, blank: float) -> NDArray[np.float64]:
        """A column of the plan's regions, in the order of this list."""
        values = np.full(len(self.regions), float(blank))
        values[self.rows[plan]] = plan.regions[column].to_numpy(float)
        return values
