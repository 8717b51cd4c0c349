"""What the result sheets say."""

import csv
import datetime
from dataclasses import replace

import openpyxl
import pytest

from tests.results.made import made, scattered
from tests.workbook.plans import RESULT_SHEETS, cells, grids, picture, results
from tests.workbook.repairs import assert_needs_no_repair
from vaxloc.base.errors import InputProblem
from vaxloc.results.figures import figures_of
from vaxloc.version import __version__
from vaxloc.views import proof
from vaxloc.workbook import result_pages as layout
from vaxloc.workbook.layout.page import Link
from vaxloc.workbook.layout.problems import problems_page
from vaxloc.workbook.layout.summary import summary_page
from vaxloc.workbook.restore import restore_results
from vaxloc.workbook.saving import save_results
from vaxloc.workbook.template import write_template

NOON = datetime.datetime(2021, 3, 1, 12)


def solved(folder, solved_results):
    write_template(folder / "plan.xlsx", grids())
    return save_results(solved_results, folder / "plan.xlsx", folder / "plan.xlsx", map_png=picture())


@pytest.fixture(scope="module")
def plan(tmp_path_factory):
    return solved(tmp_path_factory.mktemp("solved"), results(True)).path


def test_the_tables_have_the_promised_columns(plan):
    assert {name: ", ".join(cells(plan, name)[0]) for name in RESULT_SHEETS[1:]} == {
        "Assignments": "Scenario, Region, Region name, Station, Station name, People, Distance, "
        "Nearest open station, Detour",
        "Staffing": "Scenario, Station, Station name, State, People, Physicians, Utilization, Wasted doses, Type",
        "By state": "Scenario, State, People, Stations, Physicians, Mean distance, Median distance, 75% within, "
        "90% within, Longest distance, People coming in, People going out",
        "Closures": "Scenario, Station, Station name, People moved, Extra travel (ignoring capacity), "
        "People beyond radius (ignoring capacity), People without a station (ignoring capacity), "
        "Best stand-in (ignoring capacity), Stand-in name, People over capacity",
    }


def test_the_tables_hold_each_scenario_that_has_a_plan(plan):
    assert cells(plan, "Staffing")[1:] == [
        ["Today", "01", "+49 hall", "West", 500, 2, 1],
        ["Today", "02", "@school", "East", 260, 2, 0.52],
        ["Slow", "01", "+49 hall", "West", 500, 5, 1],
        ["Slow", "02", "@school", "East", 260, 3, 260 / 300],
    ]
    assert cells(plan, "Assignments")[1:4] == results(True)[0].assignments.to_numpy().tolist()


def test_the_tables_are_ready_to_hand_on(plan):
    workbook = openpyxl.load_workbook(plan)
    for sheet in (workbook[name] for name in RESULT_SHEETS[1:]):
        assert (sheet.freeze_panes, sheet.auto_filter.ref, sheet.print_title_rows) == ("A2", sheet.dimensions, "$1:$1")
    formats = [cell.number_format for cell in workbook["Staffing"][2]]
    assert formats == ["@", "@", "@", "@", "#,##0", "#,##0", "0%", "General", "General"]  # no waste is counted


def test_summary_sets_the_scenarios_side_by_side_and_compares_them_with_the_first(plan):
    lines = {row[0]: row[1:] for row in reversed(cells(plan, "Summary")) if row}
    assert lines["Scenario"] == ["Today", "Slow", "One site", "Map of Today"]
    assert lines["Status"] == ["Fixed rule", "Fixed rule", "Impossible"]
    assert (lines["Stations"], lines["Physicians"], lines["Regions without demand"]) == ([2, 2], [4, 8], [1, 1])
    assert lines["Median (km)"][0] == figures_of(results(True)[0]).distance.median
    assert "Compared with Today" in lines and lines["Change in physicians"] == [None, 4]
    assert lines["Vaccinations per physician"] == ["250", "100", "250"]


def test_summary_says_in_words_what_holds_and_why_a_scenario_has_no_plan(plan):
    text = [cell for row in cells(plan, "Summary") for cell in row]
    today, _, impossible = results(True)
    assert text[0] == "Spring round" and __version__ in text[1]
    assert text.count(proof.status_text(today)) == 1
    assert impossible.reasons and set(impossible.reasons) <= set(text)


def test_a_run_without_any_plan_can_be_written(tmp_path):
    path = solved(tmp_path, results(True)[2:]).path
    assert_needs_no_repair(path)
    assert len(cells(path, "Assignments")) == 1
    assert not any(row[:1] == ["Stations"] for row in cells(path, "Summary"))


@pytest.mark.parametrize(("count", "pages"), [(1, (1, 1)), (4, (1, 1)), (9, (1, 1)), (40, (3, 1))])
def test_summary_prints_on_one_page_while_it_can_be_read_and_the_map_covers_nothing(count, pages):
    (result,) = results()
    many = [replace(result, scenario=replace(result.scenario, name=f"Case {at}")) for at in range(count)]
    page = summary_page(many, NOON, picture(size=(1000, 1400)))
    assert page.printed_pages == pages
    row, room = page.picture.row, page.picture.height * 0.75
    while room > 1:
        assert not any(page.rows[row][page.picture.column :])
        row, room = row + 1, room - page.heights[row]


def test_summary_lists_the_open_stations_or_the_busiest_of_many():
    rows = [list(row) for row in summary_page([made()], NOON).rows]
    at = rows.index(["Station", "People", "Physicians", "Regions", "Longest (km)"])
    assert [row[:3] for row in rows[at + 1 : at + 3]] == [["West hall", 600, 3], ["East clinic", 400, 2]]
    firsts = [row[0] for row in summary_page([scattered(900, 30)], NOON).rows if row]
    assert firsts.index("Staffing lists all 30 open stations.") - firsts.index("The busiest stations") == 12


def test_the_map_has_a_size_of_its_own_that_no_column_can_stretch(tmp_path):
    write_template(plan := tmp_path / "plan.xlsx", grids())
    save_results(results(), plan, plan, map_png=picture(size=(1000, 700)))
    (image,) = openpyxl.load_workbook(plan)["Summary"]._images
    assert image.anchor.ext.cy / image.anchor.ext.cx == pytest.approx(0.7, abs=0.01)
    assert_needs_no_repair(plan)


def test_a_long_warning_is_shown_whole():
    warning = " ".join(f"region{number}" for number in range(2000))
    page = summary_page([replace(results()[0], warnings=(warning,), findings=())], NOON)
    assert warning in " ".join(str(row[0]) for row in page.rows if row)
    assert max(page.heights.values()) < 409


def test_a_table_too_long_for_a_sheet_goes_whole_into_a_file_beside_it(tmp_path, monkeypatch):
    monkeypatch.setattr(layout, "MAX_ROWS", 5)
    saved = solved(tmp_path, results(True))
    (note,) = saved.notes
    (file,) = tmp_path.glob("*.csv")
    with file.open(encoding="utf-8-sig", newline="") as text:
        rows = list(csv.reader(text))
    assert len(rows) == 7 and rows[1][1:3] == ["007", "'=1+1"]
    assert file.name in note and cells(saved.path, "Assignments")[1:] == [[note]]
    assert [note] in cells(saved.path, "Summary")
    assert len(cells(saved.path, "Staffing")) == 5
    assert len(restore_results(saved.path)[0][1].assignments) == 3


def test_thousands_of_problems_make_a_short_list_with_links():
    bad = [InputProblem("Not a number.", "Regions", f"D{row}", "number") for row in range(2, 3002)]
    page = problems_page([*bad, InputProblem("The sheet is missing.", "Stations")], sheets=["Regions"])
    assert len(page.rows) == 23
    assert page.rows[1][0] == Link("Regions!D2", "Regions", "D2")
    assert "2,980 more" in page.rows[-2][2]
    assert page.rows[-1][0] == "Stations"
