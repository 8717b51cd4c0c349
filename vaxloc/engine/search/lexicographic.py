"""The objectives one after another, each within what the earlier ones allow, and all within one time limit.

Time that remains at the end goes back to the first objective that is unproven. Whenever an objective improves, those
after it start again under its new ceiling, and keep their bounds only if none of their limits has eased.

A plan to start from is offered to every objective whose limits it keeps, and stays unless a better one is found.
It may have used up its slack already. So an unproven objective gives up more than the start did only as far as its
bound shows to be within the slack, or else each run from the last one's plan could give up more.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import count

import numpy as np

from vaxloc.engine.interface.method import Budget
from vaxloc.engine.interface.task import Task
from vaxloc.engine.model.fares import LENGTH
from vaxloc.engine.model.goal import Goal
from vaxloc.engine.model.pairs import Plan
from vaxloc.engine.model.problem import Limit, Problem
from vaxloc.engine.model.verify import fault
from vaxloc.engine.progress import Progress
from vaxloc.engine.search.feasibility import Failure, find_plan
from vaxloc.engine.search.shortening import shortened
from vaxloc.engine.search.starts import fitted
from vaxloc.engine.tolerances import rounding


@dataclass(frozen=True)
class Standing:
    """Where an objective ended, with the sign that the planner sees."""

    name: str
    value: float
    bound: float | None
    proven: bool


@dataclass(frozen=True, eq=False)
class _Stage:
    task: Task
    ceilings: tuple[float, ...]  # of the earlier objectives, when it was searched
    exhausted: bool  # its search ended with time left
    routed: bool  # its search has seen to short journeys


def optimize(
    problem: Problem,
    objectives: Sequence[tuple[Goal, float]],
    budget: Budget,
    gap: float = 0.0,
    progress: Callable[[Progress], None] = lambda progress: None,
    starts: Sequence[Plan] = (),
    hints: Sequence[Plan] = (),
) -> tuple[Plan, tuple[Standing, ...]] | Failure:
    """Each objective comes with its slack. Slack and gap are shares of the value. Of equal starts, the first counts.

    Hints are starts that were made for other rules or distances, so their journeys are shortened like any others.
    """
    progress(Progress(objectives[0][0].name, None, None, budget.clock.elapsed))
    problem = problem.without_useless_stations()
    # An objective that counts the people moved will itself look for a plan that moves fewer.
    is_steady = any(goal.journey and goal.journey.rebates for goal, _ in objectives)
    steady = fitted(problem, starts, budget, is_thorough=not is_steady)
    starts = [*steady, *fitted(problem, hints, budget, is_thorough=False)]
    found = _best(problem, objectives, starts) if starts else find_plan(problem, budget)
    if isinstance(found, Failure):
        return found
    order = _Order(problem, objectives, budget, gap, progress, found, starts)
    order.run()
    routed = any(stage.routed for stage in order.stages)
    plan = order.steadiest_plan()
    if not routed and plan not in steady:
        plan = shortened(problem, [stage.task for stage in order.stages], plan, budget)
    if broken := fault(problem, plan):
        raise AssertionError(f"the plan failed its check: {broken}")
    return plan, tuple(_standing(stage.task, plan, budget) for stage in order.stages)


def _best(problem: Problem, objectives: Sequence[tuple[Goal, float]], plans: Sequence[Plan]) -> Plan:
    """Slack aside; the first of equals."""
    for goal, _ in objectives:
        values = [problem.value(goal, plan) for plan in plans]
        plans = [plan for plan, value in zip(plans, values, strict=True) if value <= min(values) + rounding(value)]
    return plans[0]


@dataclass(eq=False)
class _Order:
    problem: Problem
    objectives: Sequence[tuple[Goal, float]]
    budget: Budget
    gap: float
    progress: Callable[[Progress], None]
    plan: Plan
    starts: Sequence[Plan]

    def run(self) -> None:
        self.first = self.plan
        self.stages: list[_Stage] = []
        self.outdated: dict[int, _Stage] = {}
        for visit in count():
            unproven = [rank for rank, stage in enumerate(self.stages) if not (stage.task.proven or stage.exhausted)]
            if len(self.stages) < len(self.objectives):
                self._search(len(self.stages), self._next_task(), visit)
            elif unproven and not self.budget.clock.up:
                self._search(unproven[0], self.stages[unproven[0]].task, visit)
            else:
                return

    def steadiest_plan(self) -> Plan:
        """The search's, unless a start is within every ceiling and no worse."""
        *earlier, last = (stage.task for stage in self.stages)
        limits = [Limit(task.goal, self._ceiling(task)) for task in earlier] + [Limit(last.goal, last.value)]
        equals = [
            start for start in self.starts if all(each.allows(self.problem.value(each.goal, start)) for each in limits)
        ]
        return _best(self.problem, self.objectives, [*equals, self.plan])

    def _ceiling(self, task: Task) -> float:
        if not self.starts or task.proven:
            return task.ceiling
        certain = replace(task, value=task.bound).ceiling if np.isfinite(task.bound) else -np.inf
        return min(task.ceiling, max(certain, task.value, self.problem.value(task.goal, self.first)))

    def _ceilings(self, rank: int) -> tuple[float, ...]:
        return tuple(self._ceiling(stage.task) for stage in self.stages[:rank])

    def _next_task(self) -> Task:
        rank, problem = len(self.stages), self.problem
        if rank:
            last = self.stages[-1].task
            problem = last.problem.limited(Limit(last.goal, self._ceiling(last)))
        goal, slack = self.objectives[rank]
        task, old = Task.of(problem, goal, self.plan, gap=self.gap, slack=slack), self.outdated.get(rank)
        for plan in (*self.starts, old.task.plan) if old else self.starts:
            if problem.value(goal, plan) < task.value and not fault(problem, plan):
                task = task.with_plan(plan)
        if old and all(new <= was for new, was in zip(self._ceilings(rank), old.ceilings, strict=True)):
            task = task.with_bound("an earlier search", old.task.bound)
        return task

    def _search(self, rank: int, task: Task, visit: int) -> None:
        clock, timing = self.budget.clock, self.budget.parameters.timing
        resumed = rank < len(self.stages)
        if rank < len(self.objectives) - 1 and not (resumed and clock.left < timing.grace):
            clock = clock.share(timing.objective_share)
        self._tell(task)
        goal, timely = task.goal, clock.left >= timing.grace
        found = self.budget.search(task, replace(self.budget, clock=clock, seed=(visit,)), self._tell)
        if (old := self.outdated.get(rank)) and old.task.plan is found.plan:
            timely |= old.routed
        routed = goal.journey is LENGTH and not goal.longest and not task.slack and (timely or found.proven)
        self.stages[rank : rank + 1] = [_Stage(found, self._ceilings(rank), not clock.up, routed)]
        if not resumed or found.value < task.value or self._ceiling(found) != self._ceiling(task):
            self._adopt(rank, found.plan)

    def _adopt(self, rank: int, plan: Plan) -> None:
        """The plan is the best for this objective. It may also have bettered an earlier one in passing."""
        self.plan = plan
        for earlier, stage in enumerate(self.stages[:rank]):
            if _better(stage.task, plan):
                task = stage.task.with_plan(plan)
                self.budget.note_failure(*task.refutations)
                # Within the gap of a proof, a gain is not worth redoing the objectives after it.
                if not (stage.task.proven and task.proven):
                    self.stages[earlier], rank = replace(stage, task=task), earlier
                    break
        self.outdated |= dict(list(enumerate(self.stages))[rank + 1 :])
        del self.stages[rank + 1 :]

    def _tell(self, task: Task) -> None:
        goal = task.goal
        self.progress(Progress(goal.name, goal.sign * task.value + 0.0, _shown(task), self.budget.clock.elapsed))


def _better(task: Task, plan: Plan) -> bool:
    return task.problem.value(task.goal, plan) < task.value - 1e-9 * abs(task.value)


def _shown(task: Task) -> float | None:
    return task.goal.sign * task.bound + 0.0 if np.isfinite(task.bound) else None


def _standing(task: Task, plan: Plan, budget: Budget) -> Standing:
    """From the final plan. Only where slack let it be worse do bound and proof describe the objective's own step."""
    final = task.with_plan(plan)
    budget.note_failure(*final.refutations)
    judged = task if task.slack and task.value < final.value <= task.ceiling + 1e-9 * abs(task.ceiling) else final
    return Standing(task.goal.name, task.goal.sign * final.value + 0.0, _shown(judged), judged.proven)
