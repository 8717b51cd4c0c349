"""The Distances sheet, as a list of pairs or as a matrix."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from vaxloc.base.arrays import Ints
from vaxloc.base.errors import InputLog
from vaxloc.reading.cells import Cell, Grid, address, cell_text, is_blank, is_blank_row, quoted
from vaxloc.reading.fields import Sheet
from vaxloc.reading.layout.columns import Ids, note_qualifier, read_texts, unmerge
from vaxloc.reading.layout.headings import Header, filled_rows, find_header, row_texts
from vaxloc.reading.layout.matching import match
from vaxloc.reading.layout.qualifiers import qualifier
from vaxloc.reading.layout.rows import FOOTNOTE, TOTAL, drop_other_rows
from vaxloc.reading.layout.table import SPILLED, InputTable, require_columns
from vaxloc.reading.names import key
from vaxloc.reading.numbers.column import Fault, NumberStyle, read_numbers
from vaxloc.reading.numbers.spelling import spell
from vaxloc.study.distances.context import DistanceContext, headed_style
from vaxloc.study.distances.own_headings import find_ends, other_headings
from vaxloc.study.distances.routers import find_pairs, split_label
from vaxloc.study.distances.stand_ins import with_stand_ins
from vaxloc.study.entries import REMARK_HEADING
from vaxloc.study.schema import DISTANCE, DISTANCES, REGIONS
from vaxloc.study.strays import note_merged_cells
from vaxloc.study.tables import Routes
from vaxloc.text import say, say_n

_REGION, _STATION = DISTANCES.columns[:2]


@dataclass(frozen=True)
class Matrix:
    row: int
    id_column: int
    columns: dict[int, int]  # the grid's column -> the position of the ID that heads it
    down: Ids
    regions_down: bool
    unheaded: list[int]  # columns
    style: NumberStyle


@dataclass(frozen=True)
class Pairs:
    table: InputTable
    style: NumberStyle


def read_distances(grid: Grid, context: DistanceContext, log: InputLog) -> Routes | None:
    """None if the sheet has no rows below its heading."""
    context = replace(context, style=replace(context.style, likely_mark=grid.decimal_mark))
    layout = find_layout(grid, context, log)
    if isinstance(layout, Pairs):
        table = layout.table
        drop_other_rows(table, log, context.regions)
        if not table.rows:
            return None
        routes = read_pairs(table, layout.style, context, log)
        return distinct_pairs(routes, layout, table.rows, context, log)
    if layout is None:
        return None
    rows = [index for index in range(layout.row + 1, len(grid.rows)) if not is_blank_row(grid.rows[index])]
    if not rows:
        return None
    note_merged_cells(grid, set(rows), layout.columns, log, down_too=True)
    seen: dict[int, int] = {}
    return checked_matrix(read_matrix(grid, layout, rows, log, seen), grid.name, layout, seen, log)


def find_layout(grid: Grid, context: DistanceContext, log: InputLog) -> Pairs | Matrix | None:
    header = find_header(grid, DISTANCES, context.chosen)
    is_list = _named(header, DISTANCES, context) > 1
    is_list = is_list or _named(find_header(grid, DISTANCES.wide, context.chosen), DISTANCES.wide, context) > 2
    if not is_list and (matrix := _find_matrix(grid, header.row if header else None, context, log)):
        return matrix
    own = InputLog()
    table = find_pairs(grid, context, own)
    if (table is None or table.rows) and (problem := other_headings(grid, table, context)):
        log.errors.append(problem)
        return None
    log.extend(own)
    if table is None or not table.rows:
        return None
    if not require_columns(table, [column.name for column in DISTANCES.columns], log):
        return None
    column = table.columns["Distance"]
    note_qualifier(table, column, DISTANCE, log)
    place = grid.name, table.heading_cell(column)
    return Pairs(table, headed_style(table.qualifier(column, DISTANCE), table.heading(column), place, context, log))


def _named(header: Header | None, sheet: Sheet, context: DistanceContext) -> int:
    """How many of the columns of a list the sheet's heading has."""
    texts = [heading.text for heading in header.headings.values()] if header else []
    found = (match(text, sheet, context.chosen) for text in texts if context.stations.find(text) < 0)
    return len({each[0] for each in found if each})


def _find_matrix(grid: Grid, labelled_row: int | None, context: DistanceContext, log: InputLog) -> Matrix | None:
    """The heading is the row with the corner's label, or else the first that is mostly IDs."""
    for index in filled_rows(grid):
        texts = row_texts(grid, index)
        first = next(iter(texts))
        words = [match(word, DISTANCES, {}) for word in re.split(r"[\\/|]", texts[first])]
        label = words[0][0] if words[0] else None
        stations, regions = (
            sum(ids.find(text) >= 0 for text in texts.values()) for ids in (context.stations, context.regions)
        )
        if len(texts) == 1 and not (first and stations):
            continue
        if max(stations, regions) * 2 < len(texts) and not (index == labelled_row and (len(texts) > 3 or stations)):
            continue
        if not (stations or regions) and find_ends(grid, context):
            return None  # a list, under headings of its own
        regions_down = stations >= regions and not (label is _STATION and stations == regions)
        regions_down |= label is _REGION and stations > 0
        across, down = (context.stations, context.regions) if regions_down else (context.regions, context.stations)
        has_corner = first == 0 or (
            across.find(texts[first]) < 0 and (bool(label) or _holds_ids(grid, index, first, down))
        )
        if has_corner and across.find(texts[first]) >= 0 and not label:
            return None  # data, with no heading above it
        corner = texts.pop(first) if has_corner else ""
        said = replace(qualifier(corner, DISTANCE), per="")
        style = headed_style(said, corner, (grid.name, address(index, first)), context, log)
        if not regions_down:
            message = say("The matrix was read with stations down and regions across.")
            log.note(message, grid.name, address(index, first))
        id_column = first if has_corner else first - 1
        unheaded = [column for column in range(id_column + 1, len(grid.rows[index])) if column not in texts]
        return Matrix(index, id_column, _heads(grid, index, texts, across, log), down, regions_down, unheaded, style)
    return None


def _holds_ids(grid: Grid, row: int, column: int, ids: Ids) -> bool:
    return any(ids.find(cell_text(cells[column])) >= 0 for cells in grid.rows[row + 1 : row + 6] if column < len(cells))


def _heads(grid: Grid, row: int, texts: dict[int, str], ids: Ids, log: InputLog) -> dict[int, int]:
    columns: dict[int, int] = {}
    seen: dict[int, int] = {}
    for column, text in texts.items():
        position = ids.find(text)
        if position < 0:
            if not (TOTAL.fullmatch(text) or match(text, REGIONS, {}) or REMARK_HEADING.fullmatch(key(text))):
                fault = ids.unknown(text)
                log.error(fault.message, grid.name, address(row, column), fault.kind)
        elif (earlier := seen.setdefault(position, column)) != column:
            message = say(
                "{id} also heads {cell}. Delete one of the two columns.", id=quoted(text), cell=address(row, earlier)
            )
            log.error(message, grid.name, address(row, column), "twice")
        else:
            columns[column] = position
    return columns


def read_matrix(
    grid: Grid, matrix: Matrix, rows: Sequence[int], log: InputLog, seen: dict[int, int], offset: int = 0
) -> Routes:
    """Rows of a matrix. For a file read in pieces, `seen` has each ID's row so far and `offset` the rows skipped."""
    width = max(matrix.id_column, *matrix.columns, 0) + 1
    heads = list(matrix.columns)
    is_block = heads == list(range(width - len(heads), width))
    cells: list[Cell] = []
    kept: dict[int, int] = {}
    for index in rows:
        row = grid.rows[index] + [None] * (width - len(grid.rows[index]))
        values = row[width - len(heads) : width] if is_block else [row[column] for column in heads]
        text, place = cell_text(row[matrix.id_column]), address(index + offset, matrix.id_column)
        position = matrix.down.find(text)
        if position < 0 and (
            TOTAL.fullmatch(text) or (all(map(is_blank, values)) and (" " in text or not text or FOOTNOTE.match(text)))
        ):
            message = say("Row {row} was skipped as a total or a footnote.", row=str(index + offset + 1))
            log.note(message, grid.name, place, "footnote")
        elif position < 0:
            fault = matrix.down.unknown(text) if text else Fault("blank", say("The row has no ID. Fill it in."))
            log.error(fault.message, grid.name, place, fault.kind)
        elif (earlier := seen.setdefault(position, index + offset)) != index + offset:
            message = say("{id} also has row {row}. Delete one of the two.", id=quoted(text), row=str(earlier + 1))
            log.error(message, grid.name, place, "twice")
        elif stray := _stray_column(grid, matrix, index):
            unheaded = say("This column has no ID in the heading. Fill it in, or delete the column.")
            log.error(str(SPILLED) if grid.is_csv else unheaded, grid.name, address(index + offset, stray), "stray")
        else:
            kept[index + offset] = position
            cells += values
    numbers = read_numbers(cells, DISTANCE, matrix.style)
    indices = list(kept)
    for at, fault in sorted(numbers.faults.items()):
        log.error(fault.message, grid.name, address(indices[at // len(heads)], heads[at % len(heads)]), fault.kind)
    for at, remark in numbers.remarks.items():
        log.note(remark, grid.name, address(indices[at // len(heads)], heads[at % len(heads)]), "reading")
    present = np.flatnonzero(~np.isnan(numbers.values))
    down = np.array(list(kept.values()), np.int32)[present // max(len(heads), 1)]
    across = np.array(list(matrix.columns.values()), np.int32)[present % max(len(heads), 1)]
    region, station = (down, across) if matrix.regions_down else (across, down)
    return Routes(region, station, numbers.values[present])


def checked_matrix(routes: Routes, sheet: str, matrix: Matrix, rows: dict[int, int], log: InputLog) -> Routes:
    """Once all of it is read. `rows` has the row of each ID."""
    down, across = (routes.region, routes.station) if matrix.regions_down else (routes.station, routes.region)
    columns = {position: column for column, position in matrix.columns.items()}
    return with_stand_ins(
        routes, matrix.style.factor, sheet, lambda at: address(rows[int(down[at])], columns[int(across[at])]), log
    )


def _stray_column(grid: Grid, matrix: Matrix, index: int) -> int | None:
    """A column of this row that holds a number, though nothing heads it."""
    row, heading = grid.rows[index], grid.rows[matrix.row]
    unheaded = [column for column in matrix.unheaded if column < len(row)] + list(range(len(heading), len(row)))
    return next((column for column in unheaded if spell(cell_text(row[column]))), None)


def read_pairs(table: InputTable, style: NumberStyle, context: DistanceContext, log: InputLog) -> Routes:
    """One route for each of the table's rows: -1 for an ID at fault, NaN for a distance that is blank or at fault."""
    ends = []
    faults: list[tuple[int, int, Fault]] = []
    for end, (column, ids) in enumerate(((_REGION, context.regions), (_STATION, context.stations))):
        index = table.columns[column.name]
        cells = table.cells(index)
        if table.columns["Region"] == table.columns["Station"]:
            cells = [split_label(cell_text(cell), context)[end] for cell in cells]
        unmerge(table, index, cells, column)
        distinct = list(dict.fromkeys(cells))
        texts, wrong = read_texts(distinct, column)
        positions = {cell: ids.find(text) for cell, text in zip(distinct, texts, strict=True)}
        blank = Fault("blank", say("The {column} is blank. Fill in its ID.", column=column.name))
        unknown = {
            cell: wrong.get(at) or (ids.unknown(texts[at]) if texts[at] else blank)
            for at, cell in enumerate(distinct)
            if positions[cell] < 0
        }
        ends.append(np.array([positions[cell] for cell in cells], np.int32))
        faults += [(at, index, unknown[cells[at]]) for at in np.flatnonzero(ends[-1] < 0).tolist()]
    index = table.columns["Distance"]
    cells = table.cells(index)
    merged = unmerge(table, index, cells, DISTANCE)
    numbers = read_numbers(cells, DISTANCE, style)
    faults += [(at, index, fault) for at, fault in sorted((numbers.faults | merged).items())]
    for at, index, fault in faults:
        log.error(fault.message, table.name, table.address(at, index), fault.kind)
    log.notes += [table.problem(at, table.columns["Distance"], text, "reading") for at, text in numbers.remarks.items()]
    return Routes(ends[0], ends[1], numbers.values)


def distinct_pairs(
    routes: Routes, pairs: Pairs, rows: Sequence[int] | Ints, context: DistanceContext, log: InputLog
) -> Routes:
    """Without blanks and repeats. A pair given twice must have the same distance both times."""

    def place(position: int) -> str:
        return address(int(rows[position]), pairs.table.columns["Distance"])

    sheet = pairs.table.name
    routes = with_stand_ins(routes, pairs.style.factor, sheet, place, log)
    keep = (routes.region >= 0) & (routes.station >= 0)
    blank = keep & np.isnan(routes.distance)
    if blank.any() and not log.errors:
        message = say_n(
            "This pair has no distance and so no route.",
            "{n} of the pairs, starting here, have no distance and so no route.",
            int(blank.sum()),
        )
        log.note(message, sheet, place(int(blank.argmax())))
    if context.has_roads:
        routes = replace(routes, distance=np.where(blank, np.inf, routes.distance))
    else:
        keep &= ~blank
    if _has_repeats(_pair_numbers(routes, context)[slice(None) if keep.all() else keep]):
        kept = np.flatnonzero(keep)
        _, first, group = np.unique(_pair_numbers(routes, context)[kept], return_index=True, return_inverse=True)
        earlier = kept[first[group]]
        for at in np.flatnonzero(routes.distance[kept] != routes.distance[earlier])[:10_000].tolist():
            message = say(
                "{region} to {station} has another distance in {cell}. Delete one.",
                region=quoted(context.regions.texts[routes.region[kept[at]]]),
                station=quoted(context.stations.texts[routes.station[kept[at]]]),
                cell=place(int(earlier[at])),
            )
            log.error(message, sheet, place(int(kept[at])), "twice")
        keep[kept[kept != earlier]] = False
    if keep.all():
        return routes
    return replace(routes, region=routes.region[keep], station=routes.station[keep], distance=routes.distance[keep])


def _pair_numbers(routes: Routes, context: DistanceContext) -> Ints:
    numbers = routes.region.astype(np.int64)
    numbers *= len(context.stations)
    numbers += routes.station
    return numbers


def _has_repeats(numbers: Ints) -> bool:
    numbers.sort()
    return bool((numbers[1:] == numbers[:-1]).any())
