"""The sheet Items, and each vaccine's Doses per container."""

from fractions import Fraction

import pytest

from vaxloc import InputError, Study
from vaxloc.reading.cells import Grid
from vaxloc.study.campaign.rows import Vaccine
from vaxloc.study.parse import parse_study

REGIONS = {"ID": ["a"], "Population": [900], "Latitude": [50.0], "Longitude": [9.0]}
STATIONS = {"ID": ["X"], "Latitude": [50.0], "Longitude": [9.1]}
SYRINGE, BOX = {"Item": "Syringe", "Per": "dose", "Price": 0.05}, {"Item": "Box", "Per": "doses", "For every": 100}


def study(format_version=2, **more):
    return Study(REGIONS, STATIONS, doses=100, format_version=format_version, **more)


def with_sheet(name, *rows, format_version=2):
    return parse_study([*study(format_version).grids, Grid(name, list(map(list, rows)))], title="")


def test_blank_cells_take_their_defaults():
    items = study(items=[SYRINGE, BOX]).tables.items
    assert items.fillna(-1).to_numpy().tolist() == [
        ["Syringe", "dose", 1, 1, 0, 0.05],
        ["Box", "dose", 1, 100, 0, -1],
    ]


@pytest.mark.parametrize(
    ("change", "cell", "mend"),
    [
        ({"Per": "patient"}, "B3", "must be dose, container, station, physician, team, team day or team km"),
        ({"Per": None}, "B3", "Fill it in"),
        ({"Item": "syringe"}, "A3", "also in A2. Give each row its own name"),
        ({"For every": 0}, "D3", "Type a number above 0"),
        ({"Price": -1}, "C3", "Price"),
        ({"Price": "cheap"}, "C3", "Price"),
    ],
)
def test_bad_input_names_its_cell(change, cell, mend):
    with pytest.raises(InputError) as raised:
        study(items=[SYRINGE, BOX | change])
    (problem,) = raised.value.problems
    assert (problem.sheet, problem.cell) == ("Items", cell)
    assert mend in problem.message


def test_a_reserve_typed_as_a_share_is_doubted():
    (note,) = study(items=[SYRINGE | {"Extra %": 0.1}]).notes
    assert "type 10" in note.message


def test_python_refuses_items_that_would_not_be_read():
    with pytest.raises(InputError, match="format_version=2"):
        study(1, items=[SYRINGE])
    with pytest.raises(InputError, match="needs the columns Item and Per"):
        study(items=[{"Item": "Syringe", "Price": 1}])


def test_the_fingerprint_counts_the_items_but_not_their_order():
    both = study(items=[SYRINGE, BOX]).fingerprint
    assert both == study(items=[BOX, SYRINGE]).fingerprint
    assert both not in (study().fingerprint, study(items=[SYRINGE | {"Price": 0.06}, BOX]).fingerprint)
    assert with_sheet("Items", ["Item", "Per"]).fingerprint == study().fingerprint


@pytest.mark.parametrize(
    ("name", "rows", "is_noted"),
    [
        ("Items", [["Bring the keys"], ["Call the mayor"]], False),
        ("Items", [["Item", "Who"], ["Keys", "Ann"]], False),
        ("Item", [["Item", "Who"], ["Keys", "Ann"]], False),
        ("Items", [["Item", "Quantity", "Price"], ["Tape", "a few", "?"]], True),
        ("items", [["Item", "Price", "Per"], ["Gloves", 4, "box"]], True),
    ],
)
def test_a_planners_own_sheet_stays_their_own(name, rows, is_noted):
    read = with_sheet(name, *rows)
    assert (read.tables.items, read.fingerprint) == (None, study().fingerprint)
    assert ["needs the columns Item and Per" in note.message for note in read.notes] == [True] * is_noted


def test_format_1_says_that_it_does_not_read_items():
    read = with_sheet("Items", ["Item", "Per"], ["Syringe", "dose"], format_version=1)
    assert (read.tables.items, read.fingerprint) == (None, study(1).fingerprint)
    assert "set Format version to 2" in read.notes[0].message


def vaccine(format_version, size):
    return study(format_version, weeks=4, vaccines=[{"Vaccine": "Alpha", "Doses per container": size}])


def test_format_2_reads_a_vaccines_container():
    read = vaccine(2, 6)
    assert (read.tables.campaign.vaccines, read.notes) == ((Vaccine("Alpha", container=6),), ())
    assert read.fingerprint != vaccine(2, None).fingerprint
    with pytest.raises(InputError, match="B2"):
        vaccine(2, 0)


def test_in_format_1_that_column_is_the_planners():
    read = vaccine(1, "six")
    assert read.tables.campaign.vaccines == (Vaccine("Alpha"),)
    assert read.fingerprint == study(1, weeks=4, vaccines=[{"Vaccine": "Alpha"}]).fingerprint
    assert ["set Format version to 2" in note.message for note in read.notes] == [True]


def test_a_container_is_the_vaccines_or_the_settings_or_one_dose():
    plain, tens = study().scenarios[0].settings, study(doses_per_container=10).scenarios[0].settings
    assert Vaccine(container=6).doses_per_container(tens) == 6
    assert (Vaccine().doses_per_container(tens), Vaccine().doses_per_container(plain)) == (10, 1)


def test_the_usable_share_is_exact_and_never_nothing():
    assert Vaccine(wastage=7.3).usable_share == Fraction(927, 1000)
    assert Vaccine(wastage=99.9999999).usable_share > 0
