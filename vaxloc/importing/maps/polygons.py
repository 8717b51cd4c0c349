"""The planner's own areas: the polygons of a table of regions."""

from __future__ import annotations

import numpy as np
import shapely

from vaxloc.base.errors import InputError
from vaxloc.importing.columns import ImportedTable
from vaxloc.importing.maps.areas import Area, told_apart
from vaxloc.importing.maps.census import populations, row_labels
from vaxloc.reading.cells import quoted
from vaxloc.text import listing, say, sentences

_COVERED = 0.5  # of an area, from which those on top of it are its parts and no enclaves


def areas_of(table: ImportedTable) -> tuple[list[Area], list[str]]:
    """With notes. Rows that differ only in their shape, as the islands of one district do, are one area."""
    if not len(table.areas):
        problem = say("{table} has no areas, so the grid's people cannot be shared out among them.", table=table.name)
        raise InputError(sentences(problem, say("Give a file with polygons, or leave out --population.")))
    labels, states = row_labels(table), table.texts("State")
    totals = populations(table, labels) or [None] * table.rows
    ids = table.texts("ID") if table.known["ID"].heading_in_file else [""] * table.rows
    notes = []
    if "Name" not in table.known and "State" in table.known and len(set(states)) == table.rows:
        labels, states = states, [""] * table.rows  # a column such as District was taken for the State
    elif "Name" not in table.known:
        notes.append(say('No names were found for the areas. Name their column with --region-column "Name=HEADING".'))
    shapeless = [row for row, shape in enumerate(table.areas) if shape is None or not shape.area]
    rows_of: dict[tuple[str, str, str], list[int]] = {}
    for row in sorted(set(range(table.rows)) - set(shapeless)):
        rows_of.setdefault((labels[row], states[row], ids[row]), []).append(row)
    areas = []
    for (name, state, code), rows in rows_of.items():
        given = [total for row in rows if (total := totals[row]) is not None]
        if len(set(given)) == 1:  # each part repeats the total of the whole
            given = given[:1]
        shape = table.areas[rows[0]] if len(rows) == 1 else shapely.union_all(shapely.make_valid(table.areas[rows]))
        areas.append(Area(name, shape, (code,), (state,) if state else (), sum(given) if given else None))
    _refuse_levels(areas := told_apart(areas), table.name)
    if shapeless:
        names = listing([quoted(labels[row]) for row in shapeless], 10)
        notes.append(say("These rows have no polygon, and are left out: {rows}.", rows=names))
    return areas, notes


def _refuse_levels(areas: list[Area], file: str) -> None:
    """With a country and its districts in one file, the totals of both would count."""
    shapes = np.array([area.shape for area in areas])
    sizes = shapely.area(shapes)
    inner, outer = shapely.STRtree(shapes).query(shapely.point_on_surface(shapes), "within")
    is_on_top = (inner != outer) & (sizes[inner] <= sizes[outer])
    inner, outer = inner[is_on_top], outer[is_on_top]
    for place in np.flatnonzero(np.bincount(outer, sizes[inner], len(areas)) > _COVERED * sizes):
        problem = say(
            "The areas of {file} lie on top of each other: {area} is mostly covered by {others}.",
            file=file,
            area=quoted(areas[place].name),
            others=listing([quoted(areas[part].name) for part in inner[outer == place]], 3),
        )
        raise InputError(sentences(problem, say("Use a file with one level of areas, such as only the districts.")))
