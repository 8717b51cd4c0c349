"""Every setting, declared once with its type, default and help."""

from __future__ import annotations

from contextlib import AbstractContextManager
from dataclasses import dataclass, field, fields, replace
from typing import Any

from vaxloc.engine.model import objectives
from vaxloc.reading.fields import Field, Kind
from vaxloc.roads.speeds import HOW, MODES
from vaxloc.study.schema import FORMAT_VERSION, MOST_MONEY, MOST_PEOPLE, with_aliases
from vaxloc.text import speaking
from vaxloc.text.staff import Staff

OBJECTIVES = tuple(objectives.OBJECTIVES)
DEFAULT_OBJECTIVES = OBJECTIVES[:3]
SERVICE_OBJECTIVES = ("people served", "least share served")
ASSIGNMENTS = ("optimize", "closest", "closest in state", "responsible", "manual")
PERIODS = ("day", "week", "month")
USUAL_PERIOD = "week"


def _setting(default: object, name: str, kind: Kind, help: str, **details: Any) -> Any:
    return field(default=default, metadata={"field": with_aliases("Settings", Field(name, kind, help, **details))})


def _objective(rank: int) -> Any:
    help = "What matters most." if rank == 1 else "What matters next; it may not worsen the ones before it."
    blank = DEFAULT_OBJECTIVES[rank - 1] + ", when all are blank" if rank <= len(DEFAULT_OBJECTIVES) else "none"
    return _setting(None, f"Objective {rank}", "choice", help, choices=OBJECTIVES, blank=blank)


def _slack(rank: int) -> Any:
    help = f"How much of objective {rank} the later ones may give up."
    return _setting(0.0, f"Objective {rank} slack %", "percent", help, most=1e6)


@dataclass(frozen=True)
class Settings:
    """The settings of one scenario. Percentages are in points: 20 is twenty percent. A date is as 2027-01-31."""

    title: str = _setting(
        "", "Title", "text", "The heading of the results, also for the public.", blank="the file's name"
    )
    doses: int | None = _setting(
        None,
        "Doses",
        "whole",
        "Doses per period, shared out among the regions. With Weeks and Deliveries, a blank is their mean.",
        blank="the Demand column",
        least=1,
        most=MOST_PEOPLE,
    )
    vaccinations_per_physician: int = _setting(
        250,
        "Vaccinations per physician",
        "whole",
        "How many people one physician vaccinates per period.",
        least=1,
        most=MOST_PEOPLE,
    )
    radius: float | None = _setting(
        None, "Radius", "number", "The longest journey allowed.", blank="no limit", measure="distance"
    )
    objective_1: str | None = _objective(1)
    objective_2: str | None = _objective(2)
    objective_3: str | None = _objective(3)
    assignment: str = _setting(
        "optimize", "Assignment", "choice", "Search for the best plan, or score a fixed rule.", choices=ASSIGNMENTS
    )
    max_stations: int | None = _setting(
        None,
        "Max stations",
        "whole",
        "The most stations to open.",
        blank="no limit",
    )
    max_physicians: int | None = _setting(
        None,
        "Max physicians",
        "whole",
        "The most physicians in all.",
        blank="no limit",
    )
    time_limit: float = _setting(
        60.0,
        "Time limit",
        "number",
        "Seconds of solving per scenario.",
        most=1e7,
        measure="seconds",
    )
    period: str | None = _setting(
        None,
        "Period",
        "choice",
        "The time that doses, demand and capacities are for.",
        choices=PERIODS,
        blank=f"{USUAL_PERIOD}, if a rate needs it",
    )
    demand_basis: str = _setting("Population", "Demand basis", "text", "The Regions column by which Doses is shared.")
    station_type: tuple[str, ...] = _setting(
        (), "Station type", "list", "Use only stations of these types, separated by commas.", blank="all"
    )
    weeks: int | None = _setting(
        None,
        "Weeks",
        "whole",
        "Lay a calendar, with first doses in this many weeks.",
        blank="no calendar",
        least=1,
        most=520,
    )
    start_date: str | None = _setting(None, "Start date", "date", "The first day of week 1.", blank="no dates")
    second_doses: str = _setting(
        "plan ahead",
        "Second doses",
        "choice",
        "Rely on later deliveries, or set each aside when the first is given.",
        choices=("plan ahead", "hold back"),
    )
    weeks_from_delivery_to_use: int = _setting(
        0, "Weeks from delivery to use", "whole", "How long doses take to reach the stations.", most=104
    )
    target: float = _setting(
        100.0, "Target %", "percent", "The share of a group's willing people at which it counts as done.", most=100
    )
    supply: float = _setting(
        100.0, "Supply %", "percent", "What if this share of each delivery came? The stations stay the same.", most=1e4
    )
    serve_at_least: float | None = _setting(
        None,
        "Serve at least %",
        "percent",
        "The share of the demand that must be served. Below 100, the plan may leave people out.",
        most=100,
        blank="100, or 0 with an objective that counts who is served",
    )
    mobile_teams: int = _setting(0, "Mobile teams", "whole", "Teams that vaccinate people where they live.", most=1e6)
    vaccinations_per_mobile_team: int | None = _setting(
        None,
        "Vaccinations per mobile team",
        "whole",
        "How many people one team vaccinates per period.",
        least=1,
        most=MOST_PEOPLE,
        blank="same as per physician",
    )
    visits_per_mobile_team: int = _setting(
        5, "Visits per mobile team", "whole", "How many regions one team visits per period.", least=1, most=1e6
    )
    compare_by: str | None = _setting(
        None,
        "Compare by",
        "text",
        "The Regions column whose values are the areas to compare, such as a deprivation band.",
        blank="State",
    )
    beyond_radius: str | None = _setting(
        None,
        "Beyond radius",
        "choice",
        "What happens to a region with no station in the radius.",
        choices=("nearest station", "stop", "no station"),
        blank="nearest station; no station with teams or where people may go unserved",
    )
    stay_in_state: bool = _setting(
        False, "Stay in state", "yes/no", "Keep people in their own state, where it has a station."
    )
    split_regions: bool = _setting(True, "Split regions", "yes/no", "Let one region use several stations.")
    capacity_rule: str = _setting(
        "people",
        "Capacity rule",
        "choice",
        "With whole physicians, a capacity rounds down to a multiple of a physician's load.",
        choices=("people", "whole physicians"),
    )
    size_tolerance: float | None = _setting(
        None, "Size tolerance %", "percent", "Keep each station this close to its share by Size.", blank="off", most=1e6
    )
    doses_per_container: int | None = _setting(
        None,
        "Doses per container",
        "whole",
        "Stations open whole containers; what is left over is wasted.",
        least=1,
        most=MOST_PEOPLE,
        blank="same as per physician",
    )
    coverage_distance: float | None = _setting(
        None,
        "Coverage distance",
        "number",
        "What the objective coverage counts as near.",
        blank="none",
        measure="distance",
    )
    cost_per_physician: float = _setting(
        0.0, "Cost per physician", "number", "For the objective cost.", most=MOST_MONEY, measure="money"
    )
    cost_per_person_km: float = _setting(
        0.0,
        "Cost per person-km",
        "number",
        "For the objective cost. It is per Distance unit, if that is not km.",
        most=1e9,
        measure="money",
    )
    objective_4: str | None = _objective(4)
    objective_5: str | None = _objective(5)
    objective_6: str | None = _objective(6)
    objective_1_slack: float = _slack(1)
    objective_2_slack: float = _slack(2)
    objective_3_slack: float = _slack(3)
    objective_4_slack: float = _slack(4)
    objective_5_slack: float = _slack(5)
    objective_6_slack: float = _slack(6)
    roads_file: str | None = _setting(
        None,
        "Roads file",
        "text",
        "An OpenStreetMap extract (.osm.pbf) beside the workbook. Journeys then follow its roads.",
        blank="straight lines",
    )
    travel_by: str = _setting("car", "Travel by", "choice", "How people travel on the roads.", choices=MODES)
    ferries: bool = _setting(True, "Ferries", "yes/no", "Let journeys by road use ferries.")
    tracks: bool = _setting(True, "Tracks", "yes/no", "Let cars use farm and forest tracks.")
    distance_unit: str = _setting(
        "km",
        "Distance unit",
        "text",
        "The unit of journeys and the Radius: km or mi, or min with roads or distances of your own.",
        blank="km; min with a Roads file",
    )
    distances_file: str | None = _setting(
        None, "Distances file", "text", "A CSV file beside the workbook, for distances too many for a sheet."
    )
    outline_file: str | None = _setting(
        None, "Outline file", "text", "A GeoJSON file beside the workbook, with borders to draw on the map."
    )
    caveat: str | None = _setting(None, "Caveat", "text", "What readers must know first. It stands above the figures.")
    credit: str | None = _setting(None, "Credit", "text", "The data's sources, printed at the end of the report.")
    staff_name: str | None = _setting(
        None,
        "Staff name",
        "text",
        "What readers are told in place of physician. In another language, give one and many, with a comma between.",
        blank="physician",
    )
    public_columns: str | None = _setting(
        None,
        "Public columns",
        "text",
        "Your own columns of Stations that the public's handout shows, separated by commas; or none.",
        blank="address and opening hours",
    )
    column_names: str | None = _setting(
        None, "Column names", "text", "Columns to use under your own headings, such as Population = Residents 2024."
    )
    decimal_mark: str | None = _setting(
        None,
        "Decimal mark",
        "choice",
        "Settles whether text such as 1,250 has decimals or thousands.",
        choices=("point", "comma"),
        blank="decided per column",
    )
    gap: float = _setting(
        0.01,
        "Gap %",
        "percent",
        "An objective counts as proven once no plan can be more than this much better.",
        most=100,
    )
    solver: str = _setting(
        "SCIP", "Solver", "choice", "Gurobi needs its own installation.", choices=("SCIP", "HiGHS", "Gurobi")
    )
    format_version: int = _setting(
        FORMAT_VERSION, "Format version", "whole", "The workbook's format. Leave it.", least=1
    )

    @property
    def objectives(self) -> tuple[tuple[str, float], ...]:
        """Each objective in order, with its slack in percent."""
        names = [getattr(self, f"objective_{rank}") for rank in range(1, 7)]
        if not any(names):
            names = list(DEFAULT_OBJECTIVES)
        listed = [(name, getattr(self, f"objective_{rank}_slack")) for rank, name in enumerate(names, 1) if name]
        # Otherwise a plan would turn people away merely to save travel or physicians.
        if self.may_leave and "people served" not in names:
            listed.insert(1, ("people served", 0.0))
        return tuple(listed)

    @property
    def least_served(self) -> float:
        """In percent."""
        if self.serve_at_least is not None:
            return self.serve_at_least
        return 0 if any(getattr(self, f"objective_{rank}") in SERVICE_OBJECTIVES for rank in range(1, 7)) else 100

    @property
    def may_leave(self) -> bool:
        return self.assignment == "optimize" and self.least_served < 100

    @property
    def has_teams(self) -> bool:
        return self.assignment == "optimize" and self.mobile_teams > 0

    @property
    def per_team(self) -> int:
        return self.vaccinations_per_mobile_team or self.vaccinations_per_physician

    @property
    def when_beyond_radius(self) -> str:
        return self.beyond_radius or ("no station" if self.may_leave or self.has_teams else "nearest station")

    @property
    def area_column(self) -> str:
        """The name in the tables of the column that Compare by names."""
        return "State" if self.compare_by in (None, "State") else f"Area by {self.compare_by}"

    @property
    def keeps_to_state(self) -> bool:
        return self.stay_in_state or self.assignment == "closest in state"

    @property
    def way_of_travel(self) -> tuple[str, bool, bool]:
        return self.travel_by, self.ferries, self.tracks or self.travel_by != "car"

    @property
    def how(self) -> str:
        return str(HOW[self.travel_by])

    @property
    def journeys(self) -> tuple[object, ...]:
        """The same for scenarios that have the same journeys by road."""
        return *self.way_of_travel, self.distance_unit

    @property
    def of_one_week(self) -> Settings:
        """Without what only the calendar heeds."""
        return replace(self, **{attribute: getattr(Settings, attribute) for attribute in CALENDAR_SETTINGS})

    @property
    def staff(self) -> Staff:
        return Staff.named(self.staff_name)

    def speaking(self) -> AbstractContextManager[None]:
        """Inside this block, texts use this scenario's words."""
        return speaking(staff=Staff.named(self.staff_name) if self.staff_name else None)

    @property
    def container(self) -> int:
        return self.doses_per_container or self.vaccinations_per_physician


# Keyed by attribute, which is also the keyword that `vaxloc.Study` takes.
SETTING_FIELDS: dict[str, Field] = {entry.name: entry.metadata["field"] for entry in fields(Settings)}

# These name a column of the Regions sheet.
COLUMN_SETTINGS = ("demand_basis", "compare_by")
CALENDAR_SETTINGS = ("weeks", "start_date", "second_doses", "weeks_from_delivery_to_use", "target", "supply")
ROAD_SETTINGS = ("travel_by", "ferries", "tracks")
FILE_SETTINGS = ("roads_file", "distances_file", "outline_file")
# Only readers see these. They are read as they stand, and outdate no plan.
READER_SETTINGS = ("title", "caveat", "credit", "staff_name", "public_columns", "outline_file")
# Plans that differ in one of these answer different tasks, so neither is better than the other.
TASK_SETTINGS = (
    *("vaccinations_per_physician", "vaccinations_per_mobile_team", "visits_per_mobile_team", "distances_file"),
    *("coverage_distance", "cost_per_physician", "cost_per_person_km"),
)
# These say how the tables are read or the results headed, so they cannot differ between scenarios.
WORKBOOK_SETTINGS = (
    *("period", "roads_file", "distances_file", "column_names", "decimal_mark", "format_version"),
    *("staff_name", "public_columns"),
)


@dataclass(frozen=True)
class Sweep:
    """A scenario's place on a curve: the scenarios of one family differ only in this setting."""

    family: str
    setting: str  # as the planner writes it, such as "Max stations"
    value: float | str | None


@dataclass(frozen=True)
class Scenario:
    name: str
    settings: Settings
    sweep: Sweep | None = None
