"""The sheet Speeds."""

from __future__ import annotations

import math
import re
from dataclasses import replace

from vaxloc.base.errors import InputLog
from vaxloc.reading.cells import Cell, Grid, quoted
from vaxloc.reading.layout.columns import Typed, read_table
from vaxloc.reading.layout.rows import drop_other_rows
from vaxloc.reading.layout.table import InputTable, find_table, require_columns
from vaxloc.reading.names import key, suggestion
from vaxloc.reading.numbers.column import Fault
from vaxloc.roads.speeds import MODES, OFF_ROAD, USUAL_SPEEDS
from vaxloc.study.hints import repeated_row
from vaxloc.study.scenarios.options import Options
from vaxloc.study.schema import SPEEDS
from vaxloc.study.strays import note_strays
from vaxloc.text import listing, say, sentences

OwnSpeeds = dict[str, tuple[tuple[str, float], ...]]  # by mode
_KINDS = {key(kind): kind for kind in USUAL_SPEEDS}


def blank_speeds() -> Grid:
    """A row for each kind of road, with its usual speeds beside the empty cells."""

    def usual(speeds: tuple[int, ...]) -> str:
        return say(
            "Usually {speeds} km/h", speeds=" / ".join(str(speed) if speed else say("closed") for speed in speeds)
        )

    rows: list[list[Cell]] = [[kind, *[None] * len(MODES), usual(speeds)] for kind, speeds in USUAL_SPEEDS.items()]
    return Grid(SPEEDS.name, [[*(column.name for column in SPEEDS.columns), "Notes"], *rows])


def read_speeds(grid: Grid | None, options: Options, log: InputLog, *, by_motorbike: bool) -> OwnSpeeds:
    modes = [mode for mode in MODES if by_motorbike or mode != "motorbike"]
    sheet = replace(SPEEDS, columns=SPEEDS.columns[: 1 + len(modes)])
    table = find_table(grid, sheet, options.chosen[SPEEDS], log) if grid else None
    if table is None or not table.rows or not require_columns(table, ("Road",), log):
        return {}
    drop_other_rows(table, log, _KINDS.values())
    _check_headings(table, log)
    note_strays(table, log, any_figures=True)
    typed = read_table(table, options.style, log)
    kinds, own = _kinds(typed), {}
    for mode in modes:
        speeds = dict(zip(kinds, typed.frame[mode.capitalize()].tolist(), strict=True))
        if speeds.get(OFF_ROAD) == 0:
            message = say("At 0, nobody could walk from a door to the road. Type a speed, or clear the cell.")
            typed.fault(mode.capitalize(), kinds.index(OFF_ROAD), Fault("range", message))
        own[mode] = tuple(sorted((kind, speed) for kind, speed in speeds.items() if not math.isnan(speed)))
    log.errors += typed.all_problems()
    return {mode: speeds for mode, speeds in own.items() if speeds}


def _check_headings(table: InputTable, log: InputLog) -> None:
    """A column of speeds that went unread would leave the usual ones in force, unnoticed."""
    for at, heading in table.header.headings.items():
        name = quoted(heading.text)
        if re.search(r"mph|mile|m/s|/ ?km|per km|knots", heading.text, re.IGNORECASE) and table.is_filled(at):
            message = say(
                "{name} is not in km/h. Convert its speeds, and head it Car, Bicycle, Foot or Motorbike.", name=name
            )
        elif at in table.own_columns() and re.search("speed|km", heading.text, re.IGNORECASE) and table.is_filled(at):
            message = say(
                "{name} is not a known column. Head it Car, Bicycle, Foot or Motorbike, or else Notes.", name=name
            )
        else:
            continue
        log.error(message, table.name, table.heading_cell(at))


def _kinds(typed: Typed) -> list[str]:
    texts = typed.frame["Road"].tolist()
    kinds = [_KINDS.get(key(text), "") for text in texts]
    for position, text in enumerate(texts):
        if not kinds[position]:
            problem = say("{text} is not a kind of road.", text=quoted(text)) if text else say("Road is blank.")
            all_kinds = say("The kinds are {kinds}.", kinds=listing(USUAL_SPEEDS, len(USUAL_SPEEDS)))
            hint = suggestion(text, USUAL_SPEEDS) or all_kinds
            typed.fault("Road", position, Fault("road", sentences(problem, hint)))
    for position, cell in typed.repeats("Road", kinds):
        typed.fault("Road", position, repeated_row(texts[position], cell))
    return kinds
