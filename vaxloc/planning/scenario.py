"""Solves one scenario."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from importlib import import_module

import numpy as np

from vaxloc.base.arrays import Mask
from vaxloc.engine.analysis.closures import closures
from vaxloc.engine.clock import Clock
from vaxloc.engine.model.pairs import Plan
from vaxloc.engine.progress import Progress
from vaxloc.engine.solvers import Solvers
from vaxloc.planning import frames, left_out
from vaxloc.planning.areas import without_stations
from vaxloc.planning.breaches import breaches
from vaxloc.planning.changes import changes
from vaxloc.planning.detours import passing
from vaxloc.planning.dropped import with_dropped_routes
from vaxloc.planning.fairness import far_behind
from vaxloc.planning.fixed import NoRoute, fixed_plan
from vaxloc.planning.items import items_not_counted
from vaxloc.planning.next_stations import next_stations
from vaxloc.planning.reasons import demand_of_one_week, out_of_reach
from vaxloc.planning.setup import Setup
from vaxloc.planning.slivers import slivers
from vaxloc.planning.small_regions import regions_without_doses, without_doses
from vaxloc.planning.succession import free_later
from vaxloc.results.figures import positions
from vaxloc.results.findings import Finding, Severity
from vaxloc.results.result import Result, with_more_findings, with_solvers, with_tables
from vaxloc.results.states import with_assumed_states
from vaxloc.results.tables import ITEMS
from vaxloc.study.settings import Scenario
from vaxloc.study.tables import Tables
from vaxloc.teams.router import is_installed
from vaxloc.text import Message

_FEW_PAIRS = 2000  # of region and station; such plans seldom need compiled code
_NO_ROUTER = Finding.of(
    "no router",
    Severity.ERROR,
    Message(
        "The sheet Teams needs the library PyVRP, which is not installed. It has no ready-made version for Intel Macs. "
        "Solve on another computer, or run pip install pyvrp, which needs a C++ compiler there. The setting Mobile "
        "teams works without it."
    ),
)


def solve_scenario(
    tables: Tables,
    scenario: Scenario,
    *,
    progress: Callable[[Progress], None] | None = None,
    stop: Callable[[], bool] | None = None,
    cores: int = 1,
) -> Result:
    """The scenario's plan, or the reasons why it has none. Once `stop` says so, the best plan so far."""
    settings = scenario.settings
    if settings.routes_teams and not is_installed():
        return with_more_findings(Result(scenario, "no plan"), _NO_ROUTER)
    if settings.assignment == "optimize":
        # Loading libraries is no part of the time limit, and a fixed rule does not need these.
        from vaxloc.planning.optimizing import optimized

        if len(tables.regions) * len(tables.stations) > _FEW_PAIRS:
            import_module("vaxloc.engine.compiled.compiler")
    clock = Clock.of(settings.time_limit, stop)
    setup = Setup.of(tables, settings)
    result = Result(scenario, "infeasible", straight_lines=tables.routes_of(settings) is None)
    plan, solvers = None, Solvers(settings.solver)
    if reasons := list(out_of_reach(setup)):
        result = with_more_findings(result, *reasons)
    elif settings.assignment == "optimize":
        result, plan = optimized(setup, result, clock, solvers, progress, cores)
    else:
        try:
            result, plan = replace(result, status="evaluated"), fixed_plan(setup)
        except NoRoute as error:
            result = with_more_findings(result, error.finding)
    if result.status == "infeasible" and setup.stations["Usable"].any() and not clock.stop():
        from vaxloc.planning.way_out import way_out

        result = with_more_findings(result, *demand_of_one_week(setup), *way_out(setup, clock, solvers, cores))
    # A search that reached its limit has noted its own time, since it may have waited for the compiler afterwards.
    if result.status not in ("feasible", "no plan"):
        result = replace(result, seconds=clock.elapsed)
    return finished(with_solvers(result, solvers.used), setup, plan)


def finished(result: Result, setup: Setup, plan: Plan | None) -> Result:
    """With the plan's tables and findings. Those wait for the routes, where there are teams that need any."""
    if plan is not None:
        result = (_with_frames if setup.settings.routes_teams else with_plan)(result, setup, plan)
    return with_dropped_routes(result, setup)


def _opened(setup: Setup, plan: Plan) -> Mask:
    stations = setup.stations
    return np.asarray((plan.loads(len(stations)) > 0) | (stations["Usable"] & (stations["Status"] == "must open")))


def _with_frames(result: Result, setup: Setup, plan: Plan) -> Result:
    stations, name, opened = setup.stations, result.name, _opened(setup, plan)
    usable = stations["Usable"].to_numpy()
    capacity = stations["Capacity"].fillna(2.0**62).to_numpy(np.int64)
    closing = closures(plan, opened, setup.allowed, capacity, setup.radii)
    result = replace(
        result,
        unserved=left_out.unserved(setup, name, plan, opened),
        visits=left_out.visits(setup, name, plan, opened),
        assignments=frames.assignments(setup, name, plan, opened),
        staffing=frames.staffing(setup, name, plan, opened),
        closures=frames.closures(setup, name, closing, opened),
        without_doses=without_doses(setup, name, opened),
        next_stations=next_stations(setup, name, plan),
        regions=frames.regions(setup),
        stations=frames.offered(setup, usable | opened),
        changes=changes(setup, name, plan, opened),
        has_current_plan=setup.in_force is not None,
    )
    return result if setup.tables.items is None else with_tables(result, {ITEMS: setup.tables.items})


def with_plan(result: Result, setup: Setup, plan: Plan) -> Result:
    result, stations, opened = _with_frames(result, setup, plan), setup.stations, _opened(setup, plan)
    found = (
        *far_behind(result),
        *breaches(setup, plan, opened),
        *without_stations(setup, plan, opened),
        *passing(setup, plan, opened),
        *slivers(setup, plan),
        *regions_without_doses(setup, result.without_doses),
        *items_not_counted(result),
        *free_later(setup, opened),
    )
    result = with_more_findings(result, *found)
    return with_assumed_states(result, lambda ids: setup.homes[positions(ids, stations["ID"])])
