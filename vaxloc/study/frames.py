"""Data frames and keyword settings as the sheets that a planner would have filled in."""

from __future__ import annotations

import datetime
import math
import numbers
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd

from vaxloc.base.errors import InputError
from vaxloc.reading.cells import Cell, Grid, cell_text
from vaxloc.reading.fields import Sheet
from vaxloc.reading.layout.matching import match
from vaxloc.reading.names import suggestion
from vaxloc.study.entries import attribute_of
from vaxloc.study.scenarios.sweeps import is_range
from vaxloc.study.schema import GROUPS, SCENARIOS, SETTINGS
from vaxloc.study.settings import COLUMN_SETTINGS, SETTING_FIELDS
from vaxloc.text import say, sentences


def _cell(value: Any) -> Cell:
    if type(value) is float:
        return None if math.isnan(value) else value
    if type(value) is str or value is None:
        return value
    if value is pd.NA or value is pd.NaT:
        return None
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if isinstance(value, numbers.Integral):
        return int(value) if abs(int(value)) < 10**15 else str(value)
    if isinstance(value, numbers.Real | Decimal):
        return _cell(float(value))
    return value if isinstance(value, datetime.date | datetime.time | datetime.timedelta) else str(value)


def _setting_cell(attribute: str | None, value: Any) -> Cell:
    if isinstance(value, str) or not isinstance(value, Iterable):
        return _cell(value)
    is_one_value = attribute is not None and SETTING_FIELDS[attribute].kind == "list"
    separator = ", " if is_one_value else "; "
    return separator.join(cell_text(_cell(item)) or "none" for item in value) or None


def frame_grid(table: Any, sheet: Sheet) -> Grid:
    """The table with its header in row 1. The index stands in for a missing first column, such as ID."""
    try:
        frame = table if isinstance(table, pd.DataFrame) else pd.DataFrame(table)
    except (TypeError, ValueError):
        message = say("{sheet} must be a data frame, a list of rows or a dict of columns.", sheet=sheet.name)
        raise InputError(message) from None
    header = [_cell(label) for label in frame.columns]
    columns = [frame.iloc[:, column].tolist() for column in range(frame.shape[1])]
    named = [found[0] for label in header if (found := match(cell_text(label), sheet, {}))]
    index = frame.index
    if sheet.columns[0] not in named and (index.name or not isinstance(index, pd.RangeIndex)):
        levels = range(index.nlevels)
        header[:0] = [sheet.columns[0].name] if index.nlevels == 1 else [_cell(name) for name in index.names]
        columns[:0] = [index.get_level_values(level).tolist() for level in levels]
    if sheet is SCENARIOS:
        attributes = [attribute_of(cell_text(label)) for label in header]
        cells = [[_setting_cell(a, value) for value in column] for a, column in zip(attributes, columns, strict=True)]
    elif sheet is GROUPS:  # its vaccines may be a list
        cells = [[_setting_cell(None, value) for value in column] for column in columns]
    else:
        cells = [list(map(_cell, column)) for column in columns]
    return Grid(sheet.name, [header, *map(list, zip(*cells, strict=True))])


def settings_grids(settings: Mapping[str, Any], scenarios: Grid | None) -> list[Grid]:
    """The Settings sheet, and Scenarios. A list or range goes into each scenario that does not set its own."""
    settings = dict(settings)
    objectives = settings.pop("objectives", None) or ()
    for rank, name in enumerate([objectives] if isinstance(objectives, str) else objectives, 1):
        settings[f"objective_{rank}"] = name
    rows: list[list[Cell]] = [["Setting", "Value"]]
    for keyword, value in settings.items():
        if (attribute := attribute_of(keyword)) is None:
            said = say("Study has no setting {name}.", name=repr(keyword))
            raise InputError(sentences(said, suggestion(keyword, SETTING_FIELDS)))
        setting, cell = SETTING_FIELDS[attribute], _setting_cell(attribute, value)
        is_free_text = setting.kind == "text" and attribute not in COLUMN_SETTINGS
        if (
            isinstance(cell, str)
            and not is_free_text
            and (";" in cell or (setting.kind not in ("text", "date", "week") and is_range(cell)))
        ):
            scenarios = _with_column(scenarios or Grid(SCENARIOS.name, [["Scenario"], ["Base"]]), attribute, cell)
        elif cell is not None:
            rows.append([setting.name, cell])
    return [Grid(SETTINGS.name, rows), *([scenarios] if scenarios else [])]


def _with_column(scenarios: Grid, attribute: str, value: Cell) -> Grid:
    header, *rows = [list(row) for row in scenarios.rows]
    attributes = [attribute_of(cell_text(label)) for label in header]
    if attribute not in attributes:
        return Grid(scenarios.name, [[*header, SETTING_FIELDS[attribute].name], *([*row, value] for row in rows)])
    column = attributes.index(attribute)
    for row in rows:
        row[column] = value if row[column] is None else row[column]
    return Grid(scenarios.name, [header, *rows])
