"""`vaxloc check`, `keep`, `convert`, `buttons` and `doctor`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from vaxloc import delivery
from vaxloc.base.errors import InputError
from vaxloc.base.outputs import GEOJSON, check_output
from vaxloc.cli.console import Exit, one_line, show, tell, warn
from vaxloc.cli.options import Overrides, Plan, Scenarios
from vaxloc.text import say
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
    show(say("{plan} is ready to solve: {contents}.", plan=plan, contents=contents(study)))


def keep(
    plan: Annotated[Path, typer.Argument(metavar="PLAN", help="A solved .xlsx or .xlsm workbook.")],
    scenario: Annotated[str | None, typer.Option(metavar="NAME", help="By default, the first.")] = None,
) -> None:
    """Make the solved plan the Current plan, to compare later ones with."""
    from vaxloc.workbook.keeping import keep as keep_plan

    account, notes = keep_plan(plan, scenario)
    warn(notes)
    show(one_line(account))


def convert(
    source: Annotated[Path, typer.Argument(metavar="IN", help="An .xlsx, .xlsm, .xls, .xlsb or .ods, or a folder.")],
    target: Annotated[Path, typer.Argument(metavar="OUT", help="An .xlsx, a folder for CSV files, or a .geojson.")],
) -> None:
    """Convert between workbooks and CSV files, or to GeoJSON."""
    if target.suffix.lower() in GEOJSON:
        from vaxloc.workbook.restore import restore_results

        results, notes = restore_results(source)
        check_output(target, GEOJSON, inputs=delivery.inputs_of(source, (each.settings for each in results)))
        warn(notes)
        delivery.save_geojson(results, target)
    else:
        from vaxloc.workbook.convert import convert as convert_files

        for note in convert_files(source, target):
            tell(say("Note: {message}", message=note))
    show(say("Wrote {path}", path=target))


def buttons(
    plan: Annotated[Path | None, typer.Argument(metavar="[PLAN]", help="An .xlsx or .xlsm workbook.")] = None,
) -> None:
    """Give a plan its buttons, or repair them. On Windows, all buttons then use this vaxloc."""
    from vaxloc.excel.install import add_buttons

    if plan is None and sys.platform != "win32":
        raise InputError(say("Name the workbook, as in: vaxloc buttons plan.xlsx"))
    if plan is not None:
        path = add_buttons(plan, warn)
        show(say("{path} has its buttons, set up for this computer. Open it in Excel and enable macros.", path=path))
    if registry.register():
        show(say("The buttons of a colleague's workbook will find this vaxloc too."))
    elif plan is None:
        raise InputError(
            say("Windows does not let vaxloc note where it is. Set up each workbook: vaxloc buttons plan.xlsm")
        )


def doctor(
    plan: Annotated[Path | None, typer.Argument(metavar="[PLAN]", help="A workbook whose buttons to examine.")] = None,
) -> None:
    """Say what is missing on this computer, and how to fix it."""
    from vaxloc.doctor import examine

    checks, marks = examine(plan), {True: say("ok"), False: say("FIX")}
    width = max(map(len, marks.values())) + 2
    for each in checks:
        show(marks[each.ok].ljust(width) + each.what)
        if each.fix:
            show(" " * width + each.fix)
    raise typer.Exit(Exit.DONE if all(each.ok for each in checks) else Exit.FAILED)
