"""How many of the planner's Items each station gets."""

from __future__ import annotations

import math
from fractions import Fraction

import numpy as np
import pandas as pd

from vaxloc.base.arrays import Floats
from vaxloc.results.result import MOBILE, Result, table_of
from vaxloc.results.tables import ITEMS, SUPPLIES
from vaxloc.results.work import areas_of, work_of


def supplies_of(result: Result) -> pd.DataFrame:
    """Station by station, without the quantities of 0."""
    if not len(items := table_of(result, ITEMS)):
        return SUPPLIES.empty()
    work = work_of(result)
    counts = quantities(result, work)
    place, item = at = np.nonzero(counts)
    stations, areas = work[["Station", "Station name"]].to_numpy()[place].T, areas_of(result, work["Station"])
    costs = counts[at] * items["Price"].to_numpy(float)[item]
    return SUPPLIES.frame(result.name, *stations, areas[place], items["Item"].to_numpy()[item], counts[at], costs)


def item_costs(result: Result, work: pd.DataFrame) -> Floats:
    """For each row of `work_of`. NaN throughout where no item has a price."""
    if np.isnan(prices := table_of(result, ITEMS)["Price"].to_numpy(float)).all():
        return np.full(len(work), np.nan)
    costs: Floats = quantities(result, work) @ np.nan_to_num(prices)
    return costs


def quantities(result: Result, work: pd.DataFrame) -> Floats:
    """By row of `work_of` and by item. From the decimals as typed, which binary fractions would miss by a hair."""
    is_team, items = (work["Station"] == MOBILE).to_numpy(), table_of(result, ITEMS)
    # Pooled teams have no days or routes.
    counted = {
        "dose": work["Doses"],
        "container": work["Containers"],
        "station": ~is_team,
        "physician": work["Physicians"],
        "team": is_team * result.settings.mobile_teams,
    }
    found = np.zeros((len(work), len(items)))
    for at, item in enumerate(items.to_dict("records")):
        if item["Per"] in counted:
            quantity, every, extra = (Fraction(f"{item[name]:.15g}") for name in ("Quantity", "For every", "Extra %"))
            rate = quantity / every * (100 + extra) / 100
            found[:, at] = [math.ceil(rate * int(count)) for count in np.asarray(counted[item["Per"]]).tolist()]
    return found
