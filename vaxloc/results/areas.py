"""How each state, or each area of Compare by, is served: the share, the journeys, and the stations in it."""

from __future__ import annotations

import math
import re
from dataclasses import replace

import numpy as np
import pandas as pd

from vaxloc.results.figures import (
    NO_STATE,
    Journeys,
    journeys_by,
    of_eligible,
    positions,
    texts,
    towards_target,
    with_states,
)
from vaxloc.results.result import Result
from vaxloc.results.tables import BY_AREA, BY_STATE, ELIGIBLE, OF_ELIGIBLE, OF_TARGET, TARGET, VACCINATED

NO_AREA = "(blank)"
_OF_STATIONS = ["Stations", "Physicians", "People coming in", "People going out"]


def by_state(result: Result, *, visits_are_journeys: bool = True) -> pd.DataFrame:
    """One row per state, by name. Regions and stations without a state share a last row, so the columns add up."""
    table = _by_state(result, visits_are_journeys)
    shown = table.assign(State=[state or NO_STATE for state in table["Area"]])[list(BY_STATE.headings)]
    return shown.assign(**_so_far(result, "State", table["Area"]))


def _so_far(result: Result, column: str, areas: pd.Series[str]) -> dict[str, np.ndarray]:
    def summed(regions: pd.DataFrame) -> pd.DataFrame:
        return regions.groupby(texts(result.regions[column])).sum().reindex(texts(areas))

    columns: dict[str, pd.Series[float]] = {}
    if (regions := towards_target(result)) is not None:
        sums = summed(regions)
        columns |= {VACCINATED: sums[VACCINATED], OF_TARGET: sums["Reached"] / sums[TARGET]}
    if (regions := of_eligible(result)) is not None:
        sums = summed(regions)
        columns |= {ELIGIBLE: sums[ELIGIBLE].round(), OF_ELIGIBLE: sums["Reached"] / sums[ELIGIBLE]}
    return {name: values.to_numpy() for name, values in columns.items()}


def _by_state(result: Result, visits_are_journeys: bool) -> pd.DataFrame:
    trips = with_states(result)
    crossings = trips.loc[trips["Crosses"], ["From", "To", "People"]]
    arriving, leaving = (crossings.groupby(end)["People"].sum() for end in ("To", "From"))
    staff = result.staffing.groupby(texts(result.staffing["State"]))["Physicians"].agg(["size", "sum"])
    table = _residents(result, trips, "State", list(staff.index), visits_are_journeys)
    for name, values in zip(_OF_STATIONS, (staff["size"], staff["sum"], arriving, leaving), strict=True):
        table[name] = [int(values.get(state, 0)) for state in table["Area"]]
    return table


def by_area(result: Result, *, visits_are_journeys: bool = True) -> pd.DataFrame:
    """Where the stations have no area, their columns are blank."""
    if "Area" not in result.regions:
        return by_state(result, visits_are_journeys=visits_are_journeys).rename(columns={"State": "Area"})
    if "Area" in result.stations:
        hosts = texts(result.stations["Area"])[positions(result.staffing["Station"], result.stations["ID"])]
        as_states = replace(
            result,
            regions=result.regions.assign(State=result.regions["Area"]),
            staffing=result.staffing.assign(State=hosts),
        )
        table = _by_state(as_states, visits_are_journeys)
    else:
        table = _residents(result, with_states(result), "Area", [], visits_are_journeys)
    shown = table.assign(Area=[area or NO_AREA for area in table["Area"]]).reindex(columns=list(BY_AREA.headings))
    return shown.assign(**_so_far(result, "Area", table["Area"]))


def _residents(
    result: Result, trips: pd.DataFrame, column: str, others: list[str], visits_are_journeys: bool
) -> pd.DataFrame:
    def home(table: pd.DataFrame) -> np.ndarray:
        return np.append(texts(result.regions[column]), "")[positions(table["Region"], result.regions["ID"])]

    measured = trips if visits_are_journeys else result.assignments
    journeys = journeys_by(measured, home(measured))
    served, unserved = (table["People"].groupby(home(table)).sum() for table in (trips, result.unserved))
    if VACCINATED in result.regions:  # an area that is done still counts towards the target
        others = [*others, *texts(result.regions[column])[result.regions[VACCINATED] > 0]]
    if ELIGIBLE in result.regions:  # and one that gets nothing in the plan's period has its share too
        others = [*others, *texts(result.regions[column])[result.regions[ELIGIBLE] > 0]]
    rows = []
    for area in sorted(map(str, {*served.index, *unserved.index, *others}), key=naturally):
        people, left, own = int(served.get(area, 0)), int(unserved.get(area, 0)), journeys.get(area, Journeys([], []))
        spread = [own.mean, *map(own.quantile, (0.5, 0.75, 0.9, 1))] if own.people else [math.nan] * 5
        share = people / (people + left) if people or left else math.nan
        rows.append((result.name, area, people, *spread, left, share))
    return pd.DataFrame(rows, columns=[name for name in BY_AREA.headings if name not in _OF_STATIONS])


def naturally(name: str) -> tuple[object, ...]:
    """Band 2 before band 10, and the blank last."""
    return not name, re.sub(r"\d{1,18}", lambda digits: digits[0].zfill(18), name.casefold()), name
