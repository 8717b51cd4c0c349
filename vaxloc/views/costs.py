"""A cost never stands without its period and what it leaves out."""

from __future__ import annotations

import numpy as np

from vaxloc.results.costs import Cost
from vaxloc.results.own_values import wages
from vaxloc.results.result import Result
from vaxloc.text import say, sentences
from vaxloc.views.assumptions import period, periods


def cost_text(result: Result, cost: Cost | None) -> str:
    if cost is None:
        return ""
    return sentences(_total(result, cost), what_cost_leaves_out(result, cost))


def _total(result: Result, cost: Cost) -> str:
    total = cost.total
    if cost.running is None:
        return say("Opening the stations costs {total:money}.", total=total)
    if cost.periods > 1:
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


def what_cost_leaves_out(result: Result, cost: Cost) -> str:
    unpriced = []
    if cost.opening is None:
        unpriced.append(say("the opening of stations"))
    if cost.staff is None:
        unpriced.append(say("the {staff}"))
    elif lacking := int(np.isnan(wages(result, result.staffing["Station"])).sum()):
        unpriced.append(say("the {staff} at {lacking:stations}", lacking=lacking))
    if len(result.visits):
        unpriced.append(say("the mobile teams"))
    if cost.travel is None:
        unpriced.append(say("people's travel"))
    return say("The cost leaves out {unpriced}.", unpriced=[*unpriced, say("the vaccine")])


def cost_label(result: Result, cost: Cost) -> str:
    if cost.running is None:
        return say("Cost of opening")
    if cost.weeks is not None:
        return say("Cost over {weeks:weeks}", weeks=cost.weeks)
    if cost.periods > 1:
        return say("Cost over {time}", time=periods(result, cost.periods))
    if cost.opening is not None:
        return say("Cost of opening and one {period}", period=period(result))
    return say("Cost per {period}", period=period(result))
