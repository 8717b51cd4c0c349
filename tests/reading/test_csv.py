"""Folders of CSV files."""

import pytest

from tests.reading.made import write_folder
from tests.study.plans import CLEAN, COAST, PAIRS, by_place, coast, meaning, read
from vaxloc.base.errors import InputError
from vaxloc.study import files
from vaxloc.study.files import read_study


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize(("separator", "decimal_mark"), [(",", "."), (";", ","), (";", "."), ("\t", ","), (",", ",")])
def test_dialects(tmp_path, encoding, separator, decimal_mark):
    sheets = coast(Regions=[["Towns, villages; islands"], *COAST["Regions"]])
    study = read_study(write_folder(tmp_path, sheets, encoding, separator, decimal_mark))
    assert meaning(study) == CLEAN
    assert ['"Düneby" looks wrong' in note.message for note in study.notes] == [True] * (encoding == "cp1252")


@pytest.mark.parametrize(
    ("content", "is_noted"), [(b"", True), (b"\xef\xbb\xbf\r\n", True), (b"Region,Station,Distance", False)]
)
def test_a_file_without_even_a_heading_is_noted(tmp_path, content, is_noted):
    (write_folder(tmp_path, coast()) / "Distances.csv").write_bytes(content)
    study = read_study(tmp_path)
    assert meaning(study) == CLEAN
    assert ("is empty" in by_place(study.notes).get("Distances", "")) == is_noted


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
        ("Regions", b"Weir", b"We\xefr", "UTF-8 except for line 4"),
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
