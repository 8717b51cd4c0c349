"""Totals that no word marks, such as a country above its states and each state above its counties.

One row may equal a few of its neighbours by chance. So they count as totals only where such sums account for nearly the
whole table. A row with coordinates is one only if it adds up all the others.
"""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from vaxloc.base.errors import InputLog
from vaxloc.reading.cells import cell_text, is_blank, quoted
from vaxloc.reading.layout.rows import label_column, note_skipped
from vaxloc.reading.layout.table import InputTable
from vaxloc.reading.names import key
from vaxloc.reading.numbers.column import NumberStyle, read_numbers
from vaxloc.text import say_n

# Shares of the other rows that the totals add up.
_SURE, _SUSPECT = 0.8, 0.3
_FEWEST_PARTS = 4  # unless the sum is too large and too odd to be chance


class _Row(NamedTuple):
    position: int
    value: int
    name: str
    is_placed: bool
    parts: int = 0  # the rows of data that it is known to add up


def drop_unmarked_totals(table: InputTable, log: InputLog) -> None:
    if not (rows := _rows(table)):
        return
    share, totals = max(_totals(rows), _totals(rows[::-1]), key=lambda found: found[0])
    if share < _SURE and (grand := _grand_total(rows)):
        share, totals = 1, grand
    if share >= _SURE:
        note_skipped(table, "total", [table.rows[position] for position in sorted(totals)], log)
        table.rows = [row for position, row in enumerate(table.rows) if position not in totals]
    elif share >= _SUSPECT:
        message = say_n(
            "{names} equals the sum of rows beside it. If it is a total, delete it in the workbook.",
            "{names} each equal the sum of rows beside them. If they are totals, delete them in the workbook.",
            len(totals),
            names=[quoted(rows[position].name) for position in sorted(totals)],
        )
        log.notes.append(table.problem(min(totals), label_column(table), message, "total"))


def _rows(table: InputTable) -> list[_Row]:
    column = next((c for c in table.sheet.columns if c.counts_people and c.name in table.columns), None)
    if column is None or column.is_limit:
        return []
    index = table.columns[column.name]
    style = NumberStyle(likely_mark=table.grid.decimal_mark, factor=table.qualifier(index, column).factor)
    values = np.nan_to_num(read_numbers(table.cells(index), column, style).values).round().astype(np.int64).tolist()
    placed = np.zeros(len(values), bool)
    for at in (table.columns[name] for name in ("Latitude", "Geometry") if name in table.columns):
        placed |= [not is_blank(cell) for cell in table.cells(at)]
    names = map(cell_text, table.cells(table.columns.get("Name", label_column(table))))
    return list(map(_Row, range(len(values)), values, names, placed.tolist()))


def _is_round(rows: Sequence[_Row]) -> bool:
    return all(row.value % 10 == 0 for row in rows)


def _totals(rows: Sequence[_Row]) -> tuple[float, set[int]]:
    """The positions of those that stand before their parts, level by level, after the share that they add up."""
    totals: set[int] = set()
    left = list(rows)
    while len(fewer := _collapsed(left, totals)) < len(left):
        left = fewer
    explained, data = sum(row.parts for row in left), len(rows) - len(totals)
    if all(row.parts < 2 for row in left):  # only rows that are repeated
        is_chance = True
    elif _is_round(rows):
        is_chance = len(totals) > 1 or explained < max(data, _FEWEST_PARTS)
    else:
        is_chance = explained < (_FEWEST_PARTS if max(row.value for row in rows) < 1000 else 2)
    return (0 if is_chance else explained / data), totals


def _collapsed(rows: list[_Row], totals: set[int]) -> list[_Row]:
    """With each run of rows that follows its sum replaced by that sum."""
    sums, kept, at = [0, *accumulate(row.value for row in rows)], [], 0

    def end_of_run(start: int, value: int) -> int:
        end = bisect_left(sums, sums[start] + value, start)
        return end if end < len(sums) and sums[end] == sums[start] + value else start

    def end_of_parts(at: int) -> int:
        """0 if the row is no total."""
        row = rows[at]
        end = at if row.is_placed or row.parts else end_of_run(at + 1, row.value)
        return end if end > at + 2 or (end == at + 2 and _are_namesakes(row, rows[at + 1])) else 0

    while at < len(rows):
        row, start, end = rows[at], at + 1, end_of_parts(at)
        # Where the last part is a total itself, that comes first.
        if not end or end_of_parts(end - 1):
            kept.append(row)
            at += 1
            continue
        # The same sum again in finer parts, as when a few regions stand between a country and its states.
        if not at and (again := end_of_run(end, row.value)) - end > end - start:
            totals.update(part.position for part in rows[start:end])
            start, end = end, again
        totals.add(row.position)
        kept.append(row._replace(parts=sum(part.parts or 1 for part in rows[start:end])))
        at = end
    return kept


def _are_namesakes(total: _Row, part: _Row) -> bool:
    """As a city state and its only district are."""
    return bool(key(total.name)) and key(total.name) in key(part.name)


def _grand_total(rows: Sequence[_Row]) -> set[int]:
    """A first or last row that is the sum of all the others, but for their rounding."""
    everything, step = sum(row.value for row in rows), math.gcd(*(row.value for row in rows))
    for row in (rows[0], rows[-1]):
        allowed = 0 if row.is_placed else min(step * len(rows) / 2, row.value / 1000)
        if len(rows) > _FEWEST_PARTS and row.value and abs(everything - 2 * row.value) <= allowed:
            return {row.position}
    return set()
