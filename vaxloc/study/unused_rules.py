"""Columns of the planner's that look like rules, and are not read."""

from __future__ import annotations

from collections.abc import Collection

from vaxloc.base.errors import InputLog
from vaxloc.reading.cells import quoted
from vaxloc.reading.layout.matching import match
from vaxloc.reading.layout.table import InputTable
from vaxloc.reading.names import key
from vaxloc.study.entries import attribute_of
from vaxloc.study.hints import how_to_use_format_2
from vaxloc.study.schema import RULE_COLUMNS
from vaxloc.study.settings import SETTING_FIELDS
from vaxloc.text import say, sentences


def note_unused_rules(table: InputTable, format_version: int, named: Collection[str], log: InputLog) -> None:
    """Own columns that are headed like a rule or a setting. `named` are the headings that settings give a use."""
    used = {key(heading) for heading in named}
    for at, heading in table.own_columns().items():
        if key(heading) in used or not table.is_filled(at):
            continue
        if format_version < 2 and match(heading, RULE_COLUMNS[table.sheet.name], {}):
            why = how_to_use_format_2()
        elif attribute := attribute_of(heading):
            setting = SETTING_FIELDS[attribute].name
            why = say("The setting {setting} is read only on Settings and Scenarios.", setting=setting)
        else:
            continue
        place = table.name, table.heading_cell(at)
        log.notes[:] = [note for note in log.notes if (note.sheet, note.cell, note.kind) != (*place, "unused column")]
        log.note(sentences(say("The column {heading} is not used.", heading=quoted(heading)), why), *place, "no rule")
