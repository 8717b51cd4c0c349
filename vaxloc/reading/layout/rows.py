"""Rows that are not data: totals, footnotes and repeated headings. Each is skipped with a note."""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Container
from functools import cached_property

import numpy as np

from vaxloc.base.errors import InputLog
from vaxloc.reading.cells import address, cell_text, cell_texts, is_blank, quoted
from vaxloc.reading.layout.table import InputTable, note_hidden_rows
from vaxloc.reading.numbers.column import NumberStyle, read_numbers
from vaxloc.reading.vocabulary import words
from vaxloc.text import say_n


def _any_of(list_name: str) -> str:
    return f"(?:{'|'.join('[- ]*'.join(map(re.escape, name.split())) for name in words('rows')[list_name])})"


_WORD = _any_of("totals")
TOTAL = re.compile(rf"{_WORD}\W*", re.I)
NAMED_TOTAL = re.compile(rf"{_WORD}(?:\W.*)?|.*\s{_WORD}\W*", re.I)
SUMMARY = re.compile(rf"{_any_of('summaries')}\W*", re.I)
REMARK = re.compile(rf"©|# |{_any_of('remarks')}\s*:|{_any_of('remarks_without_colon')}\b", re.I)
# A remark, a line after a mark such as * or 1), or a rule.
FOOTNOTE = re.compile(rf"{REMARK.pattern}|[*†¹²³]+\)?(?:\s+|\w+\W+)\w|[(\[]?\w[)\]]\s+\w|[\W_]{{3,}}$", re.I)


def drop_other_rows(table: InputTable, log: InputLog, known_ids: Container[str] = ()) -> None:
    """Leave only data in `table.rows`. A row that starts with one of `known_ids` is always data."""
    id_column = label_column(table)
    ids = cell_texts(table.cells(id_column))
    skipped: dict[str, list[int]] = {"second heading": [], "footnote": [], "total": [], "remark": []}
    heading, last = table.heading(id_column), _last_full_row(table)
    special = {text for text in set(ids) if _is_special(text, heading) and text not in known_ids}
    suspects = {position for position, text in enumerate(ids) if text in special}
    suspects.update(p for p in (0, *range(max(last, 0), len(ids))) if p < len(ids) and ids[p] not in known_ids)
    if "Name" in table.columns:
        names = cell_texts(table.cells(table.columns["Name"]))
        suspects.update(itertools.compress(range(len(names)), map(TOTAL.fullmatch, names)))
    sums = _Sums(table)
    for position in sorted(suspects):
        if what := _what_else(table, position, ids[position], last, sums):
            skipped[what].append(table.rows[position])
    for what, rows in skipped.items():
        if rows:
            note_skipped(table, what, rows, log)
    if dropped := {row for rows in skipped.values() for row in rows}:
        table.rows = [row for row in table.rows if row not in dropped]
    note_hidden_rows(table, log)


def label_column(table: InputTable) -> int:
    """That of the IDs, or else of the names, or else the first."""
    return table.columns.get(table.sheet.columns[0].name, table.columns.get("Name", min(table.header.headings)))


def _is_special(text: str, heading: str) -> bool:
    if text[-1:].isdigit() and text.isalnum():  # most IDs, and quick to tell
        return text == heading
    return not text or text == heading or bool(NAMED_TOTAL.fullmatch(text[:200]) or FOOTNOTE.match(text))


def _filled(table: InputTable, position: int) -> dict[int, str]:
    cells = table.grid.rows[table.rows[position]]
    return {column: cell_text(cell) for column, cell in enumerate(cells) if not is_blank(cell)}


def _last_full_row(table: InputTable) -> int:
    """The position of the last row with more than one cell, or -1 in a table of IDs alone."""
    return next((p for p in reversed(range(len(table.rows))) if len(_filled(table, p)) > 1), -1)


def _what_else(table: InputTable, position: int, id_text: str, last: int, sums: _Sums) -> str:
    """What the row is, if it is not data."""
    filled = _filled(table, position)
    known = {
        column: text for column, text in filled.items() if column in (*table.columns.values(), label_column(table))
    }
    if not known:
        return "remark"
    if len(known) > 1 and all(text == table.heading(column) for column, text in known.items()):
        return "second heading"
    if position == 0 and _numbers_the_columns(list(filled.values())):
        return "second heading"
    first = next(iter(filled.values()))
    if len(filled) == 1 and (FOOTNOTE.match(first) or (position > last >= 0 and _is_prose(table, position, last))):
        return "footnote"
    if position > last - 1 >= 0 and len(filled) == 2 and FOOTNOTE.fullmatch(first):
        return "footnote"  # "Source:" in one cell and the source in the next
    return "total" if _is_total(table, position, id_text, last, sums) else ""


def _numbers_the_columns(texts: list[str]) -> bool:
    """Official tables put 1, 2, 3 or (1), (2), (3) under their headings."""
    return len(texts) > 3 and all(text.strip("()") == str(number) for number, text in enumerate(texts, 1))


def _is_prose(table: InputTable, position: int, last: int) -> bool:
    words = len(next(iter(_filled(table, position).values())).split())
    after_gap = table.rows[position] - table.rows[last] > position - last
    return words >= (2 if after_gap else 5)


def _is_total(table: InputTable, position: int, id_text: str, last: int, sums: _Sums) -> bool:
    """A label alone is not enough, since a place may be called Total, and neither is a sum alone."""
    row = table.rows[position]
    name = cell_text(table.cell(row, table.columns.get("Name")))
    labels = [id_text, name] if id_text else list(_filled(table, position).values())
    placed = not is_blank(table.cell(row, table.columns.get("Latitude")))
    if not any(NAMED_TOTAL.fullmatch(label[:200]) for label in labels):
        is_country = (
            any(column.measure == "count" for column in table.sheet.columns) and sums.has_places and len(table.rows) > 4
        )
        return (is_country or not (id_text or name)) and not placed and sums.is_sum_of_all(position)
    has_total_word = any(TOTAL.fullmatch(label) for label in labels)
    if placed:
        return (has_total_word or not id_text) and sums.is_sum_of_all(position)
    # SUM in capitals is a usual sort of code.
    is_last_word = position >= last >= 0 and id_text != "SUM" and TOTAL.fullmatch(id_text)
    if not id_text or is_last_word or (has_total_word and "ID" not in table.columns):
        return True
    adds_up = sums.is_sum_of_all(position) or sums.is_subtotal(position)
    return (has_total_word or not name) and (
        adds_up or (has_total_word and sums.has_places and sums.is_large(position))
    )


class _Sums:
    """Tells whether a row's numbers are the sum of other rows'. Columns are read only once a row is in doubt."""

    def __init__(self, table: InputTable) -> None:
        self._table = table
        self.has_places = "Latitude" in table.columns and table.is_filled(table.columns["Latitude"])

    @cached_property
    def _totals(self) -> list[tuple[list[float], float]]:
        table, style = self._table, NumberStyle()
        summed = [column for column in table.sheet.columns if column.adds_up and column.name in table.columns]
        read = [np.nan_to_num(read_numbers(table.cells(table.columns[c.name]), c, style).values) for c in summed]
        return [(values.tolist(), float(values.sum())) for values in read]

    def is_sum_of_all(self, position: int) -> bool:
        return len(self._table.rows) > 2 and any(
            values[position] and math.isclose(2 * values[position], total) for values, total in self._totals
        )

    def is_subtotal(self, position: int) -> bool:
        """Whether it is the sum of a run of rows just above it."""
        for values, _ in self._totals:
            runs = itertools.accumulate(values[index] for index in range(position - 1, -1, -1))
            run = next((run for run in runs if run >= values[position] * (1 - 1e-9)), 0)
            if run and math.isclose(run, values[position]):
                return True
        return False

    def is_large(self, position: int) -> bool:
        """Whether it is no less than the row above, as a total must be."""
        return any(values[position] >= max(values[position - 1], 1e-9) for values, _ in self._totals)


def note_skipped(table: InputTable, kind: str, rows: list[int], log: InputLog) -> None:
    """Tells the planner of rows that are each a "second heading", a "footnote", a "total" or a "remark"."""
    column, first = next((c, cell) for c, cell in enumerate(table.grid.rows[rows[0]]) if not is_blank(cell))
    n, values = len(rows), {"rows": [str(row + table.offset + 1) for row in rows], "text": quoted(first)}
    messages = {
        "second heading": say_n(
            "Row {rows} ({text}) was skipped as a second heading.",
            "Rows {rows} were skipped as second headings, starting with {text}.",
            n,
            **values,
        ),
        "footnote": say_n(
            "Row {rows} ({text}) was skipped as a footnote.",
            "Rows {rows} were skipped as footnotes, starting with {text}.",
            n,
            **values,
        ),
        "total": say_n(
            "Row {rows} ({text}) was skipped as a total.",
            "Rows {rows} were skipped as totals, starting with {text}.",
            n,
            **values,
        ),
        "remark": say_n(
            "Row {rows} ({text}) was skipped as a remark.",
            "Rows {rows} were skipped as remarks, starting with {text}.",
            n,
            **values,
        ),
    }
    log.note(messages[kind], table.name, address(rows[0] + table.offset, column), kind)
