"""The one function that solves a scenario wherever it runs, and what the places that run it have in common."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Protocol

from vaxloc.engine.progress import Progress
from vaxloc.results.result import Result
from vaxloc.study.settings import Scenario
from vaxloc.study.tables import Tables
from vaxloc.windows.runtime import MISSING_RUNTIME, is_missing_library

Report = Callable[[Progress], None]
Stopped = Callable[[], bool]
Job = Scenario | Result  # a scenario to plan, or a plan to lay its scenario's calendar over


class Crashed(Exception):
    """The process that was solving a scenario is gone."""


class Venue(Protocol):
    """A place where scenarios are solved. `solve` is called from up to `slots` threads at once."""

    slots: int

    def solve(self, job: Job, report: Report, stopped: Stopped, *, sharing: int) -> Result:
        """Solve one of `sharing` scenarios that run at the same time. May raise Crashed."""

    def close(self) -> None:
        """End whatever is still running."""


def solve_job(tables: Tables, job: Job, report: Report, stopped: Stopped, cores: int) -> Result:
    settings = job.settings
    first_step = settings.objectives[0][0] if settings.assignment == "optimize" else settings.assignment
    report(
        Progress("calendar", None, None, job.seconds)
        if isinstance(job, Result)
        else Progress(first_step, None, None, 0.0)
    )
    try:
        if isinstance(job, Result):
            from vaxloc.planning.weeks.calendar import with_calendar

            return with_calendar(tables, job, stop=stopped, cores=cores)
        from vaxloc.planning.scenario import solve_scenario

        return solve_scenario(tables, job, progress=report, stop=stopped, cores=cores)
    except MemoryError:
        mend = (
            "Use fewer Weeks, groups or stations."
            if isinstance(job, Result)
            else "Set a smaller Radius, or use fewer stations."
        )
        return no_plan(job, f"The computer ran out of memory. {mend}")
    except Exception as fault:
        return failed(job, fault)


def no_plan(job: Job, reason: str, *, interrupted: bool = False) -> Result:
    """A plan outlives the failure of its calendar."""
    if isinstance(job, Result):
        warnings = (f"There is no calendar. {reason}", *job.warnings)
        return replace(job, warnings=warnings, interrupted=job.interrupted or interrupted)
    return Result(job, "no plan", reasons=(reason,), interrupted=interrupted)


def failed(job: Job, fault: BaseException) -> Result:
    if is_missing_library(fault):
        return no_plan(job, f"{MISSING_RUNTIME} ({fault})")
    return no_plan(job, f"Solving failed unexpectedly ({type(fault).__name__}: {fault}).")
