"""The open stations by their Type: halls, pharmacies, practices."""

from __future__ import annotations

import numpy as np
import pandas as pd

from vaxloc.results.costs import costs_by_station
from vaxloc.results.figures import positions, texts
from vaxloc.results.result import Result


def by_type(result: Result) -> pd.DataFrame | None:
    """Stations, People, Physicians and Cost, the most people first. None where no open station has a Type.

    With a calendar they are the campaign's: all who get a first dose there, and the physicians of the busiest week.
    """
    staffing = result.staffing.reset_index(drop=True)
    if not (types := texts(staffing["Type"])).any():
        return None
    table = staffing.groupby(types).agg(Stations=("People", "size"), People=("People", "sum"))
    table["Physicians"] = staffing["Physicians"].groupby(types).sum()
    table["Cost"] = (
        costs_by_station(result).iloc[: len(staffing)].sum(axis=1, min_count=1).groupby(types).sum(min_count=1)
    )
    if result.has_calendar:

        def type_of(rows: pd.DataFrame) -> np.ndarray:
            """The teams have none."""
            return np.array([*types, None], object)[positions(rows["Station"], staffing["Station"])]

        rota, doses = result.rota, result.doses_by_week
        again = doses["Second doses"].groupby(type_of(doses)).sum()
        table["People"] = rota["Visits"].groupby(type_of(rota)).sum() - again
        weekly = rota["Physicians"].groupby([type_of(rota), rota["Week"].to_numpy()]).sum()
        table["Physicians"] = weekly.groupby(level=0).max()
        table = table.fillna({"People": 0, "Physicians": 0})
    return table.sort_values("People", ascending=False, kind="stable").rename_axis("Type").reset_index()
