"""Sheets as CSV fields and back, so that neither way changes what their cells mean."""

from __future__ import annotations

import datetime
import math
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from vaxloc.base.errors import InputLog
from vaxloc.reading.cells import Cell, Formatted, Grid, Unreadable, address, cell_text, is_blank
from vaxloc.reading.fields import Field, Sheet
from vaxloc.reading.files.csv_text import MarkedText, csv_cell, protect
from vaxloc.reading.layout.headings import filled_rows
from vaxloc.reading.layout.table import InputTable, find_table
from vaxloc.reading.numbers.column import NumberStyle, read_numbers
from vaxloc.study.entries import Layer, attribute_of, read_settings, settings_columns
from vaxloc.study.scenarios.options import Options, read_options
from vaxloc.study.schema import DISTANCE, DISTANCES, SCENARIOS, SETTINGS
from vaxloc.study.settings import SETTING_FIELDS
from vaxloc.study.sheets import pick_sheets, sheets_in_use
from vaxloc.text import say

_COULD_BE_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}[.,]\d{3}")
_PLAIN = {mark: re.compile(rf"-?(?:0|[1-9][0-9]{{0,14}})(?:[{mark}][0-9]+)?(?:e[-+][0-9]{{2,3}})?") for mark in ".,"}
_CODE = re.compile(r"0[0-9]+(\.[0-9]+)?|[0-9]{16,}")
_PERCENT = re.compile(r"(-?[0-9]{1,15}(?:\.[0-9]+)?)%")
_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}( [0-9:]{8}(\.[0-9]{6})?)?")
_NUMERIC = ("whole", "number", "percent", "latitude", "longitude")


@dataclass
class _Shape:
    """What is known of a sheet's cells. The rest are the planner's own."""

    header_row: int = -1
    texts: set[int] = field(default_factory=set)  # columns
    numbers: list[tuple[list[int], Field]] = field(default_factory=list)  # columns that are read together
    settings: dict[tuple[int, int], Field] = field(default_factory=dict)  # single cells
    is_scenarios: bool = False

    def own_columns(self, width: int) -> set[int]:
        known = self.texts.union(*(columns for columns, _ in self.numbers), (column for _, column in self.settings))
        return set(range(width)) - known


def _shapes(grids: Sequence[Grid]) -> tuple[list[_Shape], NumberStyle]:
    sheets = pick_sheets(grids, InputLog(), sheets_in_use(grids))
    options = read_options(read_settings(sheets.get(SETTINGS), InputLog()), Layer(), InputLog())
    roles = {id(grid): sheet for sheet, grid in sheets.items()}
    return [_shape(grid, roles[id(grid)], options) if id(grid) in roles else _Shape() for grid in grids], options.style


def _shape(grid: Grid, sheet: Sheet, options: Options) -> _Shape:
    if sheet is SETTINGS:
        first, names, values = settings_columns(grid, InputLog()) or (len(grid.rows), 0, 0)
        named = {index: cell_text(row[names]) for index, row in enumerate(grid.rows) if names < len(row)}
        return _Shape(
            first - 1, {names}, settings=dict(_settings(((row, values), name) for row, name in named.items()))
        )
    table = find_table(grid, sheet, options.chosen.get(sheet, {}), InputLog())
    if sheet.columns[0].kind == "id" and not _is_whole(table):
        wide = find_table(grid, sheet.wide, options.chosen[sheet], InputLog())
        table = wide if _is_whole(wide) else table
    if sheet is DISTANCES and not _is_whole(table):
        return _matrix_shape(grid)
    if table is None:
        return _Shape()
    shape = _Shape(table.header.last_row)
    for column in (column for column in sheet.columns if column.name in table.columns):
        said = table.qualifier(table.columns[column.name], column)
        if column.on_request or said.factor != 1 or said.negative or said.dimension:
            continue  # its numbers are not those of the plan, so they stay as they are written
        if column.kind in _NUMERIC:
            shape.numbers.append(([table.columns[column.name]], column))
        elif column.kind not in ("date", "week"):
            shape.texts.add(table.columns[column.name])
    if sheet is SCENARIOS:
        own, shape.is_scenarios = table.own_columns(), True
        shape.settings = dict(_settings(((row, column), own[column]) for row in table.rows for column in own))
    return shape


def _is_whole(table: InputTable | None) -> bool:
    """Whether it has the columns that it cannot do without."""
    if table is None:
        return False
    if table.sheet.name == DISTANCES.name:
        return len(table.columns) == len(DISTANCES.columns)
    return table.sheet.columns[0].name in table.columns


def _settings(names: Iterable[tuple[tuple[int, int], str]]) -> Iterator[tuple[tuple[int, int], Field]]:
    return ((place, SETTING_FIELDS[attribute]) for place, name in names if (attribute := attribute_of(name)))


def _matrix_shape(grid: Grid) -> _Shape:
    filled = {
        index: [c for c, cell in enumerate(grid.rows[index]) if not is_blank(cell)] for index in filled_rows(grid)
    }
    if not filled:
        return _Shape()
    header = next(index for index, columns in filled.items() if len(columns) >= max(map(len, filled.values())) - 1)
    ids = min(columns[0] for index, columns in filled.items() if index >= header)
    return _Shape(header, {ids}, [([column for column in filled[header] if column > ids], DISTANCE)])


def csv_fields(grids: Sequence[Grid], one_way: Collection[str] = ()) -> Iterator[Iterator[list[str]]]:
    """The rows of each grid as CSV fields. The sheets in `one_way` never come back, so their types need no marks."""
    for grid, shape in zip(grids, _shapes(grids)[0], strict=True):
        yield _fields(grid, shape, set() if grid.is_csv or grid.name in one_way else _mistakable_columns(grid, shape))


def _mistakable_columns(grid: Grid, shape: _Shape) -> set[int]:
    """The planner's own columns in which text would come back as a number, or a number as text."""
    body = grid.rows[shape.header_row + 1 :]
    found = set()
    for column in shape.own_columns(max(map(len, body), default=0)):
        cells = [row[column] for row in body if column < len(row) and row[column] not in (None, "")]
        back = plain_numbers([csv_cell(csv_field(cell)) for cell in cells], ".")
        if any(isinstance(old, str) != isinstance(new, str) for old, new in zip(cells, back, strict=True)):
            found.add(column)
    return found


def _fields(grid: Grid, shape: _Shape, marked: set[int]) -> Iterator[list[str]]:
    # CSV cannot merge cells. Left blank, a merged Capacity would come back as unlimited.
    merged: dict[tuple[int, int], Cell] = {}
    for top, left, bottom, _ in grid.merged:
        holds_for_each = left in shape.texts or (shape.is_scenarios and (top, left) in shape.settings)
        is_known = holds_for_each or any(left in columns for columns, _ in shape.numbers)
        if is_known and shape.header_row < top < len(grid.rows) and left < len(grid.rows[top]):
            value = grid.rows[top][left]
            if not holds_for_each and not is_blank(value):
                value = say("merged with {cell}", cell=address(top, left))
            merged |= {(row, left): value for row in range(top + 1, min(bottom + 1, len(grid.rows)))}
    width = max(map(len, grid.rows), default=0)
    for index, row in enumerate(grid.rows):
        cells = [*row, *[None] * (width - len(row))]
        if merged and not all(map(is_blank, row)):
            cells = [merged.get((index, column), cell) for column, cell in enumerate(cells)]
        is_heading = index <= shape.header_row
        yield [
            protect(cell, mark_values=True)
            if isinstance(cell, MarkedText) or (column in marked and isinstance(cell, str) and not is_heading)
            else csv_field(cell, is_heading or column in shape.texts)
            for column, cell in enumerate(cells)
        ]


def csv_field(cell: Cell, is_text: bool = False) -> str:
    """A field that no spreadsheet runs as a formula. `is_text` is for IDs and names, whose digits must not change."""
    if isinstance(cell, str):
        return protect(cell)
    if isinstance(cell, Unreadable):
        return cell.text if protect(cell.text) == f"'{cell.text}" and cell.text.startswith("#") else "#N/A"
    if isinstance(cell, float) and not is_text:
        return _unmistakable(repr(cell + 0.0).removesuffix(".0"))
    text = cell_text(cell)
    number = text.removesuffix("%")
    if not _PLAIN["."].fullmatch(number):
        return protect(text)
    return text if is_text else _unmistakable(number) + text[len(number) :]


def _unmistakable(number: str) -> str:
    """12.345 as 12.3450, which nobody can take for twelve thousand."""
    return f"{number}0" if _COULD_BE_THOUSANDS.fullmatch(number) else number


def typed_grids(grids: Sequence[Grid]) -> list[Grid]:
    """Grids from CSV files with their numbers as numbers, ready for a workbook. Other grids stay as they are."""
    if not any(grid.is_csv for grid in grids):
        return list(grids)
    shapes, style = _shapes(grids)
    return [_typed(grid, shape, style) if grid.is_csv else grid for grid, shape in zip(grids, shapes, strict=True)]


def _typed(grid: Grid, shape: _Shape, style: NumberStyle) -> Grid:
    style = replace(style, likely_mark=grid.decimal_mark)
    width = max(map(len, grid.rows), default=0)
    rows = [[None if cell == "" else cell for cell in row] + [None] * (width - len(row)) for row in grid.rows]
    body = rows[shape.header_row + 1 :]
    for column in shape.own_columns(width):
        for row, cell in zip(body, plain_numbers([row[column] for row in body], grid.decimal_mark), strict=True):
            row[column] = cell
    for columns, kind in shape.numbers:
        numbers = read_numbers([row[column] for row in body for column in columns], kind, style)
        if not any(fault.kind == "ambiguous" for fault in numbers.faults.values()):
            for at, value in enumerate(numbers.values.tolist()):
                row, column = body[at // len(columns)], columns[at % len(columns)]
                if not math.isnan(value) and ":" not in cell_text(row[column]):
                    row[column] = value
    for (index, column), setting in shape.settings.items():
        text = rows[index][column] if column < width else None
        if setting.kind in (*_NUMERIC, "date", "week") and isinstance(text, str):
            # Anything with a comma could be a list, so it stays as it was typed.
            is_decimal = grid.decimal_mark == "." and setting.measure != "money" and setting.kind != "whole"
            rows[index][column] = _plain(text, ".", is_decimal and style.decimal_mark != ",")
    return Grid(grid.name, rows)


def plain_numbers(cells: Sequence[Cell], decimal_mark: str) -> list[Cell]:
    """A CSV column with its unmistakable numbers, percentages and dates as such. Codes like 01067 keep it all text."""
    texts = {cell for cell in cells if type(cell) is str}
    if any(map(_CODE.fullmatch, texts)):
        return [None if cell == "" else cell for cell in cells]
    sure = [text for text in texts if not _COULD_BE_THOUSANDS.fullmatch(text)]
    marks = [mark for mark in ".," if any(mark in text and _PLAIN[mark].fullmatch(text) for text in sure)]
    is_proven = len(marks) == 1
    plain = {text: _plain(text, marks[0] if is_proven else decimal_mark or ".", is_proven) for text in texts}
    return [plain[cell] if type(cell) is str else cell for cell in cells]


def _plain(text: str, mark: str, is_proven: bool) -> Cell:
    if _PLAIN[mark].fullmatch(text) and (is_proven or not _COULD_BE_THOUSANDS.fullmatch(text)):
        value = float(text.replace(",", "."))
        return value if math.isfinite(value) else text
    if (percent := _PERCENT.fullmatch(text)) and not _COULD_BE_THOUSANDS.fullmatch(percent[1]):
        return Formatted(float(f"{percent[1]}e-2"), "0.00%" if "." in text else "0%")
    if date := _DATE.fullmatch(text):
        try:
            moment = datetime.datetime.fromisoformat(text)
        except ValueError:
            return text
        if moment.year <= 1900:
            return text
        return moment if date[1] else moment.date()
    return {"TRUE": True, "FALSE": False}.get(text, text or None)
