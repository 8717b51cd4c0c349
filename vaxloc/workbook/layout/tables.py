"""The result sheets that are tables."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from vaxloc.results.areas import BY_AREA_COLUMNS, BY_STATE_COLUMNS, SHARE_COLUMNS, by_area, by_state
from vaxloc.results.figures import every_assignment
from vaxloc.results.result import (
    ASSIGNMENT_COLUMNS,
    CALENDAR_COLUMNS,
    CLOSURE_COLUMNS,
    DATES,
    DOSE_COLUMNS,
    GROUP_COLUMNS,
    ROTA_COLUMNS,
    STAFFING_COLUMNS,
    UNSERVED_COLUMNS,
    VISIT_COLUMNS,
    Result,
)
from vaxloc.workbook.layout import looks
from vaxloc.workbook.layout.page import Column, Page, Style, Value

_TEXTS = (
    "Scenario",
    "Region",
    "Region name",
    "Station",
    "Station name",
    "State",
    "Best stand-in",
    "Stand-in name",
    "Area",
    "Reason",
    "Nearest station",
    "Group",
    "Vaccine",
    "Held back by",
)
_DISTANCES = ("Distance", "Mean distance", "Median distance", "75% within", "90% within", "Longest distance")
_STYLES = {
    **dict.fromkeys(_TEXTS, looks.TEXT),
    **dict.fromkeys((*_DISTANCES, "Extra travel"), looks.DECIMAL),
    **dict.fromkeys((name for name, _ in DATES.values()), looks.DATE),
    "Utilization": looks.SHARE,
    "Share served": Style("0.0%"),
}
# In the headings, so that the caveat goes wherever the figures are copied.
_CLOSURE_HEADINGS = {
    name: f"{name} (ignoring capacity)"
    for name in ("Extra travel", "People beyond radius", "People without a station", "Best stand-in")
}
_NARROWEST = 12
# Each sheet with its table in a result, and the columns that it always has.
CALENDAR_SHEETS = {
    "By group": ("by_group", GROUP_COLUMNS),
    "Calendar": ("calendar", CALENDAR_COLUMNS),
    "Rota": ("rota", ROTA_COLUMNS),
    "Doses by week": ("doses_by_week", DOSE_COLUMNS),
}


def table_pages(results: Sequence[Result]) -> list[Page]:
    planned = [result for result in results if result.has_plan]
    is_short = any(result.settings.may_leave or len(result.unserved) for result in results)
    compared = [result for result in planned if result.settings.compare_by]
    optional = (
        (_table("Unserved", UNSERVED_COLUMNS, [result.unserved for result in planned]), is_short),
        (
            _table("Mobile visits", VISIT_COLUMNS, [r.visits for r in planned]),
            any(r.settings.has_teams for r in results),
        ),
        (_table("By area", BY_AREA_COLUMNS, [*map(by_area, compared)]), any(r.settings.compare_by for r in results)),
    )
    unserved, visits, areas = (replace(page, is_wanted=is_wanted) for page, is_wanted in optional)
    return [
        *_calendar_pages(results),
        _table("Assignments", ASSIGNMENT_COLUMNS, [*map(every_assignment, planned)]),
        unserved,
        visits,
        _table("Staffing", STAFFING_COLUMNS, [result.staffing for result in planned]),
        _table("By state", BY_STATE_COLUMNS + SHARE_COLUMNS * is_short, [by_state(result) for result in planned]),
        areas,
        _table("Closures", CLOSURE_COLUMNS, [result.closures for result in planned], _CLOSURE_HEADINGS),
    ]


def _calendar_pages(results: Sequence[Result]) -> list[Page]:
    laid, pages = [result for result in results if result.waiting], []
    has_dates = any(result.settings.start_date for result in laid)
    for name, (attribute, plain) in CALENDAR_SHEETS.items():
        columns = [each for c in plain for each in ((c, DATES[c][0]) if has_dates and c in DATES else (c,))]
        frames = [getattr(result, attribute).reindex(columns=columns) for result in laid]
        pages.append(replace(_table(name, columns, frames), is_wanted=any(r.settings.weeks for r in results)))
    return pages


def _table(
    name: str, columns: Sequence[str], frames: Sequence[pd.DataFrame], headings: dict[str, str] | None = None
) -> Page:
    page = Page(name, table_width=len(columns), tab_color=looks.TEAL, replaceable=True)
    page.landscape = len(columns) > len(STAFFING_COLUMNS)
    header: list[tuple[Value, Style]] = []
    body, height = [], 0.0
    for column in columns:
        heading, style = (headings or {}).get(column, column), _STYLES.get(column, looks.WHOLE)
        values = [value for frame in frames for value in _values(frame[column])]
        width = max(_NARROWEST, min(len(heading) // 2 + 2, 18), _widest(values, style) + 2)
        page.columns.append(Column(width, style))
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
    return len(f"{max(map(abs, filter(None, values)), default=0):,.1f}")
