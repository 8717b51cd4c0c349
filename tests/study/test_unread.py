import io
import zipfile

import openpyxl
import pytest
from openpyxl.xml.constants import MAX_COLUMN

from tests.reading.made import write_folder, write_xlsx
from tests.study.plans import CLEAN, COAST, DOCS, PAIRS, coast, meaning, read, with_settings
from vaxloc.cli import run
from vaxloc.cli.summary import summary
from vaxloc.results.tables import sheet_tables
from vaxloc.study.files import read_study
from vaxloc.workbook.restore import restore_results

WEEKS = [["Week", "Doses"], [1, 200], [2, 300]]
FIGURES = [["What", "How many"], ["this", 12], ["that", 14]]


def notes(name, rows, **settings):
    study = read(with_settings(coast() | {name: rows}, **settings))
    return [note for note in study.notes if note.sheet == name]


@pytest.mark.parametrize(
    ("name", "rows", "meant"),
    [
        ("Deliveries 2027", FIGURES, "Deliveries"),
        ("Delivery schedule", FIGURES, "Deliveries"),
        ("vaccine_deliveries_v2", FIGURES, "Deliveries"),
        ("Deliveries Bora", FIGURES, "Deliveries"),
        ("Delivries 2027", FIGURES, "Deliveries"),
        ("AgeGroups", FIGURES, "Groups"),
        ("Age groups", [["Group"], ["Over 65"]], "Groups"),
        ("Travel times (min)", FIGURES, "Distances"),
        ("Manual plan, draft B", [["Region", "Station"], ["7", "H1"]], "Manual plan"),
        ("Regions (2)", COAST["Regions"], "Regions"),
        ("Sites", COAST["Stations"], "Stations"),
        ("Sheet1", [["From the ministry"], [], *WEEKS], "Deliveries"),
        ("Sheet1", PAIRS, "Distances"),
        ("Sheet1", [[None, "H1", "H2"], ["NA", 3, 4], ["K9", 5, 6]], "Distances"),
        ("Sheet1", [["Vaccine", "Wastage %"], ["Bora", 5]], "Vaccines"),
        ("Sheet1", [["Setting", "Value"], ["Radius", 12]], "Settings"),
        ("Sheet1", [["Scenario", "Radius", "Notes"], ["Near", 12, "ask"]], "Scenarios"),
    ],
)
def test_a_sheet_that_looks_like_input_is_named(name, rows, meant):
    (note,) = notes(name, rows, Weeks=4)
    assert note.kind == "sheet not read"
    assert f'a sheet named "{meant}"' in note.message


@pytest.mark.parametrize(
    ("name", "rows"),
    [
        ("Contacts", [["Name", "Station", "Phone"], ["Ada", "H1", 5551234]]),
        ("Station contacts", FIGURES),
        ("Group leaders", FIGURES),
        ("Delivery notes", FIGURES),
        ("Budget", [["Name", "Cost"], ["Tents", 1200]]),
        ("Notes on regions", [["Weir floods in spring."], ["Ask Ada", "soon"]]),
        ("Deliveries 2027", WEEKS[:1]),
        ("Deliveries 2027", []),
        ("Deliveries 2027 unused", WEEKS),
        ("Regions_old", COAST["Regions"]),
    ],
)
def test_other_sheets_are_not(name, rows):
    assert not notes(name, rows, Weeks=4)


def test_no_result_table_looks_like_input_under_any_name():
    for table in sheet_tables():
        for headings in (table.headings, [column.name for column in table.columns]):
            assert not notes("Stations in May", [list(headings), [1] * len(headings)], Weeks=4), table.name


@pytest.mark.parametrize("name", ["calendar.xlsm", "shortage.xlsx"])
def test_nor_does_any_sheet_of_a_solved_workbook(name):
    study = read_study(DOCS.parent / "tests" / "releases" / "0011a96" / name)
    assert not [note for note in study.notes if "not read" in note.message]


def test_without_weeks_only_the_headings_count_and_no_figure_is_in_doubt():
    (note,) = notes("Deliveries", WEEKS)
    assert "only where the setting Weeks is filled in" in note.message
    assert note.kind != "sheet not read"
    assert not notes("Age groups", FIGURES)


def test_the_sheet_stays_unread_and_is_named_beside_the_headline(tmp_path):
    path = write_xlsx(tmp_path / "plan.xlsx", coast(Travel_times=PAIRS))
    assert meaning(read_study(path)) == CLEAN
    assert run(["solve", str(path)]) == 0
    results, stale = restore_results(path)
    caution = 'The table "Travel times" looks like input, but was not read.'
    assert not stale
    assert "sheet not read" in [finding.kind for finding in results[0].findings]
    assert caution in summary(results)
    assert any(caution in str(row[0]) for row in list(openpyxl.load_workbook(path)["Summary"].values)[:6])
    assert caution.replace('"', "&#34;") in path.with_suffix(".html").read_text(encoding="utf-8")


def test_a_long_sheet_is_seen_and_one_that_cannot_be_read_stops_nothing(tmp_path):
    path = write_xlsx(tmp_path / "plan.xlsx", coast(Far=[["x"]], Long=PAIRS + PAIRS[1:] * 1000))
    book = openpyxl.load_workbook(path)
    book["Far"].cell(1_000_000, MAX_COLUMN, "stray")
    book.save(path)
    with zipfile.ZipFile(io.BytesIO(path.read_bytes())) as archive:
        assert max(entry.file_size for entry in archive.infolist()) > 2**18
    assert [note.sheet for note in read_study(path).notes] == ["Long"]


def test_files_in_a_folder_but_not_its_distances_file(tmp_path):
    sheets = with_settings(coast(times=PAIRS, more_times=PAIRS), Distances_file="./times.csv", Weeks=4)
    write_folder(tmp_path, sheets)
    (tmp_path / "broken.csv").write_bytes(b"PK\x03\x04")
    write_xlsx(tmp_path / "Deliveries.xlsx", {"Sheet1": WEEKS})
    found = {note.sheet: note.message for note in read_study(tmp_path).notes if note.kind == "sheet not read"}
    assert list(found) == ["more times", "Deliveries.xlsx"]
    assert '"Deliveries.csv"' in found["Deliveries.xlsx"]
