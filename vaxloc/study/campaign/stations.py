"""The columns From week, Until week and Successor of Stations."""

from __future__ import annotations

import numpy as np
import pandas as pd

from vaxloc.base.errors import InputLog
from vaxloc.reading.cells import quoted
from vaxloc.reading.layout.columns import Ids, Typed
from vaxloc.reading.numbers.column import Fault, NumberStyle
from vaxloc.study.dates import NEEDS_START_DATE, is_date, read_weeks, station_weeks
from vaxloc.study.own_values import has_own, key_of
from vaxloc.study.scenarios.declaring import Declared
from vaxloc.study.schema import FROM_WEEK, SUCCESSOR, UNTIL_WEEK
from vaxloc.text import say


def read_dates(typed: Typed, stations: Ids, style: NumberStyle) -> None:
    """Leaves the weeks as the text of a number or a date, and each Successor as its ID."""
    for column in (FROM_WEEK, UNTIL_WEEK):
        weeks = read_weeks(typed, column, style)
        typed.frame[column.name] = pd.Series(["" if week is None else str(week) for week in weeks], dtype=str)
    successors = []
    for position, text in enumerate(typed.frame[SUCCESSOR.name].tolist()):
        row = stations.find(text) if text else -1
        if text and row < 0:
            typed.fault(SUCCESSOR.name, position, stations.unknown_name(text))
        elif row == position:
            message = say("A station cannot be its own Successor. Name another, or clear the cell.")
            typed.fault(SUCCESSOR.name, position, Fault("itself", message))
        successors.append(stations.texts[row] if row not in (-1, position) else "")
    typed.frame[SUCCESSOR.name] = pd.Series(successors, dtype=str)


def with_station_dates(declared: Declared, stations: Typed, log: InputLog) -> Declared:
    """With the stations that cannot work in the first week planned."""
    settings, frame = declared.scenario.settings, stations.frame
    columns = [column for column in (FROM_WEEK, UNTIL_WEEK) if has_own(frame, column)]
    if not (columns or has_own(frame, SUCCESSOR)) or "start_date" in declared.doubtful:
        return declared
    for column in columns if not settings.start_date else []:
        if (dated := frame[key_of(column)].map(is_date)).any():
            log.errors.append(stations.problem(column.name, int(dated.argmax()), str(NEEDS_START_DATE), "date"))
            return declared
    first, last = station_weeks(frame, settings)
    for position in np.flatnonzero(first > last).tolist():
        message = say(
            "This station would work from week {first:whole} until week {last:whole}. Correct one of the two.",
            first=first[position],
            last=last[position],
        )
        log.errors.append(stations.problem(UNTIL_WEEK.name, position, message, "dates"))
    if has_own(frame, SUCCESSOR):
        _check_successors(stations, last, log)
    ended, later = (sorted(frame["ID"][rows]) for rows in (last < settings.first_week, first > settings.first_week))
    return declared.with_settings(ended_stations=tuple(ended), later_stations=tuple(later))


def _check_successors(stations: Typed, last: np.ndarray, log: InputLog) -> None:
    frame, ids = stations.frame, Ids(stations)
    for position, successor in enumerate(frame[key_of(SUCCESSOR)].tolist()):
        if not successor:
            continue
        if np.isinf(last[position]):
            if frame["Status"].iloc[position] != "closed":
                message = say("This station has no Until week, so its Successor does not take over. Fill that in.")
                log.notes.append(stations.problem(SUCCESSOR.name, position, message, "idle"))
        elif (own := last[ids.find(successor)]) <= last[position]:
            message = say(
                "{station} works only until week {week:whole}, so it cannot take over after week {last:whole}. Name "
                "another Successor, or correct an Until week.",
                station=quoted(successor),
                week=own,
                last=last[position],
            )
            log.errors.append(stations.problem(SUCCESSOR.name, position, message, "successor"))
