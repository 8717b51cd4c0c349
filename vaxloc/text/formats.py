"""Numbers and dates as the speaker's readers write them."""

from __future__ import annotations

import datetime
import math
import unicodedata
from functools import cache
from typing import Literal, NamedTuple

from vaxloc.text.speaker import Speaker, current

MISSING = "–"


class _Signs(NamedTuple):
    marks: dict[int, str]  # the locale's thousands and decimal marks, in place of Python's
    before_percent: str
    after_percent: str


@cache
def _signs(locale_name: str) -> _Signs:
    """Babel's own `format_decimal` is too slow for the cells of a national report."""
    from babel.numbers import get_decimal_symbol, get_group_symbol

    locale = Speaker(locale_name).locale
    marks = {ord(","): get_group_symbol(locale), ord("."): get_decimal_symbol(locale)}
    pattern = locale.percent_formats[None]
    return _Signs(marks, pattern.prefix[0], pattern.suffix[0])


def decimal(value: float, places: int) -> str:
    return f"{value:,.{places}f}".translate(_signs(current().locale_name).marks)


def whole(value: float | None) -> str:
    if value is None or not math.isfinite(value):
        return MISSING
    return decimal(round(value), 0)


def plain(value: float) -> str:
    """A setting as it was typed: 50, 12.5, 500,000."""
    return f"{value:,.12g}".translate(_signs(current().locale_name).marks)


def rounded_measure(value: float) -> float:
    """What `measure` shows."""
    if abs(value) >= 999.95:
        return float(round(value))
    if 0.0005 <= abs(value) < 0.095:
        return float(f"{value:.1g}")
    return round(value, 1) + 0.0  # adding 0 turns -0.0 into 0.0


def measure(value: float | None) -> str:
    """A distance: one decimal where it matters, and more where one would hide a small value."""
    if value is None or math.isnan(value):
        return MISSING
    shown = rounded_measure(value)
    if abs(shown) >= 1000 or 0 < abs(shown) < 0.1:
        return plain(shown)
    return decimal(shown, 1)


def length(value: float, unit: str) -> str:
    return with_unit(measure(value), unit)


def with_unit(number: str, unit: str) -> str:
    return number + current().before_unit + unit


def money(amount: float | None) -> str:
    return in_currency(bare_money(amount))


def in_currency(number: str) -> str:
    """The speaker's. A name follows the number, and a sign stands where the language has it."""
    currency = current().currency
    if not currency or number == MISSING:
        return number
    is_sign = unicodedata.category(currency[-1]) == "Sc"
    if is_sign and current().locale.currency_formats["standard"].prefix[0]:
        return currency + number
    return with_unit(number, currency)


def bare_money(amount: float | None) -> str:
    if amount is None or math.isnan(amount) or amount >= 1000 or float(round(amount, 2)).is_integer():
        return whole(amount)
    return decimal(amount, 2)


def percent_sign(number: str) -> str:
    signs = _signs(current().locale_name)
    return signs.before_percent + number + signs.after_percent


def points(value: float) -> str:
    """A percentage that is in points already, as settings are: 12.5 is 12.5%."""
    return percent_sign(plain(value))


def percent(share: float | None) -> str:
    """A share from 0 to 1. Only nobody is 0% and only everyone is 100%."""
    if share is None or math.isnan(share):
        return MISSING
    if 0 < share < 0.001:
        return "<" + points(0.1)
    if 0.999 < share < 1:
        return ">" + points(99.9)
    is_near_an_end = 0 < share < 0.01 or 0.99 < share < 1
    return percent_sign(decimal(100 * share + 1e-9, 1 if is_near_an_end else 0))  # halves go up, as on a sheet


def percent_at_most(share: float) -> str:
    """Rounded up, so that "at most" stays true."""
    places = 2 if share < 0.001 else 1 if share < 0.1 else 0
    steps = max(math.ceil(round(share * 10 ** (places + 2), 9)), 1)
    return points(steps / 10**places)


def signed_whole(change: float) -> str:
    return _sign(round(change)) + whole(abs(change))


def signed_measure(change: float) -> str:
    return _sign(rounded_measure(change)) + measure(abs(change))


def _sign(change: float) -> str:
    if change == 0:
        return ""
    return "+" if change > 0 else "−"


def day(date: datetime.date, length: Literal["long", "medium"] = "long") -> str:
    """Such as 4 January 2027, or 4 Jan 2027."""
    from babel.dates import format_date

    return format_date(date, length, current().locale)
