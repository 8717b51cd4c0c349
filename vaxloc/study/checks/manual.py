"""The Manual plan sheet. Whether its people add up is for the scoring to say."""

from __future__ import annotations

import numpy as np
import pandas as pd

from vaxloc.base.errors import InputLog
from vaxloc.reading.cells import Grid, cell_text, quoted
from vaxloc.reading.layout.columns import Ids, read_table, resolve
from vaxloc.reading.layout.rows import drop_other_rows
from vaxloc.reading.layout.table import InputTable, find_table, require_columns
from vaxloc.reading.names import key
from vaxloc.study.checks.rates import apply_rates
from vaxloc.study.scenarios.options import Options
from vaxloc.study.schema import MANUAL_PLAN
from vaxloc.study.strays import note_strays
from vaxloc.text import say


def read_manual_plan(grid: Grid, regions: Ids, stations: Ids, options: Options, log: InputLog) -> pd.DataFrame | None:
    """One row for each pair. None if the sheet has no rows."""
    table = find_table(grid, MANUAL_PLAN, options.chosen[MANUAL_PLAN], log)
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
    log.errors += typed.all_problems()
    frame = typed.frame
    repeated = frame.duplicated(["Region", "Station"], keep=False) & (frame["Region"] != "") & (frame["Station"] != "")
    for position in np.flatnonzero(repeated & typed.blanks("People")).tolist():
        message = say("This region and station are also in another row. Delete one, or fill in People for both.")
        log.errors.append(typed.problem("Region", position, message, "twice"))
    if repeated.any():  # both parts of a split region were sent to one station
        frame = frame.groupby(["Region", "Station"], sort=False, as_index=False)[["People"]].sum(min_count=1)
    return frame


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
