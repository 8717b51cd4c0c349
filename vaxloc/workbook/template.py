"""A new workbook: blank, or filled with a plan's tables."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from vaxloc.base.files import replacing
from vaxloc.reading.cells import Grid, cell_texts
from vaxloc.reading.fields import Sheet
from vaxloc.reading.layout.headings import has_rows
from vaxloc.reading.names import key
from vaxloc.study.roads.speeds import blank_speeds
from vaxloc.study.schema import (
    ALL_SHEETS,
    AREAS,
    RECORD_SHEET,
    REGIONS,
    RULE_COLUMNS,
    RULE_SHEETS,
    SCENARIOS,
    SETTINGS,
    SPEEDS,
    STATIONS,
)
from vaxloc.study.sheets import sheets_in_use
from vaxloc.workbook import vba
from vaxloc.workbook.layout.grids import plain_page
from vaxloc.workbook.layout.inputs import input_page
from vaxloc.workbook.layout.ownership import sheet_for
from vaxloc.workbook.layout.page import Page
from vaxloc.workbook.layout.start import add_solve_button, start_page
from vaxloc.workbook.ooxml.graft import new_workbook
from vaxloc.workbook.ooxml.package import Package

_LONGEST_SHEET_NAME = 31
_IN_SIGHT = (SETTINGS, REGIONS, STATIONS, SCENARIOS)  # the others are hidden until they have rows


def write_template(path: Path, grids: Sequence[Grid] = (), *, notes: Sequence[str] = ()) -> None:
    """An .xlsm gets buttons. Each grid fills the sheet of its name, or becomes a further one; notes go on Start."""
    package = template(grids, notes=notes, has_buttons=path.suffix.lower() == ".xlsm")
    with replacing(path) as file:
        package.save(file)


def template(grids: Sequence[Grid] = (), *, notes: Sequence[str] = (), has_buttons: bool = False) -> Package:
    rest = [grid for grid in grids if grid.name.casefold() != vba.CONFIG_SHEET]
    pages, sheets, in_use = [], {}, sheets_in_use(grids)
    for sheet in ALL_SHEETS:
        named = (grid for name in (sheet.name, *sheet.aliases) for grid in rest if key(grid.name) == key(name))
        own = next(named, None)
        # In format 1, a sheet of format 2 would be taken for the planner's own.
        if sheet not in in_use and (_is_the_planners(own, sheet) or sheet in RULE_SHEETS):
            continue
        rest = [grid for grid in rest if grid is not own]
        if own is None and sheet is SPEEDS and sheet in in_use:
            own = blank_speeds()
        rules = RULE_COLUMNS.get(sheet.name) if AREAS in in_use else None
        pages.append(input_page(sheet, own, rules))
        sheets[sheet] = sheet in _IN_SIGHT or has_rows(own)
        pages[-1].hidden = not sheets[sheet]
        if has_buttons and sheet is SETTINGS and pages[-1].table_width:
            add_solve_button(pages[-1])
    for grid in rest:
        pages.append(replace(plain_page(grid), name=_sheet_name(grid.name, pages), hidden=grid.name == RECORD_SHEET))
    pages.insert(0, start_page(sheet_for("Start", [page.name for page in pages], ()), notes, has_buttons, sheets))
    if not has_buttons:
        return new_workbook(pages)
    pages.append(vba.config_page({}))
    for number, page in enumerate(pages, 1):
        page.code_name = f"Sheet{number}"
    return new_workbook(pages, vba.new_project([page.code_name for page in pages]))


def _is_the_planners(grid: Grid | None, sheet: Sheet) -> bool:
    """For a sheet that is not in use. Ours has just its headings."""
    headings = [column.name for column in sheet.columns]
    return grid is not None and (has_rows(grid) or [cell_texts(row) for row in grid.rows[:1]] != [headings])


def _sheet_name(wanted: str, pages: Sequence[Page]) -> str:
    """The nearest name that Excel allows and no other sheet has."""
    allowed = re.sub(r"[\[\]:*?/\\\x00-\x1f\ud800-\udfff]", "_", wanted).strip("'") or "Sheet"
    taken = {"history", *(page.name.casefold() for page in pages)}
    endings = ("", *(f" ({number})" for number in range(2, len(taken) + 2)))
    # Excel counts in UTF-16, where an emoji takes two places.
    units = allowed.encode("utf-16-le")
    names = (
        units[: 2 * (_LONGEST_SHEET_NAME - len(ending))].decode("utf-16-le", "ignore").rstrip("'") + ending
        for ending in endings
    )
    return next(name for name in names if name.casefold() not in taken)
