"""The Regions and Stations sheets: what must hold whatever the scenario."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np

from vaxloc.reading.cells import Grid, address, quoted
from vaxloc.reading.fields import Sheet
from vaxloc.reading.layout.columns import Typed, read_table
from vaxloc.reading.layout.headings import Chosen
from vaxloc.reading.layout.register import flatten_register
from vaxloc.reading.layout.rows import drop_other_rows
from vaxloc.reading.layout.table import Table, find_table, note_unheaded_numbers, require_column
from vaxloc.reading.limits import MOST_ROWS
from vaxloc.reading.numbers.column import Fault, NumberStyle
from vaxloc.reading.problems import Findings
from vaxloc.study.schema import REGIONS


def find_places(
    grid: Grid, sheet: Sheet, chosen: Chosen, findings: Findings, own: Collection[str] = ()
) -> Table | None:
    """The table of regions or stations, with only its rows of data."""
    errors_before = len(findings.errors)
    table = find_table(flatten_register(grid, findings) if sheet is REGIONS else grid, sheet, chosen, findings, own)
    if table is not None and len(table.rows) > MOST_ROWS:
        findings.error(f"There are {len(table.rows):,} rows; at most {MOST_ROWS:,} can be read.", grid.name)
        return None
    if table is not None and "ID" in table.columns:
        drop_other_rows(table, findings)
        note_unheaded_numbers(table, findings)
    if (table is None or not table.rows) and len(findings.errors) == errors_before:
        cell = address(table.header.last_row + 1, min(table.header.headings)) if table else "A1"
        findings.error(
            f"There are no {sheet.name.lower()}. Fill in one row for each, under the headings.", grid.name, cell
        )
    return table if table and table.rows else None


def read_places(table: Table, style: NumberStyle, findings: Findings) -> Typed:
    typed = read_table(table, style, findings)
    if require_column(table, "ID", "", findings):
        _check_ids(typed)
    if "Capacity" in typed.frame:
        _check_bounds(typed)
    else:
        _note_lost_thousands(typed, findings)
        _note_sum_of_others(typed, findings)
    return typed


def _check_ids(typed: Typed) -> None:
    ids = typed.frame["ID"]
    for position in np.flatnonzero(typed.blanks("ID")).tolist():
        typed.fault("ID", position, Fault("blank", "The ID is blank. Give the row one, or delete the row."))
    first: dict[str, int] = {}
    for position in np.flatnonzero(ids.duplicated(keep=False) & (ids != "")).tolist():
        text = ids.iat[position]
        if (earlier := first.setdefault(str(text), position)) != position:
            cell = typed.table.address(earlier, typed.table.columns["ID"])
            typed.fault(
                "ID", position, Fault("twice", f"The ID {quoted(str(text))} is also in {cell}. Change one of them.")
            )


def _check_bounds(stations: Typed) -> None:
    minimum, capacity = stations.frame["Minimum"].to_numpy(), stations.frame["Capacity"].to_numpy()
    for position in np.flatnonzero((minimum > capacity) & (stations.frame["Status"] != "closed")).tolist():
        cell = stations.table.address(position, stations.table.columns["Capacity"])
        message = (
            f"Minimum {minimum[position]:,.0f} is above the Capacity of {capacity[position]:,.0f} in {cell}. "
            "Change one of them, or set Status to closed."
        )
        stations.fault("Minimum", position, Fault("above capacity", message))


def _note_lost_thousands(regions: Typed, findings: Findings) -> None:
    """A spreadsheet that expects decimal points turns a pasted 12.500 into 12.5, and leaves 900 as it is."""
    values = regions.frame["Population"].to_numpy()
    positions = np.flatnonzero(values % 1 > 0)
    scaled = values[positions] * 1000
    if len(positions) and scaled.max() < 1e6 and np.allclose(scaled, np.round(scaled), rtol=0, atol=1e-6):
        message = (
            f"Population {scaled[0] / 1000:g} is not a whole number. If it means {scaled[0]:.0f}, retype the column."
        )
        column = regions.table.columns["Population"]
        findings.notes.append(regions.table.problem(int(positions[0]), column, message, "fraction"))


def _note_sum_of_others(regions: Typed, findings: Findings) -> None:
    """A total row that has an ID and coordinates of its own cannot be told from a large region."""
    for name in ("Population", "Demand"):
        values = np.nan_to_num(regions.frame[name].to_numpy())
        if np.count_nonzero(values) > 4 and 2 * values.max() == values.sum():
            message = f"{name} here is the sum of all other rows. If this is a total and no region, delete the row."
            findings.notes.append(
                regions.table.problem(int(values.argmax()), regions.table.columns[name], message, "total")
            )
            return
