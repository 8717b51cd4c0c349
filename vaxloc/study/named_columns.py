"""The columns of the Regions sheet that settings name: the Demand basis, and the areas of Compare by."""

from __future__ import annotations

import pandas as pd

from vaxloc.base.errors import InputLog
from vaxloc.reading.cells import quoted
from vaxloc.reading.fields import Field
from vaxloc.reading.layout.columns import Typed, one_spelling, read_column
from vaxloc.reading.layout.table import InputTable
from vaxloc.study.scenarios.declaring import Declared
from vaxloc.study.scenarios.options import Options
from vaxloc.study.schema import REGIONS
from vaxloc.text import say


def _own_columns(table: InputTable) -> dict[int, str]:
    """Also those that a setting has named already, since one column may be a Demand basis and a group."""
    known = {table.columns[column.name] for column in REGIONS.columns if column.name in table.columns}
    return {column: heading.text for column, heading in sorted(table.header.headings.items()) if column not in known}


def basis_names(regions: Typed) -> dict[str, str]:
    table = regions.table
    names = {column.name for column in REGIONS.columns}
    bases = {heading: heading for heading in _own_columns(table).values() if heading not in names}
    for column in REGIONS.columns:
        if column.name in ("Population", "Demand"):
            headings = [table.heading(table.columns[column.name])] if column.name in table.columns else []
            bases = dict.fromkeys((*column.aliases, *headings, column.name), column.name) | bases
    return bases


def column_names(regions: Typed) -> dict[str, str]:
    """Each name for any of its columns, with the name that the settings then have."""
    table = regions.table
    known = {text: name for name, index in table.columns.items() for text in (table.heading(index), name)}
    return {heading: heading for heading in table.own_columns().values()} | known


def read_bases(
    regions: Typed, declared: list[Declared], as_saved: list[Declared], options: Options, log: InputLog
) -> None:
    """Read the planner's own columns by which scenarios share doses out."""
    table = regions.table
    used = {d.scenario.settings.demand_basis for d in declared if d.scenario.settings.doses is not None}
    for name in dict.fromkeys(d.scenario.settings.demand_basis for d in (*declared, *as_saved)):
        if name in regions.frame:
            continue
        own = log if name in used else InputLog()
        table.columns[name] = headed(regions, name, own)
        read_column(regions, Field(name, "number", measure="weight"), options.style, own)
        if name not in used:
            regions.problems.pop(name, None)


def read_areas(
    regions: Typed, declared: list[Declared], as_saved: list[Declared], options: Options, log: InputLog
) -> None:
    """As texts, whatever else the column is read as."""
    table, used = regions.table, {d.scenario.settings.area_column for d in declared}
    for settings in (d.scenario.settings for d in (*declared, *as_saved)):
        if (name := settings.area_column) in regions.frame or (heading := settings.compare_by) is None:
            continue
        own = log if name in used else InputLog()
        table.columns[name] = table.columns[heading] if heading in table.columns else headed(regions, heading, own)
        read_column(regions, Field(name, "text"), options.style, own)
        spellings = one_spelling(texts := regions.frame[name].tolist())
        regions.frame[name] = pd.Series([spellings[text] for text in texts], dtype=str)
        if name not in used:
            regions.problems.pop(name, None)


def headed(regions: Typed, heading: str, log: InputLog) -> int:
    table = regions.table
    first, *others = [column for column, text in _own_columns(table).items() if text == heading]
    if others:
        message = say("Two columns are headed {heading}. Rename one.", heading=quoted(heading))
        log.error(message, table.name, table.heading_cell(others[0]))
    return first
