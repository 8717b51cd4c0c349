"""One file's table as clean columns. What cannot be read comes along in a form that the workbook will point out."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, field

import numpy as np

from vaxloc.base.errors import InputLog, InputProblem
from vaxloc.importing.locating import AXES, Located, locate, to_check
from vaxloc.importing.request import Request
from vaxloc.importing.roles import composed_ids
from vaxloc.importing.table_in_file import FoundTable
from vaxloc.reading.cells import Cell, cell_text, column_letters, is_blank, quoted
from vaxloc.reading.fields import Field
from vaxloc.reading.geography.shapes import Shapes
from vaxloc.reading.layout.columns import Typed, read_column, read_table
from vaxloc.reading.layout.qualifiers import qualifier
from vaxloc.reading.layout.table import InputTable, spilled_rows
from vaxloc.reading.numbers.column import NumberStyle, read_numbers
from vaxloc.study.csv_sheets import plain_numbers
from vaxloc.study.schema import OPENING_DAYS
from vaxloc.text import formats, listing, say, say_n

_WHOLE_ROW = "Whole row in source"  # not for the catalogue


@dataclass
class ImportedColumn:
    heading: str  # in the workbook
    cells: list[Cell]
    source: str = ""  # a label that says where it came from
    is_rival: bool = False  # one of several for the same name, among which the planner has to choose
    heading_in_file: str = ""  # of a known column of text

    def add_fallback(self, source: str) -> None:
        """Says where the cells came from that its first source left blank."""
        self.source = say("{first}, else {second}", first=self.source, second=source) if self.source else source


@dataclass
class ImportedTable:
    """The columns of one file, or of several that were joined."""

    name: str
    rows: int
    known: dict[str, ImportedColumn]  # by the schema's name
    own: list[ImportedColumn]
    notes: list[InputProblem] = field(default_factory=list)
    areas: Shapes = field(default_factory=lambda: np.empty(0, object))  # by row, or none at all
    credit: str = ""

    def texts(self, name: str) -> list[str]:
        """Of a known column; blanks if the table lacks it."""
        return list(map(cell_text, self.known[name].cells)) if name in self.known else [""] * self.rows


def has_daily_limits(table: InputTable) -> bool:
    limits = [column for column in table.sheet.columns if column.is_limit and column.name in table.columns]
    return any(
        table.qualifier(index, column).per == "day"
        for column in limits
        for index in (table.columns[column.name], *table.rivals.get(column.name, ()))
    )


def imported(found: FoundTable, request: Request, *, needs_days: bool) -> ImportedTable:
    table, log = found.table, InputLog(notes=list(found.notes))
    if not needs_days:
        table.columns.pop(OPENING_DAYS.name, None)
    located = locate(found, request, log)
    if located and not located.are_fallback:  # its own coordinates are then the planner's own columns
        for axis in AXES:
            table.columns.pop(axis, None)
    table.rivals = {
        name: [table.columns.pop(name), *others] for name, others in table.rivals.items() if name in table.columns
    }
    rivals = {index: name for name, columns in table.rivals.items() for index in columns}
    own = InputLog()
    typed = read_table(table, NumberStyle(), own)
    if OPENING_DAYS.name in table.columns:
        read_column(typed, OPENING_DAYS, NumberStyle(), own)
    # A qualifier stays in the heading, so the workbook speaks of it.
    log.notes += [note for note in own.notes if note.kind != "qualifier"]
    read = {
        column.name: (_texts if column.is_text else _numbers)(typed, column)
        for column in request.sheet.columns
        if column.name in table.columns
    }
    if "ID" not in read and "ID" not in table.chosen and (composed := composed_ids(table)):
        read["ID"] = ImportedColumn("ID", list(composed[0]), listing(map(quoted, composed[1])))
    if "Name" in read and "State" not in read and "State" not in table.chosen:
        read |= _states_in_names(read["Name"])
    result = ImportedTable(table.name, len(table.rows), read, _own(table, typed, rivals), log.notes)
    if located:
        _add_points(result, located)
    _mark_shifted_rows(table, result)
    _note_caption(table, result)
    return result


def rival(name: str, label: str, cells: list[Cell]) -> ImportedColumn:
    """As it is, under a heading that the workbook will ask about."""
    words = " ".join(re.sub(r"[][()%]", " ", label).split())
    return ImportedColumn(f"{name} (maybe {words})", cells, is_rival=True)


def _source(table: InputTable, column: int) -> str:
    heading = table.header.headings[column]
    if not heading.is_written:
        return say("column {letter}", letter=column_letters(column))
    if heading.group:
        return say("{heading} under {group}", heading=quoted(heading.text), group=quoted(heading.group))
    return quoted(heading.text)


def _texts(typed: Typed, column: Field) -> ImportedColumn:
    table, name = typed.table, column.name
    index, problems = table.columns[name], typed.problems.get(name, {})
    written, values = table.cells(index), typed.frame[name].tolist()
    cells: list[Cell] = [text or None for text in values]
    if column.choices:
        merged = any(left == index for _, left, _, _ in table.grid.merged)
        cells = [None if is_blank(cell) and not merged else text for cell, text in zip(written, values, strict=True)]
    # The US Census indents names with a point.
    if name == "Name" and 2 * sum(text.startswith(".") for text in values) > len(values):
        cells = [text.lstrip(". ") or None for text in values]
    cells = [written[at] if at in problems else cell for at, cell in enumerate(cells)]
    return ImportedColumn(name, cells, _source(table, index), heading_in_file=table.heading(index))


def _numbers(typed: Typed, column: Field) -> ImportedColumn:
    table, name = typed.table, column.name
    index, problems = table.columns[name], typed.problems.get(name, {})
    written, values = table.cells(index), typed.frame[name].tolist()
    cells = [None if math.isnan(value) else value for value in values]
    for at in problems:
        cells[at] = written[at]
    if problems:  # among clean numbers, a doubtful cell might pass
        still_wrong = read_numbers(cells, column, NumberStyle()).faults
        for at in problems.keys() - still_wrong.keys():
            cells[at] = to_check(cell_text(written[at]) or say("merged with the cell above"))
    said, kept = table.qualifier(index, column), []  # the workbook reads these words again
    if said.rate(column):
        kept.append(f"per {said.per}")
    if said.rest and column.counts_people and name not in table.chosen:
        kept.append(said.rest)
    if said.reads_o:
        kept.append("°O")
    source = _source(table, index)
    if said.factor != 1:
        source += f" × {formats.plain(said.factor)}"
    if said.negative:
        source = say("{source}, as negative degrees", source=source)
    return ImportedColumn(f"{name} ({', '.join(kept)})" if kept else name, cells, source)


def _states_in_names(names: ImportedColumn) -> dict[str, ImportedColumn]:
    """As in "Kent County, Delaware"."""
    states: list[Cell] = [text.rpartition(", ")[2] if ", " in text else None for text in map(cell_text, names.cells)]
    if None in states or 2 * len(set(states)) > len(states):
        return {}
    return {
        "State": ImportedColumn("State", states, say("the end of {heading}", heading=quoted(names.heading_in_file)))
    }


def _as_written(table: InputTable, column: int) -> list[Cell]:
    cells = table.cells(column)
    return plain_numbers(cells, table.grid.decimal_mark) if table.grid.is_csv else cells


def _own(table: InputTable, typed: Typed, rivals: dict[int, str]) -> list[ImportedColumn]:
    """With the registry's own words for a status, where they were translated."""
    columns = [rival(name, table.heading(index), _as_written(table, index)) for index, name in rivals.items()]
    own = table.own_columns().items()
    columns += [ImportedColumn(heading, _as_written(table, index)) for index, heading in own if index not in rivals]
    if (status := table.columns.get("Status")) is not None:
        pairs = zip(table.cells(status), typed.frame["Status"].tolist(), strict=True)
        wrong = typed.problems.get("Status", {})
        if any(
            cell_text(cell).casefold() not in ("", text) and at not in wrong for at, (cell, text) in enumerate(pairs)
        ):
            columns.append(ImportedColumn(table.heading(status), table.cells(status)))
    return columns


def _add_points(result: ImportedTable, located: Located) -> None:
    result.areas = located.areas
    if not located.are_fallback:
        result.known |= {axis: ImportedColumn(axis, located.cells[axis], located.source) for axis in AXES}
        return
    own = [result.known[axis].cells for axis in AXES if axis in result.known]
    for at in (at for at in range(result.rows) if len(own) == 2 and all(cells[at] is None for cells in own)):
        for axis, cells in zip(AXES, own, strict=True):
            cells[at] = located.cells[axis][at]


def _mark_shifted_rows(table: InputTable, result: ImportedTable) -> None:
    """A stray separator has put these rows' values into the wrong columns, so none of their numbers may pass."""
    if not (shifted := spilled_rows(table)):
        return
    whole: list[Cell] = [None] * result.rows
    for at in shifted:
        whole[at] = " | ".join(map(cell_text, table.grid.rows[table.rows[at]]))
        for name, column in result.known.items():
            if table.sheet.column(name).kind not in ("id", "text"):
                column.cells[at] = to_check(cell_text(column.cells[at]))
    result.own.append(ImportedColumn(_WHOLE_ROW, whole))
    message = say_n(
        "This row has more fields than the heading, so its values are shifted. Its numbers are marked "
        '"check", and the column "Whole row in source" has what the file says.',
        "{n} of the rows, starting here, have more fields than the heading, so their values are shifted. "
        'Their numbers are marked "check", and the column "Whole row in source" has what the file says.',
        len(shifted),
    )
    result.notes.append(table.problem(shifted[0], 0, message, "spilled"))


def _note_caption(table: InputTable, result: ImportedTable) -> None:
    """A title may say that the numbers are thousands, but not which."""
    counts = [column for column in table.sheet.columns if column.counts_people and column.name in table.columns]
    if not counts or any(table.qualifier(table.columns[column.name], column).factor != 1 for column in counts):
        return
    top = min(heading.row for heading in table.header.headings.values())
    for text in (cell_text(cell) for row in table.grid.rows[:top] for cell in row if isinstance(cell, str)):
        if (factor := qualifier(text, counts[0]).factor) != 1:
            message = say(
                "A title says {title}, but the numbers were taken as they stand. If they are multiples, head the "
                'column in the workbook "{heading}".',
                title=quoted(text),
                heading=f"{counts[0].name} (x {factor:,.0f})",  # as it is to be typed
            )
            result.notes.append(InputProblem(message, table.name))
            return
