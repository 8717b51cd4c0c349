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

from vaxloc.doctor.findings import Finding, either
from vaxloc.version import __version__
from vaxloc.windows import registry
from vaxloc.windows.runtime import MISSING_RUNTIME, is_missing_library

_REINSTALL = "Install vaxloc again, with its dependencies."
_READ = "import vaxloc.doctor.workbook, python_calamine"
_SOLVE = (
    "import vaxloc.planning.scenario, cvxpy, highspy, numba, ortools.graph.python.min_cost_flow, osmium; "
    "x = cvxpy.Variable(integer=True); "
    "assert round(cvxpy.Problem(cvxpy.Minimize(x), [x >= 1.5]).solve(solver='SCIP')) == 2; "
    "assert numba.njit(lambda: 2)() == 2"
)
_CLICK = "import vaxloc.excel.caller; vaxloc.excel.caller.load_xlwings(); import pyopenvba, vaxloc.excel.actions"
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
    return (said[-1] if said else f"exit code {done.returncode}") if done.returncode else ""


def examine_python() -> Iterator[Finding]:
    yield Finding(True, f"vaxloc {__version__} runs on Python {sys.version.split()[0]} at {sys.executable}.")
    yield replace(_trial(_READ, "Workbooks can be read.", "Workbooks cannot be read"), is_about_reading=True)
    yield _trial(_SOLVE, "The solvers load, and SCIP solves a test problem.", "The solvers do not work")
    yield _trial(_CLICK, "The buttons' Python side loads.", "The buttons cannot start")


def _trial(code: str, good: str, bad: str) -> Finding:
    fault = _failure_of(code)
    return either(not fault, good, f"{bad}: {fault}", str(MISSING_RUNTIME) if is_missing_library(fault) else _REINSTALL)


def examine_excel() -> Iterator[Finding]:
    if sys.platform == "win32":
        yield from _windows()
    elif sys.platform == "darwin":
        yield from _mac()
    else:
        yield Finding(True, "The buttons need Excel on Windows or macOS. Here, use vaxloc solve, which does the same.")


def _windows() -> Iterator[Finding]:
    installed = registry.read("HKEY_CLASSES_ROOT", r"Excel.Application\CLSID", "") is not None
    yield either(installed, "Excel is installed.", "Excel was not found.", "Install it, or use vaxloc solve.")
    security = r"Microsoft\Office\16.0\Excel\Security"
    levels = (
        registry.read("HKEY_CURRENT_USER", rf"Software\{kind}{security}", "VBAWarnings") for kind in ("Policies\\", "")
    )
    yield either(
        next((level for level in levels if level is not None), None) not in _MACROS_OFF_WITHOUT_ASKING,
        "Excel's settings let you enable macros.",
        "Excel is set to block unsigned macros, unless the workbook is in a trusted location.",
        "Ask your IT department for a trusted location, or use vaxloc solve, which needs no macros.",
    )
    yield either(
        not _defender_blocks_office(),
        "No policy of Defender's forbids Excel to start programs.",
        "Defender forbids Excel to start programs, so the buttons cannot work.",
        "Use vaxloc solve, or drop the workbook on the portable vaxloc.exe. Only your IT department can lift it.",
    )
    found = registry.registered_python()
    yield either(
        bool(found) and Path(found).parent == Path(sys.executable).parent,
        "Buttons start this vaxloc.",
        f"Buttons start another vaxloc, {found}." if found else "A colleague's buttons would not find this vaxloc.",
        "Run: vaxloc buttons",
    )


def _defender_blocks_office() -> bool:
    """As set by group policy, or by Intune."""
    rules = rf"{_DEFENDER}\Windows Defender Exploit Guard\ASR\Rules"
    listed = str(registry.read("HKEY_LOCAL_MACHINE", rf"{_DEFENDER}\Policy Manager", "ASRRules")).lower().split("|")
    return (
        str(registry.read("HKEY_LOCAL_MACHINE", rules, _NO_CHILD_PROCESSES)) == "1"
        or f"{_NO_CHILD_PROCESSES}=1" in listed
    )


def _mac() -> Iterator[Finding]:
    installed = any((root / "Applications" / "Microsoft Excel.app").exists() for root in (Path("/"), Path.home()))
    yield either(installed, "Excel is installed.", "Excel was not found.", "Install it, or use vaxloc solve.")
    yield either(
        " " not in sys.executable,
        "The path to Python has no spaces.",
        "The path to Python has a space, which xlwings cannot start on a Mac.",
        "Install vaxloc in a folder without spaces.",
    )
    yield either(
        has_mac_script(_xlwings_version()),
        "xlwings' script for Excel is installed.",
        "Excel lacks the script through which xlwings starts Python.",
        f"Run: {Path(sys.executable).with_name('xlwings')} runpython install",
    )


def _xlwings_version() -> str | None:
    with suppress(importlib.metadata.PackageNotFoundError):
        return importlib.metadata.version("xlwings")
    return None


def has_mac_script(version: str | None) -> bool:
    return (Path.home() / _MAC_SCRIPTS / f"xlwings-{version}.applescript").exists()
