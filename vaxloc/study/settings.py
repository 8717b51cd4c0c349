"""Every setting, declared once. `declaration.Setting` says what a declaration can hold."""

from __future__ import annotations

from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from typing import Any

from vaxloc.engine.model import objectives
from vaxloc.roads.speeds import HOW, MODES
from vaxloc.study.declaration import Question, Setting, by_question, declare, declared_in
from vaxloc.study.schema import MOST_MONEY, MOST_PEOPLE, PEOPLE_PER_PERIOD
from vaxloc.text import Message, speaking
from vaxloc.text.staff import Staff

OBJECTIVES = tuple(objectives.OBJECTIVES)
DEFAULT_OBJECTIVES = OBJECTIVES[:3]
SERVICE_OBJECTIVES = tuple(name for name, each in objectives.OBJECTIVES.items() if each.counts_served)
STEADY_OBJECTIVES = objectives.NEW_STATIONS.name, objectives.PEOPLE_MOVED.name
ASSIGNMENTS = ("optimize", "closest", "closest in state", "responsible", "manual", "current")
PERIODS = ("day", "week", "month")
USUAL_PERIOD = "week"

_JOURNEY = Message("the Distance unit: km, or min with a Roads file")
_PERCENT, _WEEKS = Message("percent"), Message("weeks")
_FILE, _HEADING = Message("a file's name"), Message("a column's heading")
_NO_LIMIT = Message("no limit")
_AS_PER_PHYSICIAN = ("same as per physician",)  # not for the catalogue


# The declarations are a table, which the formatter would stretch to a line for each detail.
# fmt: off
def _objective(rank: int, example: str) -> Any:
    later = Message("What matters next; it may not worsen the ones before it.")
    details: dict[str, Any] = {"question": Question.LATER_GOALS, "help": later, "shown": "never"}
    if rank <= len(DEFAULT_OBJECTIVES):
        blank = Message("{objective}, when all are blank", objective=DEFAULT_OBJECTIVES[rank - 1])
        details |= {"question": Question.GOALS, "blank": blank, "scenario_column": 6 + rank}
    if rank == 1:  # readers see all objectives in its row
        details |= {"help": Message("What matters most."), "shown": "always", "label": Message("Objectives")}
    return declare(None, f"Objective {rank}", "choice", choices=OBJECTIVES, example=example, **details)


def _slack(rank: int) -> Any:
    name = f"Objective {rank} slack %"  # not for the catalogue
    return declare(
        0.0, name, "percent", Question.LATER_GOALS, most=1e6, unit=_PERCENT, example="10",
        shown="never", help=Message("How much of objective {rank} the later ones may give up.", rank=rank))


@dataclass(frozen=True)
class Settings:
    """The settings of one scenario. Percentages are in points: 20 is twenty percent. A date is as 2027-01-31."""

    # A sweep's scenarios are named in this order, so changing it would outdate solved workbooks.
    title: str = declare(
        "", "Title", "text", Question.START, heeded_by="readers", example=Message("Autumn campaign"),
        help=Message("The heading of the results, also for the public."), blank=Message("the file's name"))
    doses: int | None = declare(
        None, "Doses", "whole", Question.START, least=1, most=MOST_PEOPLE, is_per_period=True, is_required=True,
        shown="always", scenario_column=2, unit=Message("doses per period"), example="2000",
        help=Message(
            "Doses per period, shared out among the regions. With Weeks, leave it blank to learn how many you need. "
            "With Deliveries, a blank is their mean."),
        unset=Message("the Demand column"), blank=Message("the Demand column, or worked out from Weeks"),
        blank_words=("the Demand column", "the Demand column, or worked out from Weeks"),  # not for the catalogue
        in_force=lambda settings: settings.doses or (Message("by Uptake %") if settings.uptake else None))
    vaccinations_per_physician: int = declare(
        250, "Vaccinations per physician", "whole", Question.START, least=1, most=MOST_PEOPLE,
        is_per_period=True, makes_other_task=True, shown="always", unit=PEOPLE_PER_PERIOD, example="300",
        label=Message("Vaccinations per {staff_member}"),
        help=Message("How many people one physician vaccinates per period."))
    radius: float | None = declare(
        None, "Radius", "number", Question.START, follows="doses", measure="distance", shown="always",
        scenario_column=1, unit=_JOURNEY, example="15", unset=_NO_LIMIT, blank_words=("no limit",),
        help=Message("The longest journey allowed."))
    objective_1: str | None = _objective(1, "stations")
    objective_2: str | None = _objective(2, "distance")
    objective_3: str | None = _objective(3, "physicians")
    assignment: str = declare(
        "optimize", "Assignment", "choice", Question.WHERE, choices=ASSIGNMENTS, shown="always", scenario_column=4,
        example="closest", help=Message("Search for the best plan, or score a fixed rule or the Current plan."))
    max_stations: int | None = declare(
        None, "Max stations", "whole", Question.START, scenario_column=3, unit=Message("stations"), example="12",
        unset=_NO_LIMIT, blank_words=("no limit",), help=Message("The most stations to open."))
    max_physicians: int | None = declare(
        None, "Max physicians", "whole", Question.LIMITS, unit=Message("physicians"), example="40",
        label=Message("Max {staff}"), unset=_NO_LIMIT, blank_words=("no limit",),
        help=Message("The most physicians in all."))
    time_limit: float = declare(
        60.0, "Time limit", "number", Question.SOLVING, most=1e7, measure="seconds", heeded_by="search",
        shown="always", unit=Message("seconds"), example="300", help=Message("Seconds of solving per scenario."))
    period: str | None = declare(
        None, "Period", "choice", Question.START, choices=PERIODS, is_for_workbook=True, example="week",
        help=Message("The time that doses, demand and capacities are for."), blank=Message("week, if a rate needs it"))
    demand_basis: str = declare(
        "Population", "Demand basis", "text", Question.START, follows="doses", names="column", unit=_HEADING,
        example=Message("Over 65"), help=Message("The Regions column with the people who may be vaccinated."))
    station_type: tuple[str, ...] = declare(
        (), "Station type", "list", Question.LIMITS, scenario_column=5, example=Message("hall, clinic"),
        unset=Message("all"), help=Message("Use only stations of these types, separated by commas."))
    weeks: int | None = declare(
        None, "Weeks", "whole", Question.START, follows="demand_basis", least=1, most=520, heeded_by="calendar",
        unit=_WEEKS, example="10", unset=Message("no calendar"), blank_words=("no calendar",),
        help=Message("Lay a calendar, with first doses in this many weeks."))
    start_date: str | None = declare(
        None, "Start date", "date", Question.CALENDAR, heeded_by="calendar", example="2027-01-04",
        unset=Message("no dates"), help=Message("The first day of week 1."))
    second_doses: str = declare(
        "plan ahead", "Second doses", "choice", Question.CALENDAR, choices=("plan ahead", "hold back"),
        heeded_by="calendar", example="hold back",
        help=Message("Rely on later deliveries, or set each aside when the first is given."))
    weeks_from_delivery_to_use: int = declare(
        0, "Weeks from delivery to use", "whole", Question.CALENDAR, most=104,
        heeded_by="calendar", unit=_WEEKS, example="1", help=Message("How long doses take to reach the stations."))
    target: float = declare(
        100.0, "Target %", "percent", Question.CALENDAR, most=100, heeded_by="calendar", unit=_PERCENT, example="80",
        help=Message("The share of a group's willing people at which it counts as done."))
    supply: float = declare(
        100.0, "Supply %", "percent", Question.CALENDAR, most=1e4, heeded_by="calendar", unit=_PERCENT, example="50",
        help=Message("What if this share of each delivery came? The stations stay the same."))
    serve_at_least: float | None = declare(
        None, "Serve at least %", "percent", Question.SHORTAGE, most=100, heeded_by="search",
        unit=_PERCENT, example="95",
        in_force=lambda settings: settings.serve_at_least if settings.routes_teams else settings.least_served,
        help=Message("The share of the demand that must be served. Below 100, the plan may leave people out."),
        blank=Message("100, or 0 with an objective that counts who is served; with Teams, all whom they can"))
    mobile_teams: int = declare(
        0, "Mobile teams", "whole", Question.SHORTAGE, most=1e6, heeded_by="search", unit=Message("teams"),
        example="2",
        help=Message("A pool of teams that vaccinate people where they live. For routes, use the sheet Teams."))
    vaccinations_per_mobile_team: int | None = declare(
        None, "Vaccinations per mobile team", "whole", Question.SHORTAGE, least=1,
        most=MOST_PEOPLE, is_per_period=True, makes_other_task=True, unit=PEOPLE_PER_PERIOD, example="120",
        in_force=lambda settings: settings.per_team, help=Message("How many people one team vaccinates per period."),
        blank=Message("same as per physician"), blank_words=_AS_PER_PHYSICIAN)
    visits_per_mobile_team: int = declare(
        5, "Visits per mobile team", "whole", Question.SHORTAGE, least=1, most=1e6,
        is_per_period=True, makes_other_task=True, unit=Message("regions per period"), example="4",
        help=Message("How many regions one team visits per period."))
    compare_by: str | None = declare(
        None, "Compare by", "text", Question.SHORTAGE, follows="serve_at_least", names="column", unit=_HEADING,
        example=Message("Deprivation"), blank="State", in_force=lambda settings: settings.area_name,
        help=Message("The Regions column whose values are the areas to compare, such as a deprivation band."))
    beyond_radius: str | None = declare(
        None, "Beyond radius", "choice", Question.WHERE, choices=("nearest station", "stop", "no station"),
        heeded_by="search", in_force=lambda settings: settings.when_beyond_radius,
        example="stop", help=Message("What happens to a region with no station in the radius."),
        blank=Message("nearest station; no station with teams or where people may go unserved"))
    stay_in_state: bool = declare(
        False, "Stay in state", "yes/no", Question.WHERE, scenario_column=6, example="yes",
        help=Message("Keep people in their own state, where it has a station."))
    split_regions: bool = declare(
        True, "Split regions", "yes/no", Question.WHERE, heeded_by="search", example="no",
        help=Message("Let one region use several stations."))
    capacity_rule: str = declare(
        "people", "Capacity rule", "choice", Question.LIMITS, choices=("people", "whole physicians"),
        example="whole physicians",
        in_force=lambda settings: Message("people") if settings.capacity_rule == "people" else Message("whole {staff}"),
        help=Message("With whole physicians, a capacity rounds down to a multiple of a physician's load."))
    size_tolerance: float | None = declare(
        None, "Size tolerance %", "percent", Question.LIMITS, most=1e6, unit=_PERCENT, example="20",
        unset=Message("off"), blank_words=("off",), help=Message("Keep each station this close to its share by Size."))
    staff_name: str | None = declare(
        None, "Staff name", "text", Question.READERS, heeded_by="readers", is_for_workbook=True,
        example=Message("nurse"), blank=Message("physician"), help=Message(
            "What readers are told in place of physician. In another language, give one and many, with a comma "
            "between."))
    doses_per_container: int | None = declare(
        None, "Doses per container", "whole", Question.READERS, least=1, most=MOST_PEOPLE,
        unit=Message("doses"), example="10", unset=Message("no waste is counted"), blank_words=_AS_PER_PHYSICIAN,
        help=Message("Stations open whole containers; what is left over is wasted."))
    coverage_distance: float | None = declare(
        None, "Coverage distance", "number", Question.LATER_GOALS, measure="distance", makes_other_task=True,
        unit=_JOURNEY, example="10", help=Message("What the objective coverage counts as near."))
    cost_per_physician: float = declare(
        0.0, "Cost per physician", "number", Question.COSTS, most=MOST_MONEY, measure="money",
        makes_other_task=True, unit=Message("money per period"), example="1500",
        label=Message("Cost per {staff_member}"), help=Message("For the plan's cost, and the objective cost."))
    cost_per_person_km: float = declare(
        0.0, "Cost per person-km", "number", Question.COSTS, most=1e9, measure="money",
        makes_other_task=True, unit=Message("money"), example="0.3",
        help=Message("For the plan's cost. It is per Distance unit, if that is not km."))
    objective_4: str | None = _objective(4, "longest distance")
    objective_5: str | None = _objective(5, "coverage")
    objective_6: str | None = _objective(6, "cost")
    objective_1_slack: float = _slack(1)
    objective_2_slack: float = _slack(2)
    objective_3_slack: float = _slack(3)
    objective_4_slack: float = _slack(4)
    objective_5_slack: float = _slack(5)
    objective_6_slack: float = _slack(6)
    distance_unit: str = declare(
        "km", "Distance unit", "text", Question.TRAVEL, example="mi", blank=Message("km; min with a Roads file"),
        help=Message("The unit of journeys and the Radius: km or mi, or min with roads or distances of your own."))
    roads_file: str | None = declare(
        None, "Roads file", "text", Question.TRAVEL, names="file", is_for_workbook=True, is_fingerprinted=False,
        unit=_FILE, example="county.osm.pbf", unset=Message("straight lines"),
        help=Message("An OpenStreetMap extract (.osm.pbf) beside the workbook. Journeys then follow its roads."))
    travel_by: str = declare(
        "car", "Travel by", "choice", Question.TRAVEL, choices=MODES, heeded_by="roads", shown="always",
        example="foot", help=Message("How people travel on the roads."))
    ferries: bool = declare(
        True, "Ferries", "yes/no", Question.TRAVEL, heeded_by="roads", shown="always", example="no",
        help=Message("Let journeys by road use ferries."))
    tracks: bool = declare(
        True, "Tracks", "yes/no", Question.TRAVEL, heeded_by="roads", shown="always", example="no",
        help=Message("Let cars use farm and forest tracks."))
    distances_file: str | None = declare(
        None, "Distances file", "text", Question.TRAVEL, names="file", makes_other_task=True,
        is_fingerprinted=False, unit=_FILE, example="times.csv",
        help=Message("A CSV file of distances beside the workbook. Each scenario may have its own."))
    caveat: str | None = declare(
        None, "Caveat", "text", Question.READERS, heeded_by="readers", example=Message("Halls not yet booked"),
        help=Message("What readers must know first. It stands above the figures."))
    credit: str | None = declare(
        None, "Credit", "text", Question.READERS, heeded_by="readers", example=Message("Census 2022"),
        help=Message("The data's sources, printed at the end of the report."))
    outline_file: str | None = declare(
        None, "Outline file", "text", Question.READERS, names="file", heeded_by="readers", unit=_FILE,
        example="borders.geojson", help=Message("A GeoJSON file beside the workbook, with borders to draw on the map."))
    public_columns: str | None = declare(
        None, "Public columns", "text", Question.READERS, heeded_by="readers", is_for_workbook=True,
        is_fingerprinted=False, unit=Message("columns' headings"), example=Message("Address, Parking"),
        help=Message("Your own columns of Stations that the public's handout shows, separated by commas; or none."),
        blank=Message("address and opening hours"), blank_words=("address and opening hours",))  # not for the catalogue
    gap: float = declare(
        0.01, "Gap %", "percent", Question.SOLVING, most=100, heeded_by="search", unit=_PERCENT, example="1",
        help=Message("An objective counts as proven once no plan can be more than this much better."))
    solver: str = declare(
        "automatic", "Solver", "choice", Question.SOLVING, choices=("automatic", "SCIP", "HiGHS", "Gurobi"),
        heeded_by="solving", example="HiGHS",
        help=Message("With automatic, SCIP and HiGHS share the work. Gurobi needs its own installation."))
    column_names: str | None = declare(
        None, "Column names", "text", Question.SOLVING, is_for_workbook=True, is_fingerprinted=False,
        example=Message("Name = Town"),
        help=Message("Columns to use under your own headings, such as Population = Residents 2024."))
    decimal_mark: str | None = declare(
        None, "Decimal mark", "choice", Question.SOLVING, choices=("point", "comma"), is_for_workbook=True,
        example="comma", unset=Message("decided per column"), is_fingerprinted=False,
        help=Message("Settles whether text such as 1,250 has decimals or thousands."))
    format_version: int = declare(
        1, "Format version", "whole", Question.SOLVING, least=1, is_for_workbook=True, shown="never",
        is_fingerprinted=False, help=Message("The workbook's format. 2 also reads the rules for single places."))
    max_detour: float | None = declare(
        None, "Max detour", "number", Question.WHERE, came_later=True, measure="distance", unit=_JOURNEY, example="5",
        unset=_NO_LIMIT, blank_words=("no limit",),
        help=Message("How much further than to their nearest open station people may be sent."))
    smallest_split: int = declare(
        1, "Smallest split", "whole", Question.WHERE, came_later=True, follows="split_regions", most=MOST_PEOPLE,
        unit=Message("people"), example="25",
        help=Message("Where a region uses several stations, each gets at least this many of its people."))
    min_stations_per_area: int = declare(
        0, "Min stations per area", "whole", Question.LIMITS, came_later=True, most=1e6,
        unit=Message("stations"), example="1",
        help=Message("The fewest stations to open in each state, or in each area of Compare by."))
    budget: float | None = declare(
        None, "Budget", "number", Question.COSTS, came_later=True, most=MOST_MONEY * 1000,
        measure="money", unit=Message("money"), example="250000", unset=_NO_LIMIT, blank_words=("no limit",),
        help=Message("The most that it may cost to open the stations and run them for the Cost periods."))
    cost_periods: int | None = declare(
        None, "Cost periods", "whole", Question.COSTS, came_later=True, follows="cost_per_person_km", least=1,
        most=10_000, makes_other_task=True, unit=Message("periods"), example="12",
        blank=Message("1; in format 2, Weeks if that is set"),
        in_force=lambda settings: settings.periods_paid,
        help=Message("For how many periods the plan's cost counts the physicians, the fees and the journeys."))
    uptake: float | None = declare(
        None, "Uptake %", "percent", Question.START, came_later=True, follows="demand_basis", most=100,
        unit=_PERCENT, example="78", unset=Message("not used"), help=Message(
            "The share of the Demand basis to vaccinate. Without Doses or Weeks, they all come in one period."))
    currency: str | None = declare(
        None, "Currency", "text", Question.COSTS, came_later=True, heeded_by="readers",
        is_for_workbook=True, example="EUR", help=Message("Printed with every cost. Nothing is converted."))
    open: tuple[str, ...] = declare(
        (), "Open", "list", Question.PLACES, came_later=True, names="stations", scenario_column=10,
        example=Message("Town Hall"),
        help=Message("Stations that must open, whatever their Status. Type IDs or names, separated by commas."))
    close: tuple[str, ...] = declare(
        (), "Close", "list", Question.PLACES, came_later=True, names="stations", scenario_column=11, example="S1, S4",
        help=Message("Stations that stay closed, whatever their Status. Type IDs or names, separated by commas."))
    move: tuple[str, ...] = declare(
        (), "Move", "list", Question.PLACES, came_later=True, names="moves", example=Message("Alder > Town Hall"),
        help=Message("Regions that must go to a certain station: pairs with > between, separated by commas."))
    cost_per_dose: float = declare(
        0.0, "Cost per dose", "number", Question.COSTS, came_later=True, follows="cost_per_physician", most=1e9,
        measure="money", makes_other_task=True, unit=Message("money"), example="10",
        help=Message("A fee for each person who is served at a station."))
    plan_from_week: int | str | None = declare(
        None, "Plan from week", "week", Question.CALENDAR, came_later=True, follows="start_date", least=1,
        heeded_by="calendar", unit=Message("a week's number, or a day of it"), example="6",
        blank=Message("the week after the last on Doses given, or 1"),
        help=Message("Earlier weeks are over, and stay as the sheet Doses given has them."))
    calendar_slack: float | None = declare(
        None, "Calendar slack %", "percent", Question.CALENDAR, came_later=True, most=100, heeded_by="calendar",
        unit=_PERCENT, example="10", unset=Message("off"), blank_words=("off",),
        help=Message("How much slower the calendar may be, so that the stations' busiest weeks need fewer staff."))
    team_days: int | None = declare(
        None, "Team days", "whole", Question.SHORTAGE, came_later=True, least=1, most=31, heeded_by="teams",
        makes_other_task=True, shown="always", unit=Message("days per period"), example="6",
        blank=Message("5; 1 if the Period is a day"), in_force=lambda settings: settings.days_of_teams,
        help=Message("The days on which the teams of the sheet Teams work."))
    # fmt: on
    routes_teams: bool = False  # the sheet Teams has rows
    # The IDs of the stations whose dates do not include the first week planned.
    ended_stations: tuple[str, ...] = ()
    later_stations: tuple[str, ...] = ()
    is_worked_out: bool = False  # `doses` was not given: it is the least that has everyone vaccinated within `weeks`

    @property
    def optimizes(self) -> bool:
        return self.assignment == "optimize"

    @property
    def first_week(self) -> int:
        """That is planned. Once a study is read, Plan from week is a number."""
        return int(self.plan_from_week or 1)

    def heeds(self, setting: Setting) -> bool:
        """Whether the setting makes any difference to this scenario."""
        parts = {"search": self.optimizes, "calendar": self.weeks, "roads": self.roads_file}
        parts["teams"] = self.routes_teams
        if self.routes_teams and setting is SETTING_FIELDS["serve_at_least"]:
            return True
        parts["solving"] = self.optimizes or self.weeks
        return bool(parts.get(setting.heeded_by, True))

    @property
    def objectives(self) -> tuple[tuple[str, float], ...]:
        """Each objective in order, with its slack in percent."""
        names = [getattr(self, f"objective_{rank}") for rank in range(1, 7)]
        if not any(names):
            names = list(DEFAULT_OBJECTIVES)
        listed = [(name, getattr(self, f"objective_{rank}_slack")) for rank, name in enumerate(names, 1) if name]
        # Otherwise a plan would turn people away merely to save travel or physicians.
        if self.may_leave and objectives.PEOPLE_SERVED.name not in names:
            is_first = self.routes_teams and objectives.LEAST_SHARE_SERVED.name not in names
            listed.insert(0 if is_first else 1, (objectives.PEOPLE_SERVED.name, 0.0))
        return tuple(listed)

    @property
    def least_served(self) -> float:
        """In percent."""
        if self.serve_at_least is not None:
            return self.serve_at_least
        if self.routes_teams:
            return 0
        return 0 if any(getattr(self, f"objective_{rank}") in SERVICE_OBJECTIVES for rank in range(1, 7)) else 100

    @property
    def may_leave(self) -> bool:
        """Whether the search for stations may leave people out."""
        return self.optimizes and (self.least_served < 100 or self.routes_teams)

    @property
    def names_stations(self) -> bool:
        """Whether its assignment sends people to stations that the planner has named, however far."""
        return self.assignment in ("responsible", "manual", "current")

    @property
    def has_teams(self) -> bool:
        return self.optimizes and self.mobile_teams > 0

    @property
    def days_of_teams(self) -> int:
        return self.team_days or (1 if self.period == "day" else 5)

    @property
    def per_team(self) -> int:
        return self.vaccinations_per_mobile_team or self.vaccinations_per_physician

    @property
    def people_column(self) -> str:
        """Of Regions: the one from which the demand follows."""
        return "Demand" if self.doses is None and self.uptake is None else self.demand_basis

    @property
    def periods_paid(self) -> int:
        return self.cost_periods or (self.weeks if self.format_version >= 2 else None) or 1

    @property
    def area_name(self) -> str:
        """The heading of the column that tells the areas apart."""
        return self.compare_by or "State"

    @property
    def when_beyond_radius(self) -> str:
        if self.routes_teams:
            return "no station"
        return self.beyond_radius or ("no station" if self.may_leave or self.has_teams else "nearest station")

    @property
    def area_column(self) -> str:
        """The name in the tables of the column that Compare by names."""
        return "State" if self.compare_by in (None, "State") else f"Area by {self.compare_by}"  # not for the catalogue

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
        return *self.way_of_travel, self.distance_unit, self.distances_file

    @property
    def of_one_week(self) -> Settings:
        """Without what only the calendar heeds."""
        usual = {attribute: getattr(Settings, attribute) for attribute in CALENDAR_SETTINGS}
        week = replace(self, is_worked_out=False, **usual)
        heeds_cost = self.budget is not None or objectives.COST.name in dict(self.objectives)
        return replace(week, cost_periods=self.periods_paid) if heeds_cost else week

    @property
    def of_any_places(self) -> Settings:
        """The same for scenarios that differ only in what they ask of single places."""
        return replace(self.of_one_week, open=(), close=(), move=())

    def speaking(self) -> AbstractContextManager[None]:
        """Inside this block, texts use this scenario's words."""
        return speaking(staff=Staff.named(self.staff_name) if self.staff_name else None, currency=self.currency or "")


# Keyed by attribute, which is also the keyword that `vaxloc.Study` takes.
SETTING_FIELDS = declared_in(Settings)
QUESTIONS = by_question(SETTING_FIELDS)
COLUMN_SETTINGS = tuple(name for name, each in SETTING_FIELDS.items() if each.names == "column")
PLACE_SETTINGS = tuple(name for name, each in SETTING_FIELDS.items() if each.names in ("stations", "moves"))
FILE_SETTINGS = tuple(name for name, each in SETTING_FIELDS.items() if each.names == "file")
CALENDAR_SETTINGS = tuple(name for name, each in SETTING_FIELDS.items() if each.heeded_by == "calendar")
ROAD_SETTINGS = tuple(name for name, each in SETTING_FIELDS.items() if each.heeded_by == "roads")
READER_SETTINGS = tuple(name for name, each in SETTING_FIELDS.items() if each.heeded_by == "readers")
TASK_SETTINGS = tuple(name for name, each in SETTING_FIELDS.items() if each.makes_other_task)
UNFINGERPRINTED_SETTINGS = tuple(name for name, each in SETTING_FIELDS.items() if not each.is_fingerprinted)
WORKBOOK_SETTINGS = tuple(name for name, each in SETTING_FIELDS.items() if each.is_for_workbook)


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
