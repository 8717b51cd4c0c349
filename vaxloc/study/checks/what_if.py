"""Open, Close, Move and Visit only, against each other and against the sheets."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from vaxloc.base.errors import InputLog
from vaxloc.reading.cells import quoted
from vaxloc.reading.layout.columns import Typed
from vaxloc.study.checks.needs import usable_stations
from vaxloc.study.own_values import are_visit_only, named_pairs, names_stations, still_to_vaccinate
from vaxloc.study.scenarios.declaring import Declared
from vaxloc.study.schema import MUST_GO_TO, MUST_NOT_GO_TO, VISIT_ONLY
from vaxloc.study.what_if import moves, rows_named
from vaxloc.text import say, sentences


def check_places(declared: Sequence[Declared], regions: Typed, stations: Typed, log: InputLog) -> None:
    """For tables without other errors."""
    for each in declared:
        _check_open(each, stations.frame, log)
        if each.scenario.settings.move:
            _check_moves(each, regions.frame, stations.frame, log)
    if are_visit_only(regions.frame).any():
        _check_visits(declared, regions, log)


def _named(places: pd.DataFrame, row: int) -> str:
    return quoted(places["Name"].iloc[row] or places["ID"].iloc[row])


def _check_open(declared: Declared, stations: pd.DataFrame, log: InputLog) -> None:
    settings = declared.scenario.settings
    closing = rows_named(stations, settings.close)
    for row in rows_named(stations, settings.open):
        name, minimum, capacity = _named(stations, row), *stations[["Minimum", "Capacity"]].iloc[row]
        if row in closing:
            message = say(
                "{station} is under both Open and Close in the scenario {scenario}. Take it out of one, or type none "
                "there.",
                station=name,
                scenario=quoted(declared.scenario.name),
            )
            log.errors.append(declared.problem("open", message))
        elif minimum > capacity:
            message = say("{station} cannot open: its Minimum is above its Capacity. Correct them.", station=name)
            log.errors.append(declared.problem("open", message))
        elif not usable_stations(declared, stations)[row]:
            message = say("{station} does not open, since it is not of the chosen Station type.", station=name)
            log.notes.append(declared.problem("open", message))
        elif stations["ID"].iloc[row] in settings.ended_stations + settings.later_stations:
            message = say("{station} does not open, since its dates leave out the first week planned.", station=name)
            log.notes.append(declared.problem("open", message))


def _check_moves(declared: Declared, regions: pd.DataFrame, stations: pd.DataFrame, log: InputLog) -> None:
    banned = set(zip(*(side.tolist() for side in named_pairs(regions, stations, MUST_NOT_GO_TO)), strict=True))
    is_usable, is_visited = usable_stations(declared, stations), are_visit_only(regions)
    settings = declared.scenario.settings
    people = still_to_vaccinate(regions, settings)
    for region, station in moves(regions, stations, settings.move):
        pair = {"region": _named(regions, region), "station": _named(stations, station)}
        if is_visited[region]:
            why = say("It is Visit only, and uses no station. Change that on Regions, or take the pair out.")
        elif (region, station) in banned:
            why = say("That is under its Must not go to. Change that on Regions, or take the pair out.")
        elif not is_usable[station]:
            why = say("That is closed, or not of the chosen Station type. Name it under Open, or choose another.")
        elif stations["ID"].iloc[station] in settings.ended_stations + settings.later_stations:
            why = say("Its dates leave out the first week planned. Change them on Stations, or choose another.")
        else:
            if not people[region]:
                message = say("{region} has nobody to vaccinate, so nobody moves to {station}.", **pair)
                log.notes.append(declared.problem("move", message))
            continue
        log.errors.append(declared.problem("move", sentences(say("{region} cannot move to {station}.", **pair), why)))


def _check_visits(declared: Sequence[Declared], regions: Typed, log: InputLog) -> None:
    frame, is_visited = regions.frame, are_visit_only(regions.frame)
    for row in np.flatnonzero(is_visited & names_stations(frame, MUST_GO_TO)).tolist():
        message = say("This region is Visit only, and also has a station under Must go to. Clear one of the two.")
        log.errors.append(regions.problem(VISIT_ONLY.name, row, message, "visit only"))
    for each in (
        each for each in declared if not (each.scenario.settings.mobile_teams or each.scenario.settings.routes_teams)
    ):
        if len(rows := np.flatnonzero(is_visited & (still_to_vaccinate(frame, each.scenario.settings) > 0))):
            fact = say("{region} is Visit only, but there are no teams to visit it.", region=_named(frame, rows[0]))
            where = say("That is in the scenario {name}.", name=quoted(each.scenario.name)) if declared[1:] else None
            advice = say("Fill in the setting Mobile teams or the sheet Teams, or clear this cell.")
            log.errors.append(regions.problem(VISIT_ONLY.name, int(rows[0]), sentences(fact, where, advice), "teams"))
            return
