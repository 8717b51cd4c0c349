"""A study's work in rounds, on background threads: the plans, their revision by each other, routes and calendars.

Scenarios that differ only in Open, Close or Move keep back some of their time, to search again from each other's
plans. Then every scenario takes another's plan where that is better by its own rules.
"""

from __future__ import annotations

import threading
from collections import Counter, deque
from collections.abc import Callable, Sequence
from dataclasses import astuple, replace

from vaxloc.engine.progress import Progress
from vaxloc.results.held import held_plan
from vaxloc.results.result import Result, renamed
from vaxloc.running.job import Crashed, Job, Revision, Routing, Venue, failed, no_plan, to_save_memory
from vaxloc.study.settings import Scenario, Settings
from vaxloc.study.tables import HeldPlan, Tables
from vaxloc.text import Message

_KEPT_BACK = 0.3  # of the Time limit


def _effort(scenario: Scenario) -> tuple[bool, float]:
    """Fixed rules first, since they take no time; then the longest first, so that the cores finish together."""
    return scenario.settings.optimizes, -scenario.settings.time_limit


class Run:
    def __init__(self, scenarios: Sequence[Scenario], tables: Tables, venue: Venue, stop: threading.Event) -> None:
        self.stop, self.abandoned, self.over = stop, threading.Event(), threading.Event()
        self.news: deque[tuple[str, Progress] | Result] = deque()
        self._scenarios, self._tables, self._venue = scenarios, tables, venue
        # A sweep often passes through the base case. Solved twice against the clock, it could give two answers.
        # So could scenarios that differ only in their calendar, which would then not be compared on the same stations.
        self._alike: dict[Settings, list[Scenario]] = {}
        for scenario in scenarios:
            self._alike.setdefault(scenario.settings.of_one_week, []).append(scenario)
        self._leaders = [first for first, *_ in self._alike.values()]
        self._families = Counter(each.settings.of_any_places for each in self._leaders if each.settings.optimizes)
        self._started: set[str] = set()
        self._told: set[str] = set()
        self._plans: dict[str, Result] = {}  # by leader
        self._routed: set[str] = set()  # leaders
        self._calendars: dict[Settings, Result] = {}
        threading.Thread(target=self._solve_all, daemon=True).start()

    def results(self) -> list[Result]:
        return list(map(self._result, self._scenarios))

    def _leader(self, scenario: Scenario) -> Scenario:
        return self._alike[scenario.settings.of_one_week][0]

    def _result(self, scenario: Scenario) -> Result:
        leader = self._leader(scenario).name
        if (found := self._calendars.get(scenario.settings)) is not None:
            return renamed(found, scenario)
        if (plan := self._plans.get(leader)) is None:
            if leader in self._started:
                why = Message("The run was interrupted before this scenario had a plan.")
            else:
                why = Message("The run was interrupted before this scenario was started.")
            return no_plan(scenario, why, interrupted=True)
        if self._lacks_routes(plan):
            return no_plan(scenario, Message("The run was interrupted before the teams had routes."), interrupted=True)
        if plan.has_plan and scenario.settings.weeks:
            return no_plan(renamed(plan, scenario), Message("The run was interrupted."), interrupted=True)
        return renamed(plan, scenario)

    def _stopped(self) -> bool:
        return self.stop.is_set() or self.abandoned.is_set()

    def _solve_all(self) -> None:
        try:
            self._do_all(list(map(self._first_search, sorted(self._leaders, key=_effort))), self._keep_first)
            self._do_all(self._second_searches(), self._keep_plan)
            self._do_all(self._exchanges(), self._keep_plan)
            routings = [Routing(plan) for plan in self._plans.values() if self._lacks_routes(plan)]
            self._do_all(routings, self._keep_routes, until=self.abandoned.is_set)
            self._do_all(self._calendars_due(), self._keep_calendar, until=self.abandoned.is_set)
            self._tell(self._scenarios)
        finally:
            self.over.set()

    def _has_family(self, scenario: Scenario) -> bool:
        return self._families[scenario.settings.of_any_places] > 1

    def _first_search(self, scenario: Scenario) -> Scenario:
        if not self._has_family(scenario):
            return scenario
        settings = scenario.settings
        return replace(scenario, settings=replace(settings, time_limit=(1 - _KEPT_BACK) * settings.time_limit))

    def _keep_first(self, job: Job, result: Result) -> None:
        leader = next(each for each in self._leaders if each.name == job.name)
        self._plans[job.name] = renamed(result, leader)
        if not self._has_family(leader) or result.status == "infeasible":
            self._tell_of_plan(leader)

    def _keep_plan(self, job: Job, result: Result) -> None:
        self._plans[job.name] = result
        self._tell_of_plan(result.scenario)

    def _lacks_routes(self, plan: Result) -> bool:
        return plan.has_plan and plan.settings.routes_teams and plan.name not in self._routed

    def _keep_routes(self, job: Job, result: Result) -> None:
        self._plans[job.name] = result
        self._routed.add(job.name)
        self._tell_of_plan(result.scenario)

    def _keep_calendar(self, job: Job, result: Result) -> None:
        self._calendars[result.settings] = result
        self._tell([each for each in self._scenarios if each.settings == result.settings])

    def _tell_of_plan(self, leader: Scenario) -> None:
        if self._lacks_routes(self._plans[leader.name]):
            return
        has_plan, alike = self._plans[leader.name].has_plan, self._alike[leader.settings.of_one_week]
        self._tell([each for each in alike if not (has_plan and each.settings.weeks)])

    def _tell(self, scenarios: Sequence[Scenario]) -> None:
        """Once for each, when its own searches are over."""
        for each in scenarios:
            if each.name not in self._told and self._leader(each).name in self._plans:
                self._told.add(each.name)
                self.news.append(self._result(each))

    def _held(self) -> dict[str, HeldPlan]:
        """In the study's order."""
        planned = (self._plans.get(each.name) for each in self._leaders)
        return {plan.name: held_plan(plan, self._tables) for plan in planned if plan and plan.has_plan}

    def _revisable(self) -> list[Result]:
        plans = (self._plans.get(each.name) for each in self._leaders if each.settings.optimizes)
        return [plan for plan in plans if plan and plan.status != "infeasible" and not self._stopped()]

    def _second_searches(self) -> list[Job]:
        """A family's first plan starts from all the others, and each of those from it."""
        results, jobs = [each for each in self._revisable() if self._has_family(each.scenario)], list[Job]()
        held = self._held() if results else {}
        for result in results:
            kin = result.settings.of_any_places
            family = [each.name for each in results if each.has_plan and each.settings.of_any_places == kin]
            is_first = family[:1] == [result.name]
            if is_first and result.status == "optimal":
                continue
            offers = tuple(held[name] for name in (family[1:] if is_first else family[:1]))
            seconds = max(result.settings.time_limit - result.seconds, _KEPT_BACK / 2 * result.settings.time_limit)
            jobs.append(Revision(result, offers, None if is_first else next(iter(offers), None), seconds))
        return jobs

    def _exchanges(self) -> list[Job]:
        if len(self._leaders) < 2 or not (results := self._revisable()):
            return []
        held, jobs = self._held(), list[Job]()
        keys = {name: b"|".join(part.tobytes() for part in astuple(plan)) for name, plan in held.items()}
        distinct, first = {keys[name]: plan for name, plan in held.items()}, next(iter(held), None)
        for result in results:
            if offers := tuple(plan for key, plan in distinct.items() if key != keys.get(result.name)):
                jobs.append(Revision(result, offers, held[first] if first and first != result.name else None))
        return jobs

    def _calendars_due(self) -> list[Job]:
        due: dict[Settings, Job] = {}
        for scenario in self._scenarios:
            plan = self._plans.get(self._leader(scenario).name)
            if plan and plan.has_plan and scenario.settings.weeks:
                due.setdefault(scenario.settings, renamed(plan, scenario))
        return list(due.values())

    def _do_all(
        self, jobs: Sequence[Job], keep: Callable[[Job, Result], None], until: Callable[[], bool] | None = None
    ) -> None:
        waiting, crashed, is_over = deque(jobs), list[Job](), until or self._stopped

        def work(sharing: int) -> None:
            while not is_over():
                try:
                    job = waiting.popleft()
                except IndexError:
                    return
                try:
                    keep(job, self._do(job, sharing))
                except Crashed as crash:
                    if sharing > 1:
                        crashed.append(job)
                    elif not is_over():
                        keep(job, no_plan(job, crash.why, to_save_memory(job)))

        slots = min(self._venue.slots, len(jobs))
        threads = [threading.Thread(target=work, args=(slots,), daemon=True) for _ in range(slots)]
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()
        # What crashed beside others may only have lacked the memory that they took.
        waiting.extend(crashed)
        work(sharing=1)

    def _do(self, job: Job, sharing: int) -> Result:
        def report(progress: Progress) -> None:
            self.news.append((job.name, progress))

        self._started.add(job.name)
        try:
            return self._venue.solve(job, report, self._stopped, sharing=sharing)
        except Crashed:
            raise
        except BaseException as fault:  # Dask's cancellations are not Exceptions
            return failed(job, fault)
