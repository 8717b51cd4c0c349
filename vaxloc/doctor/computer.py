"""Python, its libraries and Excel. No library is loaded in this process, since a broken one may crash it."""

from __future__ import annotations

import importlib.metadata
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from vaxloc.doctor.checks import Check, either
from vaxloc.engine.compiled import store
from vaxloc.text import say, say_n, sentences
from vaxloc.version import __version__
from vaxloc.windows import registry
from vaxloc.windows.runtime import MISSING_RUNTIME, is_missing_library

_READ = "import vaxloc.doctor.workbook, python_calamine"
_SOLVE = (  # not for the catalogue
    "import vaxloc.planning.scenario, cvxpy, highspy, numba, ortools.graph.python.min_cost_flow, osmium; "
    "x = cvxpy.Variable(integer=True); "
    "assert round(cvxpy.Problem(cvxpy.Minimize(x), [x >= 1.5]).solve(solver='SCIP')) == 2; "
    "assert numba.njit(lambda: 2)() == 2"
)
_CLICK = (  # not for the catalogue
    "import vaxloc.excel.caller; vaxloc.excel.caller.load_xlwings(); import pyopenvba, vaxloc.excel.actions"
)
_PATIENCE = 300  # seconds; a virus scanner makes a first import slow
_MAC_SCRIPTS = Path("Library", "Application Scripts", "com.microsoft.Excel")
_MACROS_OFF_WITHOUT_ASKING = (3, 4)  # values of VBAWarnings: only signed macros, and none
_DEFENDER = r"Software\Policies\Microsoft\Windows Defender"
_NO_CHILD_PROCESSES = "d4f940ab-401b-4efc-aadc-ad5f3c50688a"  # Defender's rule for Office


def _failure_of(code: str) -> str:
    """Why this Python cannot run the code, or ""."""
    # A file and no pipe, which any process that the child leaves behind would hold open.
    with tempfile.TemporaryFile() as errors:
        command, nowhere = [sys.executable, "-P", "-c", code], subprocess.DEVNULL
        try:
            done = subprocess.run(command, stdin=nowhere, stdout=nowhere, stderr=errors, timeout=_PATIENCE, check=False)
        except (OSError, subprocess.TimeoutExpired) as fault:
            return str(fault)
        errors.seek(0)
        said = errors.read().decode(errors="replace").strip().splitlines()
    if done.returncode == 0:
        return ""
    return said[-1] if said else say("Python ended with exit code {code}.", code=str(done.returncode))


def examine_python() -> Iterator[Check]:
    where = {"version": __version__, "python": sys.version.split()[0], "path": sys.executable}
    yield Check(True, say("vaxloc {version} runs on Python {python} at {path}.", **where))
    reading = _trial(_READ, say("Workbooks can be read."), say("Workbooks cannot be read."))
    yield replace(reading, is_about_reading=True)
    solving = _trial(_SOLVE, say("The solvers load, and SCIP solves a test problem."), say("The solvers do not work."))
    yield solving
    if solving.ok:
        yield _compiled_code()
    yield _trial(_CLICK, say("The buttons' Python side loads."), say("The buttons cannot start."))


def _compiled_code() -> Check:
    sound, damaged = store.survey()
    if not store.can_keep():
        fact = say("No folder can keep the search's compiled code, so a run may spend some seconds on making it again.")
        return Check(False, fact, say("Set the environment variable NUMBA_CACHE_DIR to a folder that you can write."))
    if damaged:
        fact = say_n(
            "{n} file of the search's compiled code is damaged: {files}.",
            "{n} files of the search's compiled code are damaged: {files}.",
            len(damaged),
            files=[*map(str, damaged)],
        )
        return Check(False, fact, say("Damaged code is never used, and is made again when needed. You may delete it."))
    if sound:
        return Check(True, say("The search's compiled code in {folder} is undamaged.", folder=sound[0].parent))
    return Check(True, say("The search is not compiled yet. The first larger plan spends some seconds on that."))


def _trial(code: str, good: str, bad: str) -> Check:
    fault = _failure_of(code)
    fix = str(MISSING_RUNTIME) if is_missing_library(fault) else say("Install vaxloc again, with its dependencies.")
    return either(not fault, good, sentences(bad, fault), fix)


def examine_excel() -> Iterator[Check]:
    if sys.platform == "win32":
        yield from _windows()
    elif sys.platform == "darwin":
        yield from _mac()
    else:
        yield Check(
            True, say("The buttons need Excel on Windows or macOS. Here, use vaxloc solve, which does the same.")
        )


def _excel(installed: bool) -> Check:
    fix = say("Install it, or use vaxloc solve.")
    return either(installed, say("Excel is installed."), say("Excel was not found."), fix)


def _windows() -> Iterator[Check]:
    installed = registry.read("HKEY_CLASSES_ROOT", r"Excel.Application\CLSID", "") is not None
    yield _excel(installed)
    security = r"Microsoft\Office\16.0\Excel\Security"
    levels = (
        registry.read("HKEY_CURRENT_USER", rf"Software\{kind}{security}", "VBAWarnings") for kind in ("Policies\\", "")
    )
    yield either(
        next((level for level in levels if level is not None), None) not in _MACROS_OFF_WITHOUT_ASKING,
        say("Excel's settings let you enable macros."),
        say("Excel is set to block unsigned macros, unless the workbook is in a trusted location."),
        say("Ask your IT department for a trusted location, or use vaxloc solve, which needs no macros."),
    )
    yield either(
        not _defender_blocks_office(),
        say("No policy of Defender's forbids Excel to start programs."),
        say("Defender forbids Excel to start programs, so the buttons cannot work."),
        say("Use vaxloc solve, or drop the workbook on the portable vaxloc.exe. Only your IT department can lift it."),
    )
    found = registry.registered_python()
    fix = say("Run: vaxloc buttons")
    if not found:
        yield Check(False, say("A colleague's buttons would not find this vaxloc."), fix)
    else:
        is_this = Path(found).parent == Path(sys.executable).parent
        another = say("Buttons start another vaxloc, {path}.", path=found)
        yield either(is_this, say("Buttons start this vaxloc."), another, fix)


def _defender_blocks_office() -> bool:
    """As set by group policy, or by Intune."""
    rules = rf"{_DEFENDER}\Windows Defender Exploit Guard\ASR\Rules"
    listed = str(registry.read("HKEY_LOCAL_MACHINE", rf"{_DEFENDER}\Policy Manager", "ASRRules")).lower().split("|")
    return (
        str(registry.read("HKEY_LOCAL_MACHINE", rules, _NO_CHILD_PROCESSES)) == "1"
        or f"{_NO_CHILD_PROCESSES}=1" in listed
    )


def _mac() -> Iterator[Check]:
    installed = any((root / "Applications" / "Microsoft Excel.app").exists() for root in (Path("/"), Path.home()))
    yield _excel(installed)
    yield either(
        " " not in sys.executable,
        say("The path to Python has no spaces."),
        say("The path to Python has a space, which xlwings cannot start on a Mac."),
        say("Install vaxloc in a folder without spaces."),
    )
    yield either(
        has_mac_script(_xlwings_version()),
        say("xlwings' script for Excel is installed."),
        say("Excel lacks the script through which xlwings starts Python."),
        say("Run: {program} runpython install", program=Path(sys.executable).with_name("xlwings")),
    )


def _xlwings_version() -> str | None:
    with suppress(importlib.metadata.PackageNotFoundError):
        return importlib.metadata.version("xlwings")
    return None


def has_mac_script(version: str | None) -> bool:
    return (Path.home() / _MAC_SCRIPTS / f"xlwings-{version}.applescript").exists()
