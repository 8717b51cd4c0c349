"""The journeys by road as a CSV file, written a block at a time, since there may be many millions."""

from __future__ import annotations

import codecs
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from vaxloc.base.arrays import Floats, mask_of
from vaxloc.base.errors import InputLog
from vaxloc.base.files import replacing
from vaxloc.engine.tolerances import SAME_DISTANCE
from vaxloc.reading.numbers.units import converted, dimension
from vaxloc.roads import Watcher
from vaxloc.roads.nearest import distances
from vaxloc.roads.router import Block, located
from vaxloc.study.checks.coordinates import points_of
from vaxloc.study.csv_sheets import csv_field
from vaxloc.study.journeys.places import Placed
from vaxloc.study.own_values import radii
from vaxloc.study.settings import Settings
from vaxloc.study.study import Study
from vaxloc.workbook.csv_files import quoted_field

HEADINGS = ("Region", "Station", "Minutes", "Kilometres", "Minutes off road")  # not for the catalogue
Letters = NDArray[np.uint8]  # a row for each text, padded with zeros


def write_distances(study: Study, settings: Settings, path: Path, watcher: Watcher, log: InputLog) -> int:
    """For all places that have coordinates, in use or not. Returns the number of pairs."""
    request, own = study.roads, study.tables.own_routes(settings)
    assert request
    sides = request.regions, request.stations
    rows = [np.flatnonzero(np.isfinite(points_of(side)).all(axis=1)) for side in sides]
    placed = Placed(request, request.file.travel(settings), rows[0], rows[1], watcher)
    placed.refuse_outsiders()
    regions, stations = (_texts(side.frame["ID"].tolist()) for side in sides)
    in_minutes = dimension(settings.distance_unit) == "time"
    factor = converted(1, settings.distance_unit, "min" if in_minutes else "km") or 1
    most = radii(study.tables.regions, settings).max() * factor + SAME_DISTANCE
    count, has_route = 0, [np.zeros(len(side.frame), bool) for side in sides]

    def lines(block: Block) -> bytes:
        nonlocal count
        region, station, found = placed.regions[block.homes], placed.stations[block.sites], distances(block, in_minutes)
        figures = [block.minutes, block.on_road / 1000, block.off_road * placed.travel.minutes_per_metre_off_road]
        if own is not None:
            is_here, cells = located(region, station, own.region.astype(np.int64), own.station.astype(np.int64))
            found[cells] = given = own.distance[is_here] * factor
            for figure in figures:
                figure[cells] = np.nan
            figures[0 if in_minutes else 1][cells] = given
        row, column = np.nonzero(np.isfinite(found) & (found <= most))
        count += len(row)
        for side, (found_rows, size) in enumerate(((region[row], len(regions)), (station[column], len(stations)))):
            has_route[side] |= mask_of(found_rows, size)
        # Three decimals could be taken for thousands.
        numbers = [_numbers(figure[row, column], places) for figure, places in zip(figures, (2, 4, 2), strict=True)]
        return _joined([regions[region[row]], stations[station[column]], *numbers])

    with replacing(path) as file:
        file.write(codecs.BOM_UTF8 + ",".join(HEADINGS).encode() + b"\r\n")
        homes = np.arange(len(placed.regions))
        file.writelines(map(lines, placed.router.blocks(placed.travel, homes, most if in_minutes else np.inf, watcher)))
    if np.isinf(most):
        placed.note_cut_off((has_route[0], has_route[1]), log)
    placed.note_remote(log)
    return count


def _texts(ids: list[str]) -> Letters:
    fields = np.array([quoted_field(csv_field(text)).encode(errors="replace") for text in ids])
    return fields.view(np.uint8).reshape(len(ids), -1)


def _numbers(values: Floats, places: int) -> Letters:
    """Blank for NaN. Python would take seconds for each million."""
    rest = np.rint(np.nan_to_num(values) * 10**places).astype(np.int64)
    columns: list[Letters] = []
    while len(columns) < places + 2 or rest.any():
        if len(columns) == places:
            columns.append(np.full(len(rest), ord("."), np.uint8))
        is_written = (rest > 0) | (len(columns) < places + 2)
        rest, digit = np.divmod(rest, 10)
        columns.append((digit.astype(np.uint8) + ord("0")) * is_written)
    letters: Letters = np.column_stack(columns[::-1]) * ~np.isnan(values)[:, None]
    return letters


def _joined(fields: list[Letters]) -> bytes:
    comma, end = (np.tile(np.frombuffer(mark, np.uint8), (len(fields[0]), 1)) for mark in (b",", b"\r\n"))
    letters = np.hstack([*(part for field in fields[:-1] for part in (field, comma)), fields[-1], end])
    return letters[letters > 0].tobytes()
