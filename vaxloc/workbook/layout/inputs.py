"""The input sheets, with their drop-downs, checks and help, all from the schema."""

from __future__ import annotations

from dataclasses import replace

from vaxloc.reading.cells import Cell, Grid, cell_text, is_blank
from vaxloc.reading.fields import Field, Sheet
from vaxloc.reading.layout import matching
from vaxloc.reading.names import key
from vaxloc.reading.spreadsheet import MAX_ROWS
from vaxloc.study.schema import DISTANCES, SCENARIOS, SETTINGS
from vaxloc.study.settings import SETTING_FIELDS
from vaxloc.text import say, sentences
from vaxloc.text.tidying import shortened
from vaxloc.workbook.layout import looks
from vaxloc.workbook.layout.grids import add_cells, add_header, columns_in, plain_page, width_of
from vaxloc.workbook.layout.page import ColumnLook, Page, Style, Validation
from vaxloc.workbook.layout.settings import SETTINGS_BY_KEY, settings_page
from vaxloc.workbook.layout.validations import rule_for

_SCENARIO_COLUMNS = sorted(
    (each.scenario_column, each.name) for each in SETTING_FIELDS.values() if each.scenario_column
)


def input_page(sheet: Sheet, grid: Grid | None, rules: Sheet | None = None) -> Page:
    """The sheet, filled from the grid if there is one. The columns of `rules` get their help, but are not added."""
    if grid is None or all(is_blank(cell) for row in grid.rows for cell in row):
        extra = [name for _, name in _SCENARIO_COLUMNS] if sheet is SCENARIOS else []
        grid = Grid(sheet.name, [[*(column.name for column in sheet.columns if not column.on_request), *extra]])
    found = [_column(cell, sheet) or (_column(cell, rules) if rules else None) for cell in grid.rows[0]]
    needed = sheet.columns[: 2 if sheet is SETTINGS else 1]
    if grid.merged or not all(column in found for column in needed):
        return plain_page(replace(grid, name=sheet.name))
    return settings_page(grid, found) if sheet is SETTINGS else _table_page(sheet, grid, found)


def _column(heading: Cell, sheet: Sheet) -> Field | None:
    match = matching.match(cell_text(heading), sheet, {})
    return match[0] if match else None


def _table_page(sheet: Sheet, grid: Grid, found: list[Field | None]) -> Page:
    blanks = [None] * (columns_in(grid.rows) - len(found))
    header: list[Cell] = [*grid.rows[0], *blanks]
    fields = [*found, *blanks]
    if sheet is SCENARIOS:
        fields = [
            field or SETTINGS_BY_KEY.get(key(cell_text(cell))) for field, cell in zip(fields, header, strict=True)
        ]
    elif sheet is not DISTANCES:
        # An empty column of the right name would hide a misspelt one.
        others = [cell_text(cell) for field, cell in zip(fields, header, strict=True) if field is None]
        for column in sheet.columns:
            if (
                column not in fields
                and not column.on_request
                and not any(_could_mean(other, column) for other in others)
            ):
                header.append(column.name)
                fields.append(column)

    page = Page(sheet.name, table_width=len(header), frozen_columns=1, tab_color=looks.NAVY)
    add_header(page, header)
    body = grid.rows[1:]
    for at, (heading, field) in enumerate(zip(header, fields, strict=True)):
        least = max(len(cell_text(heading)[:36]) + 5, 24 if field and field.name in ("Name", "Scenario") else 13)
        page.columns.append(ColumnLook(width_of(body, at, least), _column_style(sheet, field)))
        if field:
            is_override = sheet is SCENARIOS and at != found.index(sheet.columns[0])
            _explain_column(page, at, field, is_override)
            if field.is_required and not is_override and isinstance(heading, str):
                page.styles[0][at] = looks.REQUIRED_HEADER
    add_cells(page, body)
    return page


def _could_mean(heading: str, column: Field) -> bool:
    return matching.resembles(heading, column) or matching.mentions(heading, column)


def _column_style(sheet: Sheet, field: Field | None) -> Style:
    # In a scenario, 100,200 is a list of two values, which Excel would take for one number.
    if field and (sheet is SCENARIOS or field.kind in ("id", "text", "list")):
        return looks.TEXT
    if field and (field.kind == "whole" or field.measure == "count"):
        return looks.WHOLE
    return looks.PLAIN


def _explain_column(page: Page, column: int, field: Field, is_override: bool) -> None:
    """A click on the heading shows its help."""
    title, parts = field.name, [str(field.help)]
    if is_override:
        parts.append(say("Blank means: as in Settings. The word none clears a value."))
    else:
        if field.is_required:
            title = say("{name} (required)", name=field.name)
        if field.blank:
            parts.append(say("Blank means: {meaning}.", meaning=field.blank))
        if field.example:
            parts.append(say("For example: {example}", example=field.example))
    help = {"validate": "any", "input_title": title[:32], "input_message": shortened(sentences(*parts), 255)}
    page.validations.append(Validation(column, 0, 0, help))
    rule = rule_for(field)
    if rule and is_override:  # lists and ranges are welcome there
        rule = {**rule, "show_error": False} if rule["validate"] == "list" else None
    if rule:
        page.validations.append(Validation(column, 1, MAX_ROWS - 1, rule))
