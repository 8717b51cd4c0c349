"""Reads every input sheet in turn, and goes on after a problem so that all of them are found at once."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from vaxloc.base.errors import InputError, InputLog, InputProblem
from vaxloc.reading.cells import Grid, cell_text, quoted
from vaxloc.reading.fields import Sheet
from vaxloc.reading.layout.columns import Ids, Typed, resolve, spell_alike
from vaxloc.reading.layout.headings import filled_rows
from vaxloc.reading.names import fold
from vaxloc.reading.numbers.units import standard_unit
from vaxloc.study.campaign.checks import checked_campaign, note_idle_settings, with_mean_delivery
from vaxloc.study.campaign.sheets import read_campaign_sheets
from vaxloc.study.checks import needs
from vaxloc.study.checks.amounts import note_more_doses_than_people
from vaxloc.study.checks.coordinates import note_odd_coordinates
from vaxloc.study.checks.manual import read_plan_rows
from vaxloc.study.checks.places import find_places, read_places
from vaxloc.study.distances.context import DistanceContext
from vaxloc.study.distances.file import read_distance_file
from vaxloc.study.distances.sense import note_false_zeros, note_stations_without_route, note_unlikely_unit
from vaxloc.study.distances.sheet import read_distances
from vaxloc.study.entries import Layer, read_overrides, read_scenario_rows, read_settings
from vaxloc.study.fingerprint import SavedInputs
from vaxloc.study.named_columns import basis_names, column_names, read_named_columns, read_station_areas
from vaxloc.study.roads.request import RoadRequest, read_roads_file
from vaxloc.study.rules.columns import note_unused_rules
from vaxloc.study.rules.people import check_people_left
from vaxloc.study.rules.reading import RuleSheets, read_rules
from vaxloc.study.rules.sheets import check_area_names, read_areas
from vaxloc.study.scenarios.declaring import Declared, declare_scenarios
from vaxloc.study.scenarios.options import NO_FOLDER, Options, exists, named_file, read_options
from vaxloc.study.scenarios.values import Context
from vaxloc.study.schema import (
    AREAS,
    DISTANCES,
    GROUPS,
    MANUAL_PLAN,
    RECORD_SHEET,
    REGIONS,
    RULE_COLUMNS,
    SCENARIOS,
    SETTINGS,
    SPEEDS,
    STATIONS,
)
from vaxloc.study.settings import COLUMN_SETTINGS, FILE_SETTINGS, WORKBOOK_SETTINGS, Scenario
from vaxloc.study.sheets import check_record, format_of, pick_sheets, sheets_in_use
from vaxloc.study.shown_columns import with_shown_columns
from vaxloc.study.tables import Routes, Tables
from vaxloc.study.turned import turned_tables
from vaxloc.study.unread import Tops, note_unread_sheets, unread_sheets
from vaxloc.text import say, sentences


class Contents(NamedTuple):
    tables: Tables
    scenarios: tuple[Scenario, ...]
    notes: tuple[InputProblem, ...]
    saved: SavedInputs
    grids: tuple[Grid, ...]
    roads: RoadRequest | None
    record: Grid | None


def read_contents(
    grids: Sequence[Grid],
    *,
    title: str,
    folder: Path | None,
    overrides: Sequence[str] = (),
    only: Sequence[str] = (),
    tops: Tops | None = None,
) -> Contents:
    check_record(grids)
    log = InputLog()
    sheets = pick_sheets(grids, log, in_use := sheets_in_use(grids, overrides))
    base, given = read_settings(sheets.get(SETTINGS), log), read_overrides(overrides, log)
    _keep_format(base, given, log)
    options = read_options(base, given, log)
    rows = read_scenario_rows(sheets.get(SCENARIOS), log)

    of_campaign = InputLog()
    campaign_sheets = read_campaign_sheets(sheets, options, of_campaign) if GROUPS in in_use else None
    groups = [group.name for group in campaign_sheets.groups] if campaign_sheets else []

    regions, stations = _read_places(sheets, options, [base, *rows, given], groups, log)
    context = Context(
        options.decimal_mark,
        bases=basis_names(regions) if regions else None,
        types=_types(stations),
        period=options.period,
        columns=column_names(regions) if regions else None,
    )
    declared = declare_scenarios(base, rows, given, only, context, log)
    as_saved = declare_scenarios(base, rows, Layer(), (), context, InputLog()) if overrides or only else declared
    declared = [with_mean_delivery(d, campaign_sheets, log) for d in declared]
    as_saved = [with_mean_delivery(d, campaign_sheets, InputLog()) for d in as_saved]
    campaign, areas = None, read_areas(sheets.get(AREAS), options, log)
    if regions:
        read_named_columns(regions, declared, as_saved, options.style, log)
        if stations:
            read_station_areas(stations, regions, declared, as_saved, options.style, log, has_limits=areas is not None)
            if areas:
                check_area_names(areas, (regions, stations), declared, as_saved, log)
        if campaign_sheets:
            campaign = checked_campaign(campaign_sheets, declared, regions, options, of_campaign)
    if any(d.scenario.settings.weeks or "weeks" in d.doubtful for d in declared):
        log.extend(of_campaign)
    else:
        note_idle_settings(declared, log)

    roads, has_roads = read_roads_file(sheets.get(SPEEDS), options, folder, log), options.roads_file is not None
    routes, manual_plan, has_routes = None, None, options.distances_file is not None or _has_rows(sheets.get(DISTANCES))
    rules = RuleSheets()
    if regions and stations and "ID" in regions.table.columns and "ID" in stations.table.columns:
        unit = declared[0].scenario.settings.distance_unit if declared else "km"
        network = DistanceContext(
            Ids(regions, or_names=True),
            Ids(stations, or_names=True),
            replace(options.style, distance_unit=unit),
            options.chosen[DISTANCES],
            unit_is_set=bool(declared) and "distance_unit" in declared[0].entries,
            has_roads=has_roads,
        )
        if "Responsible station" in regions.table.columns:
            resolve(regions, "Responsible station", Ids(stations))
        errors_before = len(log.errors)
        read_routes = partial(_read_routes, sheets.get(DISTANCES), options, folder)
        routes = read_routes(network, log)
        has_routes = routes is not None or len(log.errors) > errors_before
        manual_plan = _read_manual_plan(sheets.get(MANUAL_PLAN), declared, regions, stations, options, log)
        rules = read_rules(sheets, regions, stations, declared, options, log)
        if routes is not None and declared:
            if not has_roads:
                usable = np.any([needs.usable_stations(d, stations.frame) for d in declared], axis=0)
                note_stations_without_route(routes, network.stations, usable, log)
            if not log.errors:
                note_unlikely_unit(routes, regions, stations, unit, log)
                note_false_zeros(routes, regions, stations, log)
                _check_other_units(routes, declared, network, read_routes, log)
    placed = needs.check_scenarios(
        declared, regions, stations, manual_plan, campaign, has_routes and not has_roads, log
    )
    if regions and not log.errors:
        check_people_left(regions, declared, campaign, log)
    if log.errors:
        log.errors[:0] = turned_tables(sheets)
    log.raise_errors()
    assert regions and stations

    unread = unread_sheets(grids, sheets.values(), tops)
    if entry := options.distances_file:
        unread = [grid for grid in unread if not (grid.is_csv and grid.name == Path(cell_text(entry.value)).stem)]
    note_unread_sheets(unread, in_use, Ids(regions), Ids(stations), log)
    note_odd_coordinates([regions, stations], log)
    note_more_doses_than_people(declared, regions, log)
    tables = Tables(regions.frame, stations.frame, routes, manual_plan, campaign)
    tables = replace(tables, areas=areas.frame if areas else None, **rules._asdict())
    saved = SavedInputs(tables, [d.scenario for d in as_saved], roads)
    if any(attribute in given.entries for attribute in WORKBOOK_SETTINGS):
        saved = _without_overrides(grids, folder) or saved
    scenarios = tuple(_finished(d, title, folder, log) for d in declared)
    request = RoadRequest(roads, regions, stations, *placed) if roads else None
    tables = with_shown_columns(tables, regions, stations)
    record = next((grid for grid in grids if grid.name == RECORD_SHEET), None)
    return Contents(tables, scenarios, tuple(dict.fromkeys(log.notes)), saved, tuple(sheets.values()), request, record)


def _keep_format(base: Layer, given: Layer, log: InputLog) -> None:
    """Results are written into the workbook, so no run may have another format than that."""
    if format_of(given) != format_of(base) and (entry := given.entries.get("format_version")):
        log.notes.append(entry.problem(say("Format version is read only on Settings.")))
    given.entries.pop("format_version", None)


def _without_overrides(grids: Sequence[Grid], folder: Path | None) -> SavedInputs | None:
    """For overrides that change how the tables themselves are read."""
    try:
        return read_contents(grids, title="", folder=folder).saved
    except InputError:
        return None


def _has_rows(grid: Grid | None) -> bool:
    return grid is not None and len(list(filled_rows(grid))) > 1


def _read_places(
    sheets: dict[Sheet, Grid], options: Options, layers: Sequence[Layer], groups: list[str], log: InputLog
) -> tuple[Typed | None, Typed | None]:
    own = _headings_in(layers, COLUMN_SETTINGS) + groups
    found: list[Typed | None] = []
    for sheet in (REGIONS, STATIONS):
        rules = options.chosen[RULE_COLUMNS[sheet.name]] if options.format_version >= 2 else None
        table = find_places(sheets[sheet], sheet, options.chosen[sheet], log, own, rules) if sheet in sheets else None
        if table:
            note_unused_rules(table, options.format_version, own + _headings_in(layers, ["public_columns"]), log)
        found.append(read_places(table, options.style, options.period, log) if table else None)
    for name in ("State", "Type"):
        spell_alike(name, [typed.frame for typed in found if typed and name in typed.table.columns])
    return found[0], found[1]


def _headings_in(layers: Sequence[Layer], attributes: Sequence[str]) -> list[str]:
    texts = [cell_text(layer.entries[name].value) for layer in layers for name in attributes if name in layer.entries]
    return [heading for text in texts for heading in (text, *re.split("[,;]", text))]


def _types(stations: Typed | None) -> dict[str, str] | None:
    if stations is None or "Type" in stations.table.misspelt:
        return None
    return {fold(text): text for text in set(stations.frame["Type"].tolist()) if text}


def _read_routes(
    grid: Grid | None, options: Options, folder: Path | None, network: DistanceContext, log: InputLog
) -> Routes | None:
    # The planner's own headings may be the file's, and not those of the empty sheet.
    on_sheet = network if options.distances_file is None and _has_rows(grid) else replace(network, chosen={})
    routes = read_distances(grid, on_sheet, log) if grid else None
    if (entry := options.distances_file) is None:
        if routes is not None and not len(routes.distance) and not log.errors:
            log.error(
                say("The rows hold no distance. Fill them in, or delete them to use straight lines."), DISTANCES.name
            )
        return routes
    path = named_file(cell_text(entry.value), entry, folder)
    if routes is not None and entry.cell:
        message = say("The Distances sheet is filled in too. Clear either this setting or the sheet's rows.")
    elif path is None:
        message = str(NO_FOLDER)
    else:
        try:
            errors_before = len(log.errors)
            routes = read_distance_file(path, network, log)
            if len(log.errors) > errors_before or (routes is not None and len(routes.distance)):
                return routes
            message = say(
                "{file} holds no distances. Fill it in, or clear this setting to use straight lines.", file=path.name
            )
        except InputError as error:
            message = str(error)
    log.errors.append(entry.problem(message))
    return None


def _check_other_units(
    routes: Routes,
    declared: list[Declared],
    network: DistanceContext,
    read_routes: Callable[[DistanceContext, InputLog], Routes | None],
    log: InputLog,
) -> None:
    """Scenarios share one table, so it must read the same in the unit of each, as plain numbers do."""
    first = network.style.distance_unit
    others = {standard_unit(d.scenario.settings.distance_unit): d for d in reversed(declared)}
    for other in (other for unit, other in others.items() if unit != standard_unit(first)):
        unit, own = other.scenario.settings.distance_unit, InputLog()
        again = read_routes(replace(network, style=replace(network.style, distance_unit=unit), unit_is_set=True), own)
        if network.has_roads or own.errors or again is None or not np.array_equal(again.distance, routes.distance):
            message = say(
                "Distance unit is {unit} here, but the distances were read in {first}, for the scenario {scenario}. "
                "Give all scenarios the same Distance unit.",
                unit=unit,
                first=first,
                scenario=quoted(declared[0].scenario.name),
            )
            log.errors.append(other.problem("distance_unit", message))


def _read_manual_plan(
    grid: Grid | None, declared: list[Declared], regions: Typed, stations: Typed, options: Options, log: InputLog
) -> pd.DataFrame | None:
    own, plan = InputLog(), None
    if grid and (_has_rows(grid) or not options.chosen[MANUAL_PLAN]):
        plan = read_plan_rows(grid, MANUAL_PLAN, Ids(regions), Ids(stations), options, own)
    users = [d for d in declared if d.scenario.settings.assignment == "manual"]
    if not users:
        if not own.errors:
            return plan
        log.notes.append(needs.as_note(own.errors, say("As no scenario uses the sheet, this did not stop the run.")))
        return None
    log.extend(own)
    if plan is None and not own.errors:
        message = say("Assignment is manual, but the Manual plan sheet has no rows. Fill in its Region and Station.")
        log.errors += [d.problem("assignment", message) for d in users]
    return plan


def _finished(declared: Declared, title: str, folder: Path | None, log: InputLog) -> Scenario:
    """With its title, and its files' whole paths. A missing outline only costs the map its borders."""
    settings = declared.scenario.settings
    changes: dict[str, Any] = {"title": settings.title or title}
    for attribute in FILE_SETTINGS:
        if not (name := getattr(settings, attribute)):
            continue
        path = named_file(name, declared.entries[attribute], folder)
        changes[attribute] = str(path)
        if attribute == "outline_file" and (path is None or not exists(path)):
            reason = NO_FOLDER if path is None else say("There is no file {path}.", path=path)
            log.notes.append(declared.problem(attribute, sentences(reason, say("The map is drawn without outlines."))))
            changes[attribute] = None
    return replace(declared.scenario, settings=replace(settings, **changes))
