"""A workbook's buttons."""

from __future__ import annotations

import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from vaxloc.base.errors import InputError
from vaxloc.doctor.checks import Check, either
from vaxloc.doctor.computer import has_mac_script
from vaxloc.excel.install import configuration, missing_buttons
from vaxloc.reading.cells import cell_text
from vaxloc.text import say, say_n
from vaxloc.windows import registry
from vaxloc.workbook import vba
from vaxloc.workbook.layout.start import BUTTONS, LATER_BUTTONS
from vaxloc.workbook.macros import opened


def examine_workbook(path: Path) -> Iterator[Check]:
    fix = say('Close it, and run: vaxloc buttons "{path}"', path=path)
    with opened(path) as book:
        projects = [book.package.read(part) for part in book.package.related(book.part, "vbaProject")]
        missing = missing_buttons(book)
    if not projects or path.suffix.lower() != ".xlsm":
        yield Check(False, say("{file} has no buttons.", file=path.name), fix)
        return
    later = [caption for caption in missing if caption in LATER_BUTTONS]
    if missing != later:
        yield Check(False, say("Buttons are missing: {buttons}.", buttons=missing), fix)
    elif later:
        offer = say_n(
            '{file} lacks only the newer button {buttons}, which this adds: vaxloc buttons "{path}"',
            '{file} lacks only the newer buttons {buttons}, which this adds: vaxloc buttons "{path}"',
            len(later),
            file=path.name,
            buttons=later,
            path=path,
        )
        yield Check(True, offer)
    else:
        yield Check(True, say("{file} has all its buttons.", file=path.name))
    try:
        code = "\n".join(vba.modules_of(projects[0]).values())
        macros = [macro for caption, macro in BUTTONS.items() if caption not in later]
        whole = all(f"Sub {macro}(" in code for macro in macros) and vba.can_run_python(projects[0])
    except InputError as error:
        yield Check(False, say("Its macros cannot be read."), str(error))
        return
    yield either(whole, say("Its macros are in place."), say("Some of the buttons' macros are missing."), fix)
    version = vba.xlwings_version(code)
    if sys.platform == "darwin" and version and not has_mac_script(version):
        yield Check(False, say("Its macros are for xlwings {version}, whose script Excel lacks.", version=version), fix)
    yield _interpreter(path, code, fix)
    if sys.platform == "win32" and _is_from_the_internet(path):
        unblock = say("Right-click the file, choose Properties, and tick Unblock.")
        yield Check(False, say("It came by mail or download, so Excel blocks its macros."), unblock)


def _interpreter(path: Path, code: str, fix: str) -> Check:
    """The workbook may name any program, so that is compared with this Python and never started."""
    values = configuration(path)
    named = os.path.expandvars(cell_text(values.get(vba.interpreter_key()) or values.get("INTERPRETER")))
    if "VaxlocFindPython" in code:  # the first release's macros know only the workbook's own entry
        named = registry.registered_python() or named
    if not named:
        return Check(False, say("Its buttons are not set up for this computer."), fix)
    if (found := shutil.which(named)) is None:
        lost = say("Its buttons are not set up for this computer: they look for Python at {path}.", path=named)
        return Check(False, lost, fix)
    # Not resolved: each virtual environment's Python is a link to the same program.
    same = Path(found).parent.resolve() == Path(sys.executable).parent.resolve()
    another = say("Its buttons start another Python, {path}.", path=named)
    return either(same, say("Its buttons start this Python."), another, fix)


def _is_from_the_internet(path: Path) -> bool:
    with suppress(OSError):
        mark = Path(f"{path}:Zone.Identifier").read_bytes()
        return b"ZoneId=3" in mark or b"ZoneId=4" in mark
    return False
