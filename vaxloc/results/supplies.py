"""How many of the planner's Items each station and team gets."""

from __future__ import annotations

import math
from fractions import Fraction

import numpy as np
import pandas as pd

from vaxloc.base.arrays import Floats
from vaxloc.results.result import Result, table_of
from vaxloc.results.tables import ITEMS, SUPPLIES
from vaxloc.results.work import areas_of, work_of


def supplies_of(result: Result, *, mobile: bool | None = None) -> pd.DataFrame:
    """Station by station, without the quantities of 0. `mobile` keeps only the teams' rows, or only the others."""
    if not len(items := table_of(result, ITEMS)):
        return SUPPLIES.empty()
    work = work_of(result)
    counts = quantities(result, work)
    if mobile is not None:
        counts[work["Mobile"].to_numpy(bool) != mobile] = 0
    place, item = at = np.nonzero(counts)
    stations, areas = work[["Station", "Station name"]].to_numpy()[place].T, areas_of(result, work)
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
    items = table_of(result, ITEMS)
    counted = {
        "dose": work["Doses"],
        "container": work["Containers"],
        "station": ~work["Mobile"],
        "physician": work["Physicians"],
        "team": work["Teams"],
        "team day": work["Days"],
        "team km": work["Kilometres"],
    }
    found = np.zeros((len(work), len(items)))
    for at, item in enumerate(items.to_dict("records")):
        if item["Per"] in counted:
            quantity, every, extra = (_as_typed(item[name]) for name in ("Quantity", "For every", "Extra %"))
            rate = quantity / every * (100 + extra) / 100
            found[:, at] = [math.ceil(rate * _as_typed(count)) for count in counted[item["Per"]].astype(float)]
    return found


def _as_typed(number: float) -> Fraction:
    return Fraction(f"{number:.15g}")
