"""Settings, the Scenarios sheet, overrides and sweeps."""

import pytest

from tests.study.plans import CLEAN, coast, edited, meaning, problems, read, with_settings
from vaxloc.reading.cells import Formatted, Unreadable
from vaxloc.study.settings import Settings, Sweep

ROWS = [
    ["Scenario", "Radius", "Objective 2", "Notes"],
    ["Today", None, None, "as agreed"],
    ["Near", "12 km", None],
    ["Free", "None", "Physicians"],
]


def settings(sheets, *overrides):
    (scenario,) = read(sheets, *overrides).scenarios
    return scenario.settings


def test_defaults():
    (scenario,) = read(coast()).scenarios
    assert (scenario.name, scenario.settings) == ("Base", Settings(title="Coast", doses=900, radius=30))


@pytest.mark.parametrize(
    "rows",
    [
        [["Doses", 900], ["Radius (km)", "30"]],
        [["Notes", "Wert", "Einstellung"], ["x", "900 Dosen", "DOSEN"], [None, None, "Travel"], [None, 30, "radius:"]],
        [
            ["Setting", "Value", "If blank"],
            ["Doses", 900, 5],
            ["Radius", 30],
            ["Max stations", None, 3],
            ["Doses", 900],
        ],
    ],
)
def test_shapes_of_the_settings_sheet(rows):
    assert meaning(read(coast(Settings=rows))) == CLEAN


@pytest.mark.parametrize(
    ("name", "value", "attribute", "expected"),
    [
        ("Size tolerance", Formatted(0.2, "0%"), "size_tolerance", 20),
        ("Stay in state", True, "stay_in_state", True),
        ("Split regions", "Nein", "split_regions", False),
        ("Split regions", 0, "split_regions", False),
        ("Time limit (min)", 2, "time_limit", 120),
        ("Time limit (min)", "90 s", "time_limit", 90),
        ("Max stations", "no limit", "max_stations", None),
        ("Coverage distance", "12,50", "coverage_distance", 12.5),
        ("Station type", "HALL, clinic", "station_type", ("hall", "clinic")),
        ("Station type", "all", "station_type", ()),
        ("Demand basis", "einwohner", "demand_basis", "Population"),
        ("Solver", "highs", "solver", "HiGHS"),
        ("Title", "Week 1, 2; 3..4", "title", "Week 1, 2; 3..4"),
        ("Distance unit", "Kilometres", "distance_unit", "km"),
        ("Assignment", "closest_station_greedy", "assignment", "closest"),
        ("Assignment", "closest_station_same_state", "assignment", "closest in state"),
        ("Assignment", "free_assignment", "assignment", "optimize"),
    ],
)
def test_values(name, value, attribute, expected):
    sheets = with_settings(edited("Stations", H1="Size", H2=1, H3=2, H4=3), **{name: value})
    assert getattr(settings(sheets), attribute) == expected


def test_the_papers_distance_scenario_brings_objectives_unless_any_are_given():
    sheets = with_settings(Assignment="free_assignment_only_distance")
    assert settings(sheets).objectives == (("distance", 0), ("stations", 0))
    assert settings(sheets, "Objective 1=physicians").objectives == (("physicians", 0),)


@pytest.mark.parametrize(
    ("name", "value", "place", "said"),
    [
        ("Max sations", 3, "A4", 'Did you mean "Max stations"'),
        ("Max stations: 3", None, "A4", "not a setting"),
        ("Max stations", 2.5, "B4", "whole number"),
        ("Max stations", "2; 3", "B4", "Scenarios sheet"),
        ("Max stations", Unreadable("#REF!"), "B4", "#REF!"),
        ("RADIUS", 40, "B4", "also set in B3"),
        ("Coverage distance", "15 miles", "B4", "Type 24.1402"),
        ("Coverage distance (miles)", 15, "B4", "Distance unit"),
        ("Coverage distance", "1,500", "B4", "could be 1.5 or 1500"),
        ("Time limit", 0, "B4", "above 0"),
        ("Vaccinations per physician", 0, "B4", "1 or more"),
        ("Cost per physician", 1e30, "B4", "too large"),
        ("Assignment", "closets", "B4", 'Did you mean "closest"'),
        ("Objective 1", "stations, distance", "B4", "Objective 2"),
        ("Objective 1", "coverage", "B4", "Coverage distance"),
        ("Station type", "hall, tent", "B4", 'The types are "clinic" and "hall"'),
        ("Demand basis", "Latitude", "B4", "not a column of numbers"),
        ("Distance unit", "min", "B4", "straight lines"),
        ("Distances file", "roads.csv", "B4", "whole path"),
    ],
)
def test_a_wrong_setting_is_one_problem_at_its_cell(name, value, place, said):
    found = problems(edited("Settings", A4=name, B4=value))
    assert list(found) == [f"Settings!{place}"]
    assert said in found[f"Settings!{place}"]


def test_a_wrong_doses_does_not_also_ask_for_demand():
    assert list(problems(edited("Settings", B2="lots"))) == ["Settings!B2"]
    assert list(problems(edited("Settings", A2="Dosis"))) == ["Settings!A2"]


def test_a_repeated_objective():
    assert "already Objective 1" in problems(with_settings(Objective_1="cost", Objective_3="cost"))["Settings!B5"]


def test_gurobi_must_be_installed(monkeypatch):
    monkeypatch.setattr("importlib.util.find_spec", lambda name: None)
    assert "not installed" in problems(with_settings(Solver="Gurobi"))["Settings!B4"]


def test_a_newer_format_is_the_only_thing_said():
    assert list(problems(with_settings(Format_version=3, Future_setting=1))) == ["Settings!B4"]
    assert "newer vaxloc" in problems(coast() | {"vaxloc.record": [["Format version", 3]]})["vaxloc.record!B1"]


def test_rows_inherit_clear_and_replace_the_objectives():
    sheets = with_settings(coast(Scenarios=ROWS), Objective_1="distance", Objective_2="stations")
    found = {s.name: (s.settings.radius, [name for name, _ in s.settings.objectives]) for s in read(sheets).scenarios}
    usual = ["distance", "stations"]
    assert found == {"Today": (30, usual), "Near": (12, usual), "Free": (None, ["physicians"])}


def test_a_numbered_name_is_no_footnote():
    rows = [["Scenario", "Radius"], ["a) Today"], ["b) Near", 5], ["Note: agreed in May"]]
    assert [scenario.name for scenario in read(coast(Scenarios=rows)).scenarios] == ["a) Today", "b) Near"]
    assert 'Did you mean "Radius"' in problems(edited("Settings", A3="2) Radius"))["Settings!A3"]


def test_overrides_win_and_leave_the_fingerprint():
    sheets = coast(Scenarios=ROWS)
    study = read(sheets, "radius = 1", "Radius=44", "Decimal mark=comma", only=["free", "Near"])
    assert [(s.name, s.settings.radius) for s in study.scenarios] == [("Near", 44), ("Free", 44)]
    assert study.fingerprint == read(sheets).fingerprint != read(coast()).fingerprint


def test_only_the_selected_scenarios_must_be_right():
    sheets = coast(Scenarios=[["Scenario", "Assignment"], ["A", "closest"], ["B", "responsible"], ["C", "?"]])
    assert [scenario.name for scenario in read(sheets, only=["A"]).scenarios] == ["A"]
    assert set(problems(sheets)) == {"Scenarios!B4", "Regions!G1"}
    assert 'The scenarios are "A", "B" and "C"' in problems(sheets, only=["Z"])["--scenario"]


def test_wrong_overrides_and_scenario_rows():
    rows = [["Scenario", "Raduis", "Roads file"], ["A", 1, "x.csv"], ["a"], ["B", None, None, 5]]
    found = problems(coast(Scenarios=rows), "Radius", "Doses=x")
    cells = ("B1", "C1", "A3", "D4")
    assert set(found) == {*(f"Scenarios!{cell}" for cell in cells), '--set "Radius"', '--set "Doses=x"'}
    assert "no name" in problems(coast(Scenarios=[["Scenario", "Radius"], [None, 5]]))["Scenarios!A2"]


@pytest.mark.parametrize(
    ("override", "attribute", "values"),
    [
        ("Radius=15..30 step 5", "radius", [15, 20, 25, 30]),
        ("Radius=0,1..0,3 step 0,1", "radius", [0.1, 0.2, 0.3]),
        ("Radius=30 to 10 km by 15", "radius", [30, 15]),
        ("Radius=15,30,50", "radius", [15, 30, 50]),
        ("Radius=12,5; 20; none", "radius", [12.5, 20, None]),
        ("Radius=12,5", "radius", [12.5]),
        ("Radius=7.5,15", "radius", [7.5, 15]),
        ("Radius=5, 1..2, 5", "radius", [5, 1, 2]),
        ("Max stations=2,3", "max_stations", [2, 3]),
        ("Max stations=10,20", "max_stations", [10, 20]),
        ("Max stations=1...3", "max_stations", [1, 2, 3]),
        ("Doses=500,000", "doses", [500_000]),
        ("Doses=12,500", "doses", [12_500]),
        ("Doses=1200,2400", "doses", [1200, 2400]),
        ("Doses=1,000, 2,000", "doses", [1000, 2000]),
        ("Doses=1.000..3.000 step 1.000", "doses", [1000, 2000, 3000]),
        ("Gap %=1%..2%", "gap", [1, 2]),
        ("Station type=hall,clinic", "station_type", [("hall", "clinic")]),
        ("Station type=hall; clinic; all", "station_type", [("hall",), ("clinic",), ()]),
        ("Assignment=closest,optimize", "assignment", ["closest", "optimize"]),
    ],
)
def test_sweeps(override, attribute, values):
    assert [getattr(scenario.settings, attribute) for scenario in read(coast(), override).scenarios] == values


@pytest.mark.parametrize(
    ("override", "said"),
    [
        ("Radius=15,30", 'Write 15.3 or "15; 30"'),
        ("Max stations=50,100", "one number or a list"),
        ("Doses=100,200,300", "one number or a list"),
        ("Doses=1,000,2,000", "not a number"),
        ("Radius=1..5 step 0", "step above 0"),
        ("Doses=1..1000000000", "more than 500"),
        ("Max stations=1..2 step 0.5", "whole number"),
        ("Radius=15-75", "15..75 step 5"),
        ("Radius=;", "no value"),
    ],
)
def test_doubtful_sweeps_are_refused(override, said):
    assert said in str(problems(coast(), override))


def test_two_sweeps_make_families_of_curves():
    sheets = coast(Scenarios=[["Scenario", "Radius", "Stay in state"], ["Curve", "10..30 step 10", "yes; no"]])
    scenarios = read(sheets).scenarios
    assert len(scenarios) == 6
    assert scenarios[1].name == "Curve (Stay in state yes, Radius 20)"
    assert scenarios[1].sweep == Sweep("Curve (Stay in state yes)", "Radius", 20)
    assert read(sheets, only=[scenarios[4].name]).scenarios == scenarios[4:5]
    assert "10,000 scenarios" in str(problems(coast(), "Radius=1..100", "Doses=1..100"))


def test_names_with_signs_and_commas():
    sheets = edited(
        "Regions", G1="<65", H1="65+", I1="At risk, all", **{f"{c}{r}": r for c in "GHI" for r in range(2, 6)}
    )
    sheets["Stations"][1][3] = "hall, large"
    study = read(sheets, "Demand basis=<65, 65+", "Station type=Hall, Large, clinic")
    assert [scenario.settings.demand_basis for scenario in study.scenarios] == ["<65", "65+"]
    assert study.scenarios[0].settings.station_type == ("hall, large", "clinic")
    assert read(sheets, "Demand basis=at risk, ALL").tables.regions["At risk, all"].tolist() == [2, 3, 4, 5]


@pytest.mark.parametrize(
    ("typed", "override", "expected"),
    [
        ({}, "Objective 1=distance", ["distance"]),
        ({}, "Objective 2=distance", ["stations", "distance"]),
        ({}, "Objective 2=none", ["stations", "distance"]),
        ({}, "Objective 4=longest distance", ["stations", "physicians", "distance", "longest distance"]),
        ({"Objective_1": "physicians", "Objective_3": "distance"}, "Objective 2=stations", ["physicians", "stations"]),
        ({"Assignment": "free_assignment_only_distance"}, "Objective 2=physicians", ["distance", "physicians"]),
    ],
)
def test_setting_a_later_objective_keeps_the_earlier_ones(typed, override, expected):
    assert [name for name, _ in settings(with_settings(**typed), override).objectives] == expected
