"""The table of regions or stations among a file's sheets or layers."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from vaxloc.base.errors import InputError, InputLog, InputProblem
from vaxloc.importing.guessing import no_table
from vaxloc.importing.request import GEOMETRY, Request
from vaxloc.importing.roles import merit, settle_roles
from vaxloc.importing.sources import read_layers
from vaxloc.reading.cells import cell_text, is_blank
from vaxloc.reading.files.layers import Layer
from vaxloc.reading.layout.headings import filled_rows, find_header
from vaxloc.reading.layout.matching import IGNORED
from vaxloc.reading.layout.register import flatten_register
from vaxloc.reading.layout.rows import drop_other_rows
from vaxloc.reading.layout.table import InputTable, find_table, note_unheaded_numbers
from vaxloc.reading.layout.totals import drop_unmarked_totals
from vaxloc.reading.limits import MOST_ROWS
from vaxloc.reading.names import key
from vaxloc.study.schema import REGIONS
from vaxloc.study.sheets import sheet_for
from vaxloc.text import say

# Each of these is put so that the new workbook shows it, and is reported from there.
_CARRIED_OVER = ("near miss", "two columns", "spilled", "unused column", "chosen")


@dataclass(frozen=True, eq=False)
class FoundTable:
    table: InputTable
    layer: Layer
    notes: list[InputProblem]


def find_in_file(path: Path, request: Request) -> FoundTable:
    """On the sheet of that name, or else on the one with most of the columns, and of those with most rows."""
    layers = read_layers(path)
    layers = [layer for layer in layers if sheet_for(layer.title) is request.sheet] or layers
    found = [each for layer in layers if (each := _find(layer, request))]
    if not found:
        raise InputError(no_table(path, layers, request))
    best, *others = sorted(found, key=_fit, reverse=True)
    if others and _fit(others[0]) == _fit(best):
        message = say(
            "{best} fits the {sheet} sheet, but {other} fits as well. Name one, as in {option}.",
            best=best.table.name,
            sheet=request.sheet.name,
            other=others[0].table.name,
            option=f'{request.flag} "{path}#{best.layer.title}"',
        )
        raise InputError(message)
    table, log = best.table, InputLog(notes=best.notes)
    if len(table.rows) > MOST_ROWS:
        sizes = {"rows": len(table.rows), "most": MOST_ROWS}
        raise InputError(say("{table} has {rows} rows; at most {most} can be read.", table=table.name, **sizes))
    if rivals := [other for other in others if len(other.table.columns) >= len(table.columns) - 1 > 0]:
        option = f'{request.flag} "{path}#{rivals[0].layer.title}"'
        log.note(say("This is the largest table in the file. For another, type {option}.", option=option), table.name)
    are_places = settle_roles(table, log)
    drop_other_rows(table, log)
    if not table.rows:
        raise InputError(say("{table} has no rows of data under its headings.", table=table.name))
    if are_places:
        drop_unmarked_totals(table, log)
    note_unheaded_numbers(table, log)
    return best


def _fit(found: FoundTable) -> tuple[int, int, int]:
    return len(found.table.chosen), len(found.table.columns), len(found.table.rows)


def _find(layer: Layer, request: Request) -> FoundTable | None:
    log = InputLog()
    grid = flatten_register(layer.grid, log) if request.sheet is REGIONS else layer.grid
    texts = {key(cell_text(cell)) for row in filled_rows(grid) for cell in grid.rows[row]} if request.choices else set()
    chosen = {name: heading for name, heading in request.choices if heading == IGNORED or key(heading) in texts}
    if request.choices:  # a heading may be put together from two rows
        header = find_header(grid, request.in_files, chosen)
        seen = {key(heading.text) for heading in header.headings.values()} if header else set()
        chosen = {name: heading for name, heading in request.choices if heading == IGNORED or key(heading) in seen}
    table = find_table(grid, request.in_files, chosen, log, prefer=merit)
    if table is None or not table.rows or not _is_a_table(table):
        return None
    if layer.shapes is not None and chosen.get(GEOMETRY.name) is None:
        table.columns[GEOMETRY.name] = len(grid.rows[0]) - 1
    if grid.caveat:
        log.note(grid.caveat, table.name)
    return FoundTable(table, layer, [each for each in (*log.notes, *log.errors) if each.kind not in _CARRIED_OVER])


def _is_a_table(table: InputTable) -> bool:
    """One known word may be a title's, or a cell's in a table whose headings are all unknown."""
    if len(table.columns) != 1:
        return bool(table.columns)
    top = min(heading.row for heading in table.header.headings.values())
    width = _width(table, table.rows[len(table.rows) // 2])
    above = (row for row in filled_rows(table.grid) if row < top)
    return 2 * len(table.header.headings) > width and all(_width(table, row) < max(width, 2) for row in above)


def _width(table: InputTable, row: int) -> int:
    return sum(not is_blank(cell) for cell in table.grid.rows[row])
