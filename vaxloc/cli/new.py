"""`vaxloc new`."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from vaxloc.base.errors import InputError, InputProblem
from vaxloc.base.files import all_or_none, write_whole
from vaxloc.base.outputs import WORKBOOK, check_output, exists_already
from vaxloc.cli.console import show, typed, warn
from vaxloc.study.schema import NEWEST_FORMAT, REGIONS, STATIONS
from vaxloc.text import say, sentences
from vaxloc.windows import registry

if TYPE_CHECKING:
    from vaxloc.examples import Content
    from vaxloc.importing.maps.plan import Sources
    from vaxloc.importing.request import Request
    from vaxloc.importing.sheets import ImportedSheet


def new(
    plan: Annotated[Path, typer.Argument(metavar="PLAN", help="The workbook to make: .xlsx, or .xlsm with buttons.")],
    example: Annotated[
        str | None, typer.Option(metavar="NAME", help="Fill it with an example: small, autumn, campaign or germany.")
    ] = None,
    country: Annotated[
        str | None, typer.Option(metavar="CODE", help="Fill it with a country's places from GeoNames, such as KE.")
    ] = None,
    regions: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="FILE",
            help="Take the regions from this table, or from a part such as FILE#Sheet!A4:E9. Several are joined by ID "
            "or name.",
        ),
    ] = None,
    stations: Annotated[list[Path] | None, typer.Option(metavar="FILE", help="The same for the stations.")] = None,
    region_columns: Annotated[
        list[str] | None,
        typer.Option(
            "--region-column",
            metavar="COLUMN=HEADING",
            help='The heading that --regions has for a column, such as "Population=Residents", or its letter, or '
            "none to leave the column unread. May be repeated.",
        ),
    ] = None,
    station_columns: Annotated[
        list[str] | None, typer.Option("--station-column", metavar="COLUMN=HEADING", help="The same for --stations.")
    ] = None,
    no_headings: Annotated[
        bool,
        typer.Option("--no-headings", help="The first row is data. Of several files, those with headings keep them."),
    ] = False,
    encoding: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="For CSV files and shapefiles that are not UTF-8, such as cp1250."),
    ] = None,
    crs: Annotated[
        str | None, typer.Option(metavar="CODE", help="The system of map coordinates in the files, such as EPSG:27700.")
    ] = None,
    extract: Annotated[
        Path | None,
        typer.Option(
            "--map", metavar="EXTRACT", help="Take places, sites and roads from OpenStreetMap's .osm.pbf file."
        ),
    ] = None,
    population: Annotated[
        Path | None,
        typer.Option(
            metavar="GRID",
            help="Count the people of --map, or of the areas in --regions, in this .tif, such as WorldPop's.",
        ),
    ] = None,
    census: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Scale --population to this table's total for each area.")
    ] = None,
    postcodes: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Place rows without coordinates, by this file of GeoNames.")
    ] = None,
) -> None:
    """Start a workbook: blank, an example, from your tables or from a map."""
    from vaxloc.examples import Content, example_content
    from vaxloc.examples.countries import country_content
    from vaxloc.importing.request import Request

    check_output(plan, WORKBOOK)
    if plan.exists():
        raise exists_already(plan)
    if example is not None and (country is not None or regions or stations or extract):
        raise InputError(say("An example is complete in itself: leave out --country, --map, --regions and --stations."))
    if country is not None and (regions or extract):
        raise InputError(say("Give either --country or {flag}.", flag="--regions" if regions else "--map"))
    files = [*(regions or ()), *(stations or ()), *([census] if census else ())]
    for_files = {"--postcodes": postcodes, "--crs": crs, "--encoding": encoding, "--no-headings": no_headings or None}
    for flag, value in for_files.items():
        if value is not None and not files:
            raise InputError(say("{flag} needs --regions FILE or --stations FILE.", flag=flag))
    if population and not (regions or extract):
        raise InputError(say("--population needs places or areas: give --map EXTRACT, or --regions with polygons."))
    if census and not population:
        raise InputError(
            say("--census scales a grid: add --population GRID. Without one, give the table as --regions.")
        )
    request = partial(
        Request.of,
        crs=crs or "",
        postcodes=postcodes,
        encoding=encoding or "",
        no_headings=no_headings,
        is_only_file=len(files) == 1,
    )
    totals, of_regions = _census(census, request(REGIONS, region_columns or ()), has_areas=bool(regions))
    own_regions = _imported(regions, of_regions)
    own_stations = _imported(stations, request(STATIONS, station_columns or ()))
    own = [sheet for sheet in (own_regions, own_stations) if sheet]
    told: list[str] = []
    if extract or population:
        from vaxloc.importing.maps.plan import Sources

        content, own, told = _drafted(Sources(extract, population, totals, own_regions, own_stations), plan)
    elif example is not None:
        content = example_content(example)
    elif country is not None:
        content = country_content(country, with_stations=not stations)
    else:
        content = Content()
    if own_regions and not population:
        content = _with_caveat_on_width(content, own_regions)
    _write(plan, content, own, own_regions)
    if not (own or content.grids):
        show(say("Fill in its Regions, Stations and Settings sheets."))
    elif country is not None:
        show(say("Read the data's caveats on its Start sheet."))
    elif told:
        show("\n".join(told))
        if not own:
            _tell_what_to_fix(plan, [])
    if own:
        _tell_what_was_understood(plan, own)
    show(say("Next: vaxloc solve {plan}", plan=typed(plan)))


def _imported(paths: list[Path] | None, request: Request) -> ImportedSheet | None:
    if not paths:
        if request.choices:
            names = {"sheet": request.sheet.name, "flag": request.flag}
            raise InputError(say("Naming a column of {sheet} needs {flag} FILE.", **names))
        return None
    from vaxloc.importing.sheets import import_sheet

    return import_sheet(paths, request)


def _census(path: Path | None, request: Request, *, has_areas: bool) -> tuple[ImportedSheet | None, Request]:
    """With what is left of the request for --regions: a column that is named for Population is the census's."""
    if path is None:
        return None, request
    others = tuple(choice for choice in request.choices if has_areas and choice[0] != "Population")
    own = tuple(choice for choice in request.choices if choice not in others)
    return _imported([path], replace(request, choices=own, postcodes=None)), replace(request, choices=others)


def _drafted(sources: Sources, plan: Path) -> tuple[Content, list[ImportedSheet], list[str]]:
    """Also the planner's own sheets that go into the plan, and the lines for the terminal."""
    from vaxloc.cli.steps import steps_shown
    from vaxloc.examples.content import Content, settings_grid
    from vaxloc.importing.maps.plan import draft_plan

    if sources.grid:
        warn(note for sheet in (sources.regions, sources.census) if sheet for note in sheet.table.notes)
    with steps_shown() as watcher:
        draft, own = draft_plan(sources, plan.parent, watcher)
    texts = {"Credit": sentences(*draft.credits) or None, "Caveat": sentences(*draft.caveats) or None}
    content = Content([settings_grid(draft.settings | texts), *draft.grids], [*draft.notes, *draft.totals_in_brief])
    return content, own, [*draft.notes, *draft.totals]


def _with_caveat_on_width(content: Content, regions: ImportedSheet) -> Content:
    from vaxloc.importing.outline import caveat_on_width

    if (caveat := caveat_on_width(regions.table.areas)) is None:
        return content
    note = sentences(caveat, say("Make the plan again with --population GRID, which puts people where they live."))
    warn([note])
    return replace(content.with_text("Caveat", caveat), notes=[*content.notes, note])


def _write(plan: Path, content: Content, own: list[ImportedSheet], regions: ImportedSheet | None) -> None:
    from vaxloc.workbook.template import write_template

    content, outline = content.with_value("Format version", NEWEST_FORMAT), None
    for credit in dict.fromkeys(sheet.table.credit for sheet in own if sheet.table.credit):
        content = content.with_text("Credit", credit)
    if regions:
        from vaxloc.importing.outline import free_name, outline_text

        if text := outline_text(regions.table.areas):
            outline = free_name(plan), text
            content = content.with_text("Outline file", outline[0].name)
    with all_or_none([outline[0], plan] if outline else []):
        if outline:
            write_whole(outline[0], outline[1].encode())
        write_template(plan, [*content.grids, *(sheet.grid for sheet in own)], notes=content.notes)
    show(say("Wrote {path}", path=plan))
    if plan.suffix.lower() == ".xlsm":
        registry.register()
    if outline:
        show(say("Wrote {path}, with the borders for the map. Keep it beside the workbook.", path=outline[0]))


def _tell_what_was_understood(plan: Path, own: list[ImportedSheet]) -> None:
    warn(note for sheet in own for note in sheet.notes)
    _tell_what_to_fix(plan, [problem for sheet in own for problem in sheet.problems])
    for sheet in own:
        show("\n".join(("", *sheet.account)))
    if any(sheet.has_questions for sheet in own):
        show(say("To import again, delete the new workbook first."))
    show()


def _tell_what_to_fix(plan: Path, problems: list[InputProblem]) -> None:
    from vaxloc.study.files import read_study

    try:
        read_study(plan)
    except InputError as missing:
        problems = [*problems, *missing.problems]
    if problems:
        show("\n".join(["", say("To fix or fill in, in the workbook:"), str(InputError(dict.fromkeys(problems)))]))
