"""Says what is missing for vaxloc and its buttons on this computer, and how to mend it."""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from vaxloc.excel.install import configuration, missing_buttons
from vaxloc.reading.cells import cell_text
from vaxloc.reading.problems import InputError
from vaxloc.version import __version__
from vaxloc.workbook import vba
from vaxloc.workbook.layout.start import BUTTONS
from vaxloc.workbook.macros import opened

_REINSTALL = "Install vaxloc again, with its dependencies."
_SOLVE_SOMETHING = (
    "import cvxpy; x = cvxpy.Variable(integer=True); "
    "assert round(cvxpy.Problem(cvxpy.Minimize(x), [x >= 1.5]).solve(solver='SCIP')) == 2"
)
_PATIENCE = 120  # seconds; a virus scanner makes a first import slow
_MAC_SCRIPTS = Path("Library", "Application Scripts", "com.microsoft.Excel")
_MACROS_OFF_WITHOUT_ASKING = (3, 4)  # values of VBAWarnings: only signed macros, and none


@dataclass(frozen=True)
class Finding:
    ok: bool
    what: str
    mend: str = ""


def examine(path: Path | None) -> list[Finding]:
    """This computer, and the workbook's buttons if one is given. Nothing is changed, and no macro is run."""
    workbook = [] if path is None else list(_workbook(path))
    return [*_python(), *_excel(), *workbook]


def _finding(ok: bool, good: str, bad: str, mend: str) -> Finding:
    return Finding(True, good) if ok else Finding(False, bad, mend)


def _failure_of(code: str) -> str:
    """Why this Python cannot run the code, or "". It runs apart, since a broken library may crash."""
    try:
        done = subprocess.run([sys.executable, "-P", "-c", code], capture_output=True, timeout=_PATIENCE, check=False)
    except (OSError, subprocess.TimeoutExpired) as fault:
        return str(fault)
    said = done.stderr.decode(errors="replace").strip().splitlines()
    return (said[-1] if said else f"exit code {done.returncode}") if done.returncode else ""


def _python() -> Iterator[Finding]:
    yield Finding(True, f"vaxloc {__version__} runs on Python {sys.version.split()[0]} at {sys.executable}.")
    fault = _failure_of(_SOLVE_SOMETHING)
    yield _finding(not fault, "SCIP solves a test problem.", f"SCIP does not work: {fault}", _REINSTALL)
    fault = _failure_of("import xlwings, pyopenvba, vaxloc.excel.actions")
    yield _finding(not fault, "The buttons' Python side loads.", f"The buttons cannot start: {fault}", _REINSTALL)


def _excel() -> Iterator[Finding]:
    if sys.platform == "win32":
        yield from _windows()
    elif sys.platform == "darwin":
        yield from _mac()
    else:
        yield Finding(True, "The buttons need Excel on Windows or macOS. Here, use vaxloc solve, which does the same.")


def _windows() -> Iterator[Finding]:
    installed = _registry("HKEY_CLASSES_ROOT", r"Excel.Application\CLSID", "") is not None
    yield _finding(installed, "Excel is installed.", "Excel was not found.", "Install it, or use vaxloc solve.")
    security = r"Microsoft\Office\16.0\Excel\Security"
    levels = (
        _registry("HKEY_CURRENT_USER", rf"Software\{kind}{security}", "VBAWarnings") for kind in ("Policies\\", "")
    )
    yield _finding(
        next((level for level in levels if level is not None), None) not in _MACROS_OFF_WITHOUT_ASKING,
        "Excel's settings let you enable macros.",
        "Excel is set to block unsigned macros, unless the workbook is in a trusted location.",
        "Ask your IT department for a trusted location, or use vaxloc solve, which needs no macros.",
    )


def _registry(hive: str, key: str, name: str) -> object:
    if sys.platform == "win32":
        import winreg

        with suppress(OSError), winreg.OpenKey(getattr(winreg, hive), key) as opened_key:
            return winreg.QueryValueEx(opened_key, name)[0]
    return None


def _mac() -> Iterator[Finding]:
    installed = any((root / "Applications" / "Microsoft Excel.app").exists() for root in (Path("/"), Path.home()))
    yield _finding(installed, "Excel is installed.", "Excel was not found.", "Install it, or use vaxloc solve.")
    yield _finding(
        " " not in sys.executable,
        "The path to Python has no spaces.",
        "The path to Python has a space, which xlwings cannot start on a Mac.",
        "Install vaxloc in a folder without spaces.",
    )
    yield _finding(
        _has_mac_script(vba.xlwings_version(vba.installed_xlwings())),
        "xlwings' script for Excel is installed.",
        "Excel lacks the script through which xlwings starts Python.",
        f"Run: {Path(sys.executable).with_name('xlwings')} runpython install",
    )


def _has_mac_script(version: str | None) -> bool:
    return (Path.home() / _MAC_SCRIPTS / f"xlwings-{version}.applescript").exists()


def _workbook(path: Path) -> Iterator[Finding]:
    mend = f'Close it, and run: vaxloc buttons "{path}"'
    with opened(path) as book:
        projects = [book.package.read(part) for part in book.package.related(book.part, "vbaProject")]
        missing = missing_buttons(book)
    if not projects or path.suffix.lower() != ".xlsm":
        yield Finding(False, f"{path.name} has no buttons.", mend)
        return
    yield _finding(
        not missing, f"{path.name} has all its buttons.", f"Buttons are missing: {', '.join(missing)}.", mend
    )
    try:
        code = "\n".join(vba.modules_of(projects[0]).values())
        whole = all(f"Sub {macro}(" in code for macro in BUTTONS.values()) and vba.can_run_python(projects[0])
    except InputError as error:
        yield Finding(False, "Its macros cannot be read.", str(error))
        return
    yield _finding(whole, "Its macros are in place.", "Some of the buttons' macros are missing.", mend)
    version = vba.xlwings_version(code)
    if sys.platform == "darwin" and version and not _has_mac_script(version):
        yield Finding(False, f"Its macros are for xlwings {version}, whose script Excel lacks.", mend)
    yield _interpreter(path, mend)
    if sys.platform == "win32" and _is_from_the_internet(path):
        unblock = "Right-click the file, choose Properties, and tick Unblock."
        yield Finding(False, "It came by mail or download, so Excel blocks its macros.", unblock)


def _interpreter(path: Path, mend: str) -> Finding:
    """The workbook may name any program, so that is compared with this Python and never started."""
    values = configuration(path)
    named = os.path.expandvars(cell_text(values.get(vba.interpreter_key()) or values.get("INTERPRETER")))
    found = shutil.which(named) if named else None
    if found is None:
        where = f": they look for Python at {named}" if named else ""
        return Finding(False, f"Its buttons are not set up for this computer{where}.", mend)
    # Not resolved: each virtual environment's Python is a link to the same program.
    same = Path(found).parent.resolve() == Path(sys.executable).parent.resolve()
    return _finding(same, "Its buttons start this Python.", f"Its buttons start another Python, {named}.", mend)


def _is_from_the_internet(path: Path) -> bool:
    with suppress(OSError):
        mark = Path(f"{path}:Zone.Identifier").read_bytes()
        return b"ZoneId=3" in mark or b"ZoneId=4" in mark
    return False
