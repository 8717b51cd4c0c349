"""Killed, told to end or starved of room at any step, each command leaves the old output or the new, whole."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="forks, and swaps folders as Linux does")

FOLDERS = ("new folder", "shared folder", "templates", "handouts")
WORKBOOKS = {"new": "new.xlsx", "workbook": "shared/copy.xlsx"}
LAST_FILE = {"handouts, file by file": "pages/index.html", "shared folder, file by file": "shared/Regions.csv"}


def test_every_writing_command_leaves_the_old_or_the_new(tmp_path):
    call = [sys.executable, "-B", "-m", "tests.cli.mishaps", tmp_path]
    done = subprocess.run(call, cwd=Path(__file__).parents[2], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr[-3000:]
    faults = []
    for command, found in json.loads((tmp_path / "trials.json").read_text()).items():
        old, new, trials = found["old"], found["new"], found["trials"]
        assert old != new and len({trial["code"] for trial in trials}) >= 3, command
        for trial in trials:
            faults += [(command, trial["mishap"], trial["at"], fault) for fault in faults_of(command, old, new, trial)]
    assert faults == []


def faults_of(command, old, new, trial):
    left, code, was_killed = trial["files"], trial["code"], trial["code"] < 0
    if code not in (0, 1, 2, 130) and not trial["mishap"].startswith("kill"):
        yield f"exit code {code}"
    if trial["litter"] and not was_killed:
        yield f"litter: {trial['litter']}"
    if code == 2 and left != old:
        yield "exit code 2 promises that nothing changed"
    if code == 0 and left != new and command != "solve":  # there a report that fails is only a warning
        yield "exit code 0 without the new output"
    if left in (old, new):
        return

    changed = {name for name in old | new if old.get(name) != new.get(name)}
    if command == "solve a linked file" and code:
        if left.get("linked (recovered).xlsx") != new["linked.xlsx"]:
            yield "no whole copy"
    elif command in LAST_FILE and was_killed:
        ages = {left[name] == new.get(name) for name in changed if name in left}
        if len(ages) > 1 or LAST_FILE[command] in left:
            yield "a part passes for the whole"
        if any(left.get(name) != old[name] for name in old if old[name] == old["shared/minutes.txt"]):
            yield "a file of the planner's changed"
    elif command in WORKBOOKS and (WORKBOOKS[command] in left or not was_killed):
        yield "a workbook and its outline are parted"
    elif command in (*FOLDERS, *LAST_FILE):
        yield "half a folder"
    else:
        yield from (f"{name} is neither" for name in old | left if left.get(name) not in (old.get(name), new.get(name)))
