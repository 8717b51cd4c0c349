"""`vaxloc check`, `convert`, `buttons` and `doctor`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from vaxloc import delivery
from vaxloc.base.errors import InputError
from vaxloc.base.outputs import GEOJSON, check_output
from vaxloc.cli.console import Exit, show, tell, warn
from vaxloc.cli.options import Overrides, Plan, Scenarios
from vaxloc.windows import registry


def check(plan: Plan, scenarios: Scenarios = None, overrides: Overrides = None) -> None:
    """List every input problem, without solving."""
    from vaxloc.cli.steps import steps_shown
    from vaxloc.cli.summary import contents
    from vaxloc.study.files import read_study
    from vaxloc.study.journeys.routing import routed

    study = read_study(plan, overrides=overrides or (), only=scenarios or ())
    with steps_shown() as watcher:
        study = routed(study, watcher)
    warn(study.notes)
    show(f"{plan} is ready to solve: {contents(study)}.")


def convert(
    source: Annotated[Path, typer.Argument(metavar="IN", help="An .xlsx, .xlsm, .xls, .xlsb or .ods, or a folder.")],
    target: Annotated[Path, typer.Argument(metavar="OUT", help="An .xlsx, a folder for CSV files, or a .geojson.")],
) -> None:
    """Convert between workbooks and CSV files, or to GeoJSON."""
    if target.suffix.lower() in GEOJSON:
        from vaxloc.workbook.restore import restore_results

        check_output(target, GEOJSON)
        results, notes = restore_results(source)
        warn(notes)
        delivery.save_geojson(results, target)
    else:
        from vaxloc.workbook.convert import convert as convert_files

        for note in convert_files(source, target):
            tell(f"Note: {note}")
    show(f"Wrote {target}")


def buttons(
    plan: Annotated[Path | None, typer.Argument(metavar="[PLAN]", help="An .xlsx or .xlsm workbook.")] = None,
) -> None:
    """Give a plan its buttons, or repair them. On Windows, all buttons then use this vaxloc."""
    from vaxloc.excel.install import add_buttons

    if plan is None and sys.platform != "win32":
        raise InputError("Name the workbook, as in: vaxloc buttons plan.xlsx")
    if plan is not None:
        show(f"{add_buttons(plan)} has its buttons, set up for this computer. Open it in Excel and enable macros.")
    if registry.register():
        show("The buttons of a colleague's workbook will find this vaxloc too.")
    elif plan is None:
        raise InputError("Windows does not let vaxloc note where it is. Set up each workbook: vaxloc buttons plan.xlsm")


def doctor(
    plan: Annotated[Path | None, typer.Argument(metavar="[PLAN]", help="A workbook whose buttons to examine.")] = None,
) -> None:
    """Say what is missing on this computer, and how to mend it."""
    from vaxloc.doctor import examine

    findings = examine(plan)
    for finding in findings:
        show(f"{'ok  ' if finding.ok else 'MEND'}  {finding.what}")
        if finding.mend:
            show(f"      {finding.mend}")
    raise typer.Exit(Exit.DONE if all(finding.ok for finding in findings) else Exit.FAILED)
