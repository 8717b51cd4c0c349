"""What an entry says: one value of its setting, or several for a sweep."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from vaxloc.base.errors import InputLog
from vaxloc.reading.cells import Cell, Unreadable, cell_text, quoted
from vaxloc.reading.dates import read_date
from vaxloc.reading.fields import Field
from vaxloc.reading.layout.columns import Ids, choose
from vaxloc.reading.layout.qualifiers import qualifier
from vaxloc.reading.names import fold, key, rejoined, split_unit, suggestion
from vaxloc.reading.numbers.column import NOT_A_NUMBER, Fault, NumberStyle, is_complete, read_numbers, unreadable_fault
from vaxloc.reading.numbers.units import standard_unit, unit_factor
from vaxloc.study.dates import read_week
from vaxloc.study.declaration import Setting
from vaxloc.study.entries import Entry
from vaxloc.study.hints import is_other_unit, other_period
from vaxloc.study.scenarios.places import read_moves, read_stations
from vaxloc.study.scenarios.sweeps import expand_range, is_range, split_list
from vaxloc.study.settings import SETTING_FIELDS
from vaxloc.text import listing, say, say_n, sentences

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
    regions: Ids | None = None
    stations: Ids | None = None


def interpret(attribute: str, entry: Entry, context: Context, log: InputLog) -> list[Any] | None:
    """The entry's values, each once. None, with the reason in `log`, if it is wrong."""
    setting = SETTING_FIELDS[attribute]
    found = _values(attribute, entry, context, log)
    if not isinstance(found, Fault):
        found = next((value for value in found if isinstance(value, Fault)), found)
    cell = {"name": setting.name, "text": quoted(entry.value)}
    if not isinstance(found, Fault) and not found:
        found = Fault("empty", say("{name} {text} holds no value. Type one, or leave it blank.", **cell))
    if not isinstance(found, Fault) and len(set(found)) > 1 and not entry.may_sweep:
        fix = say("To compare several, put the list or range on the Scenarios sheet.")
        if setting.kind == "list":
            fix = sentences(say("For all of them together, separate them by commas."), fix)
        found = Fault("sweep", sentences(say("{name} takes one value here, not {text}.", **cell), fix))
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
    if setting.names in ("stations", "moves"):
        return _places(text, setting, context)
    if setting.names == "file":
        return [default if _clears(name) else name for name in file_names(attribute, entry)]
    if setting.names == "column":
        whole = _column(text, attribute, context)
        return [_column(item, attribute, context) for item in _items(text)] if isinstance(whole, Fault) else [whole]
    if setting.kind == "date":
        cells = [item for item in text.split(";") if item.strip()] if isinstance(entry.value, str) else [entry.value]
        return [default if _clears(cell_text(cell)) else _date(cell, setting) for cell in cells]
    if setting.kind == "week":
        cells = [item for item in text.split(";") if item.strip()] if isinstance(entry.value, str) else [entry.value]
        return [default if _clears(cell_text(cell)) else _week(cell, setting) for cell in cells]
    if attribute == "distance_unit" and standard_unit(text) == "km":
        return ["km"]
    if setting.kind == "text":
        return [default if _clears(text) else text]
    if attribute == "decimal_mark" and text == ",":
        return ["comma"]
    items = _items(text)
    if attribute.startswith("objective") and len(items) > 1 and not entry.may_sweep:
        message = say(
            "{name} takes one objective. Put the next in its own row, such as Objective 2.", name=setting.name
        )
        return Fault("choice", message)
    return [default if _clears(item) else _choice(item, setting) for item in items]


def file_names(attribute: str, entry: Entry) -> list[str]:
    """A row of Scenarios may try several tables of distances."""
    text = cell_text(entry.value)
    is_list = attribute == "distances_file" and bool(entry.cell) and entry.may_sweep
    return [name.strip() for name in text.split(";") if name.strip()] if is_list else [text]


def _places(text: str, setting: Setting, context: Context) -> list[Any]:
    def read(item: str) -> tuple[str, ...] | Fault:
        if context.regions is None or context.stations is None:
            return (item,)
        if setting.names == "moves":
            return () if _clears(item) else read_moves(item, context.regions, context.stations)
        return () if _clears(item) and context.stations.find(item) < 0 else read_stations(item, context.stations)

    is_one_name = setting.names == "stations" and context.stations is not None and context.stations.find(text) >= 0
    return [read(item.strip()) for item in ([text] if is_one_name else text.split(";")) if item.strip()]


def _items(text: str) -> list[str]:
    return [item.strip() for item in re.split("[,;]", text) if item.strip()]


def _clears(text: str) -> bool:
    return text.casefold() == "none"


def _date(cell: Cell, setting: Field) -> str | Fault:
    day = read_date(cell, setting.name)
    return day if isinstance(day, Fault) else day.isoformat()


def _week(cell: Cell, setting: Field) -> int | str | Fault:
    when = read_week(cell.strip() if isinstance(cell, str) else cell, setting, NumberStyle())
    return when if isinstance(when, int | Fault) else when.isoformat()


def _choice(text: str, setting: Field) -> object:
    choice = choose(text, setting)
    return choice == "yes" if setting.kind == "yes/no" and not isinstance(choice, Fault) else choice


def _column(text: str, attribute: str, context: Context) -> object:
    setting, of_numbers = SETTING_FIELDS[attribute], attribute == "demand_basis"
    columns = context.bases if of_numbers else context.columns
    if _clears(text):
        return setting.default
    return text if columns is None else column_named(text, columns, setting.name, of_numbers=of_numbers)


def column_named(text: str, columns: Mapping[str, str], subject: str, *, of_numbers: bool) -> str | Fault:
    """The column of Regions that `text` names. `subject` is the setting or the column in which that was typed."""
    # Signs are heeded first, so that <65 and 65+ stay apart.
    for same in (str, fold, key, lambda name: key(split_unit(name)[0])):
        if len(found := {column for name, column in columns.items() if same(name) == same(text) != ""}) == 1:
            return found.pop()
    if of_numbers:
        said = say("{name} {text} is not a column of numbers on the Regions sheet.", name=subject, text=quoted(text))
    else:
        said = say("{name} {text} is not a column on the Regions sheet.", name=subject, text=quoted(text))
    return Fault("column", sentences(said, suggestion(text, columns) or say("Name the column by its heading.")))


def _station_types(text: str, types: Mapping[str, str] | None) -> tuple[str, ...] | Fault:
    if fold(text) in ("none", "all", "alle") and fold(text) not in (types or ()):
        return ()
    pieces = [piece for piece in text.split(",") if piece.strip()]
    if types is None:
        return tuple(piece.strip() for piece in pieces)
    found = []
    for name in rejoined(pieces, ",", lambda run: fold(run) in types):
        if fold(name) not in types:
            known = sorted(types.values())
            if known:
                listed = listing(map(quoted, known), 8)
                hint = say_n("The only type is {types}.", "The types are {types}.", len(known), types=listed)
            else:
                hint = say("Fill in its column Type.")
            said = say("No station on the Stations sheet has the Type {type}.", type=quoted(name))
            return Fault("type", sentences(said, suggestion(name, known) or hint))
        found.append(types[fold(name)])
    return tuple(dict.fromkeys(found))


def _numbers(setting: Setting, entry: Entry, context: Context, log: InputLog) -> list[Any] | Fault:
    style = NumberStyle(MARKS.get(context.decimal_mark, ""), entry.likely_mark, context.distance_unit)
    said, factor = qualifier(f"({entry.unit})", setting), None
    if said.factor == 1:
        factor = unit_factor(said.unit, setting, context.distance_unit) if said.unit else 1.0
    if setting.is_per_period and (wrong := other_period(setting.name, said.per, context.period)):
        return Fault("rate", wrong)
    if factor is None:
        headed = {"name": setting.name, "heading": quoted(entry.unit)}
        if setting.measure == "distance":
            message = say(
                "{name} is headed {heading}, but counts in the Distance unit, {unit}. Convert it.",
                unit=context.distance_unit,
                **headed,
            )
        else:
            message = say("{name} is headed {heading}, but counts in plain numbers. Convert it.", **headed)
        return Fault("unit", message)

    _note_other_meanings(setting, entry, log)

    def read(cell: Cell, column: Field = setting) -> float | Fault:
        numbers = read_numbers([cell], replace(column, blank="", blank_words=()), style)
        log.notes += [entry.problem(remark, "reading") for remark in numbers.remarks.values()]
        value = float(numbers.values[0])
        if numbers.faults or math.isnan(value):
            return numbers.faults.get(0) or Fault(NOT_A_NUMBER, say("{name} needs a number.", name=setting.name))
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
            example = f"{ends[1]}..{ends[2]} step 5"
            return Fault("range", say("Write a range with two points and a step, as in {example}.", example=example))
        elif is_range(item):
            steps = expand_range(item, setting, read)
            if isinstance(steps, Fault):
                return steps
            values += [_typed(step, setting) for step in steps]
        else:
            values.append(_typed(read(item), setting))
    return values


def _note_other_meanings(setting: Setting, entry: Entry, log: InputLog) -> None:
    if is_other_unit(entry.unit, setting):
        message = say(
            "{name} is read as usual, with no regard to {unit}. Convert it, and take that out of its name.",
            name=setting.name,
            unit=quoted(entry.unit),
        )
        log.notes.append(entry.problem(message, "unit"))
    if entry.may_sweep and (text := cell_text(entry.value)).startswith("+"):
        message = say(
            "{name} {text} is read as the whole value, not as an increase.", name=setting.name, text=quoted(text)
        )
        log.notes.append(entry.problem(message, "sign"))


def _typed(value: float | Fault, setting: Field) -> float | Fault:
    if isinstance(value, Fault):
        return value
    if setting.measure == "seconds" and value <= 0:
        return Fault("range", say("{name} must be above 0 seconds. Leave it blank for the default.", name=setting.name))
    return int(value) if setting.kind == "whole" else value
