"""The one function that solves a scenario wherever it runs, and what the places that run it have in common."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Protocol

from vaxloc.engine.progress import Progress
from vaxloc.results.findings import Audience, Finding, Severity
from vaxloc.results.result import Result, with_more_findings
from vaxloc.study.settings import Scenario
from vaxloc.study.tables import HeldPlan, Tables
from vaxloc.text import Message
from vaxloc.windows.runtime import MISSING_RUNTIME, is_missing_library

Report = Callable[[Progress], None]
Stopped = Callable[[], bool]


@dataclass(frozen=True, eq=False)
class Revision:
    """A result to set against other scenarios' plans. `planning/revising.py` says how."""

    result: Result
    offers: tuple[HeldPlan, ...]
    first: HeldPlan | None
    seconds: float = 0.0

    @property
    def name(self) -> str:
        return self.result.name


@dataclass(frozen=True, eq=False)
class Routing:
    """A plan of stations, whose teams need their routes."""

    result: Result

    @property
    def name(self) -> str:
        return self.result.name


# A scenario to plan, or a plan to revise, to route, or to lay its scenario's calendar over.
Job = Scenario | Revision | Routing | Result


class Crashed(Exception):
    """The process that was solving a scenario is gone."""

    def __init__(self, why: Message) -> None:
        super().__init__(why)
        self.why = why


class Venue(Protocol):
    """A place where scenarios are solved. `solve` is called from up to `slots` threads at once."""

    slots: int

    def solve(self, job: Job, report: Report, stopped: Stopped, *, sharing: int) -> Result:
        """Solve one of `sharing` scenarios that run at the same time. May raise Crashed."""

    def close(self) -> None:
        """End whatever is still running."""


def solve_job(tables: Tables, job: Job, report: Report, stopped: Stopped, cores: int) -> Result:
    if isinstance(job, Result):
        report(Progress("calendar", None, None, job.seconds))
    elif isinstance(job, Routing):
        report(Progress("teams", None, None, job.result.seconds))
    elif isinstance(job, Scenario):
        is_search = job.settings.assignment == "optimize"
        report(Progress(job.settings.objectives[0][0] if is_search else job.settings.assignment, None, None, 0.0))
    try:
        if isinstance(job, Result):
            from vaxloc.planning.weeks.calendar import with_calendar

            return with_calendar(tables, job, stop=stopped, cores=cores)
        if isinstance(job, Routing):
            from vaxloc.planning.teams.routing import with_routes

            return with_routes(tables, job.result, progress=report, stop=stopped)
        if isinstance(job, Revision):
            from vaxloc.planning.revising import revised

            return revised(
                tables, job.result, job.offers, job.first, job.seconds, progress=report, stop=stopped, cores=cores
            )
        from vaxloc.planning.scenario import solve_scenario

        return solve_scenario(tables, job, progress=report, stop=stopped, cores=cores)
    except MemoryError:
        return no_plan(job, Message("The computer ran out of memory."), to_save_memory(job))
    except Exception as fault:
        return failed(job, fault)


def to_save_memory(job: Job) -> Message:
    if isinstance(job, Result):
        return Message("To need less memory, use fewer Weeks, groups or stations.")
    return Message("To need less memory, set a smaller Radius, or use fewer stations.")


def no_plan(job: Job, *why: Message | str, interrupted: bool = False) -> Result:
    """A plan outlives the failure of its revision or its calendar, but not that of its routes."""
    if isinstance(job, Routing):
        return no_plan(job.result.scenario, *why, interrupted=interrupted)
    if isinstance(job, Revision):
        fact = Message("This scenario could not try the plans of the others, and one of those may be better.")
        finding = Finding.of("not revised", Severity.WARNING, fact, *why, audience=Audience.PLANNER)
        return with_more_findings(job.result, finding)
    if isinstance(job, Result):
        finding = Finding.of("no calendar", Severity.SERIOUS, Message("There is no calendar."), *why)
        return with_more_findings(replace(job, interrupted=job.interrupted or interrupted), finding)
    reason = Finding.of("interrupted" if interrupted else "run failed", Severity.ERROR, *why)
    return with_more_findings(Result(job, "no plan", interrupted=interrupted), reason)


def failed(job: Job, fault: BaseException) -> Result:
    if is_missing_library(fault):
        return no_plan(job, MISSING_RUNTIME, f"({fault})")
    return no_plan(job, Message("Solving failed unexpectedly ({fault}).", fault=f"{type(fault).__name__}: {fault}"))
