"""Rows that are not data: totals, footnotes and repeated headings. Each is skipped with a note."""

from __future__ import annotations

import math
import re
from collections.abc import Container

from vaxloc.study.cells import address, cell_text, is_blank, quoted
from vaxloc.study.numbers import NumberStyle, read_numbers
from vaxloc.study.problems import Findings, some
from vaxloc.study.table import Table, note_hidden_rows

_WORD = (
    r"(?:(?:grand |sub-? ?)?totals?|sum|summe|(?:gesamt|zwischen)summe|(?:ins)?gesamt|zusammen|(?:gesamt|teil)?ergebnis"
    r"|σ|∑)"
)
TOTAL = re.compile(rf"{_WORD}\W*", re.I)
_NAMED_TOTAL = re.compile(rf"{_WORD}(?:\W.*)?|.*\s{_WORD}\W*", re.I)
FOOTNOTE = re.compile(
    r"[*†©¹²³#]+\)?\s*\w+\W+\w|©|[(\[]?\w[)\]]\s+\w|_{3,}|-{3,}|(?:sources?|quellen?|notes?|anmerkung(?:en)?|hinweise?"
    r"|stand|data|daten|datenquelle|legende?|fu(?:ß|ss)noten?|footnotes?)\s*:|(?:as of|copyright|last updated)\b",
    re.I,
)
_SUMMED = ("Population", "Demand", "Capacity", "Minimum", "Size", "Opening cost", "People")


def drop_other_rows(table: Table, findings: Findings, known_ids: Container[str] = ()) -> None:
    """Leave only data in `table.rows`. A row that starts with one of `known_ids` is always data."""
    id_column = table.columns[table.sheet.columns[0].name]
    ids = list(map(cell_text, table.cells(id_column)))
    skipped: dict[str, list[int]] = {"repeated heading": [], "footnote": [], "total": [], "remark": []}
    heading, last = table.heading(id_column), _last_full_row(table)
    is_special = {text: text not in known_ids and _is_special(text, heading) for text in set(ids)}
    suspects = {position for position, text in enumerate(ids) if is_special[text]}
    suspects.update(p for p in (0, *range(max(last, 0), len(ids))) if p < len(ids) and ids[p] not in known_ids)
    if "Name" in table.columns:
        names = table.cells(table.columns["Name"])
        suspects.update(p for p, name in enumerate(names) if isinstance(name, str) and TOTAL.fullmatch(name.strip()))
    sums = _Sums(table)
    for position in sorted(suspects):
        if what := _what_else(table, position, ids[position], last, sums):
            skipped[what].append(table.rows[position])
    for what, rows in skipped.items():
        if rows:
            _note_skipped(table, what, rows, findings)
    if dropped := {row for rows in skipped.values() for row in rows}:
        table.rows = [row for row in table.rows if row not in dropped]
    note_hidden_rows(table, findings)


def _is_special(text: str, heading: str) -> bool:
    return not text or text == heading or bool(_NAMED_TOTAL.fullmatch(text[:200]) or FOOTNOTE.match(text))


def _filled(table: Table, position: int) -> dict[int, str]:
    cells = table.grid.rows[table.rows[position]]
    return {column: cell_text(cell) for column, cell in enumerate(cells) if not is_blank(cell)}


def _last_full_row(table: Table) -> int:
    """The position of the last row with more than one cell, or -1 in a table of IDs alone."""
    return next((p for p in reversed(range(len(table.rows))) if len(_filled(table, p)) > 1), -1)


def _what_else(table: Table, position: int, id_text: str, last: int, sums: _Sums) -> str:
    """What the row is, if it is not data."""
    filled = _filled(table, position)
    known = {column: text for column, text in filled.items() if column in table.columns.values()}
    if not known:
        return "remark"
    if len(known) > 1 and all(text == table.heading(column) for column, text in known.items()):
        return "repeated heading"
    first = next(iter(filled.values()))
    if len(filled) == 1 and (FOOTNOTE.match(first) or (position > last >= 0 and _is_prose(table, position, last))):
        return "footnote"
    if position > last - 1 >= 0 and len(filled) == 2 and FOOTNOTE.fullmatch(first):
        return "footnote"  # "Source:" in one cell and the source in the next
    return "total" if _is_total(table, position, id_text, last, sums) else ""


def _is_prose(table: Table, position: int, last: int) -> bool:
    words = len(next(iter(_filled(table, position).values())).split())
    after_gap = table.rows[position] - table.rows[last] > position - last
    return words >= (2 if after_gap else 5)


def _is_total(table: Table, position: int, id_text: str, last: int, sums: _Sums) -> bool:
    row = table.rows[position]
    name = cell_text(table.cell(row, table.columns.get("Name")))
    labels = [id_text, name] if id_text else list(_filled(table, position).values())
    placed = not is_blank(table.cell(row, table.columns.get("Latitude")))
    if not any(_NAMED_TOTAL.fullmatch(label[:200]) for label in labels):
        unlabelled = not id_text or (sums.has_places and len(table.rows) > 3)
        return unlabelled and not placed and position in (0, last) and sums.adds_up(position)
    if not id_text:
        return not placed or sums.adds_up(position)
    is_plain = all(TOTAL.fullmatch(label) for label in labels if label)
    if placed:
        return is_plain and len(table.rows) > 2 and sums.adds_up(position)
    if is_plain and ("ID" not in table.columns or (position >= last >= 0 and id_text != "SUM")):
        return True
    looks_total = any(TOTAL.fullmatch(label) for label in labels) or not name
    return looks_total and (sums.adds_up(position) or (sums.has_places and sums.is_large(position)))


class _Sums:
    """Tells whether a row's numbers are the sum of other rows'. Columns are read only once a row is in doubt."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._columns: list[list[float]] | None = None
        self.has_places = "Latitude" in table.columns and table.is_filled(table.columns["Latitude"])

    def _values(self) -> list[list[float]]:
        if self._columns is None:
            table, style = self._table, NumberStyle()
            summed = [f for f in table.sheet.columns if f.name in _SUMMED and f.name in table.columns]
            read = (read_numbers(table.cells(table.columns[f.name]), f, style).values.tolist() for f in summed)
            self._columns = [[0.0 if math.isnan(value) else value for value in values] for values in read]
        return self._columns

    def adds_up(self, position: int) -> bool:
        """Whether it is the sum of all other rows, or of a run of two or more rows just above it."""
        for values in self._values():
            own, run = values[position], 0.0
            if own and position in (0, len(values) - 1) and math.isclose(2 * own, sum(values)) and len(values) > 2:
                return True
            for count, index in enumerate(range(position - 1, -1, -1), 1):
                run += values[index]
                if run >= own * (1 - 1e-9):
                    if own and count > 1 and math.isclose(run, own):
                        return True
                    break
        return False

    def is_large(self, position: int) -> bool:
        """Whether it is no less than the row above, as a total must be."""
        return any(values[position] >= max(values[position - 1], 1e-9) for values in self._values())


def _note_skipped(table: Table, what: str, rows: list[int], findings: Findings) -> None:
    column, first = next((c, cell) for c, cell in enumerate(table.grid.rows[rows[0]]) if not is_blank(cell))
    rows = [row + table.offset for row in rows]
    if len(rows) == 1:
        message = f"Row {rows[0] + 1} ({quoted(first)}) was skipped as a {what}."
    else:
        message = f"Rows {some([row + 1 for row in rows])} were skipped as {what}s, starting with {quoted(first)}."
    findings.note(message, table.name, address(rows[0], column), what)
