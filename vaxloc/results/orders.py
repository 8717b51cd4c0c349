"""The vaccine that each station is sent, in whole containers."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

import numpy as np
import pandas as pd

from vaxloc.base.arrays import ceil_div
from vaxloc.results.result import MOBILE, MOBILE_NAME, Result, table_of, with_tables
from vaxloc.results.tables import CONTAINERS, ORDERS
from vaxloc.study.campaign.rows import Vaccine


def with_orders(result: Result, vaccines: Sequence[Vaccine]) -> Result:
    """For its doses by week. What is left of a container counts towards the station's next week."""
    settings, doses = result.settings, result.doses_by_week
    keys = [name for name in ("Week", "Date", "Station", "Station name", "Vaccine") if name in doses]
    given = doses.assign(Given=doses["First doses"] + doses["Second doses"])
    weekly = given.groupby(keys, sort=False, as_index=False, dropna=False)[["Given"]].sum()
    weekly = weekly.sort_values("Week", kind="stable")
    sizes = {each.name: each.doses_per_container(settings) for each in vaccines}
    yields = {each.name: each.usable_share * sizes[each.name] for each in vaccines}
    used, sent, containers = Counter[tuple[str, str]](), Counter[tuple[str, str]](), []
    for station, vaccine, count in zip(*(weekly[n].tolist() for n in ("Station", "Vaccine", "Given")), strict=True):
        used[station, vaccine] += count
        needed = -(-used[station, vaccine] * yields[vaccine].denominator // yields[vaccine].numerator)
        containers.append(needed - sent[station, vaccine])
        sent[station, vaccine] = needed
    orders = weekly[keys].assign(Containers=np.array(containers, np.int64))
    orders["Doses"] = orders["Containers"] * np.array([sizes[name] for name in orders["Vaccine"]], np.int64)
    orders.insert(0, "Scenario", result.name)
    stated = np.array([each.container or settings.doses_per_container for each in vaccines], float)
    return with_tables(
        result,
        {
            ORDERS: orders[orders["Containers"] > 0].reset_index(drop=True),
            CONTAINERS: CONTAINERS.frame(list(sizes), stated),
        },
    )


def orders_of(result: Result) -> pd.DataFrame:
    """With Weeks the calendar's. Without, those of one period, where the size of a container is known."""
    size = result.settings.doses_per_container
    if result.settings.weeks or not size:
        return table_of(result, ORDERS)
    rows = result.staffing[["Station", "Station name", "People"]].to_numpy().tolist()
    rows.append([MOBILE, MOBILE_NAME, result.visits["People"].sum()])
    places = pd.DataFrame([row for row in rows if row[2]], columns=["ID", "Name", "People"])
    containers = ceil_div(places["People"].to_numpy(np.int64), size)
    return ORDERS.frame(result.name, np.nan, places["ID"], places["Name"], "", containers, containers * size)


def container_sizes(result: Result) -> dict[str, int]:
    """Of the vaccines in its orders for which the planner gave one. Without Weeks, the one vaccine has no name."""
    if not result.settings.weeks:
        return {"": size} if (size := result.settings.doses_per_container) else {}
    return {name: int(size) for name, size in table_of(result, CONTAINERS).dropna().itertuples(index=False)}


def orders_in_containers(result: Result) -> pd.DataFrame:
    """Without those that count single doses, for want of a size."""
    orders = orders_of(result)
    return orders[orders["Vaccine"].isin(list(container_sizes(result)))]
