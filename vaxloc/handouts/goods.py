"""What a station or team is sent: vaccine week by week, and its items."""

from __future__ import annotations

from dataclasses import dataclass

import pandas as pd

from vaxloc.results.orders import container_sizes, orders_of
from vaxloc.results.result import Result
from vaxloc.results.supplies import supplies_of
from vaxloc.text import say
from vaxloc.text.formats import MISSING, day, whole
from vaxloc.views.supplies import time_counted


@dataclass(frozen=True)
class Orders:
    headings: list[str]  # one for each vaccine
    rows: list[tuple[int, str, list[str]]]  # the week, its first day, and its figures
    totals: list[str]


class Goods:
    def __init__(self, result: Result) -> None:
        self._orders, self._sizes = orders_of(result), container_sizes(result)
        self._ordered = self._orders.groupby("Station").indices
        self._supplies: dict[tuple[str, bool], list[tuple[str, str]]] = {}
        for mobile in (False, True):  # apart, since a team's name may be a station's ID
            for row in supplies_of(result, mobile=mobile).to_dict("records"):
                self._supplies.setdefault((row["Station"], mobile), []).append((row["Item"], whole(row["Quantity"])))
        # Without containers or wastage, the orders would repeat the rota.
        self._has_orders = result.has_calendar and (
            bool(self._sizes) or self._orders["Doses"].sum() > result.rota["Doses"].sum()
        )
        self.time = time_counted(result)

    def orders(self, station: str) -> Orders | None:
        """Of a calendar. One period's containers are among the station's figures."""
        if not self._has_orders or station not in self._ordered:
            return None
        own = self._orders.iloc[self._ordered[station]]
        table = own.pivot_table("Containers", "Week", "Vaccine", "sum", fill_value=0)
        days: dict[int, pd.Timestamp] = dict(zip(own["Week"], own["Date"], strict=True)) if "Date" in own else {}
        rows = [
            (week, day(days[week].date(), "medium") if days else "", [whole(n) if n else MISSING for n in counts])
            for week, counts in zip(table.index.tolist(), table.to_numpy().tolist(), strict=True)
        ]
        return Orders([self._heading(vaccine) for vaccine in table.columns], rows, list(map(whole, table.sum())))

    def supplies(self, name: str, *, mobile: bool = False) -> list[tuple[str, str]]:
        """Without prices, which are the planner's business."""
        return self._supplies.get((name, mobile), [])

    def _heading(self, vaccine: str) -> str:
        if size := self._sizes.get(vaccine):
            named = say("{vaccine}, containers of {doses}", vaccine=vaccine, doses=size)
            return named if vaccine else say("Containers of {doses}", doses=size)
        return say("{vaccine}, doses", vaccine=vaccine) if vaccine else say("Doses")
