"""A campaign from the workbook to every output, and back."""

import datetime
import json
import re
from pathlib import Path

import pandas as pd
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from tests.workbook.plans import CALENDAR_SHEETS, WEEKS, cells, edit, grids
from tests.workbook.repairs import assert_needs_no_repair
from vaxloc import read, solve, write
from vaxloc.study.files import read_grids
from vaxloc.workbook.restore import restore_results
from vaxloc.workbook.template import write_template


@pytest.fixture
def plan(vaxloc, tmp_path):
    write_template(tmp_path / "plan.xlsx", grids(**WEEKS))
    return tmp_path / "plan.xlsx"


def names(path):
    return [grid.name for grid in read_grids(Path(path))]


def test_the_sheets_and_the_json_agree_and_text_stays_text(vaxloc, plan):
    said = json.loads(vaxloc("solve", plan, "--json").out)["scenarios"][0]["calendar"]
    assert_needs_no_repair(plan)
    assert cells(plan, "Calendar")[:2] == [
        ["Scenario", "Week", "Date", "First doses", "Second doses", "Stock", "Physicians", "Held back by"],
        ["Base", 1, datetime.datetime(2027, 1, 4), 300, 0, 0, 2, "supply"],
    ]
    doses = cells(plan, "Doses by week")[1:]
    assert {(row[3], row[5], row[6]) for row in doses} == {(i, g, "007") for i in ("01", "02") for g in ("=old", "<b>")}
    assert said["first_doses"] == said["second_doses"] == sum(row[7] for row in doses) == 600
    assert [(each["name"], each["target_reached_in_week"]) for each in said["groups"]] == [("=old", 1), ("<b>", 2)]
    assert all(each["proven"] for each in said["waiting"])
    assert "The first group, =old, has its first doses by 10 January 2027." in cells(plan, "Summary")[2][0]


def test_the_record_gives_the_calendar_back_and_knows_when_a_delivery_changed(vaxloc, plan):
    (solved,) = solve(read(plan))
    write(solved, plan)
    (restored,), notes = restore_results(plan)
    assert (notes, restored.waiting) == ((), solved.waiting)
    for table in ("calendar", "doses_by_week", "rota", "by_group"):
        pd.testing.assert_frame_equal(getattr(restored, table), getattr(solved, table), check_dtype=False)
    edit(plan, lambda book: book["Deliveries"].append([9, "007", 1]))
    assert restore_results(plan)[1]


def test_dates_are_right_in_a_workbook_that_counts_from_1904(vaxloc, plan):
    edit(plan, lambda book: setattr(book, "epoch", CALENDAR_MAC_1904))
    assert vaxloc("solve", plan).code == 0
    assert cells(plan, "Calendar")[1][2] == datetime.datetime(2027, 1, 4)


def test_a_campaign_survives_the_way_through_csv_without_its_old_results(vaxloc, plan):
    vaxloc("solve", plan)
    assert vaxloc("convert", plan, "tables").code == vaxloc("convert", "tables", "back.xlsx").code == 0
    assert read("tables").fingerprint == read("back.xlsx").fingerprint == read(plan).fingerprint
    assert cells(Path("back.xlsx"), "Deliveries") == cells(plan, "Deliveries")
    assert not set(CALENDAR_SHEETS) & set(names("back.xlsx"))
    assert vaxloc("solve", "tables", "-o", "solved.xlsx").code == 0
    assert cells(Path("solved.xlsx"), "Rota") == cells(plan, "Rota")
    assert restore_results(Path("solved.xlsx"))[1] == ()


def test_a_run_without_weeks_empties_the_calendar_and_a_plain_plan_never_has_one(vaxloc, plan):
    vaxloc("solve", plan)
    assert json.loads(vaxloc("solve", plan, "--set", "Weeks=none", "--json").out)["scenarios"][0]["calendar"] is None
    assert [len(cells(plan, sheet)) for sheet in CALENDAR_SHEETS] == [1] * 4
    vaxloc("new", "small.xlsx", "--example", "small")
    vaxloc("solve", "small.xlsx")
    assert not set(CALENDAR_SHEETS) & set(names("small.xlsx"))


def test_the_example_compares_finish_dates(vaxloc):
    vaxloc("new", "campaign.xlsx", "--example", "campaign")
    run = vaxloc("solve", "campaign.xlsx")
    rows = [" ".join(line.split()) for line in run.out.splitlines()]
    assert (run.code, run.err.count("Warning")) == (0, 1)
    assert "Half the supply: After week 30, 37,605 people still wait" in run.err
    for start in ("Plan ahead 7 Feb 2027", "Hold back 21 Feb 2027", "Half the supply 7 Mar 2027"):
        # Each station's order is rounded up for the wastage, and the bound leaves that out.
        assert any(re.fullmatch(rf"{start} .* Calendar (proven best|within 0\.0\d%)", row) for row in rows)
