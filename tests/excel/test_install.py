"""Buttons for an existing workbook, their repair, and the doctor."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from pyopenvba import ExcelFile

from tests.workbook.plans import OWN_MACRO, cells, edit, grids, rich_workbook
from tests.workbook.repairs import assert_needs_no_repair, parts_of
from vaxloc import doctor
from vaxloc.base.errors import InputError
from vaxloc.doctor import computer
from vaxloc.doctor import workbook as examined
from vaxloc.excel.install import add_buttons
from vaxloc.windows import registry
from vaxloc.workbook import vba
from vaxloc.workbook.layout.start import BUTTONS
from vaxloc.workbook.template import write_template


@pytest.fixture
def plan(tmp_path):
    write_template(tmp_path / "plan.xlsm", grids())
    return tmp_path / "plan.xlsm"


@pytest.fixture
def faults(monkeypatch):
    """What the doctor finds wrong with a workbook, whatever this computer lacks."""
    for part in ("examine_python", "examine_excel"):
        monkeypatch.setattr(doctor, part, tuple)
    monkeypatch.setattr(examined, "has_mac_script", lambda version: True)
    return lambda path: [check for check in doctor.examine(path) if not check.ok]


def modules(path):
    with ExcelFile(path) as file:
        return file.vba_modules()


def change_module(path, name, change):
    with ExcelFile(path) as file:
        file.set_module(name, change(file.get_module(name)))
        file.save()


def test_a_new_macro_workbook_points_at_this_python_and_credits_xlwings(plan, faults):
    assert cells(plan, "xlwings.conf") == [
        ["ADD_WORKBOOK_TO_PYTHONPATH", "false"],
        [vba.interpreter_key(), sys.executable],
    ]
    assert modules(plan)["Vaxloc"] == vba.our_module()
    assert "BSD 3-clause" in modules(plan)["xlwings"] and "License" in modules(plan)["Dictionary"]
    assert faults(plan) == []


@pytest.mark.parametrize("name", ["plan.xlsx", "plan.xlsm"])
def test_a_workbook_gets_buttons_and_loses_nothing(tmp_path, name, faults):
    before = parts_of(rich_workbook(tmp_path / name))
    assert "vaxloc buttons" in faults(tmp_path / name)[0].fix
    path = add_buttons(tmp_path / name)
    assert path == tmp_path / "plan.xlsm" and faults(path) == []
    assert_needs_no_repair(path)
    after = parts_of(path)
    changed = {Path(part).name for part in before if before[part] != after.get(part)} - {"vbaProject.bin"}
    assert changed == {"[Content_Types].xml", "workbook.xml", "workbook.xml.rels", "styles.xml", "calcChain.xml"}
    if name == "plan.xlsm":
        assert OWN_MACRO in modules(path)["Mine"]
        assert "Private Function SheetExists(" in modules(path)["xlwings"]  # the planner has one too
    else:
        assert parts_of(tmp_path / name) == before
    assert parts_of(add_buttons(path)) == after


def test_a_colleagues_computer_is_set_up_without_undoing_the_first(plan, faults, monkeypatch):
    with monkeypatch.context() as elsewhere:
        elsewhere.setattr(vba, "interpreter_key", lambda: "INTERPRETER_OTHER")
        elsewhere.setattr(sys, "executable", "C:\\Python\\python.exe")
        write_template(plan, grids())
    project = parts_of(plan)["xl/vbaProject.bin"]
    assert "not set up for this computer" in faults(plan)[0].what
    assert faults(add_buttons(plan)) == []
    assert ["INTERPRETER_OTHER", "C:\\Python\\python.exe"] in cells(plan, "xlwings.conf")
    assert parts_of(plan)["xl/vbaProject.bin"] == project
    assert list(plan.parent.iterdir()) == [plan]


def test_broken_macros_are_mended_around_the_planners_own_and_a_copy_is_kept(plan, faults):
    change_module(plan, "Vaxloc", lambda code: code.replace("VaxlocCheck", "Mine").replace(".solve()", "") + OWN_MACRO)
    change_module(
        plan, "xlwings", lambda code: code.replace('XLWINGS_VERSION As String = "', 'XLWINGS_VERSION As String = "0.')
    )
    broken = plan.read_bytes()
    assert "macros are missing" in faults(plan)[0].what
    assert faults(add_buttons(plan)) == []
    assert all(text in modules(plan)["Vaxloc"] for text in (OWN_MACRO, "Sub Mine()", "Sub VaxlocCheck()", ".solve()"))
    assert modules(plan)["xlwings"] == vba.installed_xlwings()
    assert plan.with_stem("plan (before new buttons)").read_bytes() == broken


def test_a_workbook_from_before_the_handouts_is_whole_and_can_get_their_button(tmp_path, faults, monkeypatch):
    with monkeypatch.context() as earlier:
        earlier.delitem(BUTTONS, "Handouts")
        write_template(plan := tmp_path / "old.xlsm", grids())
    change_module(plan, "Vaxloc", lambda code: re.sub(r"Public Sub VaxlocHandouts.*?End Sub", "", code, flags=re.S))
    assert faults(plan) == [] and any("newer button Handouts" in check.what for check in doctor.examine(plan))
    assert "Sub VaxlocHandouts()" in modules(add_buttons(plan))["Vaxloc"]
    assert any("has all its buttons" in check.what for check in doctor.examine(plan))


def test_deleted_buttons_come_back(plan, faults):
    edit(plan, lambda workbook: workbook.remove(workbook["Start"]))
    assert "Check, Open report, Email report" in faults(plan)[0].what
    assert faults(add_buttons(plan)) == []


@pytest.mark.parametrize(
    ("name", "other", "message"),
    [
        ("plan.xlsx", "plan.xlsm", "exists already"),
        ("plan.xlsm", "~$plan.xlsm", "is open"),
        ("plan.xlsm", "plan.xlsm", "damaged"),
    ],
)
def test_what_cannot_be_done_safely_is_refused(tmp_path, name, other, message):
    write_template(tmp_path / name)
    (tmp_path / other).write_bytes(b"something else")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    with pytest.raises(InputError, match=message):
        add_buttons(tmp_path / name)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_the_doctor_tries_the_solver_and_names_what_fails(monkeypatch):
    monkeypatch.setattr(doctor, "examine_excel", tuple)
    assert all(check.ok for check in doctor.examine(None))
    assert computer._failure_of("import no_such_solver") == "ModuleNotFoundError: No module named 'no_such_solver'"


def test_the_doctor_knows_what_a_mac_needs(tmp_path, monkeypatch):
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    monkeypatch.setattr(sys, "executable", str(tmp_path / "my tools" / "python"))
    fixes = " ".join(check.fix for check in computer._mac())
    assert "without spaces" in fixes and "xlwings runpython install" in fixes


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({}, ""),
        ({"Policies": 4, "VBAWarnings": 2}, "unsigned macros"),
        ({"VBAWarnings": 3}, "unsigned macros"),
        ({"Policies": 2, "VBAWarnings": 4}, ""),
        ({computer._NO_CHILD_PROCESSES: "1"}, "Defender forbids"),
        ({computer._NO_CHILD_PROCESSES: "2"}, ""),
        ({"ASRRules": f"other=2|{computer._NO_CHILD_PROCESSES.upper()}=1"}, "Defender forbids"),
        ({"Python": "gone.exe"}, "would not find"),
    ],
)
def test_the_doctor_knows_what_stops_the_buttons_on_windows(monkeypatch, settings, said):
    values = {"": "{id}", "Python": sys.executable} | settings
    monkeypatch.setattr(
        registry, "read", lambda _, key, name: values.get("Policies" if r"Policies\Microsoft\Office" in key else name)
    )
    assert [said in check.what for check in computer._windows() if not check.ok] == [True] * bool(said)


@pytest.mark.parametrize(
    ("fault", "fix"),
    [("raise ImportError('DLL load failed while importing x')", "msvc-runtime"), ("import os; os.abort()", "again")],
)
def test_the_doctor_outlives_a_library_that_does_not_load(plan, fault, fix):
    plan.with_name("numpy.py").write_text(fault)
    environment = os.environ | {"PYTHONPATH": str(plan.parent)}
    done = subprocess.run(
        [sys.executable, "-m", "vaxloc", "doctor", plan], env=environment, capture_output=True, text=True
    )
    assert (done.returncode, done.stderr) == (1, "")
    assert "Workbooks cannot be read" in done.stdout and fix in done.stdout and "was not examined" in done.stdout


@pytest.mark.parametrize(("macro", "wanted"), [("", "false"), ('Sub Mine()\r\nRunPython "import my"\r\nEnd Sub', None)])
def test_the_workbooks_folder_stays_off_pythons_path_unless_the_planners_code_is_there(plan, macro, wanted):
    edit(plan, lambda workbook: workbook["xlwings.conf"].cell(1, 1, "SHOW CONSOLE"))
    change_module(plan, "Vaxloc", lambda code: code + macro)
    assert dict(cells(add_buttons(plan), "xlwings.conf")).get("ADD_WORKBOOK_TO_PYTHONPATH") == wanted
