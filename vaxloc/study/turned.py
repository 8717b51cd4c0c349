"""A table whose headings run down its first column. It never reads as input, but its errors would not say why."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from vaxloc.base.errors import InputProblem
from vaxloc.reading.cells import Grid, address, cell_texts
from vaxloc.reading.fields import Sheet
from vaxloc.reading.layout.headings import filled_rows
from vaxloc.reading.names import key, split_unit
from vaxloc.study.entries import attribute_of
from vaxloc.study.schema import SCENARIOS
from vaxloc.text import say


def turned_tables(sheets: Mapping[Sheet, Grid]) -> Iterator[InputProblem]:
    for sheet, grid in sheets.items():
        rows = {index: cell_texts(grid.rows[index][:100]) for index in filled_rows(grid)}
        firsts = {index: next(filter(None, texts), "") for index, texts in rows.items()}
        down = {_heading(text, sheet) for text in firsts.values()} - {""}
        across = max((len({_heading(text, sheet) for text in texts} - {""}) for texts in rows.values()), default=0)
        if across == 1 < len(down):
            row = next(index for index, text in firsts.items() if _heading(text, sheet))
            message = say(
                "The headings run down this column, but must run along one row. Copy the table, paste it with Paste "
                "Special and Transpose, and delete the old one."
            )
            yield InputProblem(message, grid.name, address(row, rows[row].index(firsts[row])))


def _heading(text: str, sheet: Sheet) -> str:
    named = (column.name for column in sheet.columns if key(column.name) == key(split_unit(text)[0]))
    return next(named, "") or (sheet is SCENARIOS and attribute_of(text)) or ""
