"""Finding a sheet's heading, which may stand on several rows."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from vaxloc.reading.cells import Cell, Formatted, Grid, Unreadable, cell_text, is_blank, is_blank_row
from vaxloc.reading.fields import Field, Sheet
from vaxloc.reading.layout.matching import PUBLISHED, Chosen, Rank, match
from vaxloc.reading.names import YEAR, key
from vaxloc.reading.numbers.spelling import spell
from vaxloc.reading.vocabulary import keys, words

_ROWS_SEARCHED = 100
WHOLE_GROUP = keys(words("qualifiers")["whole_group"])
_HASHTAG = re.compile(r"#[a-z][\w +]*")  # of the Humanitarian Exchange Language


@dataclass(frozen=True)
class Heading:
    row: int
    text: str
    group: str = ""  # a heading above it that it shares with its neighbours
    is_written: bool = True  # else the text only stands in for one that the column lacks


@dataclass(frozen=True)
class Header:
    row: int  # the row that names most columns
    last_row: int
    headings: dict[int, Heading]  # by column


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
        score = float(len(named))
        if len(sheet.columns) == 1 and sum(not is_blank(cell) for cell in row) > 1:
            score += 0.5
        if named and score > best:
            best, best_row = score, index
    return _stack(grid, best_row, sheet, chosen) if best else None


def _matches(row: Sequence[Cell], sheet: Sheet, chosen: Chosen) -> dict[int, tuple[Field, Rank]]:
    texts = {column: cell_text(cell) for column, cell in enumerate(row) if cell and (chosen or isinstance(cell, str))}
    return {column: found for column, text in texts.items() if text and (found := match(text, sheet, chosen))}


def row_texts(grid: Grid, row: int) -> dict[int, str]:
    cells = grid.rows[row] if 0 <= row < len(grid.rows) else []
    return {column: text for column, cell in enumerate(cells) if (text := cell_text(cell))}


def _stack(grid: Grid, row: int, sheet: Sheet, chosen: Chosen) -> Header:
    main, above, below = (row_texts(grid, row + step) for step in (0, -1, 1))
    groups = _groups(grid, row - 1, above, min(main), sheet)
    headings = {column: Heading(row, text, groups.get(column, "")) for column, text in main.items()}
    named = {column: found[0] for column, found in _matches(grid.rows[row], sheet, chosen).items()}
    if len(above) > 1:  # headings merged down over two rows leave the lower one blank
        for column, text in above.items():
            found = match(text, sheet, chosen)
            is_new = found and found[0] not in (field for at, field in named.items() if at != column)
            if column not in main or (is_new and key(main[column]) in WHOLE_GROUP):
                headings[column] = Heading(row - 1, text)
    if renames_columns(below, sheet):
        for column, text in below.items():
            if column not in main or (column not in named and _is_new(text, named.values(), sheet, chosen)):
                headings[column] = Heading(row + 1, text)
        return Header(row, row + 1, headings)
    if not (_has_years(main, below) or _continues_header(grid, row + 1, below, headings, sheet, chosen)):
        return Header(row, row, headings)
    group = ""
    for column in sorted(main.keys() | below.keys()):
        group, text = main.get(column, group), below.get(column, "")
        is_group = column not in main or (column + 1 in below and column + 1 not in main)
        found = match(text, sheet, chosen)
        if is_group and key(text) in WHOLE_GROUP and not (found and found[0].name in chosen):
            headings[column] = Heading(row + 1, group)
        elif found and (is_group or column not in named):
            headings[column] = Heading(row + 1, text, group if is_group else "")
        elif text and is_group:
            headings[column] = Heading(row + 1, f"{group} {text}")
        elif text and column in named:
            headings[column] = Heading(row, f"{group} ({text.strip('()[]')})")
    return Header(row, row + 1, headings)


def _groups(grid: Grid, row: int, texts: dict[int, str], first_column: int, sheet: Sheet) -> dict[int, str]:
    """By column, the text in this row that spans it. One that starts above the whole table is a title."""
    spans = [(left, right) for top, left, _, right in grid.merged if top == row and right > left]
    if grid.is_csv and sheet.is_wide and len(texts) > 1:
        spans = list(zip(texts, [*(column - 1 for column in list(texts)[1:]), len(grid.rows[row])], strict=True))
    spans = [(left, right) for left, right in spans if left in texts and (left > first_column or len(texts) > 1)]
    return {column: texts[left] for left, right in spans for column in range(left, right + 1)}


def _is_new(text: str, named: Collection[Field], sheet: Sheet, chosen: Chosen) -> bool:
    found = match(text, sheet, chosen)
    return bool(found and found[0] not in named)


def renames_columns(texts: dict[int, str], sheet: Sheet) -> bool:
    """Whether a row gives the columns second names: hashtags, or the labels under the US Census's codes."""
    if len(texts) < 2 or sheet.columns[0].kind != "id":
        return False
    is_census = sheet.is_wide and "geographicareaname" in map(key, texts.values())
    return is_census or all(map(_HASHTAG.fullmatch, texts.values()))


def _has_years(main: dict[int, str], below: dict[int, str]) -> bool:
    """Whether the row below divides a heading into years."""
    numbers = {column: text for column, text in below.items() if spell(text)}
    spanned = len(numbers) > 1 and not numbers.keys() <= main.keys()
    return spanned and min(main) not in below and all(map(YEAR.fullmatch, numbers.values()))


def _continues_header(
    grid: Grid, row: int, texts: dict[int, str], headings: dict[int, Heading], sheet: Sheet, chosen: Chosen
) -> bool:
    """Whether a row holds units or sub-headings: no ID, no numbers, and words where numbers or nothing should be."""
    fields = {column: found[0] for column, h in headings.items() if (found := match(h.text, sheet, chosen))}
    if not texts or sheet.columns[0].kind != "id" or any(fields.get(c) is sheet.columns[0] for c in texts):
        return False
    cells = [grid.rows[row][column] for column in texts]
    if any(isinstance(cell, int | float | Formatted | Unreadable) for cell in cells):
        return False
    if any(spell(text) and not is_multiple(text) for text in texts.values()):
        return False
    if sheet.columns[0] not in fields.values() and not (sheet.is_wide and min(headings) not in texts):
        return any(rank[0] < PUBLISHED for _, rank in _matches(grid.rows[row], sheet, chosen).values())
    return any(c not in headings or (c in fields and fields[c].kind not in ("id", "text", "choice")) for c in texts)


def is_multiple(text: str) -> bool:
    """As in a row of units: in 1,000 or '000."""
    return bool(re.fullmatch(r"(?:(?:in|en|em|x|×) ?1[., ]?|')000s?", text, re.I))


def has_rows(grid: Grid | None) -> bool:
    """Beyond a heading."""
    return grid is not None and len(list(islice(filled_rows(grid), 2))) > 1
