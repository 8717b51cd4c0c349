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

# Workbooks in planners' hands run exactly these commands. They must work for ever.
COMMANDS = {
    "Solve": "import vaxloc.excel.buttons; vaxloc.excel.buttons.solve()",
    "Check": "import vaxloc.excel.buttons; vaxloc.excel.buttons.check()",
    "Open report": "import vaxloc.excel.buttons; vaxloc.excel.buttons.open_report()",
    "Email report": "import vaxloc.excel.buttons; vaxloc.excel.buttons.email_report()",
}
STUB = """Option VBASupport 1
Public Function RunPython(command As String)
    ThisWorkbook.Worksheets("Stations").Range("Z1").Value = command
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


def test_the_macro_tells_when_the_workbook_was_set_up_on_another_computer(office, tmp_path):
    office.open(template(tmp_path / "plan.xlsm"))
    office.replace_modules({"xlwings": STUB, "Dictionary": None})
    is_missing = office.buttons("Start")["Solve"].replace("VaxlocSolve", "VaxlocPythonIsMissing")
    cases = {
        sys.executable: False,
        str(tmp_path / "python.exe"): True,
        "": True,
        "%HOME%": False,
    }
    for python, missing in cases.items():
        office.type_in("xlwings.conf", [1, 0, 1, 1], [["'INTERPRETER_WIN", f"'{python}"]])
        assert office.run_macro(is_missing) is missing


def test_the_macros_command_solves_several_scenarios_in_a_fresh_python(office, tmp_path):
    """As xlwings starts it: with `python -c`, from which worker processes must be able to spawn."""
    office.open(template(tmp_path / "plan.xlsm", Scenarios=SCENARIOS[:3]))
    office.replace_modules({"xlwings": STUB, "Dictionary": None})
    command = click(office, office.buttons("Settings")["Solve"])
    code = f"from tests.excel.engine import calling_book; app = calling_book({office.pipe!r}).impl.app; {command}"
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
