"""Cells as a file, a live sheet or a data frame holds them, before they mean anything."""

from __future__ import annotations

import datetime
from dataclasses import dataclass


@dataclass(frozen=True)
class Unreadable:
    """An error cell such as #N/A, or a formula with no stored value. Never the same as a blank."""

    text: str
    is_formula: bool = False


@dataclass(frozen=True)
class Formatted:
    """A number whose format changes its meaning: 0.2 shown as 20%, or 7 shown as 007."""

    value: float
    number_format: str


Cell = str | int | float | bool | datetime.date | datetime.time | datetime.timedelta | Unreadable | Formatted | None


@dataclass(frozen=True)
class Grid:
    """One sheet. `rows[0][0]` is A1; rows may differ in length; a blank is None or empty text."""

    name: str
    rows: list[list[Cell]]
    hidden_rows: frozenset[int] = frozenset()  # indices into `rows`
