"""Columns that are headed per day, per month or per something else, as amounts for the plan's period."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from vaxloc.base.errors import InputLog
from vaxloc.reading.cells import quoted
from vaxloc.reading.fields import Field
from vaxloc.reading.layout.columns import Typed, read_column
from vaxloc.reading.numbers.column import Fault, NumberStyle
from vaxloc.reading.vocabulary import words
from vaxloc.study.schema import OPENING_DAYS
from vaxloc.study.settings import PERIODS, USUAL_PERIOD

_MOST_DAYS = {"week": 7, "month": 31}
_DAYS = OPENING_DAYS.name


def other_period(per: str, period: str | None) -> str:
    """What is wrong with an amount per this, and the mend. A month has no whole number of weeks."""
    if per in ("", period or USUAL_PERIOD):
        return ""
    if per not in words("qualifiers")["periods"]:
        return f"counts per {per}, and is no total. Give the totals, and take that out of the heading."
    now = f"the Period is a {period}" if period else f"the Period is a {USUAL_PERIOD} while that setting is blank"
    setting = f"Set Period to {per} if all amounts are per {per}, or give" if per in PERIODS else "Give"
    return f"counts per {per}, but {now}. {setting} this one per {period or USUAL_PERIOD} and head it so."


def apply_rates(typed: Typed, period: str | None, style: NumberStyle, log: InputLog) -> None:
    table, daily = typed.table, []
    for column in table.sheet.columns:
        index = table.columns.get(column.name)
        if index is None or not column.adds_up or not (per := table.qualifier(index, column).rate(column)):
            continue
        if not table.is_filled(index) or not (wrong := other_period(per, period)):
            continue
        if per == "day" and column.is_limit:
            daily.append(column)
        elif column.measure == "money":
            message = (
                f"{quoted(table.heading(index))} is added to the other costs as it stands, though it is per {per}."
            )
            log.note(message, table.name, table.heading_cell(index), "rate")
        else:
            typed.heading_fault(column.name, f"{quoted(table.heading(index))} {wrong}")
    if daily:
        _multiply(typed, daily, period or USUAL_PERIOD, style, log)


def _multiply(typed: Typed, daily: list[Field], period: str, style: NumberStyle, log: InputLog) -> None:
    table, heading = typed.table, quoted(typed.table.heading(typed.table.columns[daily[-1].name]))
    index = table.columns.get(_DAYS)
    if index is None or not table.is_filled(index):
        mend = (
            f'Fill in a column "{_DAYS}" with the days a {period} on which each station is open, or set Period to day '
            "if all amounts are per day."
        )
        typed.heading_fault(daily[-1].name, f"{heading} counts per day, but the plan is for a {period}. {mend}")
        return
    read_column(typed, OPENING_DAYS, style, log)
    days = typed.frame[_DAYS].to_numpy()
    per = table.qualifier(index, OPENING_DAYS).per
    if wrong := other_period("" if per == "day" else per, period):
        typed.heading_fault(_DAYS, f"{quoted(table.heading(index))} {wrong}")
    needed = typed.frame[[column.name for column in daily]].notna().any(axis=1) & (typed.frame["Status"] != "closed")
    for position in np.flatnonzero(needed & typed.blanks(_DAYS)).tolist():
        typed.fault(_DAYS, position, Fault("blank", f"{_DAYS} is blank, and {heading} needs it. Fill it in."))
    for position in np.flatnonzero(days > _MOST_DAYS[period]).tolist():
        message = f"{_DAYS} {days[position]:g} is more than a {period} has. Correct it, or the setting Period."
        typed.fault(_DAYS, position, Fault("range", message))
    for column in daily:
        amounts = np.round(typed.frame[column.name].to_numpy() * days, 6)
        typed.frame[column.name] = np.ceil(amounts) if column.name == "Minimum" else np.floor(amounts)
    # It has done its work; its problems are reported with the column that needed it.
    del typed.frame[_DAYS]
    for position, problem in typed.problems.pop(_DAYS, {}).items():
        typed.problems.setdefault(daily[-1].name, {}).setdefault(position, replace(problem, kind=_DAYS))
    message = (
        f"{heading} was multiplied by {_DAYS}, so the plan is for a {period}. Doses, Demand and Vaccinations per "
        f"physician must be per {period} too."
    )
    log.note(message, table.name, table.heading_cell(index), "rate")
