"""The buttons' Python side, through real xlwings on a live LibreOffice sheet."""

import copy
import datetime
import email
import email.policy
import os
import smtplib
import subprocess
import sys

import openpyxl
import pytest

from tests.excel.engine import Range, calling_book
from tests.roads.lakeside import lakeside
from tests.study import plans as study_plans
from tests.workbook.plans import (
    CALENDAR_SHEETS,
    REGIONS,
    RESULT_SHEETS,
    SCENARIOS,
    SHORT,
    SHORTAGE_SHEETS,
    WEEKS,
    cells,
    edit,
    grids,
    make_table,
    picture,
    results,
)
from tests.workbook.repairs import assert_needs_no_repair
from vaxloc.base import outputs
from vaxloc.excel import actions, buttons, live_writing
from vaxloc.excel.live_reading import live_grids
from vaxloc.excel.own_files import own_folder
from vaxloc.reading.cells import Formatted, Unreadable, cell_text
from vaxloc.study.files import read_grids
from vaxloc.workbook.restore import restore_results
from vaxloc.workbook.saving import save_results
from vaxloc.workbook.template import write_template

DEMAND = ("Regions", [1, 3, 1, 3])


@pytest.fixture
def plan(tmp_path):
    write_template(tmp_path / "plan.xlsm", grids())
    return tmp_path / "plan.xlsm"


@pytest.fixture
def app(office, plan, monkeypatch):
    """Without the sheets' looks, which take most of the time and have their own tests."""
    monkeypatch.setattr(live_writing, "format_sheet", lambda sheet, page: None)
    return opened(office, plan)


@pytest.fixture
def shown(monkeypatch):
    files = []
    monkeypatch.setattr(outputs, "_start_its_program", files.append)
    return files


def opened(office, path):
    office.open(path)
    return calling_book(office).impl.app


def live(office, sheet):
    return office.values(sheet, office.used(sheet))


def assert_as_found(app, calculation="automatic"):
    assert (app.screen_updating, app.enable_events, app.calculation) == (True, True, calculation)
    assert app.statuses[-1] is False


def test_the_button_gives_the_command_lines_cells_and_sees_an_unsaved_edit(office, plan):
    write_template(plan, grids(Scenarios=SCENARIOS, Regions=[*REGIONS, ["R5", "bell\x07", "East", 1, 50.2, 8.6]]))
    app, before = opened(office, plan), plan.read_bytes()
    office.type_in(*DEMAND, [["=300+41"]])
    edited = office.save(plan.with_name("edited.xlsx"))
    buttons.solve()
    assert app.alerts == [] and office.active() == "Summary" and plan.read_bytes() == before
    assert_as_found(app)
    assert any("scenarios done" in status for status in app.statuses[:-1])
    assert "Spring round" in plan.with_suffix(".html").read_text(encoding="utf-8")
    assert (own_folder() / "buttons.log").read_text() == ""  # no formatting was skipped
    assert live(office, "Assignments")[1][1:6] == ["007", "=1+1", "01", "+49 hall", 341]

    clicked = {name: live(office, name) for name in RESULT_SHEETS}
    formats = [office.number_format("Staffing", [1, column, 4, column]) for column in range(8)]
    assert subprocess.run([sys.executable, "-m", "vaxloc", "solve", edited, "--no-report"], check=False).returncode == 3
    office.open(edited)
    typed = {name: live(office, name) for name in RESULT_SHEETS}
    del clicked["Summary"][1], typed["Summary"][1]  # the time of day
    assert clicked == typed
    assert formats == [office.number_format("Staffing", [1, column, 4, column]) for column in range(8)]


def test_the_button_writes_the_sheets_of_a_shortage_and_empties_them_once_it_is_over(office, plan, monkeypatch):
    monkeypatch.setattr(live_writing, "format_sheet", lambda sheet, page: None)
    write_template(plan, grids(**SHORT))
    app = opened(office, plan)
    buttons.solve()
    assert app.alerts == []
    assert sum(row[3] for row in live(office, "Unserved")[1:]) == 160
    assert sum(row[3] for row in live(office, "Mobile visits")[1:]) == 100
    assert [row[1] for row in live(office, "By area")[1:]] == ["=poor", "rich"]

    names = [row[0] for row in live(office, "Settings")]
    for name, value in {"Objective 1": "stations", "Mobile teams": 0, "Compare by": "none", "Radius": 99}.items():
        office.type_in("Settings", [names.index(name), 1, names.index(name), 1], [[value]])
    office.type_in("Stations", [1, 5, 1, 5], [[900]])
    buttons.solve()
    assert app.alerts == []
    assert [name for name in SHORTAGE_SHEETS if name in office.sheet_names() and len(live(office, name)) > 1] == []


def test_the_button_lays_the_same_calendar_as_the_command_line_with_real_dates(office, plan, vaxloc):
    write_template(plan, grids(**WEEKS))
    vaxloc("solve", plan, "-o", "by-command.xlsx")
    app = opened(office, plan)
    buttons.solve()
    assert app.alerts == []
    saved = office.save(plan.with_name("saved.xlsx"))
    for sheet in CALENDAR_SHEETS:
        assert cells(saved, sheet) == cells(plan.with_name("by-command.xlsx"), sheet)
    assert cells(saved, "Calendar")[1][2] == datetime.datetime(2027, 1, 4)
    assert restore_results(saved)[1] == ()


def test_the_buttons_use_the_roads_and_list_a_place_outside_them(office, plan):
    write_template(plan, study_plans.grids(lakeside(plan.parent, Assignment="closest")))
    app = opened(office, plan)
    buttons.solve()
    assert app.alerts == []
    assert [row[6] for row in live(office, "Assignments")[1:]] == [7, 9, 30.4]
    office.type_in("Regions", [1, 3, 1, 3], [[45]])
    for button in (buttons.check, buttons.solve):
        button()
        assert "1 problem" in app.alerts.pop() and live(office, "Problems")[1][0] == "Regions!D2"


def test_both_routes_replace_each_others_sheets_and_never_the_planners(office, plan):
    edit(plan, lambda workbook: workbook.create_sheet("Closures").append(["road works"]))
    app = opened(office, plan)
    buttons.solve()
    assert "Closures (vaxloc)" in app.alerts.pop()
    sheets, saved = office.sheet_names(), office.save(plan.with_name("saved.xlsx"))
    solved, notes = restore_results(saved)
    assert notes == ()
    save_results([*solved, *map(copy.copy, solved)], saved, saved, map_png=picture())

    opened(office, saved)
    office.type_in("Start", [0, 5, 0, 5], [["=SUM($Staffing.E2:E99)"]])
    office.type_in(*DEMAND, [[1000]])
    buttons.solve()
    assert office.sheet_names() == sheets and live(office, "Closures") == [["road works"]]
    assert office.values("Start", [0, 5, 0, 5]) == [[1460]]
    assert office.pictures("Summary") == ["vaxloc map"]


@pytest.mark.parametrize(("area", "sheet", "rows"), [("A1:H5", "Staffing", 2), ("A1:J5", "Staffing (vaxloc)", 4)])
def test_an_excel_table_follows_the_results_unless_it_has_the_planners_own_column(office, app, plan, area, sheet, rows):
    office.close()
    save_results(results(True), plan, plan)
    edit(plan, make_table(area))
    opened(office, plan)
    buttons.solve()
    assert [row[0] for row in live(office, sheet) if row[0]] == ["Scenario", "Base", "Base"]
    assert office.table_area("Staff")[2] == rows


def test_live_cells_are_read_as_the_file_reader_reads_them(office, tmp_path):
    workbook = openpyxl.Workbook()
    sheet = workbook.active
    for row in ([7, 0.2, "=1/0", "007"], [8, 0.2, "=NA()", '=""'], [9, "x", "=2*3", None], [10, 3.5, 1, "a"]):
        sheet.append([None, *row])
    sheet.insert_rows(1, 2)
    sheet["B3"].number_format = sheet["B5"].number_format = "000"
    sheet["C4"].number_format = sheet["C5"].number_format = "0%"
    sheet["F3"], sheet["F4"] = 95 / 1440, 1.25
    sheet["F3"].number_format, sheet["F4"].number_format = "h:mm", "[h]:mm"
    sheet.merge_cells("E6:E7")
    sheet.row_dimensions[4].hidden = True
    workbook.save(tmp_path / "cells.xlsx")
    office.open(tmp_path / "cells.xlsx")
    (from_file,) = read_grids(office.save(tmp_path / "saved.xlsx"))
    (from_sheet,) = live_grids(calling_book(office), lambda name: True)

    def filled(grid):
        return {
            (at, column): (isinstance(cell, Unreadable), cell_text(cell))
            for at, row in enumerate(grid.rows)
            for column, cell in enumerate(row)
            if cell_text(cell)
        }

    assert from_sheet.rows[2][1:] == [Formatted(7, "000"), 0.2, Unreadable("#DIV/0!"), "007", datetime.time(1, 35)]
    assert filled(from_sheet) == filled(from_file)
    assert (
        (from_sheet.hidden_rows, from_sheet.merged)
        == (from_file.hidden_rows, from_file.merged)
        == ({3}, ((5, 4, 6, 4),))
    )


def test_problems_are_listed_with_links_until_they_are_mended(office, app):
    office.type_in("Stations", [2, 5, 2, 5], [["=NA()"]])
    office.type_in(*DEMAND, [["many"]])
    buttons.solve()
    assert "2 problems" in app.alerts.pop() and "Summary" not in office.sheet_names()
    assert office.active() == "Problems"
    assert [row[0] for row in live(office, "Problems")[1:]] == ["Regions!D2", "Stations!F3"]
    saved = openpyxl.load_workbook(office.save(own_folder() / "saved.xlsx"))
    assert saved["Problems"]["A2"].value == """=HYPERLINK("#'Regions'!D2","Regions!D2")"""

    office.type_in("Stations", [2, 5, 2, 5], [[400]])
    office.type_in(*DEMAND, [[300]])
    buttons.check()
    assert app.alerts == ["Ready to solve: 4 regions, 2 stations, 1 scenario."]
    assert not office.visible("Problems") and len(live(office, "Problems")) == 1
    assert_as_found(app)


def test_check_names_a_sheet_that_looks_like_input(office, plan):
    book = openpyxl.load_workbook(plan)
    sheet = book.create_sheet("From the router")
    for row in (["Region", "Station", "Distance"], ["R1", "S1", 12]):
        sheet.append(row)
    book.save(plan)
    opened(office, plan)
    buttons.check()
    assert live(office, "Problems")[1][0] == "From the router"


def test_an_impossible_plan_gives_its_reasons(office, plan):
    write_template(plan, grids(Scenarios=[SCENARIOS[0], SCENARIOS[3]]))
    app = opened(office, plan)
    buttons.solve()
    assert "There is no plan" in app.alerts.pop()
    assert tuple(row[2] for row in live(office, "Problems")[1:]) == results(True)[2].reasons


def test_a_second_click_during_a_run_is_refused(app, monkeypatch):
    def click_again(*arguments, run=actions.run_study, **options):
        buttons.solve()
        assert app.statuses[-1], "the first run's progress is still shown"
        return run(*arguments, **options)

    monkeypatch.setattr(actions, "run_study", click_again)
    buttons.solve()
    buttons.check()
    assert ["still working" in alert for alert in app.alerts] == [True, False]


def test_an_edit_during_the_run_is_pointed_out(office, app, monkeypatch):
    def edit_meanwhile(*arguments, run=actions.run_study, **options):
        office.type_in(*DEMAND, [[1]])
        return run(*arguments, **options)

    monkeypatch.setattr(actions, "run_study", edit_meanwhile)
    buttons.solve()
    assert "inputs have changed" in app.alerts.pop() and "inputs have changed" in str(live(office, "Summary"))


def test_a_fault_of_ours_shows_no_traceback_and_nothing_reaches_standard_error(app, monkeypatch, capfd):
    def crash(*_, **__):
        os.write(2, b"a solver's last words")
        raise ZeroDivisionError("oops")

    monkeypatch.setattr(actions, "run_study", crash)
    app.calculation = "manual"
    buttons.solve()
    (alert,) = app.alerts
    assert "oops" in alert and "buttons.log" in alert and "Traceback" not in alert
    assert capfd.readouterr().err == ""
    assert "Traceback" in (own_folder() / "buttons.log").read_text()
    assert_as_found(app, "manual")


@pytest.mark.parametrize("mishap", ["protected", "silently not written"])
def test_results_that_excel_will_not_take_go_beside_the_workbook(office, app, plan, monkeypatch, mishap):
    buttons.solve()
    if mishap == "protected":
        office.protect("Staffing")
    else:
        reading = Range.raw_value
        skipping = reading.setter(lambda self, rows: self.sheet.name == "Staffing" or reading.fset(self, rows))
        monkeypatch.setattr(Range, "raw_value", skipping)
    buttons.solve()
    assert "plan (results).xlsx" in app.alerts.pop()
    assert "did not finish" in live(office, "Summary")[0][0]
    assert len(cells(plan.with_name("plan (results).xlsx"), "Staffing")) == 3
    assert_as_found(app)


def test_the_report_and_the_draft_come_from_the_live_run_and_nothing_is_sent(office, app, plan, shown, monkeypatch):
    monkeypatch.setattr(smtplib.SMTP, "connect", lambda *_: pytest.fail("the button must not send"))
    buttons.open_report()
    assert app.alerts.pop() == "There is no plan yet. Click Solve first."
    buttons.solve()
    buttons.email_report()
    office.type_in(*DEMAND, [[1]])
    buttons.open_report()
    assert app.alerts == [] and shown == [plan.with_suffix(".eml"), plan.with_suffix(".html")]
    assert "inputs have changed" in shown[1].read_text(encoding="utf-8")

    draft = email.message_from_bytes(shown[0].read_bytes(), policy=email.policy.default)
    (attached,) = (part for part in draft.iter_attachments() if part.get_filename() == "plan.xlsx")
    (copy := plan.with_name("copy.xlsx")).write_bytes(attached.get_content())
    assert draft["X-Unsent"] == "1"
    assert_needs_no_repair(copy)
    assert len(cells(copy, "Staffing")) == 3 and restore_results(copy)[1] == ()


def test_a_workbook_on_sharepoint_has_its_report_in_a_local_folder(office, app, shown):
    calling_book(office).impl.api.FullName = "https://example.org/sites/health/plan.xlsm"
    buttons.solve()
    buttons.open_report()
    assert shown == list(own_folder().glob("*/plan.html")) != []


def test_a_report_that_cannot_go_beside_the_workbook_still_opens(app, plan, shown, monkeypatch):
    def read_only(results, path, save=actions.save_report, **options):
        if path.parent == plan.parent:
            raise PermissionError
        save(results, path, **options)

    monkeypatch.setattr(actions, "save_report", read_only)
    buttons.solve()
    buttons.open_report()
    assert app.alerts == [] and shown == list(own_folder().glob("*/plan.html")) != []


def test_the_buttons_spare_a_page_and_a_mail_of_the_planners(app, plan, shown):
    own = [plan.with_suffix(ending) for ending in (".html", ".eml")]
    for file in own:
        file.write_text("mine")
    for click in (buttons.solve, buttons.open_report, buttons.email_report):
        click()
        assert "a file of your own" in app.alerts.pop()
    assert [file.read_text() for file in own] == ["mine", "mine"]
    assert [file.name for file in shown] == ["plan (vaxloc).html", "plan (vaxloc).eml"]


def test_keep_plan_asks_before_it_replaces_one_and_the_next_run_lists_the_changes(office, app, monkeypatch):
    buttons.solve()
    buttons.keep_plan()
    assert "is now the Current plan" in app.alerts.pop()
    kept = live(office, "Current plan")
    assert [row[:5] for row in kept] == [row[1:6] for row in live(office, "Assignments")]
    office.type_in(*DEMAND, [[7]])
    buttons.solve()
    assert "Changes" in office.sheet_names()
    buttons.keep_plan()
    assert app.alerts.pop().startswith("Replace the Current plan") and live(office, "Current plan") == kept
    monkeypatch.setattr(type(app), "alert", lambda *_: "yes")
    buttons.keep_plan()
    assert live(office, "Current plan") != kept and "Current plan (vaxloc)" not in office.sheet_names()


def test_the_handouts_have_the_live_columns_and_open_at_their_index(office, app, plan, shown):
    buttons.handouts()
    assert app.alerts.pop() == "There is no plan yet. Click Solve first."
    buttons.solve()
    office.type_in("Stations", [0, 14, 3, 14], [["Address"], *[["7 Mill Lane"]] * 3])
    buttons.handouts()
    assert shown == [plan.with_name("plan handouts") / "index.html"] and "your column Address" in app.alerts.pop()
    assert "7 Mill Lane" in shown[0].with_name("where-do-i-go.html").read_text(encoding="utf-8")


def test_without_excel_an_entry_point_ends_in_one_sentence():
    with pytest.raises(SystemExit, match="vaxloc doctor"):
        buttons.solve()
