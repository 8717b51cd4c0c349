"""The table of regions or stations among a file's sheets or layers."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from vaxloc.base.errors import InputError, InputLog, InputProblem
from vaxloc.importing.choices import Choice, choices_in
from vaxloc.importing.header import FoundHeader, header_of
from vaxloc.importing.request import GEOMETRY, POSTCODE, Request, typed_value
from vaxloc.importing.roles import merit, settle_roles, settle_total
from vaxloc.importing.sources import file_and_part, read_layers
from vaxloc.reading.cells import cell_text, is_blank, quoted
from vaxloc.reading.files.layers import Layer
from vaxloc.reading.layout.matching import IGNORED
from vaxloc.reading.layout.register import flatten_register
from vaxloc.reading.layout.rows import drop_other_rows
from vaxloc.reading.layout.table import InputTable, name_columns, note_unheaded_numbers, rows_below
from vaxloc.reading.layout.totals import drop_unmarked_totals
from vaxloc.reading.limits import MOST_ROWS
from vaxloc.study.schema import REGIONS
from vaxloc.study.sheets import sheet_for
from vaxloc.text import listing, say, say_n, sentences

# Each of these is put so that the new workbook shows it, and is reported from there.
_CARRIED_OVER = ("near miss", "two columns", "spilled", "unused column", "chosen")


@dataclass(frozen=True, eq=False)
class FoundTable:
    path: Path  # as it was typed
    table: InputTable
    layer: Layer
    header: FoundHeader
    choices: list[Choice]
    notes: list[InputProblem]
    doubted_total: int | None  # a column that is not known to count all the people

    @cached_property
    def known(self) -> int:
        """How many filled columns its headings and the planner's choices name."""
        return sum(map(self.table.is_filled, self.table.columns.values())) + (self.doubted_total is not None)

    @property
    def is_understood(self) -> bool:
        return not self.header.looks_like_data and self.known > 0

    def pointer(self, cells: str = "") -> str:
        """What to type for this sheet, or for a range of it."""
        file = file_and_part(self.path)[0]
        part = (self.layer.title if self.table.name != file.name else "", cells)
        return typed_value(f"{file}#{'!'.join(filter(None, part))}")


def find_in_file(path: Path, request: Request) -> FoundTable:
    """On the sheet of that name, or else on the one with people, with most of the columns, and with most rows."""
    layers = read_layers(path, request.encoding)
    layers = [layer for layer in layers if sheet_for(layer.title) is request.sheet] or layers
    found = [each for layer in layers if (each := _find(path, layer, request))]
    if not found:
        message = say(
            "{file} has no table for the {sheet} sheet: it needs a row of headings, and rows of data below it.",
            file=path.name,
            sheet=request.sheet.name,
        )
        raise InputError(message)
    best, *others = sorted(found, key=_fit, reverse=True)
    table, log = best.table, InputLog(notes=best.notes)
    if others and best.is_understood and _fit(others[0]) == _fit(best):
        message = say(
            "{best} fits the {sheet} sheet, but {other} fits as well. Name one, as in {option}.",
            best=table.name,
            sheet=request.sheet.name,
            other=others[0].table.name,
            option=f"{request.flag} {best.pointer()}",
        )
        raise InputError(message)
    if len(table.rows) > MOST_ROWS:
        sizes = {"rows": len(table.rows), "most": MOST_ROWS}
        raise InputError(say("{table} has {rows} rows; at most {most} can be read.", table=table.name, **sizes))
    _note_others([other for other in others if len(other.header.stacks) > 1], best, request)
    if not best.is_understood:
        return best
    are_all_letters = table.columns.keys() <= {choice.name for choice in best.choices if choice.is_letter}
    if are_all_letters and best.header.is_written and not (best.layer.is_range or best.layer.fields):
        row = str(table.header.row + 1)
        log.note(say("Row {row} was read as the heading. If it is data, add --no-headings.", row=row), table.name)
    _drop_numbered_blanks(table, log)
    are_places = settle_roles(table, log)
    drop_other_rows(table, log)
    if not table.rows:
        raise InputError(say("{table} has no rows of data under its headings.", table=table.name))
    if are_places:
        drop_unmarked_totals(table, log)
    if best.header.is_written:
        note_unheaded_numbers(table, log)
    return best


def _fit(found: FoundTable) -> tuple[int, ...]:
    table = found.table
    has_people = any(table.is_filled(table.columns[name]) for name in table.columns.keys() & {"Population", "Demand"})
    return len(found.choices), found.is_understood, has_people, found.known, len(table.rows)


def _find(path: Path, layer: Layer, request: Request) -> FoundTable | None:
    log = InputLog()
    if request.sheet is REGIONS:
        layer = replace(layer, grid=flatten_register(layer.grid, log))
    if (found := header_of(layer, request)) is None or not (rows := rows_below(layer.grid, found.header)):
        return None
    choices = choices_in(path, found, request)
    columns = {choice.name: choice.columns[0] for choice in choices}
    chosen = {name: IGNORED for name, heading in request.choices if heading == IGNORED}
    chosen |= {name: found.header.headings[column].text for name, column in columns.items()}
    columns.pop(POSTCODE, None)
    table = InputTable(layer.grid, request.in_files, found.header, rows, columns, chosen=chosen)
    name_columns(table, log, (), merit)
    if layer.shapes is not None and GEOMETRY.name not in chosen:
        table.columns[GEOMETRY.name] = len(layer.fields) - 1
    doubted_total = settle_total(table, log)
    if layer.grid.caveat:
        log.note(layer.grid.caveat, table.name)
    notes = [each for each in (*log.notes, *log.errors) if each.kind not in _CARRIED_OVER]
    return FoundTable(path, table, layer, found, choices, notes, doubted_total)


def _note_others(others: list[FoundTable], best: FoundTable, request: Request) -> None:
    if not others:
        return
    unread = say_n(
        "The file's table {titles} was not read.",
        "The file's tables {titles} were not read.",
        len(others),
        titles=listing([quoted(other.layer.title) for other in others], 12),
    )
    this, other = (f"{request.flag} {each.pointer()}" for each in (best, others[0]))
    fix = say("For another, type {other}. For several, name each: {this} {other}", this=this, other=other)
    best.notes.append(InputProblem(sentences(unread, fix), best.table.name))


def _drop_numbered_blanks(table: InputTable, log: InputLog) -> None:
    """A form's rows are numbered before anyone fills them in, and its formulas show 0 in them."""
    first, *others = sorted(table.header.headings)
    blank = [
        row
        for position, row in enumerate(table.rows, 1)
        if all(is_blank(table.cell(row, column)) or table.cell(row, column) in (0, "0") for column in others)
        and cell_text(table.cell(row, first)).rstrip(".") == str(position)
    ]
    if len(others) > 1 and 0 < len(blank) < len(table.rows):
        message = say_n(
            "Row {rows} has only its number, and was skipped.",
            "Rows {rows} have only their numbers, and were skipped.",
            len(blank),
            rows=[str(row + 1) for row in blank],
        )
        log.note(message, table.name)
        table.rows = sorted(set(table.rows).difference(blank))
