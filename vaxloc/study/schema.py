"""The input sheets and their columns, declared once for the reader, the template and the reference page."""

from __future__ import annotations

from dataclasses import replace
from typing import TypeVar

from vaxloc.reading.fields import Field, Sheet
from vaxloc.reading.vocabulary import column_names, words
from vaxloc.roads.speeds import MODES
from vaxloc.text import Message

NEWEST_FORMAT = 2

# A hidden sheet that describes the last run. Its first row is `Format version` and the number.
RECORD_SHEET = "vaxloc.record"

MOBILE = "(mobile)"  # all mobile teams, as a station of the calendar
MOST_PEOPLE = 1e10
MOST_MONEY = 1e12
PEOPLE_PER_PERIOD = Message("people per period")

_AnyField = TypeVar("_AnyField", bound=Field)


def with_aliases(sheet: str, column: _AnyField) -> _AnyField:
    """With its other names, from the word lists."""
    return replace(column, aliases=column_names(words("names")["columns"], sheet, column.name))


def _sheet(name: str, help: Message, *columns: Field, required: bool = False) -> Sheet:
    named = tuple(with_aliases(name, column) for column in columns)
    return Sheet(name, help, named, required, words("names")["sheets"].get(name, ()))


# The declarations are a table, which the formatter would stretch to a line for each detail.
# fmt: off
_NAME = Field("Name", "text", Message("The name shown in the results."))
_STATE = Field("State", "text", Message("The state, province or district that it lies in."), example=Message("West"))
_LATITUDE = Field("Latitude", "latitude", Message("Degrees north; south is negative."),
                  least=-90, most=90, unit=Message("degrees north"), is_required=True)
_LONGITUDE = Field("Longitude", "longitude", Message("Degrees east; west is negative."),
                   least=-180, most=180, unit=Message("degrees east"), is_required=True)
_REGION = Field("Region", "id", Message("An ID from the Regions sheet."))
_STATION = Field("Station", "id", Message("An ID from the Stations sheet."))

REGIONS = _sheet(
    "Regions",
    Message("Where people live: one row per town or district."),
    Field("ID", "id", Message("A code that no other region has."), example="R1", is_required=True),
    replace(_NAME, example=Message("Alder")),
    _STATE,
    Field("Population", "number", Message("Inhabitants. Doses are shared out in proportion to it."),
          measure="count", unit=Message("people"), example=Message("30,000"), is_required=True),
    Field("Demand", "whole", Message("People to vaccinate per period. Used when the setting Doses is blank."),
          most=MOST_PEOPLE),
    replace(_LATITUDE, example="52.00"),
    replace(_LONGITUDE, example="10.00"),
    Field("Responsible station", "id", Message("The station that serves it when Assignment is responsible.")),
    required=True,
)

STATIONS = _sheet(
    "Stations",
    Message("Where vaccinations could take place: one row per site."),
    Field("ID", "id", Message("A code that no other station has."), example="S1", is_required=True),
    replace(_NAME, example=Message("Alder school")),
    _STATE,
    Field("Type", "text", Message("Your own label, such as hall or clinic, for the setting Station type.")),
    replace(_LATITUDE, example="52.01"),
    replace(_LONGITUDE, example="10.01"),
    Field("Minimum", "whole", Message("The fewest people per period for which it may open."),
          blank="0", most=MOST_PEOPLE, is_limit=True),
    Field("Capacity", "whole", Message("The most people per period. 0 takes nobody."),
          blank=Message("unlimited"), blank_words=words("units")["blank"]["unlimited"], is_limit=True,
          unit=PEOPLE_PER_PERIOD, example=Message("1,000")),
    Field("Size", "number", Message("Beds, cases or any other measure of size, for the setting Size tolerance %."),
          measure="weight"),
    Field("Status", "choice", Message("Whether the plan may choose it, must use it or cannot use it."),
          choices=("candidate", "must open", "closed"), default_choice="candidate", blank="candidate", is_limit=True),
    Field("Opening cost", "number", Message("What it costs to open. It is counted once."),
          blank="0", most=MOST_MONEY, measure="money"),
    Field("Opening days", "number", most=366, on_request=True, help=Message(
          "The days per period on which it is open. Read only for a Capacity or Minimum that is headed per day.")),
    required=True,
)
OPENING_DAYS = STATIONS.column("Opening days")

DISTANCES = _sheet(
    "Distances",
    Message("Distances or travel times of your own. Without a Roads file, a pair that is missing here then has no "
            "route."),
    _REGION,
    _STATION,
    Field("Distance", "number", Message("From the region to the station, in the Distance unit."),
          blank=Message("no route"), blank_words=words("units")["blank"]["no route"], most=1e10, measure="distance"),
)
DISTANCE = DISTANCES.column("Distance")

SETTINGS = _sheet(
    "Settings",
    Message("The rules and objectives of the plan."),
    Field("Setting", "text", Message("The setting's name.")),
    Field("Value", "text", Message("Its value."), blank=Message("the default")),
)

SCENARIOS = _sheet(
    "Scenarios",
    Message("What-if questions: one row each, with any settings as further columns."),
    Field("Scenario", "text", Message("A name that no other scenario has.")),
)

MANUAL_PLAN = _sheet(
    "Manual plan",
    Message("A plan of your own, scored when Assignment is manual."),
    _REGION,
    _STATION,
    Field("People", "whole", Message("How many go there."), blank=Message("the whole region"), most=MOST_PEOPLE),
)

VACCINES = _sheet(
    "Vaccines",
    Message("One row per vaccine. Without rows there is one vaccine, of one dose."),
    Field("Vaccine", "text", Message("A name that no other vaccine has.")),
    Field("Weeks to second dose", "whole", Message("From the first dose to the second."),  # not for the catalogue
          blank=Message("one dose"), most=104),
    Field("Wastage %", "percent", Message("The share of its delivered doses that is lost."), blank="0", most=100),
)
INTERVAL = VACCINES.columns[1]

DELIVERIES = _sheet(
    "Deliveries",
    Message("When doses arrive: one row per delivery. Without rows, the setting Doses arrives every week."),
    Field("Week", "week",
          Message("1 is the first week, and 0 is stock at the start. With a Start date, a date will do.")),
    Field("Vaccine", "text", Message("A name from the Vaccines sheet."), blank=Message("the only vaccine")),
    Field("Doses", "whole", Message("Single doses, not vials or courses. A return is negative."),
          least=-MOST_PEOPLE, most=MOST_PEOPLE),
)

GROUPS = _sheet(
    "Groups",
    Message("Who comes first, and for which vaccines. Without rows there is one group, the Demand basis."),
    Field("Group", "text",
          Message("The heading of the Regions column with its people. Each person counts in one group.")),
    Field("Priority", "whole", Message("1 is first. Groups of equal priority share."), blank="1", most=1e6),
    Field("Willing %", "percent", Message(
          "The share of its people who come when it is their turn, or the heading of a Regions column with it."),
          blank=Message("the setting Uptake %, or else 100"), most=100),
    Field("Vaccines", "list", Message(
          "Those that it may have. A comma means either, and Flu + COVID means both at one visit."),
          blank=Message("any one of them")),
)

SPEEDS = _sheet(
    "Speeds",
    Message("Your own speeds in km/h, for any kind of road. A blank keeps the usual one, and 0 closes that kind of "
            "road."),
    Field("Road", "text",
          Message("A kind of road as OpenStreetMap has it, such as primary or track; or ferry, or off road.")),
    *(Field(mode.capitalize(), "number", Message("In km/h, where Travel by is {mode}.", mode=mode),
            blank=Message("the usual speed"), most=300) for mode in MODES),
)

_AS_ON_SETTINGS, _NO_LIMIT = Message("as on Settings"), Message("no limit")
_UNLIMITED = words("units")["blank"]["unlimited"]

REGION_RULES = _sheet(
    "Regions",
    Message("Rules for single regions."),
    Field("Radius", "number", Message("The longest journey allowed from this region."),
          blank=_AS_ON_SETTINGS, most=1e10, measure="distance", is_limit=True),
    Field("Must go to", "id", blank=Message("any station"), is_limit=True, help=Message(
          "Station IDs or names, separated by semicolons. It uses only these, whatever the Radius or its State.")),
    Field("Must not go to", "id", Message("Station IDs or names, separated by semicolons. It uses none of these."),
          blank=Message("none"), is_limit=True),
    Field("Vaccinated so far", "whole", blank="0", most=MOST_PEOPLE, help=Message(
          "People to take off those by whom Doses is shared, or else off the Demand. With Weeks, see Doses given.")),
    Field("Uptake %", "percent", Message("The share of this region's Demand basis to vaccinate."),
          blank=_AS_ON_SETTINGS, most=100),
    Field("Visit only", "choice", choices=("yes", "no"), blank="no", is_limit=True, help=Message(
          "Type yes for a care home or the housebound. It uses no station, so a mobile team must visit it.")),
)
OWN_RADIUS, MUST_GO_TO, MUST_NOT_GO_TO, VACCINATED, OWN_UPTAKE, VISIT_ONLY = REGION_RULES.columns

STATION_RULES = _sheet(
    "Stations",
    Message("Rules for single stations."),
    Field("Vaccinations per physician", "whole", Message("How many people one physician vaccinates here per period."),
          blank=_AS_ON_SETTINGS, least=1, most=MOST_PEOPLE),
    Field("Max physicians", "whole", Message("The most physicians here. Their load limits the capacity."),
          blank=_NO_LIMIT, blank_words=_UNLIMITED, most=1e6),
    Field("Cost per dose", "number", Message("The fee for each person who is served here."),
          blank=_AS_ON_SETTINGS, most=1e9, measure="money"),
    Field("Cost per physician", "number", blank=_AS_ON_SETTINGS, most=MOST_MONEY, measure="money", help=Message(
          "What one physician costs here per period. Type 0 for a pharmacy that brings its own staff.")),
    Field("From week", "week", Message("The first week in which it can work: a number, or a day of that week."),
          blank=Message("from the start"), is_limit=True),
    Field("Until week", "week", Message("The last week in which it can work: a number, or a day of that week."),
          blank=Message("to the end"), is_limit=True),
    Field("Successor", "id", blank=Message("its best stand-in"), help=Message(
          "The ID or name of the station that takes its people and its second doses after its Until week.")),
)
OWN_RATE, OWN_STAFF, OWN_FEE, OWN_WAGE, FROM_WEEK, UNTIL_WEEK, SUCCESSOR = STATION_RULES.columns

VACCINE_RULES = _sheet(
    "Vaccines",
    Message("More about single vaccines."),
    Field("Doses per container", "whole", Message("The doses in one vial or pack. Stations are sent whole ones."),
          blank=Message("as on Settings, or else 1"), least=1, most=MOST_PEOPLE),
    Field("Stock counted", "whole", Message("The doses at hand when the first week planned begins, before wastage."),
          blank=Message("the deliveries, less the doses given"), most=MOST_PEOPLE),
)

DOSES_GIVEN = _sheet(
    "Doses given",
    Message("What really happened, once the campaign has begun. Rows add up, so daily tallies will do."),
    Field("Week", "week", Message("1 is the first week. With a Start date, a date will do."), least=1),
    Field("Station", "id", Message("An ID or a name from the Stations sheet, or (mobile) for the teams."),
          blank=Message("all stations, by their willing people")),
    Field("Group", "text", Message("A name from the Groups sheet."), blank=Message("by priority")),
    Field("Vaccine", "text", Message("A name from the Vaccines sheet."), blank=Message("the only vaccine")),
    Field("First doses", "whole", Message("With a vaccine of one dose, all its doses."), blank="0", most=MOST_PEOPLE),
    Field("Second doses", "whole", Message("They count for the oldest first doses."), blank="0", most=MOST_PEOPLE),
)

AREAS = _sheet(
    "Areas",
    Message("Limits for single states, or for single areas of Compare by."),
    Field("Area", "text", Message("A State, or a value of the column that Compare by names.")),
    Field("Min stations", "whole", Message("The fewest stations to open there."),
          blank=Message("the setting Min stations per area"), most=1e6),
    Field("Max stations", "whole", Message("The most stations to open there."),
          blank=_NO_LIMIT, blank_words=_UNLIMITED, most=1e6),
    Field("Max physicians", "whole", Message("The most physicians at its stations together."),
          blank=_NO_LIMIT, blank_words=_UNLIMITED, most=MOST_PEOPLE),
)

TURNOUT = _sheet(
    "Turnout",
    Message("The share of people who come, by the length of their journey."),
    Field("Distance", "number", Message("A journey, in the Distance unit."), most=1e10, measure="distance"),
    Field("Turnout %", "percent", Message("The share who come from that far. It may not rise with the distance."),
          most=100),
)

TEAMS = _sheet(
    "Teams",
    Message("Teams that go to those whom the stations do not serve, on daily routes: one row per kind of team."),
    Field("Team", "text", Message("A name for this kind. Its teams are numbered."), example=Message("Van")),
    Field("Base", "id", Message("The ID or name of the station where each day starts and ends. It need not be open."),
          blank=Message("any open station; each team keeps one")),
    Field("Number", "whole", Message("The most teams of this kind."), blank=Message("as few as needed"), most=1e6),
    Field("People per day", "whole", Message("The most that one team vaccinates in a day."), least=1, most=1e7),
    Field("Hours per day", "number", Message("For travel, stops and vaccinating together."), blank="8", most=24),
    Field("Minutes per stop", "number", Message("For setting up and packing."), blank="0", most=1440),
    Field("Minutes per person", "number", Message("For one vaccination."), blank="0", most=1440),
    Field("Travel by", "choice", Message("With a Roads file: how this kind travels."), choices=MODES,
          blank=_AS_ON_SETTINGS),
    Field("Speed", "number", Message("Without a Roads file, this is needed: km/h along straight lines."),
          blank=Message("the roads' speeds"), most=1000),
)

ITEMS = _sheet(
    "Items",
    Message("What the stations and teams need beside the vaccine: one row per item."),
    Field("Item", "text", Message("A name that no other item has."), example=Message("Syringe")),
    Field("Per", "choice", choices=("dose", "container", "station", "physician", "team", "team day", "team km"),
          help=Message("What it is needed for. A station or a team counts once, and a physician once for each period "
                       "of work.")),
    Field("Quantity", "number", Message("How many items are needed each time."), blank="1", most=1e9),
    Field("For every", "number", Message("For one safety box to 100 doses, type 100."), blank="1", most=1e9),
    Field("Extra %", "percent", Message("A reserve on top."), blank="0", most=1000),
    Field("Price", "number", Message("What one item costs."), blank=Message("no cost"), most=1e9, measure="money"),
)
ITEM_PER = ITEMS.column("Per")

CURRENT_PLAN = _sheet(
    "Current plan", Message("The plan in force, with which each new plan is compared."), *MANUAL_PLAN.columns)
KEPT_MARK = "Kept by vaxloc"  # not for the catalogue: by this heading, format 1 tells the sheet from a planner's own
# fmt: on

INPUT_SHEETS = (SETTINGS, REGIONS, STATIONS, SCENARIOS, DISTANCES, MANUAL_PLAN)
# Where Weeks is not set, sheets of these names are the planner's own.
CAMPAIGN_SHEETS = (VACCINES, DELIVERIES, GROUPS)
# Without a Roads file, so is Speeds.
# In format 1, so are these sheets, and these columns of Regions, Stations and Vaccines.
RULE_SHEETS = (AREAS, TURNOUT, CURRENT_PLAN, DOSES_GIVEN, TEAMS, ITEMS)
RULE_COLUMNS = {sheet.name: sheet for sheet in (REGION_RULES, STATION_RULES, VACCINE_RULES)}
ALL_SHEETS = (*INPUT_SHEETS, *CAMPAIGN_SHEETS, SPEEDS, *RULE_SHEETS)
