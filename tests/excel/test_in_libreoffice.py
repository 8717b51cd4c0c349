"""Every kind of file opens in a real spreadsheet program, whose buttons run our macros."""

import inspect
import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.workbook.plans import RESULT_SHEETS, SCENARIOS, cells, edit, grids, picture, results, rich_workbook
from tests.workbook.repairs import assert_needs_no_repair
from vaxloc.excel import buttons
from vaxloc.excel.install import add_buttons
from vaxloc.workbook.macros import without_macros
from vaxloc.workbook.restore import restore_results
from vaxloc.workbook.saving import save_results
from vaxloc.workbook.template import write_template
from vaxloc.workbook.vba import installed_xlwings, our_module

# Workbooks in planners' hands run exactly these commands. They must work for ever.
COMMANDS = {
    "Solve": "import vaxloc.excel.buttons; vaxloc.excel.buttons.solve()",
    "Check": "import vaxloc.excel.buttons; vaxloc.excel.buttons.check()",
    "Open report": "import vaxloc.excel.buttons; vaxloc.excel.buttons.open_report()",
    "Email report": "import vaxloc.excel.buttons; vaxloc.excel.buttons.email_report()",
    "Handouts": "import vaxloc.excel.buttons; vaxloc.excel.buttons.handouts()",
    "Keep plan": "import vaxloc.excel.buttons; vaxloc.excel.buttons.keep_plan()",
}
STUB = """Option VBASupport 1
Public Function RunPython(command As String)
    ThisWorkbook.Worksheets("Stations").Range("Z1").Value = command
End Function
"""
WINDOWS_STUB = """Option VBASupport 1
Function ExecuteWindows(isFrozen As Boolean, command As String, python As String, path As String)
    If {fault} Then Err.Raise {fault}
    ThisWorkbook.Worksheets("Stations").Range("Z1").Value = command & "|" & python & "|" & path
End Function
Function RegRead(key As String)
    If key = "HKEY_CURRENT_USER\\Software\\vaxloc\\Python" Then RegRead = "{registered}" Else Err.Raise 5
End Function
Function GetConfig(key As String, usual As String, source As String)
    GetConfig = ThisWorkbook.Worksheets("xlwings.conf").Range("B2").Value
End Function
"""


def template(path, **changes):
    write_template(path, grids(**changes))
    return path


def solved(path):
    return save_results(results(True), path, path, map_png=picture()).path


def for_mail(path):
    path.with_name("mail.xlsx").write_bytes(without_macros(path))
    return path.with_name("mail.xlsx")


def click(office, address):
    """The command that the macro hands to xlwings."""
    office.type_in("Stations", [0, 25, 0, 25], [[""]])
    office.run_macro(address)
    return office.values("Stations", [0, 25, 0, 25])[0][0]


def test_the_entry_points_are_pinned():
    names = [re.search(r"(\w+)\(\)", command)[1] for command in COMMANDS.values()]
    assert sorted(names) == buttons.__all__
    assert not any(inspect.signature(getattr(buttons, name)).parameters for name in names)


@pytest.mark.parametrize(
    ("make", "sheet"),
    [
        (lambda folder: template(folder / "plan.xlsm"), "Start"),
        (lambda folder: add_buttons(rich_workbook(folder / "plan.xlsx")), "Buttons"),
        (lambda folder: solved(add_buttons(rich_workbook(folder / "plan.xlsm"))), "Buttons"),
    ],
)
def test_each_button_asks_for_its_entry_point(office, tmp_path, make, sheet):
    office.open(make(tmp_path))
    office.replace_modules({"xlwings": STUB, "Dictionary": None})
    assert {caption: click(office, address) for caption, address in office.buttons(sheet).items()} == COMMANDS


def on_windows(office, path, registered="", fault=0):
    """Runs the macro's branch for Windows. Returns its complaint, or what it handed to xlwings."""
    office.open(path)
    ours = our_module().partition("\n")[2].replace("WScript().RegRead", "RegRead")
    stub = WINDOWS_STUB.replace("{registered}", str(registered)).replace("{fault}", str(fault))
    probe = 'Function Probe() As String\nProbe = VaxlocRunOnWindows("go()")\nEnd Function\n'
    office.replace_modules({"xlwings": stub, "Dictionary": None, "Vaxloc": f"Option VBASupport 1\n{ours}{probe}"})
    complaint = office.run_macro(office.buttons("Start")["Solve"].replace("VaxlocSolve", "Probe"))
    return complaint or office.values("Stations", [0, 25, 0, 25])[0][0]


def test_a_colleagues_workbook_finds_this_computers_vaxloc(office, tmp_path, monkeypatch):
    mine, theirs, portable = tmp_path / "mine.exe", tmp_path / "theirs.exe", tmp_path / "program" / "python.exe"
    monkeypatch.setattr(sys, "executable", str(theirs))
    path = template(tmp_path / "plan.xlsm")
    assert "vaxloc was not found on this computer" in on_windows(office, path, mine)
    portable.parent.mkdir()
    for python in (portable, theirs, mine):
        python.touch()
        assert on_windows(office, path, mine) == f"go()|{python}|false"


@pytest.mark.parametrize(("fault", "advice"), [(70, "IT department"), (53, "vaxloc doctor")])
def test_the_macro_tells_a_policy_from_a_broken_installation(office, tmp_path, fault, advice):
    said = on_windows(office, template(tmp_path / "plan.xlsm"), fault=fault)
    assert advice in said and "vaxloc buttons" not in said


def test_xlwings_still_has_what_the_macro_calls():
    source = " ".join(installed_xlwings().replace(" _\r\n", " ").split())
    assert "ExecuteWindows(IsFrozen As Boolean, PythonCommand As String, PYTHON_WIN As String, Optional PY" in source
    assert 'Function GetConfig(configKey As String, Optional default As String = "", Optional source' in source
    assert "Function WScript(Optional" in source


def test_the_macros_command_solves_several_scenarios_in_a_fresh_python(office, tmp_path):
    """As xlwings starts it: with `python -c`, from which worker processes must be able to spawn."""
    office.open(template(tmp_path / "plan.xlsm", Scenarios=SCENARIOS[:3]))
    office.replace_modules({"xlwings": STUB, "Dictionary": None})
    command = click(office, office.buttons("Settings")["Solve"])
    book = f"engine.calling_book(office.Office({office.pipe!r}))"
    code = f"from tests.excel import engine, office; app = {book}.impl.app; {command}"
    call = [sys.executable, "-B", "-c", f"{code}; print(app.alerts)", "--wb=plan.xlsm", "--from_xl=1"]
    done = subprocess.run(call, cwd=Path(__file__).parents[2], capture_output=True, text=True, check=True)
    assert (done.stdout.strip(), done.stderr) == ("[]", "")
    assert office.values("Staffing", [1, 5, 4, 5]) == [[2], [2], [5], [3]]


@pytest.mark.parametrize(
    "make",
    [
        lambda folder: template(folder / "plan.xlsx"),
        lambda folder: solved(template(folder / "plan.xlsx")),
        lambda folder: solved(template(folder / "plan.xlsm")),
        lambda folder: solved(rich_workbook(folder / "plan.xlsx")),
        lambda folder: add_buttons(solved(template(folder / "plan.xlsx"))),
        lambda folder: for_mail(solved(template(folder / "plan.xlsm"))),
    ],
)
def test_every_kind_of_file_opens_with_its_cells(office, tmp_path, make):
    path = make(tmp_path)
    assert_needs_no_repair(path)
    sheets = office.open(path)
    assert office.values("Regions", [1, 0, 1, 1]) == [["007", "=1+1"]]
    if "Summary" in sheets:
        assert office.values("Assignments", [1, 0, 1, 5]) == [["Today", "007", "=1+1", "01", "+49 hall", 300]]
        assert len(office.pictures("Summary")) == 1 and not office.visible("vaxloc.record")


def test_summary_prints_on_one_page(office, tmp_path):
    def only_summary(workbook):
        for sheet in workbook:
            sheet.sheet_state = "visible" if sheet.title == "Summary" else "hidden"

    edit(path := solved(template(tmp_path / "plan.xlsx")), only_summary)
    office.open(path)
    assert len(re.findall(rb"/Type\s*/Page\b", office.save(tmp_path / "plan.pdf").read_bytes())) == 1


@pytest.mark.filterwarnings("ignore:.*extension is not supported")  # by openpyxl, which only looks
def test_a_rerun_after_another_program_has_saved_replaces_the_sheets_and_formulas_follow(office, tmp_path):
    path = rich_workbook(tmp_path / "plan.xlsx")
    save_results(results(), path, path, map_png=picture())
    sheets = office.open(path)
    office.type_in("Notes", [0, 5, 0, 5], [["=SUM($Staffing.F2:F99)"]])
    saved = office.save(tmp_path / "saved.xlsx")
    assert cells(saved, "Notes")[0][5] == 4
    assert restore_results(saved)[1] == ()

    assert_needs_no_repair(solved(saved))
    assert office.open(saved) == sheets and sheets[-6:-1] == RESULT_SHEETS
    office.calculate()
    assert office.values("Notes", [0, 5, 0, 5]) == [[12]]
    assert len(office.pictures("Summary")) == len(office.pictures("Notes")) == 1
