"""Each scenario gets what it needs, and nothing is demanded that goes unused."""

import math

import pandas as pd
import pytest

import vaxloc
from tests.study.plans import CLEAN, COAST, PAIRS, by_place, coast, edited, meaning, problems, put, read, with_settings
from vaxloc.reading.cells import Unreadable
from vaxloc.results import tables


@pytest.mark.parametrize(
    ("sheet", "cells", "override", "places"),
    [
        ("Regions", {"D3": None, "E4": None}, "Radius=5", ["Regions!D3", "Regions!E4"]),
        ("Regions", {"D2": 0, "D3": 0, "D4": 0, "D5": 0}, "Radius=5", ["Regions!D1"]),
        ("Regions", {}, "Doses=none", ["Regions!G1"]),
        ("Regions", {"G1": "Demand", "G2": 5, "G3": 0, "G4": 1}, "Doses=none", ["Regions!G5"]),
        ("Regions", {"G1": "Old", "G2": 5, "G3": "?", "G4": 1}, "Demand basis=old", ["Regions!G3", "Regions!G5"]),
        ("Regions", {"C2": None}, "Stay in state=yes", ["Regions!C2"]),
        ("Stations", {"C2": None}, "Assignment=closest in state", ["Stations!C2"]),
        ("Stations", {}, "Size tolerance %=10", ["Stations!H1"]),
        ("Stations", {"H1": "Size", "H2": 1, "H3": 1}, "Size tolerance %=10", ["Stations!H4"]),
        ("Stations", {"H1": "Size", "H2": 0, "H3": 0, "H4": 0}, "Size tolerance %=10", ["Stations!H1"]),
        ("Stations", {"H1": "Opening cost", "H2": "ask"}, "Objective 1=cost", ["Stations!H2"]),
        ("Stations", {"H1": "Minimum", "H4": 301}, "Radius=5", ["Stations!H4"]),
        ("Stations", {"H1": "Status", "H3": "soon"}, "Radius=5", ["Stations!H3"]),
        ("Stations", {"B2": Unreadable("#N/A")}, "Radius=5", ["Stations!B2"]),
        (
            "Regions",
            {"G1": "Responsible station", "G2": "H1", "G3": "H9", "G4": "c1"},
            "Assignment=responsible",
            ["Regions!G3", "Regions!G5"],
        ),
        ("Regions", {}, "Assignment=manual", ['--set "Assignment=manual"']),
    ],
)
def test_what_a_setting_uses_must_be_there(sheet, cells, override, places):
    assert list(problems(edited(sheet, **cells), override)) == places


def test_unused_places_need_no_coordinates_state_or_size():
    sheets = edited("Stations", H1="Status", I1="Size", I2=5, H3="Closed", C3=None, E3=None, C4=None, F4=None)
    sheets = put(sheets, "Regions", D5=0, C5=None, E5=None)
    study = read(sheets, "Station type=hall", "Size tolerance %=20", "Stay in state=yes")
    assert study.tables.stations["Status"].tolist() == ["candidate", "closed", "candidate"]


def test_a_wrong_cell_in_an_unused_column_is_a_note():
    study = read(edited("Stations", H1="Size", H2="large", H3="small"))
    assert "this did not stop the run. It has 1 more problem." in by_place(study.notes)["Stations!H2"]


def test_ids_and_distances_are_enough():
    sheets = {"Regions": [["ID", "Demand"], ["042", 1], ["NA", 2], ["7", 3], ["K9", 4]], "Distances": PAIRS}
    tables = read(sheets | {"Stations": [["ID"], ["H1"], ["H2"], ["C1"]]}).tables
    assert tables.stations["Name"].tolist() == ["", "", ""]
    assert all(map(math.isnan, tables.stations["Capacity"]))


def test_a_state_with_two_names_is_noted():
    study = read(edited("Stations", C2="N."), "Stay in state=yes")
    assert 'No region has the State "N."' in by_place(study.notes)["Stations!C2"]
    assert "different states" in read(edited("Regions", C2="North.")).notes[0].message
    assert "different states" in read(edited("Stations", C2="North.")).notes[0].message


ASSIGNMENTS = [
    list(tables.ASSIGNMENTS.headings),
    ["Base", "042", "Düneby", "H1", "Harbour Hall", 400, 6.4, "H1", 0],
    ["Base", "042", "Düneby", "h1", "School", 100, 30.1, "H1", 23.7],
    ["Base", 7, "Weir", "H2", "School", None, 9.7, "H2", 0],
]


def test_the_assignments_sheet_can_be_pasted_as_a_manual_plan():
    study = read(coast(Manual_plan=ASSIGNMENTS), "Assignment=manual")
    (note,) = study.notes
    assert note.cell == "E3" and '"School", but "H1" beside it is the ID of "Harbour Hall"' in note.message
    assert study.tables.manual_plan.fillna(-1).to_numpy().tolist() == [["042", "H1", 500], ["7", "H2", -1]]


@pytest.mark.parametrize(("cells", "place"), [({"D2": "H7"}, "D2"), ({"A4": "Other"}, "A1"), ({"F3": None}, "B3")])
def test_a_wrong_manual_plan_counts_only_when_it_is_scored(cells, place):
    sheets = put(coast(Manual_plan=ASSIGNMENTS), "Manual plan", **cells)
    assert list(problems(sheets, "Assignment=manual")) == [f"Manual plan!{place}"]
    assert list(by_place(read(sheets).notes)) == [f"Manual plan!{place}"]


@pytest.mark.parametrize(
    "changed",
    [
        edited("Regions", D2=21001),
        edited("Regions", B2="Duneby"),
        edited("Stations", G3=0),
        edited("Stations", E2=54.151),
        with_settings(Radius=31),
        put(coast(Distances=PAIRS), "Distances", C2=6.6),
        put(coast(Distances=PAIRS), "Distances", B2="H2"),
        coast(Manual_plan=ASSIGNMENTS),
    ],
)
def test_the_fingerprint_sees_each_change(changed):
    assert read(changed).fingerprint not in (read(coast()).fingerprint, read(coast(Distances=PAIRS)).fingerprint)


def frame(rows):
    return pd.DataFrame(rows[1:], columns=rows[0])


def test_data_frames_give_the_same_study():
    regions, stations = frame(COAST["Regions"]).set_index("ID"), frame(COAST["Stations"]).convert_dtypes()
    study = vaxloc.Study(regions=regions, stations=stations.to_dict("records"), doses=900, radius=30)
    assert meaning(study) == CLEAN
    assert study.fingerprint == read(coast()).fingerprint
    assert meaning(read({grid.name: grid for grid in study.grids})) == CLEAN


def test_keywords_matrix_and_sweep_from_python():
    matrix = frame(PAIRS).pivot(index="Region", columns="Station", values="Distance").rename_axis(index=None)
    study = vaxloc.Study(
        frame(COAST["Regions"]),
        frame(COAST["Stations"]),
        distances=matrix,
        doses=900,
        max_stations=range(2, 4),
        objectives=["distance"],
        station_type=["hall", "clinic"],
        split_regions=False,
        objective_1_slack=5,
    )
    assert meaning(study)[1] == meaning(read(coast(Distances=PAIRS)))[1]
    assert [scenario.name for scenario in study.scenarios] == ["Max stations 2", "Max stations 3"]
    settings = study.scenarios[0].settings
    assert (settings.objectives, settings.station_type) == ((("distance", 5),), ("hall", "clinic"))
    assert settings.split_regions is False


def test_mistakes_from_python_are_input_errors():
    with pytest.raises(vaxloc.InputError, match='Did you mean "radius"'):
        vaxloc.Study(frame(COAST["Regions"]), frame(COAST["Stations"]), raduis=3)
    with pytest.raises(vaxloc.InputError, match="must be a data frame"):
        vaxloc.Study("regions.csv", frame(COAST["Stations"]))


def test_doses_beside_only_a_demand_column_offer_that_column():
    sheets = edited("Regions", D1="Demand")
    assert "set Demand basis to Demand" in " ".join(problems(sheets).values())
    assert read(sheets, "Demand basis=Demand").scenarios[0].settings.demand_basis == "Demand"
