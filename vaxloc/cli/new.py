"""`vaxloc new`."""

from pathlib import Path
from typing import Annotated

import typer

from vaxloc.cli.console import show, tell, typed, warn
from vaxloc.outputs import WORKBOOK, check_output
from vaxloc.reading.cells import Grid
from vaxloc.reading.fields import Sheet
from vaxloc.reading.problems import InputError
from vaxloc.study.schema import REGIONS, STATIONS


def new(
    plan: Annotated[Path, typer.Argument(metavar="PLAN", help="The workbook to make: .xlsx, or .xlsm with buttons.")],
    example: Annotated[
        str | None, typer.Option(metavar="NAME", help="Fill it with an example: small or germany.")
    ] = None,
    country: Annotated[
        str | None, typer.Option(metavar="CODE", help="Fill it with a country's places from GeoNames, such as KE.")
    ] = None,
    regions: Annotated[Path | None, typer.Option(metavar="FILE", help="Take the regions from this table.")] = None,
    stations: Annotated[Path | None, typer.Option(metavar="FILE", help="Take the stations from this table.")] = None,
    region_columns: Annotated[
        list[str] | None,
        typer.Option(
            "--region-column",
            metavar="COLUMN=HEADING",
            help='The heading that --regions has for a column, such as "Population=Residents". May be repeated.',
        ),
    ] = None,
    station_columns: Annotated[
        list[str] | None, typer.Option("--station-column", metavar="COLUMN=HEADING", help="The same for --stations.")
    ] = None,
) -> None:
    """Start a workbook: blank, an example, or from your tables."""
    from vaxloc.examples import Content, example_content
    from vaxloc.examples.countries import country_content
    from vaxloc.workbook.template import write_template

    check_output(plan, WORKBOOK)
    if plan.exists():
        raise InputError(f"{plan} exists already, and is left as it is. Choose another name, or delete it first.")
    if example is not None and (country is not None or regions or stations):
        raise InputError("An example is complete in itself: leave out --country, --regions and --stations.")
    if country is not None and regions:
        raise InputError("Give either --country or --regions.")
    own = [*_imported(regions, REGIONS, region_columns), *_imported(stations, STATIONS, station_columns)]
    if example is not None:
        content = example_content(example)
    elif country is not None:
        content = country_content(country, with_stations=not stations)
    else:
        content = Content()
    write_template(plan, [*content.grids, *own], notes=content.notes)
    show(f"Wrote {plan}")
    if not (own or content.grids):
        show("Fill in its Regions, Stations and Settings sheets.")
    elif country is not None:
        show("Read the data's caveats on its Start sheet.")
    if own:
        _tell_what_is_missing(plan)
    show(f"Next: vaxloc solve {typed(plan)}")


def _imported(path: Path | None, sheet: Sheet, pairs: list[str] | None) -> list[Grid]:
    if path is None:
        if pairs:
            raise InputError(f"Naming a column of the {sheet.name.lower()} needs --{sheet.name.lower()} FILE.")
        return []
    from vaxloc.importing.table import import_table

    columns = {}
    for pair in pairs or ():
        ours, _, theirs = (part.strip() for part in pair.partition("="))
        if not (ours and theirs):
            raise InputError(f'"{pair}" should read COLUMN=HEADING, such as "ID=Code".')
        columns[ours] = theirs
    grid, notes = import_table(path, sheet, columns)
    warn(notes)
    tell(f"Read {len(grid.rows) - 1:,} rows of {sheet.name.lower()} from {path}.")
    return [grid]


def _tell_what_is_missing(plan: Path) -> None:
    from vaxloc.study.files import read_study

    try:
        read_study(plan)
    except InputError as missing:
        show(f"Before it can be solved:\n{missing}")
