"""Runs the portfolio's methods on one task. It alone changes the search's state, and it verifies every plan.

The opening gives each method one step, in a fixed order. Then the bounds and the heuristics race, each on a core of
their own or in turns on one, until the task is settled or the time is up. A bound of brief steps that has had to make
way for the next goes on among the heuristics.
"""

from __future__ import annotations

import logging
import math
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial

from vaxloc.engine.algorithms.annealer import kept_by_annealing
from vaxloc.engine.clock import OutOfTime
from vaxloc.engine.interface.method import (
    PAUSE,
    Bound,
    Budget,
    Fixing,
    Incumbent,
    Method,
    Restart,
    Steps,
    Taken,
    Update,
)
from vaxloc.engine.interface.task import Draft, Duals, MethodWarning, Proposal, Task
from vaxloc.engine.model.pairs import Plan
from vaxloc.engine.model.verify import fault
from vaxloc.engine.search.portfolio import PORTFOLIO, Portfolio
from vaxloc.engine.solvers import SolverUnavailable

_log = logging.getLogger(__name__)


def search(
    task: Task, budget: Budget, tell: Callable[[Task], None] = lambda task: None, portfolio: Portfolio = PORTFOLIO
) -> Task:
    """The task as the search leaves it. `tell` hears of every better plan and bound."""
    return _Driver(task, budget, tell, portfolio).run()


@dataclass(eq=False)
class _Run:
    """One method at work."""

    method: Method
    steps: Steps | None = None
    starts: int = 0
    began_on: tuple[object, ...] = ()  # what the task was when it last began, or was found not to apply
    retired: bool = False
    busy: bool = False  # on either core
    seconds: float = 0.0
    seconds_at_success: float = 0.0
    fruitless: int = 0  # steps in a row
    gap_at_success: float = math.inf


class _Driver:
    def __init__(self, task: Task, budget: Budget, tell: Callable[[Task], None], portfolio: Portfolio) -> None:
        self.task, self.first, self.tell, self.portfolio = task, task, tell, portfolio
        self.problems = [task.problem]  # each narrower than the last
        self.drafted: set[int] = set()  # a hash of each draft, since a heuristic offers its best again and again
        self.lock, self.abandoned = threading.RLock(), False
        self.whole_clock, self.timing = budget.clock, budget.parameters.timing
        self.budget = replace(budget, clock=budget.clock.until(lambda: self.abandoned or self.task.settled))
        self.runs = {method: _Run(method) for method in portfolio.methods}
        # Where no heuristic works, the one method that does has the cores to itself.
        self.shared = any(method.takes(task, budget) for method in portfolio.heuristics)

    def run(self) -> Task:
        # These give a bound even without time, and narrow a settled task for the objectives after it.
        for method in self.portfolio.presolve:
            self._step(self.runs[method], replace(self.budget, clock=self.whole_clock))
        for method in self.portfolio.opening:
            # In a race, the bounds need not wait for a repair.
            waits = self.budget.patient and method.restart is Restart.ON_DRAFT
            if not self.budget.clock.up and not waits:
                self._step(self.runs[method], self.budget)
        if self.budget.patient and not self.budget.clock.up:
            self._race()
        # Paused methods hold large arrays, and refer back to the driver.
        self.runs.clear()
        self.budget.note_failure(*self.task.refutations)
        return self.task

    def _race(self) -> None:
        bounds = [self.runs[method] for method in self.portfolio.bounds if self.budget.proving]
        heuristics = [self.runs[method] for method in self.portfolio.heuristics]
        seconds = self.budget.clock.left
        quota, head_start = self.timing.bound_share * seconds, self.timing.head_start * seconds

        brief_quota = quota

        def is_due(run: _Run) -> bool:
            return run.seconds - run.seconds_at_success < (brief_quota if run.method.is_brief else quota)

        def next_bound() -> _Run | None:
            ready = self._ready(bounds)
            due = [run for run in ready if is_due(run)]
            return due[0] if due else min(ready, key=self._charged_seconds, default=None)

        def next_heuristic(runs: list[_Run]) -> _Run | None:
            return min(self._ready(runs), key=self._charged_seconds, default=None)

        def in_turns() -> _Run | None:
            searching, proving = (sum(run.seconds for run in runs) for runs in (heuristics, bounds))
            hopeful = [run for run in heuristics if run.fruitless < self.timing.patience and searching < head_start]
            behind = heuristics if searching < proving / 2 else []
            return next_heuristic(hopeful) or next_heuristic(behind) or next_bound() or next_heuristic(heuristics)

        if self.budget.cores == 1 or not self.shared:
            self._work(in_turns)
            return
        brief_quota = min([quota, *(run.method.seconds(self.task, self.budget) for run in bounds)])

        def displaced() -> list[_Run]:
            return [run for run in bounds if run.method.is_brief and run.steps and not is_due(run)]

        twins = [_Run(method, starts=1000) for method in self.portfolio.heuristics]
        with _quick_switching(), ThreadPoolExecutor(1) as pool:
            prover = pool.submit(self._work, lambda: next_bound() or next_heuristic(twins))
            try:
                self._work(lambda: next_heuristic(heuristics + displaced()))
                prover.result()
            finally:
                self.abandoned = True

    def _charged_seconds(self, run: _Run) -> float:
        return run.seconds - (1 - self.timing.memory) * run.seconds_at_success

    def _state(self, run: _Run) -> tuple[object, ...]:
        if run.method.restart is Restart.ON_DRAFT:
            return (self.task.drafts,)
        return self.task.plan, self.task.problem, self.task.duals is None

    def _ready(self, runs: list[_Run]) -> list[_Run]:
        idle = (run for run in runs if not run.retired and not run.busy)
        return [run for run in idle if (run.steps or run.began_on != self._state(run))]

    def _work(self, choose: Callable[[], _Run | None]) -> None:
        try:
            while not self.budget.clock.up:
                with self.lock:
                    if (run := choose()) is None:
                        return
                    run.busy = True
                self._step(run, self.budget)
                run.busy = False
        except BaseException:
            self.abandoned = True
            raise

    def _step(self, run: _Run, budget: Budget) -> None:
        began = budget.clock.now()
        run.fruitless += 1
        if run.steps is None:
            run.began_on = self._state(run)
        try:
            if run.steps is None and run.method.takes(task := self.task, budget):
                run.steps = run.method.run(task, self._budget_for(run, budget))
            started = run.steps is not None
            for update in run.steps or ():
                if update is PAUSE:
                    break
                self._accept(run, update)
            else:
                restart = run.method.restart if started else Restart.ON_CHANGE
                run.steps, run.retired = None, restart is Restart.NEVER
                if restart is not Restart.ON_CHANGE:
                    run.began_on = ()
        except OutOfTime:
            run.steps = None
        except (SolverUnavailable, MethodWarning):
            raise
        except Exception as error:  # the plan in hand is worth more than any one method
            run.retired = True
            budget.note_failure(f"{run.method.name}: {error!r}")
            warnings.warn(f"{run.method.name} failed: {error!r}", MethodWarning, stacklevel=1)
        run.seconds += budget.clock.now() - began
        if not run.fruitless:
            run.seconds_at_success = run.seconds

    def _budget_for(self, run: _Run, budget: Budget) -> Budget:
        run.starts += 1
        return replace(
            budget,
            cores=1 if self.shared else budget.cores,
            seed=(*budget.seed, self.portfolio.methods.index(run.method), run.starts),
            latest=lambda: self.task,
            report=partial(self._accept, run),
            proof_share=self.timing.lone_proof_share if budget.cores == 1 else 1.0,
        )

    def _accept(self, run: _Run, update: Update) -> None:
        with self.lock:
            before, self.task = self.task, self._after(run.method.name, update)
            leading = self.task.proposals.get(run.method.name, (None,))[0] is update
            gap = self.task.value - self.task.bound
            closing = self.task.bound > before.bound and gap < self.timing.closing * run.gap_at_success
            if closing or ((leading or self.task.value < before.value) and run.method not in self.portfolio.bounds):
                run.fruitless, run.gap_at_success = 0, gap
            if (self.task.value, self.task.bound) != (before.value, before.bound):
                self.tell(task := self.task)
                if not task.target:
                    figures = self.budget.clock.elapsed, run.method.name, task.goal.name, task.bound, task.value
                    _log.debug("%6.2f s %-20s %s: %.2f to %.2f", *figures)

    def _after(self, method: str, update: Update) -> Task:
        task = self.task
        match update:
            case Incumbent(plan) if plan is not None:
                better = task.problem.value(task.goal, plan) < task.value - 1e-12 * abs(task.value)
                if better and not fault(task.problem, plan):
                    return task.with_plan(plan)
                if better and len(self.problems) > 1 and not fault(self.first.problem, plan):
                    return self._without_fixings().with_plan(plan)
                if better and task.problem.restrictions and not fault(task.problem.unrestricted, plan):
                    return self._with_draft(plan)
            case Taken(draft):
                return replace(task, drafts=tuple(each for each in task.drafts if each is not draft))
            case Bound(of, value) if of.goal is task.goal and of.problem in self.problems:
                return task.with_bound(method, value)
            case Fixing(of, problem) if of.problem is task.problem and not math.isnan(task.bounds.get(method, 0)):
                if fault(problem, task.plan):
                    return self._without_fixings()
                self.problems.append(problem)
                return replace(task, problem=problem)
            case Proposal() if update.value < task.value:
                known = task.proposals.get(method, ())
                if all((each.opened != update.opened).any() for each in known):
                    kept = sorted((*known, update), key=lambda each: each.value)[: self.timing.proposals]
                    return replace(task, proposals={**task.proposals, method: tuple(kept)})
            case Duals():
                return replace(task, duals=update)
        return task

    def _with_draft(self, plan: Plan) -> Task:
        task = self.task
        if (key := hash((plan.pairs.keys.tobytes(), plan.people.tobytes()))) in self.drafted:
            return task
        self.drafted.add(key)
        is_remote = bool(fault(replace(task.problem, restrictions=kept_by_annealing(task.problem)), plan))
        draft = Draft(plan, task.problem.value(task.goal, plan), is_remote)
        # Of equally good drafts, the new one comes first.
        drafts = sorted((draft, *task.drafts), key=lambda each: (each.is_remote, each.value))
        return replace(task, drafts=tuple(drafts[: self.timing.drafts]))

    def _without_fixings(self) -> Task:
        """A fixing cut off a plan that it had to keep, so nothing that was proven in this search can be trusted."""
        description = f"a fixing for {self.task.goal.name} cut off a better plan"
        self.budget.note_failure(description)
        warnings.warn(description, MethodWarning, stacklevel=1)
        self.problems = [self.first.problem]
        return replace(self.task, problem=self.first.problem, bounds=dict.fromkeys(self.task.bounds, math.nan))


@contextmanager
def _quick_switching() -> Iterator[None]:
    """A solver that asks Python whether to go on would otherwise wait 5 ms for the other thread at every node."""
    usual = sys.getswitchinterval()
    sys.setswitchinterval(min(usual, 0.0002))
    try:
        yield
    finally:
        sys.setswitchinterval(usual)
