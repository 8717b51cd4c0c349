"""The buttons on a stand-in for Excel for Windows, which needs no spreadsheet program."""

import os
import random
import sys
import threading

import pytest

from tests.excel.com import ERRORS, FORMATS, MARKS, ComExcel
from tests.excel.engine import App, Range, calling_book
from tests.reading.made import write_xlsx
from tests.running.mishaps import misbehave, study_of
from tests.study.plans import PAIRS, coast, meaning, with_settings
from tests.workbook.plans import SETTINGS, grids
from vaxloc.base.errors import InputError
from vaxloc.excel import actions, buttons, caller
from vaxloc.excel.live_reading import live_grids
from vaxloc.excel.own_files import own_folder, spare_folder
from vaxloc.planning import scenario as planning
from vaxloc.reading.cells import Formatted, Unreadable
from vaxloc.study.files import read_grids
from vaxloc.study.parse import parse_study
from vaxloc.workbook.template import write_template

NUMBERS = [0, 1, 7, 10 / 1440, 95 / 1440, 0.2, 0.5, 1.25, 12.345678, 30, 59, 61, 250, 1200, 44256, 44256.75]
OTHERS = ["007", "1:35", "12,5", " 30 ", "many", True, False, None, *map(Unreadable, ERRORS)]


def outcome(sheets):
    """The study with its warnings, or the cells that are refused."""
    try:
        study = parse_study(sheets, title="Coast")
    except InputError as error:
        return [(problem.sheet, problem.cell) for problem in error.problems]
    return meaning(study), study.fingerprint, study.notes


def both_ways(path, sheets, language):
    write_xlsx(path, sheets)
    return outcome(read_grids(path)), outcome(live_grids(calling_book(ComExcel(path, language)), lambda name: True))


def in_minutes(**settings):
    return with_settings(coast(Distances=PAIRS), Distance_unit="min", **settings)


@pytest.mark.parametrize("language", MARKS)
def test_times_are_the_minutes_that_they_show(tmp_path, language):
    sheets = in_minutes(Time_limit=Formatted(5 / 1440, "hh:mm:ss"))
    for row, minutes, code in zip(
        sheets["Distances"][1:], (10, 95, 110, 1500), ("h:mm", "h:mm", "[mm]", "[h]:mm"), strict=True
    ):
        row[2] = Formatted(minutes / 1440, code)
    from_file, live = both_ways(tmp_path / "plan.xlsx", sheets, language)
    (_, pairs, ((_, settings),), _), _, _ = live
    assert sorted(pair[2] for pair in pairs) == [10, 95, 110, 1500] and settings["time_limit"] == 300
    assert live == from_file


@pytest.mark.parametrize("seed", range(12 * int(os.environ.get("VAXLOC_SEEDS", 1))))
def test_the_button_and_the_file_give_the_same_study_for_any_cell(tmp_path, seed):
    chance, studies = random.Random(seed), 0
    for code in FORMATS:
        sheets = in_minutes(Time_limit=60, Gap=0, Title="Coast")
        sheets["Stations"] = [[*row, 10.5 if at else "Cost"] for at, row in enumerate(sheets["Stations"])]
        for _ in range(chance.choice((1, 1, 2))):
            name = chance.choice(list(sheets))
            row = chance.choice(sheets[name][1:])
            cell = Formatted(chance.choice(NUMBERS), code) if chance.random() < 0.85 else chance.choice(OTHERS)
            row[1 if name == "Settings" else chance.randrange(len(row))] = cell
        from_file, live = both_ways(tmp_path / "plan.xlsx", sheets, chance.choice(list(MARKS)))
        assert live == from_file, (code, sheets)
        studies += isinstance(live, tuple)
    assert studies > 3


@pytest.mark.parametrize("number", [-0.25, -3, 4e6, 1e8])
@pytest.mark.parametrize("code", ["h:mm", "[h]:mm", "dd/mm/yyyy"])
def test_a_time_that_excel_cannot_show_is_refused_in_its_cell(tmp_path, code, number):
    sheets = in_minutes()
    path = write_xlsx(tmp_path / "plain.xlsx", sheets)
    excel = ComExcel(path)
    excel.type_in("Distances", [2, 2, 2, 2], [[float(number)]])
    excel.number_format("Distances", [2, 2, 2, 2], code)
    assert outcome(live_grids(calling_book(excel), lambda name: True)) == [("Distances", "C3")]
    sheets["Distances"][2][2] = Formatted(number, code)
    assert outcome(read_grids(write_xlsx(path, sheets))) == [("Distances", "C3")]


def opened(path, language="english", **changes):
    write_template(path, grids(**changes))
    excel = ComExcel(path, language)
    return excel, calling_book(excel).impl


@pytest.mark.parametrize("language", MARKS)
def test_results_get_their_number_formats_in_any_language(tmp_path, language):
    excel, book = opened(tmp_path / "plan.xlsm", language)
    buttons.solve()
    assert book.app.alerts == [] and (own_folder() / "buttons.log").read_text() == ""
    assert [excel.sheets["Assignments"].formats[1, column] for column in (5, 6)] == ["#,##0", "#,##0.0"]


def test_on_sharepoint_no_file_is_sought_in_the_temporary_folder(tmp_path):
    excel, book = opened(tmp_path / "plan.xlsm", Settings=[*SETTINGS, ["Distances file", "roads.csv"]])
    book.api.FullName = "https://example.org/sites/health/plan.xlsm"
    roads = spare_folder(book.api.FullName) / "roads.csv"
    roads.write_text("Region,Station,Distance\n007,01,1\n1E3,01,1\nTRUE,02,1\nR4,02,1\n")
    buttons.solve()
    assert "Nothing was solved" in book.app.alerts.pop()
    assert "SharePoint" in excel.values("Problems", [1, 2, 1, 2])[0][0]


@pytest.mark.parametrize(("answer", "is_stopped"), [("yes", True), ("no", False)])
def test_a_second_click_offers_to_stop_and_the_plan_is_kept(tmp_path, monkeypatch, answer, is_stopped):
    excel, book = opened(tmp_path / "plan.xlsm")
    monkeypatch.setattr(App, "answer", answer)

    def click_again(study, *, run=actions.run_study, stop, **options):
        buttons.solve()
        assert stop.wait(60 if is_stopped else 0.5) is is_stopped
        return run(study, stop=threading.Event(), **options)

    monkeypatch.setattr(actions, "run_study", click_again)
    buttons.solve()
    assert ["Stop the search" in alert for alert in book.app.alerts] == [True]
    assert "Staffing" in excel.sheets


def test_a_stopped_run_writes_its_best_plan_and_says_so(tmp_path, monkeypatch):
    excel, book = opened(tmp_path / "plan.xlsm")
    monkeypatch.setattr(planning, "solve_scenario", misbehave)

    def until_stopped(study, *, run=actions.run_study, progress, stop, **options):
        return run(study_of("wait"), progress=lambda _, state: state.objective == "waiting" and stop.set(), stop=stop)

    monkeypatch.setattr(actions, "run_study", until_stopped)
    buttons.solve()
    assert "was stopped" in book.app.alerts.pop()
    assert sum(row[0] or 0 for row in excel.values("Staffing", [1, 4, 9, 4])) == 2000


@pytest.mark.skipif(sys.platform == "win32", reason="has its own test there")
def test_a_name_with_an_equals_sign_is_not_cut_off(monkeypatch):
    monkeypatch.setattr(sys, "argv", ["-c", "--wb=radius=30.xlsm", "--from_xl=1"])
    monkeypatch.setattr(caller.load_xlwings(), "books", {"radius=30.xlsm": "the book"})
    assert caller.calling_book() == "the book"


@pytest.mark.parametrize("heights", [{}, {0: 0}, {2: 0}, {0: 30, 3: 0, 4: 0}, {1: 0, 2: 21}, {3: 40}])
def test_hidden_rows_are_found_though_excel_gives_the_first_rows_height(tmp_path, heights):
    excel, _ = opened(tmp_path / "plan.xlsm")
    excel.sheets["Regions"].heights = heights
    (grid,) = live_grids(calling_book(excel), lambda name: name == "Regions")
    assert grid.hidden_rows == {row for row, height in heights.items() if not height}


def refuse(*_):
    raise OSError("Excel refuses")


def test_a_link_that_excel_refuses_still_names_its_cell(tmp_path, monkeypatch):
    excel, _ = opened(tmp_path / "plan.xlsm")
    excel.type_in("Regions", [1, 3, 1, 3], [["many"]])
    monkeypatch.setattr(Range, "formula", property(None, refuse))
    buttons.check()
    assert excel.values("Problems", [1, 0, 1, 0]) == [["Regions!D2"]]


def test_result_sheets_come_in_their_order_before_the_hidden_ones(tmp_path):
    excel, _ = opened(tmp_path / "plan.xlsm")
    excel.add_sheet("xlwings.conf", len(excel.sheets))
    excel.visible("xlwings.conf", False)
    buttons.solve()
    places = [excel.sheet_names().index(name) for name in ("Regions", "Summary", "Staffing", "xlwings.conf")]
    assert places == sorted(places)


def test_results_arrive_with_a_warning_where_excel_refuses_their_mark(tmp_path):
    excel, book = opened(tmp_path / "plan.xlsm")
    book.names.add = refuse
    buttons.solve()
    assert 'mark "Summary" as its own' in book.app.alerts.pop() and excel.sheets["Assignments"].values
    excel.type_in("Regions", [1, 3, 1, 3], [["many"]])
    buttons.check()
    assert "Regions!D2" in book.app.alerts.pop()


def test_results_are_rescued_where_excel_refuses_a_sheets_name(tmp_path):
    excel, book = opened(tmp_path / "plan.xlsm")
    excel.add_sheet = refuse
    buttons.solve()
    (rescued,) = tmp_path.glob("*.xlsx")
    assert str(rescued) in book.app.alerts.pop()
