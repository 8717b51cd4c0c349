"""The columns of Regions and Stations that are rules in format 2, and the planner's own in format 1."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from vaxloc.base.errors import InputLog
from vaxloc.reading.cells import quoted
from vaxloc.reading.fields import Field
from vaxloc.reading.layout.columns import Ids, Typed, read_table
from vaxloc.reading.numbers.column import Fault
from vaxloc.study.campaign.stations import read_dates
from vaxloc.study.checks.rates import apply_rates
from vaxloc.study.own_values import BETWEEN_IDS, key_of
from vaxloc.study.rules.units import check_distance_unit, style_of
from vaxloc.study.scenarios.declaring import Declared
from vaxloc.study.scenarios.options import Options
from vaxloc.study.schema import MUST_GO_TO, MUST_NOT_GO_TO, OWN_RADIUS, RULE_COLUMNS
from vaxloc.text import say


def read_rule_columns(
    places: Typed, stations: Ids, declared: Sequence[Declared], options: Options, log: InputLog
) -> None:
    """Adds those that are filled in to the frame."""
    rules = RULE_COLUMNS[places.table.sheet.name]
    table = replace(places.table, sheet=rules, chosen=options.chosen[rules])
    typed = read_table(table, style_of(declared, options), log)
    apply_rates(typed, options.period, options.style, log)
    if OWN_RADIUS in rules.columns:
        check_distance_unit(typed, OWN_RADIUS, declared)
        _resolve_lists(typed, stations)
    else:
        read_dates(typed, stations, options.style)
    log.errors += typed.all_problems()
    for column in rules.columns:
        if not typed.blanks(column.name).all():
            places.frame[key_of(column)] = typed.frame[column.name]


def _resolve_lists(typed: Typed, stations: Ids) -> None:
    must, must_not = (_lists(typed, column, stations) for column in (MUST_GO_TO, MUST_NOT_GO_TO))
    for position, (wanted, banned) in enumerate(zip(must, must_not, strict=True)):
        if both := wanted & banned:
            message = say(
                "{names} is also under Must go to. Take it out of one of the two cells.", names=quoted(min(both))
            )
            typed.fault(MUST_NOT_GO_TO.name, position, Fault("both", message))
    for column, lists in ((MUST_GO_TO, must), (MUST_NOT_GO_TO, must_not)):
        typed.frame[column.name] = pd.Series([BETWEEN_IDS.join(sorted(ids)) for ids in lists], dtype=str)


def _lists(typed: Typed, column: Field, stations: Ids) -> list[set[str]]:
    texts: list[str] = typed.frame[column.name].tolist()
    read = {text: _stations_in(text, stations) for text in set(texts)}
    lists = []
    for position, text in enumerate(texts):
        found = read[text]
        if isinstance(found, Fault):
            typed.fault(column.name, position, found)
        lists.append(set() if isinstance(found, Fault) else found)
    return lists


def _stations_in(text: str, stations: Ids) -> set[str] | Fault:
    def parts(separator: str) -> list[str]:
        return [part.strip() for part in text.split(separator) if part.strip()]

    names = [text] if text and stations.find(text) >= 0 else parts(";")
    unknown = [name for name in names if stations.find(name) < 0]
    if not unknown:
        return {stations.texts[stations.find(name)] for name in names}
    if len(parts(",")) > 1 and all(stations.find(name) >= 0 for name in parts(",")):
        return Fault("commas", say("Separate the stations by semicolons: {text}", text="; ".join(parts(","))))
    return stations.unknown(unknown[0])
