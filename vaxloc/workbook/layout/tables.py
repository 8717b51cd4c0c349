"""The result sheets that are tables."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from vaxloc.results.result import Result
from vaxloc.results.sheets import has_sheet, sheet_content
from vaxloc.results.tables import Holds, ResultTable, sheet_tables
from vaxloc.workbook.layout import looks
from vaxloc.workbook.layout.page import ColumnLook, Page, Style, Value

_STYLES = {
    Holds.TEXT: looks.TEXT,
    Holds.WHOLE: looks.WHOLE,
    Holds.DECIMAL: looks.DECIMAL,
    Holds.SHARE: looks.SHARE,
    Holds.FINE_SHARE: Style("0.0%"),
    Holds.MONEY: Style("#,##0.00"),
    Holds.DATE: looks.DATE,
}
_NARROWEST = 12
_MOST_UPRIGHT = 8  # columns; more are printed on their side


def table_pages(results: Sequence[Result]) -> list[Page]:
    return [_page(table, results) for table in sheet_tables()]


def _page(table: ResultTable, results: Sequence[Result]) -> Page:
    columns, frames = sheet_content(table, results)
    page = Page(table.sheet, table_width=len(columns), tab_color=looks.TEAL, replaceable=True)
    page.landscape, page.is_wanted = len(columns) > _MOST_UPRIGHT, has_sheet(table, results)
    header: list[tuple[Value, Style]] = []
    body, height = [], 0.0
    for column in columns:
        heading, style = column.heading or column.name, _STYLES[column.holds]
        values = [value for frame in frames for value in _values(frame[column.name])]
        width = max(_NARROWEST, min(len(heading) // 2 + 2, 18), _widest(values, style) + 2)
        page.columns.append(ColumnLook(width, style))
        header.append((heading, looks.HEADER if style == looks.TEXT else replace(looks.HEADER, align="right")))
        height = max(height, looks.text_height(heading, width, looks.HEADER))
        body.append(values)
    # Headings stand at the top of a row with a line to spare, where the filter arrows do not cover them.
    page.add([(heading, replace(style, valign="top")) for heading, style in header], height + looks.ROW_HEIGHT)
    page.rows.extend(zip(*body, strict=True))
    return page


def _values(column: pd.Series[Any]) -> list[Any]:
    cells = column.dt.date if pd.api.types.is_datetime64_dtype(column) else column
    values: list[Any] = np.where(column.isna(), np.array(None), cells.to_numpy(object)).tolist()
    return values


def _widest(values: list[Any], style: Style) -> int:
    if style == looks.TEXT:
        return min(max(map(len, filter(None, values)), default=0), 60)
    if style == looks.DATE:
        return len(style.number_format)
    return len(f"{max(map(abs, filter(None, values)), default=0):,.1f}") + (style == _STYLES[Holds.MONEY])
