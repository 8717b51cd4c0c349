"""Gives a study its journeys by road."""

from __future__ import annotations

import copy
from dataclasses import replace

import numpy as np

from vaxloc.base.arrays import Ints, mask_of
from vaxloc.base.errors import InputLog, InputProblem
from vaxloc.engine.model.pairs import pair_keys
from vaxloc.reading.cells import quoted
from vaxloc.reading.numbers.units import converted, dimension
from vaxloc.roads import Watcher
from vaxloc.roads.cache import kept
from vaxloc.roads.nearest import Nearest, keeps_all, nearest
from vaxloc.study.journeys.places import Placed
from vaxloc.study.own_values import named_pairs, radii
from vaxloc.study.schema import MUST_GO_TO
from vaxloc.study.settings import Scenario, Settings
from vaxloc.study.study import Study
from vaxloc.study.tables import Routes, Tables, TeamRoads
from vaxloc.study.what_if import as_asked
from vaxloc.text import listing, say

_BEYOND_THE_RADIUS = 2  # times as far is searched, for those whose station closes


def with_journeys(study: Study, watcher: Watcher) -> Study:
    request, tables = study.roads, study.tables
    assert request
    alike: dict[tuple[object, ...], list[Scenario]] = {}
    for scenario in study.scenarios:
        alike.setdefault(scenario.settings.journeys, []).append(scenario)
    by_road, true_of = {}, dict[InputProblem, list[str]]()
    for journeys, scenarios in alike.items():
        settings, log = [each.settings for each in scenarios], InputLog()
        rows = np.flatnonzero(request.travelling), np.flatnonzero(request.offered)
        placed = Placed(request, request.file.travel(settings[0]), *rows, watcher)
        placed.refuse_outsiders()
        routes = by_road[journeys] = _overridden(_routes(placed, tables, settings), tables.own_routes(settings[0]))
        reached = mask_of(routes.station.astype(np.int64), len(tables.stations)) | (routes.horizon is not None)
        placed.note_cut_off((mask_of(routes.region.astype(np.int64), len(tables.regions)), reached), log)
        placed.note_remote(log)
        for note in log.notes:
            true_of.setdefault(note, []).extend(quoted(each.name) for each in scenarios)
    notes = []
    for note, names in true_of.items():
        if len(names) < len(study.scenarios):
            note = replace(note, message=say("In {scenarios}: {note}", scenarios=listing(names, 3), note=note.message))
        notes.append(note)
    study = copy.copy(study)
    study.tables = replace(tables, by_road=by_road, team_roads=_team_roads(study, watcher))
    study.notes = (*notes, *study.notes)
    return study


def _team_roads(study: Study, watcher: Watcher) -> dict[tuple[str, bool, bool], TeamRoads]:
    request, teams = study.roads, study.tables.teams
    assert request
    modes = [] if teams is None else teams["Travel by"].tolist()
    ways = [
        replace(each.settings, travel_by=mode or each.settings.travel_by) for each in study.scenarios for mode in modes
    ]
    rows = np.flatnonzero(request.travelling), np.flatnonzero(request.offered)
    distinct = {settings.way_of_travel: request.file.travel(settings) for settings in ways}
    return {way: Placed(request, travel, *rows, watcher).for_teams() for way, travel in distinct.items()}


def _routes(placed: Placed, tables: Tables, settings: list[Settings]) -> Routes:
    unit, router = settings[0].distance_unit, placed.router
    in_minutes, most, named = dimension(unit) == "time", np.inf, np.zeros((0, 2), np.int64)
    factor = converted(1, "min" if in_minutes else "km", unit) or 1
    if not keeps_all(router):
        named = _named_pairs(placed, tables, settings)
        if in_minutes and not len(named):
            most = _BEYOND_THE_RADIUS * max(radii(tables.regions, each).max() or np.inf for each in settings) / factor
    key = (*placed.key, in_minutes, most, named, keeps_all(router))
    found = kept(Nearest, key, lambda: nearest(router, placed.travel, in_minutes, most, named, placed.watcher))
    horizon = np.full(len(tables.regions), np.inf)
    horizon[placed.regions] = found.horizon * factor
    region, station = placed.regions.astype(np.int32)[found.home], placed.stations.astype(np.int32)[found.site]
    return Routes(region, station, found.distance * factor, horizon if np.isfinite(horizon).any() else None)


def _named_pairs(placed: Placed, tables: Tables, settings: list[Settings]) -> Ints:
    """Those of the fixed assignments, of Must go to and of Move, however far."""
    homes, sites = tables.regions["ID"].to_numpy(object), tables.stations["ID"].to_numpy(object)
    ids, assignments = [], {each.assignment for each in settings}
    for each in {each.move: each for each in settings}.values():
        region, station = named_pairs(as_asked(tables, each).regions, tables.stations, MUST_GO_TO)
        ids.append(np.column_stack([homes[region], sites[station]]))
    if "responsible" in assignments:
        ids.append(tables.regions[["ID", "Responsible station"]].to_numpy())
    for name, rows in (("manual", tables.manual_plan), ("current", tables.current_plan)):
        if name in assignments and rows is not None:
            ids.append(rows[["Region", "Station"]].to_numpy())
    sides = (tables.regions.iloc[placed.regions], tables.stations.iloc[placed.stations])
    pairs = np.column_stack(
        [side.set_index("ID").index.get_indexer(some) for side, some in zip(sides, np.vstack(ids).T, strict=True)]
    )
    return np.unique(pairs[(pairs >= 0).all(axis=1)], axis=0).astype(np.int64)


def _overridden(routes: Routes, own: Routes | None) -> Routes:
    if own is None:
        return routes
    keys = [pair_keys(each.region.astype(np.int64), each.station.astype(np.int64)) for each in (routes, own)]
    stays, is_open = ~np.isin(keys[0], keys[1]), np.isfinite(own.distance)
    return Routes(
        np.r_[routes.region[stays], own.region[is_open]],
        np.r_[routes.station[stays], own.station[is_open]],
        np.r_[routes.distance[stays], own.distance[is_open]],
        routes.horizon,
    )
