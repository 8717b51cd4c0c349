"""What stations and teams do in all, over the Rota's weeks or else the Cost periods. Supplies and costs follow."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from vaxloc.base.arrays import Floats, Ints, totals
from vaxloc.results.areas import NO_AREA
from vaxloc.results.figures import NO_STATE, positions, texts
from vaxloc.results.orders import orders_in_containers
from vaxloc.results.result import MOBILE, MOBILE_NAME, Result
from vaxloc.results.routes import by_team
from vaxloc.results.states import nearest_regions
from vaxloc.results.teams import has_routes


def later_stations(result: Result) -> pd.DataFrame:
    """The rows of `result.stations` that give doses in the Rota, and are not in Staffing."""
    ids, rota = result.stations["ID"], result.rota
    return result.stations[
        ids.isin(rota["Station"][rota["Doses"] > 0].unique()) & ~ids.isin(result.staffing["Station"])
    ]


def work_of(result: Result) -> pd.DataFrame:
    """The rows of Staffing, then any later stations, then the teams if they work. Physicians count once a period.

    Pooled teams share one row, and a team with routes has its own. Its name may be a station's ID, so ask `Mobile`.
    """
    staffing, rota = result.staffing, result.rota
    places = staffing[["Station", "Station name"]].to_numpy().tolist()
    places += later_stations(result)[["ID", "Name"]].to_numpy().tolist()
    periods = 1 if result.has_calendar else result.settings.periods_paid
    if not result.has_calendar:
        people = pd.concat([staffing, result.visits.assign(Station=MOBILE, Physicians=0)])
        rota = people.assign(Doses=people["People"], Visits=people["People"])
    if rota["Doses"][rota["Station"] == MOBILE].any():
        places.append([MOBILE, MOBILE_NAME])
    work = pd.DataFrame(places, columns=["Station", "Station name"])

    def summed(rows: pd.DataFrame, name: str) -> Floats:
        at = positions(rows["Station"], work["Station"])
        return periods * totals(at[at >= 0], rows[name].to_numpy(float)[at >= 0], len(work))

    figures = {name: summed(rota, name) for name in ("Doses", "Visits", "Physicians")}
    work = work.assign(**figures, Containers=summed(orders_in_containers(result), "Containers"))
    is_pool = texts(work["Station"]) == MOBILE
    work = work.assign(Mobile=is_pool, Teams=is_pool * result.settings.mobile_teams, Days=0, Kilometres=0.0, Area="")
    if not (is_pool.any() and has_routes(result)):
        return work
    if result.has_calendar:
        periods = rota["Week"][(rota["Station"] == MOBILE) & (rota["Doses"] > 0)].nunique()
    return pd.concat([work[~is_pool], _of_teams(result, work.iloc[-1], periods)], ignore_index=True)


def _of_teams(result: Result, pool: pd.Series[Any], periods: int) -> pd.DataFrame:
    teams = by_team(result)
    people = teams["People"].to_numpy(np.int64)
    return pd.DataFrame(
        {
            "Station": teams["Team"],
            "Station name": [f"Mobile team from {base}" for base in teams["Label"]],  # not for the catalogue
            **{name: _shared(round(pool[name]), people) for name in ("Doses", "Visits", "Physicians", "Containers")},
            "Mobile": True,
            "Teams": 1,
            "Days": periods * teams["Days"],
            "Kilometres": (periods * teams["Kilometres"]).round(6),
            "Area": texts(teams["Area"]),
        }
    )


def _shared(total: int, weights: Ints) -> Ints:
    """In whole numbers that add up. The largest remainders are rounded up."""
    shares, rests = np.divmod(total * weights, weights.sum())
    shares[np.argsort(-rests, kind="stable")[: total - shares.sum()]] += 1
    return np.asarray(shares)


def areas_of(result: Result, work: pd.DataFrame) -> np.ndarray:
    """For each row of `work_of`, its own or else its nearest region's. All blank where none has any.

    A team with routes is in its base's area, and pooled teams are an area of their own.
    """
    column, stations = "Area" if "Area" in result.regions else "State", work["Station"]
    areas = np.full(len(stations), "", object)
    for rows, ids in ((result.stations, "ID"), (result.staffing, "Station")):
        if column in rows:
            at = positions(stations, rows[ids])
            areas[at >= 0] = texts(rows[column])[at[at >= 0]]
    is_team, homes = work["Mobile"].to_numpy(bool), texts(result.regions[column])
    areas[is_team] = texts(work["Area"])[is_team]
    if (blank := (areas == "") & ~is_team).any() and homes.any():
        areas[blank] = np.append(homes, "")[nearest_regions(result, stations[blank])]
    if areas.any():
        areas[areas == ""] = NO_AREA if column == "Area" else NO_STATE
        areas[texts(stations) == MOBILE] = MOBILE
    return areas
