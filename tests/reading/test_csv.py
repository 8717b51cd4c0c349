"""Folders of CSV files, and single tables that start a plan."""

import os
from pathlib import Path

import pytest

from tests.reading.made import write_folder, write_xlsx
from tests.study.plans import CLEAN, COAST, PAIRS, by_place, coast, meaning, read
from vaxloc.importing.table import import_table
from vaxloc.reading.problems import InputError
from vaxloc.study import files
from vaxloc.study.files import read_study
from vaxloc.study.schema import REGIONS, STATIONS


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize(("separator", "decimal_mark"), [(",", "."), (";", ","), (";", "."), ("\t", ","), (",", ",")])
def test_dialects(tmp_path, encoding, separator, decimal_mark):
    sheets = coast(Regions=[["Towns, villages; islands"], *COAST["Regions"]])
    study = read_study(write_folder(tmp_path, sheets, encoding, separator, decimal_mark))
    assert meaning(study) == CLEAN
    assert ['"Düneby" looks wrong' in note.message for note in study.notes] == [True] * (encoding == "cp1252")


def test_excels_own_hints(tmp_path):
    path = write_folder(tmp_path, coast(), separator="|") / "Regions.csv"
    path.write_bytes(b"sep=|\r\n" + path.read_bytes().replace(b"042", b'="042"'))
    assert meaning(read_study(tmp_path)) == CLEAN


def test_semicolons_in_every_row_of_a_comma_file(tmp_path):
    rows = [["Scenario", "Radius"], *([name, "10; 20"] for name in "ABCDEF")]
    assert len(read_study(write_folder(tmp_path, coast(Scenarios=rows))).scenarios) == 12


@pytest.mark.parametrize(
    ("sheet", "old", "new", "said"),
    [
        ("Regions", b"21000", b"21,000", "Regions!G2: The row has more fields"),
        ("Stations", b"53.8", b"53,8", "Stations!H3: The row has more fields"),
        ("Settings", b"900", b"1,900", "Settings!B2: The row has more fields"),
        ("Stations", b"1200", b"#NV", "Stations!G2: The cell shows the error #NV"),
        ("Stations", b"School", b'"School', "from line 3 on"),
        ("Regions", b"Weir", b"We\xefr", "UTF-8 but for line 4"),
        ("Regions", b"Weir", b"We\0r", "NUL"),
        ("Regions", b"ID", b"PK\x03\x04", "not a CSV file"),
    ],
)
def test_damage_is_named(tmp_path, sheet, old, new, said):
    path = write_folder(tmp_path, coast()) / f"{sheet}.csv"
    path.write_bytes(path.read_bytes().replace(old, new))
    with pytest.raises(InputError, match=said):
        read_study(tmp_path)


def test_a_last_row_that_is_cut_short_is_noted(tmp_path):
    path = write_folder(tmp_path, coast()) / "Stations.csv"
    path.write_bytes(path.read_bytes().removesuffix(b",300\r\n"))
    assert "cut off" in by_place(read_study(tmp_path).notes)["Stations!G4"]


def test_distances_too_many_for_a_sheet_are_read_as_a_file(tmp_path, monkeypatch):
    monkeypatch.setattr(files, "LARGE_DISTANCES", 10)
    study = read_study(write_folder(tmp_path, coast(Distances=PAIRS)))
    assert meaning(study) == meaning(read(coast(Distances=PAIRS)))
    assert study.scenarios[0].settings.distances_file == str(tmp_path / "Distances.csv")


def test_import_cleans_a_table_and_keeps_its_other_columns(tmp_path):
    path = tmp_path / "sites.csv"
    path.write_text(
        "Liste\nPLZ;Standort;Plätze;lat;lng;Betten\n01067;Halle;1.200;51,05;13,7;12\n04109;Arena;;51,3;12,4;7,5\n",
        "utf-8",
    )
    grid, notes = import_table(path, STATIONS, {"capacity": "Plätze"})
    assert grid.rows == [
        ["ID", "Name", "Latitude", "Longitude", "Capacity", "PLZ", "Betten"],
        ["S1", "Halle", 51.05, 13.7, 1200, "01067", 12],
        ["S2", "Arena", 51.3, 12.4, None, "04109", 7.5],
    ]
    assert "numbered S1 to S2" in notes[0].message
    assert '"Plätze" as Capacity' in notes[1].message
    with pytest.raises(InputError, match=r"sites\.csv!B3: Capacity \"Halle\" is not a number"):
        import_table(path, STATIONS, {"Capacity": "Standort"})


def test_import_keeps_a_size_that_is_no_number(tmp_path):
    path = write_folder(tmp_path, {"sites": [["ID", "Size"], ["A", "large"]]}) / "sites.csv"
    grid, notes = import_table(path, STATIONS)
    assert grid.rows == [["ID", "Size"], ["A", "large"]]
    assert "copied as it is" in by_place(notes)["sites.csv!B2"]


def test_import_does_not_guess_between_sheets(tmp_path):
    path = write_xlsx(tmp_path / "census.xlsx", {"2023": COAST["Regions"], "2024": COAST["Regions"]})
    with pytest.raises(InputError, match="fits as well"):
        import_table(path, REGIONS)


def test_the_german_registers_layout(tmp_path):
    rows = [
        ["Gemeinden"],
        ["Satz-art", "Regionalschlüssel", None, None, None, None, "Gemeindename", "Bevölkerung2)", None, "Koordinaten"],
        [None, "Land", "RB", "Kreis", "VB", "Gem", None, "insgesamt", "männlich", "Längengrad", "Breitengrad"],
        [None, "Gebietsstand"],
        ["10", "07", None, None, None, None, "Küstenland"],
        ["40", "07", "1", "05", None, None, "Deichkreis"],
        ["60", "07", "1", "05", "5001", "012", "Düneby", 2100, 1000, "10,25", "54,125"],
        ["60", "07", "1", "05", "9001", "444", "Wattforst", 0, 0, "10,3", "54,2"],
        ["60", 7, 1, 5, 5001, 13, "Wehr", 130, 60, "10,5", "54,0"],
        ["Quelle: erfunden"],
    ]
    grid, notes = import_table(write_xlsx(tmp_path / "gv.xlsx", {"Inhalt": [["Deckblatt"]], "Daten": rows}), REGIONS)
    assert grid.rows[1:] == [
        ["07105012", "Düneby", "Küstenland", 2100, 54.125, 10.25],
        ["07105013", "Wehr", "Küstenland", 130, 54, 10.5],
    ]
    assert "2 inhabited" in notes[0].message
    assert read(coast(Regions=rows)).tables.regions["ID"].tolist() == ["07105012", "07105013"]


@pytest.mark.skipif("VAXLOC_DATA" not in os.environ, reason="needs the data folder in VAXLOC_DATA")
def test_the_german_register_as_published():
    grid, _ = import_table(Path(os.environ["VAXLOC_DATA"], "germany", "31122019_Auszug_GV.xlsx"), REGIONS)
    assert len(grid.rows) - 1 == 10_799
    assert sum(row[3] for row in grid.rows[1:]) == 83_166_711
    assert len({row[2] for row in grid.rows[1:]}) == 16
