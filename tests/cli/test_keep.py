"""`vaxloc keep`, solving again, and the format that each command leaves."""

import json
from pathlib import Path

import openpyxl
import pytest

from vaxloc.planning import optimizing
from vaxloc.workbook.restore import restore_results


def rows(path, sheet):
    header, *body = openpyxl.load_workbook(path)[sheet].iter_rows(values_only=True)
    return [dict(zip(header, row, strict=True)) for row in body]


def change(path, sheets=None, **settings):
    book = openpyxl.load_workbook(path)
    for name, value in book["Settings"].iter_rows(max_col=2):
        value.value = settings.get(str(name.value).replace(" ", "_"), value.value)
    for name, cells in (sheets or {}).items():
        if name in book:
            del book[name]
        sheet = book.create_sheet(name)
        for row in cells:
            sheet.append(row)
    book.save(path)


def formats(path):
    book = openpyxl.load_workbook(path)
    (on_settings,) = (
        value for name, value in book["Settings"].iter_rows(max_col=2, values_only=True) if name == "Format version"
    )
    return on_settings, book["vaxloc.record"]["B1"].value


def journeys(path, sheet):
    return [(row["Region"], row["Station"], row["People"]) for row in rows(path, sheet)]


@pytest.mark.parametrize("version", [1, 2])
def test_a_kept_plan_is_compared_with_the_next_in_either_format(vaxloc, plan, version):
    change(plan, Format_version=version)
    vaxloc("solve", plan)
    assert "Changes" not in openpyxl.load_workbook(plan).sheetnames
    done = vaxloc("keep", plan)
    assert done.code == 0 and "3 stations for 2,000 people" in done.out and "replaces" not in done.out
    assert journeys(plan, "Current plan") == journeys(plan, "Assignments")
    assert restore_results(plan)[1] == () and not vaxloc("check", plan).err

    change(plan, Radius=9)
    assert vaxloc("solve", plan).code == 0 and formats(plan) == (version, version)
    opened = [row["Station name"] for row in rows(plan, "Changes") if row["Change"] == "opens"]
    vaxloc("email", plan, "--to", "office@example.org", "--no-workbook")
    for text in (Path("plan.html").read_text("utf-8"), Path("plan.eml").read_text("utf-8").replace("=\n", "")):
        assert opened and "in force" in text and all(name in text for name in opened)
    assert "It replaces one of 3 stations for 8 regions." in vaxloc("keep", plan).out
    assert restore_results(plan)[1] == ()


@pytest.mark.parametrize("version", [1, 2])
def test_convert_keeps_the_format_and_the_kept_plan(vaxloc, plan, version):
    change(plan, Format_version=version)
    for command in (("solve", plan), ("keep", plan), ("convert", plan, "folder"), ("convert", "folder", "back.xlsx")):
        assert vaxloc(*command).code == 0
    for source in ("folder", "back.xlsx"):
        done = vaxloc("solve", source, "-o", "out.xlsx", "--set", "Objective 1=people moved", "--json", "--no-report")
        assert json.loads(done.out)["scenarios"][0]["objectives"][0]["value"] == 0
        assert formats("out.xlsx") == (version, version) and rows("out.xlsx", "Changes") == []


def test_an_edited_current_plan_outdates_the_results(vaxloc, plan):
    vaxloc("solve", plan)
    vaxloc("keep", plan)
    book = openpyxl.load_workbook(plan)
    book["Current plan"]["C2"] = "S6"
    book.save(plan)
    assert "have changed" in restore_results(plan)[1][0]


@pytest.mark.parametrize(
    ("version", "cells", "words"),
    [
        (1, [["Region", "Station"], ["R1", "S1"]], "This sheet is your own"),
        (
            2,
            [["Region", "Station", "Agreed with"], ["R1", "S1", "the mayor"]],
            "Current plan!C1: This column is your own",
        ),
    ],
)
def test_the_planners_own_work_is_never_replaced(vaxloc, plan, version, cells, words):
    change(plan, {"Current plan": cells}, Format_version=version)
    vaxloc("solve", plan)
    before, done = plan.read_bytes(), vaxloc("keep", plan)
    assert done.code == 2 and words in done.err and plan.read_bytes() == before


def test_a_scenario_is_kept_by_name(vaxloc, plan):
    assert "has not been solved yet" in vaxloc("keep", plan).err
    vaxloc("solve", plan, "--set", "Radius=15; 9", "--jobs", "1", "--no-report")
    assert 'Did you mean "Radius 9"?' in vaxloc("keep", plan, "--scenario", "Radius 09").err
    assert vaxloc("keep", plan, "--scenario", "radius 9").code == 0
    assert {row["Kept by vaxloc"] for row in rows(plan, "Current plan")} == {"Radius 9"}


def test_solving_again_keeps_a_plan_that_is_as_good(vaxloc, plan):
    """With the fewest stations alone, several plans are equal. Each that the workbook holds stays."""
    change(plan, Radius=100, Objective_1="stations")
    for closed in (["S1", "S2", "S3"], ["S4", "S5", "S6"]):
        book = openpyxl.load_workbook(plan)
        sheet = book["Stations"]
        headings = [cell.value for cell in sheet[1]]
        for status in ("closed", None):
            for row in sheet.iter_rows(min_row=2):
                row[headings.index("Capacity")].value = None
                row[headings.index("Status")].value = status if row[0].value in closed else None
            book.save(plan)
            assert vaxloc("solve", plan, "--no-report").code == 0
            book = openpyxl.load_workbook(plan)
            sheet = book["Stations"]
            assert not {row["Station"] for row in rows(plan, "Staffing")} & set(closed)


def test_a_held_plan_that_breaks_a_rule_is_only_a_hint(vaxloc, plan, monkeypatch):
    given, optimize = [], optimizing.optimize
    monkeypatch.setattr(optimizing, "optimize", lambda *args: given.append([*map(len, args[-2:])]) or optimize(*args))
    for radius in (15, 16, 9):
        assert vaxloc("solve", plan, "--set", f"Radius={radius}", "--no-report").code == 0
    assert given == [[0, 0], [1, 0], [0, 1]]


def test_new_writes_format_2_and_says_which_columns_are_rules(vaxloc, tmp_path):
    (tmp_path / "towns.csv").write_text("ID,Demand,Latitude,Longitude,Radius,Radios\nA,10,50,8,5,2\n")
    (tmp_path / "sites.csv").write_text("ID,Latitude,Longitude\nS,50.2,8\n")
    done = vaxloc("new", "own.xlsx", "--regions", "towns.csv", "--stations", "sites.csv")
    assert 'Taken as a rule: "Radius".' in done.out and 'Kept as your own: "Radios in source"' in done.out
    assert "within the region's Radius" in vaxloc("solve", "own.xlsx", "--no-report").err and formats("own.xlsx") == (
        2,
        2,
    )
