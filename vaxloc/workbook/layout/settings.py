"""The Settings sheet: every setting under the question that it answers."""

from __future__ import annotations

from dataclasses import replace

from vaxloc.reading.cells import Cell, Grid, cell_text, is_blank
from vaxloc.reading.fields import Field
from vaxloc.reading.names import key
from vaxloc.study.declaration import Question, Setting
from vaxloc.study.schema import SETTINGS
from vaxloc.study.settings import QUESTIONS, SETTING_FIELDS, Settings
from vaxloc.text import say
from vaxloc.workbook.layout import looks
from vaxloc.workbook.layout.grids import add_cells, add_header, columns_in
from vaxloc.workbook.layout.page import ColumnLook, Page, Style, Validation
from vaxloc.workbook.layout.validations import rule_for

SETTINGS_BY_KEY = {key(name): each for each in SETTING_FIELDS.values() for name in (*each.aliases, each.name)}
# With their widths. Their names tell them from the planner's own columns, in every language.
_HELP_COLUMNS = {"Given in": 17, "For example": 18, "If blank": 20, "What it does": 46}  # not for the catalogue
_IN_SIGHT = (Question.START, Question.GOALS)  # the others are folded away, unless one of their settings is filled in
# The first under each question, also those of released templates.
_FIRST = {settings[0] for settings in QUESTIONS.values()} | {SETTING_FIELDS[name] for name in ("max_stations", "weeks")}
_ENTRY = Style(fill=looks.CREAM, rule=looks.LINE, align="left", valign="center")
_HELP = replace(looks.RULED, color=looks.GREY)


def settings_page(grid: Grid, found: list[Field | None]) -> Page:
    """The grid's values in the template's rows. `found` has the field of each of its columns."""
    width = columns_in(grid.rows)
    header, *rows = ([*row, *[None] * (width - len(row))] for row in grid.rows)
    name_at, value_at = (found.index(column) for column in SETTINGS.columns)
    own = [at for at in range(width) if at not in (name_at, value_at) and cell_text(header[at]) not in _HELP_COLUMNS]
    named = [SETTINGS_BY_KEY.get(key(cell_text(row[name_at]))) for row in rows]
    is_template = _HELP_COLUMNS.keys() <= set(map(cell_text, header))
    given: dict[Setting, list[Cell]] = {}
    unknown = []  # kept, for the reader to point out
    for at, (row, setting) in enumerate(zip(rows, named, strict=True)):
        filled = [column for column, cell in enumerate(row) if not is_blank(cell)]
        if setting and setting not in given:
            given[setting] = row
        elif filled and not (is_template and filled == [name_at] and _is_question(named, at)):
            unknown.append([row[name_at], row[value_at], *[None] * len(_HELP_COLUMNS), *(row[at] for at in own)])

    page = Page(SETTINGS.name, table_width=2 + len(_HELP_COLUMNS) + len(own), tab_color=looks.NAVY)
    # As text, so that the examples get no green corner.
    helping = [ColumnLook(width, looks.TEXT) for width in _HELP_COLUMNS.values()]
    page.columns = [ColumnLook(28), ColumnLook(22), *helping, *[ColumnLook(24)] * len(own)]
    add_header(page, [*(column.name for column in SETTINGS.columns), *_HELP_COLUMNS, *(header[at] for at in own)], 30)
    for question, settings in QUESTIONS.items():
        filled_in = (given[each] for each in settings if each in given and each is not SETTING_FIELDS["format_version"])
        is_hidden = question not in _IN_SIGHT and all(is_blank(row[at]) for row in filled_in for at in (value_at, *own))
        caption = str(question.value)
        if is_hidden:
            caption = say("{question}   (click + at the left)", question=caption)
        page.add([(caption, looks.GROUP), *[(None, looks.GROUP)] * (page.table_width - 1)], 24)
        for setting in settings:
            row = given.get(setting, [None] * width)
            value = row[value_at]
            if setting is SETTING_FIELDS["format_version"] and is_blank(value):
                value = Settings.format_version
            help = [
                str(text) if text else None for text in (setting.unit, setting.example, setting.if_blank, setting.help)
            ]
            add_cells(page, [[setting.name, value, *help, *(row[at] for at in own)]])
            _style_last_row(page, setting)
            if question not in _IN_SIGHT:
                page.folded[len(page.rows) - 1] = is_hidden
    add_cells(page, unknown or [[None]])  # the last group needs a row below it
    return page


def _is_question(named: list[Setting | None], at: int) -> bool:
    """A template's question is known by its place, whatever its language: alone above its first setting."""
    below = named[at + 1] if at + 1 < len(named) else None
    return below in _FIRST and (at == 0 or named[at - 1] is not None)


def _style_last_row(page: Page, field: Field) -> None:
    row, rule = len(page.rows) - 1, rule_for(field)
    styles = page.styles.setdefault(row, {})
    usual = {"whole": looks.WHOLE, "date": looks.DATE, "week": looks.PLAIN}.get(
        field.kind, looks.PLAIN if rule else looks.TEXT
    )
    required = replace(looks.RULED, bold=True, color=looks.AMBER, number_format=looks.STARRED)
    styles[0] = required if field.is_required else looks.RULED
    styles[1] = replace(_ENTRY, number_format=styles.get(1, usual).number_format, wrap=True)
    styles.update(dict.fromkeys(range(2, 2 + len(_HELP_COLUMNS)), _HELP))
    texts = [cell if isinstance(cell, str) else "" for cell in page.rows[row][: 2 + len(_HELP_COLUMNS)]]
    page.heights[row] = max(20, *map(looks.text_height, texts, (column.width for column in page.columns)))
    if rule:
        page.validations.append(Validation(1, row, row, rule))
