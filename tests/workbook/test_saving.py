"""A workbook that is in use, or a disk that fails, costs neither the planner's work nor the result."""

import errno
import hashlib
import os
import stat
import subprocess
import sys
from pathlib import Path

import pytest

from tests.workbook.plans import cells, edit, grids, patch, results, rich_workbook
from tests.workbook.repairs import assert_needs_no_repair, parts_of
from vaxloc.base import files
from vaxloc.study.files import read_study
from vaxloc.workbook.ooxml.package import Package
from vaxloc.workbook.restore import restore_results
from vaxloc.workbook.saving import save_results
from vaxloc.workbook.template import write_template

only_posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX modes and links")


@pytest.fixture
def plan(tmp_path):
    write_template(tmp_path / "plan.xlsx", grids())
    return tmp_path / "plan.xlsx"


def digest(path):
    return hashlib.sha256(path.read_bytes()).hexdigest()


def assert_goes_beside(plan, why, solved=""):
    before = digest(plan)
    saved = save_results(results(), plan, plan, source_digest=solved or before)
    assert digest(plan) == before
    assert saved.path == plan.with_name("plan (results).xlsx")
    assert why in saved.notes[0] and saved.path.name in saved.notes[0]
    assert len(cells(saved.path, "Staffing")) == 3
    return saved


def change_demand(plan):
    edit(plan, lambda workbook: workbook["Regions"].cell(2, 4, 999))


@pytest.mark.parametrize("mark", ["~$plan.xlsx", ".~lock.plan.xlsx#"])
def test_an_open_workbook_is_not_overwritten(plan, mark):
    plan.with_name(mark).touch()
    first = assert_goes_beside(plan, "is open").path
    assert save_results(results(), plan, plan).path not in (plan, first)


def test_a_read_only_workbook_is_not_overwritten(plan):
    plan.chmod(stat.S_IREAD)
    assert_goes_beside(plan, "read-only")


def test_a_workbook_that_windows_will_not_release_is_not_overwritten(plan, monkeypatch):
    def refuse(scratch, path):
        raise PermissionError(errno.EACCES, "Access is denied")

    monkeypatch.setattr(files, "_replace", refuse)
    assert_goes_beside(plan, "may not be replaced")


def test_a_workbook_that_changed_during_the_run_is_not_overwritten_and_the_copy_says_so(plan):
    solved = digest(plan)
    change_demand(plan)
    saved = assert_goes_beside(plan, "changed during the run", solved)
    assert any("changed during the run" in str(row) for row in cells(saved.path, "Summary"))
    assert "inputs have changed" in restore_results(saved.path)[1][0]


def test_a_save_in_the_very_moment_of_writing_is_not_lost(plan, monkeypatch):
    def save_both(self, file, save=Package.save):
        save(self, file)
        change_demand(plan)

    monkeypatch.setattr(Package, "save", save_both)
    assert save_results(results(), plan, plan, source_digest=digest(plan)).path != plan
    assert cells(plan, "Regions")[1][3] == 999


@pytest.mark.parametrize("mishap", [Path.unlink, lambda path: path.write_bytes(b"half a file")])
def test_the_result_outlives_its_workbook(plan, mishap):
    solved = digest(plan)
    mishap(plan)
    saved = save_results(results(), plan, plan, source_digest=solved)
    assert "only the results" in saved.notes[-1]
    assert_needs_no_repair(saved.path)


def test_a_full_disk_leaves_the_original_and_no_litter(plan, monkeypatch):
    def fill_disk(self, file):
        file.write(b"PK")
        raise OSError(errno.ENOSPC, "No space left on device")

    before = digest(plan)
    monkeypatch.setattr(Package, "save", fill_disk)
    with pytest.raises(OSError, match="No space"):
        save_results(results(), plan, plan)
    assert (digest(plan), list(plan.parent.iterdir())) == (before, [plan])


def test_a_kill_while_writing_leaves_the_original(plan):
    code = (
        "import os, pathlib, sys; from vaxloc.base.files import replacing\n"
        "with replacing(pathlib.Path(sys.argv[1])) as file: file.write(b'PK'); file.flush(); os._exit(9)"
    )
    before = digest(plan)
    assert subprocess.run([sys.executable, "-c", code, plan], check=False).returncode == 9
    assert digest(plan) == before


@only_posix
def test_the_files_mode_and_a_link_to_it_stay(plan):
    plan.chmod(0o640)
    (link := plan.with_name("link.xlsx")).symlink_to(plan)
    save_results(results(), link, link)
    assert link.is_symlink() and stat.S_IMODE(plan.stat().st_mode) == 0o640
    assert len(cells(plan, "Staffing")) == 3


@pytest.mark.parametrize(("source", "target"), [("a.xlsm", "b.xlsx"), ("a.xlsx", "b.xlsm"), ("a.xlsm", "b.XLSM")])
def test_a_copy_is_of_the_kind_that_its_name_says(tmp_path, source, target):
    before = digest(rich_workbook(tmp_path / source))
    saved = save_results(results(), tmp_path / source, tmp_path / target).path
    assert_needs_no_repair(saved.rename(saved.with_suffix(saved.suffix.lower())))
    assert ("xl/vbaProject.bin" in parts_of(tmp_path / target.lower())) == (target == "b.XLSM")
    assert digest(tmp_path / source) == before


@pytest.mark.parametrize("end", ["/>", "></sheet>"])
def test_a_legacy_sheet_without_a_part_is_no_damage(plan, end):
    legacy = f'<sheet name="Module &gt;1" sheetId="77" state="veryHidden" r:id=""{end}'.encode()
    patch(plan, "xl/workbook.xml", b"</sheets>", legacy + b"</sheets>")
    assert len(read_study(plan).tables.regions) == 4
    assert save_results(results(), plan, plan).path == plan
    assert restore_results(plan)[1] == () and b"Module &gt;1" in parts_of(plan)["xl/workbook.xml"]


def test_a_long_name_leaves_room_for_the_file_beside_it(tmp_path):
    longest = 255 if os.name == "posix" else 258 - len(str(tmp_path))
    write_template(plan := tmp_path / ("a" * (longest - 5) + ".xlsx"), grids())
    plan.chmod(stat.S_IREAD)
    saved = save_results(results(), plan, plan).path
    assert saved.name.endswith("a (results).xlsx") and len(cells(saved, "Staffing")) == 3
