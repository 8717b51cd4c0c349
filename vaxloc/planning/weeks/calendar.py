"""A plan's stations, the deliveries and the groups as the search's arrays, and its calendar as part of the result."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from vaxloc.base.arrays import Ints
from vaxloc.campaign.model import Campaign
from vaxloc.campaign.stages import best_calendar
from vaxloc.engine.clock import Clock
from vaxloc.engine.solvers import Solvers
from vaxloc.planning.failed_methods import failed_methods, solver_unavailable
from vaxloc.planning.items import NOT_COUNTED, items_not_counted
from vaxloc.planning.small_regions import NO_DEMAND, TOO_SMALL
from vaxloc.planning.weeks import findings
from vaxloc.planning.weeks.catchments import Catchments
from vaxloc.planning.weeks.frames import Frames
from vaxloc.results.orders import with_orders
from vaxloc.results.result import ObjectiveResult, Result, with_findings, with_solvers, with_tables
from vaxloc.results.tables import BY_VACCINE, FIRST_VISITS
from vaxloc.study.campaign.rows import CampaignRows, Group
from vaxloc.study.campaign.supply import weekly_supplies
from vaxloc.study.settings import Settings
from vaxloc.study.tables import Tables

_SHARE_OF_TIME = 0.5  # of the Time limit, on top of the plan's
_MOST_CELLS = 10**8


def with_calendar(tables: Tables, plan: Result, *, stop: Callable[[], bool] | None = None, cores: int = 1) -> Result:
    settings, rows = plan.settings, tables.campaign
    assert rows and settings.weeks
    clock = Clock.of(settings.time_limit * _SHARE_OF_TIME, stop)
    groups = rows.groups_or(settings.demand_basis)
    catchments, usable = Catchments.of(tables, plan, groups), _usable(tables, rows, settings)
    campaign = _campaign(catchments, usable, rows, groups, settings)
    if math.prod(campaign.shape) > _MOST_CELLS:
        raise MemoryError
    solvers = Solvers(settings.solver)
    # With the least doses that will do, every week is the plan's own but for rounding.
    found = best_calendar(campaign, clock, settings.gap / 100, solvers, cores, trims=settings.is_worked_out)
    frames = Frames(plan, campaign, found.first, catchments, groups, rows.names, tables.regions)
    priorities = [f"priority {number}" for number in sorted({group.priority for group in groups})]
    supplies = weekly_supplies(rows, tables.regions, settings) if settings.is_worked_out else {}
    by_vaccine = frames.by_vaccine(supplies)
    laid = replace(
        with_tables(with_solvers(plan, solvers.used), {BY_VACCINE: by_vaccine, FIRST_VISITS: frames.first_visits()}),
        regions=frames.regions(),
        calendar=frames.calendar(usable),
        doses_by_week=frames.doses_by_week(),
        rota=frames.rota(),
        by_group=frames.by_group(),
        joining=catchments.joining,
        waiting=tuple(
            map(ObjectiveResult, priorities, found.waiting.tolist(), found.bounds.tolist(), found.proven.tolist())
        ),
        seconds=plan.seconds + clock.elapsed,
        interrupted=plan.interrupted or clock.stop(),
    )
    laid = with_orders(laid, rows.vaccines)
    return with_findings(
        laid,
        (
            *findings.never_reached(tables, catchments),
            *findings.still_waiting(laid, has_steady_supply=not rows.deliveries),
            *findings.over_budget(laid),
            *findings.over_area_limits(tables, laid),
            *findings.whom_it_counts(laid, has_groups=bool(rows.groups)),
            *items_not_counted(laid),
            *failed_methods(found.failed_methods, is_proven=bool(found.proven.all())),
            *([solver_unavailable(settings.solver, found.refusal, has_plan=True)] if found.refusal else []),
            # Over the weeks, the regions that get nothing in one do need a station.
            *(finding for finding in plan.findings if finding.kind not in (NO_DEMAND, TOO_SMALL, NOT_COUNTED)),
        ),
    )


def _usable(tables: Tables, rows: CampaignRows, settings: Settings) -> Ints:
    """From the percentages as the planner typed them, which binary fractions would miss by a hair."""
    horizon = (settings.weeks or 0) + max(vaccine.interval for vaccine in rows.vaccines)
    arrivals = {vaccine.name: [0] * horizon for vaccine in rows.vaccines}
    lag = settings.weeks_from_delivery_to_use
    for delivery in rows.deliveries:
        if (week := max(delivery.week(settings.start_date) + lag, 1)) <= horizon:
            arrivals[delivery.vaccine][week - 1] += delivery.doses
    if not rows.deliveries:
        steady = weekly_supplies(rows, tables.regions, settings)
        arrivals = {name: [steady[name] * (week >= lag) for week in range(horizon)] for name in arrivals}
    columns = []
    for vaccine in rows.vaccines:
        share = Fraction(f"{settings.supply:.15g}") * (100 - Fraction(f"{vaccine.wastage:.15g}")) / 100**2
        columns.append([math.floor(doses * share) for doses in np.cumsum(arrivals[vaccine.name]).tolist()])
    return np.array(columns, dtype=np.int64).T


def _campaign(
    catchments: Catchments, usable: Ints, rows: CampaignRows, groups: Sequence[Group], settings: Settings
) -> Campaign:
    most, joined = settings.max_physicians, sorted({choice for group in groups for choice in group.joined})
    kinds = [*((name,) for name in rows.names), *joined]
    return Campaign(
        weeks=settings.weeks or 0,
        willing=catchments.willing,
        capacity=np.fmin(catchments.stations["Capacity"].to_numpy(float), 1e15).astype(np.int64),
        staffed=catchments.stations["Staffed"].to_numpy(bool),
        rank=np.unique([group.priority for group in groups], return_inverse=True)[1],
        allowed=np.array([[kind in group.choices(rows.names) for kind in kinds] for group in groups]),
        interval=np.array([*(vaccine.interval for vaccine in rows.vaccines), *[0] * len(joined)]),
        # Doses beyond all need would only strain the solvers' precision.
        usable=np.minimum(usable, 2 * catchments.willing.sum()),
        per_physician=catchments.stations["Rate"].to_numpy(np.int64),
        physicians=None if most is None else np.full(len(usable), min(most, int(catchments.willing.sum()) + 1)),
        holds_back=settings.second_doses == "hold back",
        contents=np.array([[name in kind for name in rows.names] for kind in kinds]) if joined else None,
    )
