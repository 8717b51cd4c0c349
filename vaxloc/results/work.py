"""What each station does in all: over the Rota's weeks, or else over the Cost periods. Supplies and costs follow."""

from __future__ import annotations

import numpy as np
import pandas as pd

from vaxloc.base.arrays import Floats, totals
from vaxloc.results.areas import NO_AREA
from vaxloc.results.figures import NO_STATE, positions, texts
from vaxloc.results.orders import orders_in_containers
from vaxloc.results.result import MOBILE, MOBILE_NAME, Result
from vaxloc.results.states import nearest_regions


def later_stations(result: Result) -> pd.DataFrame:
    """The rows of `result.stations` that give doses in the Rota, and are not in Staffing."""
    ids, rota = result.stations["ID"], result.rota
    return result.stations[
        ids.isin(rota["Station"][rota["Doses"] > 0].unique()) & ~ids.isin(result.staffing["Station"])
    ]


def work_of(result: Result) -> pd.DataFrame:
    """The rows of Staffing, then any later stations, then the teams if they work. Physicians count once a period."""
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
    return work.assign(**figures, Containers=summed(orders_in_containers(result), "Containers"))


def areas_of(result: Result, stations: pd.Series[str]) -> np.ndarray:
    """Each one's own, or else its nearest region's. All blank where no station has any. The teams are their own."""
    column = "Area" if "Area" in result.regions else "State"
    areas = np.full(len(stations), "", object)
    for rows, ids in ((result.stations, "ID"), (result.staffing, "Station")):
        if column in rows:
            at = positions(stations, rows[ids])
            areas[at >= 0] = texts(rows[column])[at[at >= 0]]
    is_team, homes = texts(stations) == MOBILE, texts(result.regions[column])
    if (blank := (areas == "") & ~is_team).any() and homes.any():
        areas[blank] = np.append(homes, "")[nearest_regions(result, stations[blank])]
    if areas.any():
        areas[areas == ""] = NO_AREA if column == "Area" else NO_STATE
        areas[is_team] = MOBILE
    return areas
