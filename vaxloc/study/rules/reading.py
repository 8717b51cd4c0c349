"""Reads all that format 2 adds, and checks that each objective has the sheet that it needs."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import pandas as pd

from vaxloc.base.errors import InputLog
from vaxloc.engine.model import objectives
from vaxloc.reading.cells import Grid
from vaxloc.reading.fields import Sheet
from vaxloc.reading.layout.columns import Ids, Typed
from vaxloc.study.checks.manual import read_plan_rows
from vaxloc.study.rules.columns import read_rule_columns
from vaxloc.study.rules.items import read_items
from vaxloc.study.rules.sheets import read_turnout
from vaxloc.study.scenarios.declaring import OBJECTIVE_ATTRIBUTES, Declared
from vaxloc.study.scenarios.options import Options
from vaxloc.study.schema import CURRENT_PLAN, ITEMS, TURNOUT
from vaxloc.study.settings import STEADY_OBJECTIVES
from vaxloc.text import say, sentences


class RuleSheets(NamedTuple):
    turnout: pd.DataFrame | None = None
    current_plan: pd.DataFrame | None = None
    items: pd.DataFrame | None = None


def read_rules(
    sheets: Mapping[Sheet, Grid],
    regions: Typed,
    stations: Typed,
    declared: Sequence[Declared],
    options: Options,
    log: InputLog,
) -> RuleSheets:
    """Also adds the rules' columns to the two tables."""
    if options.format_version >= 2:
        for places in (regions, stations):
            read_rule_columns(places, Ids(stations, or_names=True), declared, options, log)
    own = InputLog()
    turnout, current = read_turnout(sheets.get(TURNOUT), declared, options, own), None
    if CURRENT_PLAN in sheets:
        current = read_plan_rows(sheets[CURRENT_PLAN], CURRENT_PLAN, Ids(regions), Ids(stations), options, own)
    found = RuleSheets(turnout, current, read_items(sheets.get(ITEMS), options, log))
    if not own.errors:
        for each in declared:
            if each.scenario.settings.optimizes:
                _check_objectives(each, found, options.format_version, log)
            elif each.scenario.settings.assignment == "current" and current is None:
                message = say(
                    "Assignment is current, but there is no Current plan. Solve without this first, and then click "
                    "Keep plan, or run vaxloc keep."
                )
                log.errors.append(each.problem("assignment", message))
    log.extend(own)
    return found


def _check_objectives(declared: Declared, found: RuleSheets, format_version: int, log: InputLog) -> None:
    for attribute in OBJECTIVE_ATTRIBUTES:
        name = getattr(declared.scenario.settings, attribute)
        if name in STEADY_OBJECTIVES and found.current_plan is None:
            message = say(
                "The objective {name} needs a Current plan. Solve without this objective first, and then click Keep "
                "plan, or run vaxloc keep.",
                name=name,
            )
            log.errors.append(declared.problem(attribute, message))
        elif name == objectives.TURNOUT.name and found.turnout is None:
            need = say("The objective turnout needs rows on a sheet Turnout, with the columns Distance and Turnout %.")
            also = say("Also set Format version to 2.") if format_version < 2 else None
            log.errors.append(declared.problem(attribute, sentences(need, also)))
