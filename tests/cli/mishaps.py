"""Runs each writing command many times, with a mishap at another step of its writing each time.

Steps are counted, not timed, so every machine tries the same. This is a process of its own, since it forks and since
an audit hook cannot be taken off again: python -m tests.cli.mishaps FOLDER. What each trial left goes to JSON.
"""

import datetime
import errno
import functools
import hashlib
import json
import mmap
import os
import random
import resource
import shutil
import signal
import sys
import tempfile
import time
from pathlib import Path
from types import SimpleNamespace

from tests.roads.lakeside import lakeside
from tests.study import plans as study_plans
from tests.workbook.plans import SETTINGS, grids
from vaxloc import cli, delivery
from vaxloc.base import filling
from vaxloc.cli import solve
from vaxloc.workbook import result_pages
from vaxloc.workbook.template import write_template

COMMANDS = {
    "solve": "solve plan.xlsx --geojson plan.geojson",
    "solve a linked file": "solve linked.xlsx --no-report",
    "report": "report plan.xlsx",
    "email": "email plan.xlsx --to office@example.org",
    "geojson": "convert plan.xlsx plan.geojson",
    "distances": "distances lake.xlsx -o journeys.csv",
    "new": "new new.xlsx --regions areas.csv --stations sites.csv",
    "buttons": "buttons plan.xlsx",
    "keep": "keep plan.xlsx",
    "workbook": "convert plan.xlsx shared/copy.xlsx",
    "new folder": "convert plan.xlsx tables",
    "shared folder": "convert plan.xlsx shared",
    "templates": "templates shared",
    "handouts": "handouts plan.xlsx -o pages",
    "handouts, file by file": "handouts plan.xlsx -o pages",
    "shared folder, file by file": "convert plan.xlsx shared",
}
NEED_ROOM = ("open", "os.mkdir", "os.link", "fsync")
REMOVALS = ("os.remove", "os.rmdir")
STEPS = (*NEED_ROOM, "os.rename", "os.chmod", "os.chown", "exchange", *REMOVALS)
SIGNALS = {"kill": signal.SIGKILL, "end": signal.SIGTERM}
# Of each mishap at random, besides those at the steps that change what the planner sees. A large number tries all.
POINTS = int(os.environ.get("MISHAP_POINTS", 1))


def main(home):
    chance, trials = random.Random(23), {}
    make_repeatable(home)
    prepare(start := home / "start")
    for name, command in COMMANDS.items():
        run = functools.partial(trial, start, home / "work", command.split(), swaps="file by file" not in name)
        reset(start, home / "work")
        assert cli.run(command.split()) == 0  # loads its libraries, once for all trials
        old, new = files(start), run("none", 0)
        size = max(Path(name).stat().st_size for name, content in new["files"].items() if old.get(name) != content)
        steps = new["steps"]
        decisive = [at for at, step in enumerate(steps) if step in ("os.rename", "exchange")][-4:]
        points = [("kill", at) for at in (*decisive, decisive[-1] + 1)]
        points += [(mishap, at) for mishap in ("end", "fault") for at in decisive[-2:]]
        for mishap in ("kill", "end", "full", "fault"):
            points += [(mishap, at) for at in chance.sample(range(len(steps)), min(POINTS, len(steps)))]
        points += [(mishap, chance.randrange(size)) for mishap in ("kill at byte", "full at byte")]
        tried = [{"mishap": mishap, "at": at, **run(mishap, at)} for mishap, at in dict.fromkeys(points)]
        trials[name] = {"old": old, "new": new["files"], "trials": tried}
    (home / "trials.json").write_text(json.dumps(trials))


def make_repeatable(home):
    """The same command must give the same bytes. It is noon, so that no day ends meanwhile."""
    os.environ |= {"TZ": f"NOON{time.gmtime().tm_hour - 12}", "XDG_CACHE_HOME": str(home / "cache")}
    time.tzset()
    tempfile.tempdir = str(home)
    now, solved = datetime.datetime.now(), {}
    result_pages.datetime = SimpleNamespace(datetime=SimpleNamespace(now=lambda: now))
    delivery.summary_map = lambda results: (None, ())

    def once(study, *arguments, run=solve._run):
        if (settings := study.scenarios[0].settings) not in solved:
            solved[settings] = run(study, *arguments)
        return solved[settings]

    solve._run = once
    os.fsync = lambda descriptor: sys.audit("fsync")
    filling.exchange = lambda *paths, exchange=filling.exchange: sys.audit("exchange") or exchange(*paths)


def prepare(folder):
    """A solved plan, with the outputs of an earlier one and with files of the planner's among them."""
    folder.mkdir()
    os.chdir(folder)
    own = {
        "areas.csv": 'ID,Demand,WKT\nA,10,"POLYGON ((8 50, 9 50, 9 51, 8 51, 8 50))"\n',
        "sites.csv": "ID,X,Y\nS,8.4,50.4\n",
        "border.geojson": '{"type":"Polygon","coordinates":[[[7.9,49.9],[9,49.9],[9,50.9],[7.9,49.9]]]}',
        "journeys.csv": "an earlier export",
        **dict.fromkeys(("pages/stations/notes.html", "pages/logos/ours.svg", "shared/minutes.txt"), "mine"),
    }
    for name, text in own.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text)
    write_template(Path("lake.xlsx"), study_plans.grids(lakeside(folder)))
    write_template(Path("plan.xlsx"), grids(Settings=[*SETTINGS, ["Outline file", "border.geojson"]]))
    shutil.copy("plan.xlsx", "linked.xlsx")
    assert cli.run([*COMMANDS["solve"].split(), "--set", "Title=Earlier", "--set", "Vaccinations per physician=9"]) == 0
    for name in ("email", "handouts"):
        assert cli.run(COMMANDS[name].split()) == 0
    assert cli.run(["solve", "plan.xlsx", "--no-report", "--set", "Title=Later", "--set", "Period=day"]) == 0


def reset(start, work):
    os.chdir(start)
    shutil.rmtree(work, ignore_errors=True)
    os.chdir(shutil.copytree(start, work))
    os.link("linked.xlsx", ".twin")


def trial(start, work, arguments, mishap, at, swaps):
    reset(start, work)
    with mmap.mmap(-1, 2**16) as steps:
        if not (child := os.fork()):
            try:
                os._exit(suffer(arguments, mishap, at, swaps, steps))
            finally:
                os._exit(99)
        code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        taken = steps.read().rstrip(b"\0").decode().split()
    litter = [str(path) for path in Path().rglob(".vaxloc-*")]
    return {"code": code, "steps": taken, "files": files(work), "litter": litter}


def suffer(arguments, mishap, at, swaps, steps):
    taken = 0

    def step(event, values):
        nonlocal taken
        if event not in STEPS or (event == "open" and not values[2] & (os.O_WRONLY | os.O_RDWR)):
            return
        if event == "open" and values[0] == os.devnull:
            return
        steps.write(event.encode() + b" ")
        number, taken = taken, taken + 1
        if mishap in SIGNALS and number == at:
            signal.raise_signal(SIGNALS[mishap])
        is_full = mishap == "full" and number >= at and event in NEED_ROOM
        if is_full or (mishap == "fault" and number == at and event not in REMOVALS):
            raise OSError(errno.ENOSPC, "No space left on device")

    random.seed(1)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    if mishap.endswith("at byte"):
        signal.signal(signal.SIGXFSZ, signal.SIG_DFL if mishap == "kill at byte" else signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_FSIZE, (at, at))
    if not swaps:
        filling.exchange = lambda *paths: False
    sys.addaudithook(step)
    return cli.run(arguments)


def digest(path):
    return hashlib.sha256(path.read_bytes()).hexdigest() if path.is_file() else "folder"


def files(folder):
    names = (path.relative_to(folder) for path in folder.rglob("*"))
    return {str(name): digest(folder / name) for name in names if not any(part[0] == "." for part in name.parts)}


if __name__ == "__main__":
    main(Path(sys.argv[1]))
