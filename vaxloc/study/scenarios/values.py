"""What an entry says: one value of its setting, or several for a sweep."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from vaxloc.base.errors import InputLog, some
from vaxloc.reading.cells import Cell, Unreadable, cell_text, quoted
from vaxloc.reading.dates import read_date
from vaxloc.reading.fields import Field
from vaxloc.reading.layout.columns import choose
from vaxloc.reading.layout.qualifiers import qualifier
from vaxloc.reading.names import fold, key, split_unit, suggestion
from vaxloc.reading.numbers.column import Fault, NumberStyle, is_complete, read_numbers, unreadable_fault
from vaxloc.reading.numbers.units import standard_unit, unit_factor
from vaxloc.study.declaration import Setting
from vaxloc.study.entries import Entry
from vaxloc.study.periods import other_period
from vaxloc.study.scenarios.sweeps import expand_range, is_range, split_list
from vaxloc.study.settings import SETTING_FIELDS

MARKS = {"point": ".", "comma": ","}


@dataclass(frozen=True)
class Context:
    """What the values are read against. Where a table could not be read, its part is None and anything passes."""

    decimal_mark: str = ""  # point or comma
    distance_unit: str = "km"
    bases: Mapping[str, str] | None = None  # each name for a Regions column -> its name in the tables
    types: Mapping[str, str] | None = None  # each station type without case and spacing -> its spelling
    period: str | None = None
    columns: Mapping[str, str] | None = None  # as the bases, for every column


def interpret(attribute: str, entry: Entry, context: Context, log: InputLog) -> list[Any] | None:
    """The entry's values, each once. None, with the reason in `log`, if it is wrong."""
    setting = SETTING_FIELDS[attribute]
    found = _values(attribute, entry, context, log)
    if not isinstance(found, Fault):
        found = next((value for value in found if isinstance(value, Fault)), found)
    if not isinstance(found, Fault) and not found:
        found = Fault("empty", f"{setting.name} {quoted(entry.value)} holds no value. Type one, or leave it blank.")
    if not isinstance(found, Fault) and len(set(found)) > 1 and not entry.may_sweep:
        mend = "To compare several, put the list or range on the Scenarios sheet."
        found = Fault("sweep", f"{setting.name} takes one value here, not {quoted(entry.value)}. {mend}")
    if isinstance(found, Fault):
        log.errors.append(entry.problem(found.message, f"{setting.name}: {found.kind}"))
        return None
    return list(dict.fromkeys(found))


def _values(attribute: str, entry: Entry, context: Context, log: InputLog) -> list[Any] | Fault:
    setting = SETTING_FIELDS[attribute]
    default, text = setting.default, cell_text(entry.value)
    if isinstance(entry.value, Unreadable):
        return unreadable_fault(entry.value)
    if setting.kind in ("whole", "number", "percent"):
        return _numbers(setting, entry, context, log)
    if attribute == "station_type":
        return [_station_types(item, context.types) for item in text.split(";") if item.strip()]
    if setting.names == "column":
        columns = context.bases if attribute == "demand_basis" else context.columns
        whole = _column(text, attribute, columns)
        return [_column(item, attribute, columns) for item in _items(text)] if isinstance(whole, Fault) else [whole]
    if setting.kind == "date":
        cells = [item for item in text.split(";") if item.strip()] if isinstance(entry.value, str) else [entry.value]
        return [default if _clears(cell_text(cell)) else _date(cell, setting) for cell in cells]
    if setting.kind == "text":
        return [default if _clears(text) else standard_unit_label(text) if attribute == "distance_unit" else text]
    if attribute == "decimal_mark" and text == ",":
        return ["comma"]
    items = _items(text)
    if attribute.startswith("objective") and len(items) > 1 and not entry.may_sweep:
        return Fault("choice", f"{setting.name} takes one objective. Put the next in its own row, such as Objective 2.")
    return [default if _clears(item) else _choice(item, setting) for item in items]


def standard_unit_label(text: str) -> str:
    return "km" if standard_unit(text) == "km" else text


def _items(text: str) -> list[str]:
    return [item.strip() for item in re.split("[,;]", text) if item.strip()]


def _clears(text: str) -> bool:
    return text.casefold() == "none"


def _date(cell: Cell, setting: Field) -> str | Fault:
    day = read_date(cell, setting.name)
    return day if isinstance(day, Fault) else day.isoformat()


def _choice(text: str, setting: Field) -> object:
    choice = choose(text, setting)
    return choice == "yes" if setting.kind == "yes/no" and not isinstance(choice, Fault) else choice


def _column(text: str, attribute: str, bases: Mapping[str, str] | None) -> object:
    if _clears(text):
        return SETTING_FIELDS[attribute].default
    if bases is None:
        return text
    kind = "a column of numbers" if attribute == "demand_basis" else "a column"
    return column_named(text, bases, SETTING_FIELDS[attribute].name, kind)


def column_named(text: str, columns: Mapping[str, str], subject: str, kind: str) -> str | Fault:
    # Signs are heeded first, so that <65 and 65+ stay apart.
    for same in (str, fold, key, lambda name: key(split_unit(name)[0])):
        if len(found := {column for name, column in columns.items() if same(name) == same(text) != ""}) == 1:
            return found.pop()
    hint = suggestion(text, columns) or f" Name {kind} by its heading."
    return Fault("column", f"{subject} {quoted(text)} is not {kind} on the Regions sheet.{hint}")


def _station_types(text: str, types: Mapping[str, str] | None) -> tuple[str, ...] | Fault:
    if fold(text) in ("none", "all", "alle") and fold(text) not in (types or ()):
        return ()
    pieces = [piece for piece in text.split(",") if piece.strip()]
    if types is None:
        return tuple(piece.strip() for piece in pieces)
    found = []
    while pieces:
        # A type may have a comma in its own name, so the longest run of pieces that is a type wins.
        count = next((n for n in range(min(len(pieces), 9), 0, -1) if fold(",".join(pieces[:n])) in types), 0)
        if not count:
            known = sorted(types.values())
            hint = (
                f" The types are {some([quoted(name) for name in known], 8)}." if known else " Fill in its column Type."
            )
            said = f"No station on the Stations sheet has the Type {quoted(pieces[0])}."
            return Fault("type", said + (suggestion(pieces[0], known) or hint))
        found.append(types[fold(",".join(pieces[:count]))])
        pieces = pieces[count:]
    return tuple(dict.fromkeys(found))


def _numbers(setting: Setting, entry: Entry, context: Context, log: InputLog) -> list[Any] | Fault:
    style = NumberStyle(MARKS.get(context.decimal_mark, ""), entry.likely_mark, context.distance_unit)
    said, factor = qualifier(f"({entry.unit})", setting), None
    if said.factor == 1:
        factor = unit_factor(said.unit, setting, context.distance_unit) if said.unit else 1.0
    if setting.is_per_period and (wrong := other_period(setting.name, said.per, context.period)):
        return Fault("rate", wrong)
    if factor is None:
        unit = f"the Distance unit, {context.distance_unit}" if setting.measure == "distance" else "plain numbers"
        return Fault("unit", f"{setting.name} is headed {quoted(entry.unit)}, but counts in {unit}. Convert it.")

    def read(cell: Cell, column: Field = setting) -> float | Fault:
        numbers = read_numbers([cell], replace(column, blank="", blank_words=()), style)
        log.notes += [entry.problem(remark, "reading") for remark in numbers.remarks.values()]
        value = float(numbers.values[0])
        if numbers.faults or math.isnan(value):
            return numbers.faults.get(0) or Fault("not a number", f"{setting.name} needs a number.")
        return value if is_complete(cell, column) else value * factor

    if not isinstance(entry.value, str):
        return [_typed(read(entry.value), setting)]
    items = split_list(cell_text(entry.value), setting, context.decimal_mark, entry.may_sweep)
    if isinstance(items, Fault):
        return items
    values: list[Any] = []
    for item in items:
        if _clears(item) or (setting.default is None and key(item) in map(key, (*setting.blank_words, "unlimited"))):
            values.append(setting.default)
        elif entry.may_sweep and (ends := re.fullmatch(r"(\d+) ?[-–] ?(\d+)", item)):
            return Fault("range", f"Write a range with two points and a step, as in {ends[1]}..{ends[2]} step 5.")
        elif is_range(item):
            steps = expand_range(item, setting, read)
            if isinstance(steps, Fault):
                return steps
            values += [_typed(step, setting) for step in steps]
        else:
            values.append(_typed(read(item), setting))
    return values


def _typed(value: float | Fault, setting: Field) -> float | Fault:
    if isinstance(value, Fault):
        return value
    if setting.measure == "seconds" and value <= 0:
        return Fault("range", f"{setting.name} must be above 0 seconds. Leave it blank for the default.")
    return int(value) if setting.kind == "whole" else value
