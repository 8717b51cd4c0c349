"""Regions, stations and numbers as a message names them."""

from __future__ import annotations

from collections.abc import Sequence

import pandas as pd

from vaxloc.base.arrays import Ints

MOST_NAMED = 8


def label(frame: pd.DataFrame, row: int) -> str:
    code, name = frame["ID"].iloc[row], frame["Name"].iloc[row]
    return f"{name} ({code})" if name and name != code else str(code)


def listing(items: Sequence[str], total: int | None = None) -> str:
    """The first few items, and how many more there are."""
    shown = list(items[:MOST_NAMED])
    rest = (len(items) if total is None else total) - len(shown)
    if rest:
        shown.append(f"{rest:,} more")
    return " and ".join(filter(None, (", ".join(shown[:-1]), *shown[-1:])))


def names(frame: pd.DataFrame, rows: Ints) -> str:
    return listing([label(frame, row) for row in rows[:MOST_NAMED]], len(rows))


def counted(count: float, noun: str) -> str:
    plural = "people" if noun == "person" else f"{noun}s"
    return f"{count:,.0f} {noun if count == 1 else plural}"


def agreeing(count: int, singular: str, plural: str) -> str:
    return singular if count == 1 else plural


def measure(distance: float, unit: str) -> str:
    return f"{distance:,.1f}".removesuffix(".0") + f" {unit}"
