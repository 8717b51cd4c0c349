"""Latitude and longitude for a table that has shapes or map coordinates."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import shapely

from vaxloc.base.errors import InputError, InputLog
from vaxloc.importing.request import GEOMETRY, Request
from vaxloc.importing.table_in_file import FoundTable
from vaxloc.reading.cells import Cell, cell_text, is_blank, quoted
from vaxloc.reading.fields import Field
from vaxloc.reading.geography.projections import Projection, are_map_coordinates
from vaxloc.reading.geography.shapes import Points, Shapes, is_area, is_pair, named_crs, parse_shapes, points_inside
from vaxloc.reading.layout.columns import style_under
from vaxloc.reading.layout.table import InputTable
from vaxloc.reading.numbers.column import NumberStyle, read_numbers
from vaxloc.text import listing, say, sentences

AXES = ("Longitude", "Latitude")
_METRES = Field("Coordinate", "number", least=-1e9, most=1e9)


@dataclass(frozen=True, eq=False)
class Located:
    cells: dict[str, list[Cell]]  # by axis; what could not be read stays as it was written
    source: str
    areas: Shapes  # by row, in degrees; none at all if no row is an area
    are_fallback: bool = False  # only for the rows that the table's own degrees leave blank


def locate(found: FoundTable, request: Request, log: InputLog) -> Located | None:
    """None where the table's own columns say all that there is to say."""
    table = found.table
    own = _own_points(table)
    has_degrees = own is not None and bool(np.isfinite(own).any()) and not are_map_coordinates(own)
    if GEOMETRY.name in table.columns and table.is_filled(table.columns[GEOMETRY.name]):
        return replace(_from_shapes(found, request, log), are_fallback=has_degrees)
    if own is None or not (projection := _projection(own, "", request, table, log)):
        return None
    source = _in_system(listing(quoted(table.heading(table.columns[axis])) for axis in AXES), projection)
    written = {axis: table.cells(table.columns[axis]) for axis in AXES}
    return Located(_cells(projection.degrees(own), written), source, np.empty(0, object))


def _in_system(source: str, projection: Projection) -> str:
    return say("{source}, in {system}", source=source, system=projection.name)


def to_check(text: str) -> str:
    """A cell that the workbook will refuse until the planner has looked at it."""
    return say("check: {text}", text=text) if text else say("check:")


def _own_points(table: InputTable) -> Points | None:
    if not table.columns.keys() >= set(AXES):
        return None
    axes = [(table.columns[axis], table.sheet.column(axis)) for axis in AXES]
    # Degrees, minutes and seconds are no plain numbers.
    degrees = [
        read_numbers(table.cells(index), axis, style_under(table, index, axis, NumberStyle())).values
        for index, axis in axes
    ]
    if 2 * np.isfinite(degrees).all(axis=0).sum() > len(table.rows):
        return np.column_stack(degrees)
    style = NumberStyle(likely_mark=table.grid.decimal_mark)
    return np.column_stack([read_numbers(table.cells(index), _METRES, style).values for index, _ in axes])


def _from_shapes(found: FoundTable, request: Request, log: InputLog) -> Located:
    table, layer = found.table, found.layer
    column = table.columns[GEOMETRY.name]
    texts = list(map(cell_text, table.cells(column)))
    if layer.shapes is not None and column == len(table.grid.rows[0]) - 1:
        shapes, crs = layer.shapes[table.rows], layer.crs
        areas = _areas(shapes)
        source = say("a point inside its shape") if len(areas) else say("its shape")
    else:
        shapes, crs, heading = parse_shapes(texts), named_crs(texts), quoted(table.heading(column))
        areas = _areas(shapes)
        source = say("a point inside {heading}", heading=heading) if len(areas) else heading
        if any(is_pair(text) and not text.endswith("]") and "POINT" not in text.upper() for text in texts[:20]):
            source = say("{source}, taken as latitude and then longitude", source=source)
    points = points_inside(shapes)
    if projection := _projection(points, crs, request, table, log):
        points, areas = projection.degrees(points), shapely.transform(areas, projection.degrees)
        if projection.name != "WGS 84":
            source = _in_system(source, projection)
    written: list[Cell] = [text[:60] or None for text in texts]
    drawn = areas[:0] if are_map_coordinates(points) else areas
    return Located(_cells(points, dict.fromkeys(AXES, written)), source, drawn)


def _areas(shapes: Shapes) -> Shapes:
    if not is_area(shapes).any():
        return shapes[:0]
    areas = shapes.copy()
    areas[~is_area(shapes)] = None
    return areas


def _projection(points: Points, crs: str, request: Request, table: InputTable, log: InputLog) -> Projection | None:
    """The file's own, or else that of --crs, unless the points are degrees already and it is for another file."""
    on_map = are_map_coordinates(points)
    own = Projection(crs) if crs else None
    asked = Projection(request.crs) if request.crs else None
    # GeoJSON that claims degrees may hold metres all the same.
    projection = own if own and (own.is_projected or not on_map) else None
    if projection is None and asked and asked.is_projected == on_map:
        projection = asked
    if projection is None and on_map:
        message = say(
            "The coordinates are too large for degrees. If they are a map's, in metres, import the file again with "
            "their system, such as --crs EPSG:27700."
        )
        log.note(message, table.name)
    if projection is not None and projection is asked and not projection.fits(points):
        fix = say("Check the code after --crs.")
        if projection.fits(points[:, ::-1]) and table.columns.keys() >= set(AXES):
            swapped = zip(AXES, (table.heading(table.columns[axis]) for axis in AXES[::-1]), strict=True)
            options = " ".join(request.option(*pair) for pair in swapped)
            fix = say("The other way round they fit: add {options}", options=options)
        problem = say(
            "The coordinates in {table} lie outside the area of {system}.", table=table.name, system=projection.name
        )
        raise InputError(sentences(problem, fix))
    return projection


def _unread(cell: Cell) -> Cell:
    return None if is_blank(cell) else to_check(cell_text(cell))


def _cells(points: Points, written: dict[str, list[Cell]]) -> dict[str, list[Cell]]:
    """Rounded to about a centimetre."""
    placed = np.asarray(np.isfinite(points).all(axis=1)).tolist()
    cells: dict[str, list[Cell]] = {}
    for axis, values in zip(AXES, np.round(points.clip(-1e12, 1e12), 7).T.tolist(), strict=True):
        cells[axis] = [
            value if is_placed else _unread(cell)
            for value, is_placed, cell in zip(values, placed, written[axis], strict=True)
        ]
    return cells
