"""A cost never stands without its period and what it leaves out."""

from __future__ import annotations

import numpy as np
import pandas as pd

from vaxloc.engine.model.objectives import COST
from vaxloc.results.costs import Cost
from vaxloc.results.own_values import wages
from vaxloc.results.result import Result, table_of
from vaxloc.results.tables import ITEMS
from vaxloc.results.work import later_stations
from vaxloc.text import say, say_n, sentences
from vaxloc.views.assumptions import period, periods


def cost_text(result: Result, cost: Cost | None) -> str:
    if cost is None:
        return ""
    return sentences(_total(result, cost), _items(result, cost), what_cost_leaves_out(result, cost))


def _total(result: Result, cost: Cost) -> str:
    total = cost.total
    if cost.is_only_opening:
        return say("Opening the stations costs {total:money}.", total=total)
    if cost.first_week > 1:
        rest = say("From week {first} on, the campaign costs {total:money}.", first=cost.first_week, total=total)
        opening = say(
            "That includes {opening:money} to open the stations, even those that are open already.",
            opening=cost.opening or 0,
        )
        return sentences(rest, opening if cost.opening else None)
    if _is_over_periods(cost):
        time = periods(result, cost.periods)
        if cost.opening is None:
            return say("The plan costs {total:money} over {time}.", total=total, time=time)
        return say("Opening the stations and running them for {time} costs {total:money}.", total=total, time=time)
    if cost.weeks is None and cost.opening is None:
        return say("The plan costs {total:money} per {period}.", total=total, period=period(result))
    if cost.weeks is None:
        return say(
            "Opening the stations and running them for one {period} costs {total:money}.",
            total=total,
            period=period(result),
        )
    if cost.opening is None:
        return say("The campaign costs {total:money} over {weeks:weeks}.", total=total, weeks=cost.weeks)
    return say(
        "The campaign costs {total:money} over {weeks:weeks}, with {opening:money} to open the stations once.",
        total=total,
        weeks=cost.weeks,
        opening=cost.opening,
    )


def _is_over_periods(cost: Cost) -> bool:
    """Some items are bought once, so a cost that has them is never one per period."""
    return cost.weeks is None and (cost.periods > 1 or cost.items is not None)


def _items(result: Result, cost: Cost) -> str:
    if not cost.items:
        return ""
    settings = result.settings
    return sentences(
        say("The items make up {items:money} of the cost.", items=cost.items)
        if cost.without_items
        else say("All of that is for the items."),
        say("The objective cost does not count them.") if any(o.name == COST.name for o in result.objectives) else None,
        say("The Budget does not count them.") if settings.budget is not None else None,
    )


def what_cost_leaves_out(result: Result, cost: Cost) -> str:
    unpriced, prices = [], table_of(result, ITEMS)["Price"]
    later = later_stations(result)["ID"] if cost.weeks else pd.Series(dtype=str)
    if cost.opening is None:
        unpriced.append(say("the opening of stations"))
    if cost.staff is None:
        unpriced.append(say("the {staff}"))
    elif lacking := int(np.isnan(wages(result, pd.concat([result.staffing["Station"], later]))).sum()):
        unpriced.append(say("the {staff} at {lacking:stations}", lacking=lacking))
    if len(result.visits):
        unpriced.append(say("the mobile teams") if cost.items is None else say("the mobile teams (but for any items)"))
    if cost.travel is None:
        unpriced.append(say("people's travel"))
    elif len(later):
        unpriced.append(say("people's travel to {later:stations} outside the plan's week", later=len(later)))
    if len(prices) and cost.items is None:
        unpriced.append(say("the items"))
    elif free := int(prices.isna().sum()):
        unpriced.append(say_n("{n} item without a price", "{n} items without a price", free))
    return say("The cost leaves out {unpriced}.", unpriced=[*unpriced, say("the vaccine")])


def cost_label(result: Result, cost: Cost) -> str:
    if cost.is_only_opening:
        return say("Cost of opening")
    if cost.first_week > 1 and cost.opening:
        return say("Cost of opening and from week {first} on", first=cost.first_week)
    if cost.first_week > 1:
        return say("Cost from week {first} on", first=cost.first_week)
    if cost.weeks is not None:
        return say("Cost over {weeks:weeks}", weeks=cost.weeks)
    if _is_over_periods(cost):
        return say("Cost over {time}", time=periods(result, cost.periods))
    if cost.opening is not None:
        return say("Cost of opening and one {period}", period=period(result))
    return say("Cost per {period}", period=period(result))
