"""An invented county whose best plan can be worked out by eye."""

from vaxloc.examples.content import Content, settings_grid
from vaxloc.reading.cells import Grid
from vaxloc.study.schema import REGIONS, STATIONS
from vaxloc.text import say


def content() -> Content:
    regions = Grid(
        REGIONS.name,
        [
            ["ID", "Name", "State", "Population", "Latitude", "Longitude", "Responsible station", "Over 65"],
            ["R1", "Alder", "West", 30_000, 52.00, 10.00, "S1", 5_100],
            ["R2", "Birch", "West", 10_000, 52.05, 10.12, "S1", 2_200],
            ["R3", "Cedar", "West", 7_500, 52.00, 10.26, "S1", 1_900],
            ["R4", "Elm", "East", 25_000, 52.04, 10.56, "S4", 4_500],
            ["R5", "Fir", "East", 12_500, 51.96, 10.67, "S4", 2_600],
            ["R6", "Hazel", "East", 5_000, 51.98, 10.44, "S4", 1_300],
            ["R7", "Juniper", "North", 7_500, 52.23, 10.32, "S6", 1_600],
            ["R8", "Larch", "North", 2_500, 52.27, 10.41, "S6", 800],
        ],
    )
    stations = Grid(  # not for the catalogue
        STATIONS.name,
        [
            ["ID", "Name", "State", "Type", "Latitude", "Longitude", "Capacity", "Opening cost"],
            ["S1", "Alder school", "West", "hall", 52.01, 10.01, 1_000, 6_000],
            ["S2", "Birch town hall", "West", "hall", 52.04, 10.13, 1_000, 5_000],
            ["S3", "Cedar clinic", "West", "clinic", 51.99, 10.28, 500, 2_000],
            ["S4", "Elm sports hall", "East", "hall", 52.02, 10.56, 1_000, 7_000],
            ["S5", "Fir clinic", "East", "clinic", 51.97, 10.68, 500, 2_000],
            ["S6", "Juniper clinic", "North", "clinic", 52.24, 10.34, 500, 2_500],
        ],
    )
    settings = settings_grid({"Title": say("Tree County (invented)"), "Doses": 2_000, "Radius": 15, "Period": "week"})
    notes = (
        say("This is an invented county of 100,000 people. Its 2,000 doses a week go to one in fifty of each town."),
        say(
            "The towns lie in three groups, and only one station per group is within 15 km of all its towns. So three "
            "stations open: Birch town hall for 950 people, Elm sports hall for 850 and Juniper clinic for 200. At 250 "
            "people each, that takes 4 + 4 + 1 = 9 {staff}."
        ),
        say("To see a trade-off, set Radius to 9 or to 35 and solve again."),
    )
    return Content((settings, regions, stations), notes)
