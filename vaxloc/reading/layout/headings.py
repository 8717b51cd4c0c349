"""Finding a sheet's heading, and which column is which."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import islice

from vaxloc.reading.cells import Cell, Formatted, Grid, Unreadable, cell_text, is_blank, is_blank_row
from vaxloc.reading.fields import Field, Sheet
from vaxloc.reading.names import is_near_miss, key, split_unit
from vaxloc.reading.numbers.spelling import spell

_ROWS_SEARCHED = 100
_WHOLE_GROUP = ("total", "all", "insgesamt", "gesamt", "zusammen")

Chosen = Mapping[str, str]  # the schema's name of a column -> the planner's heading for it
Rank = tuple[int, int]  # how good a match is, least is best: its way of matching, then the alias's place


@dataclass(frozen=True)
class Heading:
    row: int
    text: str


@dataclass(frozen=True)
class Header:
    row: int  # the row that names most columns
    last_row: int
    headings: dict[int, Heading]  # by column


@cache
def _spellings(sheet: Sheet) -> dict[str, tuple[Field, int]]:
    aliases = {key(alias): (f, place) for f in sheet.columns for place, alias in enumerate(f.aliases, 1)}
    return aliases | {key(f.name): (f, 0) for f in sheet.columns}


def match(text: str, sheet: Sheet, chosen: Chosen) -> tuple[Field, Rank] | None:
    """The column of the schema that a heading names."""
    for column in sheet.columns:
        if column.name in chosen and key(chosen[column.name]) == key(text):
            return column, (0, int(chosen[column.name] != text))
    if "%" in text or not any(map(str.isalpha, text)):  # Population % is not the population
        return None
    spellings = _spellings(sheet)
    for has_unit, name in enumerate((text, split_unit(text)[0])):
        named, place = spellings.get(key(name[:200]), (None, 0))
        if named and named.name not in chosen:
            return named, (1 + has_unit + 2 * bool(place), place)
    return None


def filled_rows(grid: Grid) -> Iterator[int]:
    """The first rows that hold anything: where a heading is looked for."""
    filled = (index for index, row in enumerate(grid.rows) if not is_blank_row(row))
    return islice(filled, _ROWS_SEARCHED)


def find_header(grid: Grid, sheet: Sheet, chosen: Chosen) -> Header | None:
    """The first row that names most of the sheet's columns, with the rows above and below that complete it."""
    best, best_row = 0.0, 0
    for index in filled_rows(grid):
        row = grid.rows[index]
        named = {found[0].name for found in _matches(row, sheet, chosen).values()}
        # A title may be a lone "Population" or "Scenario"; a heading has neighbours.
        score = len(named) + 0.5 * (sum(not is_blank(cell) for cell in row) > 1 and len(sheet.columns) == 1)
        if named and score > best:
            best, best_row = score, index
    return _stack(grid, best_row, sheet, chosen) if best else None


def _matches(row: Sequence[Cell], sheet: Sheet, chosen: Chosen) -> dict[int, tuple[Field, Rank]]:
    texts = {column: cell_text(cell) for column, cell in enumerate(row) if cell and (chosen or isinstance(cell, str))}
    return {column: found for column, text in texts.items() if text and (found := match(text, sheet, chosen))}


def _texts(grid: Grid, row: int) -> dict[int, str]:
    cells = grid.rows[row] if 0 <= row < len(grid.rows) else []
    return {column: text for column, cell in enumerate(cells) if (text := cell_text(cell))}


def _stack(grid: Grid, row: int, sheet: Sheet, chosen: Chosen) -> Header:
    main = _texts(grid, row)
    headings = {column: Heading(row, text) for column, text in main.items()}
    named = {column: found[0] for column, found in _matches(grid.rows[row], sheet, chosen).items()}
    above = _texts(grid, row - 1)
    if len(above) > 1:  # headings merged down over two rows leave the lower one blank
        for column, text in above.items():
            found = match(text, sheet, chosen)
            if column not in main or (found and found[0] not in named.values() and key(main[column]) in _WHOLE_GROUP):
                headings[column] = Heading(row - 1, text)
    below = _texts(grid, row + 1)
    if not _continues_header(grid, row + 1, below, headings, sheet, chosen):
        return Header(row, row, headings)
    group = ""
    for column in sorted(main.keys() | below.keys()):
        group, text = main.get(column, group), below.get(column, "")
        is_group = column not in main or (column + 1 in below and column + 1 not in main)
        if match(text, sheet, chosen) and (is_group or column not in named):
            headings[column] = Heading(row + 1, text)
        elif text and is_group:
            headings[column] = Heading(row + 1, group if key(text) in _WHOLE_GROUP else f"{group} {text}")
        elif text and column in named:
            headings[column] = Heading(row, f"{group} ({text.strip('()[]')})")
    return Header(row, row + 1, headings)


def _continues_header(
    grid: Grid, row: int, texts: dict[int, str], headings: dict[int, Heading], sheet: Sheet, chosen: Chosen
) -> bool:
    """Whether a row holds units or sub-headings: no ID, no numbers, and words where numbers or nothing should be."""
    fields = {column: found[0] for column, h in headings.items() if (found := match(h.text, sheet, chosen))}
    if not texts or sheet.columns[0].kind != "id" or any(fields.get(c) is sheet.columns[0] for c in texts):
        return False
    cells = [grid.rows[row][column] for column in texts]
    if any(isinstance(cell, int | float | Formatted | Unreadable) for cell in cells) or any(map(spell, texts.values())):
        return False
    if sheet.columns[0] not in fields.values():
        return bool(_matches(grid.rows[row], sheet, chosen))
    return any(c not in headings or (c in fields and fields[c].kind not in ("id", "text", "choice")) for c in texts)


def resembles(text: str, column: Field) -> bool:
    """Whether a heading that matched nothing was probably meant to be this column."""
    bare = split_unit(text)[0]
    names = (column.name, *(alias for alias in column.aliases if len(alias) >= 9 and column.kind != "text"))
    per_period = re.split(r"\s+(?:per|pro|je)\s+|/", bare, maxsplit=1, flags=re.I)
    if column.kind == "whole" and len(per_period) > 1 and key(per_period[0]) in map(key, names):
        return True
    if bare[-1:].isdigit():  # Demand 2 is a second column, not a slip
        return False
    return any(is_near_miss(bare, name) for name in names) or key(bare) == key(column.name)[:-1] + "ies"


def mentions(text: str, column: Field) -> bool:
    """Whether a heading has the column's name in it, as Weekly capacity has."""
    return any(key(name) in key(text) for name in (column.name, *column.aliases) if len(name) >= 6)
