"""A shortage from the workbook to every output."""

import json

import pytest

import vaxloc as api
from tests.workbook.plans import SHORT, SHORTAGE_SHEETS, cells, edit, grids
from tests.workbook.repairs import assert_needs_no_repair
from vaxloc.study.files import read_grids
from vaxloc.workbook.template import write_template

ENOUGH = [f"--set={change}" for change in ("Objective 1=stations", "Mobile teams=0", "Compare by=none")]
ENOUGH += ["--set=Demand basis=Demand", "--set=Doses=100"]


@pytest.fixture
def short(tmp_path):
    write_template(tmp_path / "short.xlsx", grids(**SHORT))
    return tmp_path / "short.xlsx"


def total(path, sheet, column):
    headings, *rows = cells(path, sheet)
    return sum(row[headings.index(column)] for row in rows)


def test_every_output_has_the_same_people(vaxloc, short):
    done = vaxloc("solve", short, "--json", "--geojson", "map.geojson")
    (figures,) = json.loads(done.out)["scenarios"]
    assert (done.code, figures["people"], figures["visited"], figures["unserved"]) == (0, 600, 100, 160)
    sheets = ("Assignments", "Mobile visits", "Unserved", "By area", "By state")
    assert [total(short, sheet, "People") for sheet in sheets] == [500, 100, 160, 600, 600]
    assert total(short, "By area", "Unserved") == total(short, "By state", "Unserved") == 160
    features = json.loads(short.with_name("map.geojson").read_text(encoding="utf-8"))["features"]
    regions = [each["properties"] for each in features if each["properties"]["kind"] == "region"]
    assert [sum(region[key] for region in regions) for key in ("people", "visited", "unserved")] == [600, 100, 160]
    assert [row[1] for row in cells(short, "By area")[1:]] == ["=poor", "rich"]
    assert_needs_no_repair(short)
    (result,) = api.solve(api.read(short))
    assert (result.visits["People"].sum(), result.unserved["People"].sum()) == (100, 160)


def test_the_terminal_and_the_summary_lead_with_those_left_out(vaxloc, short):
    said = "vaccinate 600 of 760 people per period. 160 people (21%) are left out."
    assert said in " ".join(vaxloc("solve", short).out.split())
    assert any(said in str(cell) for row in cells(short, "Summary")[:8] for cell in row)


def test_a_plan_for_everyone_has_none_of_these_sheets(vaxloc, plan):
    assert vaxloc("solve", plan).code == 0
    assert not {grid.name for grid in read_grids(plan)} & set(SHORTAGE_SHEETS)
    assert "Unserved" not in cells(plan, "By state")[0]


def test_no_row_outlives_the_shortage(vaxloc, short):
    assert vaxloc("solve", short).code == vaxloc("solve", short, *ENOUGH).code == 0
    kept = [grid.name for grid in read_grids(short) if grid.name in SHORTAGE_SHEETS]
    assert [name for name in kept if len(cells(short, name)) > 1] == []


def test_a_planners_own_sheet_of_that_name_stays_their_own(vaxloc, short):
    edit(short, lambda workbook: workbook.create_sheet("Unserved").append(["call the mayor"]))
    assert vaxloc("solve", short).code == 0
    assert total(short, "Unserved (vaxloc)", "People") == 160
    assert vaxloc("solve", short, *ENOUGH).code == 0
    assert cells(short, "Unserved") == [["call the mayor"]]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (["Serve at least %=0.95"], "is 0.95%. For 95%, type 95."),
        (["Objective 1=distance", "Objective 2=people served"], "the best plan serves as few as it may"),
        (["Assignment=closest"], "Mobile teams counts only where Assignment is optimize."),
    ],
)
def test_settings_that_are_probably_not_meant_get_a_note(vaxloc, short, changes, words):
    done = vaxloc("check", short, *(f"--set={change}" for change in changes))
    assert done.code == 0 and words in " ".join((done.out + done.err).split())
