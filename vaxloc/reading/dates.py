"""A cell as a date. Text counts only where it can mean one day."""

from __future__ import annotations

import datetime
import re

from vaxloc.reading.cells import Cell, Unreadable, cell_text, quoted
from vaxloc.reading.numbers.column import Fault, unreadable_fault
from vaxloc.text import say

MONTHS = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)
_TIME = r"(?:[ T]\d\d?:\d\d[\d:.]*)?"
_FORMS = tuple(
    re.compile(form + _TIME)
    for form in (
        r"(?P<year>\d{4})([-/.])(?P<month>\d\d?)\2(?P<day>\d\d?)",
        r"(?P<day>\d\d?)\. ?(?P<month>\d\d?)\. ?(?P<year>\d{4})",
        r"(?P<day>\d\d?)\.?[ -](?P<month>[A-Za-z]{3,9})\.?[ -](?P<year>\d{4})",
        r"(?P<month>[A-Za-z]{3,9})\.? (?P<day>\d\d?),? (?P<year>\d{4})",
    )
)
_EITHER_WAY = re.compile(rf"(\d\d?)([-/])(\d\d?)\2(\d{{4}}){_TIME}")
_YEARS = range(1950, 2200)


def looks_like_date(cell: Cell) -> bool:
    return isinstance(cell, datetime.date) or any(form.fullmatch(cell_text(cell)) for form in (*_FORMS, _EITHER_WAY))


def read_date(cell: Cell, name: str) -> datetime.date | Fault:
    if isinstance(cell, Unreadable):
        return unreadable_fault(cell)
    days = (
        [datetime.date(cell.year, cell.month, cell.day)]
        if isinstance(cell, datetime.date)
        else _readings(cell_text(cell))
    )
    given = {"name": name, "value": quoted(cell)}
    if len(days) > 1:
        typed = [day.isoformat() for day in days]
        return Fault(
            "ambiguous",
            say("{name} {value} could have the day or the month first. Type {dates:or}.", dates=typed, **given),
        )
    if meant := _day_of_serial(cell_text(cell)):
        message = say("{name} {value} is a number, not a date. If you mean {date}, type that.", date=meant, **given)
        return Fault("date", message)
    if not days or days[0].year not in _YEARS:
        return Fault("date", say("{name} {value} is not a date of our time. Type one as in 2027-01-31.", **given))
    return days[0]


def _day_of_serial(text: str) -> str:
    """A date that lost its format is Excel's count of days. It is only offered: some workbooks count from 1904."""
    if not re.fullmatch("[1-9][0-9]{4}", text):
        return ""
    from openpyxl.utils.datetime import from_excel

    day: datetime.date = from_excel(int(text)).date()
    return day.isoformat() if day.year in _YEARS else ""


def _readings(text: str) -> list[datetime.date]:
    parts = [(found["year"], found["month"], found["day"]) for form in _FORMS if (found := form.fullmatch(text))]
    if found := _EITHER_WAY.fullmatch(text):
        parts = [(found[4], found[3], found[1]), (found[4], found[1], found[3])]
    days = []
    for year, month, day in parts:
        named = next((n for n, name in enumerate(MONTHS, 1) if name.startswith(month.capitalize())), 0)
        try:
            days.append(datetime.date(int(year), int(month) if month.isdigit() else named, int(day)))
        except ValueError:
            continue
    return list(dict.fromkeys(days))
