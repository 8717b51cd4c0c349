"""Hands out a study's scenarios and gathers their results, whatever becomes of any one of them.

Background threads do the work. The caller's thread only watches: it passes on progress and hears Ctrl-C.
"""

from __future__ import annotations

import contextlib
import dataclasses
import threading
from collections import deque
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from vaxloc.base.errors import InputError
from vaxloc.engine.progress import Progress
from vaxloc.results.findings import input_finding
from vaxloc.results.result import Result, renamed, with_more_findings
from vaxloc.running.interrupts import noting_ctrl_c
from vaxloc.running.job import Crashed, Job, Venue, failed, no_plan, to_save_memory
from vaxloc.running.local import ThisProcess, Workers, machine_cores
from vaxloc.study.journeys.routing import routed
from vaxloc.study.settings import Scenario, Settings
from vaxloc.text import Message, say
from vaxloc.workbook.restore import with_held_plans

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
    study = with_held_plans(routed(study))
    with noting_ctrl_c() as interrupts, contextlib.closing(_venue(study, jobs, cluster)) as venue:
        run = _Run(study.scenarios, venue, stop or threading.Event())
        try:
            while (not run.over.is_set() or run.news) and not interrupts.insisted:
                run.over.wait(_WATCH_SECONDS)
                if interrupts.asked:
                    run.stop.set()
                _pass_on(run.news, progress, finished)
        finally:
            run.abandoned.set()
        return [_of_study(result, study) for result in run.results()]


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


def _effort(scenario: Scenario) -> tuple[bool, float]:
    """Fixed rules first, since they take no time; then the longest first, so that the cores finish together."""
    return scenario.settings.assignment == "optimize", -scenario.settings.time_limit


class _Run:
    def __init__(self, scenarios: Sequence[Scenario], venue: Venue, stop: threading.Event) -> None:
        self.stop, self.abandoned, self.over = stop, threading.Event(), threading.Event()
        self.news: deque[tuple[str, Progress] | Result] = deque()
        self._scenarios, self._venue = scenarios, venue
        # A sweep often passes through the base case. Solved twice against the clock, it could give two answers.
        # So could scenarios that differ only in their calendar, which would then not be compared on the same stations.
        self._alike: dict[Settings, list[Scenario]] = {}
        for scenario in scenarios:
            self._alike.setdefault(scenario.settings.of_one_week, []).append(scenario)
        self._waiting = deque(sorted((first for first, *_ in self._alike.values()), key=_effort))
        self._crashed: list[Scenario] = []
        self._results: dict[str, Result] = {}
        threading.Thread(target=self._solve_all, daemon=True).start()

    def results(self) -> list[Result]:
        unstarted = {scenario.settings.of_one_week for scenario in self._waiting.copy()}

        def interrupted(scenario: Scenario) -> Result:
            if scenario.settings.of_one_week in unstarted:
                why = Message("The run was interrupted before this scenario was started.")
            else:
                why = Message("The run was interrupted before this scenario had a plan.")
            return no_plan(scenario, why, interrupted=True)

        return [self._results.get(scenario.name) or interrupted(scenario) for scenario in self._scenarios]

    def _stopped(self) -> bool:
        return self.stop.is_set() or self.abandoned.is_set()

    def _solve_all(self) -> None:
        try:
            slots = self._venue.slots
            threads = [threading.Thread(target=self._work, args=(slots,), daemon=True) for _ in range(slots)]
            for thread in threads:
                thread.start()
            for thread in threads:
                thread.join()
            # What crashed beside others may only have lacked the memory that they took.
            self._waiting.extend(self._crashed)
            self._work(sharing=1)
        finally:
            self.over.set()

    def _work(self, sharing: int) -> None:
        while not self._stopped():
            try:
                scenario = self._waiting.popleft()
            except IndexError:
                return
            self._solve(scenario, sharing)

    def _solve(self, scenario: Scenario, sharing: int) -> None:
        try:
            plan = self._do(scenario, sharing)
        except Crashed as crash:
            if self._stopped():
                return
            if sharing > 1:
                self._crashed.append(scenario)
                return
            plan = no_plan(scenario, crash.why, to_save_memory(scenario))
        alike = self._alike[scenario.settings.of_one_week]
        for each in (each for each in alike if plan.has_plan and each.settings.weeks):
            self._results[each.name] = no_plan(
                renamed(plan, each), Message("The run was interrupted."), interrupted=True
            )
        finished: dict[Settings, Result] = {}
        for each in alike:
            if each.settings not in finished:
                finished[each.settings] = self._with_calendar(renamed(plan, each), sharing)
            self._results[each.name] = renamed(finished[each.settings], each)
            self.news.append(self._results[each.name])

    def _with_calendar(self, plan: Result, sharing: int) -> Result:
        try:
            return self._do(plan, sharing) if plan.has_plan and plan.settings.weeks else plan
        except Crashed as crash:
            return no_plan(plan, crash.why, to_save_memory(plan))

    def _do(self, job: Job, sharing: int) -> Result:
        def report(progress: Progress) -> None:
            self.news.append((job.name, progress))

        try:
            return self._venue.solve(job, report, self._stopped, sharing=sharing)
        except Crashed:
            raise
        except BaseException as fault:  # Dask's cancellations are not Exceptions
            return failed(job, fault)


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
