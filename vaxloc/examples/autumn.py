"""An invented county's autumn boosters: two vaccines at one visit, care homes, pharmacies, and what-ifs."""

from __future__ import annotations

import datetime

from vaxloc.examples.content import Content, settings_grid
from vaxloc.reading.cells import Cell, Grid
from vaxloc.study.schema import GROUPS, REGIONS, SCENARIOS, STATIONS, VACCINES
from vaxloc.text import Message, say

_NOTES = (
    Message(
        "This is an invented county, with invented prices. It offers its people over 65 a flu vaccine and a COVID "
        "vaccine at one visit. Groups says that 60% take both, and 18% flu alone."
    ),
    Message(
        "Doses is blank, so vaxloc works out what ten weeks take. The care homes are Visit only, and the pharmacies "
        "bring their own staff for a fee."
    ),
    Message("The Scenarios sheet asks about the Corn Exchange, the Pavilion, and a shorter campaign."),
)
# Name, district, people over 65, latitude and longitude.
_TOWNS = (
    ("Oakhaven", "Coast", 21_400, 50.62, -3.54),
    ("Elmouth", "Coast", 11_900, 50.56, -3.74),
    ("Sallow Bay", "Coast", 7_300, 50.66, -3.32),
    ("Rowan Sands", "Coast", 3_100, 50.50, -3.82),
    ("Ashminster", "Vale", 26_800, 50.76, -3.64),
    ("Beechcombe", "Vale", 6_200, 50.82, -3.48),
    ("Hazelford", "Vale", 4_500, 50.72, -3.80),
    ("Limeton", "Vale", 2_700, 50.86, -3.70),
    ("Thornmoor", "Moor", 5_600, 50.98, -3.90),
    ("Yewtor", "Moor", 2_200, 50.88, -3.98),
    ("Birchfell", "Moor", 1_500, 51.04, -3.76),
    ("Hollycleave", "Moor", 900, 50.78, -4.02),
)
# Name, residents, and the position of its town.
_HOMES = (("Harbour View", 90, 0), ("The Gables", 60, 1), ("Minster Court", 120, 4), ("Moorside House", 40, 8))


def content() -> Content:
    regions: list[list[Cell]] = [["ID", "Name", "State", "Over 65", "Latitude", "Longitude", "Visit only"]]
    regions += [[f"R{number:02}", *town, None] for number, town in enumerate(_TOWNS, 1)]
    for number, (name, residents, at) in enumerate(_HOMES, 1):
        _, district, _, latitude, longitude = _TOWNS[at]
        regions.append([f"C{number}", name, district, residents, round(latitude + 0.02, 2), longitude, "yes"])
    prices = ["Opening cost", "Cost per dose", "Cost per physician"]
    stations: list[list[Cell]] = [  # not for the catalogue
        ["ID", "Name", "State", "Type", "Latitude", "Longitude", "Capacity", *prices],
        ["H1", "Showground", "Vale", "hall", 50.74, -3.60, 4_500, 9_000, None, None],
        ["H2", "Corn Exchange", "Vale", "hall", 50.77, -3.66, 3_000, 14_000, None, None],
        ["H3", "Oakhaven Pavilion", "Coast", "hall", 50.61, -3.55, 3_000, 7_000, None, None],
        ["H4", "Elmouth sports hall", "Coast", "hall", 50.55, -3.75, 2_100, 5_000, None, None],
        ["H5", "Thornmoor school", "Moor", "hall", 50.97, -3.89, 1_000, 6_000, None, None],
        ["P1", "Sallow Bay pharmacy", "Coast", "pharmacy", 50.67, -3.33, 650, None, 9, 0],
        ["P2", "Beechcombe pharmacy", "Vale", "pharmacy", 50.83, -3.49, 550, None, 9, 0],
        ["P3", "Hazelford pharmacy", "Vale", "pharmacy", 50.73, -3.81, 450, None, 9, 0],
        ["P4", "Yewtor pharmacy", "Moor", "pharmacy", 50.87, -3.97, 300, None, 9, 0],
        ["P5", "Ashminster pharmacy", "Vale", "pharmacy", 50.75, -3.63, 700, None, 9, 0],
    ]
    vaccines: list[list[Cell]] = [["Vaccine"], ["Flu"], ["COVID"]]
    groups: list[list[Cell]] = [  # not for the catalogue
        ["Group", "Willing %", "Vaccines"],
        ["Over 65", 60, "Flu + COVID"],
        ["Over 65", 18, "Flu"],
    ]
    scenarios: list[list[Cell]] = [  # not for the catalogue
        ["Scenario", "Open", "Close", "Weeks"],
        ["Proposal", None, None, None],
        ["With the Corn Exchange", "Corn Exchange", None, None],
        ["Without the Pavilion", None, "Oakhaven Pavilion", None],
        ["In eight weeks", None, None, 8],
    ]
    settings: dict[str, Cell] = {  # not for the catalogue
        "Title": say("Tree County (invented): autumn boosters"),
        "Demand basis": "Over 65",
        "Weeks": 10,
        "Start date": datetime.date(2027, 9, 27),
        "Radius": 18,
        "Vaccinations per physician": 300,
        "Objective 1": "cost",
        "Objective 2": "distance",
        "Cost per physician": 1_400,
        "Currency": "GBP",
        "Mobile teams": 1,
        "Vaccinations per mobile team": 60,
        "Visits per mobile team": 4,
        "Staff name": say("nurse"),
    }
    sheets = {REGIONS: regions, STATIONS: stations, VACCINES: vaccines, GROUPS: groups, SCENARIOS: scenarios}
    grids = (settings_grid(settings), *(Grid(sheet.name, rows) for sheet, rows in sheets.items()))
    return Content(grids, [*map(str, _NOTES)])
