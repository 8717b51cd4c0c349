"""The input sheets and their columns, declared once for the reader, the template and the reference page."""

from __future__ import annotations

from dataclasses import replace

from vaxloc.reading.fields import Field, Sheet
from vaxloc.reading.vocabulary import column_names, words

FORMAT_VERSION = 1

# A hidden sheet that describes the last run. Its first row is `Format version` and the number.
RECORD_SHEET = "vaxloc.record"

MOST_PEOPLE = 1e10
MOST_MONEY = 1e12


def with_aliases(sheet: str, column: Field) -> Field:
    return replace(column, aliases=column_names(words("names")["columns"], sheet, column.name))


def _sheet(name: str, help: str, *columns: Field, required: bool = False) -> Sheet:
    named = tuple(with_aliases(name, column) for column in columns)
    return Sheet(name, help, named, required, words("names")["sheets"][name])


_NAME = Field("Name", "text", "The name shown in the results.")
_STATE = Field("State", "text", "The state, province or district that it lies in.")
_LATITUDE = Field("Latitude", "latitude", "Degrees north, such as 52.52.", least=-90, most=90)
_LONGITUDE = Field("Longitude", "longitude", "Degrees east, such as 13.40.", least=-180, most=180)
_REGION = Field("Region", "id", "An ID from the Regions sheet.")
_STATION = Field("Station", "id", "An ID from the Stations sheet.")

REGIONS = _sheet(
    "Regions",
    "Where people live: one row per town or district.",
    Field("ID", "id", "A code that no other region has."),
    _NAME,
    _STATE,
    Field("Population", "number", "Inhabitants. Doses are shared out in proportion to it.", measure="count"),
    Field("Demand", "whole", "People to vaccinate per period. Used when the setting Doses is blank.", most=MOST_PEOPLE),
    _LATITUDE,
    _LONGITUDE,
    Field("Responsible station", "id", "The station that serves it when Assignment is responsible."),
    required=True,
)

STATIONS = _sheet(
    "Stations",
    "Where vaccinations could take place: one row per site.",
    Field("ID", "id", "A code that no other station has."),
    _NAME,
    _STATE,
    Field("Type", "text", "Your own label, such as hall or clinic, for the setting Station type."),
    _LATITUDE,
    _LONGITUDE,
    Field(
        "Minimum",
        "whole",
        "The fewest people per period for which it may open.",
        blank="0",
        most=MOST_PEOPLE,
        is_limit=True,
    ),
    Field("Capacity", "whole", "The most people per period. 0 takes nobody.", blank="unlimited", is_limit=True),
    Field(
        "Size",
        "number",
        "Beds, cases or any other measure of size, for the setting Size tolerance %.",
        measure="weight",
    ),
    Field(
        "Status",
        "choice",
        "Whether the plan may choose it, must use it or cannot use it.",
        choices=("candidate", "must open", "closed"),
        blank="candidate",
        is_limit=True,
    ),
    Field(
        "Opening cost",
        "number",
        "What it costs to open, for the objective cost.",
        blank="0",
        most=MOST_MONEY,
        measure="money",
    ),
    Field(
        "Opening days",
        "number",
        "The days per period on which it is open. Read only for a Capacity or Minimum that is headed per day.",
        most=366,
        on_request=True,
    ),
    required=True,
)
OPENING_DAYS = STATIONS.column("Opening days")

DISTANCES = _sheet(
    "Distances",
    "Distances or travel times of your own. Without a Roads file, a pair that is missing here then has no route.",
    _REGION,
    _STATION,
    Field(
        "Distance",
        "number",
        "From the region to the station, in the Distance unit.",
        blank="no route",
        most=1e10,
        measure="distance",
    ),
)
DISTANCE = DISTANCES.column("Distance")

SETTINGS = _sheet(
    "Settings",
    "The rules and objectives of the plan.",
    Field("Setting", "text", "The setting's name."),
    Field("Value", "text", "Its value.", blank="the default"),
)

SCENARIOS = _sheet(
    "Scenarios",
    "What-if questions: one row each, with any settings as further columns.",
    Field("Scenario", "text", "A name that no other scenario has."),
)

MANUAL_PLAN = _sheet(
    "Manual plan",
    "A plan of your own, scored when Assignment is manual.",
    _REGION,
    _STATION,
    Field("People", "whole", "How many go there.", blank="the whole region", most=MOST_PEOPLE),
)

VACCINES = _sheet(
    "Vaccines",
    "One row per vaccine. Without rows there is one vaccine, of one dose.",
    Field("Vaccine", "text", "A name that no other vaccine has."),
    Field("Weeks to second dose", "whole", "From the first dose to the second.", blank="one dose", most=104),
    Field("Wastage %", "percent", "The share of its delivered doses that is lost.", blank="0", most=100),
)
INTERVAL = VACCINES.column("Weeks to second dose")

DELIVERIES = _sheet(
    "Deliveries",
    "When doses arrive: one row per delivery. Without rows, the setting Doses arrives every week.",
    Field("Week", "date", "1 is the first week, and 0 is stock at the start. With a Start date, a date will do."),
    Field("Vaccine", "text", "A name from the Vaccines sheet.", blank="the only vaccine"),
    Field("Doses", "whole", "Single doses, not vials or courses.", most=MOST_PEOPLE),
)
DELIVERY_WEEK = Field("Week", "whole", "", most=1000)

GROUPS = _sheet(
    "Groups",
    "Who comes first: one row per group. Without rows there is one group, the Demand basis.",
    Field("Group", "text", "The heading of the Regions column with its people. Each person counts in one group."),
    Field("Priority", "whole", "1 is first. Groups of equal priority share.", blank="1", most=1e6),
    Field("Willing %", "percent", "The share of its people who come when it is their turn.", blank="100", most=100),
    Field("Vaccines", "list", "Those that it may have, separated by commas.", blank="all"),
)

SPEEDS = _sheet(
    "Speeds",
    "Your own speeds in km/h, for any kind of road. A blank keeps the usual one, and 0 closes that kind of road.",
    Field("Road", "text", "A kind of road as OpenStreetMap has it, such as primary or track; or ferry, or off road."),
    *(
        Field(mode, "number", f"In km/h, where Travel by is {mode.lower()}.", blank="the usual speed", most=300)
        for mode in ("Car", "Bicycle", "Foot")
    ),
)

INPUT_SHEETS = (SETTINGS, REGIONS, STATIONS, SCENARIOS, DISTANCES, MANUAL_PLAN)
# Where Weeks is not set, sheets of these names are the planner's own.
CAMPAIGN_SHEETS = (VACCINES, DELIVERIES, GROUPS)
# Without a Roads file, so is Speeds.
ALL_SHEETS = (*INPUT_SHEETS, *CAMPAIGN_SHEETS, SPEEDS)
