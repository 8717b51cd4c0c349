"""The portable folder's vaxloc.exe: a double-click starts a plan, and a workbook that is dropped on it is solved."""

from __future__ import annotations

import ctypes
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NoReturn

from vaxloc import cli
from vaxloc.base.files import unused_name
from vaxloc.base.folders import can_write
from vaxloc.base.outputs import open_file
from vaxloc.cli.console import Exit, show, tell, warn
from vaxloc.delivery import default_result_path, report_beside
from vaxloc.text import say
from vaxloc.windows.registry import register

_DOCUMENTS = 5  # CSIDL_PERSONAL


def main() -> NoReturn:
    arguments = sys.argv[1:]
    cli.prepare()
    register()  # the folder may have been moved
    if not arguments:
        code = start_plan()
    elif all(Path(argument).is_absolute() for argument in arguments):  # as Explorer gives what is dropped
        code = solve_all(list(map(Path, arguments)))
    else:
        cli.leave(cli.run(arguments))
    if (arguments or code) and _has_own_window():
        with suppress(EOFError, KeyboardInterrupt):
            input("\n" + say("You can close this window."))
    cli.leave(code)


def start_plan() -> int:
    show(say("Making a new plan. The first start takes a minute."))
    folder = next((each for each in (_documents(), Path.home()) if each and can_write(each)), Path.cwd())
    plan = folder / "Vaccination plan.xlsm"
    plan = unused_name(plan, "new") if plan.exists() else plan
    code = cli.run(["new", str(plan)])
    return _open(plan) if code == Exit.DONE else code


def solve_all(plans: Sequence[Path]) -> int:
    codes: list[int] = []
    for plan in plans:
        if Exit.INTERRUPTED in codes:
            break
        show(f"\n{plan.name}")
        show(say("To stop early and keep the best plan so far, press Ctrl+C."))
        # An open workbook's results go beside it, under another name. Its report keeps this one.
        report, notes = report_beside(default_result_path(plan))
        warn(notes)
        before = _written(report)
        codes.append(cli.run(["solve", str(plan), "--report", str(report)]))
        if _written(report) != before:
            _open(report)
    return max(codes)


def _written(path: Path) -> int | None:
    with suppress(OSError):
        return path.stat().st_mtime_ns
    return None


def _open(path: Path) -> int:
    if trouble := open_file(path):
        tell(trouble)
    return Exit.FAILED if trouble else Exit.DONE


def _documents() -> Path | None:
    """Wherever OneDrive or the IT department has put it."""
    path = ctypes.create_unicode_buffer(260)
    if sys.platform == "win32":
        ctypes.windll.shell32.SHGetFolderPathW(None, _DOCUMENTS, None, 0, path)
    return Path(path.value) if path.value else None


def _has_own_window() -> bool:
    """With only vaxloc.exe and its Python in it, the window goes when they end, and the message with it."""
    if sys.platform == "win32" and sys.stdin and sys.stdin.isatty():
        return 0 < int(ctypes.windll.kernel32.GetConsoleProcessList((ctypes.c_ulong * 8)(), 8)) <= 2
    return False
