"""The units that may stand beside a number."""

from __future__ import annotations

import re

from vaxloc.reading.fields import Field
from vaxloc.reading.names import key

_SPELLINGS = {
    "km": "km kms kilometer kilometers kilometre kilometres kilometern",
    "m": "m meter meters metre metres metern",
    "miles": "mi mile miles meilen",
    "s": "s sec secs second seconds sek sekunde sekunden",
    "min": "min mins minute minutes minuten",
    "h": "h hr hrs hour hours std stunde stunden",
}
_STANDARD = {spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_KILOMETRES = {"km": 1.0, "m": 0.001, "miles": 1.609344}
_SECONDS = {"s": 1.0, "min": 60.0, "h": 3600.0}
_MULTIPLES = {
    **dict.fromkeys(("k", "tsd", "thousand", "thousands", "tausend"), 1e3),
    **dict.fromkeys(("mio", "million", "millions", "millionen"), 1e6),
}
_COUNTED = re.compile(
    "people|pers(ons?|onen)?|inhabitants|residents|einwohner|ew|doses?|(impf)?dosen|vaccinations|impfungen|patients"
    "|patienten|beds|betten|cases|faelle|stations|sites|standorte|physicians|doctors|aerzte"
)
_CURRENCIES = {"€": "eur", "euro": "eur", "euros": "eur", "$": "usd", "us$": "usd", "£": "gbp", "¥": "jpy", "₹": "inr"}
_CURRENCIES |= {code: code for code in (*_CURRENCIES.values(), "chf", "cad", "aud", "sek", "nok", "dkk", "pln", "czk")}


def standard_unit(unit: str) -> str:
    """One spelling for each known unit of length or time; any other label in lower case."""
    return _STANDARD.get(key(unit), unit.strip().casefold())


def is_known_unit(unit: str) -> bool:
    return key(unit) in _STANDARD


def is_multiple(unit: str) -> bool:
    """Whether a heading's unit says that the numbers are in thousands or millions."""
    return key(unit) in ("1000", "1000s", "000", "000s", "x1000", "teur", "keur") or any(
        key(word) in _MULTIPLES for word in unit.split()
    )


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
        return _SECONDS.get(standard_unit(unit))
    words = unit.split()
    factor = _MULTIPLES[key(words.pop(0))] if words[0].rstrip(".").casefold() in _MULTIPLES else 1.0
    if field.measure == "money":
        return factor if all(map(currency, words)) else None
    return factor if all(_COUNTED.fullmatch(key(word)) for word in words) else None


def converted(value: float, unit: str, to: str) -> float | None:
    unit, to = standard_unit(unit), standard_unit(to)
    return next(
        (value * scale[unit] / scale[to] for scale in (_KILOMETRES, _SECONDS) if {unit, to} <= set(scale)), None
    )
