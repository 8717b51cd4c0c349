"""Which of a workbook's sheets are input."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress

from vaxloc.base.errors import InputError, InputLog, InputProblem
from vaxloc.reading.cells import Grid, cell_text, cell_texts, quoted
from vaxloc.reading.fields import Sheet
from vaxloc.reading.layout.headings import filled_rows, find_header, has_rows
from vaxloc.reading.names import is_near_miss, key
from vaxloc.study.entries import Layer, read_overrides, read_scenario_rows, read_settings
from vaxloc.study.own_items import holds_items
from vaxloc.study.schema import (
    CAMPAIGN_SHEETS,
    CURRENT_PLAN,
    INPUT_SHEETS,
    ITEMS,
    KEPT_MARK,
    NEWEST_FORMAT,
    RECORD_SHEET,
    RULE_SHEETS,
    SCENARIOS,
    SETTINGS,
    SPEEDS,
)
from vaxloc.study.settings import SETTING_FIELDS
from vaxloc.text import say, sentences


def sheet_for(name: str, among: Sequence[Sheet] = INPUT_SHEETS) -> Sheet | None:
    return next((sheet for sheet in among if key(name) in map(key, (sheet.name, *sheet.aliases))), None)


def _misspells(name: str, sheet: Sheet) -> bool:
    # Regions2 is a planner's copy, not a slip.
    return is_near_miss(name, sheet.name) and not key(name)[-1].isdigit()


def is_input_sheet(name: str, among: Sequence[Sheet] = INPUT_SHEETS) -> bool:
    """Whether the reader needs to see this sheet. That includes near misses, which it reports."""
    return sheet_for(name, among) is not None or any(_misspells(name, sheet) for sheet in among)


def given_layers(grids: Sequence[Grid], overrides: Sequence[str] = ()) -> list[Layer]:
    """Settings, --set and each scenario's row, without a word on their faults."""
    unheard = InputLog()
    sheets = pick_sheets(grids, unheard, (SETTINGS, SCENARIOS))
    layers = [read_settings(sheets.get(SETTINGS), unheard), read_overrides(overrides, unheard)]
    return layers + read_scenario_rows(sheets.get(SCENARIOS), unheard)


def format_of(settings: Layer) -> int:
    """A wrong value is reported with the scenarios."""
    entry = settings.entries.get("format_version")
    version = _number(cell_text(entry.value)) if entry else 1
    return int(version) if version in range(1, NEWEST_FORMAT + 1) else 1


def _number(version: str) -> float:
    try:
        return float(version.replace(",", "."))
    except ValueError:
        return 1


def is_kept_plan(grid: Grid) -> bool:
    """Whether `vaxloc keep` wrote it."""
    is_named_so = sheet_for(grid.name, (CURRENT_PLAN,)) is not None
    return is_named_so and any(KEPT_MARK in cell_texts(grid.rows[row]) for row in filled_rows(grid))


def sheets_in_use(grids: Sequence[Grid], overrides: Sequence[str] = ()) -> tuple[Sheet, ...]:
    """Some count only in format 2, or where Weeks or a Roads file is given: on Settings, in a scenario or by --set."""
    layers = given_layers(grids, overrides)

    def is_given(attribute: str) -> bool:
        given = [cell_text(layer.entries[attribute].value) for layer in layers if attribute in layer.entries]
        return any(key(text) not in map(key, ("none", *SETTING_FIELDS[attribute].blank_words)) for text in given)

    in_use: tuple[Sheet, ...] = INPUT_SHEETS
    if is_given("weeks"):
        in_use += CAMPAIGN_SHEETS
    if is_given("roads_file"):
        in_use += (SPEEDS,)
    if format_of(layers[0]) >= 2:
        has_own_items = any(
            sheet_for(grid.name, (ITEMS,)) and any(map(any, grid.rows)) and not holds_items(grid) for grid in grids
        )
        in_use += tuple(sheet for sheet in RULE_SHEETS if not (sheet is ITEMS and has_own_items))
    elif any(map(is_kept_plan, grids)):
        in_use += (CURRENT_PLAN,)
    return in_use


def input_grids(read: Callable[[Callable[[str], bool]], list[Grid]], overrides: Sequence[str] = ()) -> list[Grid]:
    """With the record of the last run. A planner's own sheet Deliveries is not among them."""
    others: set[str] = set()

    def is_usual(name: str) -> bool:
        if is_input_sheet(name) or key(name) == key(RECORD_SHEET):
            return True
        others.add(name)
        return False

    grids = read(is_usual)
    sheets = sheets_in_use(grids, overrides)
    if further := {name for name in others if is_input_sheet(name, sheets)}:
        grids += read(further.__contains__)
    if CURRENT_PLAN not in sheets and (plans := {name for name in others if sheet_for(name, (CURRENT_PLAN,))}):
        with suppress(InputError):  # a planner's own sheet need not be readable
            grids += filter(is_kept_plan, read(plans.__contains__))
    return grids


def pick_sheets(grids: Sequence[Grid], log: InputLog, among: Sequence[Sheet] = INPUT_SHEETS) -> dict[Sheet, Grid]:
    """The grid for each input sheet. Its proper name beats an alias."""
    picked = {}
    for sheet in among:
        proper = [grid for grid in grids if key(grid.name) == key(sheet.name)]
        aliased = [grid for grid in grids if sheet_for(grid.name, among) is sheet and _has_content(grid, sheet)]
        found = proper or aliased
        if len(found) > 1:
            names = [quoted(grid.name) for grid in found]
            said = say("The sheets {names} could each be {sheet}.", names=names, sheet=sheet.name)
            log.error(sentences(said, say("Rename those that should not be used.")))
        if found:
            picked[sheet] = found[0]
            if found[0].caveat:
                log.note(found[0].caveat, found[0].name)
            if found[0].is_hidden and has_rows(found[0]):
                message = say(
                    "This sheet is hidden, but its rows are read. To see it, right-click a tab and choose Unhide."
                )
                log.note(message, found[0].name, kind="hidden sheet")
        elif slips := [g for g in grids if _misspells(g.name, sheet) and _has_content(g, sheet)]:
            message = say(
                'This sheet\'s name is not known. Did you mean "{sheet}"? Rename it to that, or to something '
                "less alike if it is a sheet of your own.",
                sheet=sheet.name,
            )
            log.error(message, slips[0].name, "A1")
        elif sheet.required:
            said = say('There is no sheet "{sheet}".', sheet=sheet.name)
            log.error(sentences(said, say("Add it, or start from the template: vaxloc new plan.xlsx")))
    return picked


def _has_content(grid: Grid, sheet: Sheet) -> bool:
    """Whether a sheet under a name like ours holds our table, and is not a page of the planner's own."""
    if sheet is ITEMS:
        return holds_items(grid)
    if sheet.columns[0].kind == "id":
        return next(filled_rows(grid), None) is not None
    return find_header(grid, sheet, {}) is not None


def refuse_newer_format(version: str, sheet: str, cell: str) -> None:
    """Stop at once: what else looks wrong may be right in that format."""
    if _number(version) > NEWEST_FORMAT:
        message = say(
            "The workbook has format version {version}, and this vaxloc reads up to version {newest}. "
            "Install a newer vaxloc.",
            version=version,
            newest=NEWEST_FORMAT,
        )
        raise InputError([InputProblem(message, sheet, cell)])


def check_record(grids: Sequence[Grid]) -> None:
    for grid in grids:
        if key(grid.name) == key(RECORD_SHEET) and grid.rows and len(grid.rows[0]) > 1:
            refuse_newer_format(cell_text(grid.rows[0][1]), grid.name, "B1")
