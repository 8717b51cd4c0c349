"""Reads every input sheet in turn, and goes on after a problem so that all of them are found at once."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from vaxloc.base.errors import InputError, InputLog, InputProblem
from vaxloc.reading.cells import Grid, cell_text
from vaxloc.reading.fields import Sheet
from vaxloc.reading.layout.columns import Ids, Typed, resolve, spell_alike
from vaxloc.reading.layout.headings import has_rows
from vaxloc.reading.names import fold
from vaxloc.study.campaign.checks import check_shares, checked_campaign, note_idle_settings
from vaxloc.study.campaign.given import read_given, with_first_week
from vaxloc.study.campaign.sheets import read_campaign_sheets
from vaxloc.study.campaign.stations import with_station_dates
from vaxloc.study.campaign.supply import with_doses_for_people, with_weekly_doses
from vaxloc.study.checks import needs
from vaxloc.study.checks.amounts import note_more_doses_than_people
from vaxloc.study.checks.coordinates import note_odd_coordinates
from vaxloc.study.checks.manual import read_plan_rows
from vaxloc.study.checks.places import find_places, read_places
from vaxloc.study.checks.what_if import check_places
from vaxloc.study.distances.sources import read_own_distances
from vaxloc.study.entries import Layer, read_overrides, read_scenario_rows, read_settings
from vaxloc.study.fingerprint import SavedInputs
from vaxloc.study.named_columns import basis_names, column_names, read_named_columns, read_station_areas
from vaxloc.study.roads.request import RoadRequest, read_roads_file
from vaxloc.study.rules.people import check_people_left, with_own_uptakes
from vaxloc.study.rules.reading import RuleSheets, read_rules
from vaxloc.study.rules.sheets import check_area_names, read_areas
from vaxloc.study.scenarios.declaring import Declared, declare_scenarios
from vaxloc.study.scenarios.options import NO_FOLDER, Options, exists, named_file, read_options
from vaxloc.study.scenarios.values import Context
from vaxloc.study.schema import (
    AREAS,
    DISTANCES,
    DOSES_GIVEN,
    GROUPS,
    MANUAL_PLAN,
    RECORD_SHEET,
    REGIONS,
    RULE_COLUMNS,
    SCENARIOS,
    SETTINGS,
    SPEEDS,
    STATIONS,
    TEAMS,
)
from vaxloc.study.settings import COLUMN_SETTINGS, FILE_SETTINGS, WORKBOOK_SETTINGS, Scenario
from vaxloc.study.sheets import check_record, format_of, pick_sheets, sheets_in_use
from vaxloc.study.shown_columns import with_shown_columns
from vaxloc.study.tables import Tables
from vaxloc.study.teams import read_teams, with_teams
from vaxloc.study.turned import turned_tables
from vaxloc.study.unread import Tops, note_unread_sheets, unread_sheets
from vaxloc.study.unused_rules import note_unused_rules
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
    groups = campaign_sheets.headings if campaign_sheets else []

    regions, stations = _read_places(sheets, options, [base, *rows, given], groups, log)
    context = Context(
        options.decimal_mark,
        bases=basis_names(regions) if regions else None,
        types=_types(stations),
        period=options.period,
        columns=column_names(regions) if regions else None,
        regions=_ids(regions),
        stations=_ids(stations),
    )
    declared = declare_scenarios(base, rows, given, only, context, log)
    as_saved = declare_scenarios(base, rows, Layer(), (), context, InputLog()) if overrides or only else declared
    declared, as_saved = (
        [with_weekly_doses(with_own_uptakes(d, regions, options), campaign_sheets, regions, heard) for d in some]
        for some, heard in ((declared, log), (as_saved, InputLog()))
    )
    teams = read_teams(sheets.get(TEAMS), stations, options, log)
    declared = [with_teams(d, teams, log) for d in declared]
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

    roads = read_roads_file(
        sheets.get(SPEEDS), options, folder, log, by_motorbike=_by_motorbike([*declared, *as_saved], options)
    )
    distances = read_own_distances(
        sheets.get(DISTANCES), (regions, stations), (declared, as_saved), options, folder, log
    )
    manual_plan, rules, doses_given = None, RuleSheets(), None
    if regions and stations and "ID" in regions.table.columns and "ID" in stations.table.columns:
        if "Responsible station" in regions.table.columns:
            resolve(regions, "Responsible station", Ids(stations))
        manual_plan = _read_manual_plan(sheets.get(MANUAL_PLAN), declared, as_saved, (regions, stations), options, log)
        rules = read_rules(sheets, regions, stations, declared, options, log)
        doses_given = read_given(sheets.get(DOSES_GIVEN), campaign_sheets, campaign, regions, stations, options, log)
        declared = [with_station_dates(with_first_week(d, doses_given, log), stations, log) for d in declared]
    placed = needs.check_scenarios(
        declared,
        regions,
        stations,
        {"manual": manual_plan, "current": rules.current_plan},
        campaign,
        teams.frame["Base"].tolist() if teams else [],
        lambda settings: distances.are_given(settings) and options.roads_file is None,
        log,
    )
    if regions and campaign_sheets and campaign and not log.errors:
        check_shares(campaign_sheets, campaign, declared, regions.frame, log)
        declared = [with_doses_for_people(d, campaign, regions.frame, log) for d in declared]
    if regions and stations and not log.errors:
        check_people_left(regions, declared, campaign, log)
        check_places(declared, regions, stations, log)
    if log.errors:
        log.errors[:0] = turned_tables(sheets)
    log.raise_errors()
    assert regions and stations

    unread = unread_sheets(grids, sheets.values(), tops)
    files = {Path(name).stem for name in distances.tables if name}
    unread = [grid for grid in unread if not (grid.is_csv and grid.name in files)]
    note_unread_sheets(unread, in_use, Ids(regions), Ids(stations), log)
    note_odd_coordinates([regions, stations], log)
    note_more_doses_than_people(declared, regions, log)
    tables = Tables(regions.frame, stations.frame, distances.tables[distances.usual], manual_plan, campaign)
    tables = replace(tables, other_routes=distances.others, areas=areas.frame if areas else None, **rules._asdict())
    tables = replace(
        tables, doses_given=doses_given.added_up if doses_given else None, teams=teams.frame if teams else None
    )
    saved = SavedInputs(tables, [d.scenario for d in as_saved], roads)
    if any(attribute in given.entries for attribute in (*WORKBOOK_SETTINGS, "distances_file")):
        saved = _without_overrides(grids, folder) or saved
    scenarios = tuple(_finished(d, title, folder, log) for d in declared)
    names = zip(declared, scenarios, strict=True)
    paths = {typed.scenario.settings.distances_file: found.settings.distances_file for typed, found in names}
    others = {paths[name]: routes for name, routes in distances.others.items() if name in paths}
    request = RoadRequest(roads, regions, stations, *placed) if roads else None
    tables = with_shown_columns(replace(tables, other_routes=others), regions, stations)
    record = next((grid for grid in grids if grid.name == RECORD_SHEET), None)
    return Contents(tables, scenarios, tuple(dict.fromkeys(log.notes)), saved, tuple(sheets.values()), request, record)


def _by_motorbike(declared: Sequence[Declared], options: Options) -> bool:
    """Whether the column Motorbike of Speeds is read. In format 1 it may be the planner's own."""
    return options.format_version >= 2 or any(each.scenario.settings.travel_by == "motorbike" for each in declared)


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


def _ids(places: Typed | None) -> Ids | None:
    return Ids(places, or_names=True) if places and "ID" in places.table.columns else None


def _types(stations: Typed | None) -> dict[str, str] | None:
    if stations is None or "Type" in stations.table.misspelt:
        return None
    return {fold(text): text for text in set(stations.frame["Type"].tolist()) if text}


def _read_manual_plan(
    grid: Grid | None,
    declared: list[Declared],
    as_saved: list[Declared],
    places: tuple[Typed, Typed],
    options: Options,
    log: InputLog,
) -> pd.DataFrame | None:
    own, plan, (regions, stations) = InputLog(), None, places
    if grid and (has_rows(grid) or not options.chosen[MANUAL_PLAN]):
        plan = read_plan_rows(grid, MANUAL_PLAN, Ids(regions), Ids(stations), options, own)
    users = [d for d in declared if d.scenario.settings.assignment == "manual"]
    if not users:
        if not own.errors:
            if grid and plan is not None and not any(d.scenario.settings.assignment == "manual" for d in as_saved):
                message = say(
                    "The rows on Manual plan are not used. To score them as a whole plan, set Assignment to manual. "
                    "To send only these regions there, use the setting Move."
                )
                log.note(message, grid.name, kind="unused")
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
