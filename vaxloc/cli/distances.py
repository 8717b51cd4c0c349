"""`vaxloc distances`."""

import math
from pathlib import Path
from typing import Annotated

import typer

from vaxloc.base.errors import InputError, InputLog
from vaxloc.base.outputs import check_output
from vaxloc.cli.console import one_line, show, warn
from vaxloc.cli.options import Overrides, Plan
from vaxloc.delivery import inputs_of
from vaxloc.text import say, say_n


def distances(
    plan: Plan,
    output: Annotated[Path, typer.Option("-o", "--output", metavar="OUT.csv", help="Where the table goes.")],
    scenario: Annotated[
        str | None, typer.Option(metavar="NAME", help="Take this scenario's settings. By default, the first one's.")
    ] = None,
    overrides: Overrides = None,
) -> None:
    """Export the journeys by road: all, or those within the Radius."""
    from vaxloc.cli.steps import steps_shown
    from vaxloc.study.files import read_study
    from vaxloc.study.own_values import radii
    from vaxloc.workbook.distance_table import write_distances

    study = read_study(plan, overrides=overrides or (), only=[scenario] if scenario else ())
    if study.roads is None:
        message = say("The plan has no roads to travel on. Name an OpenStreetMap extract in the setting Roads file.")
        raise InputError(message)
    first, log = study.scenarios[0], InputLog()
    settings = first.settings
    check_output(output, (".csv",), inputs=inputs_of(plan, (each.settings for each in study.scenarios)))
    with steps_shown() as watcher:
        pairs = write_distances(study, settings, output, watcher, log)
    warn(log.notes)
    values = {"file": output, "how": settings.how}
    show(say_n("Wrote {file}: {n} journey {how}.", "Wrote {file}: {n} journeys {how}.", pairs, **values))
    if math.isfinite(radius := radii(study.tables.regions, settings).max()):
        show(say("It has those within the Radius of {radius} {unit}.", radius=radius, unit=settings.distance_unit))
    if len(study.scenarios) > 1:
        show(say("The settings are those of the scenario {name}.", name=one_line(first.name)))
    show(say("The times are estimates without traffic, from the data of OpenStreetMap's contributors (ODbL)."))
