"""A list of pairs whose headings are unknown or mislead. Its IDs show what the setting Column names should say."""

from __future__ import annotations

from itertools import product
from typing import NamedTuple

from vaxloc.base.errors import InputProblem
from vaxloc.reading.cells import Grid, address, cell_texts
from vaxloc.reading.layout.columns import Ids
from vaxloc.reading.layout.headings import filled_rows
from vaxloc.reading.layout.matching import match
from vaxloc.reading.layout.table import InputTable
from vaxloc.reading.numbers.spelling import spell
from vaxloc.study.distances.context import DistanceContext
from vaxloc.study.schema import DISTANCE, DISTANCES
from vaxloc.text import say, sentences

_WIDEST = 40


class Ends(NamedTuple):
    first_row: int
    region: int  # columns
    station: int


def find_ends(grid: Grid, context: DistanceContext) -> Ends | None:
    """The two columns that in most rows hold a region and a station."""
    rows = {index: cell_texts(grid.rows[index][:_WIDEST]) for index in filled_rows(grid)}
    regions, stations = _rows_with(rows, context.regions), _rows_with(rows, context.stations)
    shared = {(a, b): regions[a] & stations[b] for a, b in product(regions, stations) if a != b}
    best = max(shared, key=lambda columns: len(shared[columns]), default=None)
    if best is None or not shared[best]:
        return None
    first_row = min(shared[best])
    return Ends(first_row, *best) if 2 * len(shared[best]) > sum(index >= first_row for index in rows) else None


def _rows_with(rows: dict[int, list[str]], ids: Ids) -> dict[int, set[int]]:
    """By column."""
    found: dict[int, set[int]] = {}
    for index, texts in rows.items():
        for column, text in enumerate(texts):
            if text and ids.find(text) >= 0:
                found.setdefault(column, set()).add(index)
    return dict(sorted(found.items()))


def other_headings(grid: Grid, table: InputTable | None, context: DistanceContext) -> InputProblem | None:
    """What to say where the IDs stand in other columns than the headings led to."""
    if table and _has_its_ends(table, context):
        return None
    if (ends := find_ends(grid, context)) is None:
        return None
    row = table.header.row if table else ends.first_row - 1
    headings = dict(enumerate(cell_texts(grid.rows[row]))) if row >= 0 else {}
    if not (headings.get(ends.region) and headings.get(ends.station)):
        return None
    columns = {"Region": ends.region, "Station": ends.station}
    first = cell_texts(grid.rows[ends.first_row])
    numbers = [at for at, text in enumerate(first) if at not in columns.values() and spell(text) and headings.get(at)]
    if len(numbers) == 1 and not _names_distance(headings[numbers[0]]):
        columns["Distance"] = numbers[0]
    problem = say(
        'The headings do not show where the regions and stations are. "{region}" holds regions, and "{station}" '
        "holds stations.",
        region=headings[ends.region],
        station=headings[ends.station],
    )
    setting = "; ".join(f"{DISTANCES.name} {name} = {headings[column]}" for name, column in columns.items())
    fix = say('If that is right, type "{text}" in the setting Column names.', text=setting)
    return InputProblem(sentences(problem, fix), grid.name, address(row, ends.region), "missing column")


def _has_its_ends(table: InputTable, context: DistanceContext) -> bool:
    region, station = table.columns.get("Region"), table.columns.get("Station")
    if region is None or station is None:
        return False
    return region == station or all(
        any(ids.find(text) >= 0 for text in cell_texts([table.cell(row, column) for row in table.rows[:200]]))
        for column, ids in ((region, context.regions), (station, context.stations))
    )


def _names_distance(heading: str) -> bool:
    found = match(heading, DISTANCES.wide, {})
    return found is not None and found[0] is DISTANCE
