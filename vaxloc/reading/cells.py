"""Cells as a file, a live sheet or a data frame holds them, before they mean anything."""

from __future__ import annotations

import datetime
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from typing import cast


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


NO_TIME = Unreadable("#####")  # as Excel shows a time or date that is negative, or past the year 9999
Cell = str | int | float | bool | datetime.date | datetime.time | datetime.timedelta | Unreadable | Formatted | None


@dataclass(frozen=True)
class Grid:
    """One sheet. `rows[0][0]` is A1; rows may differ in length; a blank is None or empty text."""

    name: str
    rows: list[list[Cell]]
    hidden_rows: frozenset[int] = frozenset()  # indices into `rows`
    merged: tuple[tuple[int, int, int, int], ...] = ()  # top, left, bottom and right index of each merged range
    decimal_mark: str = ""  # what a CSV file's separator implies
    is_csv: bool = False
    caveat: str = ""  # a doubt about how the file was read
    is_hidden: bool = False


# Spaces of every width, and the marks of no width that web pages and PDF files leave in pasted text.
_PADDING = " \t\r\n\xa0\u2002\u2003\u2007\u2009\u200a\u200b\u200e\u200f\u202a\u202c\u202f\u2060\u3000\ufeff"
_DECORATION = re.compile(r'"[^"]*"|\\.|_.|\*.|\[[^\]]*\]')
_ELAPSED = re.compile(r"\[(([^\W\d_])\2*)\]")
_TIME_CODES = re.compile(r".|(?:(.)\1+)+")  # as h, mm and hhmm, and no language's word for General


def address(row: int, column: int) -> str:
    """The name of the cell at `rows[row][column]`, such as D7."""
    return f"{column_letters(column)}{row + 1}"


def column_letters(column: int) -> str:
    """Not through openpyxl, whose letters end at ZZZ: a line of a CSV file can have more fields."""
    letters = ""
    while column >= 0:
        letters = chr(ord("A") + column % 26) + letters
        column = column // 26 - 1
    return letters


def is_blank(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip(_PADDING))


def is_blank_row(row: list[Cell]) -> bool:
    if row and not is_blank(row[0]):
        return False
    return row.count("") == len(row) or all(map(is_blank, row))


def is_percent_format(number_format: str) -> bool:
    return "%" in _DECORATION.sub("", number_format)


def is_padded_format(number_format: str) -> bool:
    """Whether the format shows leading zeros, as 000 and 00-000 do."""
    return bool(re.fullmatch(r"#*0[-0 /]*0", _DECORATION.sub("", number_format.split(";")[0]).strip()))


def is_time_format(number_format: str) -> bool:
    """Whether the format shows a time or a date, in any language: h:mm is t.mm in Finnish and ч:мм in Russian.

    Excel gives a live sheet's formats in its own language, and openpyxl's `is_date_format` knows only English.
    """
    plain = _DECORATION.sub(" ", _ELAPSED.sub(r"\1", number_format.split(";")[0].lower()))
    plain = re.sub(r"am/pm|a/p|(?<=[^\W\d])[.,]0+", " ", plain)
    words = re.findall(r"[^\W\d_]+", plain)
    return bool(words) and not re.search(r"[\d#?@]", plain) and all(map(_TIME_CODES.fullmatch, words))


def can_be_time(days: float) -> bool:
    return 0 <= days < 2_958_466


def is_elapsed_format(number_format: str) -> bool:
    """Whether it counts on past a day, as [h]:mm does."""
    return bool(_ELAPSED.search(number_format.lower()))


def changes_meaning(number_format: str) -> bool:
    """Whether a number in this format must be passed on as `Formatted`."""
    return is_percent_format(number_format) or is_padded_format(number_format)


def cell_text(cell: Cell) -> str:
    """The cell as a person would quote it: trimmed, 7.0 as 7, and with the zeros or the % that its format shows."""
    if isinstance(cell, str):
        text = cell.strip(_PADDING)
        return text if text.isascii() else unicodedata.normalize("NFC", text)
    if cell is None:
        return ""
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, float):
        return f"{cell + 0.0:.15g}"
    if isinstance(cell, Formatted):
        return _formatted_text(cell)
    if isinstance(cell, datetime.timedelta) and cell.days > 0:
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return cell.text if isinstance(cell, Unreadable) else str(cell)


def cell_texts(cells: Sequence[Cell]) -> list[str]:
    """The text of each, and quickly for a column that holds nothing else."""
    texts = cast(Sequence[str], cells)
    if set(map(type, cells)) == {str} and unicodedata.is_normalized("NFC", "\n".join(texts)):
        return [text.strip(_PADDING) for text in texts]
    return list(map(cell_text, cells))


def _formatted_text(cell: Formatted) -> str:
    if is_percent_format(cell.number_format):
        return f"{cell.value * 100:.15g}%"
    digits = cell_text(cell.value)
    if not (is_padded_format(cell.number_format) and digits.isdigit()):
        return digits
    pieces = re.findall(rf"{_DECORATION.pattern}|.", cell.number_format.split(";")[0])
    places = [index for index, piece in enumerate(pieces) if piece == "0"]
    digits = digits.zfill(len(places))
    shown = ["" if piece[0] in "_*[#" else piece.strip('"').removeprefix("\\") for piece in pieces]
    for index in reversed(places[1:]):
        digits, shown[index] = digits[:-1], digits[-1]
    shown[places[0]] = digits
    return "".join(shown).strip()


def quoted(cell: Cell) -> str:
    """The cell for a message: short, on one line, and without control characters."""
    text = cell_text(cell)
    shown = "".join(letter if letter.isprintable() else " " for letter in text[:60])
    return f'"{shown}…"' if len(text) > 60 else f'"{shown}"'
