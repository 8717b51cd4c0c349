"""What holds for each single place of a result: its own value, or else the setting's."""

from __future__ import annotations

import numpy as np
import pandas as pd

from vaxloc.base.arrays import Floats, Mask
from vaxloc.results.result import Result
from vaxloc.results.tables import OWN_FEE, OWN_RADIUS, OWN_RATE, OWN_WAGE

# A journey computed as 50.000000000001 is within a radius of 50.
TOLERANCE = 1e-9


def _own(places: pd.DataFrame, column: str, ids: pd.Series[str], otherwise: float) -> Floats:
    if column not in places:
        return np.full(len(ids), otherwise, dtype=float)
    at = pd.Index(places["ID"], dtype=object).get_indexer(pd.Index(ids, dtype=object))
    values: Floats = np.append(places[column].to_numpy(float), otherwise)[at]
    return values


def has_own_radii(result: Result) -> bool:
    return OWN_RADIUS in result.regions


def has_radius(result: Result) -> bool:
    return result.settings.radius is not None or has_own_radii(result)


def are_beyond_radius(result: Result, regions: pd.Series[str], distance: pd.Series[float]) -> Mask:
    usual = np.nan if result.settings.radius is None else result.settings.radius
    return distance.to_numpy(float) > _own(result.regions, OWN_RADIUS, regions, usual) + TOLERANCE


def rates(result: Result, stations: pd.Series[str]) -> Floats:
    """How many people one physician vaccinates at each."""
    return _own(result.stations, OWN_RATE, stations, result.settings.vaccinations_per_physician)


def wages(result: Result, stations: pd.Series[str]) -> Floats:
    """Of one physician at each; NaN where none was given."""
    return _own(result.stations, OWN_WAGE, stations, result.settings.cost_per_physician or np.nan)


def fees(result: Result, stations: pd.Series[str]) -> Floats:
    """For one person at each; NaN where none was given."""
    return _own(result.stations, OWN_FEE, stations, result.settings.cost_per_dose or np.nan)


def able_to_serve(result: Result) -> Floats:
    """For each row of Staffing, the people for whom its physicians have time."""
    physicians: Floats = result.staffing["Physicians"].to_numpy(float)
    return physicians * rates(result, result.staffing["Station"])
