"""A plan's calendar, as part of its result."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

import pandas as pd

from vaxloc.campaign.stages import Calendar, best_calendar
from vaxloc.engine.clock import Clock
from vaxloc.engine.solvers import Solvers
from vaxloc.planning.failed_methods import failed_methods, solver_unavailable
from vaxloc.planning.frames import offered
from vaxloc.planning.items import NOT_COUNTED, items_not_counted
from vaxloc.planning.small_regions import NO_DEMAND, TOO_SMALL
from vaxloc.planning.weeks import findings
from vaxloc.planning.weeks.frames import Frames
from vaxloc.planning.weeks.handovers import handover_findings, handovers
from vaxloc.planning.weeks.outset import Outset
from vaxloc.planning.weeks.past_findings import past_findings
from vaxloc.planning.weeks.progress import progress
from vaxloc.planning.weeks.stock_findings import stock_findings
from vaxloc.results import tables as sheets
from vaxloc.results.orders import with_orders
from vaxloc.results.result import ObjectiveResult, Result, with_findings, with_solvers, with_tables
from vaxloc.results.weeks import LATENESS, PEAKS, PEAKS_WITHOUT_SLACK
from vaxloc.study.campaign.supply import weekly_supplies
from vaxloc.study.tables import Tables

_SHARE_OF_TIME = 0.5  # of the Time limit, on top of the plan's


def with_calendar(tables: Tables, plan: Result, *, stop: Callable[[], bool] | None = None, cores: int = 1) -> Result:
    settings = plan.settings
    clock, solvers = Clock.of(settings.time_limit * _SHARE_OF_TIME, stop), Solvers(settings.solver)
    outset, slack = Outset.of(tables, plan), settings.calendar_slack
    found = best_calendar(
        outset.campaign,
        clock,
        settings.gap / 100,
        solvers,
        cores,
        trims=settings.is_worked_out,  # with the least doses that will do, every week is the plan's but for rounding
        slack=None if slack is None else Fraction(f"{slack:.15g}") / 100,
    )
    laid = replace(
        _with_tables(with_solvers(plan, solvers.used), tables, outset, found),
        seconds=plan.seconds + clock.elapsed,
        interrupted=plan.interrupted or clock.stop(),
    )
    return with_findings(
        laid,
        (
            *findings.never_reached(tables, outset.history.remaining),
            *findings.still_waiting(laid, has_steady_supply=not outset.rows.deliveries),
            *findings.over_budget(laid),
            *findings.over_area_limits(tables, laid),
            *findings.whom_it_counts(laid, has_groups=bool(outset.rows.groups)),
            *past_findings(outset, found.owed.second),
            *stock_findings(outset, laid),
            *handover_findings(outset, laid),
            *items_not_counted(laid),
            *failed_methods(found.failed_methods, is_proven=bool(found.proven.all())),
            *([solver_unavailable(settings.solver, found.refusal, has_plan=True)] if found.refusal else []),
            # Over the weeks, the regions that get nothing in one do need a station.
            *(finding for finding in plan.findings if finding.kind not in (NO_DEMAND, TOO_SMALL, NOT_COUNTED)),
        ),
    )


def _with_tables(plan: Result, tables: Tables, outset: Outset, found: Calendar) -> Result:
    settings, is_steadied = plan.settings, found.peaks is not None and found.peaks.after < found.peaks.before
    frames = Frames(outset, found.first, found.owed.second, tables.regions, is_steadied)
    supplies = weekly_supplies(outset.rows, tables.regions, settings) if settings.is_worked_out else {}
    names = [f"priority {number}" for number in sorted({group.priority for group in outset.groups})]
    quickest = list(map(ObjectiveResult, names, found.waiting.tolist(), found.bounds.tolist(), found.proven.tolist()))
    rota, goals = frames.rota(), _goals(outset, found)
    made = {
        sheets.CALENDAR: frames.calendar(),
        sheets.DOSES_BY_WEEK: frames.doses_by_week(),
        sheets.ROTA: rota,
        sheets.BY_GROUP: frames.by_group(),
        sheets.BY_VACCINE: frames.by_vaccine(supplies),
        sheets.FIRST_VISITS: frames.first_visits(),
        sheets.REGIONS: frames.regions(),
        sheets.STATIONS: _stations(outset, rota),
        sheets.JOINING: outset.joining,
        sheets.PROGRESS: progress(outset),
        sheets.HANDOVERS: handovers(outset, found.first, found.owed.second),
    }
    if found.peaks:
        made[sheets.WITHOUT_SLACK] = frames.without_slack(found.quickest)
        goals += quickest
    made[sheets.CALENDAR_GOALS] = pd.DataFrame(
        [(each.name, each.value, each.bound, int(each.proven)) for each in goals],
        columns=list(sheets.CALENDAR_GOALS.headings),
    )
    waiting = _as_laid(quickest, outset.campaign.waiting(found.first).tolist())
    return with_orders(replace(with_tables(plan, made), waiting=waiting), outset.rows.vaccines)


def _goals(outset: Outset, found: Calendar) -> list[ObjectiveResult]:
    goals, owed, gap = [], found.owed, outset.plan.settings.gap / 100
    if outset.campaign.due is not None:
        is_proven = owed.lateness - owed.bound <= gap * owed.lateness
        goals.append(ObjectiveResult(LATENESS, owed.lateness, owed.bound, is_proven))
    if peaks := found.peaks:
        goals.append(ObjectiveResult(PEAKS, peaks.after, peaks.bound, peaks.after - peaks.bound <= gap * peaks.after))
        goals.append(ObjectiveResult(PEAKS_WITHOUT_SLACK, peaks.before, 0, False))
    return goals


def _as_laid(quickest: list[ObjectiveResult], waiting: list[int]) -> tuple[ObjectiveResult, ...]:
    """Once a priority has given way to steady staff, the bounds of the later ones no longer hold."""
    laid, has_given_way = [], False
    for each, value in zip(quickest, waiting, strict=True):
        bound = None if has_given_way else each.bound
        has_given_way = has_given_way or value > each.value
        laid.append(ObjectiveResult(each.name, value, bound, each.proven and not has_given_way))
    return tuple(laid)


def _stations(outset: Outset, rota: pd.DataFrame) -> pd.DataFrame:
    """Those that the plan could use, and any others that the calendar does."""
    setup = outset.sites.setup
    heirs = [outset.sites.frame["ID"].iloc[each.heir] for each in outset.sites.handovers if each.heir >= 0]
    is_shown = setup.stations["ID"].isin([*outset.plan.stations["ID"], *rota["Station"].unique(), *heirs]).to_numpy()
    return outset.plan.stations if is_shown.sum() == len(outset.plan.stations) else offered(setup, is_shown)
