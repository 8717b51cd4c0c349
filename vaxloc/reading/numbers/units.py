"""The units that may stand beside a number."""

from __future__ import annotations

import datetime
import re

from vaxloc.reading.fields import Field
from vaxloc.reading.names import key
from vaxloc.reading.vocabulary import keys, meanings, words

_WORDS = words("units")
_STANDARD = meanings(_WORDS["length"] | _WORDS["time"])
_SIZES = {"length": {"km": 1.0, "m": 0.001, "miles": 1.609344}, "time": {"s": 1.0, "min": 60.0, "h": 3600.0}}
_CURRENCIES = {name.casefold(): str(code) for code, names in _WORDS["currencies"].items() for name in names}
_CLOCK = re.compile(r"(\d{1,4}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")
MULTIPLES = {word: float(size) for word, size in meanings(_WORDS["multiples"]).items()}
COUNTED = keys(_WORDS["counted"])


def standard_unit(unit: str) -> str:
    """One spelling for each known unit of length or time; any other label in lower case."""
    return _STANDARD.get(key(unit), unit.strip().casefold())


def is_known_unit(unit: str) -> bool:
    return key(unit) in _STANDARD


def dimension(unit: str) -> str:
    """Either length or time, or nothing for any other label."""
    return next((name for name, sizes in _SIZES.items() if standard_unit(unit) in sizes), "")


def currency(unit: str) -> str:
    return _CURRENCIES.get(unit.casefold(), "")


def unit_factor(unit: str, field: Field, distance_unit: str) -> float | None:
    """What a number followed by `unit` is multiplied by in this field. None if the unit does not belong there."""
    if unit == "%":
        return 1.0 if field.kind == "percent" else 0.01 if field.measure == "weight" else None
    if field.kind == "percent":
        return 1.0 if key(unit) in ("percent", "prozent") else None
    if field.measure == "distance":
        return 1.0 if standard_unit(unit) == standard_unit(distance_unit) else None
    if field.measure == "seconds":
        return converted(1, unit, "s")
    parts = unit.split()
    is_multiple = parts[0].rstrip(".").isalpha() and key(parts[0]) in MULTIPLES and not is_known_unit(parts[0])
    factor = MULTIPLES[key(parts.pop(0))] if is_multiple else 1.0
    if field.measure == "money":
        return factor if all(map(currency, parts)) else None
    return factor if all(key(part) in COUNTED for part in parts) else None


def converted(value: float, unit: str, to: str) -> float | None:
    unit, to = standard_unit(unit), standard_unit(to)
    return next((value * size[unit] / size[to] for size in _SIZES.values() if {unit, to} <= set(size)), None)


def seconds_of(moment: datetime.time | datetime.timedelta) -> float:
    """To the hundredth, since a spreadsheet keeps a time as a fraction of a day."""
    if isinstance(moment, datetime.time):
        moment = datetime.datetime.combine(datetime.date.min, moment, None) - datetime.datetime.min
    return round(moment.total_seconds(), 2)


def clock_seconds(text: str, *, short: bool = False) -> float | None:
    """Of a text such as 1:35 or 1:35:20. With `short`, the first is minutes and seconds."""
    if not (found := _CLOCK.fullmatch(text)):
        return None
    first_two = int(found[1]) * 60 + int(found[2])
    return first_two if short and not found[3] else first_two * 60 + float(found[3] or 0)
