"""Importing gives a workbook to fix, in which nothing doubtful passes for right."""

import pytest

from tests.importing.tables import PEOPLE, PLACES, csv, regions, stations
from tests.reading.made import write_xlsx
from tests.study.plans import coast, read
from vaxloc.base.errors import InputError
from vaxloc.reading.cells import Unreadable


def test_a_table_is_cleaned_and_keeps_its_other_columns(tmp_path):
    rows = ["01067;Halle;1.200;51,05;13,7;12", "04109;Arena;;51,3;12,4;7,5"]
    found = stations(csv(tmp_path, "Liste\nPLZ;Standort;Plätze;lat;lng;Betten", "", [], after=rows), "capacity=Plätze")
    assert found.rows == [
        ["ID", "Name", "Latitude", "Longitude", "Capacity", "PLZ", "Betten"],
        ["S1", "Halle", 51.05, 13.7, 1200, "01067", 12],
        ["S2", "Arena", 51.3, 12.4, None, "04109", 7.5],
    ]
    assert found.account.splitlines() == [
        "Stations: 2 rows from table.csv. Capacity adds up to 1,200, with 1 blank or wrong.",
        "  ID         numbered S1 to S2",
        '  Name       "Standort"',
        '  Latitude   "lat"',
        '  Longitude  "lng"',
        '  Capacity   "Plätze"',
        '  Kept as your own: "PLZ" and "Betten"',
    ]


def test_bad_cells_come_along_and_are_listed(tmp_path):
    bad = ["P6,NA,95,11,Public,large", "P1,-999,47,x,,", ",#N/A,47.5,11.5,,"]
    found = stations(csv(tmp_path, "ID,Capacity,Lat,Lon,Status,Size", "{0},{2},{3},{4},,", after=bad))
    assert found["Capacity"] == [*PEOPLE, "NA", "-999", Unreadable("#N/A")]
    assert set(found.problems) == {
        f"Stations!{cell}" for cell in ("B7", "D7", "E7", "F7", "A8", "C8", "D8", "A9", "D9")
    }


def test_a_doubtful_number_stays_doubtful_among_clean_ones(tmp_path):
    found = stations(csv(tmp_path, "ID\tCapacity (thousands)", "{0}\t{1}", [("A", "2"), ("B", "1.250")]))
    assert found["Capacity"] == [2000, "check: 1.250"]
    assert list(found.problems) == ["Stations!B3"]


def test_a_merged_capacity_does_not_become_unlimited(tmp_path):
    rows = [["ID", "Capacity"], ["A", 500], ["B"]]
    found = stations(write_xlsx(tmp_path / "s.xlsx", {"S": rows}, lambda book: book["S"].merge_cells("B2:B3")))
    assert "merged" in found.problems["Stations!B3"]


def test_a_shifted_row_is_marked(tmp_path):
    found = regions(csv(tmp_path, "ID,Population,Lat,Lon", "{0},{2},{3},{4}", after=["P6,12,500,47.3,11.2"]))
    assert {"Regions!B7", "Regions!C7", "Regions!D7"} == set(found.problems)
    assert found["Whole row in source"][-1] == "P6 | 12 | 500 | 47.3 | 11.2"


@pytest.mark.parametrize("headings", ["Daily capacity,Weekly capacity", "Capacity (adults),Capacity (children)"])
def test_two_columns_that_fit_are_both_brought_and_asked_about(tmp_path, headings):
    found = stations(csv(tmp_path, f"ID,{headings}", "{0},{2},7"))
    assert "could both be Capacity" in str(found.problems)
    assert PEOPLE in found.values()
    assert [7] * 5 in found.values()


@pytest.mark.parametrize(
    ("heading", "option"), [("Status", "Status=none"), ("Aforo", "Capacity="), ("Capcity", "capacity=NONE")]
)
def test_an_ignored_column_comes_along_and_stays_unread(tmp_path, heading, option):
    found = stations(csv(tmp_path, f"ID,Lat,Lon,{heading}", "{0},54.{2},10.{2},Public"), option)
    assert found[f"{heading} in source"] == ["Public"] * 5
    assert not read(coast(Stations=found.rows)).notes


@pytest.mark.parametrize(
    ("heading", "options", "said"),
    [
        ("P0,Adwell,77,47.5,11.5", [], "seems to have no headings"),
        ("ID,Name,Souls,Lat,Lon", ["Population=Soul"], 'Did you mean "Souls"'),
        ("ID,Name,Souls,Lat,Lon", ["Peeple=Souls"], "not a column of the Regions sheet"),
        ("ID,Name,Souls,Lat,Lon", ["Souls"], "COLUMN=HEADING"),
    ],
)
def test_a_wrong_call_says_what_to_do(tmp_path, heading, options, said):
    with pytest.raises(InputError, match=said):
        regions(csv(tmp_path, heading, "{0},{1},{2},{3},{4}"), *options)


@pytest.mark.parametrize(
    ("heading", "cell", "written", "value"),
    [
        ("Population ('000)", "12.5", "Population", 12_500),
        ("Población (miles)", "12.5", "Population", 12_500),
        ("pop_millions", "0.25", "Population", 250_000),
        ("Population (65+)", "40", "Population (65+)", 40),
        ("Population (65+, in thousands)", "4", "Population (65+)", 4000),
        ("Demanda diaria", "40", "Demand (per day)", 40),
        ("Latitud Sur", "12.5", "Latitude", -12.5),
        ("Longitud (°O)", "70.5", "Longitude", -70.5),
    ],
)
def test_a_qualifier_is_applied_or_stays_in_the_heading(tmp_path, heading, cell, written, value):
    assert regions(csv(tmp_path, f'ID,"{heading}"', f"{{0}},{cell}", PLACES[:1]))[written] == [value]


@pytest.mark.parametrize(
    ("headings", "options"),
    [
        ("Capacidad diaria,Días de apertura", []),
        ("Capacité par jour,Jours d'ouverture", []),
        ("doses_capacity_day,Days open per week", []),
        ("Slots a day,dd", ["Capacity=Slots a day", "Opening days=dd"]),
    ],
)
def test_a_daily_capacity_reaches_the_plan_times_its_days(tmp_path, headings, options):
    found = stations(csv(tmp_path, f"ID,Lat,Lon,{headings}", "{0},54,10.{2},60,5"), *options)
    assert read(coast(Stations=found.rows)).tables.stations["Capacity"].tolist() == [300] * 5


def test_thousands_in_a_title_are_pointed_out(tmp_path):
    assert '"Population (x 1,000)"' in regions(csv(tmp_path, "Residents in thousands\nID,Population", "{0},{2}")).notes


def test_a_text_too_long_for_a_cell_is_cut(tmp_path):
    found = stations(csv(tmp_path, "ID,Story", "{0}," + "x" * 200_000, PLACES[:1]))
    assert len(found["Story"][0]) == 32_767
    assert "were cut" in found.notes


def test_a_file_without_a_table_says_which_sheet_it_was_for(tmp_path):
    with pytest.raises(InputError, match="has no table for the Stations sheet"):
        stations(csv(tmp_path, "Nothing here", "", []))
