"""The sheets Manual plan and Current plan. Whether their people add up is for the scoring to say."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from vaxloc.base.errors import InputLog
from vaxloc.reading.cells import Grid, cell_text, cell_texts, quoted
from vaxloc.reading.fields import Sheet
from vaxloc.reading.layout.columns import Ids, Typed, read_table, resolve
from vaxloc.reading.layout.rows import drop_other_rows
from vaxloc.reading.layout.table import InputTable, find_table, require_columns
from vaxloc.reading.names import fold, key
from vaxloc.study.checks.rates import apply_rates
from vaxloc.study.scenarios.options import Options
from vaxloc.study.schema import CURRENT_PLAN
from vaxloc.study.strays import note_strays
from vaxloc.text import say, say_n, sentences


def read_plan_rows(
    grid: Grid, sheet: Sheet, regions: Ids, stations: Ids, options: Options, log: InputLog
) -> pd.DataFrame | None:
    """One row for each pair. None if the sheet has no rows."""
    table = find_table(grid, sheet, options.chosen[sheet], log)
    if table is None or not table.rows or not require_columns(table, ("Region", "Station"), log):
        return None
    drop_other_rows(table, log, regions)
    if _has_several_scenarios(table, log) or not table.rows:
        return None
    note_strays(table, log, any_figures=True)
    typed = read_table(table, options.style, log)
    apply_rates(typed, options.period, options.style, log)
    for name, ids in (("Region", regions), ("Station", stations)):
        resolve(typed, name, ids)
        typed.require(name, say("The {column} is blank. Fill in its ID, or delete the row.", column=name))
        _note_other_names(typed, name, ids, log)
    if sheet is CURRENT_PLAN:
        _advise_on_lost_stations(typed)
    log.errors += typed.all_problems()
    frame = typed.frame
    repeated = frame.duplicated(["Region", "Station"], keep=False) & (frame["Region"] != "") & (frame["Station"] != "")
    for position in np.flatnonzero(repeated & typed.blanks("People")).tolist():
        message = say("This region and station are also in another row. Delete one, or fill in People for both.")
        log.errors.append(typed.problem("Region", position, message, "twice"))
    if repeated.any():  # both parts of a split region were sent to one station
        frame = frame.groupby(["Region", "Station"], sort=False, as_index=False)[["People"]].sum(min_count=1)
    return frame


def _note_other_names(typed: Typed, column: str, ids: Ids, log: InputLog) -> None:
    """Pasted rows have a name beside each ID, and a planner may change that alone."""
    table = typed.table
    for at in (at for at, heading in table.own_columns().items() if key(heading) == key(f"{column} name")):
        cells = list(zip(typed.frame[column].tolist(), cell_texts(table.cells(at)), strict=True))
        known = {code: ids.name_at(ids.find(code)) for code, _ in set(cells) if code}
        wrong = [row for row, (code, name) in enumerate(cells) if _contradicts(name, code, known.get(code, ""))]
        if wrong:
            code, name = cells[wrong[0]]
            fact = say(
                "This name is {name}, but {id} beside it is the ID of {known}. Only the ID counts, so change that if "
                "you mean another place.",
                name=quoted(name),
                id=quoted(code),
                known=quoted(known[code]),
            )
            more = say_n("{n} more row is like this.", "{n} more rows are like this.", len(wrong) - 1)
            log.notes.append(table.problem(wrong[0], at, sentences(fact, more if wrong[1:] else None), "other name"))


def _contradicts(name: str, code: str, known: str) -> bool:
    return bool(name and known) and fold(name) not in (fold(known), fold(code))


def _advise_on_lost_stations(typed: Typed) -> None:
    advice = say("A station that has closed keeps its row there, with the Status closed.")
    problems = typed.problems.get("Station", {})
    for position, problem in problems.items():
        if problem.kind.endswith("unknown ID"):
            problems[position] = replace(problem, message=sentences(problem.message, advice))


def _has_several_scenarios(table: InputTable, log: InputLog) -> bool:
    """A pasted Assignments sheet holds every scenario's plan, and so each person several times."""
    for column, heading in table.own_columns().items():
        if key(heading) != "scenario":
            continue
        names = [quoted(name) for name in dict.fromkeys(map(cell_text, table.cells(column))) if name]
        if len(names) > 1:
            message = say(
                "These rows hold the plans of {names}. Keep the rows of one and delete the rest.", names=names
            )
            log.error(message, table.name, table.heading_cell(column))
            return True
    return False
