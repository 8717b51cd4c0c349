"""Columns that are headed per day, per month or per something else, as amounts for the plan's period."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from vaxloc.base.errors import InputLog
from vaxloc.reading.cells import quoted
from vaxloc.reading.fields import Field
from vaxloc.reading.layout.columns import Typed, read_column
from vaxloc.reading.numbers.column import Fault, NumberStyle
from vaxloc.study.hints import other_period
from vaxloc.study.schema import OPENING_DAYS
from vaxloc.study.settings import USUAL_PERIOD
from vaxloc.text import say

_MOST_DAYS = {"week": 7, "month": 31}
_DAYS = OPENING_DAYS.name


def apply_rates(typed: Typed, period: str | None, style: NumberStyle, log: InputLog) -> None:
    """Multiplies a limit per day by the station's opening days. Any other amount per another period is reported."""
    table, daily = typed.table, []
    for column in table.sheet.columns:
        index = table.columns.get(column.name)
        if index is None or not column.adds_up or not (per := table.qualifier(index, column).rate(column)):
            continue
        heading = quoted(table.heading(index))
        if not table.is_filled(index) or not (wrong := other_period(heading, per, period)):
            continue
        if per == "day" and column.is_limit:
            daily.append(column)
        elif column.measure == "money":
            message = say(
                "{heading} is added to the other costs as it stands, though it is per {per}.", heading=heading, per=per
            )
            log.note(message, table.name, table.heading_cell(index), "rate")
        else:
            typed.heading_fault(column.name, wrong)
    if daily:
        _multiply(typed, daily, period or USUAL_PERIOD, style, log)


def _multiply(typed: Typed, daily: list[Field], period: str, style: NumberStyle, log: InputLog) -> None:
    table, heading = typed.table, quoted(typed.table.heading(typed.table.columns[daily[-1].name]))
    index = table.columns.get(_DAYS)
    if index is None or not table.is_filled(index):
        message = say(
            '{heading} counts per day, but the plan is for a {period}. Fill in a column "Opening days" with the days '
            "a {period} on which each station is open, or set Period to day if all amounts are per day.",
            heading=heading,
            period=period,
        )
        typed.heading_fault(daily[-1].name, message)
        return
    read_column(typed, OPENING_DAYS, style, log)
    days = typed.frame[_DAYS].to_numpy()
    per = table.qualifier(index, OPENING_DAYS).per
    if per != "day" and (wrong := other_period(quoted(table.heading(index)), per, period)):
        typed.heading_fault(_DAYS, wrong)
    needed = typed.frame[[column.name for column in daily]].notna().any(axis=1) & (typed.frame["Status"] != "closed")
    for position in np.flatnonzero(needed & typed.blanks(_DAYS)).tolist():
        message = say("Opening days is blank, and {heading} needs it. Fill it in.", heading=heading)
        typed.fault(_DAYS, position, Fault("blank", message))
    for position in np.flatnonzero(days > _MOST_DAYS[period]).tolist():
        message = say(
            "Opening days {days} is more than a {period} has. Correct it, or the setting Period.",
            days=days[position],
            period=period,
        )
        typed.fault(_DAYS, position, Fault("range", message))
    for column in daily:
        amounts = np.round(typed.frame[column.name].to_numpy() * days, 6)
        typed.frame[column.name] = np.ceil(amounts) if column.name == "Minimum" else np.floor(amounts)
    # It has done its work; its problems are reported with the column that needed it.
    del typed.frame[_DAYS]
    for position, problem in typed.problems.pop(_DAYS, {}).items():
        typed.problems.setdefault(daily[-1].name, {}).setdefault(position, replace(problem, kind=_DAYS))
    message = say(
        "{heading} was multiplied by Opening days, so the plan is for a {period}. Doses, Demand and Vaccinations per "
        "physician must be per {period} too.",
        heading=heading,
        period=period,
    )
    log.note(message, table.name, table.heading_cell(index), "rate")
