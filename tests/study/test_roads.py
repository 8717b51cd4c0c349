"""The settings of roads, the sheets Speeds and Distances, and the plans that follow."""

import pandas as pd
import pytest

import vaxloc
from tests.roads.lakeside import WAYS, lakeside
from tests.roads.maps import at, road, write_map
from tests.study.plans import CLEAN, by_place, coast, meaning, problems, put, read, with_settings
from vaxloc.base.errors import InputError
from vaxloc.roads import nearest
from vaxloc.study.journeys.routing import routed


@pytest.fixture
def plan(tmp_path):
    return lambda **settings: lakeside(tmp_path, **{"Assignment": "closest"} | settings)


@pytest.fixture
def solved(tmp_path):
    return lambda sheets, *overrides: vaxloc.solve(read(sheets, *overrides, folder=tmp_path), jobs=1)


def trips(result):
    rows = result.assignments[["Region", "Station", "Distance"]].to_numpy()
    return {region + station: round(distance, 2) for region, station, distance in rows}


@pytest.mark.parametrize(
    ("settings", "unit", "expected"),
    [
        ({}, "min", {"CW": 7, "HE": 9, "IE": 30.4}),
        ({"Distance_unit": "none"}, "min", {"CW": 7, "HE": 9, "IE": 30.4}),
        ({"Distance_unit": "km"}, "km", {"CW": 7, "HE": 6.2, "IE": 14}),
        ({"Distance_unit": "mi"}, "mi", {"CW": 4.35, "HE": 3.85, "IE": 8.7}),
        ({"Travel_by": "walking"}, "min", {"CW": 84, "HE": 75, "IE": 128}),
        ({"Roads_file": None}, "km", {"CE": 2, "HE": 6, "IE": 14}),
        ({"Roads_file": None, "Distance_unit": "miles"}, "miles", {"CE": 1.24, "HE": 3.73, "IE": 8.7}),
    ],
)
def test_journeys_follow_the_roads_in_the_unit_asked_for(plan, solved, settings, unit, expected):
    (result,) = solved(plan(**settings))
    assert (result.unit, trips(result)) == (unit, expected)


def test_a_radius_in_miles_is_one_in_miles(plan, solved):
    sheets = plan(Roads_file=None, Distance_unit="mi", Assignment="optimize", Beyond_radius="stop")
    assert [each.status for each in solved(sheets, "Radius=8.6; 8.8")] == ["infeasible", "optimal"]


@pytest.mark.parametrize("assignment", ["closest", "optimize"])
def test_a_named_station_is_routed_to_however_far_it_is(plan, solved, assignment):
    sheets = plan(Assignment=assignment, Radius=10, Format_version=2)
    for row, cell in zip(sheets["Regions"], ["Must go to", "East", None, "West"], strict=True):
        row.append(cell)
    (result,) = solved(sheets)
    assert trips(result) == {"CE": 22, "HE": 9, "IW": 45.4}


def test_scenarios_differ_in_how_people_travel(plan, solved):
    sheets = plan(Assignment="optimize", Radius="31 min") | {
        "Scenarios": [["Scenario", "Travel by"], ["A", "car; bicycle"]]
    }
    by_car, by_bicycle = solved(sheets)
    assert (by_car.status, trips(by_car)) == ("optimal", {"CE": 22, "HE": 9, "IE": 30.4})
    assert trips(by_bicycle) == {"CW": 28, "HE": 27, "IE": 56}


def test_the_speeds_sheet_and_rows_on_distances_override(plan, solved):
    sheets = plan() | {"Speeds": [["Road", "Car (km/h)", "Foot"], ["Secondary", 30, None], ["ferry", 30, 1]]}
    assert trips(solved(sheets)[0]) == {"CW": 14, "HE": 15, "IE": 28.4}
    sheets = plan() | {"Distances": [["Region", "Station", "Distance"], ["C", "W", None], ["I", "W", 5]]}
    assert trips(solved(sheets)[0]) == {"CE": 22, "HE": 9, "IW": 5}


def test_without_a_roads_file_a_sheet_speeds_is_the_planners_own():
    assert meaning(read(coast(Speeds=[["Road", "Car"], ["A7", "fast"]]))) == CLEAN


@pytest.mark.parametrize(
    ("rows", "place", "words"),
    [
        ([["Road", "Car"], ["primery", 50]], "A2", 'Did you mean "primary"'),
        ([["Road", "Car"], [None, 50]], "A2", "Road is blank"),
        ([["Road", "Car"], ["track", 5], ["Track", 9]], "A3", "also in A2"),
        ([["Road", "Car"], ["track", "slow"]], "B2", "not a number"),
        ([["Road", "Car"], ["track", "20 mph"]], "B2", "unit"),
        ([["Road", "Car"], ["track", -5]], "B2", "Car"),
        ([["Road", "Car"], ["off road", 0]], "B2", "nobody could walk"),
        ([["Road", "Car (mph)"], ["track", 20]], "B1", "not in km/h"),
        ([["Road", "Speed"], ["track", 20]], "B1", "Head it Car"),
    ],
)
def test_a_wrong_speed_names_its_cell(plan, tmp_path, rows, place, words):
    assert words in problems(plan() | {"Speeds": rows}, folder=tmp_path)[f"Speeds!{place}"]


@pytest.mark.parametrize(
    ("settings", "place", "words"),
    [
        ({"Roads_file": "gone.osm.pbf"}, "Settings!B2", "There is no file"),
        ({"Distance_unit": "zones"}, "Settings!B4", "min, km or mi"),
        ({"Radius": "30 km"}, "Settings!B4", "set Distance unit to km"),
        ({"Roads_file": None, "Radius": "30 min"}, "Settings!B3", "with a Roads file"),
        ({"Roads_file": None, "Distance_unit": "min"}, "Settings!B3", "name a Roads file"),
    ],
)
def test_a_wrong_setting_names_its_cell(plan, tmp_path, settings, place, words):
    assert words in problems(plan(**settings), folder=tmp_path)[place]


def test_travel_by_without_roads_is_pointed_out():
    assert "no effect without a Roads file" in str(read(with_settings(Travel_by="foot")).notes)


def test_places_outside_the_extract_are_refused_by_cell_unless_they_are_unused(plan, solved):
    latitude, longitude = at(0, 10)
    sheets = put(put(plan(), "Regions", D2=longitude, E2=latitude), "Stations", C3=5)
    with pytest.raises(InputError) as raised:
        solved(sheets)
    found = by_place(raised.value.problems)
    assert "look swapped" in found["Regions!D2"] and "larger extract" in found["Stations!C3"]
    assert trips(solved(put(put(sheets, "Regions", C2=0), "Stations", E1="Status", E3="closed"))[0]).keys() == {
        "HW",
        "IW",
    }


def test_the_extract_of_another_area_is_said_to_be_that(plan, solved, tmp_path):
    sheets = plan()
    write_map(tmp_path / "lake.osm.pbf", WAYS, east=100)
    with pytest.raises(InputError, match=r"^Settings!B2: All regions and stations lie outside lake"):
        solved(sheets)


def test_places_that_are_far_from_a_road_or_cut_off_are_named_with_their_cells(plan, solved, tmp_path):
    sheets = put(plan(Ferries="no"), "Regions", D3=at(8, 13)[0])
    notes = by_place(routed(read(sheets, folder=tmp_path)).notes)
    assert '2 km from any road or path that can be used by car: "Hill" (D3, 3.0 km).' in notes["Regions!D3"]
    assert notes["Regions!D4"].startswith('Cut off from every station by car: "Isle" (D4).')
    assert solved(sheets)[0].status == "infeasible"
    (result,) = solved(sheets, "Assignment=optimize", "Objective 1=people served")
    assert result.unserved[["Region", "Reason"]].to_numpy().tolist() == [["I", "none in reach"]]


def test_a_warning_names_the_scenarios_that_it_is_true_of(plan, tmp_path):
    (note,) = routed(read(plan(), "Ferries=yes; no", folder=tmp_path)).notes
    assert note.message.startswith('In "Ferries no": Cut off')


def test_a_cost_per_km_that_becomes_one_per_minute_is_pointed_out(plan, tmp_path):
    (note,) = read(plan(), "Cost per person-km=0.3", folder=tmp_path).notes
    assert "for each person-min" in note.message


def test_another_extract_or_speed_is_another_input(plan, tmp_path):
    sheets = plan()
    prints = [
        read(each, folder=tmp_path).fingerprint
        for each in (sheets, sheets | {"Speeds": [["Road", "Car"], ["track", 9]]})
    ]
    assert read(sheets | {"Speeds": [["Road", "Car"], ["track", None]]}, folder=tmp_path).fingerprint == prints[0]
    write_map(tmp_path / "lake.osm.pbf", WAYS[:1])
    assert len({*prints, read(sheets, folder=tmp_path).fingerprint}) == 3


def test_frames_take_roads_and_speeds(plan, tmp_path):
    frames = {
        name.lower(): pd.DataFrame(rows[1:], columns=rows[0]) for name, rows in plan().items() if name != "Settings"
    }
    frames["speeds"] = {"Road": ["ferry"], "Car": [30]}
    (result,) = vaxloc.solve(vaxloc.Study(**frames, roads_file=tmp_path / "lake.osm.pbf", radius=21))
    assert trips(result) == {"CW": 7, "HE": 9, "IE": 20.4}
    again = vaxloc.read(vaxloc.write(result, tmp_path / "new.xlsx"))
    assert trips(vaxloc.solve(again)[0]) == trips(result)
    with pytest.raises(InputError, match="Without roads_file"):
        vaxloc.Study(**frames)


@pytest.fixture(params=[(4, 12), (12, 8)])
def avenue(request, tmp_path, monkeypatch):
    """Regions and stations along 100 km, at a minute a km. Each region keeps its three nearest stations."""
    regions, stations = request.param
    monkeypatch.setattr(nearest, "MOST_PAIRS", 3 * regions)
    write_map(tmp_path / "avenue.osm.pbf", [road((0, 0), (100, 0), maxspeed="75")])
    rows = [[f"R{n}", 10, *at(1 + n * 98 / (regions - 1), 0), f"S{(n + 5) % stations}"] for n in range(regions)]
    sites = [[f"S{n}", *at(n * 100 / (stations - 1), 0)] for n in range(stations)]
    return {
        "Settings": [["Setting", "Value"], ["Roads file", "avenue.osm.pbf"]],
        "Regions": [["ID", "Demand", "Latitude", "Longitude", "Responsible station"], *rows],
        "Stations": [["ID", "Latitude", "Longitude"], *sites],
    }


@pytest.mark.parametrize("setting", ["Radius=8", "Radius=0.2", "Assignment=closest", "Assignment=responsible"])
def test_dropped_pairs_change_nothing_where_they_cannot_matter(avenue, solved, monkeypatch, setting):
    (few,) = solved(avenue, setting)
    monkeypatch.setattr(nearest, "MOST_PAIRS", 1000)
    (whole,) = solved(avenue, setting)
    assert (few.status, trips(few)) == (whole.status, trips(whole))
    assert any("The plan needs no others" in text for text in few.warnings)


def test_no_proof_is_claimed_that_dropped_pairs_could_undo(avenue, solved):
    (result,) = solved(avenue)
    assert (result.status, len(result.staffing) > 1) == ("feasible", True)
    assert all(each.bound is None and not each.proven for each in result.objectives)
    (result,) = solved(avenue, "Max stations=1")
    assert result.status == "no plan" and "With the others there may be a plan" in result.reasons[0]


def test_with_every_station_closed_the_roads_are_no_cause_for_a_crash(plan, solved):
    (result,) = solved(put(plan(), "Stations", E1="Status", E2="closed", E3="closed"))
    assert result.status == "infeasible" and "Every station is closed" in result.reasons[0]
