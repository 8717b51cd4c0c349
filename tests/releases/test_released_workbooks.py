"""Workbooks that a release solved, in a folder named for its commit.

They stand for those in planners' hands, and must never be made anew.
"""

import dataclasses
import email
import email.policy
import shutil
from pathlib import Path

import pytest

from tests.workbook.plans import cells, edit
from vaxloc.results import tables
from vaxloc.results.costs import period_cost
from vaxloc.results.findings import PLAIN
from vaxloc.results.result import table_of
from vaxloc.study import fingerprint
from vaxloc.study.files import read_grids, read_study
from vaxloc.workbook.restore import restore_results

RELEASE = Path(__file__).with_name("0011a96")
# What the release itself wrote on each Summary.
ANSWERS = {
    "calendar.xlsm": "All 125,608 willing people have a first dose by 13 June 2027.",
    "costs.xlsm": "3 stations with 8 physicians vaccinate 2,000 people per period.",
    "roads.xlsx": "2 stations with 2 physicians vaccinate 350 people per period.",
    "shortage.xlsx": "2 stations with 6 nurses and 1 mobile team vaccinate 1,420 of 2,000 people per week.",
}


@pytest.fixture
def released(vaxloc, tmp_path):
    shutil.copytree(RELEASE, tmp_path, dirs_exist_ok=True)
    return tmp_path


def set_setting(path, name, value):
    def change(book):
        (row,) = (row for row in book["Settings"].iter_rows() if row[0].value == name)
        row[1].value = value

    edit(path, change)


@pytest.mark.parametrize(("name", "answer"), ANSWERS.items())
def test_it_reports_mails_and_makes_handouts_and_is_not_outdated(vaxloc, released, name, answer):
    path, before = released / name, (released / name).read_bytes()
    assert restore_results(path)[1] == ()
    runs = [
        vaxloc("report", name, "--output", "report.html"),
        vaxloc("email", name, "--to", "office@example.org", "-o", "mail.eml"),
        vaxloc("handouts", name, "--output", "handouts"),
    ]
    assert [run.code for run in runs] == [0, 0, 0], [run.err for run in runs]
    assert not any("have changed" in run.err + run.out for run in runs)
    mail = email.message_from_bytes((released / "mail.eml").read_bytes(), policy=email.policy.default)
    assert answer in (released / "report.html").read_text("utf-8")
    assert answer in " ".join(mail.get_body(("plain",)).get_content().split())
    assert list(released.glob("handouts/**/where-do-i-go.html"))
    assert path.read_bytes() == before


@pytest.mark.parametrize("name", ANSWERS)
def test_solving_it_again_gives_the_same_sheets_and_the_same_people(vaxloc, released, name):
    path = released / name
    sheets, earlier = [grid.name for grid in read_grids(path)], restore_results(path)[0]
    headings = {table.sheet: cells(path, table.sheet)[0] for table in tables.sheet_tables() if table.sheet in sheets}
    assert vaxloc("solve", name, "--no-report").code in (0, 3)
    assert [grid.name for grid in read_grids(path) if grid.name not in ("Orders", "Costs")] == sheets
    assert {sheet: cells(path, sheet)[0][: len(old)] for sheet, old in headings.items()} == headings
    for old, new in zip(earlier, restore_results(path)[0], strict=True):
        assert (new.status, new.staffing["People"].sum()) == (old.status, old.staffing["People"].sum())
        assert [each.value for each in new.objectives] == pytest.approx([each.value for each in old.objectives])


def test_its_warnings_and_reasons_are_findings_of_plain_text(released):
    results = restore_results(released / "shortage.xlsx")[0] + restore_results(released / "costs.xlsm")[0]
    texts = [(finding.kind, finding.text) for result in results for finding in result.findings if finding.kind == PLAIN]
    assert any("Max stations" in text for _, text in texts) and any(result.warnings for result in results)


def test_its_cost_is_the_one_that_the_release_found(released):
    cheapest, *others = map(period_cost, restore_results(released / "costs.xlsm")[0])
    assert cheapest.total == pytest.approx(20425, abs=0.5)
    assert all(other.opening and other.total >= cheapest.total for other in others[1:])


@pytest.mark.parametrize("name", ["shortage.xlsx", "roads.xlsx"])
def test_a_corrected_title_is_shown_and_outdates_nothing(released, name):
    set_setting(released / name, "Title", "Autumn plan")
    set_setting(released / name, "Staff name", "midwife")
    results, notes = restore_results(released / name)
    assert (results[0].settings.title, results[0].settings.staff_name, notes) == ("Autumn plan", "midwife", ())


def test_a_changed_rule_still_outdates_it(released):
    set_setting(released / "shortage.xlsx", "Radius", 10)
    (note,) = restore_results(released / "shortage.xlsx")[1]
    assert "inputs have changed" in note


def test_a_field_that_a_later_release_adds_outdates_it_only_once_it_is_used(released, monkeypatch):
    saved = read_study(released / "calendar.xlsm").saved
    campaign = saved.tables.campaign
    kind = type(campaign.vaccines[0])
    later = dataclasses.make_dataclass("Vaccine", [("price", float, 0.0)], bases=(kind,), frozen=True)
    monkeypatch.setitem(fingerprint._RELEASED_FIELDS, later, fingerprint._RELEASED_FIELDS[kind])

    def with_price(price):
        vaccines = tuple(later(**vars(each), price=price) for each in campaign.vaccines)
        stations = saved.tables.stations.assign(Fee=price or float("nan"))
        changed = dataclasses.replace(campaign, vaccines=vaccines)
        inputs = dataclasses.replace(saved.tables, campaign=changed, stations=stations)
        return dataclasses.replace(saved, tables=inputs).fingerprint()

    assert with_price(0.0) == saved.fingerprint() != with_price(4.0)


def test_a_column_and_a_table_that_a_later_release_adds_are_blank(released, monkeypatch):
    wider = dataclasses.replace(tables.STAFFING, columns=(*tables.STAFFING.columns, tables.ResultColumn("Fridges")))
    orders = tables.ResultTable("orders", (tables.SCENARIO, tables.ResultColumn("Boxes")), "Orders")
    monkeypatch.setattr(
        tables, "TABLES", [wider if each is tables.STAFFING else each for each in (*tables.TABLES, orders)]
    )
    results, notes = restore_results(released / "calendar.xlsm")
    assert notes == () and len(results[0].staffing) and results[0].staffing["Fridges"].isna().all()
    assert list(table_of(results[0], orders)) == ["Scenario", "Boxes"]


@pytest.mark.parametrize("line_end", [b"\n", b"\r\n"])
def test_a_house_style_with_the_releases_unchanged_templates_still_works(vaxloc, released, line_end):
    copy = released / "templates/report/calendars.html"
    copy.write_bytes(line_end.join(copy.read_bytes().splitlines()) + line_end)
    copy.with_name("theme.css").write_text(":root { --accent: rebeccapurple; }")
    assert vaxloc("report", "calendar.xlsm", "--templates", "templates").code == 0
    assert "rebeccapurple" in (released / "calendar.html").read_text("utf-8")


def test_its_scip_was_the_mix_that_is_now_called_automatic(vaxloc, released):
    path = released / "shortage.xlsx"
    assert read_study(path).scenarios[0].settings.solver == "SCIP"
    assert {(each.settings.solver, each.solvers) for each in restore_results(path)[0]} == {("automatic", ())}
    vaxloc("solve", path, "--no-report")
    (result, *_), notes = restore_results(path)
    assert (result.settings.solver, result.solvers, notes) == ("SCIP", ("SCIP",), ())
    set_setting(path, "Solver", "HiGHS")
    assert "inputs have changed" in restore_results(path)[1][0]
