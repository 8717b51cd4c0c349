"""The sheets Areas and Turnout."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from vaxloc.base.errors import InputLog
from vaxloc.reading.cells import Grid, quoted
from vaxloc.reading.layout.columns import Typed
from vaxloc.reading.names import fold, suggestion
from vaxloc.reading.numbers.column import Fault
from vaxloc.study.hints import repeated_row, share_for_percentage
from vaxloc.study.rule_sheet import read_rule_sheet
from vaxloc.study.rules.units import check_distance_unit, style_of
from vaxloc.study.scenarios.declaring import Declared
from vaxloc.study.scenarios.options import Options
from vaxloc.study.schema import AREAS, TURNOUT
from vaxloc.text import say, sentences


def read_areas(grid: Grid | None, options: Options, log: InputLog) -> Typed | None:
    typed = read_rule_sheet(grid, AREAS, ("Area",), options, options.style, log)
    if typed is None:
        return None
    names, fewest, most = (typed.frame[name].to_numpy() for name in ("Area", "Min stations", "Max stations"))
    for position, cell in typed.repeats("Area", map(fold, names)):
        typed.fault("Area", position, repeated_row(names[position], cell))
    for position in np.flatnonzero(fewest > most).tolist():
        message = say(
            "Min stations {fewest:whole} is above Max stations {most:whole}. Change one of them.",
            fewest=fewest[position],
            most=most[position],
        )
        typed.fault("Min stations", position, Fault("above", message))
    log.errors += typed.all_problems()
    return typed


def check_area_names(
    areas: Typed, places: Sequence[Typed], declared: Sequence[Declared], as_saved: Sequence[Declared], log: InputLog
) -> None:
    """Scenarios may compare by different columns, so a row need only fit one of them."""
    if not declared or any("compare_by" in each.doubtful for each in declared):
        return
    every = [each.scenario.settings for each in (*declared, *as_saved)]
    values: dict[str, dict[str, str]] = {}
    for heading, column in {settings.area_name: settings.area_column for settings in every}.items():
        texts = {text for typed in places if column in typed.frame for text in typed.frame[column].tolist()}
        values[heading] = {fold(text): text for text in sorted(texts) if text}
    solved = dict.fromkeys(each.scenario.settings.area_name for each in declared)
    idle: dict[str, list[int]] = {}
    names = areas.frame["Area"].tolist()
    for position, name in enumerate(names):
        if not name:
            continue
        if any(fold(name) in known for known in values.values()):
            for heading in (heading for heading in solved if fold(name) not in values[heading]):
                idle.setdefault(heading, []).append(position)
            continue
        problem = say("No region or station has {name} as its {columns:or}.", name=quoted(name), columns=list(values))
        hint = suggestion(name, (text for known in values.values() for text in known.values()))
        advice = hint or say("Correct it, or name the column that has it in the setting Compare by.")
        log.errors.append(areas.problem("Area", position, sentences(problem, advice), "unknown area"))
    for heading, positions in idle.items():
        message = say(
            "In scenarios that compare by {column}, the limits for {names} do not apply.",
            column=heading,
            names=[quoted(names[position]) for position in positions],
        )
        log.notes.append(areas.problem("Area", positions[0], message, "area"))


def read_turnout(
    grid: Grid | None, declared: Sequence[Declared], options: Options, log: InputLog
) -> pd.DataFrame | None:
    """The nearest first."""
    typed = read_rule_sheet(grid, TURNOUT, ("Distance", "Turnout %"), options, style_of(declared, options), log)
    if typed is None:
        return None
    check_distance_unit(typed, TURNOUT.column("Distance"), declared)
    curve = typed.frame.dropna().sort_values("Distance", kind="stable")
    rows, distance, share = curve.index.tolist(), curve["Distance"].to_numpy(), curve["Turnout %"].to_numpy()
    for at in range(1, len(rows)):
        if distance[at] == distance[at - 1]:
            cell = typed.table.address(rows[at - 1], typed.table.columns["Distance"])
            typed.fault("Distance", rows[at], repeated_row(f"{distance[at]:g}", cell))
        elif share[at] > share[at - 1]:
            message = say(
                "Turnout is {far:points} here, but {near:points} for the shorter journey in {cell}. It may not rise "
                "with the distance: change one of them.",
                far=share[at],
                near=share[at - 1],
                cell=typed.table.address(rows[at - 1], typed.table.columns["Turnout %"]),
            )
            typed.fault("Turnout %", rows[at], Fault("rising", message))
    if len(rows) and 0 < share.max() <= 1:
        log.notes.append(typed.problem("Turnout %", rows[0], share_for_percentage("Turnout %", share[0]), "share"))
    log.errors += typed.all_problems()
    return curve.reset_index(drop=True)
