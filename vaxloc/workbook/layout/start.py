"""The Start sheet, which stands in for a manual, and the buttons."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from vaxloc.reading.fields import Sheet
from vaxloc.study.schema import CAMPAIGN_SHEETS, DISTANCES, MANUAL_PLAN, REGIONS, SCENARIOS, SETTINGS, SPEEDS, STATIONS
from vaxloc.workbook.layout import looks
from vaxloc.workbook.layout.page import Button, Column, Link, Page, Style, Value

# Each button's caption and its procedure in templates/vba/Vaxloc.bas.
BUTTONS = {
    "Solve": "VaxlocSolve",
    "Check": "VaxlocCheck",
    "Open report": "VaxlocOpenReport",
    "Email report": "VaxlocEmailReport",
    "Handouts": "VaxlocHandouts",
}
LATER_BUTTONS = ("Handouts",)  # a workbook of the first release is whole without them
_BUTTON_HELP = {
    "Solve": "Finds the best plan for the cells as they are now, saved or not. The status bar shows its progress.",
    "Check": "Lists what is wrong with the input, with a link to each cell.",
    "Open report": "Shows the last plan in your browser, with maps and charts.",
    "Email report": "Opens a draft in your mail program. Nothing is sent until you send it.",
    "Handouts": "Writes a page to print for each station of the first scenario, and one for the public.",
}
_TROUBLE = "Enable macros when Excel asks. If they do not work, run in a terminal:  vaxloc doctor THIS-FILE.xlsm"
_REQUIRED = (
    "* is required. A column Demand can stand in for Population and Doses, and the Distances sheet for coordinates."
)
_WEEKS = (
    "Fill in the setting Weeks to learn when everyone is done. For deliveries, second doses and priority groups, copy "
    "three sheets from:  vaxloc new example.xlsx --example campaign"
)
_LAST = 6  # column
_LABEL = replace(looks.PROSE, bold=True)
_LINK = replace(_LABEL, color=looks.LINK.color)


def start_page(name: str, notes: Sequence[str], has_buttons: bool, sheets: Sequence[Sheet]) -> Page:
    page = _page(name, "Plan a vaccination campaign")
    _say(page, "Which stations should open, how many physicians does each need, and who goes where?", looks.LEAD)
    if has_buttons:
        _add_buttons(page)

    looks.add_section(page, "Four steps", _LAST)
    for number, sheet in enumerate((REGIONS, STATIONS), 1):
        _entry(page, Link(f"{number}  {sheet.name}", sheet.name), f"{sheet.help} For example:")
        _add_example(page, sheet)
    _entry(
        page, Link("3  Settings", SETTINGS.name), "Enter the Doses *, and a Radius if you want one. The rest can wait."
    )
    solve = (
        "Click Solve."
        if has_buttons
        else "Save and close this file, then run in a terminal:  vaxloc solve THIS-FILE.xlsx"
    )
    _entry(page, "4  Solve", f"{solve}\nThe plan appears on new sheets at the end: read Summary first.")
    looks.add_paragraph(page, _REQUIRED, looks.QUIET, _LAST, (None, looks.PLAIN))

    looks.add_section(page, "When you need more", _LAST)
    more = {
        SCENARIOS: " A blank cell is as in Settings, and 20..60 step 10 tries each value.",
        DISTANCES: " A matrix works too.",
        MANUAL_PLAN: "",
    }
    for sheet, hint in more.items():
        _entry(page, Link(sheet.name, sheet.name), f"{sheet.help}{hint}")
    if SPEEDS in sheets:
        _entry(page, Link(SPEEDS.name, SPEEDS.name), str(SPEEDS.help))
    else:
        _entry(
            page, "Drive times", "Name an OpenStreetMap extract in the setting Roads file. Radius is then in minutes."
        )
    if CAMPAIGN_SHEETS[0] in sheets:
        for sheet in CAMPAIGN_SHEETS:
            _entry(page, Link(sheet.name, sheet.name), str(sheet.help))
    else:
        _entry(page, "Week by week", _WEEKS)

    how = "click Handouts." if has_buttons else "run:  vaxloc handouts THIS-FILE.xlsx"
    _entry(
        page, "Handouts", f"For a page per station and one for the public, add a column Address to Stations, and {how}"
    )

    looks.add_section(page, "Good to know", _LAST)
    _entry(page, "Help", "Click a column's heading to see what it means. Columns that you do not need can stay empty.")
    _entry(page, "Your own work", "Add columns, formulas, charts and sheets as you like: they are kept.")
    _entry(page, "Results", "Each run writes over the result sheets. To keep one, rename it.")
    _entry(page, "Buttons", _TROUBLE if has_buttons else "For a Solve button, run once:  vaxloc buttons THIS-FILE.xlsx")
    if notes:
        looks.add_section(page, "About this workbook", _LAST)
    for note in notes:
        _say(page, note)
        page.add(height=4)
    return page


def buttons_page(name: str) -> Page:
    """For a workbook that was made without buttons."""
    page = _page(name, "Solve this plan")
    _add_buttons(page)
    looks.add_section(page, "What they do", _LAST)
    for caption, help in _BUTTON_HELP.items():
        _entry(page, caption, help)
    page.add(height=8)
    _say(page, _TROUBLE, looks.QUIET)
    return page


def add_solve_button(page: Page) -> None:
    """Beside a table's frozen header, where it is always in sight."""
    page.buttons.append(Button("Solve", BUTTONS["Solve"], 0, page.table_width, left=10, width=100))


def _page(name: str, title: str) -> Page:
    page = Page(name, [Column(17), *[Column(17)] * _LAST], tab_color=looks.AMBER, gridlines=False, landscape=False)
    _say(page, title, looks.TITLE)
    return page


def _add_example(page: Page, sheet: Sheet) -> None:
    margin, columns = (None, looks.PLAIN), [column for column in sheet.columns if column.example]
    columns.sort(key=lambda column: column.kind in ("latitude", "longitude"))  # so that both examples line up
    page.add([margin, *((c.name, looks.REQUIRED_HEADER if c.is_required else looks.HEADER) for c in columns)], 18)
    page.add([margin, *((str(c.example), looks.RULED) for c in columns)], 18)
    page.add([margin, *((str(c.unit) if c.unit else None, replace(looks.QUIET, size=9)) for c in columns)], 20)


def _add_buttons(page: Page) -> None:
    page.add(height=6)
    row = page.add(height=32)
    page.buttons += [Button(*button, row, 0, left=4 + 140 * at) for at, button in enumerate(BUTTONS.items())]


def _say(page: Page, text: str, style: Style = looks.PROSE) -> None:
    looks.add_paragraph(page, text, style, _LAST)


def _entry(page: Page, label: Value, text: str) -> None:
    looks.add_paragraph(page, text, looks.PROSE, _LAST, (label, _LINK if isinstance(label, Link) else _LABEL))
