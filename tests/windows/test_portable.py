"""The portable folder, unzipped by .ci/windows, as a planner uses it. The tests are steps, and build on each other."""

import email
import email.policy
import json
import os
import subprocess
import tempfile
import winreg
from pathlib import Path
from types import SimpleNamespace

import openpyxl
import pytest

from tests.cli.folders import sheet_rows
from tests.roads.maps import road, write_grid, write_map
from tests.windows.traps import read_only
from vaxloc.cli.launcher import _documents

pytestmark = pytest.mark.skipif("VAXLOC_PORTABLE" not in os.environ, reason="needs the folder in VAXLOC_PORTABLE")


def run(command, folder, **variables):
    """Into a file, since what a program opens may outlive it."""
    with tempfile.TemporaryFile() as file:
        environment = os.environ | {"PYTHONIOENCODING": "utf-8"} | variables
        done = subprocess.run(command, cwd=folder, env=environment, stdin=subprocess.DEVNULL, stdout=file, stderr=file)
        file.seek(0)
        return SimpleNamespace(code=done.returncode, said=file.read().decode(errors="replace"))


def registered():
    with winreg.OpenKey(winreg.HKEY_CURRENT_USER, r"Software\vaxloc") as key:
        return Path(winreg.QueryValueEx(key, "Python")[0])


class Desk:
    def __init__(self, plans):
        self.folder, self.plans = Path(os.environ["VAXLOC_PORTABLE"]), plans

    def __call__(self, *arguments, **variables):
        return run([self.folder / "vaxloc.exe", *arguments], self.plans, **variables)


@pytest.fixture(scope="module")
def vaxloc(tmp_path_factory):
    (plans := tmp_path_factory.mktemp("desk") / "Pläne & Łódź 2027").mkdir()
    return Desk(plans)


def test_a_double_click_makes_a_plan_whose_buttons_start_this_python(vaxloc):
    before = set(_documents().glob("*.xlsm"))
    done = vaxloc()
    (plan,) = set(_documents().glob("*.xlsm")) - before
    config = dict(openpyxl.load_workbook(plan)["xlwings.conf"].iter_rows(values_only=True))
    plan.unlink()
    assert Path(config["INTERPRETER_WIN"]) == registered() == vaxloc.folder / "program" / "python.exe", done.said


def test_it_is_moved_and_starts_a_plan_there(vaxloc):
    vaxloc.folder = vaxloc.folder.rename(vaxloc.folder.with_name("Gesundheit & Büro (2)"))
    assert vaxloc("new", "R&D.xlsx", "--example", "small").code == 0
    assert registered() == vaxloc.folder / "program" / "python.exe"


def test_a_dropped_workbook_is_solved(vaxloc):
    done = vaxloc(vaxloc.plans / "R&D.xlsx")
    assert done.code == 0 and "3 stations with 9 physicians" in done.said
    assert len(sheet_rows(vaxloc.plans / "R&D.xlsx", "Staffing")) == 3 and (vaxloc.plans / "R&D.html").is_file()


def test_it_solves_without_what_was_left_out(vaxloc):
    assert not any((vaxloc.folder / "program" / "lib" / name).exists() for name in ("scs", "joblib", "xlwings/pro"))
    assert "SCIP solves a test problem" in vaxloc("doctor").said


def test_two_workers_solve(vaxloc):
    done = vaxloc("solve", "R&D.xlsx", "--set", "Radius=9..15 step 6", "--jobs", "2", "--no-report")
    assert done.code == 0 and done.said.count(" s. Proven best. ") == 2, done.said


def test_a_larger_plan_is_solved_by_compiled_code_from_a_read_only_folder(vaxloc, tmp_path):
    assert vaxloc("new", "cyprus.xlsx", "--country", "CY").code == 0
    compiled = vaxloc.folder / "program/lib/vaxloc/engine/compiled/__pycache__"
    compiled.mkdir(exist_ok=True)
    with read_only(compiled):
        settings = "Objective 1=distance", "Max stations=5", "Radius=none", "Time limit=200"
        call = [f"--set={setting}" for setting in settings]
        done = vaxloc("solve", "cyprus.xlsx", "--no-report", *call, LOCALAPPDATA=str(tmp_path), VAXLOC_DEBUG="1")
    assert done.code == 0 and "MethodWarning" not in done.said, done.said
    assert list(tmp_path.rglob("vaxloc-*.nbc"))


def test_the_report_and_the_mail(vaxloc):
    assert vaxloc("report", "R&D.xlsx", "-o", "für alle.html").code == 0
    assert "Radius 15" in (vaxloc.plans / "für alle.html").read_text(encoding="utf-8")
    assert vaxloc("email", "R&D.xlsx", "--to", "jörg <to@example.org>").code == 0
    draft = email.message_from_bytes((vaxloc.plans / "R&D.eml").read_bytes(), policy=email.policy.default)
    assert [part.get_filename() for part in draft.iter_attachments()] == ["R&D.html", "R&D.xlsx"]


def test_the_doctor_misses_nothing_but_excel(vaxloc):
    assert vaxloc("buttons", "R&D.xlsx").code == 0
    said = vaxloc("doctor", "R&D.xlsm").said
    assert {line for line in said.splitlines() if line.startswith("FIX")} <= {"FIX  Excel was not found."}, said
    assert "Its buttons start this Python" in said


def test_the_solve_button_as_xlwings_starts_it(vaxloc):
    """The line that xlwings' ExecuteWindows makes of the macro's arguments, with a stand-in for Excel put in."""
    python = registered()
    stand_in = "import os, sys; sys.path.append(os.environ['CHECKOUT']); import tests.windows.click"
    command = f"{stand_in}; import vaxloc.excel.buttons; vaxloc.excel.buttons.solve()"
    line = (
        f'cmd.exe /C {python.drive} & cd "{python.parent}" & "{python}" -B -c "import xlwings.utils;'
        f'xlwings.utils.prepare_sys_path(\\"false\\"); {command}" --wb="R&D.xlsm" --from_xl=1 --hwnd="1"'
    )
    done = run(line, vaxloc.plans, PLANS=str(vaxloc.plans), CHECKOUT=str(Path(__file__).parents[2]))
    assert done.code == 0, done.said
    alerts, physicians = json.loads(done.said)
    assert alerts == [] and sum(count or 0 for (count,) in physicians) == 9


def test_the_extras_work(vaxloc):
    (vaxloc.plans / "towns.csv").write_text("ID,Population,X,Y\nA,5,530000,180000\nB,7,531000,181000\n")
    done = vaxloc("new", "towns.xlsx", "--regions", "towns.csv", "--crs", "EPSG:27700")
    assert sheet_rows(vaxloc.plans / "towns.xlsx", "Regions")[0]["Latitude"] == pytest.approx(51.504, abs=1e-3), (
        done.said
    )
    assert run([registered(), "-c", "import pyogrio"], vaxloc.plans).code == 0


def test_a_plan_from_a_map_and_a_grid_is_solved(vaxloc):
    nodes = {(1, 5): {"place": "village", "name": "Ålby"}, (6, 5): {"amenity": "clinic"}}
    write_map(vaxloc.plans / "Łódź.osm.pbf", [road((0, 5), (9, 5))], nodes)
    write_grid(vaxloc.plans / "Łódź.tif", [[700.0]], west=1, north=5)
    made = vaxloc("new", "map.xlsx", "--map", "Łódź.osm.pbf", "--population", "Łódź.tif")
    assert "700 people" in made.said and "12.0 min by car" in vaxloc("solve", "map.xlsx").said


def test_teams_are_routed(vaxloc):
    folder = vaxloc.plans / "teams"
    folder.mkdir()
    sheets = {
        "Settings": "Setting,Value\nFormat version,2\nRadius,5",
        "Regions": "ID,Demand,Latitude,Longitude\nA,10,0,20\nB,30,0,20.1\nC,20,0.1,20.1",
        "Stations": "ID,Latitude,Longitude\nX,0,20",
        "Teams": "Team,People per day,Speed\nVan,40,30",
    }
    for name, text in sheets.items():
        (folder / f"{name}.csv").write_text(text)
    done = vaxloc("solve", "teams", "-o", "teams.xlsx", "--no-report")
    assert done.code == 0, done.said
    assert sum(row["People"] for row in sheet_rows(vaxloc.plans / "teams.xlsx", "Team days")) == 50
