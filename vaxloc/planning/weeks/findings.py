"""Whom a calendar counts, and whom it does not get to."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from vaxloc.base.arrays import most_first
from vaxloc.engine.tolerances import rounding
from vaxloc.planning.area_limits import MAX_PHYSICIANS
from vaxloc.planning.areas import against
from vaxloc.planning.places import ids, names, numbers
from vaxloc.planning.setup import Setup
from vaxloc.planning.weeks.catchments import Catchments
from vaxloc.results import weeks
from vaxloc.results.costs import period_cost, whole_cost
from vaxloc.results.figures import figures_of
from vaxloc.results.findings import OVER_BUDGET, Finding, Severity
from vaxloc.results.result import MOBILE, Result
from vaxloc.study.settings import SETTING_FIELDS
from vaxloc.study.tables import Tables
from vaxloc.text import Few, Message, Plural


def never_reached(tables: Tables, catchments: Catchments) -> Iterator[Finding]:
    people = catchments.stranded.sum(axis=1)
    if len(rows := most_first(people)):
        message = Plural(
            "The calendar never reaches {people:people} in {n} region, which has no open station that it may use: "
            "{names}.",
            "The calendar never reaches {people:people} in {n} regions, which have no open station that they may use: "
            "{names}.",
            len(rows),
            people=people.sum(),
            names=names(tables.regions, rows),
        )
        regions = ids(tables.regions, rows)
        yield Finding.of("never reached", Severity.SERIOUS, message, people=people.sum(), regions=regions)


def still_waiting(result: Result, *, has_steady_supply: bool) -> Iterator[Finding]:
    """Those who have a station. Only a steady supply has a pace to go on with."""
    groups, last = weeks.groups(result), max(result.settings.weeks or 0, result.settings.first_week - 1)
    given = sum(group.first_doses for group in groups)
    if not (left := sum(group.without_dose - group.without_station for group in groups)):
        return
    fact = Plural(
        "After week {week}, {n} person still waits for a first dose.",
        "After week {week}, {n} people still wait for a first dose.",
        left,
        week=last,
    )
    if not weeks.has_second_doses(result):
        fact = Plural(
            "After week {week}, {n} person still waits for a dose.",
            "After week {week}, {n} people still wait for a dose.",
            left,
            week=last,
        )
    if all(group.reached or not group.willing for group in groups):
        yield Finding.of("still waiting", Severity.NOTE, fact, people=left)
        return
    pace = None
    is_as_first_planned = result.settings.first_week == 1
    if (
        is_as_first_planned
        and result.settings.is_worked_out
        and len(full := weeks.short_of_room(result).dropna(subset="Left"))
    ):
        pace = Message(
            "There is too little room for them at {names}. Spread over the weeks, they are at most {more:people} more "
            "a week at one station.",
            names=Few(full["Label"].tolist()[:8], len(full)),
            more=math.ceil(full["Left"].max() / last),
        )
    if is_as_first_planned and has_steady_supply and given and not result.settings.is_worked_out:
        full = weeks.short_of_room(result)
        weeks_at_fullest = (full["Left"] / full["Capacity"]).fillna(0).to_numpy(float).max(initial=0)
        until = last + math.ceil(min(max(last * left / given, weeks_at_fullest), 1e9))
        if until <= SETTING_FIELDS["weeks"].most:
            pace = Message("At this pace, that takes until about week {until}. Raise Weeks to plan it.", until=until)
    yield Finding.of("still waiting", Severity.SERIOUS, fact, pace, people=left)


def over_budget(result: Result) -> Iterator[Finding]:
    """The Budget limits the plan's cost, which the campaign's may exceed."""
    settings, cost, of_plan = result.settings, whole_cost(result), period_cost(result)
    if settings.budget is None or cost is None or of_plan is None:
        return
    if cost.without_items > max(settings.budget, of_plan.total) + rounding(cost.without_items):
        values = {"cost": cost.total, "most": settings.budget}
        if cost.first_week > 1:
            fact = Message(
                "From week {first} on, the campaign costs {cost:money} with any opening costs, which is more than the "
                "Budget of {most:money}.",
                first=cost.first_week,
                **values,
            )
        else:
            fact = Message(
                "The campaign costs {cost:money} over {weeks:weeks}, which is more than the Budget of {most:money}.",
                weeks=cost.weeks,
                **values,
            )
        rest = Message(
            "Without the items, which the Budget does not count, it is {cost:money}.", cost=cost.without_items
        )
        advice = Message(
            "The Budget counts only the opening and {paid:weeks} like the plan's. To count more, raise Cost periods.",
            paid=settings.periods_paid,
        )
        yield Finding.of(OVER_BUDGET, Severity.SERIOUS, fact, rest if cost.items else None, advice)


def over_area_limits(tables: Tables, result: Result) -> Iterator[Finding]:
    """They hold for the plan's week, and the calendar may need more physicians in another."""
    if tables.areas is None or tables.areas[MAX_PHYSICIANS].isna().all():
        return
    setup = Setup.of(tables, result.settings)
    limits, rota = setup.area_limits, result.rota[result.rota["Station"] != MOBILE]
    area = limits.of_station[numbers(setup.stations, rota["Station"])]
    weekly = rota["Physicians"].groupby([area, rota["Week"].to_numpy()]).sum()
    peak = weekly.groupby(level=0).max().reindex(range(len(limits.names)), fill_value=0).to_numpy(np.int64)
    if len(over := most_first(peak - limits.cells[MAX_PHYSICIANS])):
        fact = Message(
            "The calendar does not heed Max physicians on the sheet Areas. In its busiest week, {details}.",
            details=against(setup, over, peak, limits.cells[MAX_PHYSICIANS]),
        )
        advice = Message("To limit every week, give the stations there their own Max physicians.")
        yield Finding.of("area over limit", Severity.SERIOUS, fact, advice)


def whom_it_counts(result: Result, *, has_groups: bool) -> Iterator[Finding]:
    """A planner who gave Demand may not expect the calendar to count another column."""
    settings = result.settings
    if has_groups or settings.doses is not None or settings.demand_basis == "Demand":
        return
    message = Message(
        "The calendar counts everyone in the column {column}: {people:people}. It takes the column Demand, "
        "{demand:people}, as one week's work. To count others, name their column in Demand basis, or on the sheet "
        "Groups.",
        column=settings.demand_basis,
        people=(people := result.by_group["Willing"].sum()),
        demand=figures_of(result).demand,
    )
    yield Finding.of("calendar basis", Severity.WARNING, message, people=people)
