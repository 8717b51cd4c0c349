"""The settings that say how the tables are read."""

from __future__ import annotations

import os
import re
from dataclasses import dataclass
from pathlib import Path

from vaxloc.base.errors import InputLog
from vaxloc.reading.cells import cell_text, quoted
from vaxloc.reading.fields import Sheet
from vaxloc.reading.layout.matching import IGNORED
from vaxloc.reading.names import key, suggestion
from vaxloc.reading.numbers.column import NumberStyle
from vaxloc.study.entries import Entry, Layer
from vaxloc.study.scenarios.values import MARKS, Context, interpret
from vaxloc.study.schema import ALL_SHEETS, RULE_COLUMNS, RULE_SHEETS, SCENARIOS, SETTINGS
from vaxloc.study.sheets import format_of, refuse_newer_format
from vaxloc.text import Message, say, sentences

_TABLES = tuple(sheet for sheet in ALL_SHEETS if sheet not in (SETTINGS, SCENARIOS, *RULE_SHEETS))
_RULE_TABLES = (*RULE_COLUMNS.values(), *RULE_SHEETS)
NO_FOLDER = Message(
    "The workbook's folder is not known, as when it is opened from SharePoint or Teams, or not saved yet. Give the "
    "file's whole path on this computer."
)


@dataclass(frozen=True)
class Options:
    decimal_mark: str  # point, comma or blank
    style: NumberStyle
    chosen: dict[Sheet, dict[str, str]]
    distances_file: Entry | None
    period: str | None
    roads_file: Entry | None
    format_version: int


def read_options(base: Layer, overrides: Layer, log: InputLog) -> Options:
    """A wrong value is passed over here; it is reported with the scenarios."""
    if version := base.entries.get("format_version"):
        refuse_newer_format(cell_text(version.value), version.sheet, version.cell)
    entries = base.entries | overrides.entries

    def value(attribute: str) -> str:
        values = interpret(attribute, entries[attribute], Context(), InputLog()) if attribute in entries else None
        return (values[0] or "") if values else ""

    chosen: dict[Sheet, dict[str, str]] = {sheet: {} for sheet in (*_TABLES, *_RULE_TABLES)}
    for item in filter(str.strip, re.split("[;\n]", value("column_names"))):
        _choose_column(item, entries["column_names"], chosen, format_of(base), log)
    style = NumberStyle(MARKS.get(value("decimal_mark"), ""), distance_unit=value("distance_unit") or "km")
    distances_file, roads_file = (entries[name] if value(name) else None for name in ("distances_file", "roads_file"))
    period = value("period") or None
    return Options(value("decimal_mark"), style, chosen, distances_file, period, roads_file, format_of(base))


def _choose_column(
    item: str, entry: Entry, chosen: dict[Sheet, dict[str, str]], format_version: int, log: InputLog
) -> None:
    """Read "Population = Residents" or "Stations ID = Code" or "Status = none"."""
    name, _, heading = (part.strip() for part in item.partition("="))
    tables = (*_TABLES, *_RULE_TABLES) if format_version >= 2 else _TABLES
    columns = [(sheet, column.name) for sheet in tables for column in sheet.columns]
    found = [(sheet, column) for sheet, column in columns if key(name) in (key(column), key(sheet.name + column))]
    # A name means in format 2 what it does in format 1.
    found = [(sheet, column) for sheet, column in found if sheet in _TABLES] or found
    if len(found) == 1 and heading:
        chosen[found[0][0]][found[0][1]] = IGNORED if heading.casefold() == "none" else heading
        return
    if not heading:
        message = say(
            '{text} should be a column, an = and your heading, as in "Population = Residents".', text=quoted(item)
        )
    elif found:
        sheet, column = found[0]
        example = f'"{sheet.name} {column} = {heading}"'
        message = say(
            "Several sheets have a column {column}. Name the sheet too: {example}.", column=column, example=example
        )
    else:
        hint = suggestion(name, (column for _, column in columns)) or say("The known name goes before the =.")
        message = sentences(say("{name} is not a known column.", name=quoted(name)), hint)
    log.errors.append(entry.problem(message))


def named_file(name: str, entry: Entry, folder: Path | None) -> Path | None:
    """The file that a setting names, or None if only the workbook's folder, which is unknown, could tell."""
    path = Path(name.strip('"').replace("\\", "/").replace("\0", ""))
    if path.is_absolute():
        return path
    # After --set, a name is first what the shell would take it for.
    if not entry.cell and exists(path):
        return path.absolute()
    return None if folder is None else (folder / path).absolute()


def exists(path: Path) -> bool:
    return os.path.isfile(path)  # noqa: PTH113, as Path.is_file raises for a name that is too long or forbidden
