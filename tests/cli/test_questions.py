"""The short template, a table of distances for each scenario, and the brief."""

import io
import json
from pathlib import Path

import docx
import openpyxl
import pytest

from tests.cli.test_keep import change
from vaxloc import read, solve
from vaxloc.report.brief import brief_document
from vaxloc.study.schema import ALL_SHEETS
from vaxloc.study.settings import SETTING_FIELDS
from vaxloc.workbook.restore import restore_results


@pytest.fixture
def small(vaxloc):
    vaxloc("new", "plan.xlsx", "--example", "small")
    return Path("plan.xlsx")


def shown(path):
    return [sheet.title for sheet in openpyxl.load_workbook(path) if sheet.sheet_state == "visible"]


def test_a_new_workbook_shows_five_sheets_and_twelve_settings(vaxloc):
    vaxloc("new", "plan.xlsx")
    book = openpyxl.load_workbook("plan.xlsx")
    assert shown("plan.xlsx") == ["Start", "Settings", "Regions", "Stations", "Scenarios"]
    assert {sheet.name for sheet in ALL_SHEETS} < set(book.sheetnames)
    assert {f"{name} (hidden)" for name in book.sheetnames[5:]} <= {cell.value for cell in book["Start"]["A"]}
    names, rows = {each.name for each in SETTING_FIELDS.values()}, book["Settings"].row_dimensions
    settings = [rows[cell.row] for cell in book["Settings"]["A"] if cell.value in names]
    assert sum(not row.hidden for row in settings) == 12 and all(row.outlineLevel == row.hidden for row in settings)
    assert not book["Settings"].auto_filter.ref


def test_what_is_filled_in_is_in_sight(vaxloc):
    vaxloc("new", "plan.xlsx", "--example", "autumn")
    assert shown("plan.xlsx")[5:] == ["Vaccines", "Groups"] and not read("plan.xlsx").notes


def test_a_hidden_sheet_with_rows_is_named_and_keep_shows_its_own(vaxloc, small):
    book = openpyxl.load_workbook(small)
    book["Turnout"].append([5, 80])
    book.save(small)
    assert "Turnout: This sheet is hidden, but its rows are read" in vaxloc("solve", small).err
    assert vaxloc("keep", small).code == 0 and "Current plan" in shown(small)


def test_rows_on_manual_plan_are_not_passed_over(vaxloc, small):
    change(small, {"Manual plan": [["Region", "Station"], ["R1", "S2"]]})
    assert "The rows on Manual plan are not used" in vaxloc("check", small).err
    assert "are not used" not in vaxloc("solve", small, "--set", "Assignment=manual").err


def test_the_terminal_leads_with_what_is_needed(vaxloc, small):
    change(small, Doses=None, Weeks=10)
    said = vaxloc("solve", small, "--set", "Uptake %=5").out
    assert said.lstrip().startswith("For 5,000 people in 10 weeks, the campaign needs 500 doses a week")
    assert "reaches 5% of the 100,000 who are eligible" in said


def write_times(name, minutes):
    pairs = (f"R{town},S{hall},{minutes + hall}\n" for town in range(1, 9) for hall in range(1, 7))
    Path(name).write_text("Region,Station,Distance\n" + "".join(pairs))


def test_each_scenario_may_have_its_own_distances(vaxloc, small):
    write_times("car.csv", 10)
    write_times("bus.csv", 40)
    rows = [["Scenario", "Distances file", "Distance unit"], ["Map"], ["By", "car.csv; bus.csv", "min"]]
    change(small, {"Scenarios": rows}, Assignment="closest")
    longest = [each["distance"]["max"] for each in json.loads(vaxloc("solve", small, "--json").out)["scenarios"]]
    assert longest[1:] == [11, 41] and longest[0] not in longest[1:]
    assert restore_results(small)[1] == ()
    assert read(small, scenarios="Map").fingerprint == read(small).fingerprint
    assert vaxloc("convert", small, "tables").code == 0 and read("tables").fingerprint == read(small).fingerprint
    Path("out").mkdir()
    assert vaxloc("solve", "tables", "-o", "out/far.xlsx").code == 0
    assert restore_results(Path("out/far.xlsx"))[1] == ()
    write_times("bus.csv", 41)
    assert "inputs have changed" in restore_results(small)[1][0]
    Path("bus.csv").unlink()
    assert "Scenarios!B3" in vaxloc("check", small).err and vaxloc("solve", small, "--scenario", "Map").code == 0


def test_the_brief_has_its_parts_and_never_replaces_an_edited_one(vaxloc):
    vaxloc("new", "plan.xlsx", "--example", "autumn")
    change(Path("plan.xlsx"), Title="<b>Boosters & more</b>")
    vaxloc("solve", "plan.xlsx", "--no-report")
    assert vaxloc("report", "plan.xlsx", "--brief").code == 0
    brief = docx.Document("plan-brief.docx")
    texts = [paragraph.text for paragraph in brief.paragraphs]
    assert texts[0] == "<b>Boosters & more</b>" and len(brief.inline_shapes) == 1
    assert {"The proposal", "What it needs and costs", "Who is worse off", "The alternatives"} <= set(texts)
    assert [row.cells[0].text for row in brief.tables[-1].rows][1:3] == ["Proposal", "With the Corn Exchange"]
    before = Path("plan-brief.docx").read_bytes()
    assert "plan-brief (vaxloc).docx" in vaxloc("report", "plan.xlsx", "--brief").out
    assert Path("plan-brief.docx").read_bytes() == before
    assert "must end in .docx" in vaxloc("report", "plan.xlsx", "--brief", "-o", "brief.html").err


def test_the_brief_of_an_impossible_plan_says_why(small):
    change(small, Max_stations=1)
    brief = docx.Document(io.BytesIO(brief_document(solve(read(small)))))
    assert "Raise Max stations to 3" in " ".join(each.text for each in brief.paragraphs)
