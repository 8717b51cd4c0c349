"""A plan of stations, completed by the teams' routes."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from vaxloc.base.arrays import mask_of, whole_totals
from vaxloc.engine.clock import Clock, OutOfTime
from vaxloc.engine.progress import Progress
from vaxloc.planning.places import numbers
from vaxloc.planning.scenario import with_plan
from vaxloc.planning.setup import Setup
from vaxloc.planning.starts import as_plan
from vaxloc.planning.teams import findings
from vaxloc.planning.teams.frames import team_frames, with_reasons
from vaxloc.planning.teams.task import Task
from vaxloc.results.findings import Finding, Severity
from vaxloc.results.held import held_plan
from vaxloc.results.result import Result, with_more_findings, with_tables
from vaxloc.results.tables import FEWEST_TEAMS, TEAM_DAYS, TEAMS
from vaxloc.study.tables import Tables
from vaxloc.teams.search import Rounds, Routes, most_teams
from vaxloc.text import Message

_SHARE_OF_TIME = 0.5  # of the Time limit, if the stations have left less


def with_routes(
    tables: Tables, result: Result, *, progress: Callable[[Progress], None], stop: Callable[[], bool]
) -> Result:
    limit, setup = result.settings.time_limit, Setup.of(tables, result.settings)
    clock = Clock.of(max(_SHARE_OF_TIME * limit, limit - result.seconds), stop)
    opened = mask_of(numbers(setup.stations, result.staffing["Station"]), len(setup.stations))
    task = Task(setup, as_plan(setup, held_plan(result, tables)), opened)
    if not len(task.places):
        return with_plan(result, setup, task.plan)

    def tell(teams: int, fewest: float) -> None:
        progress(Progress("teams", teams, min(fewest, teams), result.seconds + clock.elapsed))

    try:
        routes = _routes(task, clock, tell)
    except OutOfTime:
        why = Finding.of("interrupted", Severity.ERROR, Message("The run was interrupted before the teams had routes."))
        return with_more_findings(Result(result.scenario, "no plan", interrupted=True), why)
    result = replace(result, seconds=result.seconds + clock.elapsed, interrupted=result.interrupted or stop())
    if (whole_totals(task.outreach.area, routes.served, len(task.least)) < task.least).any():
        return _without_plan(result, task, routes)
    visits = np.zeros_like(task.left)
    visits[task.places] = routes.served
    teams, stops = team_frames(task, routes, result.name)
    result = with_tables(result, {TEAMS: teams, TEAM_DAYS: stops, FEWEST_TEAMS: FEWEST_TEAMS.frame([routes.fewest])})
    if result.status == "optimal" and routes.is_in_reach.any():  # nothing shows that no routes are shorter
        result = replace(result, status="feasible")
    result = with_plan(result, setup, replace(task.plan, visits=visits))
    result = replace(result, unserved=with_reasons(result.unserved, task, routes))
    return with_more_findings(result, *findings.out_of_reach(task, routes, Severity.SERIOUS))


def _routes(task: Task, clock: Clock, tell: Callable[[int, float], None]) -> Routes:
    outreach = task.outreach
    rounds = Rounds(outreach, clock)
    if task.is_fair and outreach.wants_all and any(kind.number is not None for kind in outreach.kinds):
        demand, served = (task.by_area(each) for each in (task.setup.demand, task.setup.demand - task.left))
        outreach = replace(outreach, least=rounds.fairest(demand, served, clock.share(0.3)))
    return rounds.best(outreach, clock, tell)


def _without_plan(result: Result, task: Task, routes: Routes) -> Result:
    is_proven = routes.fewest > most_teams(task.outreach)
    failed = Result(
        result.scenario,
        "infeasible" if is_proven else "no plan",
        seconds=result.seconds,
        interrupted=result.interrupted,
        straight_lines=result.straight_lines,
    )
    return with_more_findings(failed, *findings.target_missed(task, routes, is_proven=is_proven))
