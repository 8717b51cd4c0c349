"""How each state, or each area of Compare by, fares: the share served, the journeys, and who is far behind."""

from __future__ import annotations

import math
import re
from dataclasses import replace

import numpy as np
import pandas as pd

from vaxloc.results.figures import NO_STATE, Journeys, journeys_by, positions, texts, with_states
from vaxloc.results.numbers import listing
from vaxloc.results.result import Reason, Result
from vaxloc.text.formats import percent

NO_AREA = "(blank)"
SHARE_COLUMNS = ("Unserved", "Share served")  # the share from 0 to 1
BY_STATE_COLUMNS = (
    "Scenario",
    "State",
    "People",  # who live there and are served; the distances are theirs too
    "Stations",
    "Physicians",
    "Mean distance",
    "Median distance",
    "75% within",
    "90% within",
    "Longest distance",
    "People coming in",
    "People going out",
)
BY_AREA_COLUMNS = ("Scenario", "Area", *BY_STATE_COLUMNS[2:], *SHARE_COLUMNS)
_OF_STATIONS = ["Stations", "Physicians", "People coming in", "People going out"]
_FAR_BEHIND = 0.75  # of the share served everywhere else


def by_state(result: Result) -> pd.DataFrame:
    """One row per state, by name. Regions and stations without a state share a last row, so the columns add up."""
    trips = with_states(result)
    crossings = trips.loc[trips["Crosses"], ["From", "To", "People"]]
    arriving, leaving = (crossings.groupby(end)["People"].sum() for end in ("To", "From"))
    staff = result.staffing.groupby(texts(result.staffing["State"]))["Physicians"].agg(["size", "sum"])
    table = _residents(result, trips, "State", list(staff.index))
    for name, values in zip(_OF_STATIONS, (staff["size"], staff["sum"], arriving, leaving), strict=True):
        table[name] = [int(values.get(state, 0)) for state in table["Area"]]
    table["State"] = [state or NO_STATE for state in table["Area"]]
    return table[[*BY_STATE_COLUMNS, *SHARE_COLUMNS]]


def by_area(result: Result) -> pd.DataFrame:
    """Stations have a state but no other area, so for any other their columns are blank."""
    if "Area" not in result.regions:
        return by_state(result).rename(columns={"State": "Area"})
    table = _residents(result, with_states(result), "Area", [])
    return table.assign(Area=[area or NO_AREA for area in table["Area"]]).reindex(columns=list(BY_AREA_COLUMNS))


def _residents(result: Result, trips: pd.DataFrame, column: str, others: list[str]) -> pd.DataFrame:
    def home(table: pd.DataFrame) -> np.ndarray:
        return np.append(texts(result.regions[column]), "")[positions(table["Region"], result.regions["ID"])]

    served, unserved = journeys_by(trips, home(trips)), result.unserved["People"].groupby(home(result.unserved)).sum()
    rows = []
    for area in sorted(map(str, {*served, *unserved.index, *others}), key=_naturally):
        journeys, left = served.get(area) or Journeys([], []), int(unserved.get(area, 0))
        spread = [journeys.mean, *(journeys.quantile(q) for q in (0.5, 0.75, 0.9, 1))]
        share = journeys.people / (journeys.people + left) if journeys.people or left else math.nan
        rows.append((result.name, area, journeys.people, *(spread if journeys.people else [math.nan] * 5), left, share))
    return pd.DataFrame(rows, columns=[name for name in BY_AREA_COLUMNS if name not in _OF_STATIONS])


def _naturally(name: str) -> tuple[object, ...]:
    """Band 2 before band 10, and the blank last."""
    return not name, re.sub(r"\d{1,18}", lambda digits: digits[0].zfill(18), name.casefold()), name


def area_label(result: Result, area: str) -> str:
    """A bare 1 or "high" says nothing without its column."""
    return f"{result.settings.compare_by} {area}" if "Area" in result.regions else area


def far_behind(result: Result) -> tuple[str, ...]:
    """A warning about the areas that get far less than the rest."""
    if not len(result.unserved) or not ("Area" in result.regions or texts(result.regions["State"]).any()):
        return ()
    table = by_area(result).dropna(subset="Share served").sort_values(["Share served", "People"], kind="stable")
    served, demand = table["People"].astype(float), (table["People"] + table["Unserved"]).astype(float)
    elsewhere = (served.sum() - served) / (demand.sum() - demand).where(demand < demand.sum())
    if (behind := table[table["Share served"] < _FAR_BEHIND * elsewhere]).empty:
        return ()
    rest = table.drop(behind.index)
    named = [f"{area_label(result, row.Area)} ({percent(row['Share served'])})" for _, row in behind.iterrows()]
    others = percent(rest["People"].sum() / (rest["People"] + rest["Unserved"]).sum())
    hint = " The objective least share served evens this out, as far as the stations allow."
    mend = hint if _could_be_fairer(result, behind) else ""
    if len(named) > 3:
        return (f"Far fewer are served in {len(named):,} areas than elsewhere ({others}): {listing(named)}.{mend}",)
    return (f"Far fewer are served in {listing(named)} than elsewhere ({others}).{mend}",)


def _could_be_fairer(result: Result, behind: pd.DataFrame) -> bool:
    if "least share served" in dict(result.settings.objectives) or result.status == "evaluated":
        return False
    stranded = replace(result, unserved=result.unserved[result.unserved["Reason"] == Reason.NONE_IN_REACH])
    unreachable = by_area(stranded).set_index("Area")["Unserved"].reindex(behind["Area"]).sum()
    return bool(result.settings.has_teams or unreachable < behind["Unserved"].sum())
