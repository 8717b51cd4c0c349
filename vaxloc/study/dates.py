"""Weeks that are typed as numbers or as dates."""

from __future__ import annotations

import datetime
import re
from dataclasses import replace

import numpy as np
import pandas as pd

from vaxloc.base.arrays import Floats
from vaxloc.reading.cells import Cell, is_blank, quoted
from vaxloc.reading.dates import looks_like_date, read_date
from vaxloc.reading.fields import Field
from vaxloc.reading.layout.columns import Typed, unmerge
from vaxloc.reading.numbers.column import Fault, NumberStyle, read_numbers
from vaxloc.study.own_values import has_own, key_of
from vaxloc.study.schema import FROM_WEEK, UNTIL_WEEK
from vaxloc.study.settings import Settings
from vaxloc.text import Message, say

When = int | datetime.date
NEEDS_START_DATE = Message(
    "A week is given as a date, so the setting Start date must say when week 1 begins. Fill it in."
)
_MOST_WEEKS = 1000


def read_week(cell: Cell, column: Field, style: NumberStyle) -> When | Fault:
    if looks_like_date(cell):
        return read_date(cell, column.name)
    number = re.sub(r"(?i)^week *(?=\d+$)", "", cell) if isinstance(cell, str) else cell
    read = read_numbers([number], Field(column.name, "whole", least=column.least, most=_MOST_WEEKS), style)
    if read.faults and read.faults[0].kind in ("error", "formula"):
        return read.faults[0]
    if read.faults or np.isnan(read.values[0]):
        message = say(
            "{name} {text} is neither a week of the campaign nor a date. Count from 1 for the campaign's first week, "
            "or type a date as in 2027-01-31.",
            name=column.name,
            text=quoted(cell),
        )
        return Fault("week", message)
    return int(read.values[0])


def read_weeks(typed: Typed, column: Field, style: NumberStyle) -> list[When | None]:
    """None for a cell that is blank, or wrong and then a fault of the table."""
    if column.name not in typed.table.columns:
        return [None] * len(typed.frame)
    cells = typed.table.cells(index := typed.table.columns[column.name])
    unmerge(typed.table, index, cells, replace(column, kind="text"))
    read = {cell: None if is_blank(cell) else read_week(cell, column, style) for cell in set(cells)}
    weeks: list[When | None] = []
    for position, cell in enumerate(cells):
        if isinstance(found := read[cell], Fault):
            typed.fault(column.name, position, found)
        weeks.append(None if isinstance(found, Fault) else found)
    return weeks


def is_date(when: object) -> bool:
    """Of a week, or of its text."""
    return "-" in str(when)[1:]


def week_number(when: When | str, start_date: str | None) -> int:
    """A date stands for the week that it falls in. 0 or less is before the campaign."""
    if not is_date(when):
        return int(str(when))
    assert start_date
    return (datetime.date.fromisoformat(str(when)) - datetime.date.fromisoformat(start_date)).days // 7 + 1


def station_weeks(stations: pd.DataFrame, settings: Settings) -> tuple[Floats, Floats]:
    """The first and the last in which each can work."""

    def weeks(column: Field, blank: float) -> Floats:
        texts = stations[key_of(column)].tolist() if has_own(stations, column) else [""] * len(stations)
        return np.array([week_number(text, settings.start_date) if text else blank for text in texts], dtype=float)

    return weeks(FROM_WEEK, -np.inf), weeks(UNTIL_WEEK, np.inf)
