"""The words for a calendar's weeks and groups."""

from __future__ import annotations

import datetime
from typing import Literal

from vaxloc.results import weeks
from vaxloc.results.result import Result
from vaxloc.text import counted, say, say_n
from vaxloc.text.formats import day

EVERYONE = ("Population", "Demand")  # the columns that a calendar without groups counts


def day_text(result: Result, week: int, *, short: bool = False, first: bool = False) -> str:
    """The week's last or first day, or nothing without a Start date."""
    if (date := weeks.last_day(result, week)) is None:
        return ""
    size: Literal["medium", "long"] = "medium" if short else "long"
    return day(date - datetime.timedelta(days=6) if first else date, size)


def when(result: Result, week: int, *, short: bool = False) -> str:
    return day_text(result, week, short=short) or say("week {week}", week=week)


def week_begun(result: Result, week: int) -> str:
    return day_text(result, week, first=True) or say("week {week}", week=week)


def group_label(name: str) -> str:
    return say("Everyone") if name in EVERYONE else name


def shift(days: int) -> str:
    if not days:
        return ""
    span = say_n("{n} day", "{n} days", abs(days)) if days % 7 else counted(abs(days) // 7, "weeks")
    return say("{span} later", span=span) if days > 0 else say("{span} earlier", span=span)
