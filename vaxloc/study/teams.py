"""The sheet Teams, and what it asks of each scenario."""

from __future__ import annotations

import numpy as np

from vaxloc.base.errors import InputLog
from vaxloc.reading.cells import Grid
from vaxloc.reading.layout.columns import Ids, Typed
from vaxloc.reading.names import fold
from vaxloc.reading.numbers.column import Fault
from vaxloc.study.hints import repeated_row
from vaxloc.study.rule_sheet import read_rule_sheet
from vaxloc.study.scenarios.declaring import Declared
from vaxloc.study.scenarios.options import Options
from vaxloc.study.schema import TEAMS
from vaxloc.study.settings import SETTING_FIELDS, Settings
from vaxloc.text import say

_USUAL = {"Hours per day": 8, "Minutes per stop": 0, "Minutes per person": 0}
_OF_POOLED_TEAMS = ("vaccinations_per_mobile_team", "visits_per_mobile_team")
_DAYS_IN = {"day": 1, "week": 7, "month": 31}


def read_teams(grid: Grid | None, stations: Typed | None, options: Options, log: InputLog) -> Typed | None:
    """With the defaults filled in, and each Base as its ID."""
    typed = read_rule_sheet(grid, TEAMS, ("Team", "People per day"), options, options.style, log)
    if typed is None:
        return None
    typed.frame = typed.frame.fillna(_USUAL)
    names = typed.frame["Team"].tolist()
    for position, cell in typed.repeats("Team", map(fold, names)):
        typed.fault("Team", position, repeated_row(names[position], cell))
    if stations and "ID" in stations.table.columns:
        _resolve_bases(typed, Ids(stations, or_names=True))
    _check_times(typed)
    _check_speeds(typed, log, has_roads=options.roads_file is not None)
    log.errors += typed.all_problems()
    return typed


def _resolve_bases(typed: Typed, stations: Ids) -> None:
    for position, text in enumerate(typed.frame["Base"].tolist()):
        if text and (row := stations.find(text)) < 0:
            typed.fault("Base", position, stations.unknown_name(text))
        elif text:
            typed.frame.loc[position, "Base"] = stations.texts[row]


def _check_times(typed: Typed) -> None:
    for position, (hours, per_stop, per_person) in enumerate(typed.frame[list(_USUAL)].to_numpy().tolist()):
        if not hours:
            typed.fault("Hours per day", position, Fault("range", say("Hours per day is 0. Type more, or clear it.")))
        elif per_stop + per_person > 60 * hours:
            message = say(
                "One stop for one person takes {minutes} minutes, and the day has only {day}. Correct this, or Hours "
                "per day.",
                minutes=per_stop + per_person,
                day=60 * hours,
            )
            name = "Minutes per stop" if per_stop > per_person else "Minutes per person"
            typed.fault(name, position, Fault("range", message))


def _check_speeds(typed: Typed, log: InputLog, *, has_roads: bool) -> None:
    idle = "Speed" if has_roads else "Travel by"
    if len(filled := np.flatnonzero(~typed.blanks(idle))):
        message = say(
            "Travel by counts only with a Roads file. Without one, teams go in straight lines at their Speed."
        )
        if has_roads:
            message = say("Speed counts only without a Roads file. On roads, the sheet Speeds sets the pace.")
        log.notes.append(typed.problem(idle, int(filled[0]), message, "unused"))
    if has_roads:
        return
    why = say("Without a Roads file, teams go in straight lines. Give their Speed in km/h, such as 20.")
    if "Speed" not in typed.table.columns and "Speed" not in typed.table.misspelt:
        typed.heading_fault("Team", why)
    elif "Speed" in typed.table.columns:
        for position in np.flatnonzero(typed.blanks("Speed") | (typed.frame["Speed"] == 0)).tolist():
            typed.fault("Speed", position, Fault("blank", why))


def with_teams(declared: Declared, teams: Typed | None, log: InputLog) -> Declared:
    settings = declared.scenario.settings
    if teams is None:
        if settings.team_days is not None:
            log.notes.append(declared.problem("team_days", say("Team days counts only with rows on the sheet Teams.")))
        return declared
    if settings.mobile_teams:
        message = say(
            "Mobile teams are a pool without routes, and the sheet Teams has teams with routes. Use one of the two: "
            "clear this setting, or delete those rows."
        )
        log.errors.append(declared.problem("mobile_teams", message))
    for attribute in (each for each in _OF_POOLED_TEAMS if getattr(settings, each) != getattr(Settings, each)):
        message = say("{setting} does not count for the sheet Teams.", setting=SETTING_FIELDS[attribute].name)
        log.notes.append(declared.problem(attribute, message))
    if "beyond_radius" in declared.entries and settings.beyond_radius != "no station":
        message = say("Beyond radius does not count. With the sheet Teams, such regions are left to the teams.")
        log.notes.append(declared.problem("beyond_radius", message))
    period = settings.period or ("week" if settings.weeks else "month")
    if settings.days_of_teams > _DAYS_IN[period]:
        message = say("Team days is more than the days in one {period}. Lower it.", period=period)
        log.errors.append(declared.problem("team_days", message))
    return declared.with_settings(routes_teams=True)
