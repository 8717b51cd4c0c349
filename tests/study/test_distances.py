"""Distances as pairs and as a matrix, on a sheet and in a file."""

import random

import pytest

from tests.study.plans import PAIRS, by_place, coast, meaning, problems, put, read, with_settings
from vaxloc.study.distances import file as distance_file

MATRIX = [["Region", "H1", "H2", "C1"], ["042", 6.5], ["NA", 18, None, ""], ["7", None, 9.25], ["K9", None, None, 0]]
ROUTES = [("042", "H1", 6.5), ("7", "H2", 9.25), ("K9", "C1", 0), ("NA", "H1", 18)]


def routes(sheets, **options):
    return meaning(read(sheets, **options))[1]


@pytest.mark.parametrize(
    "rows",
    [
        PAIRS,
        [
            ["Road distances"],
            ["km", "To", "From"],
            *(row[::-1] for row in PAIRS[1:]),
            PAIRS[1][::-1],
            ["Source: a map"],
        ],
        [*PAIRS, ["K9", "H1", None], ["Total", None, 33.75]],
        MATRIX,
        [["Road distances"], [], *([None, *row] for row in MATRIX), [None, "Source: a map"]],
        [[None, *MATRIX[0][1:]], *MATRIX[1:]],
        [["Region \\ Station", "Name", "H1", "H2", "C1"], *([row[0], "a name", *row[1:]] for row in MATRIX[1:])],
        [
            ["Station", "042", "NA", 7, "K9"],
            ["H1", "6,5", "18 km"],
            ["H2", "no route", None, "9,25"],
            ["C1", *[None] * 3, 0],
        ],
    ],
)
def test_forms(rows):
    assert routes(coast(Distances=rows)) == ROUTES


@pytest.mark.parametrize("rows", [[], PAIRS[:1], MATRIX[:1]])
def test_without_rows_there_are_straight_lines(rows):
    assert read(coast(Distances=rows)).tables.routes is None


@pytest.mark.parametrize(("corner", "one_to_two"), [("Region", 5), (None, 5), ("Station", 8), ("Station / Region", 8)])
def test_the_corner_decides_when_regions_and_stations_share_their_ids(corner, one_to_two):
    sheets = {"Regions": [["ID", "Demand"], [1, 1], [2, 1]], "Stations": [["ID"], [1], [2]]}
    assert routes(sheets | {"Distances": [[corner, 1, 2], [1, 0, 5], [2, 8, 0]]})[1] == ("1", "2", one_to_two)


@pytest.mark.parametrize(
    ("rows", "cells", "said"),
    [
        (PAIRS, {"C3": -1}, "too small"),
        (PAIRS, {"B4": "X"}, "not an ID"),
        (PAIRS, {"A4": None}, "blank"),
        (PAIRS, {"C6": 7, "A6": "042", "B6": "H1"}, "another distance in C2"),
        (PAIRS, {"C1": "Distance (miles)"}, "Set Distance unit to miles"),
        (PAIRS, {"C1": "Distnace"}, '"Distance"'),
        (MATRIX, {"C4": "far"}, "not a number"),
        (MATRIX, {"D1": "C2"}, "not an ID"),
        (MATRIX, {"D1": "H1"}, "also heads B1"),
        (MATRIX, {"A2": 42}, "Leading zeros"),
        (MATRIX, {"A5": "NA"}, "also has row 3"),
        (MATRIX, {"E3": 4}, "no ID"),
    ],
)
def test_problems_name_their_cell(rows, cells, said):
    found = problems(put(coast(Distances=rows), "Distances", **cells))
    assert list(found) == [f"Distances!{next(iter(cells))}"]
    assert said in str(found)


def test_the_unit_is_the_settings():
    sheets = with_settings(put(coast(Distances=PAIRS), "Distances", C1="Travel time [min]"), Distance_unit="minutes")
    assert read(sheets, "Radius=20 min").scenarios[0].settings.radius == 20


def test_a_station_that_was_left_out_is_noted():
    assert 'No distance leads to "C1"' in by_place(read(coast(Distances=PAIRS[:4])).notes)["Distances"]


def test_a_file_beside_the_workbook(tmp_path):
    sheets = with_settings(Distances_file="roads.csv")
    assert "There is no file" in problems(sheets, folder=tmp_path)["Settings!B4"]
    (tmp_path / "roads.csv").write_text("\n".join(";".join(map(str, row)).replace(".", ",") for row in PAIRS))
    assert routes(sheets, folder=tmp_path) == ROUTES
    assert read(sheets, folder=tmp_path).scenarios[0].settings.distances_file == str(tmp_path / "roads.csv")
    assert "filled in too" in problems(sheets | {"Distances": PAIRS}, folder=tmp_path)["Settings!B4"]


@pytest.fixture
def large(monkeypatch):
    """A plan whose file of 600 distances counts as long."""
    monkeypatch.setattr(distance_file, "PIECE", 200)
    monkeypatch.setattr(distance_file, "_BLOCK", 1500)
    rng = random.Random(4)
    pairs = [(f"{r:03}", f"S{s}", rng.randrange(1, 99999) / 1000) for r in range(60) for s in range(10)]
    sheets = {
        "Settings": [["Setting", "Value"], ["Distances file", "roads.csv"]],
        "Regions": [["ID", "Demand"], *([f"{r:03}", 1] for r in range(60))],
        "Stations": [["ID"], *([f"S{s}"] for s in range(10))],
    }
    return sheets, pairs, ["Region,Station,Distance", *(",".join(map(str, pair)) for pair in pairs)]


@pytest.mark.parametrize("form", ["plain", "German", "units and gaps", "matrix"])
def test_a_long_file(large, tmp_path, form):
    sheets, pairs, lines = large
    if form == "German":
        lines = ["Fahrten", *(line.replace(",", ";").replace(".", ",") for line in lines)]
    elif form == "units and gaps":
        lines = [*lines[:300], "", lines[0], *(f"{line} km" for line in lines[300:]), "Source: a map"]
    elif form == "matrix":
        rows = ([pairs[at][0], *(str(km) for *_, km in pairs[at : at + 10])] for at in range(0, 600, 10))
        lines = [",".join(row) for row in (["Region", *(f"S{s}" for s in range(10))], *rows)]
    (tmp_path / "roads.csv").write_text("\n".join(lines), encoding="utf-16" if form == "German" else "utf-8-sig")
    assert routes(sheets, folder=tmp_path) == pairs


@pytest.mark.parametrize(
    ("line", "column"),
    [
        ("050,S0,far", "C"),
        ("50,S0,1", "A"),
        ("050,S0,-1", "C"),
        ("050,S0,1,5", "D"),
        ("000,S0,0.5", "C"),
        ("050,S0,#N/A", "C"),
    ],
)
@pytest.mark.parametrize("gap", [[], [""]])
def test_a_problem_deep_in_a_long_file_names_its_cell(large, tmp_path, line, column, gap):
    sheets, _, lines = large
    (tmp_path / "roads.csv").write_text("\n".join([*lines[:501], *gap, line, *lines[502:]]))
    assert list(problems(sheets, folder=tmp_path)) == [f"roads.csv!{column}{502 + len(gap)}"]


def test_too_many_distances_are_refused(large, tmp_path, monkeypatch):
    sheets, _, lines = large
    monkeypatch.setattr(distance_file, "MOST_DISTANCES", 500)
    (tmp_path / "roads.csv").write_text("\n".join(lines))
    assert "more than the 500 distances" in problems(sheets, folder=tmp_path)["Settings!B2"]
