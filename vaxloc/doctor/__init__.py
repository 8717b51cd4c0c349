"""Says what is missing for vaxloc and its buttons on this computer, and how to fix it."""

from __future__ import annotations

from pathlib import Path

from vaxloc.doctor.checks import Check
from vaxloc.doctor.computer import examine_excel, examine_python
from vaxloc.text import say


def examine(path: Path | None) -> list[Check]:
    """This computer, and the workbook's buttons if one is given. Nothing is changed, and no macro is run."""
    checks = [*examine_python(), *examine_excel()]
    if path is None:
        return checks
    # Reading a workbook takes libraries, and a broken one may crash the doctor.
    if not all(check.ok for check in checks if check.is_about_reading):
        return [*checks, Check(False, say("{file} was not examined.", file=path.name), say("Fix the libraries first."))]
    from vaxloc.doctor.workbook import examine_workbook

    return [*checks, *examine_workbook(path)]
