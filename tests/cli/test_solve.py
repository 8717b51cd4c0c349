"""`vaxloc solve`: its files, its output and its exit codes."""

import errno
import json
import os
import zipfile
from pathlib import Path

import pytest

from tests.cli.folders import sheet_rows, snapshot
from vaxloc.maps import picture as maps
from vaxloc.planning import scenario as planning
from vaxloc.report import html
from vaxloc.results.result import Result
from vaxloc.workbook import saving

QUICK = ("--set", "Assignment=responsible")


def fail(*_, **__):
    raise RuntimeError("broken on purpose")


def test_the_small_example_solves_in_place_to_what_its_start_sheet_says(vaxloc, plan):
    done = vaxloc("solve", plan)
    assert done.code == 0
    staffing = [(row["Station name"], row["People"], row["Physicians"]) for row in sheet_rows(plan, "Staffing")]
    assert sorted(staffing) == [("Birch town hall", 950, 4), ("Elm sports hall", 850, 4), ("Juniper clinic", 200, 1)]
    assert "3 stations with 9 physicians" in done.out
    assert "Birch town hall" in plan.with_suffix(".html").read_text(encoding="utf-8")


def test_with_json_the_output_is_only_json_even_if_a_solver_prints(vaxloc, plan, monkeypatch):
    real = planning.solve_scenario

    def chatty(*arguments, **options):
        os.write(1, b"from native code\n")
        print("from Python")
        return real(*arguments, **options)

    monkeypatch.setattr(planning, "solve_scenario", chatty)
    before = plan.read_bytes()
    done = vaxloc("solve", plan, "-o", "out.xlsx", "--json", "--no-report", "--geojson", "out.geojson")
    (found,) = json.loads(done.out)["scenarios"]
    assert [found[key] for key in ("name", "status", "people", "stations")] == ["Base", "optimal", 2000, 3]
    assert found["objectives"][0] == {"name": "stations", "value": 3, "bound": 3, "proven": True}
    assert plan.read_bytes() == before
    assert sorted(path.name for path in plan.parent.iterdir()) == ["out.geojson", "out.xlsx", "plan.xlsx"]
    assert json.loads(Path("out.geojson").read_text())["type"] == "FeatureCollection"


@pytest.mark.parametrize(
    ("options", "named"),
    [
        (["-o", "nowhere/out.xlsx"], "does not exist"),
        (["-o", "."], "is a folder"),
        (["-o", "out.csv"], "must end in .xlsx"),
        (["-o", "out.xlsm"], "has no macros"),
        (["-o", "plan.xlsx/out.xlsx"], "does not exist"),
        (["-o", "x" * 300 + ".xlsx"], "Cannot write"),
        (["--report", "plan.xlsx"], "must end in .html"),
        (["--report", "nowhere/out.html"], "does not exist"),
        (["--report", "out.html", "--no-report"], "either"),
        (["--geojson", "out.xlsx"], "must end in .geojson"),
        (["--templates", "nowhere"], "nowhere"),
        (["--set", "Radios=30"], "Radius"),
        (["--set", "Radius=[bold]far"], "[bold]far"),
        (["--scenario", "Other"], "Base"),
        (["--jobs", "0"], "--jobs"),
        (["--frobnicate"], "--frobnicate"),
    ],
)
def test_a_wrong_call_is_refused_before_solving_and_changes_no_file(vaxloc, plan, monkeypatch, options, named):
    monkeypatch.setattr(planning, "solve_scenario", fail)
    before = snapshot(plan.parent)
    done = vaxloc("solve", plan.name, "--json", *options)
    assert (done.code, done.out) == (2, "")
    assert named in done.err
    assert snapshot(plan.parent) == before


def test_an_impossible_plan_exits_3_and_changes_no_file(vaxloc, plan):
    before = snapshot(plan.parent)
    done = vaxloc("solve", plan, "--set", "Max stations=2", "--json")
    assert done.code == 3
    assert "Max stations" in done.err
    assert json.loads(done.out)["scenarios"][0]["status"] == "infeasible"
    assert snapshot(plan.parent) == before


def test_scenarios_with_a_plan_are_written_although_another_has_none(vaxloc, plan):
    done = vaxloc("solve", plan, "--set", "Max stations=2..3 step 1", "--json")
    impossible, possible = json.loads(done.out)["scenarios"]
    assert (done.code, impossible["status"], possible["status"]) == (3, "infeasible", "optimal")
    assert {row["Scenario"] for row in sheet_rows(plan, "Staffing")} == {possible["name"]}


def test_no_plan_in_time_exits_4(vaxloc, plan, monkeypatch):
    monkeypatch.setattr(planning, "solve_scenario", lambda _, each, **__: Result(each, "no plan", reasons=("Late.",)))
    done = vaxloc("solve", plan)
    assert done.code == 4
    assert "Late." in done.err


def test_a_failing_map_and_report_do_not_lose_the_plan(vaxloc, plan, monkeypatch):
    monkeypatch.setattr(maps, "map_png", fail)
    monkeypatch.setattr(html, "render_report", fail)
    done = vaxloc("solve", plan, *QUICK)
    assert done.code == 0
    assert len(sheet_rows(plan, "Assignments")) == 8
    assert "map could not be drawn" in done.err
    assert "report was not written" in done.err


def test_when_the_disk_is_full_the_plan_is_kept_elsewhere(vaxloc, plan, monkeypatch, tmp_path_factory):
    real, elsewhere = saving.save_results, tmp_path_factory.mktemp("elsewhere")

    def full_here(results, source, target, **options):
        if target.parent == plan.parent:
            raise OSError(errno.ENOSPC, "No space left on device")
        return real(results, source, target, **options)

    monkeypatch.setattr(saving, "save_results", full_here)
    monkeypatch.setattr("tempfile.tempdir", str(elsewhere))
    done = vaxloc("solve", plan, *QUICK)
    (rescued,) = elsewhere.rglob("*.xlsx")
    assert done.code == 1
    assert "No space left" in done.err
    assert str(rescued) in done.out
    assert len(sheet_rows(rescued, "Assignments")) == 8


def test_a_folder_of_csv_files_solves_into_a_new_workbook_and_overwrites_none(vaxloc, plan):
    assert vaxloc("convert", plan, "plan").code == 0
    assert vaxloc("solve", "plan", *QUICK).code == 0
    before = snapshot(plan.parent)
    assert vaxloc("solve", "plan", *QUICK).code == 0
    assert before.items() <= snapshot(plan.parent).items()
    for name in ("plan (solved).xlsx", "plan (solved 2).xlsx"):
        assert len(sheet_rows(name, "Regions")) == len(sheet_rows(name, "Assignments")) == 8
    assert vaxloc("report", "plan (solved).xlsx").err == ""


def test_a_macro_workbook_solves_into_a_copy_without_macros(vaxloc):
    assert vaxloc("new", "plan.xlsm", "--example", "small").code == 0
    assert vaxloc("solve", "plan.xlsm", "-o", "out.xlsx", "--no-report", *QUICK).code == 0
    with zipfile.ZipFile("out.xlsx") as parts:
        assert b"macroEnabled" not in parts.read("[Content_Types].xml")
    assert len(sheet_rows("out.xlsx", "Assignments")) == 8


def folder_with_a_distances_file():
    Path("plan").mkdir()
    for name, text in {
        "Regions": "ID;Demand\nA;10\n",
        "Stations": "ID\nX\nY\n",
        "Settings": "Setting;Value\nAssignment;closest\nDistances file;roads.dat\n",
    }.items():
        Path("plan", f"{name}.csv").write_text(text)
    Path("plan/roads.dat").write_text("Region;Station;Distance\nA;X;7,5\nA;Y;2,5\n")


def test_a_workbook_made_from_a_folder_still_finds_its_distances_file(vaxloc):
    folder_with_a_distances_file()
    for source in ("plan", "plan (solved).xlsx"):
        (found,) = json.loads(vaxloc("solve", source, "--json", "--no-report").out)["scenarios"]
        assert found["distance"]["total"] == 25
    assert vaxloc("report", "plan (solved).xlsx").err == ""


@pytest.mark.parametrize("source", ["plan", "plan.xlsx"])
def test_a_solved_copy_in_another_folder_still_finds_its_distances_file(vaxloc, source):
    folder_with_a_distances_file()
    vaxloc("convert", "plan", "plan.xlsx")
    Path("out").mkdir()
    assert vaxloc("solve", source, "-o", "out/copy.xlsx", "--no-report").code == 0
    assert vaxloc("report", "out/copy.xlsx").err == ""
    assert json.loads(vaxloc("solve", "out/copy.xlsx", "--json").out)["scenarios"][0]["distance"]["total"] == 25


def test_another_file_of_the_same_name_beside_the_copy_is_kept_and_warned_of(vaxloc):
    folder_with_a_distances_file()
    vaxloc("convert", "plan", "plan.xlsx")
    Path("out").mkdir()
    Path("out/roads.dat").write_text("other roads")
    done = vaxloc("solve", "plan.xlsx", "-o", "out/copy.xlsx", "--no-report")
    assert (done.code, Path("out/roads.dat").read_text()) == (0, "other roads")
    assert "do not solve this copy again" in done.err
