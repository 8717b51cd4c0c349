"""What to order in all, and what each area costs."""

from __future__ import annotations

from dataclasses import dataclass

from vaxloc.report.tables import TextTable, cost_table, item_table, order_table
from vaxloc.results.costs import whole_cost
from vaxloc.results.orders import container_sizes, orders_of
from vaxloc.results.result import Result
from vaxloc.results.supplies import supplies_of
from vaxloc.text import say, sentences
from vaxloc.views.costs import cost_text
from vaxloc.views.supplies import time_counted


@dataclass(frozen=True)
class Shopping:
    title: str
    text: str
    vaccines: TextTable | None
    items: TextTable | None
    costs: TextTable | None
    cost_text: str


def shopping(result: Result, most: int) -> Shopping | None:
    """None where the planner gave no containers or items, and any cost is in one area."""
    vaccines = order_table(result, most) if container_sizes(result) and len(orders_of(result)) else None
    items = item_table(result, supplies, most) if len(supplies := supplies_of(result)) else None
    costs = cost_table(result, most) if (cost := whole_cost(result)) else None
    if not (vaccines or items or costs):
        return None
    text = time_counted(result)
    if vaccines and not result.has_calendar and result.settings.periods_paid > 1:
        text = sentences(text, say("The sheet Orders has the containers for one of them."))
    elif vaccines:
        text = sentences(text, say("The sheet Orders has each station's containers."))
    text = sentences(text, say("The sheet Supplies has each station's items.") if items else None)
    title = say("What to order") if vaccines or items else say("The cost by area")
    return Shopping(title, text, vaccines, items, costs, cost_text(result, cost))
