"""The table of a sheet that only format 2 reads."""

from __future__ import annotations

from collections.abc import Collection

from vaxloc.base.errors import InputLog
from vaxloc.reading.cells import Grid
from vaxloc.reading.fields import Sheet
from vaxloc.reading.layout.columns import Typed, read_table
from vaxloc.reading.layout.rows import drop_other_rows
from vaxloc.reading.layout.table import find_table, require_columns
from vaxloc.reading.numbers.column import NumberStyle
from vaxloc.study.scenarios.options import Options
from vaxloc.study.strays import note_strays
from vaxloc.text import say


def read_rule_sheet(
    grid: Grid | None, sheet: Sheet, needed: Collection[str], options: Options, style: NumberStyle, log: InputLog
) -> Typed | None:
    table = find_table(grid, sheet, options.chosen[sheet], log) if grid else None
    if table is None or not table.rows or not require_columns(table, needed, log):
        return None
    drop_other_rows(table, log)
    if not table.rows:
        return None
    note_strays(table, log, any_figures=True)
    typed = read_table(table, style, log)
    for name in needed:
        typed.require(name, say("{column} is blank. Fill it in, or delete the row.", column=name))
    return typed
