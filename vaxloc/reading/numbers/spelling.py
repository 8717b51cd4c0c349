"""One number written as text. What it means may depend on its column; `column` decides that."""

from __future__ import annotations

import re
from typing import NamedTuple

from vaxloc.reading.cells import Cell, cell_text
from vaxloc.reading.vocabulary import meanings, words

_PLAIN_SIGNS = str.maketrans(
    dict.fromkeys("\xa0\u2002\u2003\u2007\u2009\u200a\u202f\u3000\u066c", " ")
    | dict.fromkeys("’‘′´`ʼ", "'")
    | dict.fromkeys("″“”", '"')
    | dict.fromkeys("−–‐‑", "-")
    | dict.fromkeys("º˚", "°")
    | {chr(0xFEE0 + code): chr(code) for code in range(0x21, 0x7F)}  # the wide forms of East Asian keyboards
)
_SIMPLE = re.compile(r"-?(?:[0-9]+|[0-9]+([.,])(?:[0-9]{1,2}|[0-9]{4,}))")
_PARTS = re.compile(
    r"(?P<sign>[-+]?) ?(?P<before>[^-+\d.,' ]{0,3}) ?(?P<inner_sign>-?)(?P<digits>[.,]?\d(?:[\d.,' _]*\d)?)"
    r"(?P<exponent>[eE][-+]?\d{1,3})?(?:[.,]-{1,2})? ?(?P<after>[^-\d.,/][^\d/]*)?"
)


def _grammar(mark: str, group: str) -> re.Pattern[str]:
    western = rf"(?!0)\d{{1,3}}(?P<group>[{group}' _])\d{{3}}(?:(?P=group)\d{{3}})*"
    indian = r"|(?!0)\d{1,2}(?:,\d\d)+,\d{3}" if group == "," else ""
    return re.compile(rf"(?P<whole>\d*|{western}{indian})(?:[{mark}](?P<decimals>\d+))?")


_GRAMMARS = {".": _grammar(".", ","), ",": _grammar(",", ".")}
_PART = r"(\d{1,3}(?:[.,]\d+)?)"
_DEGREES = re.compile(
    rf"(?P<first>[A-Z]*) ?(?P<sign>[-+]?){_PART} ?(?:(?:°|DEG|GRAD|:| ) ?"
    rf"""(?:{_PART} ?(?:[': ] ?(?:{_PART} ?(?:"|'')?)?)?)?)? ?(?P<last>[A-Z]*)"""
)
_COMPASS = meanings(words("units")["compass"])
_SIGNS = {"latitude": {"north": 1, "south": -1}, "longitude": {"east": 1, "west": -1}}


class Spelling(NamedTuple):
    """A text's value if the decimal mark is a point, and if it is a comma. None where it cannot be read that way."""

    with_point: float | None
    with_comma: float | None
    decimal: str = ""  # a mark that can only be the decimal mark here
    group: str = ""  # a point or comma that can only be a thousands mark here
    unsure: str = ""  # a mark that could be either
    unit: str = ""

    def value(self, decimal_mark: str = ".") -> float:
        preferred, other = (self.with_point, self.with_comma)[:: 1 if decimal_mark == "." else -1]
        return preferred if preferred is not None else other or 0.0


def spell(text: str) -> Spelling | None:
    """Every way to read trimmed text as a number with an optional unit. None if there is no way."""
    if len(text) > 60:
        return None
    if simple := _SIMPLE.fullmatch(text):
        value = float(text.replace(",", "."))
        return Spelling(value, value, simple[1] or "")
    parts = _PARTS.fullmatch(text.translate(_PLAIN_SIGNS).removeprefix("'"))
    if not parts or (parts["sign"] and parts["inner_sign"]):
        return None
    digits, sign = parts["digits"], parts["sign"] or parts["inner_sign"]
    point, comma = (_read(digits, mark, sign, parts["exponent"] or "") for mark in ".,")
    unit = f"{parts['after'] or ''} {parts['before']}".strip()
    if point is not None and comma is not None:
        mark = "." if "." in digits else "," if "," in digits else ""
        if mark and parts["exponent"]:
            value = point if mark == "." else comma
            return Spelling(value, value, decimal=mark, unit=unit)
        return Spelling(point, comma, unsure=mark, unit=unit)
    if point is None and comma is None:
        return None
    decimal, group = (".", ",") if comma is None else (",", ".")
    return Spelling(point, comma, decimal * (decimal in digits), group * (group in digits), unit=unit)


def is_figure(cell: Cell) -> bool:
    """A number, also as text. Not a code such as H1, which `spell` takes for a number with a unit."""
    text = cell_text(cell)
    return text.removeprefix("-")[:1].isdigit() and spell(text) is not None


def _read(digits: str, mark: str, sign: str, exponent: str) -> float | None:
    found = _GRAMMARS[mark].fullmatch(digits)
    if not found:
        return None
    whole = "".join(filter(str.isdecimal, found["whole"]))
    return float(f"{sign}{whole or 0}.{found['decimals'] or 0}{exponent}")


def degrees(text: str, axis: str) -> float | None:
    """A latitude or longitude such as 52,52 or 13.4° E or 52°31'12"N. None if it is not one, or of the other axis."""
    if len(text) > 60:
        return None
    if _SIMPLE.fullmatch(text):
        return float(text.replace(",", "."))
    found = _match_degrees(text)
    if not found:
        spelling = spell(text)
        return (
            spelling.value()
            if spelling and not (spelling.unsure or spelling.group or spelling.unit) and "e" in text.lower()
            else None
        )
    compass = found["first"] + found["last"]
    direction = _SIGNS[axis].get(_COMPASS.get(compass.lower(), "")) if compass else 1
    parts = [float(part.replace(",", ".")) for part in found.group(3, 4, 5) if part]
    if direction is None or (compass and found["sign"] == "-"):
        return None
    if any(part >= 60 for part in parts[1:]) or any(part % 1 for part in parts[:-1]):
        return None
    return sum(part / 60**place for place, part in enumerate(parts)) * (-1 if found["sign"] == "-" else direction)


def names_its_hemisphere(text: str) -> bool:
    found = _match_degrees(text[:60])
    return bool(found and (found["first"] or found["last"]))


def _match_degrees(text: str) -> re.Match[str] | None:
    return _DEGREES.fullmatch(text.translate(_PLAIN_SIGNS).removeprefix("'").upper().replace("Ü", "UE"))
