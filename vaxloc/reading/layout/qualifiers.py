"""What a heading says beyond its column's name: a unit, a multiple, a rate, a hemisphere, or a part of the whole."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, replace
from functools import lru_cache

from vaxloc.reading.fields import Field
from vaxloc.reading.names import YEAR, key, split_unit
from vaxloc.reading.numbers.units import COUNTED, MULTIPLES, currency, dimension, is_known_unit, standard_unit
from vaxloc.reading.vocabulary import keys, meanings, words

_WORDS = words("qualifiers")
_LISTS = {name: {key(word) or word for word in found} for name, found in _WORDS.items() if isinstance(found, tuple)}
_PERIODS, _RATES = meanings(_WORDS["periods"]), meanings(_WORDS["rates"])
_COMPASS, _DIMENSIONS = meanings(words("units")["compass"]), meanings(words("units")["dimensions"])
_TOKEN = re.compile(r"\d{1,3}(?:[.,' ]\d{3})+(?!\d)|\d+|[^\W\d_]+|[/+<>≥≤%$€£¥₹]")
_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])")
_DATE = re.compile(rf"(?:\d\d?[./]\d\d?[./])?{YEAR.pattern}(?:[-/]\d\d(?:-\d\d)?(?!\d))?")
_CLOCK = re.compile(r"\[?h+\]?:mm?(?::ss)?|(mm?:ss)", re.I)


@dataclass(frozen=True)
class Qualifier:
    factor: float = 1.0  # for thousands and the like, and for radians
    per: str = ""  # a period such as day, or whatever else the amount is divided by
    unit: str = ""  # of length or time, in its standard spelling
    dimension: str = ""  # length or time
    short_clock: bool = False  # 12:30 is minutes and seconds
    negative: bool = False  # the degrees are south or west
    reads_o: bool = False  # as east, which in some languages it is not
    rest: str = ""  # the words in brackets, if any of them is not understood
    year: int = 0
    cores: tuple[str, ...] = ()  # keys of the name that is left: first with, then without the things that it counts

    def rate(self, column: Field) -> str:
        """What the amounts are per. People are not per year for being an "annual estimate"."""
        return "" if column.measure == "count" and self.per in _WORDS["periods"] else self.per


@lru_cache(maxsize=8192)
def qualifier(heading: str, column: Field) -> Qualifier:
    heading = heading[:200].replace("º", "°")
    clock = _CLOCK.search(heading)
    bare, bracketed = split_unit(_CLOCK.sub("", heading))
    name, aside = tokens_of(bare), tokens_of(bracketed)
    said = Qualifier(year=max(map(int, YEAR.findall(heading)), default=0))
    if column.kind in ("latitude", "longitude"):
        said = _hemisphere(said, name, aside, column.kind, signed="-" in bracketed)
    elif column.measure != "weight":
        rates = [*_take_rates(name), *_take_rates(aside)]
        rates = [rate for rate in rates if f"per {rate}" not in column.name]
        if column.measure in ("distance", "seconds"):
            said = _journey(said, name, aside, clock)
        said = replace(said, factor=_take_multiple(name, in_brackets=False) * _take_multiple(aside, in_brackets=True))
        understood = COUNTED | _LISTS["filler"] | keys((column.name, *column.aliases))
        unknown = [word for word in aside if word not in understood and not currency(word)]
        if column.kind == "whole" and not rates:
            rates = _take_period(unknown, alone=True) or _take_period(name, alone=False)
        is_footnote = len(aside) == 1 and len(aside[0]) == 1 and aside[0].isdigit()
        said = replace(said, per=" and per ".join(dict.fromkeys(rates)))
        rest = bracketed if said.factor == 1 else " ".join(unknown).replace(" +", "+")
        said = replace(said, rest=rest if unknown and not is_footnote else "")
    name = [word for word in name if word not in _LISTS["filler"] and not currency(word)]
    return replace(said, cores=("".join(name), "".join(word for word in name if word not in COUNTED)))


def says_nothing(heading: str) -> bool:
    """Whether it does not tell what is counted, as Total, Number, Both sexes, 2021 and 15 do not."""
    tokens = [token for token in tokens_of(heading[:200]) if not token.isdigit()]
    return key(heading) in _LISTS["whole_group"] or _LISTS["filler"].issuperset(tokens)


def tokens_of(text: str) -> list[str]:
    """The keys of its words, without dates."""
    tokens = [key(token) or token for token in _TOKEN.findall(_HUMP.sub(" ", _DATE.sub(" ", text)))]
    tokens = [token for at, token in enumerate(tokens) if (token, tokens[at - 1]) != ("84", "wgs")]
    months = {at for at, token in enumerate(tokens) if token in _LISTS["months"]}
    days = {at for at, token in enumerate(tokens) if token.isdigit() and months & {at - 2, at - 1, at + 1, at + 2}}
    return [token for at, token in enumerate(tokens) if at not in months | days]


def _take_rates(tokens: list[str]) -> list[str]:
    rates, at = [], 0
    while at < len(tokens):
        token, following = tokens[at], tokens[at + 1 : at + 2] or [""]
        divides = following[0] in _PERIODS or following[0] in _LISTS["divisors"]
        if token in _RATES:
            rates.append(_RATES[tokens.pop(at)])
        elif divides and (token in _LISTS["per"] or token in _LISTS["per_or_other"]):
            rates.append(_PERIODS.get(following[0], following[0]))
            del tokens[at : at + 2]
        elif following[0].isdigit() and token in _LISTS["per"]:
            rates.append(" ".join(tokens[at + 1 : at + 3]))
            del tokens[at : at + 3]
        else:
            at += 1
    return rates


def _take_period(tokens: list[str], *, alone: bool) -> list[str]:
    """As in Capacity (day) and capacity_day."""
    fits = len(tokens) == 1 if alone else len(tokens) > 1
    return [_PERIODS[tokens.pop()]] if fits and tokens[-1] in _PERIODS else []


def _take_multiple(tokens: list[str], *, in_brackets: bool) -> float:
    for at, token in enumerate(tokens):
        before = tokens[at - 1] if at else ""
        if token in MULTIPLES and (in_brackets or (at and len(token) > 1) or 0 < at == len(tokens) - 1):
            return MULTIPLES[tokens.pop(at)]
        leads = (in_brackets and not at) or before in _LISTS["before_a_multiple"] or before in COUNTED
        after = "".join(tokens[at + 1 : at + 2])
        is_age = token == "100" and before != "x" and after not in ("", "s", *COUNTED) and not currency(after)
        if re.fullmatch("10{2,9}|000|000000", token) and (leads or currency(before)) and not is_age:
            first = at - 1 if before == "x" else at
            last = at + 1 if after == "s" else at
            del tokens[first : last + 1]
            return float(10 ** token.count("0"))
    return 1.0


def _journey(said: Qualifier, name: list[str], aside: list[str], clock: re.Match[str] | None) -> Qualifier:
    # The s of "driver's" is no second, and "Min distance" has no minutes.
    in_name = [w for at, w in enumerate(name, 1) if at == len(name) or (len(w) > 1 and (at, w) != (1, "min"))]
    word = next((word for word in (*aside, *reversed(in_name)) if is_known_unit(word)), "")
    if word:
        (aside if word in aside else name).remove(word)
    implied = next((_DIMENSIONS[word] for word in (*name, *aside) if word in _DIMENSIONS), "")
    found = "time" if clock else dimension(word) or implied
    return replace(said, unit=standard_unit(word), dimension=found, short_clock=bool(clock and clock[1]))


def _hemisphere(said: Qualifier, name: list[str], aside: list[str], axis: str, *, signed: bool) -> Qualifier:
    usual, other = ("north", "south") if axis == "latitude" else ("east", "west")
    compass = _COMPASS | ({"o": "west"} if _LISTS["o_is_west"] & set(name) else {})
    # A letter before the name is no direction: n_lat may be a number's.
    told = {word for word in (*name[1:], *aside) if compass.get(word) in (usual, other)}
    told |= {word for word in name[:1] if len(word) > 1 and compass.get(word) in (usual, other)}
    directions, everything = {compass[word] for word in told}, {*name, *aside}
    name[:] = [word for word in name if word not in told and word not in _LISTS["radians"]]
    return replace(
        said,
        factor=math.degrees(1) if everything & _LISTS["radians"] else 1.0,
        negative=directions == {other} and not signed and not everything & _LISTS["signs"],
        reads_o=told == {"o"} and directions == {usual},
    )
