"""A planner's files as one sheet of a new plan, with an account of what was understood."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial, reduce
from pathlib import Path

import numpy as np

from vaxloc.base.errors import InputLog, InputProblem
from vaxloc.importing.columns import ImportedColumn, ImportedTable, has_daily_limits, imported
from vaxloc.importing.joining import joined
from vaxloc.importing.postcodes import place_by_postcode
from vaxloc.importing.questions import check_choices, check_understood, question
from vaxloc.importing.request import POSTCODE, Request
from vaxloc.importing.table_in_file import FoundTable, find_in_file
from vaxloc.reading.cells import Cell, Grid, address, cell_text, quoted
from vaxloc.reading.layout.matching import IGNORED, match, resembles
from vaxloc.reading.layout.qualifiers import qualifier
from vaxloc.reading.layout.table import SET_ASIDE
from vaxloc.reading.limits import MOST_LETTERS
from vaxloc.reading.names import key
from vaxloc.reading.numbers.column import NumberStyle
from vaxloc.study.checks.coordinates import note_odd_coordinates
from vaxloc.study.checks.places import find_places, read_places
from vaxloc.study.schema import OPENING_DAYS, REGIONS, RULE_COLUMNS
from vaxloc.study.shown_columns import is_postcode_heading
from vaxloc.text import listing, say, say_n, sentences


@dataclass(frozen=True, eq=False)
class ImportedSheet:
    grid: Grid
    notes: tuple[InputProblem, ...]
    problems: tuple[InputProblem, ...]  # with their cells in the new workbook
    account: tuple[str, ...]  # lines, which end with any questions
    has_questions: bool
    table: ImportedTable  # with the grid's rows


def import_sheet(paths: Sequence[Path], request: Request) -> ImportedSheet:
    """Joins the files' tables, and checks the result as the workbook's sheet will be checked."""
    request = replace(request, is_joined=len(paths) > 1)
    found = _tables(paths, request)
    needs_days = any(has_daily_limits(each.table) for each in found)
    tables = [imported(each, request, needs_days=needs_days) for each in found]
    table = reduce(partial(joined, request=request), tables)
    named = [each.table.chosen[POSTCODE] for each in found if POSTCODE in each.table.chosen]
    unplaced = place_by_postcode(table, named, request, request.postcodes) if request.postcodes else {}
    if not all("ID" in each.known for each in tables):
        _number_rows(table, request)
    for column in table.own:
        column.heading = _own_heading(column, table, request)
    grid = Grid(request.sheet.name, [list(row) for row in zip(*_columns(table, request), strict=True)])
    log, latitude = InputLog(), grid.rows[0].index("Latitude") if unplaced else 0
    for row, reason in unplaced.items():
        message = sentences(reason, say("Fill in Latitude and Longitude."))
        log.error(message, grid.name, address(row + 1, latitude), "postcode")
    if places := find_places(grid, request.sheet, {}, log):
        typed = read_places(places, NumberStyle(), None, log)
        note_odd_coordinates([typed], log)
        log.errors += typed.all_problems()
    notes = tuple(dict.fromkeys((*table.notes, *log.notes)))
    questions = _questions(table, found, request)
    return ImportedSheet(
        grid, notes, tuple(log.errors), (*_account(table, request), *questions), bool(questions), table
    )


def _tables(paths: Sequence[Path], request: Request) -> list[FoundTable]:
    found = [find_in_file(path, request) for path in paths]
    # Where some files have no headings, a bare letter is for those.
    unheaded = {(each.name, each.typed) for one in found if not one.header.is_written for each in one.choices}
    for at, one in enumerate(found):
        letters = unheaded & {(each.name, each.typed) for each in one.choices if each.is_letter}
        if letters and one.header.is_written:
            others = tuple(choice for choice in request.choices if choice not in letters)
            found[at] = find_in_file(one.path, replace(request, choices=others))
    for one in found:
        if one.header.looks_like_data:
            check_understood(one, request)
    check_choices(found, request)
    for one in found:
        check_understood(one, request)
    return found


def _number_rows(table: ImportedTable, request: Request) -> None:
    """A table without IDs is still a good start."""
    ids = table.known.setdefault("ID", ImportedColumn("ID", [None] * table.rows))
    taken, digits = set(map(cell_text, ids.cells)), len(str(table.rows))
    free = (
        text for number in itertools.count(1) if (text := f"{request.sheet.name[0]}{number:0{digits}}") not in taken
    )
    made = {at: next(free) for at, cell in enumerate(ids.cells) if cell is None}
    ids.cells = [made.get(at, cell) for at, cell in enumerate(ids.cells)]
    if numbers := list(made.values()):
        ids.add_fallback(say("numbered {first} to {last}", first=numbers[0], last=numbers[-1]))


def _columns(table: ImportedTable, request: Request) -> list[list[Cell]]:
    known = [table.known[column.name] for column in request.sheet.columns if column.name in table.known]
    limits = [column for column in request.sheet.columns if column.is_limit and column.kind == "whole"]
    headings = [column.heading for column in (*known, *(each for each in table.own if each.is_rival))]
    if OPENING_DAYS.name not in table.known and any(qualifier(h, c).per == "day" for h in headings for c in limits):
        known.append(ImportedColumn(OPENING_DAYS.name, [None] * table.rows))
    columns: list[list[Cell]] = [[column.heading, *column.cells] for column in (*known, *table.own)]
    for cells in columns:
        if long := [at for at, cell in enumerate(cells) if isinstance(cell, str) and len(cell) > MOST_LETTERS]:
            message = say(
                "Texts in the column {heading} were cut to the {most} letters that a cell holds.",
                heading=quoted(cells[0]),
                most=MOST_LETTERS,
            )
            table.notes.append(InputProblem(message, table.name))
            for at in long:
                cells[at] = cell_text(cells[at])[:MOST_LETTERS]
    return columns


def _own_heading(column: ImportedColumn, table: ImportedTable, request: Request) -> str:
    """A heading that would be read in the workbook, though it was not here, is set aside."""
    heading, sheet = column.heading, request.sheet
    if column.is_rival:
        return heading
    ignored = [each for each in sheet.columns if (each.name, IGNORED) in request.choices]
    published = match(heading, sheet.wide, {})
    if (published and published[0] in ignored) or any(resembles(heading, each) for each in ignored):
        return heading + SET_ASIDE
    rules = RULE_COLUMNS[sheet.name]
    if not match(heading, rules, {}) and any(resembles(heading, each) for each in rules.columns):
        return heading + SET_ASIDE
    if (found := match(heading, sheet, {})) is None or (found[0].on_request and found[0].name not in table.known):
        return heading
    used = table.known.get(found[0].name)
    is_outranked = used and used.heading == found[0].name and any(used.cells) and key(heading) != key(used.heading)
    return heading if is_outranked else heading + SET_ASIDE


def _account(table: ImportedTable, request: Request) -> list[str]:
    sums = [_sum(table.known[name]) for name in ("Population", "Demand", "Capacity") if name in table.known]
    names = {"sheet": request.sheet.name, "files": table.name}
    rows = say_n("{sheet}: {n} row from {files}.", "{sheet}: {n} rows from {files}.", table.rows, **names)
    lines = [sentences(rows, *sums)]
    known = [table.known[column.name] for column in request.sheet.columns if column.name in table.known]
    width = max(len(column.heading) for column in known)
    lines += [f"  {column.heading:{width}}  {column.source}" for column in known]
    others = [column.heading for column in table.own if not column.is_rival]
    rules = [heading for heading in others if match(heading, RULE_COLUMNS[request.sheet.name], {})]
    if rules:
        taken = say_n(
            "Taken as a rule: {headings}. If it is only for your own use, rename it in the workbook.",
            "Taken as rules: {headings}. Rename in the workbook any that is only for your own use.",
            len(rules),
            headings=list(map(quoted, rules)),
        )
        lines.append("  " + taken)
    if own := [quoted(heading) for heading in others if heading not in rules]:
        lines.append("  " + say("Kept as your own: {headings}", headings=listing(own, 8)))
    return lines


def _questions(table: ImportedTable, found: Sequence[FoundTable], request: Request) -> list[str]:
    needed = ["Latitude", "Longitude"]
    if request.sheet is REGIONS and "Demand" not in table.known:
        needed.append("Population")
    asked = {name for name, _ in request.choices} | {c.heading.partition(" (")[0] for c in table.own if c.is_rival}
    missing = [name for name in needed if name not in table.known and name not in asked]
    unnamed = ["Name"] if missing and "Name" not in table.known and "Name" not in asked else []
    lines = [line for each in found for line in question(each, [*unnamed, *missing], request)]
    if "Latitude" in missing and any(is_postcode_heading(column.heading) for column in table.own):
        lines.append(say("To place the rows by their postcodes, add --postcodes with GeoNames' file for your country."))
    return ["  " + say("Not found: {columns}", columns=missing), *lines] if missing else lines


def _sum(column: ImportedColumn) -> str:
    numbers = [cell for cell in column.cells if isinstance(cell, float) and 0 <= cell < np.inf]
    values = {"column": column.heading, "total": sum(numbers)}
    if others := len(column.cells) - len(numbers):
        return say("{column} adds up to {total:whole}, with {others} blank or wrong.", others=others, **values)
    return say("{column} adds up to {total:whole}.", **values)
