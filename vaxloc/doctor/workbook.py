"""A workbook's buttons."""

from __future__ import annotations

import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from vaxloc.base.errors import InputError
from vaxloc.doctor.computer import has_mac_script
from vaxloc.doctor.findings import Finding, either
from vaxloc.excel.install import configuration, missing_buttons
from vaxloc.reading.cells import cell_text
from vaxloc.windows import registry
from vaxloc.workbook import vba
from vaxloc.workbook.layout.start import BUTTONS, LATER_BUTTONS
from vaxloc.workbook.macros import opened


def examine_workbook(path: Path) -> Iterator[Finding]:
    mend = f'Close it, and run: vaxloc buttons "{path}"'
    with opened(path) as book:
        projects = [book.package.read(part) for part in book.package.related(book.part, "vbaProject")]
        missing = missing_buttons(book)
    if not projects or path.suffix.lower() != ".xlsm":
        yield Finding(False, f"{path.name} has no buttons.", mend)
        return
    later = [caption for caption in missing if caption in LATER_BUTTONS]
    offer = f'lacks only the newer button {", ".join(later)}, which this adds: vaxloc buttons "{path}"'
    state = f"{path.name} {offer if later else 'has all its buttons.'}"
    yield either(missing == later, state, f"Buttons are missing: {', '.join(missing)}.", mend)
    try:
        code = "\n".join(vba.modules_of(projects[0]).values())
        macros = [macro for caption, macro in BUTTONS.items() if caption not in later]
        whole = all(f"Sub {macro}(" in code for macro in macros) and vba.can_run_python(projects[0])
    except InputError as error:
        yield Finding(False, "Its macros cannot be read.", str(error))
        return
    yield either(whole, "Its macros are in place.", "Some of the buttons' macros are missing.", mend)
    version = vba.xlwings_version(code)
    if sys.platform == "darwin" and version and not has_mac_script(version):
        yield Finding(False, f"Its macros are for xlwings {version}, whose script Excel lacks.", mend)
    yield _interpreter(path, code, mend)
    if sys.platform == "win32" and _is_from_the_internet(path):
        unblock = "Right-click the file, choose Properties, and tick Unblock."
        yield Finding(False, "It came by mail or download, so Excel blocks its macros.", unblock)


def _interpreter(path: Path, code: str, mend: str) -> Finding:
    """The workbook may name any program, so that is compared with this Python and never started."""
    values = configuration(path)
    named = os.path.expandvars(cell_text(values.get(vba.interpreter_key()) or values.get("INTERPRETER")))
    if "VaxlocFindPython" in code:  # the first release's macros know only the workbook's own entry
        named = registry.registered_python() or named
    found = shutil.which(named) if named else None
    if found is None:
        where = f": they look for Python at {named}" if named else ""
        return Finding(False, f"Its buttons are not set up for this computer{where}.", mend)
    # Not resolved: each virtual environment's Python is a link to the same program.
    same = Path(found).parent.resolve() == Path(sys.executable).parent.resolve()
    return either(same, "Its buttons start this Python.", f"Its buttons start another Python, {named}.", mend)


def _is_from_the_internet(path: Path) -> bool:
    with suppress(OSError):
        mark = Path(f"{path}:Zone.Identifier").read_bytes()
        return b"ZoneId=3" in mark or b"ZoneId=4" in mark
    return False
