"""A column of cells as numbers. Text such as 1,250 is decided by the column's other cells and by what it measures."""

from __future__ import annotations

import datetime
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, cast

import numpy as np

from vaxloc.base.arrays import Floats, Mask
from vaxloc.reading.cells import Cell, Formatted, Unreadable, cell_text, is_percent_format, quoted
from vaxloc.reading.fields import Field
from vaxloc.reading.numbers.spelling import Spelling, degrees, names_its_hemisphere, spell
from vaxloc.reading.numbers.units import clock_seconds, converted, currency, dimension, seconds_of, unit_factor
from vaxloc.text import say, sentences

_PLAIN_DIGITS = re.compile(r"(?:[0-9]{1,15}\n)*+")
_PLAIN_DEGREES = re.compile(r"(?:-?[0-9]{1,3}(?:\.[0-9]{1,20})?\n)*+")
_OTHER_MARK = {".": ",", ",": "."}
NOT_A_NUMBER = "not a number"  # not for the catalogue


@dataclass(frozen=True)
class NumberStyle:
    decimal_mark: str = ""  # the setting Decimal mark
    likely_mark: str = ""  # what a CSV file's separator implies
    distance_unit: str = "km"
    # What the column's heading says:
    factor: float = 1.0
    negative: bool = False  # degrees south or west
    short_clock: bool = False  # 12:30 is minutes and seconds


class Fault(NamedTuple):
    kind: str
    message: str


@dataclass
class Numbers:
    values: Floats  # NaN where the cell is blank or at fault
    faults: dict[int, Fault] = field(default_factory=dict)
    remarks: dict[int, str] = field(default_factory=dict)  # readings that the planner should confirm


def unreadable_fault(cell: Unreadable) -> Fault:
    if cell.is_formula:
        fix = say("Open the workbook in Excel, let it calculate and save it, or type the value.")
        return Fault("formula", sentences(say("The formula has no stored value."), fix))
    return Fault("error", say("The cell shows the error {error}. Fix its formula, or type the value.", error=cell.text))


def date_fault(cell: Cell, column: Field, fix: str) -> Fault:
    """Spreadsheets turn what looks like a date into one."""
    said = say(
        "{name} holds a date or time ({date}), perhaps made from what was typed.", name=column.name, date=str(cell)
    )
    return Fault("date", sentences(said, fix))


def read_numbers(cells: Sequence[Cell], column: Field, style: NumberStyle) -> Numbers:
    types = set(map(type, cells))
    if types <= {float, int, type(None)} or (types == {str} and _are_plain(cast(Sequence[str], cells), column)):
        numbers = Numbers(np.array(cells, dtype=np.float64))
    else:
        # Thousands of people may well have decimals.
        has_decimals = column.counts_people and style.factor != 1
        numbers = _read_mixed(cells, replace(column, kind="number", measure="") if has_decimals else column, style)
    if style.factor != 1 or style.negative:
        _apply_heading(numbers, np.array([not is_complete(cell, column) for cell in cells], bool), column, style)
    _check_range(numbers, column)
    return numbers


def _are_plain(texts: Sequence[str], column: Field) -> bool:
    """Whether each can be read in one way only: digits, with a decimal point at most in degrees."""
    lines = "\n".join((*texts, ""))
    pattern = _PLAIN_DEGREES if column.kind in ("latitude", "longitude") else _PLAIN_DIGITS
    return bool(pattern.fullmatch(lines)) and lines.count("\n") == len(texts)


def is_complete(cell: Cell, column: Field) -> bool:
    """Whether the cell has a unit or a hemisphere of its own, which the heading's does not change."""
    if not isinstance(cell, str):
        return isinstance(cell, datetime.time | datetime.timedelta)
    if column.kind in ("latitude", "longitude"):
        return names_its_hemisphere(cell_text(cell))
    spelling = spell(cell_text(cell))
    return spelling is None or (any(map(str.isalpha, spelling.unit)) and not currency(spelling.unit))


def _apply_heading(numbers: Numbers, bare: Mask, column: Field, style: NumberStyle) -> None:
    values = numbers.values
    scaled = bare & (np.abs(values) <= column.most)
    values[scaled] = np.round(values[scaled] * style.factor, 9)
    # A column that is negative throughout has its sign already.
    if style.negative and (values[bare] > 0).any():
        for index in np.flatnonzero(bare & (values < 0)).tolist():
            message = say(
                "{name} {text} is negative, under a heading that names a hemisphere. Give all their usual sign, and "
                "take the hemisphere out of the heading.",
                name=column.name,
                text=cell_text(float(values[index])),
            )
            numbers.faults[index], values[index] = Fault("sign", message), math.nan
        values[bare] *= -1


def _read_mixed(cells: Sequence[Cell], column: Field, style: NumberStyle) -> Numbers:
    values = [math.nan] * len(cells)
    faults: dict[int, Fault] = {}
    texts: dict[str, list[int]] = {}
    for index, cell in enumerate(cells):
        if type(cell) is float:
            values[index] = cell
        elif isinstance(cell, str):
            if cell:
                texts.setdefault(cell, []).append(index)
        elif cell is not None:
            found = _read_other(cell, column, style)
            if isinstance(found, Fault):
                faults[index] = found
            else:
                values[index] = found
    remarks: dict[str, str] = {}
    if column.kind in ("latitude", "longitude"):
        readings = _read_degrees(list(texts), column, remarks)
    else:
        has_fractions = bool(texts) and any(value % 1 > 0 for value in values)
        readings = _read_texts(list(texts), column, style, has_fractions, remarks)
    for text, found in readings.items():
        for index in texts[text]:
            if isinstance(found, Fault):
                faults[index] = found
            else:
                values[index] = found
    return Numbers(np.array(values, np.float64), faults, {texts[text][0]: remark for text, remark in remarks.items()})


def _read_other(cell: Cell, column: Field, style: NumberStyle) -> float | Fault:
    if isinstance(cell, Unreadable):
        return unreadable_fault(cell)
    if isinstance(cell, Formatted):
        if not is_percent_format(cell.number_format) or column.measure == "weight":
            return cell.value
        if column.kind == "percent":
            return float(f"{cell.value * 100:.15g}")
        said = say("{name} is shown as {text}, but is not a percentage.", name=column.name, text=cell_text(cell))
        return Fault("percentage", sentences(said, say("Type a number.")))
    if isinstance(cell, datetime.time | datetime.timedelta) and column.measure in ("distance", "seconds"):
        return _duration(cell, seconds_of(cell), column, style)
    if isinstance(cell, datetime.date | datetime.time | datetime.timedelta):
        return date_fault(cell, column, say("Format the cell as a number and type it again."))
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return float(cell)
    return _not_a_number(cell, column)


def _duration(cell: Cell, seconds: float, column: Field, style: NumberStyle) -> float | Fault:
    value = converted(seconds, "s", style.distance_unit if column.measure == "distance" else "s")
    if value is None:
        fix = say(
            "For travel times, set Distance unit to min. Otherwise format the cell as a number and type it again."
        )
        return Fault("time", sentences(_is_a_time(cell, column, style), fix))
    return value


def _is_a_time(cell: Cell, column: Field, style: NumberStyle) -> str:
    name, unit = column.name, style.distance_unit
    return say("{name} {text} is a time, but the Distance unit is {unit}.", name=name, text=quoted(cell), unit=unit)


def _not_a_number(cell: Cell, column: Field) -> Fault:
    said = say("{name} {text} is not a number. Type a number.", name=column.name, text=quoted(cell))
    return Fault(NOT_A_NUMBER, sentences(said, _or_blank(column)))


def _or_blank(column: Field) -> str:
    return say("Or leave it blank, which means: {meaning}.", meaning=column.blank) if column.blank else ""


def _not_degrees(text: str, column: Field) -> Fault:
    if column.kind == "latitude":
        message = say("{text} is not a latitude. Type degrees north, such as 52.52.", text=quoted(text))
    else:
        message = say("{text} is not a longitude. Type degrees east, such as 13.40.", text=quoted(text))
    return Fault(NOT_A_NUMBER, message)


def o_remark(text: str) -> str:
    """The O is east in German, and west in French and Spanish."""
    return say("The O in {text} was read as east (Ost). If it means west, write W.", text=quoted(text))


def _read_degrees(texts: list[str], column: Field, remarks: dict[str, str]) -> dict[str, float | Fault]:
    readings: dict[str, float | Fault] = {}
    for raw in texts:
        if not (text := cell_text(raw)):
            continue
        value = degrees(text, column.kind)
        if value is None:
            readings[raw] = _not_degrees(text, column)
            continue
        readings[raw] = value
        if not remarks and "O" in (text[0], text[-1]):
            remarks[raw] = o_remark(text)
    return readings


def _read_texts(
    texts: list[str], column: Field, style: NumberStyle, has_fractions: bool, remarks: dict[str, str]
) -> dict[str, float | Fault]:
    readings: dict[str, float | Fault] = {}
    spellings: dict[str, Spelling] = {}
    blank_words = {word.casefold() for word in column.blank_words}
    for raw in texts:
        text = cell_text(raw)
        if spelling := spell(text):
            spellings[raw] = spelling
        elif column.measure == "distance" and (seconds := clock_seconds(text, short=style.short_clock)) is not None:
            readings[raw] = _duration(text, seconds, column, style)
        elif text and text.casefold() not in blank_words:
            readings[raw] = _not_a_number(text, column)
    unsure = {raw: spelling for raw, spelling in spellings.items() if spelling.unsure}
    marks = {mark: _decimal_mark(mark, spellings, column, style) for mark in {s.unsure for s in unsure.values()}}
    for mark in [mark for mark, decided in marks.items() if not decided]:
        doubtful = [raw for raw, spelling in unsure.items() if spelling.unsure == mark]
        marks[mark] = _likely_mark(doubtful, spellings, column, style, has_fractions)
        if marks[mark]:
            read = spellings[doubtful[0]].value(marks[mark])
            remarks[doubtful[0]] = say(
                "{name} {text} was read as {number}, and others like it in the same way. "
                "If that is wrong, fill in the setting Decimal mark.",
                name=column.name,
                text=quoted(doubtful[0]),
                number=cell_text(read),
            )
    currencies: list[str] = []
    for raw, spelling in spellings.items():
        decimal_mark = marks[spelling.unsure] if spelling.unsure else "."
        if not decimal_mark or (spelling.unsure and _is_scaled(spelling, column) and not style.decimal_mark):
            readings[raw] = _ambiguous(raw, spelling, column)
        elif spelling.unit:
            readings[raw] = _with_unit(raw, spelling.value(decimal_mark), spelling.unit, column, style, currencies)
        else:
            readings[raw] = spelling.value(decimal_mark)
    return readings


def _is_scaled(spelling: Spelling, column: Field) -> bool:
    """Whether a word such as million follows, after which even a count may have decimals."""
    return bool(spelling.unit) and (unit_factor(spelling.unit, column, "") or 1) >= 1000


def _decimal_mark(mark: str, spellings: dict[str, Spelling], column: Field, style: NumberStyle) -> str:
    """The decimal mark by which to read texts like 1`mark`250 in this column, or "" if it cannot be told."""
    if style.decimal_mark:
        return style.decimal_mark
    other = _OTHER_MARK[mark]
    decimals, groups = {s.decimal for s in spellings.values()}, {s.group for s in spellings.values()}
    if column.counts_people:
        if mark not in decimals:
            return other
        return mark if style.likely_mark == mark and mark not in groups else ""
    is_decimal, is_group = mark in decimals or other in groups, mark in groups or other in decimals
    return "" if is_decimal == is_group else mark if is_decimal else other


def _likely_mark(
    doubtful: list[str], spellings: dict[str, Spelling], column: Field, style: NumberStyle, has_fractions: bool
) -> str:
    """A decimal mark that no other cell proves, but that is likely enough to use with a note."""
    first = spellings[doubtful[0]]
    if any(spelling.decimal or spelling.group for spelling in spellings.values()):
        return ""  # the cells contradict each other
    if column.measure not in ("money", "weight") or column.name == "Cost per person-km":
        return first.unsure if style.likely_mark == first.unsure else ""
    # Sums of money and sizes rarely have just three decimals; but one odd cell is too little to go by.
    is_grouped = len(doubtful) > 1 or max(first.value("."), first.value(",")) % 100 == 0
    return _OTHER_MARK[first.unsure] if is_grouped and not has_fractions and first.unit != "%" else ""


def _ambiguous(text: str, spelling: Spelling, column: Field) -> Fault:
    # Without thousands marks, which are what is in doubt.
    small, large = map(cell_text, sorted((spelling.value("."), spelling.value(",")), key=abs))
    said = say(
        "{name} {text} could be {small} or {large}.", name=column.name, text=quoted(text), small=small, large=large
    )
    fix = say("Type it as a number without thousands marks, or fill in the setting Decimal mark.")
    return Fault("ambiguous", sentences(said, fix))


def _with_unit(
    text: str, value: float, unit: str, column: Field, style: NumberStyle, currencies: list[str]
) -> float | Fault:
    factor = unit_factor(unit, column, style.distance_unit)
    if factor is None:
        return Fault("unit", _wrong_unit(text, value, unit, column, style))
    if money := currency(unit):
        if not currencies:
            currencies.append(money)
        if money != currencies[0]:
            said = say(
                "{name} {text} is in another currency than the cells above.", name=column.name, text=quoted(text)
            )
            return Fault("unit", sentences(said, say("Use one currency.")))
    return value if factor == 1 else float(f"{value * factor:.15g}")


def _wrong_unit(text: str, value: float, unit: str, column: Field, style: NumberStyle) -> str:
    cell, wanted = {"name": column.name, "text": quoted(text)}, style.distance_unit
    if column.measure != "distance" or not dimension(unit):
        return say("{name} {text} has a word or unit that does not fit. Type the number alone.", **cell)
    # Dropping the unit would turn 30 minutes into 30 km.
    if (same := converted(value, unit, wanted)) is not None:
        said = say("{name} {text} is not in the Distance unit, {unit}.", unit=wanted, **cell)
        fix = say("Type {number} instead.", number=format(same, ".6g"))
    elif dimension(unit) == "time":
        said = _is_a_time(text, column, style)
        fix = say("To plan by time, set Distance unit to min, with a Roads file or times on the Distances sheet.")
    else:
        said = say("{name} {text} is a length, but the Distance unit is {unit}.", unit=wanted, **cell)
        fix = say("To plan by length, set Distance unit to km.")
    return sentences(said, fix)


def _check_range(numbers: Numbers, column: Field) -> None:
    values = numbers.values
    if "inf" in column.blank_words:
        values[values == math.inf] = math.nan
    bad = (values < column.least) | (values > column.most)
    if column.kind == "whole":
        inside = np.where(bad, math.nan, values)
        whole = np.abs(inside - np.round(inside)) <= 1e-9 + 1e-14 * inside  # formulas leave such crumbs
        values[whole] = np.round(values[whole])
        bad |= ~whole & ~np.isnan(values)
    for index in np.flatnonzero(bad).tolist():
        numbers.faults[index] = _out_of_range(float(values[index]), column)
    values[bad] = math.nan
    values += 0.0  # -0 becomes 0


def _out_of_range(value: float, column: Field) -> Fault:
    name, text, least, most = column.name, cell_text(value), column.least, column.most
    if column.kind in ("latitude", "longitude"):
        said = say(
            "{name} {text} is not between {least} and {most} degrees.", name=name, text=text, least=least, most=most
        )
        fix = say("Check for a lost decimal mark, swapped columns, or map coordinates in metres.")
        return Fault("range", sentences(said, fix))
    if value < least:
        said = say("{name} {text} is too small.", name=name, text=text)
        blank = _or_blank(column) if column.blank_words else ""  # -1 often stands for no route, or for no limit
        return Fault("range", sentences(said, say("Type {least} or more.", least=least), blank))
    if value > most:
        if most > 100:
            said = say("{name} {text} is too large to compute with.", name=name, text=text)
        else:  # a percentage ends there by its meaning
            said = say("{name} {text} is too large.", name=name, text=text)
        blank = _or_blank(column) if column.blank_words else ""
        return Fault("range", sentences(said, say("Type at most {most:whole}.", most=most), blank))
    said = say("{name} {text} is not a whole number.", name=name, text=text)
    return Fault("fraction", sentences(said, say("Round it, or check for a misplaced thousands mark.")))
