"""The Regions and Stations sheets: what must hold whatever the scenario."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np

from vaxloc.base.errors import InputLog
from vaxloc.reading.cells import Grid, address, quoted
from vaxloc.reading.fields import Sheet
from vaxloc.reading.layout.columns import Typed, read_table
from vaxloc.reading.layout.matching import Chosen
from vaxloc.reading.layout.qualifiers import says_nothing
from vaxloc.reading.layout.register import flatten_register
from vaxloc.reading.layout.rows import drop_other_rows
from vaxloc.reading.layout.table import InputTable, find_table, name_further_columns, require_column
from vaxloc.reading.limits import MOST_ROWS
from vaxloc.reading.names import key
from vaxloc.reading.numbers.column import Fault, NumberStyle
from vaxloc.study.checks.amounts import note_lost_thousands, note_sum_of_others
from vaxloc.study.checks.rates import apply_rates
from vaxloc.study.checks.rows import note_alike_types, note_ditto_marks, note_repeated_regions, note_subtotals
from vaxloc.study.schema import REGIONS, RULE_COLUMNS
from vaxloc.study.strays import note_strays
from vaxloc.text import listing, say


def find_places(
    grid: Grid, sheet: Sheet, chosen: Chosen, log: InputLog, own: Collection[str] = (), rules: Chosen | None = None
) -> InputTable | None:
    """The table of regions or stations, with only its rows of data. With `rules`, also the columns of format 2."""
    errors_before = len(log.errors)
    table = _table(flatten_register(grid, log) if sheet is REGIONS else grid, sheet, chosen, log, own)
    if table is not None and len(table.rows) > MOST_ROWS:
        message = say("There are {rows} rows; at most {most} can be read.", rows=len(table.rows), most=MOST_ROWS)
        log.error(message, grid.name)
        return None
    if table is not None and "ID" in table.columns:
        if rules is not None:
            name_further_columns(table, RULE_COLUMNS[sheet.name], rules, log, own)
        drop_other_rows(table, log)
        note_strays(table, log)
    if (table is None or not table.rows) and len(log.errors) == errors_before:
        cell = address(table.header.last_row + 1, min(table.header.headings)) if table else "A1"
        if sheet is REGIONS:
            message = say("There are no regions. Fill in one row for each, under the headings.")
        else:
            message = say("There are no stations. Fill in one row for each, under the headings.")
        log.error(message, grid.name, cell)
    return table if table and table.rows else None


def _table(grid: Grid, sheet: Sheet, chosen: Chosen, log: InputLog, own: Collection[str]) -> InputTable | None:
    """The headings of published tables count only where the sheet would be refused without them."""
    usual = InputLog()
    table = find_table(grid, sheet, chosen, usual, own)
    if usual.errors or (table and "ID" not in table.columns):
        wide = InputLog()
        other = find_table(grid, sheet.wide, chosen, wide, own)
        if other and "ID" in other.columns and not wide.errors:
            table, usual = other, wide
            message = say("These headings were understood: {pairs}.", pairs=listing(_renamed(other), 12))
            usual.note(message, grid.name, other.heading_cell(other.columns["ID"]))
            _note_bare_total(other, usual)
    log.extend(usual)
    return table


def _note_bare_total(table: InputTable, log: InputLog) -> None:
    """It may be the total of households, or of one age group."""
    column = table.columns.get("Population")
    if column is not None and "Population" not in table.chosen and says_nothing(table.heading(column)):
        note_doubtful_population(table, column, log)


def note_doubtful_population(table: InputTable, column: int, log: InputLog) -> None:
    heading = table.header.headings[column]
    whole = quoted(f"{heading.group} {heading.text}")
    message = say("{heading} was read as the Population. Check that it counts everyone.", heading=whole)
    log.note(message, table.name, table.heading_cell(column))


def _renamed(table: InputTable) -> list[str]:
    headings = {name: table.heading(column) for name, column in table.columns.items()}
    return [
        say("{heading} as {column}", heading=quoted(heading), column=name)
        for name, heading in headings.items()
        if key(heading) != key(name)
    ]


def read_places(table: InputTable, style: NumberStyle, period: str | None, log: InputLog) -> Typed:
    typed = read_table(table, style, log)
    apply_rates(typed, period, style, log)
    if require_column(table, "ID", "", log):
        _check_ids(typed)
        _note_other_rows(typed, log)
    if "Capacity" in typed.frame:
        _check_bounds(typed)
    else:
        note_lost_thousands(typed, log)
        note_sum_of_others(typed, log)
    return typed


def _note_other_rows(typed: Typed, log: InputLog) -> None:
    note_ditto_marks(typed, log)
    if "Capacity" in typed.frame:
        note_subtotals(typed, "Capacity", log)
        note_alike_types(typed, log)
    else:
        note_subtotals(typed, "Population" if typed.frame["Population"].notna().any() else "Demand", log)
        note_repeated_regions(typed, log)


def _check_ids(typed: Typed) -> None:
    typed.require("ID", say("The ID is blank. Give the row one, or delete the row."))
    ids = typed.frame["ID"].tolist()
    for position, cell in typed.repeats("ID", ids):
        message = say("The ID {id} is also in {cell}. Change one of them.", id=quoted(ids[position]), cell=cell)
        typed.fault("ID", position, Fault("twice", message))


def _check_bounds(stations: Typed) -> None:
    minimum, capacity = stations.frame["Minimum"].to_numpy(), stations.frame["Capacity"].to_numpy()
    for position in np.flatnonzero((minimum > capacity) & (stations.frame["Status"] != "closed")).tolist():
        message = say(
            "Minimum {minimum:whole} is above the Capacity of {capacity:whole} in {cell}. Change one of them, or set "
            "Status to closed.",
            minimum=minimum[position],
            capacity=capacity[position],
            cell=stations.table.address(position, stations.table.columns["Capacity"]),
        )
        stations.fault("Minimum", position, Fault("above capacity", message))
