import pytest

import vaxloc
from tests.study.plans import PAIRS, by_place, coast, meaning, problems, put, read, with_settings
from vaxloc.study.distances import file

MATRIX = [["Region", "H1", "H2", "C1"], ["042", 7, 40, 51], ["NA", 18, 66, 70], ["7", 41, 12, 39], ["K9", 64, 35, 8]]


def notes(rows, sheets=None, **settings):
    return by_place(read(with_settings((sheets or coast()) | {"Distances": rows}, **settings)).notes)


def scaled(factor, corner="Region"):
    return [[corner, *MATRIX[0][1:]], *([row[0], *(value * factor for value in row[1:])] for row in MATRIX[1:])]


def edited(rows, **cells):
    return put(coast(Distances=rows), "Distances", **cells)["Distances"]


@pytest.mark.parametrize("huge", [999, 9999.9, 99999, 65535, 1000000, 214748364.7, 2147483647, 88888])
def test_a_huge_number_is_named_with_its_cells(huge):
    assert notes(edited(MATRIX, D2=huge, B5=huge)) == {
        "Distances!D2": f"{huge} is read as a journey, but it may mean that there is no route. The cell B5 is like it. "
        'If so, replace the number with "no route".'
    }


def test_it_is_named_as_it_was_typed_and_also_among_larger_numbers():
    found = notes(edited(scaled(2000, "Region (m)"), B2=99999, C3=99999, D4=99999))
    assert found["Distances!B2"].startswith("99999 is read as a journey")
    assert "C3 and D4" in found["Distances!B2"]


@pytest.mark.parametrize("rows", [MATRIX, edited(MATRIX, D2=700), edited(scaled(14), D2=999), edited(MATRIX, D2=1000)])
def test_long_journeys_are_not(rows):
    assert not notes(rows)


@pytest.mark.parametrize(("heading", "place"), [(PAIRS[0], "C32"), (["Region", "H1", "H2"], "C32")])
def test_so_is_one_in_a_file_that_is_read_in_pieces(tmp_path, monkeypatch, heading, place):
    monkeypatch.setattr(file, "PIECE", 30)
    rows = [[f"R{n}", "H1" if "Station" in heading else 4, 99999 if n == 30 else 5] for n in range(40)]
    (tmp_path / "od.csv").write_text("\n".join(",".join(map(str, row)) for row in [heading, *rows]))
    sheets = coast(Regions=[["ID", "Population"], *([row[0], 100] for row in rows)])
    study = read(with_settings(sheets, Distances_file="od.csv"), folder=tmp_path)
    assert "no route" in by_place(study.notes)[f"od.csv!{place}"]


@pytest.mark.parametrize(("own", "people"), [(99999, [60]), (9, [])])
def test_a_plan_that_takes_such_a_journey_needs_attention(own, people):
    pairs = {"Region": ["A", "A", "B"], "Station": ["S", "T", "S"], "Distance": [4, 99999, own]}
    study = vaxloc.Study(
        {"ID": ["A", "B"], "Demand": [50, 60]}, {"ID": ["S", "T"]}, distances=pairs, assignment="closest"
    )
    (result,) = vaxloc.solve(study)
    assert [each.people for each in result.findings if each.kind == "doubtful route" and each.needs_attention] == people


def test_minus_one_and_zero_may_mean_no_route_too():
    assert "means: no route" in problems(coast(Distances=edited(MATRIX, D2=-1)))["Distances!D2"]
    assert 'from "042" to "C1" is 0, but they lie 44 km apart' in notes(edited(MATRIX, D2=0))["Distances"]
    assert not notes(edited(MATRIX, B2=0))


@pytest.mark.parametrize(
    ("factor", "unit", "named", "corner"),
    [(60, "min", "seconds", "(s)"), (1 / 60, "min", "hours", "(h)"), (1 / 1.609344, "km", "miles", "(miles)")],
)
def test_another_unit_is_named_and_the_advice_mends_it(factor, unit, named, corner):
    assert f'If they are {named}, add "{corner}"' in notes(scaled(factor), Distance_unit=unit)["Distances"]
    mended = read(with_settings(coast(Distances=scaled(factor, f"Region {corner}")), Distance_unit=unit))
    assert mended.tables.routes.distance[:3] == pytest.approx([7, 40, 51])


def test_seconds_are_noticed_without_coordinates():
    sheets = coast(Stations=[["ID"], ["H1"], ["H2"], ["C1"]])
    assert "seconds" in notes(scaled(25), sheets, Distance_unit="min")["Distances"]
    assert not notes(scaled(5), sheets, Distance_unit="min")


@pytest.mark.parametrize(
    "rows",
    [
        [["home_id", "people", "hall_id", "distance"], *([r, 100, s, d] for r, s, d in PAIRS[1:])],
        [["distance", "name", "DestinationName"], *([d, s, r] for r, s, d in PAIRS[1:])],
        [["From", "To", "km"], *([s, r, d] for r, s, d in PAIRS[1:])],
        [["Exported on Monday"], ["Kylä", "Halli", "Matka"], *PAIRS[1:]],
    ],
)
def test_a_list_under_other_headings_gets_the_one_setting_that_mends_it(rows):
    (message,) = problems(coast(Distances=rows)).values()
    mended = with_settings(coast(Distances=rows), Column_names=message.split('"')[-2])
    assert meaning(read(mended))[1] == meaning(read(coast(Distances=PAIRS)))[1]


def test_a_matrix_may_have_a_column_of_remarks():
    rows = edited(MATRIX, E1="Remarks", E2="by ferry")
    assert meaning(read(coast(Distances=rows))) == meaning(read(coast(Distances=MATRIX)))
