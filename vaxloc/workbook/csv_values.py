"""Cells as CSV fields and back, so that neither way changes what they mean."""

from __future__ import annotations

import datetime
import re
from collections.abc import Sequence

from vaxloc.study.cells import Cell, Formatted, Unreadable, cell_text, is_blank
from vaxloc.study.csv_text import protect

_COULD_BE_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}[.,]\d{3}")
_PLAIN = {mark: re.compile(rf"-?(?:0|[1-9][0-9]{{0,14}})(?:[{mark}][0-9]+)?(?:e[-+][0-9]{{2}})?") for mark in ".,"}
_PERCENT = re.compile(r"(-?[0-9]+(?:\.[0-9]+)?)%")
_DATE = re.compile(r"\d{4}-\d\d-\d\d( \d\d:\d\d:\d\d(\.\d{6})?)?")


def csv_field(cell: Cell) -> str:
    if isinstance(cell, str):
        return protect(cell)
    if isinstance(cell, Unreadable):
        return "#N/A" if cell.is_formula or not cell.text.startswith("#") else cell.text
    if isinstance(cell, float):
        return _unmistakable(repr(cell + 0.0).removesuffix(".0"))
    text = cell_text(cell)
    if isinstance(cell, Formatted):
        number = text.removesuffix("%")
        return _unmistakable(number) + text[len(number) :] if _PLAIN["."].fullmatch(number) else protect(text)
    return text


def _unmistakable(number: str) -> str:
    """12.345 as 12.3450, which nobody can take for twelve thousand."""
    return f"{number}0" if _COULD_BE_THOUSANDS.fullmatch(number) else number


def plain_numbers(cells: Sequence[Cell], decimal_mark: str) -> list[Cell]:
    """A CSV column with its unmistakable numbers, percentages and dates as such. Codes like 01067 keep it all text."""
    texts = [cell for cell in cells if isinstance(cell, str)]
    if any(re.fullmatch(r"0[0-9]+(\.[0-9]+)?|[0-9]{16,}", text) for text in texts):
        return [None if cell == "" else cell for cell in cells]
    marks = [
        m
        for m in ".,"
        if any(m in t and _PLAIN[m].fullmatch(t) and not _COULD_BE_THOUSANDS.fullmatch(t) for t in texts)
    ]
    proven = marks[0] if len(marks) == 1 else ""
    return [
        _plain(cell, proven or decimal_mark or ".", bool(proven)) if isinstance(cell, str) else cell for cell in cells
    ]


def _plain(text: str, mark: str, is_proven: bool) -> Cell:
    if is_blank(text):
        return text or None
    if _PLAIN[mark].fullmatch(text) and (is_proven or not _COULD_BE_THOUSANDS.fullmatch(text)):
        return float(text.replace(",", "."))
    if (percent := _PERCENT.fullmatch(text)) and not _COULD_BE_THOUSANDS.fullmatch(percent[1]):
        return Formatted(float(f"{percent[1]}e-2"), "0.00%" if "." in text else "0%")
    if date := _DATE.fullmatch(text):
        try:
            return datetime.datetime.fromisoformat(text) if date[1] else datetime.date.fromisoformat(text)
        except ValueError:
            return text
    return {"TRUE": True, "FALSE": False}.get(text, text)
