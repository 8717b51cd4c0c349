"""A road of 30 km round a lake, and an island with a ferry. Across the lake, East is the nearer station to Cove."""

from tests.roads.maps import at, ferry, road, write_map

WAYS = [
    road((0, 10), (0, 0), (2, 0), (2, 10), (10, 10), kind="secondary", maxspeed="75"),  # a minute a km
    ferry((10, 10), (15, 10)),
    road((15, 10), (17, 10)),
]


def lakeside(folder, **settings):
    write_map(folder / "lake.osm.pbf", WAYS, box=(-10, -10, 30, 30))
    given = {"Roads file": "lake.osm.pbf"} | {name.replace("_", " "): value for name, value in settings.items()}
    return {
        "Settings": [["Setting", "Value"], *([name, value] for name, value in given.items() if value is not None)],
        "Regions": [
            ["ID", "Name", "Demand", "Latitude", "Longitude"],
            ["C", "Cove", 100, *at(0, 10)],
            ["H", "Hill", 200, *at(8, 10.2)],
            ["I", "Isle", 50, *at(16, 10)],
        ],
        "Stations": [["ID", "Name", "Latitude", "Longitude"], ["W", "West", *at(0, 3)], ["E", "East", *at(2, 10)]],
    }
