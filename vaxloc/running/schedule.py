"""Runs a study and gathers its results, whatever becomes of any one scenario.

Background threads do the work. The caller's thread only watches: it passes on progress and hears Ctrl-C.
"""

from __future__ import annotations

import contextlib
import dataclasses
import threading
from collections import deque
from collections.abc import Callable
from typing import TYPE_CHECKING

from vaxloc.base.errors import InputError
from vaxloc.engine.progress import Progress
from vaxloc.results.earlier import with_earlier_calendar
from vaxloc.results.findings import input_finding
from vaxloc.results.result import Result, with_more_findings
from vaxloc.running.interrupts import noting_ctrl_c
from vaxloc.running.job import Venue
from vaxloc.running.local import ThisProcess, Workers, machine_cores
from vaxloc.running.rounds import Run
from vaxloc.study.journeys.routing import routed
from vaxloc.text import say
from vaxloc.workbook.restore import last_run, with_held_plans

if TYPE_CHECKING:
    from vaxloc.study.study import Study

_WATCH_SECONDS = 0.05


def run_study(
    study: Study,
    *,
    jobs: int | None = None,
    cluster: str | None = None,
    progress: Callable[[str, Progress], None] | None = None,
    finished: Callable[[Result], None] | None = None,
    stop: threading.Event | None = None,
) -> list[Result]:
    """One result per scenario, in the study's order. `progress` and `finished` are called in the caller's thread.

    Ctrl-C sets `stop`, upon which each running scenario returns its best plan. A second Ctrl-C gives those up.
    """
    if jobs is not None and jobs < 1:
        raise InputError(say("jobs is {jobs}, but must be 1 or more.", jobs=jobs))
    last = last_run(study)
    study = with_held_plans(routed(study), last)
    with noting_ctrl_c() as interrupts, contextlib.closing(_venue(study, jobs, cluster)) as venue:
        run = Run(study.scenarios, study.tables, venue, stop or threading.Event())
        try:
            while (not run.over.is_set() or run.news) and not interrupts.insisted:
                run.over.wait(_WATCH_SECONDS)
                if interrupts.asked:
                    run.stop.set()
                _pass_on(run.news, progress, finished)
        finally:
            run.abandoned.set()
        return [with_earlier_calendar(_of_study(result, study), last) for result in run.results()]


def _of_study(result: Result, study: Study) -> Result:
    notes = map(input_finding, study.notes)
    presentation = study.saved.presentation(result.scenario)
    return with_more_findings(
        dataclasses.replace(result, fingerprint=study.fingerprint, _presentation=presentation), *notes
    )


def _venue(study: Study, jobs: int | None, cluster: str | None) -> Venue:
    count = len({scenario.settings.of_one_week for scenario in study.scenarios})
    if cluster is not None:
        from vaxloc.running.cluster import Cluster

        return Cluster(study.tables, cluster, min(jobs or count, count))
    cores = machine_cores()
    if count == 1:
        return ThisProcess(study.tables, cores)
    # A time limit is on the clock, so more jobs than cores would only give worse plans.
    return Workers(study.tables, cores, min(jobs or cores, cores, count))


def _pass_on(
    news: deque[tuple[str, Progress] | Result],
    progress: Callable[[str, Progress], None] | None,
    finished: Callable[[Result], None] | None,
) -> None:
    """Of each objective's progress only the latest, so that a slow listener never falls behind."""
    batch = [news.popleft() for _ in range(len(news))]
    latest = {(item[0], item[1].objective): item for item in batch if isinstance(item, tuple)}
    if progress:
        for name, state in latest.values():
            progress(name, state)
    if finished:
        for item in batch:
            if isinstance(item, Result):
                finished(item)
