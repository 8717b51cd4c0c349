"""An invented district's campaign, held back first by supply and then by its smaller halls."""

from __future__ import annotations

import datetime

from vaxloc.examples.content import Content, settings_grid
from vaxloc.reading.cells import Cell, Grid
from vaxloc.study.schema import DELIVERIES, GROUPS, INTERVAL, REGIONS, SCENARIOS, STATIONS, VACCINES
from vaxloc.text import Message, say

_NOTES = (
    Message(
        "This is an invented district of 200,000 people, with invented vaccines. Its adults are vaccinated from the "
        "oldest down. Alba needs a second dose after three weeks. Bora needs none, but comes late and is not for the "
        "oldest."
    ),
    Message(
        "Doses is blank, so the stations are chosen for a week with the mean delivery. The calendar is laid over them."
    ),
    Message("The Scenarios sheet asks what holding second doses back would cost, and what half the supply would."),
)
# Name, inhabitants, the percentages aged 80 and over and 60 to 79, latitude and longitude.
_TOWNS = (
    ("Heron", 62_000, 5, 19, 51.50, 9.50),
    ("Lark", 31_000, 6, 21, 51.62, 9.82),
    ("Plover", 24_000, 7, 23, 51.38, 9.84),
    ("Wren", 18_000, 6, 22, 51.55, 9.38),
    ("Finch", 14_000, 8, 25, 51.68, 9.70),
    ("Teal", 12_000, 7, 24, 51.43, 9.58),
    ("Swift", 11_000, 9, 27, 51.33, 9.95),
    ("Rook", 9_000, 8, 26, 51.58, 9.95),
    ("Dunlin", 8_000, 10, 29, 51.76, 9.36),
    ("Kite", 6_000, 9, 28, 51.31, 9.74),
    ("Snipe", 3_000, 11, 30, 51.80, 9.46),
    ("Pipit", 2_000, 12, 31, 51.72, 9.27),
)
_UNDER_18 = 17  # percent


def content() -> Content:
    regions: list[list[Cell]] = [
        ["ID", "Name", "Population", "80 and over", "60 to 79", "18 to 59", "Latitude", "Longitude"]
    ]
    for number, (name, people, oldest, old, *place) in enumerate(_TOWNS, 1):
        ages = [people * percent // 100 for percent in (oldest, old, 100 - _UNDER_18 - oldest - old)]
        regions.append([f"R{number:02}", name, people, *ages, *place])
    stations: list[list[Cell]] = [  # not for the catalogue
        ["ID", "Name", "Latitude", "Longitude", "Capacity", "Address"],
        ["S1", "Heron arena", 51.49, 9.49, 7_000, "1 Stadium Way, Heron"],
        ["S2", "Lark sports hall", 51.62, 9.81, 3_500, "12 Meadow Road, Lark"],
        ["S3", "Plover school", 51.37, 9.85, 2_250, "3 School Lane, Plover"],
        ["S4", "Dunlin clinic", 51.76, 9.37, 750, "8 Shore Street, Dunlin"],
        ["S5", "Wren town hall", 51.55, 9.39, 1_500, "1 Market Square, Wren"],
        ["S6", "Swift clinic", 51.33, 9.94, 750, "20 High Street, Swift"],
    ]
    vaccines: list[list[Cell]] = [["Vaccine", INTERVAL.name, "Wastage %"], ["Alba", 3, 5], ["Bora", None, 10]]
    deliveries: list[list[Cell]] = [["Week", "Vaccine", "Doses"]]
    for week in range(1, 34):
        deliveries.append([week, "Alba", min(2_000 + 600 * week, 11_000)])
        if week in range(10, 31, 4):
            deliveries.append([week, "Bora", 8_000])
    groups: list[list[Cell]] = [
        ["Group", "Priority", "Willing %", "Vaccines"],
        ["80 and over", 1, 90, "Alba"],
        ["60 to 79", 2, 85, None],
        ["18 to 59", 3, 70, None],
    ]
    scenarios: list[list[Cell]] = [  # not for the catalogue
        ["Scenario", "Second doses", "Supply %"],
        ["Plan ahead", "plan ahead", None],
        ["Hold back", "hold back", None],
        ["Half the supply", None, 50],
    ]
    settings = settings_grid(
        {"Title": say("Bird District (invented)"), "Radius": 15, "Weeks": 30, "Start date": datetime.date(2027, 1, 4)}
    )
    sheets = zip(
        (REGIONS, STATIONS, VACCINES, DELIVERIES, GROUPS, SCENARIOS),
        (regions, stations, vaccines, deliveries, groups, scenarios),
        strict=True,
    )
    return Content((settings, *(Grid(sheet.name, rows) for sheet, rows in sheets)), [*map(str, _NOTES)])
