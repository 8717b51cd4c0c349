"""A station without a State is counted in that of the nearest region. Stay in state does not heed this."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from vaxloc.base.arrays import Ints
from vaxloc.results.figures import every_assignment, positions, texts
from vaxloc.results.findings import Finding, Severity
from vaxloc.results.result import Result, with_more_findings
from vaxloc.roads.globe import vectors
from vaxloc.text import Plural

STATE_ASSUMED = "state assumed"


def with_assumed_states(result: Result, nearest: Callable[[pd.Series[str]], Ints] | None = None) -> Result:
    """`nearest` gives the row of the nearest region for stations' IDs. A record has to do without."""
    homes, states = texts(result.regions["State"]), texts(result.staffing["State"]).copy()
    blank = np.flatnonzero(states == "")
    if not (len(blank) and homes.any()):
        return result
    ids = result.staffing["Station"].iloc[blank]
    states[blank] = np.append(homes, "")[nearest(ids) if nearest else nearest_regions(result, ids)]
    if not len(assumed := ids[states[blank] != ""]):
        return result
    message = Plural(
        "{n} open station has no State, so it is counted in that of the nearest region.",
        "{n} open stations have no State, so each is counted in that of the nearest region.",
        len(assumed),
    )
    result = replace(result, staffing=result.staffing.assign(State=states))
    return with_more_findings(result, Finding.of(STATE_ASSUMED, Severity.NOTE, message, stations=assumed))


def nearest_regions(result: Result, stations: pd.Series[str]) -> NDArray[np.intp]:
    """Rows of the regions, or -1. By the coordinates where all have them, and else by the plan's shortest journey."""
    trips = every_assignment(result).sort_values("Distance", kind="stable").drop_duplicates("Station")
    homes = np.append(positions(trips["Region"], result.regions["ID"]), -1)
    nearest: NDArray[np.intp] = homes[positions(stations, trips["Station"])]

    def points(places: pd.DataFrame) -> np.ndarray:
        return vectors(places[["Latitude", "Longitude"]].to_numpy(float))

    regions, sites = points(result.regions), points(result.stations.iloc[positions(stations, result.stations["ID"])])
    is_placed, has_place = (np.isfinite(each).all(axis=1) for each in (regions, sites))
    if is_placed[homes[:-1]].all() and is_placed.any() and has_place.any():
        from scipy.spatial import KDTree

        nearest[has_place] = np.flatnonzero(is_placed)[KDTree(regions[is_placed]).query(sites[has_place])[1]]
    return nearest
