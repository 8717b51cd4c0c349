"""What only a real process shows: start-up, encodings, closed pipes and Ctrl-C."""

import json
import os
import random
import signal
import subprocess
import sys

import pandas as pd
import pytest

from tests.cli.folders import sheet_rows
from vaxloc import Study
from vaxloc.workbook.template import write_template

COMMAND = [sys.executable, "-m", "vaxloc"]


def printed_and_loaded(*arguments):
    done = subprocess.run(
        [sys.executable, "-X", "importtime", *COMMAND[1:], *arguments], capture_output=True, text=True
    )
    return done.stdout, {line.split("|")[-1].strip() for line in done.stderr.splitlines()}


def test_a_small_plan_loads_no_library_that_it_does_not_need(plan):
    printed, loaded = printed_and_loaded("solve", plan)
    assert "Proven best" in printed and "cvxpy" in loaded
    assert not loaded & {"numba", "openpyxl", "scipy.stats", "xlwings", "distributed", "osmium", "pyproj", "rasterio"}


def test_a_light_start_and_exit_leave_nothing_undone():
    code = """if True:
        import atexit, gc, threading, time
        from vaxloc.base import startup
        startup._LOADING_SECONDS = 0.01
        startup.start_lightly()
        while not gc.isenabled():
            time.sleep(0.01)
        atexit.register(print, "handler", end="")
        threading.Timer(0.1, print, ["thread"]).start()
        startup.exit_lightly(3)"""
    buffered = os.environ | {"PYTHONUNBUFFERED": ""}
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, env=buffered, timeout=60)
    assert (done.returncode, done.stdout) == (3, "thread\nhandler")


def test_help_loads_no_heavy_library():
    printed, loaded = printed_and_loaded("--help")
    assert "solve" in printed
    assert "vaxloc.cli" in loaded
    assert not loaded & {"numpy", "pandas", "cvxpy", "openpyxl", "lxml", "jinja2", "xlwings", "distributed"}


def test_planners_text_survives_an_ascii_console_unwrapped_and_without_escapes():
    name = "Łąka [red]\x1b[2J " + "long " * 40
    environment = os.environ | {"PYTHONIOENCODING": "ascii", "COLUMNS": "20"}
    done = subprocess.run([*COMMAND, "new", "unused.xlsx", "--example", name], capture_output=True, env=environment)
    assert done.returncode == 2
    assert rb"\u0141\u0105ka [red]\x1b[2J " + b"long " * 40 in done.stderr


def test_the_plan_is_saved_when_nobody_reads_the_output(plan):
    call = [*COMMAND, "solve", plan, "--no-report", "--set", "Assignment=closest"]
    with subprocess.Popen(call, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as run:
        run.stdout.close()
    assert run.returncode == 0
    assert len(sheet_rows(plan, "Assignments")) == 8


@pytest.mark.skipif(sys.platform == "win32", reason="Ctrl-C cannot be sent to one process group there")
@pytest.mark.parametrize("ending", ["SIGINT", "SIGTERM"])
def test_being_told_to_end_writes_the_best_plan_and_exits_130(tmp_path, ending):
    chance = random.Random(1)

    def scattered(count):
        rows = [(f"P{number}", 50 + 4 * chance.random(), 8 + 6 * chance.random()) for number in range(count)]
        return pd.DataFrame(rows, columns=["ID", "Latitude", "Longitude"])

    study = Study(regions=scattered(3000).assign(Demand=37), stations=scattered(600), radius=45, time_limit=100)
    write_template(tmp_path / "hard.xlsx", study.grids)
    with subprocess.Popen(
        [*COMMAND, "solve", tmp_path / "hard.xlsx", "--json", "--no-report"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
    ) as run:
        try:
            next(line for line in run.stderr if ", best " in line)
            os.killpg(run.pid, getattr(signal, ending))
            out, err = run.communicate(timeout=120)
        finally:
            run.kill()
    assert run.returncode == 130
    assert "Traceback" not in err
    assert json.loads(out)["scenarios"][0]["status"] == "feasible"
    assert sum(row["People"] for row in sheet_rows(tmp_path / "hard.xlsx", "Staffing")) == 3000 * 37
