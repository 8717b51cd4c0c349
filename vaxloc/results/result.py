"""What one scenario came to."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import StrEnum
from typing import Literal

import pandas as pd

from vaxloc.study.settings import Scenario, Settings

Status = Literal["optimal", "feasible", "evaluated", "infeasible", "no plan"]

REGION_COLUMNS = ("ID", "Name", "State", "Latitude", "Longitude")
STATION_COLUMNS = (*REGION_COLUMNS, "Minimum", "Capacity")
ASSIGNMENT_COLUMNS = ("Scenario", "Region", "Region name", "Station", "Station name", "People", "Distance")
STAFFING_COLUMNS = (
    "Scenario",
    "Station",
    "Station name",
    "State",
    "People",
    "Physicians",
    "Utilization",  # people / (physicians × vaccinations per physician), from 0 to 1
    "Wasted doses",
)
# If one open station closed and its people went to the nearest other open one. Only the last column heeds capacity.
CLOSURE_COLUMNS = (
    "Scenario",
    "Station",
    "Station name",
    "People moved",
    "Extra travel",  # person-km, over those who have somewhere else to go
    "People beyond radius",  # inside the radius now, outside it then
    "People without a station",
    "Best stand-in",  # the open station that would take most of them
    "Stand-in name",
    "People over capacity",  # for whom those nearest stations have no room
)
# If these opened too, one after another. The last three are those of the whole plan, after each.
NEXT_STATION_COLUMNS = ("Scenario", "Station", "Station name", "People", "Saving", "Mean distance", "Physicians")
UNSERVED_COLUMNS = ("Scenario", "Region", "Region name", "People", "Reason")
VISIT_COLUMNS = ("Scenario", "Region", "Region name", "People", "Nearest station", "Distance")
CALENDAR_COLUMNS = ("Scenario", "Week", "First doses", "Second doses", "Stock", "Physicians", "Held back by")
DOSE_COLUMNS = ("Scenario", "Week", "Station", "Station name", "Group", "Vaccine", "First doses", "Second doses")
ROTA_COLUMNS = ("Scenario", "Week", "Station", "Station name", "Doses", "Physicians", "Still waiting", "Held back by")
NEARLY_ALL = 99  # percent; the last few people can take far longer than all the others
GROUP_COLUMNS = (
    "Scenario",
    "Group",
    "Willing",
    "First doses",
    "Completed",  # by the last of the Weeks; the others complete after it
    "Target reached in week",  # with first doses
    "Target completed in week",
    f"{NEARLY_ALL}% reached in week",
    "Priority",
    "Without a station",
)
# With a Start date, each column of weeks is followed by one of dates: its name, and the day of the week from 0.
DATES = {
    "Week": ("Date", 0),
    "Target reached in week": ("Target reached by", 6),
    "Target completed in week": ("Target completed by", 6),
}
MOBILE = "(mobile)"  # all mobile teams, as a station of the calendar
CALENDAR_TABLES = ("calendar", "doses_by_week", "rota", "by_group")
# Those with a column Scenario.
PLAN_TABLES = (
    "assignments",
    "staffing",
    "closures",
    "unserved",
    "visits",
    "without_doses",
    "next_stations",
    "joining",
    *CALENDAR_TABLES,
)


class Reason(StrEnum):
    """Why people are not served."""

    NONE_IN_REACH = "none in reach"
    NONE_OPEN = "none open in reach"
    FULL = "those in reach are full"
    NO_PHYSICIAN = "no physician is left"
    NOT_SPLIT = "the region may not be split"
    PASSED_OVER = "left out, though there is room"  # for another objective's sake, or by a search that was cut short
    NOT_LISTED = "not in the Manual plan"


class HeldBack(StrEnum):
    SUPPLY = "supply"
    CAPACITY = "capacity"
    PHYSICIANS = "physicians"
    NOBODY_LEFT = "nobody left"


def _empty(columns: tuple[str, ...]) -> pd.DataFrame:
    return pd.DataFrame(columns=list(columns))


@dataclass(frozen=True)
class ObjectiveResult:
    name: str
    value: float
    bound: float | None  # no plan beats it, given the earlier objectives
    proven: bool


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """One scenario's answer, complete in itself. Without a plan, its tables have no rows."""

    scenario: Scenario
    status: Status
    assignments: pd.DataFrame = field(default_factory=lambda: _empty(ASSIGNMENT_COLUMNS))
    staffing: pd.DataFrame = field(default_factory=lambda: _empty(STAFFING_COLUMNS))
    closures: pd.DataFrame = field(default_factory=lambda: _empty(CLOSURE_COLUMNS))
    # Every region, and the stations that the scenario could use, with the bounds in force (NaN: unlimited).
    # Where Compare by names another column than State, the regions have it as Area.
    regions: pd.DataFrame = field(default_factory=lambda: _empty(REGION_COLUMNS))
    stations: pd.DataFrame = field(default_factory=lambda: _empty(STATION_COLUMNS))
    objectives: tuple[ObjectiveResult, ...] = ()  # none for a fixed or manual assignment
    warnings: tuple[str, ...] = ()
    reasons: tuple[str, ...] = ()  # why there is no plan, and what would mend it
    seconds: float = 0.0
    interrupted: bool = False
    straight_lines: bool = True  # False when roads or the Distances sheet gave the journeys
    fingerprint: str = ""  # of the inputs that were solved
    unserved: pd.DataFrame = field(default_factory=lambda: _empty(UNSERVED_COLUMNS))
    visits: pd.DataFrame = field(default_factory=lambda: _empty(VISIT_COLUMNS))  # by mobile teams
    # Where Weeks is set:
    calendar: pd.DataFrame = field(default_factory=lambda: _empty(CALENDAR_COLUMNS))
    doses_by_week: pd.DataFrame = field(default_factory=lambda: _empty(DOSE_COLUMNS))
    rota: pd.DataFrame = field(default_factory=lambda: _empty(ROTA_COLUMNS))
    by_group: pd.DataFrame = field(default_factory=lambda: _empty(GROUP_COLUMNS))
    waiting: tuple[ObjectiveResult, ...] = ()  # of each priority, in person-weeks, over those who have a station
    # As assignments of 0 people: where the inhabited regions would go whose share of the doses rounds to 0.
    without_doses: pd.DataFrame = field(default_factory=lambda: _empty(ASSIGNMENT_COLUMNS))
    next_stations: pd.DataFrame = field(default_factory=lambda: _empty(NEXT_STATION_COLUMNS))
    # As assignments of 0 people: the regions that the plan's week does not serve, and the calendar does.
    joining: pd.DataFrame = field(default_factory=lambda: _empty(ASSIGNMENT_COLUMNS))

    @property
    def name(self) -> str:
        return self.scenario.name

    @property
    def settings(self) -> Settings:
        return self.scenario.settings

    @property
    def has_plan(self) -> bool:
        return self.status not in ("infeasible", "no plan")

    @property
    def has_calendar(self) -> bool:
        return bool(self.waiting)

    @property
    def unit(self) -> str:
        return self.settings.distance_unit

    def __repr__(self) -> str:
        return f"<Result {self.name!r}: {self.status}>"
