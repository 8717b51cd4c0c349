"""Planners had sheets called Items before vaxloc read one. Those stay their own."""

from __future__ import annotations

from vaxloc.base.errors import InputLog
from vaxloc.reading.cells import Grid, cell_texts
from vaxloc.reading.layout.columns import choose
from vaxloc.reading.layout.table import find_table
from vaxloc.study.schema import ITEM_PER, ITEMS
from vaxloc.text import listing, say


def holds_items(grid: Grid) -> bool:
    """Whether it is vaxloc's table. A price list may have a column Per too, with boxes and packs in it."""
    table = find_table(grid, ITEMS, {}, InputLog())
    if table is None or not {"Item", ITEM_PER.name} <= set(table.columns):
        return False
    if not table.rows or {"For every", "Extra %"} & set(table.columns):
        return True
    return any(choose(text, ITEM_PER) in ITEM_PER.choices for text in cell_texts(table.cells(table.columns["Per"])))


def may_be_meant_as_items(grid: Grid) -> bool:
    table = find_table(grid, ITEMS, {}, InputLog())
    return table is not None and len(table.columns) > 1 and bool(table.rows)


def what_items_need() -> str:
    choices = listing(ITEM_PER.choices, len(ITEM_PER.choices), "or")
    return say("Items needs the columns Item and Per, and Per must be {choices}.", choices=choices)
