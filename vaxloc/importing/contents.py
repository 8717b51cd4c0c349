"""What a column's cells give away about it, whatever its heading's language."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from vaxloc.importing.header import is_bare_number
from vaxloc.reading.cells import cell_text
from vaxloc.reading.fields import Field
from vaxloc.reading.layout.qualifiers import tokens_of
from vaxloc.reading.layout.table import InputTable
from vaxloc.reading.names import YEAR
from vaxloc.reading.numbers.column import NumberStyle, read_numbers
from vaxloc.reading.vocabulary import keys, words

HINTS = {name: keys(listed) for name, listed in words("hints").items()}
MOSTLY = 0.8
_SAMPLE = 200
_DEGREES = Field("Degrees", "longitude", least=-180, most=180)
_COUNT = Field("Count", "whole")
_WIDEST = 40  # degrees that the places of one plan span


class Contents:
    """A sample of one column."""

    def __init__(self, table: InputTable, column: int) -> None:
        self.heading = table.header.headings[column]
        self._cells = [table.cell(row, column) for row in table.rows[:: 1 + len(table.rows) // _SAMPLE]]
        self.texts = [text for text in map(cell_text, self._cells) if text]

    def _is_most(self, count: float) -> bool:
        return bool(self.texts) and count >= MOSTLY * len(self.texts)

    def is_headed(self, hint: str) -> bool:
        """Whether a word of its heading is in that list of hints.toml."""
        return self.heading.is_written and not HINTS[hint].isdisjoint(tokens_of(self.heading.text[:200]))

    @cached_property
    def counts(self) -> np.ndarray:
        """NaN where a cell is no whole number."""
        return read_numbers(self._cells, _COUNT, NumberStyle()).values

    @cached_property
    def degrees(self) -> np.ndarray:
        values = read_numbers(self._cells, _DEGREES, NumberStyle()).values
        return values[np.isfinite(values)]

    @property
    def are_degrees(self) -> bool:
        is_share = "%" in self.heading.text or (self.degrees % 1 > 0).sum() < MOSTLY**2 * len(self.texts)
        return self._is_most(len(self.degrees)) and not is_share and np.ptp(np.abs(self.degrees)) < _WIDEST

    @property
    def are_names(self) -> bool:
        worded = sum(not is_bare_number(text) and sum(map(str.isalpha, text)) > len(text) / 2 for text in self.texts)
        return self._is_most(worded) and self._is_most(len(set(self.texts))) and not self.are_codes

    @property
    def are_codes(self) -> bool:
        """Plain numbers may as well be amounts, unless they have zeros in front or the heading calls them codes."""
        if len(set(self.texts)) < len(self._cells) or any(" " in text for text in self.texts):
            return False
        if any(map(is_bare_number, self.texts)):
            is_padded = any(text[0] == "0" != text for text in self.texts)
            return all(map(str.isdecimal, self.texts)) and (is_padded or self.is_headed("code"))
        return self._is_most(sum(any(map(str.isdigit, text)) for text in self.texts))

    @property
    def are_years(self) -> bool:
        return 1 < len(set(self.texts)) <= len(self.texts) / 2 and all(map(YEAR.fullmatch, self.texts))

    @property
    def may_be_people(self) -> bool:
        """Places differ much in size, unlike levels, years and postcodes, and are seldom listed in rising order."""
        counts = self.counts[np.isfinite(self.counts)]
        if not self._is_most(len(counts)) or self.are_codes or self.is_headed("code") or (np.diff(counts) > 0).all():
            return False
        return bool(np.median(counts) >= 100 and counts.max() > 3 * counts.min() and 2 * len(set(counts)) > len(counts))


def parts_of(table: InputTable, total: int) -> list[int]:
    """The columns beside this one that it adds up, if there are such."""
    whole = Contents(table, total).counts
    for step in (1, -1):
        parts: list[int] = []
        rest = whole
        while (column := total + step * (len(parts) + 1)) in table.header.headings:
            parts.append(column)
            rest = rest - np.nan_to_num(Contents(table, column).counts)
            if len(parts) > 1 and (np.abs(rest) < len(parts)).sum() >= MOSTLY * len(whole):  # each may be rounded
                return sorted(parts)
            if not (rest > 0).any():
                break
    return []
