"""Which result sheets a run has, and their columns and rows."""

from __future__ import annotations

from collections.abc import Sequence

import pandas as pd

from vaxloc.results.areas import by_area, by_state
from vaxloc.results.costs import costs_by_area, whole_cost
from vaxloc.results.figures import every_assignment
from vaxloc.results.orders import orders_of
from vaxloc.results.result import Result, table_of
from vaxloc.results.supplies import supplies_of
from vaxloc.results.tables import (
    ASSIGNMENTS,
    BY_AREA,
    BY_STATE,
    CHANGES,
    COSTS,
    ITEMS,
    ORDERS,
    SUPPLIES,
    ResultColumn,
    ResultTable,
)

_DERIVED = {
    ASSIGNMENTS: every_assignment,
    BY_STATE: by_state,
    BY_AREA: by_area,
    ORDERS: orders_of,
    SUPPLIES: supplies_of,
    COSTS: costs_by_area,
}


def has_sheet(table: ResultTable, results: Sequence[Result]) -> bool:
    if table is CHANGES:
        return any(result.has_current_plan for result in results)
    if table is SUPPLIES:
        return any(len(table_of(result, ITEMS)) for result in results)
    if table is COSTS:
        return any(result.has_plan and whole_cost(result) for result in results)
    return any(table.is_asked_for(result.settings) or len(table_of(result, table)) for result in results)


def sheet_content(table: ResultTable, results: Sequence[Result]) -> tuple[list[ResultColumn], list[pd.DataFrame]]:
    """The columns, and each scenario's rows."""
    shown = [result for result in results if result.has_plan and has_sheet(table, [result])]
    frames = [_DERIVED[table](result) if table in _DERIVED else table_of(result, table) for result in shown]

    def is_shown(column: ResultColumn) -> bool:
        if column.is_optional:
            return any(column.name in frame for frame in frames)
        return column.only_with is None or has_sheet(column.only_with, results)

    columns = [column for column in table.columns if is_shown(column)]
    return columns, [frame.reindex(columns=[column.name for column in columns]) for frame in frames]
