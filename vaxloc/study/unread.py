"""Sheets that are not read and yet look like input. They stay the planner's own, who is told."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterable, Sequence
from itertools import islice

from vaxloc.base.errors import InputLog
from vaxloc.reading.cells import Grid, cell_texts
from vaxloc.reading.fields import Sheet
from vaxloc.reading.files.marks import Wanted
from vaxloc.reading.files.tops import TOP_ROWS
from vaxloc.reading.layout.columns import Ids
from vaxloc.reading.layout.headings import filled_rows
from vaxloc.reading.layout.matching import match
from vaxloc.reading.names import is_near_miss, key, split_unit
from vaxloc.reading.numbers.spelling import is_figure
from vaxloc.reading.vocabulary import keys, words
from vaxloc.study.entries import attribute_of
from vaxloc.study.hints import how_to_use_format_2
from vaxloc.study.own_items import may_be_meant_as_items, what_items_need
from vaxloc.study.schema import (
    AREAS,
    CURRENT_PLAN,
    DELIVERIES,
    DISTANCES,
    DOSES_GIVEN,
    GROUPS,
    INTERVAL,
    ITEMS,
    MANUAL_PLAN,
    RECORD_SHEET,
    REGIONS,
    RULE_SHEETS,
    SCENARIOS,
    SETTINGS,
    SPEEDS,
    STATIONS,
    TEAMS,
    TURNOUT,
    VACCINES,
)
from vaxloc.text import say, sentences

SHEET_NOT_READ = "sheet not read"  # not for the catalogue
Tops = Callable[[Wanted], list[Grid]]  # gives the first rows of the wanted sheets

_FILLER = keys(words("sheets")["filler"])
_WORD = re.compile(r"[A-Z]?[a-z]+(?![^\W\d_A-Z])|[^\W\d_]+")  # also those of AgeGroups
# Vaxloc's own pages show examples and settings. A planner may keep a Summary under a longer name.
_OUR_PAGE = re.compile(rf"Summary.*|(Start|Buttons|Problems)( \(.*\))?|xlwings\.conf|{re.escape(RECORD_SHEET)}")
# A table has a sheet's headings if it has one column of each group.
_TELLING = {
    DISTANCES: (("Region",), ("Station",), ("Distance",)),
    MANUAL_PLAN: (("Region",), ("Station",)),
    CURRENT_PLAN: (("Region",), ("Station",)),
    AREAS: (("Area",), ("Min stations", "Max stations", "Max physicians")),
    TURNOUT: (("Distance",), ("Turnout %",)),
    ITEMS: (("Item",), ("Per",)),
    DOSES_GIVEN: (("Week",), ("First doses", "Second doses")),
    TEAMS: (("Team",), ("People per day",)),
    DELIVERIES: (("Week",), ("Doses",)),
    VACCINES: (("Vaccine",), (INTERVAL.name, "Wastage %")),
    GROUPS: (("Group",), ("Priority", "Willing %")),
    SPEEDS: (("Road",), ("Car", "Bicycle", "Foot")),
    REGIONS: (("ID", "Name"), ("Population", "Demand")),
    STATIONS: (("ID", "Name"), ("Capacity", "Minimum", "Latitude")),
}


def unread_sheets(grids: Sequence[Grid], picked: Collection[Grid], tops: Tops | None) -> list[Grid]:
    """Those of `grids` that lost to a better name, and all that were not opened."""

    def is_in_question(name: str) -> bool:
        is_set_aside = any(_has_phrase(_words(name), phrase) for phrase in words("sheets")["set_aside"])
        return not is_set_aside and not _OUR_PAGE.fullmatch(name)

    opened = {grid.name for grid in grids}
    unread = [grid for grid in grids if is_in_question(grid.name) and not any(grid is each for each in picked)]
    return unread + (tops(lambda name: name not in opened and is_in_question(name)) if tops else [])


def note_unread_sheets(
    unread: Iterable[Grid], in_use: Collection[Sheet], regions: Ids, stations: Ids, log: InputLog
) -> None:
    for grid in unread:
        rows = [cell_texts(grid.rows[index]) for index in islice(filled_rows(grid), TOP_ROWS)]
        is_called = [sheet for sheet in RULE_SHEETS if key(sheet.name) == key(grid.name)]
        if _are_results(rows) and not is_called:  # the Current plan may be pasted from Assignments
            continue
        if is_called == [ITEMS] and AREAS in in_use:  # in format 2, so its content is not vaxloc's
            if may_be_meant_as_items(grid):
                log.note(sentences(say("This table is not read."), what_items_need(), _how_to_set_aside()), grid.name)
            continue
        named, headed = _by_name(grid.name, rows, in_use), _by_headings(rows, regions, stations)
        if is_called and is_called[0] in headed and is_called[0] not in in_use:
            log.note(sentences(say("This table is not read."), how_to_use_format_2(), _how_to_set_aside()), grid.name)
            continue
        if named and (named in headed or (not headed and named not in RULE_SHEETS)):
            sheet = named
        elif headed:
            sheet = headed[0]
        else:
            continue
        if sheet in in_use:
            log.note(_advice(grid, sheet), grid.name, kind=SHEET_NOT_READ)
        elif sheet in RULE_SHEETS:
            message = say(
                "This table is not read. It looks like {sheet}, which counts only under that name, and where Format "
                "version is 2.",
                sheet=sheet.name,
            )
            log.note(sentences(message, _how_to_set_aside()), grid.name)
        else:
            message = say(
                "This table is not read. It looks like {sheet}, which counts only where the setting {setting} is "
                "filled in.",
                sheet=sheet.name,
                setting="Roads file" if sheet is SPEEDS else "Weeks",
            )
            log.note(sentences(message, _how_to_set_aside()), grid.name)


def _advice(grid: Grid, sheet: Sheet) -> str:
    problem = say("This table is not read, although it looks like {sheet}.", sheet=sheet.name)
    if grid.is_csv:
        fix = say('To use it, put its rows in the file "{sheet}.csv".', sheet=sheet.name)
    else:
        fix = say('To use it, put its rows on a sheet named "{sheet}", which may be hidden.', sheet=sheet.name)
    return sentences(problem, fix, _how_to_set_aside())


def _how_to_set_aside() -> str:
    return say('If it is not meant for the plan, add "{word}" to its name.', word=words("sheets")["set_aside"][0])


def _words(name: str) -> list[str]:
    return [key(word) for word in _WORD.findall(name)]


def _has_phrase(name: list[str], phrase: str) -> bool:
    return f" {' '.join(_words(phrase))} " in f" {' '.join(name)} "


def _by_name(name: str, rows: list[list[str]], among: Collection[Sheet]) -> Sheet | None:
    """Age groups are groups, and so are Groups North; but Group leaders are not."""
    whole = _words(split_unit(name)[0])
    core = [word for word in whole if len(word) > 1 and word not in _FILLER]
    endings = {"".join(parts[start:]) for parts in (whole, core) for start in range(len(parts))}
    by_ending = [sheet for sheet in among if any(_is_called(ending, sheet) for ending in endings)]
    by_start = [sheet for sheet in among if core[:1] == [key(sheet.name)]]
    return next((sheet for sheet in by_ending + by_start if _holds_table(rows, sheet)), None)


def _is_called(text: str, sheet: Sheet) -> bool:
    names = (sheet.name, *sheet.aliases, *words("sheets")["alike"].get(sheet.name, ()))
    return text in keys(names) or (len(sheet.name) > 7 and is_near_miss(text, sheet.name))


def _holds_table(rows: list[list[str]], sheet: Sheet) -> bool:
    """As against notes or a list of names: it has figures, or rows under the sheet's first heading."""
    has_figures = any(sum(map(bool, row)) > 1 and any(map(is_figure, row)) for row in rows[1:])
    return has_figures or any(sheet.columns[0].name in _columns(row, sheet).values() for row in rows[:-1])


def _columns(row: list[str], sheet: Sheet) -> dict[int, str]:
    return {column: found[0].name for column, text in enumerate(row) if text and (found := match(text, sheet, {}))}


def _are_results(rows: list[list[str]]) -> bool:
    """Every result table starts with the scenario, also one that was renamed or saved as a file."""
    return bool(rows) and rows[0][0] == SCENARIOS.columns[0].name and not _heads_scenarios(rows[0])


def _heads_scenarios(row: list[str]) -> bool:
    others = [text for text in row if text and not match(text, SCENARIOS, {})]
    settings = [text for text in others if attribute_of(text)]
    return bool(_columns(row, SCENARIOS)) and bool(settings) and 2 * len(settings) >= len(others)


def _by_headings(rows: list[list[str]], regions: Ids, stations: Ids) -> list[Sheet]:
    """The likeliest first."""
    found = [sheet for sheet in _TELLING if any(_heads(rows[at:], sheet) for at in range(len(rows)))]
    if _is_matrix(rows, regions, stations) or _is_matrix(rows, stations, regions):
        found.append(DISTANCES)
    if any(map(_heads_scenarios, rows[:-1])):
        found.append(SCENARIOS)
    if _holds_settings(rows):
        found.append(SETTINGS)
    return found


def _heads(rows: list[list[str]], sheet: Sheet) -> bool:
    """Whether the first row has the sheet's headings, and another is filled in under them."""
    columns = _columns(rows[0], sheet)
    return any(
        all(any(name in group and any(row[at : at + 1]) for at, name in columns.items()) for group in _TELLING[sheet])
        for row in rows[1:]
    )


def _is_matrix(rows: list[list[str]], down: Ids, across: Ids) -> bool:
    """IDs that are numbers do not count, since any table of small figures has them."""

    def count(texts: Iterable[str], ids: Ids) -> int:
        return sum(ids.find(text) >= 0 for text in texts if any(map(str.isalpha, text)))

    return any(
        count(row[1:], across) > 1 and count((below[0] for below in rows[at + 1 :]), down) > 1
        for at, row in enumerate(rows[:5])
    )


def _holds_settings(rows: list[list[str]]) -> bool:
    is_headed = any(len(set(_columns(row, SETTINGS).values())) == len(SETTINGS.columns) for row in rows)
    return is_headed and any(attribute_of(row[at]) and row[at + 1] for row in rows for at in range(len(row) - 1))
