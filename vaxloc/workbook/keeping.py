"""Makes a solved plan the Current plan, by the command and by the button alike."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from vaxloc.base.errors import InputError, InputLog, InputProblem
from vaxloc.base.files import why_not_writable, write_whole
from vaxloc.base.outputs import WORKBOOK
from vaxloc.reading.cells import Grid, address, cell_texts, is_blank_row, quoted
from vaxloc.reading.layout.headings import has_rows
from vaxloc.reading.layout.table import find_table
from vaxloc.reading.names import key
from vaxloc.results.figures import every_assignment
from vaxloc.results.result import Result, result_named
from vaxloc.results.tables import ASSIGNMENTS
from vaxloc.study.entries import Layer
from vaxloc.study.files import read_grids
from vaxloc.study.scenarios.options import read_options
from vaxloc.study.schema import CURRENT_PLAN, KEPT_MARK, SETTINGS
from vaxloc.study.sheets import given_layers, is_input_sheet, is_kept_plan, sheet_for
from vaxloc.text import say, sentences
from vaxloc.workbook.layout.inputs import input_page
from vaxloc.workbook.layout.page import Page
from vaxloc.workbook.macros import opened
from vaxloc.workbook.ooxml.graft import graft
from vaxloc.workbook.ooxml.sheet import tables_fit
from vaxloc.workbook.protection import why_protected
from vaxloc.workbook.restore import restore_results

_COLUMNS = ["Region", "Region name", "Station", "Station name", "People"]  # not for the catalogue


@dataclass(frozen=True)
class Keeping:
    page: Page
    kept: str
    replaced: str  # what was there, as in "3 stations for 8 regions"; blank for nothing

    @property
    def account(self) -> str:
        before = say("It replaces one of {before}.", before=self.replaced) if self.replaced else None
        effect = say(
            "From now on, the sheet Changes compares each plan with it. To change as little as possible, make new "
            "stations and people moved the first objectives."
        )
        return sentences(self.kept, before, effect)


def is_needed(sheet: str) -> bool:
    return is_input_sheet(sheet, (SETTINGS,)) or sheet_for(sheet, (CURRENT_PLAN,)) is not None


def keeping(results: Sequence[Result], scenario: str | None, grids: Sequence[Grid]) -> Keeping:
    """`grids` are the sheets that are needed. Raises InputError where any of the planner's own work would be lost."""
    result = result_named(results, scenario)
    if not len(result.assignments):
        lack = say(
            "The scenario {name} sends nobody to a station, so there is nothing to keep.", name=quoted(result.name)
        )
        advice = say("Name another with --scenario, or put it first on Scenarios and solve again.")
        raise InputError(sentences(lack, advice) if len(results) > 1 else lack)
    rows = every_assignment(result)[_COLUMNS].to_numpy(object).tolist()
    grid = Grid(CURRENT_PLAN.name, [[*_COLUMNS, KEPT_MARK], *([*row[:-1], int(row[-1]), result.name] for row in rows)])
    old = next((each for each in grids if sheet_for(each.name, (CURRENT_PLAN,))), None)
    page = replace(input_page(CURRENT_PLAN, grid), name=old.name if old else CURRENT_PLAN.name, is_input=True)
    kept = say(
        "The plan of {scenario} is now the Current plan: {stations:stations} for {people:people}.",
        scenario=quoted(result.name),
        stations=result.assignments["Station"].nunique(),
        people=result.assignments["People"].sum(),
    )
    return Keeping(page, kept, _replaceable(old, grids) if old else "")


def _replaceable(old: Grid, grids: Sequence[Grid]) -> str:
    """What the sheet holds."""
    if all(map(is_blank_row, old.rows)):
        return ""
    options = read_options(given_layers(grids)[0], Layer(), InputLog())
    table = find_table(old, CURRENT_PLAN, options.chosen[CURRENT_PLAN], InputLog())
    is_plan = table is not None and {"Region", "Station"} <= set(table.columns)
    if table is None or not is_plan or (has_rows(old) and not (options.format_version >= 2 or is_kept_plan(old))):
        message = say("This sheet is your own, so it was left as it is. Rename it, and keep the plan again.")
        raise InputError([InputProblem(message, old.name)])
    ours = {key(heading) for heading in (*ASSIGNMENTS.headings, KEPT_MARK)}
    taken = {*table.columns.values(), *(at for at, text in table.own_columns().items() if key(text) in ours)}
    width = max(map(len, old.rows))
    for column in (at for at in range(width) if at not in taken and table.is_filled(at)):
        message = say(
            "This column is your own and would be lost, so nothing was changed. Move it to another sheet or rename "
            "the sheet, and keep the plan again."
        )
        raise InputError([InputProblem(message, old.name, address(table.header.row, column))])
    if not table.rows:
        return ""
    regions, stations = (set(cell_texts(table.cells(table.columns[name]))) - {""} for name in ("Region", "Station"))
    return say("{stations:stations} for {regions:regions}", stations=len(stations), regions=len(regions))


def keep(path: Path, scenario: str | None) -> tuple[str, list[str]]:
    """What to tell the planner, and any warnings."""
    if path.suffix.lower() not in WORKBOOK or path.is_dir():
        said = say("A plan can be kept only in an .xlsx or .xlsm workbook.")
        raise InputError(sentences(said, say("Name the one that vaxloc solve wrote.")))
    with opened(path) as book:
        as_read = path.read_bytes()
        results, stale = restore_results(path)
        found = keeping(results, scenario, read_grids(path, is_needed))
        slot = book.find(found.page.name)
        why = why_protected(book, path.name) or why_not_writable(path)
        if slot and not tables_fit(book.package, slot.part, found.page):
            why = other_table(found.page)
        if not why:
            graft(book, [found.page])
            content = book.package.to_bytes()
            why = None if path.read_bytes() == as_read else say("{file} was saved meanwhile.", file=path.name)
        if why:
            raise InputError(sentences(why, say("Nothing was changed.")))
    write_whole(path, content, like=path)
    return found.account, [earlier_inputs()] if stale else []


def other_table(page: Page) -> str:
    return say("{sheet} holds an Excel table with other columns. Rename the sheet.", sheet=quoted(page.name))


def earlier_inputs() -> str:
    return say("The inputs have changed since this plan was solved. It was kept as it was solved.")
