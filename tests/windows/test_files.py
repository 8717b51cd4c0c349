"""Real locks, access rights and names."""

import os
from pathlib import Path

import pytest

from tests.cli.folders import sheet_rows, snapshot
from tests.windows.traps import hold, read_only
from vaxloc import delivery
from vaxloc.base import files, filling
from vaxloc.engine.compiled import store

CLOSEST = ("--set", "Assignment=closest")


def scan_what_is_written(monkeypatch, seconds):
    handles = []

    def sync_then_scan(descriptor, sync=os.fsync):
        sync(descriptor)
        handles.append(hold(next(Path().glob(".vaxloc-*.tmp")), seconds, sharing=3))

    monkeypatch.setattr(os, "fsync", sync_then_scan)
    return handles


def test_a_brief_lock_on_each_new_file_costs_nothing(vaxloc, plan, monkeypatch):
    scanned = scan_what_is_written(monkeypatch, 0.3)
    done = vaxloc("solve", plan, *CLOSEST)
    assert (done.code, len(scanned)) == (0, 2)
    assert sorted(path.name for path in plan.parent.iterdir()) == ["plan.html", "plan.xlsx"]
    assert len(sheet_rows(plan, "Assignments")) == 8


def test_a_lock_that_lasts_does_not_lose_the_run(vaxloc, plan, monkeypatch):
    monkeypatch.setattr(files, "SCANNING_SECONDS", 0.1)
    before, scanned = plan.read_bytes(), scan_what_is_written(monkeypatch, None)
    done = vaxloc("solve", plan, "--no-report", *CLOSEST)
    assert scanned and done.code == 0 and "plan (results).xlsx" in done.err
    assert plan.read_bytes() == before and len(sheet_rows(plan.with_name("plan (results).xlsx"), "Assignments")) == 8


@pytest.mark.parametrize("sharing", [0, 1])
def test_a_brief_lock_on_the_workbook_is_waited_for(vaxloc, plan, monkeypatch, sharing):
    monkeypatch.setattr(delivery, "summary_map", lambda _: hold(plan, 0.5, sharing) and (None, ()))
    hold(plan, 0.5, sharing)
    assert vaxloc("solve", plan, "--no-report", *CLOSEST).code == 0
    assert list(plan.parent.iterdir()) == [plan] and len(sheet_rows(plan, "Assignments")) == 8


def test_a_workbook_that_excel_holds_gets_its_results_beside_it(vaxloc, plan):
    excel = hold(plan)
    assert "is open in another program" in vaxloc("solve", plan, "--no-report", *CLOSEST).err
    excel.Close()


def test_a_read_only_folder_is_refused_at_once(vaxloc, plan):
    with read_only(plan.parent):
        assert vaxloc("check", plan).code == 0
        for command in (("solve", plan), ("new", "other.xlsx")):
            done = vaxloc(*command)
            assert done.code == 2 and "Cannot write" in done.err


@pytest.mark.parametrize("name", ["a" * 300, "what?", "a:b c", "CON", "nul.final", 'say "no"'])
def test_a_name_that_cannot_be_is_refused_before_solving(vaxloc, plan, name):
    done = vaxloc("solve", plan, "-o", f"{plan.parent}\\{name}.xlsx")
    assert done.code == 2 and "Solving" not in done.err
    assert list(plan.parent.iterdir()) == [plan]


def test_compiled_code_is_kept_elsewhere_when_vaxloc_s_own_folder_is_read_only(tmp_path, monkeypatch):
    (installed := tmp_path / "Program Files").mkdir()
    monkeypatch.setattr(store, "_SOURCES", installed)
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    monkeypatch.setenv("LOCALAPPDATA", str(tmp_path))
    with read_only(installed):
        assert store.keep("key", b"code")
        assert [path.parent for path in store.survey()[0]] == [tmp_path / "vaxloc" / "numba"]
        monkeypatch.setenv("LOCALAPPDATA", str(installed))
        assert not store.can_keep()


def test_windows_replaces_the_workbook_itself_and_leaves_no_backup(vaxloc, plan, monkeypatch):
    monkeypatch.setattr(files, "_overwrite", None)
    assert vaxloc("solve", plan, "--no-report", *CLOSEST).code == 0
    assert list(plan.parent.iterdir()) == [plan] and len(sheet_rows(plan, "Assignments")) == 8


def test_a_handout_that_is_held_open_leaves_the_folder_as_it_was(vaxloc, plan, monkeypatch):
    monkeypatch.setattr(filling, "SCANNING_SECONDS", 0.1)
    vaxloc("solve", plan, "--no-report", *CLOSEST)
    assert vaxloc("handouts", plan, "-o", "out").code == 0
    vaxloc("solve", plan, "--no-report", *CLOSEST, "--set", "Title=Later")
    before, reader = snapshot(plan.parent), hold(Path("out/where-do-i-go.html").absolute())
    done = vaxloc("handouts", plan, "-o", "out")
    reader.Close()
    assert done.code == 2 and "where-do-i-go.html" in done.err and snapshot(plan.parent) == before
    assert vaxloc("handouts", plan, "-o", "out").code == 0 and "Later" in Path("out/index.html").read_text("utf-8")
