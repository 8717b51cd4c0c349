"""The public Python interface."""

import inspect
import subprocess
import sys

import openpyxl
import pandas as pd
import pytest

import vaxloc
from tests.cli.folders import sheet_rows
from vaxloc.examples import example_content
from vaxloc.workbook.template import write_template


@pytest.fixture
def plan(tmp_path):
    write_template(tmp_path / "plan.xlsx", example_content("small").grids)
    return tmp_path / "plan.xlsx"


def from_frames(**settings):
    regions = pd.DataFrame({"ID": ["007", "B"], "Demand": [300, 100], "Latitude": [50, 50.1], "Longitude": [8, 8.1]})
    stations = pd.DataFrame({"ID": ["X", "Y"], "Latitude": [50, 51], "Longitude": [8.01, 9]})
    return vaxloc.Study(regions=regions, stations=stations, **settings)


def test_the_public_names_and_arguments_are_the_promised_ones():
    """Add to these; never take from them."""
    assert vaxloc.__all__ == ["InputError", "Result", "Study", "__version__", "read", "solve", "write"]
    assert all(getattr(vaxloc, name) for name in vaxloc.__all__)
    assert not hasattr(vaxloc, "run_study")
    arguments = [list(inspect.signature(each).parameters) for each in (vaxloc.read, vaxloc.solve, vaxloc.write)]
    assert arguments == [
        ["path", "scenarios", "overrides"],
        ["study", "jobs", "cluster"],
        ["results", "path", "report"],
    ]
    promised = "name status has_plan assignments staffing closures objectives warnings reasons seconds interrupted unit"
    assert set(promised.split()) <= set(dir(vaxloc.solve(from_frames(assignment="closest"))[0]))


def test_a_script_needs_no_main_guard(plan):
    script = plan.with_name("script.py")
    script.write_text(
        "import vaxloc\n"
        "print('started')\n"
        "results = vaxloc.solve(vaxloc.read('plan.xlsx', overrides=['Doses=100; 200', 'Assignment=closest']))\n"
        "print([int(result.assignments['People'].sum()) for result in results])\n"
    )
    done = subprocess.run([sys.executable, script], cwd=plan.parent, capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("started\n[100, 200]\n", "")


def test_writing_to_a_new_path_makes_a_whole_workbook(tmp_path):
    results = vaxloc.solve(from_frames(radius=50))
    written = vaxloc.write(results, str(tmp_path / "new.xlsx"), report=tmp_path / "new.html")
    assert [(row["Station"], row["Physicians"]) for row in sheet_rows(written, "Staffing")] == [("X", 2)]
    assert vaxloc.solve(vaxloc.read(written))[0].assignments.equals(results[0].assignments)
    assert (tmp_path / "new.html").stat().st_size


@pytest.mark.filterwarnings("error::UserWarning")
def test_writing_twice_stays_in_place(plan):
    results = vaxloc.solve(vaxloc.read(plan, overrides="Assignment=closest"))
    assert [vaxloc.write(results, plan), vaxloc.write(results[0], plan)] == [plan, plan]
    assert list(plan.parent.iterdir()) == [plan]


def test_a_workbook_edited_after_reading_is_not_overwritten(plan):
    results = vaxloc.solve(vaxloc.read(plan, overrides="Assignment=closest"))
    edited = openpyxl.load_workbook(plan)
    edited["Regions"]["D2"] = 1
    edited.save(plan)
    before = plan.read_bytes()
    with pytest.warns(UserWarning, match="changed"):
        assert vaxloc.write(results, plan) != plan
    assert plan.read_bytes() == before


def test_results_from_other_inputs_say_so_and_replace_none_of_the_workbooks(plan):
    with pytest.warns(UserWarning, match="other inputs"):
        vaxloc.write(vaxloc.solve(from_frames(assignment="closest")), plan)
    assert len(sheet_rows(plan, "Regions")) == 8
    assert "other inputs" in str(list(openpyxl.load_workbook(plan)["Summary"].values))


def test_wrong_calls_say_what_is_wrong(plan):
    results = vaxloc.solve(from_frames(assignment="closest"))
    with pytest.raises(TypeError, match=r"vaxloc\.read"):
        vaxloc.solve(str(plan))
    with pytest.raises(vaxloc.InputError, match="one or more"):
        vaxloc.write([], plan)
    with pytest.raises(vaxloc.InputError, match="same scenario name"):
        vaxloc.write(results * 2, plan)
    with pytest.raises(vaxloc.InputError, match="must end in"):
        vaxloc.write(results, plan.with_suffix(".csv"))
