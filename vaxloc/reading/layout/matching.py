"""Which column a heading names."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from functools import cache, lru_cache

from vaxloc.reading.fields import Field, Sheet
from vaxloc.reading.layout.qualifiers import qualifier
from vaxloc.reading.names import is_near_miss, key, split_unit
from vaxloc.reading.vocabulary import published_names, words

Chosen = Mapping[str, str]  # the schema's name of a column -> the planner's heading for it, or IGNORED
Rank = tuple[int, int]  # how good a match is, least is best: its way of matching, then the name's place in its list

IGNORED = ""
# The ways: chosen; the proper name, then with a qualifier; an alias, then with a qualifier; a published table's name.
CHOSEN, _PROPER, _ALIAS, PUBLISHED = 0, 1, 3, 5
_PER = re.compile(r"\s+(?:per|pro|je)\s+|/", re.I)
_LAST = 10_000


def match(text: str, sheet: Sheet, chosen: Chosen) -> tuple[Field, Rank] | None:
    """The column of the schema that a heading names."""
    for column in sheet.columns:
        if (own := chosen.get(column.name)) and (key(own) or own) == (key(text) or text):
            return column, (CHOSEN, int(own != text))
    if not any(map(str.isalpha, text)):
        return None
    # Population % is not the population.
    readings = (found for found in _readings(text[:200], sheet) if "%" not in text or found[0].kind == "percent")
    return next((found for found in readings if found[0].name not in chosen), None)


@cache
def _spellings(sheet: Sheet) -> dict[str, tuple[Field, int]]:
    aliases = {key(alias): (f, place) for f in sheet.columns for place, alias in enumerate(f.aliases, 1)}
    return aliases | {key(f.name): (f, 0) for f in sheet.columns}


@cache
def _published(sheet: Sheet) -> tuple[dict[str, tuple[Field, int]], list[tuple[re.Pattern[str], Field, int]]]:
    listed = [(name, f, at) for f in sheet.columns for at, name in enumerate(published_names(sheet.name, f.name), 100)]
    plain = {key(name): (f, place) for name, f, place in reversed(listed) if isinstance(name, str)}
    return plain, [(name, f, place) for name, f, place in listed if not isinstance(name, str)]


@lru_cache(maxsize=8192)
def _readings(text: str, sheet: Sheet) -> tuple[tuple[Field, Rank], ...]:
    found: list[tuple[Field, Rank]] = []
    for qualified, name in enumerate((text, split_unit(text)[0])):
        if usual := _spellings(sheet).get(key(name)):
            column, place = usual
            way = _ALIAS if place else _PROPER
            found.append((column, (way + qualified, place)))
        if sheet.is_wide:
            plain, patterns = _published(sheet)
            hits = [plain.get(key(name)), *((f, at) for pattern, f, at in patterns if pattern.fullmatch(key(name)))]
            found += [(f, (PUBLISHED, place)) for f, place in filter(None, hits)]
    for column in sheet.columns:
        if _is_divided(text, column) and qualifier(text, column).per in words("qualifiers")["periods"]:
            found.append((column, (_PROPER + 1, 0)))
    return (*found, *_by_core(text, sheet)) if sheet.is_wide else tuple(found)


def _by_core(text: str, sheet: Sheet) -> Iterator[tuple[Field, Rank]]:
    """A column of numbers by what is left of a heading without its qualifiers, as of Estimated population mid-2023."""
    for column in (column for column in sheet.columns if not column.is_text):
        said = qualifier(text, column)
        for core in said.cores:
            named = _spellings(sheet).get(core) or _published(sheet)[0].get(core)
            if named and named[0] is column:
                yield column, (PUBLISHED, named[1])
        if said.unit and not said.cores[0]:
            yield column, (PUBLISHED, _LAST)


def _long_names(column: Field) -> tuple[str, ...]:
    return (column.name, *(alias for alias in column.aliases if len(alias) >= 9 and column.kind != "text"))


def _is_divided(text: str, column: Field) -> bool:
    """Whether it is the column's name and then per something."""
    name, *per = _PER.split(split_unit(text)[0], maxsplit=1)
    return bool(per) and (column.kind == "whole" or column.on_request) and key(name) in map(key, _long_names(column))


def resembles(text: str, column: Field) -> bool:
    """Whether a heading that matched nothing was probably meant to be this column."""
    if _is_divided(text, column):
        return True
    bare = split_unit(text)[0]
    if bare[-1:].isdigit():  # Demand 2 is a second column, not a slip
        return False
    return any(is_near_miss(bare, name) for name in _long_names(column)) or key(bare) == key(column.name)[:-1] + "ies"


def mentions(text: str, column: Field) -> bool:
    """Whether a heading has the column's name in it, as Weekly capacity has."""
    return any(key(name) in key(text) for name in (column.name, *column.aliases) if len(name) >= 6)
