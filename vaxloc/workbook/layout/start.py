"""The Start sheet, which stands in for a manual, and the buttons."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from vaxloc.reading.fields import Sheet
from vaxloc.study.schema import (
    AREAS,
    CURRENT_PLAN,
    DELIVERIES,
    DISTANCES,
    DOSES_GIVEN,
    GROUPS,
    ITEMS,
    MANUAL_PLAN,
    REGIONS,
    SCENARIOS,
    SETTINGS,
    SPEEDS,
    STATIONS,
    TEAMS,
    TURNOUT,
    VACCINES,
)
from vaxloc.text import Message, say, sentences
from vaxloc.workbook.layout import looks
from vaxloc.workbook.layout.page import Button, ColumnLook, Link, Page, Style, Value

# Each button's caption and its procedure in templates/vba/Vaxloc.bas.
BUTTONS = {
    "Solve": "VaxlocSolve",
    "Check": "VaxlocCheck",
    "Open report": "VaxlocOpenReport",
    "Email report": "VaxlocEmailReport",
    "Handouts": "VaxlocHandouts",
    "Keep plan": "VaxlocKeepPlan",
}
LATER_BUTTONS = ("Handouts", "Keep plan")  # a workbook of the first release is whole without them
# Heads the credits and caveats. It is also the name of the CSV file in which they travel.
ABOUT = "About this workbook"  # not for the catalogue

_BUTTON_HELP = {
    "Solve": Message(
        "Finds the best plan for the cells as they are now, saved or not. The status bar shows its progress."
    ),
    "Check": Message("Lists what is wrong with the input, with a link to each cell."),
    "Open report": Message("Shows the last plan in your browser, with maps and charts."),
    "Email report": Message("Opens a draft in your mail program. Nothing is sent until you send it."),
    "Handouts": Message("Writes a page to print for each station of the first scenario, and one for the public."),
    "Keep plan": Message("Makes the first scenario's plan the Current plan, with which later ones are compared."),
}
_TROUBLE = Message(
    "Enable macros when Excel asks. If they do not work, run in a terminal:  vaxloc doctor THIS-FILE.xlsm"
)
_QUESTIONS = {
    SCENARIOS: Message(
        "What if? One row for each case. A blank cell is as in Settings, and 20..60 step 10 tries each."
    ),
    VACCINES: Message("Are there several vaccines, or second doses? It needs the setting Weeks."),
    DELIVERIES: Message("When do the doses arrive? It needs the setting Weeks."),
    GROUPS: Message("Who comes first, and who takes which vaccines? It needs the setting Weeks."),
    DOSES_GIVEN: Message("What has happened so far, and what is left to do? It needs the setting Weeks."),
    TEAMS: Message("How many teams must go to those who live far from a station, and where on which day?"),
    DISTANCES: Message("How long are the journeys, by your own figures? A matrix works too."),
    SPEEDS: Message("How fast is each kind of road? It needs an OpenStreetMap extract in the setting Roads file."),
    MANUAL_PLAN: Message("How good is a plan of your own? Set Assignment to manual."),
    AREAS: Message("How many stations and staff may each state or area have?"),
    TURNOUT: Message("How many fewer come when the journey is long?"),
    CURRENT_PLAN: Message("What changes against the plan in force?"),
    ITEMS: Message("How many syringes, boxes and allowances does each station need, and what do they cost?"),
}
_LAST = 6  # column
_LABEL = replace(looks.PROSE, bold=True)
_LINK = replace(_LABEL, color=looks.LINK.color)


def start_page(name: str, notes: Sequence[str], has_buttons: bool, sheets: Mapping[Sheet, bool]) -> Page:
    """`sheets` says which of its input sheets the workbook shows, and `notes` has its credits and caveats."""
    page = _page(name, say("Plan a vaccination campaign"))
    _add_text(page, say("Which stations should open, how many {staff} does each need, and who goes where?"), looks.LEAD)
    if has_buttons:
        _add_buttons(page)
    _add_steps(page, has_buttons)
    _add_more(page, has_buttons, sheets)

    looks.add_section(page, say("Good to know"), _LAST)
    help = say("Click a column's heading to see what it means. Columns that you do not need can stay empty.")
    _entry(page, say("Help"), help)
    _entry(page, say("Your own work"), say("Add columns, formulas, charts and sheets as you like: they are kept."))
    _entry(page, say("Results"), say("Each run writes over the result sheets. To keep one, rename it."))
    buttons = _TROUBLE if has_buttons else say("For a Solve button, run once:  vaxloc buttons THIS-FILE.xlsx")
    _entry(page, say("Buttons"), buttons)
    if notes:
        looks.add_section(page, ABOUT, _LAST)
    for note in notes:
        _add_text(page, note)
        page.add(height=4)
    return page


def _add_steps(page: Page, has_buttons: bool) -> None:
    looks.add_section(page, say("Four steps"), _LAST)
    for number, sheet in enumerate((REGIONS, STATIONS), 1):
        _entry(page, Link(f"{number}  {sheet.name}", sheet.name), sheet.help, say("For example:"))
        _add_example(page, sheet)
    settings = say("Enter the Doses * that you have, or the Weeks in which to finish. Add a Radius if you want one.")
    _entry(page, Link(f"3  {SETTINGS.name}", SETTINGS.name), settings)
    if has_buttons:
        solve = say("Click Solve.")
    else:
        solve = say("Save and close this file, then run in a terminal:  vaxloc solve THIS-FILE.xlsx")
    _entry(page, say("4  Solve"), solve + "\n" + say("The plan appears on new sheets at the end: read Summary first."))
    required = say(
        "* is required. A column Demand can stand in for Population and Doses, and the Distances sheet for coordinates."
    )
    looks.add_paragraph(page, required, looks.QUIET, _LAST, (None, looks.PLAIN))


def _add_more(page: Page, has_buttons: bool, sheets: Mapping[Sheet, bool]) -> None:
    looks.add_section(page, say("When you need more"), _LAST)
    folded = say("Settings has more under each question: click the + at the left of its row.")
    hidden = say("To show a hidden sheet, right-click any tab and choose Unhide. In LibreOffice it is Show Sheet.")
    _add_text(page, sentences(folded, None if all(sheets.values()) else hidden), looks.QUIET)
    for sheet, question in _QUESTIONS.items():
        if sheet in sheets:
            label = Link(sheet.name, sheet.name) if sheets[sheet] else say("{sheet} (hidden)", sheet=sheet.name)
            _entry(page, label, question)
    rules = say(
        "Regions may have the columns Uptake %, Visit only, Radius, Must go to, Must not go to and Vaccinated so far. "
        "Stations may have Cost per dose, Cost per physician, Vaccinations per physician and Max physicians."
    )
    _entry(page, say("Single places"), rules, "" if AREAS in sheets else say("They need Format version 2."))
    address = say("For a page per station and one for the public, add a column Address to Stations.")
    how = say("Then click Handouts.") if has_buttons else say("Then run:  vaxloc handouts THIS-FILE.xlsx")
    _entry(page, say("Handouts"), address, how)
    _entry(page, say("For a board"), say("For two pages to edit in Word, run:  vaxloc report THIS-FILE.xlsx --brief"))
    steady = say("Each later plan lists what changes, and the objective people moved keeps that small.")
    how = say("Once a plan is in force, click Keep plan.")
    if not has_buttons:
        how = say("Once a plan is in force, run:  vaxloc keep THIS-FILE.xlsx")
    _entry(page, say("A steady plan"), f"{how}\n{steady}")


def buttons_page(name: str) -> Page:
    """For a workbook that was made without buttons."""
    page = _page(name, say("Solve this plan"))
    _add_buttons(page)
    looks.add_section(page, say("What they do"), _LAST)
    for caption, help in _BUTTON_HELP.items():
        _entry(page, caption, help)
    page.add(height=8)
    _add_text(page, str(_TROUBLE), looks.QUIET)
    return page


def add_solve_button(page: Page) -> None:
    """Beside a table's frozen header, where it is always in sight."""
    page.buttons.append(Button("Solve", BUTTONS["Solve"], 0, page.table_width, left=10, width=100))


def _page(name: str, title: str) -> Page:
    page = Page(name, [ColumnLook(17)] * (_LAST + 1), tab_color=looks.AMBER, gridlines=False, landscape=False)
    _add_text(page, title, looks.TITLE)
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


def _add_text(page: Page, text: str, style: Style = looks.PROSE) -> None:
    looks.add_paragraph(page, text, style, _LAST)


def _entry(page: Page, label: Value, *texts: str | Message) -> None:
    style = _LINK if isinstance(label, Link) else _LABEL
    looks.add_paragraph(page, sentences(*texts), looks.PROSE, _LAST, (label, style))
