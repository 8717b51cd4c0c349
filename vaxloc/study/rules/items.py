"""The rows of the sheet Items."""

from __future__ import annotations

import pandas as pd

from vaxloc.base.errors import InputLog
from vaxloc.reading.cells import Grid, quoted
from vaxloc.reading.names import fold
from vaxloc.reading.numbers.column import Fault
from vaxloc.study.hints import share_for_percentage
from vaxloc.study.rule_sheet import read_rule_sheet
from vaxloc.study.scenarios.options import Options
from vaxloc.study.schema import ITEMS
from vaxloc.text import say


def read_items(grid: Grid | None, options: Options, log: InputLog) -> pd.DataFrame | None:
    """With the defaults filled in. Only a Price may be blank."""
    typed = read_rule_sheet(grid, ITEMS, ("Item", "Per"), options, options.style, log)
    if typed is None:
        return None
    items = typed.frame.fillna({"Quantity": 1, "For every": 1, "Extra %": 0})
    names = items["Item"].tolist()
    for position, cell in typed.repeats("Item", map(fold, names)):
        message = say("{text} is also in {cell}. Give each row its own name.", text=quoted(names[position]), cell=cell)
        typed.fault("Item", position, Fault("twice", message))
    for position, (every, extra) in enumerate(zip(items["For every"], items["Extra %"], strict=True)):
        if every == 0:
            message = say("For every is 0. Type a number above 0, or clear the cell for 1.")
            typed.fault("For every", position, Fault("range", message))
        if 0 < extra < 1 and not typed.has_percent_sign("Extra %", position):
            log.notes.append(typed.problem("Extra %", position, share_for_percentage("Extra %", extra), "share"))
    log.errors += typed.all_problems()
    return items
