"""The input sheets, with their drop-downs, checks and help, all from the schema."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from vaxloc.reading.cells import Cell, Grid, cell_text, is_blank
from vaxloc.reading.fields import Field, Sheet
from vaxloc.reading.layout import matching
from vaxloc.reading.names import key
from vaxloc.results.wording import setting_text
from vaxloc.study.schema import DISTANCES, FORMAT_VERSION, SCENARIOS, SETTINGS
from vaxloc.study.settings import SETTING_FIELDS, Settings
from vaxloc.workbook.layout import looks
from vaxloc.workbook.layout.grids import add_cells, columns_in, plain_page, width_of
from vaxloc.workbook.layout.page import MAX_ROWS, Column, Page, Style, Validation

_HELP_COLUMNS = ("If blank", "What it does")
_HELP_WIDTH = 64
_LAST_EVERYDAY = "Time limit"
_USUAL_QUESTIONS = (
    *("Radius", "Doses", "Max stations", "Assignment", "Station type", "Stay in state"),
    *("Objective 1", "Objective 2", "Objective 3"),
)
_SETTINGS_BY_KEY = {key(name): each for each in SETTING_FIELDS.values() for name in (*each.aliases, each.name)}
_ENTRY = Style(fill=looks.CREAM, rule=looks.LINE, align="left", valign="center")


def input_page(sheet: Sheet, grid: Grid | None) -> Page:
    """The sheet, filled from the grid if there is one."""
    if grid is None or all(is_blank(cell) for row in grid.rows for cell in row):
        extra = _USUAL_QUESTIONS if sheet is SCENARIOS else ()
        grid = Grid(sheet.name, [[*(column.name for column in sheet.columns if not column.on_request), *extra]])
    found = [_column(cell, sheet) for cell in grid.rows[0]]
    needed = sheet.columns[: 2 if sheet is SETTINGS else 1]
    if grid.merged or not all(column in found for column in needed):
        return plain_page(replace(grid, name=sheet.name))
    return _settings_page(grid, found) if sheet is SETTINGS else _table_page(sheet, grid, found)


def _column(heading: Cell, sheet: Sheet) -> Field | None:
    match = matching.match(cell_text(heading), sheet, {})
    return match[0] if match else None


def _table_page(sheet: Sheet, grid: Grid, found: list[Field | None]) -> Page:
    blanks = [None] * (columns_in(grid.rows) - len(found))
    header: list[Cell] = [*grid.rows[0], *blanks]
    fields = [*found, *blanks]
    if sheet is SCENARIOS:
        fields = [
            field or _SETTINGS_BY_KEY.get(key(cell_text(cell))) for field, cell in zip(fields, header, strict=True)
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
    body = grid.rows[1:]
    for at, (heading, field) in enumerate(zip(header, fields, strict=True)):
        least = max(len(cell_text(heading)[:36]) + 5, 24 if field and field.name in ("Name", "Scenario") else 13)
        page.columns.append(Column(width_of(body, at, least), _column_style(sheet, field)))
        if field:
            _explain_column(page, at, field, is_override=sheet is SCENARIOS and at != found.index(sheet.columns[0]))
    _add_header(page, header)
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


def _add_header(page: Page, header: list[Cell], height: float = 24) -> None:
    add_cells(page, [header])
    formats = page.styles.get(0, {})
    page.styles[0] = {
        at: replace(looks.HEADER, number_format=formats.get(at, looks.TEXT).number_format) for at in range(len(header))
    }
    page.heights[0] = height


def _explain_column(page: Page, column: int, field: Field, is_override: bool) -> None:
    """A click on the heading shows its help."""
    blank = f" Blank means: {field.blank}." if field.blank else ""
    if is_override:
        blank = " Blank means: as in Settings. The word none clears a value."
    help = {"validate": "any", "input_title": field.name[:32], "input_message": (field.help + blank)[:255]}
    page.validations.append(Validation(column, 0, 0, help))
    rule = _rule(field)
    if rule and is_override:  # lists and ranges are welcome there
        rule = {**rule, "show_error": False} if rule["validate"] == "list" else None
    if rule:
        page.validations.append(Validation(column, 1, MAX_ROWS - 1, rule))


def _rule(field: Field) -> dict[str, Any] | None:
    title = {"error_title": field.name[:32]}
    if field.kind in ("choice", "yes/no"):
        choices = list(field.choices or ("yes", "no"))
        return {
            **title,
            "validate": "list",
            "source": choices,
            "error_message": f"Choose one of: {', '.join(choices)}.",
        }
    if field.kind in ("id", "text", "list", "date"):
        return None
    number = "whole number" if field.kind == "whole" else "number"
    rule = {**title, "validate": "integer" if field.kind == "whole" else "decimal"}
    if field.most > 1000:
        message = f"Enter a {number} of at least {field.least:g}."
        return {**rule, "criteria": ">=", "value": field.least, "error_message": message}
    message = f"Enter a {number} from {field.least:g} to {field.most:g}."
    return {**rule, "criteria": "between", "minimum": field.least, "maximum": field.most, "error_message": message}


def _settings_page(grid: Grid, found: list[Field | None]) -> Page:
    width = columns_in(grid.rows)
    header, *rows = ([*row, *[None] * (width - len(row))] for row in grid.rows)
    name_at, value_at = (found.index(column) for column in SETTINGS.columns)
    own = [at for at in range(width) if at not in (name_at, value_at) and header[at] not in _HELP_COLUMNS]
    given: dict[Field, list[Cell]] = {}
    unknown = []  # kept, for the reader to point out
    for row in rows:
        field = _SETTINGS_BY_KEY.get(key(cell_text(row[name_at])))
        if field and field not in given:
            given[field] = row
        elif not all(is_blank(cell) for cell in row):
            unknown.append([row[name_at], row[value_at], None, None, *(row[at] for at in own)])

    page = Page(SETTINGS.name, table_width=4 + len(own), tab_color=looks.NAVY, landscape=False)
    page.columns = [Column(30), Column(26), Column(25), Column(_HELP_WIDTH), *[Column(24)] * len(own)]
    _add_header(page, [*(column.name for column in SETTINGS.columns), *_HELP_COLUMNS, *(header[at] for at in own)], 30)
    everyday = True
    for attribute, field in SETTING_FIELDS.items():
        row = given.get(field, [None] * width)
        value = FORMAT_VERSION if attribute == "format_version" and is_blank(row[value_at]) else row[value_at]
        default = field.blank or setting_text(Settings(), attribute)
        add_cells(page, [[field.name, value, default, field.help, *(row[at] for at in own)]])
        _style_setting(page, field, cell_text(value), everyday)
        everyday = everyday and field.name != _LAST_EVERYDAY
    add_cells(page, unknown)
    return page


def _style_setting(page: Page, field: Field, value: str, everyday: bool) -> None:
    row, rule, quiet = len(page.rows) - 1, _rule(field), replace(looks.RULED, color=looks.GREY)
    styles = page.styles.setdefault(row, {})
    usual = {"whole": looks.WHOLE, "date": looks.DATE}.get(field.kind, looks.PLAIN if rule else looks.TEXT)
    entry = replace(_ENTRY, number_format=styles.get(1, usual).number_format, wrap=True)
    styles.update({0: replace(looks.RULED, bold=everyday), 1: entry, 2: quiet, 3: quiet})
    page.heights[row] = max(
        20,
        looks.text_height(field.blank, page.columns[2].width),
        looks.text_height(field.help, _HELP_WIDTH),
        looks.text_height(value, page.columns[1].width),
    )
    if rule:
        page.validations.append(Validation(1, row, row, rule))
