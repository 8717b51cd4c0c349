"""The columns that settings name: the Demand basis, and the areas of Compare by."""

from __future__ import annotations

from dataclasses import replace

from vaxloc.base.errors import InputLog
from vaxloc.reading.cells import quoted
from vaxloc.reading.fields import Field
from vaxloc.reading.layout.columns import Typed, read_column, spell_alike
from vaxloc.reading.layout.table import InputTable
from vaxloc.reading.names import fold
from vaxloc.reading.numbers.column import NumberStyle
from vaxloc.study.scenarios.declaring import Declared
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


def read_named_columns(
    regions: Typed, declared: list[Declared], as_saved: list[Declared], style: NumberStyle, log: InputLog
) -> None:
    """The bases as numbers, and the areas as texts. A wrong cell counts only in a column that `declared` uses."""

    def read(column: Field, heading: str, is_used: bool) -> None:
        own = log if is_used else InputLog()
        regions.table.columns[column.name] = headed(regions, heading, own)
        read_column(regions, column, style, own)
        if not is_used:
            regions.problems.pop(column.name, None)

    solved = [each.scenario.settings for each in declared]
    every = solved + [each.scenario.settings for each in as_saved]
    bases = {settings.people_column for settings in solved}
    areas = {settings.area_column for settings in solved}
    for settings in every:
        if (name := settings.demand_basis) not in regions.frame:
            read(Field(name, "number", measure="weight"), name, name in bases)
    for settings in every:
        if (name := settings.area_column) not in regions.frame and settings.compare_by is not None:
            read(Field(name, "text"), settings.compare_by, name in areas)
            spell_alike(name, [regions.frame])


def read_station_areas(
    stations: Typed,
    regions: Typed,
    declared: list[Declared],
    as_saved: list[Declared],
    style: NumberStyle,
    log: InputLog,
    *,
    has_limits: bool,
) -> None:
    """Where Stations has the column of Compare by too. A wrong cell counts only under a rule, and is blank else."""
    table = stations.table
    # A station's ID and name are its own, and say nothing of a region's.
    columns = {fold(heading): index for heading, index in table.columns.items() if heading not in ("ID", "Name")}
    columns |= {fold(heading): index for index, heading in reversed(table.own_columns().items())}
    solved = [each.scenario.settings for each in declared]
    every = solved + [each.scenario.settings for each in as_saved]
    ruled = {settings.area_column for settings in every if has_limits or settings.min_stations_per_area}
    for settings in every:
        name, index = settings.area_column, columns.get(fold(settings.area_name))
        if name in stations.frame or name not in regions.frame or index is None:
            continue
        own = Typed(replace(table, columns={name: index}), stations.frame[[]])
        read_column(own, Field(name, "text"), style, InputLog())
        spellings = {fold(text): text for text in set(regions.frame[name].tolist())}
        areas = own.frame[name].mask(own.frame.index.isin(own.problems.get(name, {})), "")
        areas = areas.map({text: spellings.get(fold(text), text) for text in set(areas.tolist())})
        # With no area in common, the two columns name different things. A rule says so by finding no station.
        if name in ruled or (set(areas) - {""}) & set(spellings.values()):
            stations.frame[name] = areas
        if any((has_limits or each.min_stations_per_area) and each.area_column == name for each in solved):
            log.errors += own.all_problems()


def headed(regions: Typed, heading: str, log: InputLog) -> int:
    """The column of that name in the schema, or else the planner's own with that heading."""
    table = regions.table
    if heading in table.columns:
        return table.columns[heading]
    first, *others = [column for column, text in _own_columns(table).items() if text == heading]
    if others:
        message = say("Two columns are headed {heading}. Rename one.", heading=quoted(heading))
        log.error(message, table.name, table.heading_cell(others[0]))
    return first
