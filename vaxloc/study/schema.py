"""The input sheets and their columns, declared once for the reader, the template and the reference page."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Literal

FORMAT_VERSION = 1

# A hidden sheet that describes the last run. Its first row is `Format version` and the number.
RECORD_SHEET = "vaxloc.record"

Kind = Literal["id", "text", "whole", "number", "percent", "latitude", "longitude", "choice", "yes/no", "list"]
# What a number stands for. It decides which units may follow it, and whether 1,200 can be read without asking.
Measure = Literal["", "count", "weight", "money", "distance", "seconds"]

MOST_PEOPLE = 1e10
MOST_MONEY = 1e12


@dataclass(frozen=True)
class Field:
    """A column or a setting."""

    name: str
    kind: Kind
    help: str
    choices: tuple[str, ...] = ()
    aliases: tuple[str, ...] = ()
    least: float = 0
    blank: str = ""  # what an empty cell means, in the planner's words
    most: float = 1e15
    measure: Measure = ""


@dataclass(frozen=True)
class Sheet:
    name: str
    help: str
    columns: tuple[Field, ...]
    required: bool = False
    aliases: tuple[str, ...] = ()


def _names(text: str) -> tuple[str, ...]:
    return tuple(text.split(", "))


_NAME = Field(
    "Name",
    "text",
    "The name shown in the results.",
    aliases=_names("Region name, Station name, Site name, Gemeindename, Standortname, Bezeichnung"),
)
_STATE = Field(
    "State",
    "text",
    "The state, province or district that it lies in.",
    aliases=_names("Federal state, State name, Bundesland, Province, Canton, Kanton, Land"),
)
_LATITUDE = Field(
    "Latitude",
    "latitude",
    "Degrees north, such as 52.52.",
    aliases=_names("Lat, Breitengrad, Breite, Geografische Breite, Geographische Breite"),
    least=-90,
    most=90,
)
_LONGITUDE = Field(
    "Longitude",
    "longitude",
    "Degrees east, such as 13.40.",
    aliases=_names("Lon, Lng, Long, Längengrad, Länge, Geografische Länge, Geographische Länge"),
    least=-180,
    most=180,
)
_REGION = Field(
    "Region", "id", "An ID from the Regions sheet.", aliases=_names("Region ID, Origin, Origin ID, From, Gemeinde, Von")
)
_STATION = Field(
    "Station",
    "id",
    "An ID from the Stations sheet.",
    aliases=_names("Station ID, Destination, Destination ID, To, Site, Standort, Impfzentrum, Nach"),
)

REGIONS = Sheet(
    "Regions",
    "Where people live: one row per town or district.",
    (
        Field(
            "ID",
            "id",
            "A code that no other region has.",
            aliases=_names(
                "Region ID, Region code, AGS, Amtlicher Gemeindeschlüssel, Gemeindeschlüssel, ARS, Regionalschlüssel, "
                "GEOID, Identifier, Code, Key, Kennung, Kennziffer, Schlüssel, Nr, Nummer, Region"
            ),
        ),
        replace(_NAME, aliases=(*_NAME.aliases, *_names("Municipality, Town, City, Place, Gemeinde, Ort"))),
        _STATE,
        Field(
            "Population",
            "number",
            "Inhabitants. Doses are shared out in proportion to it.",
            aliases=_names(
                "Total population, Population total, Inhabitants, Residents, Pop, Einwohner, Einwohnerzahl, "
                "Einwohner insgesamt, Bevölkerung, Bevölkerung insgesamt, EWZ"
            ),
            measure="count",
        ),
        Field(
            "Demand",
            "whole",
            "People to vaccinate per period. Used when the setting Doses is blank.",
            aliases=_names("Bedarf, Nachfrage, Impfbedarf"),
            most=MOST_PEOPLE,
        ),
        _LATITUDE,
        _LONGITUDE,
        Field(
            "Responsible station",
            "id",
            "The station that serves it when Assignment is responsible.",
            aliases=_names("Responsible, Responsible station ID, Zuständige Station, Zuständiger Standort, Zuständig"),
        ),
    ),
    required=True,
    aliases=_names("Region, Municipalities, Regionen, Gemeinden"),
)

STATIONS = Sheet(
    "Stations",
    "Where vaccinations could take place: one row per site.",
    (
        Field(
            "ID",
            "id",
            "A code that no other station has.",
            aliases=_names(
                "Station ID, Site ID, Station code, Standort ID, Identifier, Code, Key, Kennung, Kennziffer, "
                "Schlüssel, Nr, Nummer, Station"
            ),
        ),
        replace(_NAME, aliases=(*_NAME.aliases, *_names("Site, Facility, Standort, Impfzentrum, Einrichtung"))),
        _STATE,
        Field(
            "Type",
            "text",
            "Your own label, such as hall or clinic, for the setting Station type.",
            aliases=_names("Station type, Kind, Category, Typ, Art, Kategorie"),
        ),
        _LATITUDE,
        _LONGITUDE,
        Field(
            "Minimum",
            "whole",
            "The fewest people per period for which it may open.",
            aliases=_names("Min, Min capacity, Minimum capacity, Mindestmenge, Mindestauslastung, Mindestkapazität"),
            blank="0",
            most=MOST_PEOPLE,
        ),
        Field(
            "Capacity",
            "whole",
            "The most people per period. 0 takes nobody.",
            aliases=_names("Maximum, Max, Max capacity, Maximum capacity, Kapazität, Max Kapazität, Obergrenze"),
            blank="unlimited",
        ),
        Field(
            "Size",
            "number",
            "Beds, cases or any other measure of size, for the setting Size tolerance %.",
            aliases=("Größe",),
            measure="weight",
        ),
        Field(
            "Status",
            "choice",
            "Whether the plan may choose it, must use it or cannot use it.",
            choices=("candidate", "must open", "closed"),
            blank="candidate",
        ),
        Field(
            "Opening cost",
            "number",
            "What it costs to open, for the objective cost.",
            aliases=_names(
                "Opening costs, Fixed cost, Fixed costs, Setup cost, Cost, Eröffnungskosten, Fixkosten, Kosten"
            ),
            blank="0",
            most=MOST_MONEY,
            measure="money",
        ),
    ),
    required=True,
    aliases=_names("Station, Sites, Stationen, Standorte, Impfzentren"),
)

DISTANCE = Field(
    "Distance",
    "number",
    "From the region to the station, in the Distance unit.",
    aliases=_names("Travel time, Duration, km, Minutes, Entfernung, Distanz, Fahrzeit, Minuten"),
    blank="no route",
    most=1e10,
    measure="distance",
)

DISTANCES = Sheet(
    "Distances",
    "Road distances or travel times. With any rows here they replace straight lines, and a missing pair has no route.",
    (_REGION, _STATION, DISTANCE),
    aliases=_names("Distance, Entfernungen, Distanzen"),
)

SETTINGS = Sheet(
    "Settings",
    "The rules and objectives of the plan.",
    (
        Field("Setting", "text", "The setting's name.", aliases=_names("Parameter, Einstellung, Name")),
        Field("Value", "text", "Its value.", aliases=("Wert",), blank="the default"),
    ),
    aliases=_names("Setting, Einstellungen"),
)

SCENARIOS = Sheet(
    "Scenarios",
    "What-if questions: one row each, with any settings as further columns.",
    (Field("Scenario", "text", "A name that no other scenario has.", aliases=_names("Scenario name, Szenario, Name")),),
    aliases=_names("Scenario, Szenarien"),
)

MANUAL_PLAN = Sheet(
    "Manual plan",
    "A plan of your own, scored when Assignment is manual.",
    (
        _REGION,
        _STATION,
        Field(
            "People",
            "whole",
            "How many go there.",
            aliases=_names("Persons, Personen"),
            blank="the whole region",
            most=MOST_PEOPLE,
        ),
    ),
    aliases=("Manueller Plan",),
)

INPUT_SHEETS = (SETTINGS, REGIONS, STATIONS, SCENARIOS, DISTANCES, MANUAL_PLAN)

# Other words for the listed values of columns and settings.
VALUE_ALIASES = {
    "yes": _names("y, true, 1, on, ja, j, wahr"),
    "no": _names("n, false, 0, off, nein, falsch"),
    "candidate": _names("optional, Kandidat"),
    "must open": _names("must be open, mandatory, muss öffnen, Pflicht"),
    "closed": _names("excluded, geschlossen"),
    "optimize": _names("optimise, optimieren, free_assignment, free_assignment_only_distance"),
    "closest": _names("nearest, closest_station_greedy"),
    "closest in state": _names("nearest in state, closest_station_same_state"),
    "responsible": _names("responsible_station, zuständig"),
    "manual": ("manuell",),
    "nearest station": _names("nearest, closest, closest station"),
    "stations": _names("station, Standorte"),
    "physicians": _names("physician, doctors, Ärzte"),
    "distance": _names("total distance, Entfernung"),
    "longest distance": _names("max distance, maximum distance, longest journey"),
    "cost": _names("costs, Kosten"),
    "point": _names("dot, period, Punkt"),
    "comma": ("Komma",),
}
