"""Distances from a CSV file, read piece by piece so that millions of pairs fit in memory."""

from __future__ import annotations

import io
import itertools
from collections.abc import Hashable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from vaxloc.base.errors import InputError, InputLog
from vaxloc.reading.cells import Cell, Grid, cell_text
from vaxloc.reading.files.csv_text import Dialect, check_file, count_bytes, csv_cell, find_dialect, read_rows
from vaxloc.reading.layout.rows import drop_other_rows
from vaxloc.reading.layout.table import check_spilled_rows
from vaxloc.reading.limits import MOST_DISTANCE_FILE_BYTES, MOST_DISTANCES
from vaxloc.reading.numbers.column import NumberStyle
from vaxloc.reading.numbers.spelling import spell
from vaxloc.reading.vocabulary import words
from vaxloc.study.distances.context import DistanceContext
from vaxloc.study.distances.sheet import (
    Matrix,
    Pairs,
    checked_matrix,
    distinct_pairs,
    find_layout,
    read_distances,
    read_matrix,
    read_pairs,
)
from vaxloc.study.schema import DISTANCE
from vaxloc.study.tables import Routes
from vaxloc.text import say

PIECE = 300_000  # cells that are held as text at one time
_BLOCK = 2**23  # characters that pandas parses at one time
_ENOUGH_ERRORS = 1000
_OTHER_LINES = 1000  # room for titles and footnotes


def read_distance_file(path: Path, context: DistanceContext, log: InputLog) -> Routes | None:
    check_file(path, MOST_DISTANCE_FILE_BYTES)
    if path.suffix.lower() in (".json", ".geojson", ".xlsx", ".dbf", ".gpkg", ".shp", ".parquet"):
        message = say(
            "{file} is not a CSV file. Export the table as CSV, with both ends' IDs or names.", file=path.name
        )
        raise InputError(message)
    dialect = find_dialect(path)
    if count_bytes(path, b"\n") > MOST_DISTANCES + _OTHER_LINES:
        raise _too_many(path.name)
    pieces = _pieces(path, dialect)
    head = Grid(path.name, next(pieces, []), decimal_mark=dialect.decimal_mark, is_csv=True)
    if (second := next(pieces, None)) is None:
        return read_distances(head, context, log)
    context = replace(context, style=replace(context.style, likely_mark=dialect.decimal_mark))
    layout = find_layout(head, context, log)
    if layout is None:
        return None
    first_row = layout.row + 1 if isinstance(layout, Matrix) else layout.table.header.last_row + 1
    layout = replace(layout, style=_with_decimal_mark(head.rows[first_row:], layout))
    if isinstance(layout, Pairs) and (plain := _read_plain_pairs(path, dialect, layout, context)):
        return distinct_pairs(plain, layout, range(first_row, first_row + len(plain.distance)), context, log)
    body = itertools.chain([head.rows[first_row:], second], pieces)
    return _read_in_pieces(replace(head, rows=head.rows[:first_row]), body, layout, context, log)


def _pieces(path: Path, dialect: Dialect) -> Iterator[list[list[Cell]]]:
    rows: list[list[Cell]] = []
    cells = 0
    for row in read_rows(path, dialect):
        rows.append(list(map(csv_cell, row)))
        cells += len(row) + 1
        if cells >= PIECE and len(rows) > 10:
            yield rows
            rows, cells = [], 0
    if rows:
        yield rows


def _with_decimal_mark(rows: list[list[Cell]], layout: Pairs | Matrix) -> NumberStyle:
    """The first piece's decimal mark holds for the whole file, so that no later piece is read another way."""
    columns = [layout.table.columns["Distance"]] if isinstance(layout, Pairs) else list(layout.columns)
    texts = {cell_text(row[column]) for row in rows for column in columns if column < len(row)}
    spellings = [spelling for spelling in map(spell, texts) if spelling]
    marks = {s.decimal for s in spellings if s.decimal} | {"," if s.group == "." else "." for s in spellings if s.group}
    if layout.style.decimal_mark or len(marks) != 1:
        return layout.style
    return replace(layout.style, decimal_mark=marks.pop())


def _too_many(name: str) -> InputError:
    message = say(
        "{file} has more than the {most} distances that can be read. Leave out the longest journeys.",
        file=name,
        most=MOST_DISTANCES,
    )
    return InputError(message)


def _read_plain_pairs(path: Path, dialect: Dialect, pairs: Pairs, context: DistanceContext) -> Routes | None:
    """The fast way, for a file of known IDs and plain numbers. None at anything else, which the slow way explains."""
    table, mark = pairs.table, pairs.style.decimal_mark or dialect.decimal_mark
    columns = [table.columns[name] for name in ("Region", "Station", "Distance")]
    if columns[0] == columns[1]:
        return None
    no_route = [way(word) for word in words("units")["blank"]["no route"] for way in (str, str.upper, str.capitalize)]
    width = len(table.grid.rows[table.header.row])
    # Without a known decimal mark, only whole numbers are beyond doubt.
    types: dict[Hashable, Any] = dict.fromkeys(range(width), object) | {columns[2]: np.float64 if mark else np.int64}
    blanks: Any = {columns[2]: ["", *no_route]}
    positions: list[dict[str, int]] = [{}, {}]
    parts, count = [], 0
    with path.open(encoding=dialect.encoding) as file:
        try:
            for _ in range(table.header.last_row + 1 + dialect.announced):
                file.readline()
            while block := file.read(_BLOCK) + file.readline():
                frame = pd.read_csv(
                    io.BytesIO((block if len(block) >= _BLOCK else block.rstrip("\n")).encode()),
                    sep=dialect.separator,
                    decimal=mark or ".",
                    header=None,
                    dtype=types,
                    keep_default_na=False,
                    na_values=blanks,
                    skip_blank_lines=False,  # so that a pair's position gives its row
                    skipinitialspace=True,
                    low_memory=False,
                )
                # pandas would fill a row that was cut off with blanks.
                is_whole = block.rstrip().rpartition("\n")[2].count(dialect.separator) >= width - 1
                if frame.shape[1] != width or not is_whole:
                    return None
                if (part := _plain_routes(frame, columns, context, positions)) is None:
                    return None
                factor = pairs.style.factor
                parts.append(part if factor == 1 else replace(part, distance=np.round(part.distance * factor, 9)))
                if (count := count + len(frame)) > MOST_DISTANCES:
                    break
        except (ValueError, OverflowError):
            return None
    if count > MOST_DISTANCES:
        raise _too_many(path.name)
    return _joined(parts) if parts else None


def _plain_routes(
    frame: pd.DataFrame, columns: list[int], context: DistanceContext, positions: list[dict[str, int]]
) -> Routes | None:
    ends = []
    for column, ids, known in zip(columns, (context.regions, context.stations), positions, strict=False):
        codes, texts = pd.factorize(frame[column].to_numpy())
        if codes.min() < 0:
            return None
        for text in set(texts.tolist()) - known.keys():
            known[text] = ids.find(cell_text(csv_cell(text)))
        ends.append(np.array([known[text] for text in texts.tolist()], np.int32)[codes])
        if ends[-1].min() < 0:
            return None
    distance = frame[columns[2]].to_numpy(np.float64)
    return None if ((distance < 0) | (distance > DISTANCE.most)).any() else Routes(ends[0], ends[1], distance)


def _joined(parts: list[Routes]) -> Routes:
    return Routes(
        np.concatenate([part.region for part in parts]),
        np.concatenate([part.station for part in parts]),
        np.concatenate([part.distance for part in parts]),
    )


def _read_in_pieces(
    heading: Grid, body: Iterator[list[list[Cell]]], layout: Pairs | Matrix, context: DistanceContext, log: InputLog
) -> Routes:
    parts, row_numbers = [], []
    seen: dict[int, int] = {}
    offset = count = 0
    errors_before = len(log.errors)
    for piece in body:
        grid = replace(heading, rows=heading.rows + piece)
        rows = [index for index, row in enumerate(piece, len(heading.rows)) if any(row)]
        if isinstance(layout, Matrix):
            parts.append(read_matrix(grid, layout, rows, log, seen, offset))
        else:
            table = replace(layout.table, grid=grid, rows=rows, offset=offset)
            if offset:
                check_spilled_rows(table, log)
            drop_other_rows(table, log, context.regions)
            parts.append(read_pairs(table, layout.style, context, log))
            row_numbers.append(np.array(table.rows, np.int32) + offset)
        offset += len(piece)
        if (count := count + len(parts[-1].distance)) > MOST_DISTANCES:
            raise _too_many(heading.name)
        if len(log.errors) - errors_before > _ENOUGH_ERRORS:
            last = str(offset + len(heading.rows))
            log.error(say("Rows after {row} were not checked. Fix these first.", row=last), heading.name)
            break
    if isinstance(layout, Matrix):
        return checked_matrix(_joined(parts), heading.name, layout, seen, log)
    return distinct_pairs(_joined(parts), layout, np.concatenate(row_numbers), context, log)
