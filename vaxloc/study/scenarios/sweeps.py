"""Lists and ranges of numbers in one cell, told apart from decimal commas and thousands marks."""

from __future__ import annotations

import re
from collections.abc import Callable
from decimal import Decimal

from vaxloc.reading.cells import cell_text, quoted
from vaxloc.reading.fields import Field
from vaxloc.reading.limits import MOST_SCENARIOS
from vaxloc.reading.numbers.column import Fault
from vaxloc.reading.numbers.spelling import spell
from vaxloc.text import say, sentences

_RANGE = re.compile(
    r"(?:from |von )?(.+?) ?(?:\.{2,3}|…| to | bis ) ?(.+?)(?: ?(?:in steps of|step|by|schritt) ?(.+))?", re.IGNORECASE
)


def split_list(text: str, setting: Field, decimal_mark: str, may_sweep: bool) -> list[str] | Fault:
    """The items of a list. A semicolon or a comma with a space always separates; a bare comma only if it must."""
    text = " ".join(text.split())
    if ";" in text or ", " in text:
        return [item.strip() for item in re.split(";|, ", text) if item.strip()]
    if "," not in text or not may_sweep or _RANGE.fullmatch(text):
        return [text]
    items, whole = text.split(","), spell(text)
    if not all(item and not re.match(r"0\d", item) for item in items):
        return [text]  # no item of a list starts as 000 does
    if whole is None:
        return items
    if setting.kind == "whole":
        if whole.decimal == ",":
            return [text] if whole.group or not items[1].strip("0") else items
        # Nobody has 50,100 stations, but 12,500 doses are likely.
        is_one_number = len(items[0]) < (3 if setting.name == "Doses" else 2) or decimal_mark == "point"
    elif whole.with_comma is None:
        is_one_number = setting.measure == "money" and len(items[0]) < 3
    elif decimal_mark == "point" and whole.with_point is None:
        return items
    else:
        has_one_decimal = not re.match(r"\d\d", items[1])
        is_one_number = has_one_decimal or items[0] == "0" or setting.measure == "money" or bool(decimal_mark)
    if is_one_number:
        return [text]
    number = cell_text(whole.value("." if setting.kind == "whole" else ","))
    said = say("{name} {text} could be one number or a list.", name=setting.name, text=quoted(text))
    fix = say('Write {number} or "{items}".', number=number, items="; ".join(items))
    return Fault("list", sentences(said, fix))


def is_range(text: str) -> bool:
    return len(text) < 200 and bool(_RANGE.fullmatch(text))


def expand_range(text: str, setting: Field, read: Callable[[str], float | Fault]) -> list[float] | Fault:
    """The values of "15..75 step 5", both ends included. It may run downwards; the step is 1 unless given."""
    found = _RANGE.fullmatch(text)
    assert found
    numbers = []
    for part in found.groups("1"):
        number = read(part.strip())
        if isinstance(number, Fault):
            return number
        numbers.append(Decimal(repr(number)))
    first, last, step = numbers
    cell = {"name": setting.name, "text": quoted(text)}
    if step <= 0:
        return Fault("range", say("{name} {text} needs a step above 0.", **cell))
    count = int(abs(last - first) / step) + 1
    if count > MOST_SCENARIOS:
        said = say("{name} {text} makes more than {most:scenarios}.", most=MOST_SCENARIOS, **cell)
        return Fault("range", sentences(said, say("Use a larger step, as in 15..75 step 5.")))
    return [float(first + index * (step if last >= first else -step)) for index in range(count)]
