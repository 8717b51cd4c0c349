"""Each table of a result, declared once. The result, the hidden record, the sheets and Summary follow from it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto

import numpy as np
import pandas as pd

from vaxloc.study.settings import Settings
from vaxloc.text import Message

NEARLY_ALL = 99  # percent; the last few people can take far longer than all the others
# Columns that a result has only where the planner has given what they need.
EXPECTED, OF_TARGET = "Expected to come", "Share of whole target"
OWN_RADIUS, OWN_RATE, MUST_GO_TO = "Radius", "Vaccinations per physician", "Must go to"
OWN_FEE, OWN_WAGE, OWN_UPTAKE = "Cost per dose", "Cost per physician", "Uptake %"
TARGET, VACCINATED = "Whole target", "Vaccinated so far"
ELIGIBLE, OF_ELIGIBLE, IN_CAMPAIGN = "Eligible", "Share of eligible", "Vaccinated in the campaign"


class Holds(Enum):
    TEXT = auto()
    WHOLE = auto()
    DECIMAL = auto()
    SHARE = auto()  # from 0 to 1
    FINE_SHARE = auto()
    MONEY = auto()
    DATE = auto()


@dataclass(frozen=True)
class ResultColumn:
    name: str
    holds: Holds = Holds.WHOLE
    heading: str = ""  # on the sheet, where that is not the name
    is_optional: bool = False  # a result may lack it
    date_of: tuple[str, int] | None = None  # a column of weeks, and the day of that week from 0
    only_with: ResultTable | None = None  # the sheet has it only where that table has a sheet too


@dataclass(frozen=True, eq=False)
class ResultTable:
    name: str  # in `Result` and in the record
    columns: tuple[ResultColumn, ...]
    sheet: str = ""
    about: Message | None = None  # what Summary says of the sheet
    is_asked_for: Callable[[Settings], object] = lambda settings: True  # else it gets a sheet only if it has rows
    is_derived: bool = False  # from the other tables, whenever it is needed
    known_by: tuple[str, ...] = ()  # the columns that its sheet has had in every release, if that is not all

    @property
    def headings(self) -> tuple[str, ...]:
        """The columns that it always has."""
        return tuple(column.name for column in self.columns if not column.is_optional)

    def fits(self, header: Sequence[str]) -> bool:
        """Whether a sheet of its name is this table, and not a planner's own."""
        return list(header[:1]) == [SCENARIO.name] and set(self.known_by or self.headings) <= set(header)

    def empty(self) -> pd.DataFrame:
        return pd.DataFrame(columns=list(self.headings))

    def frame(self, *values: object) -> pd.DataFrame:
        """From the values of each of `headings`."""
        return pd.DataFrame(dict(zip(self.headings, values, strict=True)))

    def completed(self, frame: pd.DataFrame) -> pd.DataFrame:
        """With a blank column for each that an earlier release did not have."""
        missing = [column for column in self.columns if column.name in self.headings and column.name not in frame]
        return frame.assign(**{column.name: "" if column.holds is Holds.TEXT else np.nan for column in missing})


TABLES: list[ResultTable] = []  # in the order of their sheets


def declare(table: ResultTable) -> ResultTable:
    TABLES.append(table)
    return table


def _of(holds: Holds, *names: str) -> list[ResultColumn]:
    return [ResultColumn(name, holds) for name in names]


def _week(name: str, date: str, day: int) -> list[ResultColumn]:
    """With a Start date, a column of weeks is followed by one of dates."""
    return [ResultColumn(name), ResultColumn(date, Holds.DATE, is_optional=True, date_of=(name, day))]


def _ignoring_capacity(name: str, holds: Holds = Holds.WHOLE) -> ResultColumn:
    """The caveat is in the heading, so that it goes wherever the figures are copied."""
    return ResultColumn(name, holds, f"{name} (ignoring capacity)")


def _has_weeks(settings: Settings) -> bool:
    return bool(settings.weeks)


SCENARIO = ResultColumn("Scenario", Holds.TEXT)
_REGION = _of(Holds.TEXT, "Region", "Region name")
_STATION = _of(Holds.TEXT, "Station", "Station name")
_PEOPLE, _DISTANCE = ResultColumn("People"), ResultColumn("Distance", Holds.DECIMAL)
_NEAREST = ResultColumn("Nearest open station", Holds.TEXT), ResultColumn("Detour", Holds.DECIMAL)
_EXPECTED = ResultColumn(EXPECTED, is_optional=True)
_WEEK = _week("Week", "Date", 0)
_DOSES = _of(Holds.WHOLE, "First doses", "Second doses")
_HELD_BACK = ResultColumn("Held back by", Holds.TEXT)
_VISITS = ResultColumn("Visits")  # fewer than the doses, where vaccines are given together
_PLACE = (*_of(Holds.TEXT, "ID", "Name", "State"), *_of(Holds.DECIMAL, "Latitude", "Longitude"))

BY_GROUP = declare(
    ResultTable(
        "by_group",
        (
            SCENARIO,
            ResultColumn("Group", Holds.TEXT),
            *_of(Holds.WHOLE, "Willing", "First doses", "Completed"),
            *_week("Target reached in week", "Target reached by", 6),
            *_week("Target completed in week", "Target completed by", 6),
            *_of(Holds.WHOLE, "99% reached in week", "Priority", "Without a station"),
            ResultColumn(ELIGIBLE, is_optional=True),
            ResultColumn(OF_ELIGIBLE, Holds.FINE_SHARE, is_optional=True),
        ),
        "By group",
        Message(
            "By group says when each group is done: its target is reached with first doses and completed with the "
            "last. Its column Completed counts those who are fully vaccinated when the Weeks end."
        ),
        _has_weeks,
    )
)
PROGRESS = declare(
    ResultTable(
        "progress",
        (
            SCENARIO,
            *_STATION,
            *_of(Holds.WHOLE, "Willing", "First doses so far"),
            ResultColumn("Share", Holds.FINE_SHARE),
            *_of(Holds.WHOLE, "Owed", "Overdue", "Behind by"),
        ),
        "Progress",
        Message(
            "Progress has each station's people before the first week planned, and the second doses that they are "
            "owed. Behind by is the first doses that it lacks to be as far with each group as all stations together."
        ),
        lambda settings: False,
    )
)
CALENDAR = declare(
    ResultTable(
        "calendar",
        (SCENARIO, *_WEEK, *_DOSES, *_of(Holds.WHOLE, "Stock", "Physicians"), _HELD_BACK),
        "Calendar",
        Message("Calendar has each week in all."),
        _has_weeks,
    )
)
ROTA = declare(
    ResultTable(
        "rota",
        (SCENARIO, *_WEEK, *_STATION, *_of(Holds.WHOLE, "Doses", "Physicians", "Still waiting"), _HELD_BACK, _VISITS),
        "Rota",
        Message("Rota has each station's {staff}, week by week."),
        _has_weeks,
        known_by=("Week", "Station", "Station name", "Doses", "Physicians", "Still waiting", _HELD_BACK.name),
    )
)
DOSES_BY_WEEK = declare(
    ResultTable(
        "doses_by_week",
        (SCENARIO, *_WEEK, *_STATION, *_of(Holds.TEXT, "Group", "Vaccine"), *_DOSES),
        "Doses by week",
        Message(
            "Doses by week says who gets which vaccine where. Assignments and the sheets after it are about the plan's "
            "one week, except for any Share of eligible."
        ),
        _has_weeks,
    )
)
ORDERS = declare(
    ResultTable(
        "orders",
        (SCENARIO, *_WEEK, *_STATION, ResultColumn("Vaccine", Holds.TEXT), *_of(Holds.WHOLE, "Containers", "Doses")),
        "Orders",
        Message(
            "Orders has the vaccine to send to each station, with any wastage. A row without a Week is for one period. "
            "Without Doses per container, a container is one dose."
        ),
        lambda settings: settings.weeks or settings.doses_per_container,
    )
)
SUPPLIES = declare(
    ResultTable(
        "supplies",
        (SCENARIO, *_STATION, *_of(Holds.TEXT, "Area", "Item"), ResultColumn("Quantity"), *_of(Holds.MONEY, "Cost")),
        "Supplies",
        Message("Supplies has each station's items, for all the weeks on Rota, or else for the Cost periods."),
        is_derived=True,
    )
)
COSTS = declare(
    ResultTable(
        "costs",
        (
            SCENARIO,
            ResultColumn("Area", Holds.TEXT),
            *_of(Holds.MONEY, "Opening", "Staff", "Fees", "Travel", "Items", "Total"),
        ),
        "Costs",
        Message(
            "Costs has the opening, and the rest for all the weeks on Rota, or else for the Cost periods. The row "
            "(all) is the sum of any areas, and a part without a price is blank."
        ),
        is_derived=True,
    )
)
ASSIGNMENTS = declare(
    ResultTable(
        "assignments",
        (SCENARIO, *_REGION, *_STATION, _PEOPLE, _DISTANCE, *_NEAREST),
        "Assignments",
        Message("Assignments says who goes where, and how far that is beyond their nearest open station."),
        known_by=("People",),
    )
)
UNSERVED = declare(
    ResultTable(
        "unserved",
        (SCENARIO, *_REGION, _PEOPLE, ResultColumn("Reason", Holds.TEXT)),
        "Unserved",
        Message("Unserved says who is left out, and why."),
        lambda settings: settings.may_leave or settings.routes_teams,
    )
)
VISITS = declare(
    ResultTable(
        "visits",
        (SCENARIO, *_REGION, _PEOPLE, ResultColumn("Nearest station", Holds.TEXT), _DISTANCE, _EXPECTED),
        "Mobile visits",
        Message(
            "Mobile visits lists the places that the teams visit. The sheets by state and by area count each visit as "
            "a journey of 0."
        ),
        lambda settings: settings.has_teams or settings.routes_teams,
    )
)
TEAM_DAYS = declare(
    ResultTable(
        "team_days",
        (
            SCENARIO,
            *_of(Holds.TEXT, "Team", "Base"),
            *_of(Holds.WHOLE, "Day", "Stop"),
            *_REGION,
            _PEOPLE,
            *_of(Holds.DECIMAL, "Travel minutes", "Kilometres", "Minutes back", "Kilometres back"),
        ),
        "Team days",
        Message("Team days has each team's stops, with the way to each. A day's last stop also has the way back."),
        lambda settings: settings.routes_teams,
    )
)
STAFFING = declare(
    ResultTable(
        "staffing",
        (
            SCENARIO,
            *_STATION,
            ResultColumn("State", Holds.TEXT),
            *_of(Holds.WHOLE, "People", "Physicians"),
            ResultColumn("Utilization", Holds.SHARE),  # people / (physicians × vaccinations per physician)
            ResultColumn("Wasted doses"),  # blank unless the planner has said what a container holds
            _EXPECTED,
            ResultColumn("Type", Holds.TEXT),
        ),
        "Staffing",
        Message("Staffing says what each station needs."),
        known_by=("People",),
    )
)
CHANGES = declare(
    ResultTable(
        "changes",
        (SCENARIO, *_of(Holds.TEXT, "Change"), *_STATION, *_REGION, *_of(Holds.TEXT, "From station"), _PEOPLE),
        "Changes",
        Message("Changes lists the stations that open and close, and who moves, against the plan that was in force."),
        lambda settings: False,
    )
)
_OF_AN_AREA = (
    *_of(Holds.WHOLE, "People", "Stations", "Physicians"),  # the people live there and are served
    *_of(Holds.DECIMAL, "Mean distance", "Median distance", "75% within", "90% within", "Longest distance"),
    *_of(Holds.WHOLE, "People coming in", "People going out"),
)
_SERVED = (ResultColumn("Unserved"), ResultColumn("Share served", Holds.FINE_SHARE))
_SO_FAR = (
    ResultColumn(VACCINATED, is_optional=True),
    ResultColumn(OF_TARGET, Holds.FINE_SHARE, is_optional=True),
    ResultColumn(ELIGIBLE, is_optional=True),
    ResultColumn(OF_ELIGIBLE, Holds.FINE_SHARE, is_optional=True),
)
BY_STATE = declare(
    ResultTable(
        "by_state",
        (
            SCENARIO,
            *_of(Holds.TEXT, "State"),
            *_OF_AN_AREA,
            *(replace(each, only_with=UNSERVED) for each in _SERVED),
            *_SO_FAR,
        ),
        "By state",
        Message("By state says how the people of each state are served."),
        known_by=("People",),
        is_derived=True,
    )
)
BY_AREA = declare(
    ResultTable(
        "by_area",
        (SCENARIO, *_of(Holds.TEXT, "Area"), *_OF_AN_AREA, *_SERVED, *_SO_FAR),
        "By area",
        Message("By area compares the areas of Compare by."),
        lambda settings: settings.compare_by,
        is_derived=True,
    )
)
CLOSURES = declare(
    ResultTable(
        "closures",
        (
            SCENARIO,
            *_STATION,
            ResultColumn("People moved"),
            _ignoring_capacity("Extra travel", Holds.DECIMAL),  # person-km, over those who have somewhere else to go
            _ignoring_capacity("People beyond radius"),  # inside the radius now, outside it then
            _ignoring_capacity("People without a station"),
            _ignoring_capacity("Best stand-in", Holds.TEXT),  # the open station that would take most of them
            ResultColumn("Stand-in name", Holds.TEXT),
            ResultColumn("People over capacity"),
        ),
        "Closures",
        Message(
            "Closures says what happens if one station closes and its people go to the nearest other open one, even "
            "if that has no room. Only its column People over capacity looks at capacity."
        ),
        known_by=("People moved",),
    )
)
# As assignments of 0 people: where the inhabited regions would go whose share of the doses rounds to 0.
WITHOUT_DOSES = declare(ResultTable("without_doses", ASSIGNMENTS.columns))
# As assignments of 0 people: the regions that the plan's week does not serve, and the calendar does.
JOINING = declare(ResultTable("joining", ASSIGNMENTS.columns))
# Where there are several: the people who get each within the Weeks, and all those of the groups that may have it.
# Its doses are blank unless they were worked out.
BY_VACCINE = declare(
    ResultTable(
        "by_vaccine",
        (SCENARIO, ResultColumn("Vaccine", Holds.TEXT), _PEOPLE, *_of(Holds.WHOLE, ELIGIBLE, "Doses a week")),
    )
)
# With a calendar: each vaccine's size, which is blank where the planner gave none.
CONTAINERS = declare(
    ResultTable("containers", (ResultColumn("Vaccine", Holds.TEXT), ResultColumn("Doses per container")))
)
# The teams that have routes, each with its base and with the limits of its kind. Without roads, Travel by is blank.
TEAMS = declare(
    ResultTable(
        "teams",
        (
            *_of(Holds.TEXT, "Team", "Kind", "Base", "Base name"),
            *_of(Holds.DECIMAL, "Latitude", "Longitude"),
            *_of(Holds.TEXT, "Area", "Travel by"),
            *_of(Holds.DECIMAL, "Speed", "People per day", "Hours per day", "Minutes per stop", "Minutes per person"),
        ),
    )
)
FEWEST_TEAMS = declare(ResultTable("fewest_teams", (ResultColumn("Teams"),)))
# The planner's sheet, from which Supplies follows.
ITEMS = declare(
    ResultTable(
        "items", (*_of(Holds.TEXT, "Item", "Per"), *_of(Holds.DECIMAL, "Quantity", "For every", "Extra %", "Price"))
    )
)
# The stations that stop and leave People without a first dose, or Second doses to come. The Successor is Chosen as
# named or as stand-in, or there is none.
HANDOVERS = declare(
    ResultTable(
        "handovers",
        (
            *_STATION,
            ResultColumn("From week"),
            *_of(Holds.TEXT, "Successor", "Successor name", "Chosen as"),
            *_of(Holds.WHOLE, "People", "Second doses"),
        ),
    )
)
# What a calendar is judged by beside its waiting, as `ObjectiveResult`s. With a slack, also the waiting without it.
CALENDAR_GOALS = declare(
    ResultTable("calendar_goals", (ResultColumn("Name", Holds.TEXT), *_of(Holds.WHOLE, "Value", "Bound", "Proven")))
)
_OF_A_GROUP = ResultColumn("Group", Holds.TEXT), *_of(Holds.WHOLE, "First doses", "Target reached in week")
# What the calendar would be without its slack, and the Days that each person of the group waits longer on average.
WITHOUT_SLACK = declare(ResultTable("without_slack", (*_OF_A_GROUP, ResultColumn("Days", Holds.DECIMAL))))
# The last calendar that was planned from an earlier week, with the people whom it had Planned so far.
EARLIER_CALENDAR = declare(
    ResultTable("earlier_calendar", (*_OF_A_GROUP, *_of(Holds.WHOLE, "Plan from week", "Planned so far")))
)
# Where vaccines are given together, or weeks are over: the people whose first visit is in each week.
FIRST_VISITS = declare(
    ResultTable("first_visits", (SCENARIO, ResultColumn("Week"), ResultColumn("Group", Holds.TEXT), _PEOPLE))
)
# If these opened too, one after another. The last three columns are those of the whole plan, after each.
NEXT_STATIONS = declare(
    ResultTable(
        "next_stations",
        (SCENARIO, *_STATION, _PEOPLE, *_of(Holds.DECIMAL, "Saving", "Mean distance"), ResultColumn("Physicians")),
    )
)
# Every region. It has an Area where Compare by names another column than State. Its Radius is the one in force (NaN:
# none), and its Vaccinated so far is at most its Whole target. Eligible are those of whom a share is to come.
REGIONS = declare(
    ResultTable(
        "regions",
        (
            *_PLACE,
            *(ResultColumn(name, Holds.TEXT, is_optional=True) for name in ("Area", "Postcode", MUST_GO_TO)),
            *(ResultColumn(name, Holds.DECIMAL, is_optional=True) for name in (OWN_RADIUS, TARGET, VACCINATED)),
            *(ResultColumn(name, Holds.DECIMAL, is_optional=True) for name in (OWN_UPTAKE, ELIGIBLE, IN_CAMPAIGN)),
        ),
    )
)
# Those that the scenario could use, with the bounds in force (NaN: unlimited) and the cost (NaN: not known).
# They have an Area where the regions do, and their sheet or a rule gives them one.
STATIONS = declare(
    ResultTable(
        "stations",
        (
            *_PLACE,
            *_of(Holds.WHOLE, "Minimum", "Capacity"),
            *_of(Holds.DECIMAL, "Opening cost"),
            ResultColumn("Area", Holds.TEXT, is_optional=True),
            ResultColumn(OWN_RATE, is_optional=True),
            *(ResultColumn(name, Holds.DECIMAL, is_optional=True) for name in (OWN_FEE, OWN_WAGE)),
        ),
    )
)


def stored_tables() -> list[ResultTable]:
    return [table for table in TABLES if not table.is_derived]


def sheet_tables() -> list[ResultTable]:
    return [table for table in TABLES if table.sheet]
