"""Where the stock does not add up: against the doses given, a count, a return or the orders."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from vaxloc.base.arrays import whole_totals
from vaxloc.planning.weeks.outset import Outset
from vaxloc.planning.weeks.stock import Stock
from vaxloc.results.findings import Audience, Finding, Severity
from vaxloc.results.orders import orders_of
from vaxloc.results.result import Result
from vaxloc.text import Message

_FAR_OFF = 0.2  # of the larger of two stocks


def stock_findings(outset: Outset, result: Result) -> Iterator[Finding]:
    for stock in outset.stocks:
        name = stock.vaccine.name or Message("the vaccine")
        yield from _at_start(outset, stock, name)
        yield from _returned(stock, name, result.settings.first_week)
        if result.settings.format_version < 2 or result.settings.is_worked_out:
            yield from _ordered(stock, name, result)


def _at_start(outset: Outset, stock: Stock, name: Message | str) -> Iterator[Finding]:
    week, counted, computed = (
        outset.plan.settings.first_week,
        stock.vaccine.counted,
        max(math.floor(stock.worked_out), 0),
    )
    if counted is not None:
        if counted != computed and (week > 1 or computed):
            message = Message(
                "The calendar starts week {week} with the Stock counted of {vaccine}, {counted:doses}. By the "
                "deliveries and the doses given, there would be {computed}.",
                week=week,
                vaccine=name,
                counted=counted,
                computed=computed,
            )
            is_far_off = abs(counted - computed) > _FAR_OFF * max(counted, computed)
            advice = Message("Check that the count is from the start of that week.") if is_far_off else None
            yield Finding.of("stock counted", Severity.WARNING if is_far_off else Severity.NOTE, message, advice)
    elif stock.past and stock.past[-1] < 0:
        message = Message(
            "Before week {week}, {doses:doses} more of {vaccine} were given than could be used. So the calendar "
            "starts with none in stock.",
            week=week,
            doses=-stock.past[-1],
            vaccine=name,
        )
        advice = Message("Check Deliveries and Wastage %, or fill in Stock counted on Vaccines.")
        yield Finding.of("negative stock", Severity.WARNING, message, advice)
    elif computed and not outset.rows.deliveries:
        message = Message(
            "The calendar starts week {week} with {doses:doses} of {vaccine} in stock. That assumes that each "
            "earlier week's doses came in full.",
            week=week,
            doses=computed,
            vaccine=name,
        )
        advice = Message("If not, fill in Stock counted on Vaccines.")
        yield Finding.of("stock assumed", Severity.WARNING, message, advice)


def _returned(stock: Stock, name: Message | str, start: int) -> Iterator[Finding]:
    if (least := min(stock.sent)) < 0:
        message = Message(
            "From week {week} on, Deliveries returns {doses:doses} more of {vaccine} than there are. No dose is given "
            "until that is made up. Check the return.",
            week=start,
            doses=math.ceil(-least),
            vaccine=name,
        )
        yield Finding.of("return too large", Severity.WARNING, message)


def _ordered(stock: Stock, name: Message | str, result: Result) -> Iterator[Finding]:
    settings, orders = result.settings, orders_of(result)
    own = orders[orders["Vaccine"] == stock.vaccine.name]
    supply = np.array([min(math.floor(doses), 10**17) for doses in stock.sent[:-1]]).clip(min=0)
    weekly = whole_totals(
        own["Week"].to_numpy(np.int64) - settings.first_week, own["Doses"].to_numpy(float), len(supply)
    )
    if (over := weekly.cumsum() - supply).max() <= 0:
        return
    values = {"week": settings.first_week + int(over.argmax()), "doses": over.max(), "vaccine": name}
    if settings.is_worked_out:
        message = Message(
            "Each station's orders are rounded up. So by week {week}, Orders has {doses:doses} of {vaccine} beyond "
            "those that were worked out.",
            **values,
        )
    else:
        message = Message(
            "Each station's orders are rounded up. So by week {week}, Orders has {doses:doses} of {vaccine} beyond the "
            "supply. With Format version 2, the calendar keeps them within it.",
            **values,
        )
    if stock.size > 1:
        yield Finding.of("orders beyond supply", Severity.WARNING, message)
    else:
        yield Finding.of("orders beyond supply", Severity.NOTE, message, audience=Audience.PLANNER)
