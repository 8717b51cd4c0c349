"""Roads on the command line: solve, check, distances, convert, and a new plan from a map and a grid."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest
import rasterio

from tests.cli.folders import sheet_rows, snapshot
from tests.roads.lakeside import lakeside
from tests.roads.maps import at, coast, road, write_grid, write_map
from tests.study.plans import grids, put
from vaxloc.workbook.template import write_template


@pytest.fixture
def lake(tmp_path):
    def make(change=lambda sheets: sheets, **settings):
        write_template(tmp_path / "plan.xlsx", grids(change(lakeside(tmp_path, **settings))))

    return make


def table(path="out.csv"):
    with Path(path).open(encoding="utf-8-sig", newline="") as file:
        header, *rows = csv.reader(file)
    assert header == ["Region", "Station", "Minutes", "Kilometres", "Minutes off road"]
    return sorted(map(",".join, rows))


def test_a_plan_by_road_says_so_and_a_second_run_reads_nothing(vaxloc, lake, tmp_path):
    lake(Radius=31)
    first, second = vaxloc("check", "plan.xlsx"), vaxloc("solve", "plan.xlsx")
    assert "Reading the roads of lake.osm.pbf" in first.err and "roads" not in second.err and "routes" not in second.err
    assert "at most 9.0 min by car" in second.out and "estimates without traffic" in second.out
    page = (tmp_path / "plan.html").read_text(encoding="utf-8")
    assert all(text in page for text in ("without traffic", "© OpenStreetMap contributors", 'class="main_roads"'))
    assert tmp_path.name not in page
    assert vaxloc("report", "plan.xlsx").err == ""
    (tmp_path / "lake.osm.pbf").unlink()
    assert vaxloc("report", "plan.xlsx").code == 0


def test_a_point_outside_changes_no_file(vaxloc, lake, tmp_path):
    lake(lambda sheets: put(sheets, "Regions", D3=-4))
    before = snapshot(tmp_path)
    for command in (["solve"], ["check"], ["distances", "-o", "out.csv"]):
        done = vaxloc(*command, "plan.xlsx")
        assert done.code == 2 and 'Regions!D3: "Hill" at -4' in done.err
    assert snapshot(tmp_path) == before


def test_distances_exports_every_route_or_those_within_the_radius(vaxloc, lake):
    lake(lambda sheets: put(sheets, "Regions", A2='=Ü,"1"'))
    assert "6 journeys by car." in vaxloc("distances", "plan.xlsx", "-o", "out.csv").out
    assert table() == [
        '\'=Ü,"1",E,22.00,22.0000,0.00',
        '\'=Ü,"1",W,7.00,7.0000,0.00',
        "H,E,9.00,6.0000,3.00",
        "H,W,24.00,21.0000,3.00",
        "I,E,30.40,14.0000,0.00",
        "I,W,45.40,29.0000,0.00",
    ]
    for settings, count in (
        (["Radius=9"], 2),
        (["Radius=21.5", "Distance unit=km"], 4),
        (["Ferries=no"], 4),
        (["Radius=1"], 0),
    ):
        assert vaxloc("distances", "plan.xlsx", "-o", "out.csv", *(f"--set={each}" for each in settings)).code == 0
        assert len(table()) == count


def test_the_export_has_the_planners_own_rows(vaxloc, lake):
    lake(
        lambda sheets: sheets | {"Distances": [["Region", "Station", "Distance"], ["C", "W", None], ["I", "W", 5]]},
        Radius=9,
    )
    vaxloc("distances", "plan.xlsx", "-o", "out.csv")
    assert table() == ["H,E,9.00,6.0000,3.00", "I,W,5.00,,"]


def test_the_export_can_be_read_back_without_the_extract(vaxloc, lake):
    lake(Assignment="closest")
    vaxloc("distances", "plan.xlsx", "-o", "out.csv")
    own = ("--set", "Roads file=none", "--set", "Distances file=out.csv", "--set", "Distance unit=min")
    by_road, by_table = (json.loads(vaxloc("solve", "plan.xlsx", "--json", *more).out) for more in ((), own))
    assert by_table["scenarios"][0]["distance"] == pytest.approx(by_road["scenarios"][0]["distance"], rel=1e-3)


def test_distances_needs_roads(vaxloc, plan):
    done = vaxloc("distances", plan, "-o", "out.csv")
    assert done.code == 2 and "Roads file" in done.err


def test_convert_takes_the_extract_and_the_speeds_along(vaxloc, lake):
    lake(lambda sheets: sheets | {"Speeds": [["Road", "Car"], ["secondary", 30]]}, Radius=14)
    assert vaxloc("convert", "plan.xlsx", "folder").code == 0
    vaxloc("distances", "folder", "-o", "out.csv")
    assert table() == ["C,W,14.00,7.0000,0.00"]


@pytest.fixture
def county(tmp_path):
    """Two villages on a road, a hamlet where nobody lives, and people in the open country and on an islet."""
    hall = road((9, 5), (9.2, 5), (9.2, 5.2), (9, 5.2), (9, 5), kind="")
    ways = [road((0, 5), (25, 5), kind="primary"), coast(18, 0, 19, 1), hall, road(*hall[0], kind="", amenity="school")]
    nodes = {
        (1, 5): {"place": "village", "name": "Ålby", "population": "1 200"},
        (10, 5): {"place": "town", "name": "=Burg"},
        (22, 5): {"place": "hamlet", "name": "Empty"},
        (5, 5): {"place": "locality", "name": "Field"},
        (1.1, 5): {"amenity": "clinic", "name": "Ålby clinic", "addr:street": "High St", "addr:housenumber": "1"},
        (1.2, 5): {"healthcare": "centre", "name": "Ålby clinic"},
        (10, 5.1): {"amenity": "pharmacy"},
    }
    hospital = {"type": "multipolygon", "amenity": "hospital", "name": "General"}
    write_map(tmp_path / "county.osm.pbf", ways, nodes, box=(0, 0, 25, 10), relations=[(hospital, {2: "outer"})])
    people = np.full((20, 50), -99999.0)
    people[9, 1], people[10, 3], people[10, 20], people[1, 30], people[0, 31] = 100.4, 200.3, 5000.3, 40, 20
    people[5, 5] = np.nan
    return people


def new(vaxloc, tmp_path, people, **profile):
    write_grid(tmp_path / "Bevölkerung.tif", people, **profile)
    return vaxloc("new", "plan.xlsx", "--map", "county.osm.pbf", "--population", "Bevölkerung.tif")


def column(sheet, *names):
    return [tuple(row[name] for name in names) for row in sheet_rows(Path("plan.xlsx"), sheet)]


def test_a_map_and_a_grid_make_a_plan_that_loses_nobody(vaxloc, tmp_path, county):
    assert "5,361 people" in new(vaxloc, tmp_path, county).out
    assert column("Regions", "Name", "Population") == [("=Burg", 5000), ("Ålby", 301), ("7 km north-east of =Burg", 60)]
    assert column("Stations", "Name", "Type", "Address") == [
        ("Ålby clinic", "clinic", "High St 1"),
        ("General", "hospital", None),
        ("Unnamed pharmacy near =Burg", "pharmacy", None),
        ("Unnamed school near =Burg", "school", None),
    ]
    assert column("Stations", "Latitude", "Longitude")[1] == pytest.approx(at(9.1, 5.1), abs=1e-5)
    settings = dict(column("Settings", "Setting", "Value"))
    assert (settings["Roads file"], settings["Station type"]) == ("county.osm.pbf", "hospital, clinic")
    assert ("track", None) in column("Speeds", "Road", "Car")
    (result,) = json.loads(vaxloc("solve", "plan.xlsx", "--json").out)["scenarios"]
    assert (result["status"], result["stations"], result["unserved"]) == ("optimal", 1, 0)


def test_people_on_an_islet_are_left_out_and_do_not_make_the_plan_impossible(vaxloc, tmp_path, county):
    county[19, 37] = 1000
    assert "No road leads to a station from 1 region" in new(vaxloc, tmp_path, county).out
    (result,) = json.loads(vaxloc("solve", "plan.xlsx", "--json", "--set", "Doses=6361").out)["scenarios"]
    assert result["unserved"] == 1000


def test_a_fine_or_a_projected_grid_counts_the_same(vaxloc, tmp_path, county):
    fine = np.kron(np.nan_to_num(county).clip(0), np.full((5, 5), 1 / 25))
    mercator = {"crs": "EPSG:3857", "transform": rasterio.Affine(500.56, 0, 3339584.7, 0, -500.56, 10011.2)}
    for people, profile in ((fine, {"cell": 0.1, "tiled": True}), (county, mercator)):
        new(vaxloc, tmp_path, people, **profile)
        assert sorted(column("Regions", "Population")) == [(60,), (301,), (5000,)]
        (tmp_path / "plan.xlsx").unlink()


def test_a_grid_in_degrees_from_another_meridian_is_put_in_its_place(vaxloc, tmp_path, county):
    new(vaxloc, tmp_path, county, crs="+proj=longlat +ellps=WGS84 +pm=0.5", west=-0.5 / at(0, 1)[0])
    assert sorted(column("Regions", "Population")) == [(60,), (301,), (5000,)]


def test_of_a_larger_areas_grid_only_the_extracts_people_count_and_the_rest_are_told(vaxloc, tmp_path, county):
    done = new(vaxloc, tmp_path, np.hstack([county, np.full((20, 10), 10)]))
    assert "5,301 people at" in done.out and "lacks 2,060 people whom" in done.out


@pytest.mark.parametrize(
    ("profile", "words"),
    [({"west": 500}, "nobody within the extract"), ({"count": 3}, "3 bands"), ({"crs": None}, "where on Earth")],
)
def test_a_wrong_grid_gets_one_sentence(vaxloc, tmp_path, county, profile, words):
    done = new(vaxloc, tmp_path, county, **profile)
    assert done.code == 2 and words in done.err and not (tmp_path / "plan.xlsx").exists()


def test_a_damaged_grid_or_the_wrong_file(vaxloc, tmp_path, county):
    data = write_grid(tmp_path / "a.tif", np.random.default_rng(0).random((200, 200))).read_bytes()
    (tmp_path / "a.tif").write_bytes(data[: len(data) // 2])
    for grid, words in (("a.tif", "cut short"), ("county.osm.pbf", "no GeoTIFF"), ("gone.tif", "cannot be read")):
        done = vaxloc("new", "plan.xlsx", "--map", "county.osm.pbf", "--population", grid)
        assert done.code == 2 and words in done.err.splitlines()[-1]
    assert "give --map" in vaxloc("new", "plan.xlsx", "--population", "a.tif").err


@pytest.mark.parametrize(
    ("dtype", "mark"), [("uint16", 65535), ("int16", 9999), ("float32", 3.4e38), ("int32", 2**31 - 1)]
)
def test_a_mark_for_empty_cells_is_no_count_even_if_the_grid_does_not_say_so(vaxloc, tmp_path, county, dtype, mark):
    done = new(vaxloc, tmp_path, np.where(county > 0, county.round(), mark), dtype=dtype, nodata=None)
    assert "5,360 people" in done.out and "995 cells of Bevölkerung.tif hold" in done.out


def test_a_true_count_may_look_like_a_mark(vaxloc, tmp_path, county):
    county[10, 20:23] = 9999, 9800, 10500
    assert "30,660 people" in new(vaxloc, tmp_path, county).out


def test_places_beyond_the_end_of_a_grid_are_named_in_the_report_too(vaxloc, tmp_path, county):
    caveat = "The plan lacks =Burg and Empty, where the population grid has nobody."
    assert caveat in new(vaxloc, tmp_path, county[:, :15]).out
    assert caveat in dict(column("Settings", "Setting", "Value"))["Caveat"]


def test_a_coarse_grid_of_the_world_can_be_used_with_a_caveat(vaxloc, tmp_path, county):
    world = {"transform": rasterio.Affine(1, 0, -180, 0, -1, 90)}
    done = new(vaxloc, tmp_path, np.full((180, 360), 111.2**2 * 10), **world)  # ten to a square km
    assert "cells are 111 km wide" in done.out and "lacks all whom" in done.out
    assert dict(column("Regions", "Name", "Population"))["=Burg"] == pytest.approx(np.pi * 2**2 * 10, rel=0.15)


@pytest.mark.parametrize(
    "tags",
    [{"operational_status": "Non-operational"}, {"abandoned": "yes"}, {"disused": "yes"}, {"opening_hours": "closed"}],
)
def test_a_facility_that_the_map_calls_shut_is_closed(vaxloc, tmp_path, tags):
    nodes = {
        (1, 0): {"place": "town", "name": "Burg", "population": "100"},
        (2, 0): {"amenity": "hospital", "name": "Old"} | tags,
        (3, 0): {"healthcare": "dentist; pharmacy;clinic", "name": "Both"},
        (4, 0): {"amenity": "bench"},
    }
    write_map(tmp_path / "a.osm.pbf", [road((0, 0), (5, 0))], nodes)
    vaxloc("new", "plan.xlsx", "--map", "a.osm.pbf")
    assert column("Stations", "Name", "Type", "Status") == [("Both", "clinic", None), ("Old", "hospital", "closed")]


def test_without_a_grid_no_population_is_made_up(vaxloc, county):
    done = vaxloc("new", "plan.xlsx", "--map", "county.osm.pbf")
    assert column("Regions", "Name", "Population") == [("Ålby", 1200), ("=Burg", None), ("Empty", None)]
    assert "no Population for 2 of them" in done.out


def test_own_stations_take_the_place_of_the_maps(vaxloc, tmp_path, county):
    (tmp_path / "sites.csv").write_text("ID,Latitude,Longitude\nA,{},{}\n".format(*at(3, 5)))
    write_grid(tmp_path / "a.tif", county)
    vaxloc("new", "plan.xlsx", "--map", "county.osm.pbf", "--population", "a.tif", "--stations", "sites.csv")
    assert column("Stations", "ID") == [("A",)] and vaxloc("solve", "plan.xlsx").code == 0
