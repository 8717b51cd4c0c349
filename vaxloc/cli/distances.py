"""`vaxloc distances`."""

from pathlib import Path
from typing import Annotated

import typer

from vaxloc.base.errors import InputError, InputLog
from vaxloc.base.outputs import check_output
from vaxloc.cli.console import one_line, show, warn
from vaxloc.cli.options import Overrides, Plan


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
    from vaxloc.results.numbers import count
    from vaxloc.study.files import read_study
    from vaxloc.text.formats import plain
    from vaxloc.workbook.distance_table import write_distances

    study = read_study(plan, overrides=overrides or (), only=[scenario] if scenario else ())
    if study.roads is None:
        raise InputError("The plan has no roads to travel on. Name an OpenStreetMap extract in the setting Roads file.")
    first, log = study.scenarios[0], InputLog()
    settings = first.settings
    tables = plan.glob("*.*") if plan.is_dir() else ()
    check_output(output, (".csv",), inputs=(*tables, *map(Path, filter(None, [settings.distances_file]))))
    with steps_shown() as watcher:
        pairs = write_distances(study, settings, output, watcher, log)
    warn(log.notes)
    within = (
        "" if settings.radius is None else f" within the Radius of {plain(settings.radius)} {settings.distance_unit}"
    )
    which = f", as in the scenario {one_line(first.name)}" * (len(study.scenarios) > 1)
    show(f"Wrote {output}: {count(pairs, 'journey')} {settings.how}{within}{which}.")
    show("The times are estimates without traffic, from the data of OpenStreetMap's contributors (ODbL).")
