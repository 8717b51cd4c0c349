"""Messages: whole sentences with named places, looked up in the speaker's catalogue and then filled in.

    say("{name} is not a setting.", name=quoted(text))
    say_n("{n} region has no station.", "{n} regions have no station.", len(rows))

The text must be a literal, so that it can be extracted. `Message` and `Plural` take the same arguments but are only
said by `str`: they are for constants and for what is stored.

A value is shown by its type: text as it is, a number with the reader's marks (pass a year or a row's number as text),
a date in words, and a list as "A, B and 3 more". After a colon, a place can name one of `FORMATS` or `NOUNS`, as in
`{share:percent}` or `{served:people}`; `{names:or}` joins a list with "or". Every message may use `{staff_member}`,
`{staff}` and `{Staff}`, which are physician, physicians and Physicians unless the planner has named the staff.
"""

from __future__ import annotations

import datetime
import numbers
import string
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache, reduce
from typing import Any, Literal

from vaxloc.text import formats
from vaxloc.text.speaker import current
from vaxloc.text.staff import Staff


@dataclass(frozen=True, init=False)
class Message:
    text: str  # in English, which is also its key in a catalogue
    values: Mapping[str, Any]

    def __init__(self, text: str, /, **values: Any) -> None:
        object.__setattr__(self, "text", text)
        object.__setattr__(self, "values", values)

    def __str__(self) -> str:
        return fill(current().catalogue.gettext(self.text), self.values)

    def __hash__(self) -> int:
        return hash(self.text)


@dataclass(frozen=True, init=False)
class Plural(Message):
    many: str

    def __init__(self, one: str, many: str, n: float, /, **values: Any) -> None:
        super().__init__(one, n=round(n), **values)
        object.__setattr__(self, "many", many)

    def __str__(self) -> str:
        return fill(current().catalogue.ngettext(self.text, self.many, self.values["n"]), self.values)

    def __hash__(self) -> int:
        return hash(self.text)


@dataclass(frozen=True)
class Few:
    """The first items of a list that may be too long to keep."""

    items: Sequence[object]
    total: int


def say(text: str, /, **values: object) -> str:
    return fill(current().catalogue.gettext(text), values)


def say_n(one: str, many: str, n: float, /, **values: object) -> str:
    """The form that the language has for the number `n`, which the text can show as `{n}`."""
    return fill(current().catalogue.ngettext(one, many, round(n)), {"n": round(n), **values})


def sentences(*parts: object) -> str:
    """One after another. A part that is None or empty is left out."""
    return " ".join(str(part) for part in parts if part)


def headed(name: object, text: object) -> str:
    """Such as "Plan B: Nobody is left out." """
    return say("{name}: {text}", name=name, text=text)


def in_order(items: Iterable[object]) -> str:
    """Such as "A, then B, then C"."""
    return reduce(lambda earlier, later: say("{earlier}, then {later}", earlier=earlier, later=later), map(str, items))


def listing(
    items: Iterable[object] | Few, most: int | None = None, joint: Literal["standard", "or"] = "standard"
) -> str:
    """Such as "A, B and C", or "A, B and 12 more". `most` items are named, or one more if it is the last."""
    from babel.lists import format_list

    speaker, most = current(), most or current().most_named
    known = list(items.items if isinstance(items, Few) else items)
    total = items.total if isinstance(items, Few) else len(known)
    words = [_shown(item) for item in known[: total if total == most + 1 else most]]
    if total > len(words):
        words.append(say_n("{n} more", "{n} more", total - len(words)))
    return format_list(words, joint, speaker.locale) if words else ""


def staff_words() -> Staff:
    return current().staff or Staff(say("physician"), say("physicians"))


NOUNS: dict[str, Callable[[float], str]] = {
    "people": lambda n: say_n("{n} person", "{n} people", n),
    "regions": lambda n: say_n("{n} region", "{n} regions", n),
    "stations": lambda n: say_n("{n} station", "{n} stations", n),
    "staff": lambda n: say_n("{n} {staff_member}", "{n} {staff}", n),
    "teams": lambda n: say_n("{n} mobile team", "{n} mobile teams", n),
    "doses": lambda n: say_n("{n} dose", "{n} doses", n),
    "weeks": lambda n: say_n("{n} week", "{n} weeks", n),
    "scenarios": lambda n: say_n("{n} scenario", "{n} scenarios", n),
}
FORMATS: dict[str, Callable[[Any], str]] = {
    "whole": formats.whole,
    "measure": formats.measure,
    "money": formats.money,
    "percent": formats.percent,
    "points": formats.points,
    "or": lambda items: listing(items, joint="or"),
}
STAFF_PLACES = {"staff_member": "one", "staff": "many", "Staff": "heading"}


def counted(n: float, noun: str) -> str:
    """Such as "3 stations", for a noun of `NOUNS`."""
    return NOUNS[noun](n)


@lru_cache(maxsize=4096)
def parts_of(pattern: str) -> list[tuple[str, str | None, str]]:
    """Each stretch of words, with the name and the format of the place that follows it."""
    return [(words, name, form or "") for words, name, form, _ in string.Formatter().parse(pattern)]


def fill(pattern: str, values: Mapping[str, object]) -> str:
    """Not `str.format`, which would let a catalogue or a workbook reach into the values' attributes."""
    pieces = []
    for words, name, form in parts_of(pattern):
        pieces.append(words)
        if name in STAFF_PLACES and name not in values:
            pieces.append(getattr(staff_words(), STAFF_PLACES[name]))
        elif name is not None and form:
            pieces.append((NOUNS.get(form) or FORMATS[form])(values[name]))  # type: ignore[arg-type]
        elif name is not None:
            pieces.append(_shown(values[name]))
    return "".join(pieces)


def _shown(value: object) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, numbers.Integral):
        return formats.whole(int(value))
    if isinstance(value, numbers.Real):
        return formats.plain(float(value))
    if isinstance(value, datetime.date):
        return formats.day(value)
    if isinstance(value, Few | list | tuple):
        return listing(value)
    return str(value)
