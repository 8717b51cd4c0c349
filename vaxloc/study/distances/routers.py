"""Which columns of a list of pairs to use. Routers write several for each end, and lengths beside times."""

from __future__ import annotations

from functools import partial

from vaxloc.base.errors import InputLog
from vaxloc.reading.cells import Grid, cell_text, quoted
from vaxloc.reading.fields import Field
from vaxloc.reading.layout.matching import match
from vaxloc.reading.layout.table import InputTable, find_table
from vaxloc.reading.names import key
from vaxloc.reading.numbers.units import dimension, standard_unit
from vaxloc.study.distances.context import DistanceContext
from vaxloc.study.schema import DISTANCE, DISTANCES
from vaxloc.text import say

_SAMPLE = 200
_BETWEEN = " - "  # in the Name of a line of ArcGIS's cost matrix


def find_pairs(grid: Grid, context: DistanceContext, log: InputLog) -> InputTable | None:
    """Under the usual names where those will do, and else under the routers' as well."""
    own, prefer = InputLog(), partial(_merit, context)
    table = find_table(grid, DISTANCES, context.chosen, own, prefer=prefer)
    is_usable = table is not None and not own.errors and len(table.columns) == len(DISTANCES.columns)
    if (
        table is None
        or not is_usable
        or _is_from_arcgis(table)
        or prefer(table, DISTANCE, table.columns["Distance"])[0]
    ):
        other = InputLog()
        wide = find_table(grid, DISTANCES.wide, context.chosen, other, prefer=prefer)
        if not (is_usable and other.errors):
            table, own = wide, other
    if table and table.rows:
        _use_labels(table, context)
        _note_choice(table, own)
    log.extend(own)
    return table


def _is_from_arcgis(table: InputTable) -> bool:
    """Its OriginID and DestinationID number the rows of its own layers."""
    return "destinationrank" in {key(heading.text) for heading in table.header.headings.values()}


def _merit(context: DistanceContext, table: InputTable, wanted: Field, column: int) -> tuple[float, ...]:
    if wanted is not DISTANCE:
        ids = context.regions if wanted.name == "Region" else context.stations
        texts = [cell_text(table.cell(row, column)) for row in table.rows[:_SAMPLE]]
        is_known = 2 * sum(ids.find(text) >= 0 for text in texts) > len(texts)
        return not is_known, _is_from_arcgis(table) and "name" not in key(table.heading(column))
    said, unit = table.qualifier(column, DISTANCE), context.style.distance_unit
    # Beside a time, a plain Distance is a length.
    kind = said.dimension or "length"
    if not dimension(unit):
        return 0, 0
    needs_converting = said.unit not in ("", standard_unit(unit))
    if kind == dimension(unit):
        return 0, needs_converting
    return 2 if said.dimension else 1, needs_converting


def _note_choice(table: InputTable, log: InputLog) -> None:
    if (used := table.columns.get("Distance")) is None or "Distance" in table.chosen:
        return
    found = {
        text: match(text, table.sheet, {}) for column, text in table.own_columns().items() if table.is_filled(column)
    }
    others = [text for text, named in found.items() if named and named[0] is DISTANCE]
    if others and key(table.heading(used)) != key(DISTANCE.name):
        log.notes[:] = [note for note in log.notes if note.kind != "two columns"]
        message = say(
            "Journeys are read from {used}, not from {other}. The setting Column names can choose another column.",
            used=quoted(table.heading(used)),
            other=quoted(others[0]),
        )
        log.note(message, table.name, table.heading_cell(used))


def _use_labels(table: InputTable, context: DistanceContext) -> None:
    """Where one column names both ends, it serves for both."""
    ends = [table.columns.get(name) for name in ("Region", "Station")]
    are_numbered = None in ends or (_is_from_arcgis(table) and "name" not in key(table.heading(ends[0] or 0)))
    if not are_numbered or table.chosen.keys() & {"Region", "Station"}:
        return
    for column in (column for column, text in table.own_columns().items() if key(text) == "name"):
        labels = [split_label(cell_text(table.cell(row, column)), context) for row in table.rows[:_SAMPLE]]
        if 2 * sum(context.regions.find(region) >= 0 for region, _ in labels) > len(labels):
            table.columns["Region"] = table.columns["Station"] = column


def split_label(label: str, context: DistanceContext) -> tuple[str, str]:
    """Either name may have a dash of its own."""
    parts = label.split(_BETWEEN, 8)
    ways = [(_BETWEEN.join(parts[:at]), _BETWEEN.join(parts[at:])) for at in range(1, max(len(parts), 2))]
    return max(ways, key=lambda way: (context.regions.find(way[0]) >= 0) + (context.stations.find(way[1]) >= 0))
