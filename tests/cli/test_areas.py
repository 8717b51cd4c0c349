"""A new plan from areas and a population grid, from a map's boundaries, and scaled to a census."""

import json
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

from tests.cli.folders import sheet_rows
from tests.roads.maps import at, road, write_grid, write_map

WEST, EAST = (0, 0, 10, 10), (10, 0, 30, 10)


def ring(west, south, east, north):
    return [(west, south), (east, south), (east, north), (west, north), (west, south)]


def write_areas(*areas, east=30):
    features = [
        {
            "type": "Feature",
            "properties": properties,
            "geometry": {"type": "Polygon", "coordinates": [[at(*point, east)[::-1] for point in ring(*box)]]},
        }
        for box, properties in areas
    ]
    Path("areas.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features}))


@pytest.fixture
def people(vaxloc):
    """Cells of 0.5 km from 0 to 40 km east. 1,000 people live west of 10 km, and 4,000 from there to 30 km."""
    cells = np.zeros((20, 80))
    cells[:, :20], cells[:, 20:60] = 2.5, 5
    write_areas((WEST, {"name": "Ost"}), (EAST, {"name": "=Süd"}))
    return cells


def new(vaxloc, people, *more, source=("--regions", "areas.geojson"), **profile):
    write_grid(Path("people.tif"), people, **profile)
    return vaxloc("new", "plan.xlsx", *source, "--population", "people.tif", *more)


def rows(sheet):
    return sheet_rows(Path("plan.xlsx"), sheet)


def totals(heading="State"):
    found = Counter()
    for row in rows("Regions"):
        found[row[heading]] += row["Population"]
    return found


def census(text):
    Path("census.csv").write_text(text, encoding="utf-8")
    return "--census", "census.csv"


def test_areas_become_their_inhabited_squares_and_a_radius_means_what_it_says(vaxloc, people):
    Path("sites.csv").write_text("ID,Latitude,Longitude\nA,{},{}\nB,{},{}\n".format(*at(5, 5), *at(20, 5)))
    done = new(vaxloc, people, "--stations", "sites.csv")
    assert totals() == {"Ost": 1000, "=Süd": 4000}
    assert ["=Süd", "4,000"] in [line.split() for line in done.out.splitlines()]
    assert [row["State"] for row in rows("Stations")] == ["Ost", "=Süd"]
    assert "wide" not in done.err and Path("plan outline.geojson").exists()
    vaxloc("solve", "plan.xlsx", "--set", "Doses=5000", "--set", "Assignment=closest")
    near = sum(row["People"] for row in rows("Assignments") if row["Distance"] <= 4)
    assert near == pytest.approx(np.pi * 4**2 * (10 + 20), rel=0.1)
    assert "The other names are towns" not in Path("plan.html").read_text(encoding="utf-8")


def test_the_coast_loses_nobody_but_the_neighbours_are_left_out(vaxloc, people):
    write_areas(((1, 1, 10, 9), {"name": "Cape"}))
    people[:, 20:] = 0
    new(vaxloc, people)
    assert totals() == {"Cape": 1000}
    Path("plan.xlsx").unlink()
    people[:, 20:60] = 5
    write_areas(((1, 0, 10, 10), {"name": "Cape"}))
    assert "4,000 people more outside the areas" in new(vaxloc, people).out
    assert totals() == {"Cape": 1000}


def test_a_few_people_on_an_islet_that_is_not_drawn_count_with_the_nearest_area(vaxloc, people):
    people[3, 78] = 7
    assert "7 people a little outside the areas" in new(vaxloc, people).out
    assert totals()["=Süd"] == 4007


def test_areas_on_both_sides_of_the_date_line(vaxloc, people):
    write_areas(((-10, 0, -1e-4, 10), {"name": "Before"}), ((1e-4, 0, 20, 10), {"name": "Beyond"}), east=180)
    new(vaxloc, people, west=150 / at(0, 1)[0] - 10)
    assert totals() == {"Before": 1000, "Beyond": 4000}


def test_a_population_on_the_polygons_scales_them_and_an_empty_area_becomes_a_point(vaxloc, people):
    areas = (
        (WEST, {"name": "A", "population": 333}),
        (EAST, {"name": "B"}),
        ((35, 2, 36, 3), {"name": "C", "population": 9}),
    )
    write_areas(*areas)
    done = new(vaxloc, people)
    assert totals() == {"A": 333, "B": 4000, "C": 9}
    assert all(words in done.out for words in ("(the grid has 1,000)", "but for B", "nobody in C"))


def test_the_parts_of_one_area_count_once_and_namesakes_stay_apart(vaxloc, people):
    parts = [(box, {"name": "Koya", "state": "North", "population": 600}) for box in ((0, 0, 5, 10), (5, 0, 10, 10))]
    write_areas(*parts, (EAST, {"name": "Koya", "state": "South", "population": 50}))
    new(vaxloc, people)
    assert totals() == {"Koya (North)": 600, "Koya (South)": 50}
    Path("plan.xlsx").unlink()
    new(vaxloc, people, *census("Name,State,Population\nKoya,South,7\nKoya,North,8\n"))
    assert totals() == {"Koya (North)": 8, "Koya (South)": 7}


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("District,Population\nOST,700\n=Sued,300\nTotal,1000\n", []),
        ("Name,Population\nOst County,700\n=Süd County,300\n", []),
        ("Code;Census area;Population\n7;Elsewhere;5\n1;Eastern;700\n2;Southern;300\n", []),
        ("Area,Homes,Heads\nOst,1,700\n=Süd,2,300\n", ["--region-column", "Population=Heads"]),
    ],
)
def test_a_census_names_the_areas_in_any_column(vaxloc, people, text, options):
    write_areas((WEST, {"id": "01", "name": "Ost", "population": 1}), (EAST, {"id": "02", "name": "=Süd"}))
    new(vaxloc, people, *census(text), *options)
    assert totals() == {"Ost": 700, "=Süd": 300}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Name,Population\nOst,700\nSouth,300\n", ['"South"', '"=Süd"']),
        ("Name,Population\nOst,700\nOst,5\n=Süd,300\n", ["exactly one area", '"Ost"']),
        ("Name,Population\nOst,700\n=Süd,about 300\n", ['"=Süd"', "about 300"]),
        ("Name,Beds\nOst,700\n=Süd,300\n", ["population"]),
    ],
)
def test_a_doubtful_census_is_refused(vaxloc, people, text, words):
    done = new(vaxloc, people, *census(text))
    assert done.code == 2 and all(word in done.err for word in words) and not Path("plan.xlsx").exists()


def test_a_country_beside_its_districts_is_refused_but_a_city_on_top_of_one_is_not(vaxloc, people):
    write_areas((WEST, {"name": "A"}), (EAST, {"name": "B"}), ((0, 0, 30, 10), {"name": "All"}))
    assert '"All" is mostly covered' in new(vaxloc, people).err
    write_areas(((2, 2, 4, 4), {"name": "Enclave"}), (WEST, {"name": "A"}), (EAST, {"name": "B"}))
    new(vaxloc, people)
    assert totals() == {"Enclave": 40, "A": 960, "B": 4000}


def test_an_area_that_the_grid_covers_only_in_part_is_named(vaxloc, people):
    assert "lacks all or part of =Süd." in new(vaxloc, people[:, :40]).out


def test_a_coarse_grid_is_spread_evenly(vaxloc, people):
    new(vaxloc, [[900]], cell=30)
    assert dict(totals()) == pytest.approx({"Ost": 100, "=Süd": 200}, rel=0.1)


def test_too_many_squares_become_larger_ones_with_a_caveat(vaxloc, people, monkeypatch):
    monkeypatch.setattr("vaxloc.importing.maps.people._MOST_SQUARES", 30)
    assert "each square of 4 km count as living at one point" in new(vaxloc, people).out
    assert totals() == {"Ost": 1000, "=Süd": 4000} and len(rows("Regions")) <= 32


def test_areas_without_names_go_by_their_ids_and_that_is_told(vaxloc, people):
    write_areas((WEST, {"id": "A1", "DIST_NM": "Ost"}), (EAST, {"id": "A2", "DIST_NM": "Süd"}))
    assert '"Name=HEADING"' in new(vaxloc, people).out
    assert totals() == {"A1": 1000, "A2": 4000}


def test_a_stations_own_state_is_kept_aside(vaxloc, people):
    Path("sites.csv").write_text("ID,State,Latitude,Longitude\nA,Coast,{},{}\nB,,{},{}\n".format(*at(5, 5), *at(90, 5)))
    done = new(vaxloc, people, "--stations", "sites.csv")
    assert [(row["State"], row["State in source"]) for row in rows("Stations")] == [("Ost", "Coast"), (None, None)]
    assert "1 row lies in none of the areas" in done.err


def test_wide_areas_without_a_grid_get_a_caveat(vaxloc, people):
    assert "up to 14 km wide" in (said := vaxloc("new", "plan.xlsx", "--regions", "areas.geojson").err)
    assert "--population" in said
    assert "one point" in {row["Setting"]: row["Value"] for row in rows("Settings")}["Caveat"]
    write_areas(((0, 0, 3, 3), {"name": "A"}))
    assert "--population" not in vaxloc("new", "small.xlsx", "--regions", "areas.geojson").err


def test_a_grid_needs_areas_and_a_census_needs_a_grid(vaxloc, people):
    Path("towns.csv").write_text("Name,Latitude,Longitude\nA,0,30\n")
    assert "has no areas" in new(vaxloc, people, source=("--regions", "towns.csv")).err
    Path("metres.csv").write_text('Name,WKT\nA,"POLYGON((500000 0,510000 0,510000 9000,500000 0))"\n')
    assert "--crs" in new(vaxloc, people, source=("--regions", "metres.csv")).err
    assert "add --population" in vaxloc("new", "plan.xlsx", "--regions", "areas.geojson", "--census", "towns.csv").err


@pytest.fixture
def country(people):
    """Two states. The eastern has two districts, and a neighbour's boundary is cut by the extract."""

    def boundary(name, level, *ways, **tags):
        tags |= {"type": "boundary", "boundary": "administrative", "admin_level": str(level), "name": name}
        return tags, dict.fromkeys(ways, "outer")

    west = ring(*WEST)
    lines = [west[:3], west[2:], ring(*EAST), ring(10, 0, 20, 10), ring(20, 0, 30, 10), [(30, 0), (40, 0), (40, 10)]]
    nodes = {
        (9.5, 5): {"place": "town", "name": "Border"},
        (9.4, 5.5): {"place": "neighbourhood", "name": "Old town"},
        (4, 5): {"place": "suburb", "name": "Far end"},
        (25, 5): {"place": "village", "name": "Mill"},
        (12, 5): {"amenity": "clinic", "name": "Clinic"},
    }
    relations = [
        boundary("Ouest", 4, 0, 1, **{"name:en": "West"}),
        boundary("Est", 4, 2),
        boundary("Near", 6, 3),
        boundary("Far", 6, 4),
        boundary("Abroad", 4, 5, 99),
    ]
    ways = [*(road(*line, kind="") for line in lines), road((0, 5), (30, 5))]
    write_map(Path("a.osm.pbf"), ways, nodes, box=(0, 0, 40, 10), relations=relations)
    return "--map", "a.osm.pbf"


def test_a_map_gives_states_and_districts_and_nobody_is_counted_across_a_border(vaxloc, people, country):
    new(vaxloc, people, source=country)
    assert totals() == {"Ouest": 1000, "Est": 4000}
    assert totals("District") == {None: 1000, "Near": 2000, "Far": 2000}
    assert [(row["State"], row["District"]) for row in rows("Stations")] == [("Est", "Near")]
    towns = {row["Name"]: row["Population"] for row in rows("Regions") if row["Kind"] != "countryside"}
    assert towns.keys() == {"Border", "Far end", "Mill"} and towns["Border"] > 70
    assert vaxloc("solve", "plan.xlsx", "--set", "Compare by=State").code == 0


@pytest.mark.parametrize(
    ("text", "heading", "scaled"),
    [
        ("Province,Population\nWest,10\nEst,90\n", "State", {"Ouest": 10, "Est": 90}),
        ("Name,Population\nNear,10\nFar,90\n", "District", {None: 1000, "Near": 10, "Far": 90}),
    ],
)
def test_a_census_finds_its_level_in_the_map(vaxloc, people, country, text, heading, scaled):
    new(vaxloc, people, *census(text), source=country)
    assert totals(heading) == scaled


def test_own_areas_take_the_place_of_the_maps(vaxloc, people, country):
    new(vaxloc, people, *country)
    assert totals() == {"Ost": 1000, "=Süd": 4000}
    assert "Mill" in {row["Name"] for row in rows("Regions")} and rows("Stations")[0]["State"] == "=Süd"


def test_own_stations_get_the_maps_areas(vaxloc, people, country):
    Path("sites.csv").write_text("ID,Latitude,Longitude\nA,{},{}\n".format(*at(25, 5)))
    new(vaxloc, people, "--stations", "sites.csv", source=country)
    assert [(row["State"], row["District"]) for row in rows("Stations")] == [("Est", "Far")]
