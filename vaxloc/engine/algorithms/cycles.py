"""What the annealing methods share: ever longer cycles, the cooling in each, and where the next one starts."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import cycle

import numpy as np

from vaxloc.base.arrays import Mask
from vaxloc.engine.algorithms.candidates import pairs_around
from vaxloc.engine.interface.method import Budget
from vaxloc.engine.interface.task import Proposal, Task
from vaxloc.engine.model.features import Feature
from vaxloc.engine.model.goal import Goal, blended
from vaxloc.engine.model.pairs import Pairs


def cycles(
    first_work: float, heats: Sequence[float], budget: Budget, most_work: float = 0, growth: float = 0
) -> Iterator[tuple[float, float]]:
    """The work and the heat of each cycle."""
    settings = budget.parameters.cycles
    work = min(first_work, settings.most_first_work)
    for heat in cycle(heats):
        work = min(work, most_work or settings.most_work)
        yield work, heat
        work *= growth or settings.growth


def cooling(
    temperature: float, work: float, budget: Budget, random: np.random.Generator, last: float = 0
) -> Iterator[tuple[float, int, int]]:
    """The temperature, work and seed of each stage of a cycle, while there is time."""
    settings = budget.parameters.cycles
    last = last or settings.cooling
    for stage in np.linspace(0, 1, settings.stages).tolist():
        if not budget.clock.up:
            yield float(temperature * last**stage), int(work / settings.stages) + 1, seed(random)


def seed(random: np.random.Generator) -> int:
    return int(random.integers(2**31))


def travel_goal(task: Task, budget: Budget, *, with_wages: bool = False) -> Goal:
    """The task's goal, with the journeys that limit it at a weight that differs each time that a method starts."""
    weights = budget.parameters.lists.limit_weights
    weight = weights[(budget.seed[-1] - 1) % len(weights)]
    goal = task.problem.with_wages(task.goal)[0] if with_wages else task.goal
    return blended(task.problem.goals(goal), weight, float(task.plan.pairs.distance.max(initial=0)))


def search_space(task: Task, budget: Budget, *, with_wages: bool = False) -> tuple[Goal, Pairs]:
    """The goal to anneal for, which counts journeys only where the task does, and the pairs to do it on."""
    travel, lists = travel_goal(task, budget, with_wages=with_wages), budget.parameters.lists
    pairs = pairs_around(task.problem, travel, task.opened, task.plan, lists, task.expected_stations)
    goal = task.problem.with_wages(task.goal)[0] if with_wages else task.goal
    return travel if goal.journey or Feature.TRAVEL_LIMIT in task.features else goal, pairs


def outdated(task: Task, budget: Budget, work: float) -> bool:
    """Whether a method that began on this task should begin again, with other lists or weights."""
    now = budget.latest()
    weighted = len({goal.journey for goal in task.problem.goals(task.goal) if goal.journey}) > 1
    reweigh = weighted and work >= budget.parameters.cycles.most_work / 4
    fewer, more = sorted((now.opened.sum(), task.opened.sum()))
    return bool(reweigh or now.problem is not task.problem or more > budget.parameters.lists.drift * fewer)


def best_stations(task: Task, method: str | None = None) -> Mask:
    """Those of the best proposal, of this method if one is named, or else of the incumbent."""
    leading = (kept[0] for name, kept in task.proposals.items() if method in (None, name))
    best = min(leading, key=lambda each: each.value, default=None)
    return best.opened if best and best.value < task.value else task.opened


class Starts:
    """Chooses among the proposals: the best first, and each less gladly the more often it was tried."""

    def __init__(self) -> None:
        self._tries: dict[Proposal, int] = {}
        self._values: dict[Proposal, float] = {}

    def next(self, task: Task, *, once: bool = False, foreign: str = "") -> Proposal | None:
        """If asked, only new ones, or only those of other methods than the one named."""
        offered = [each for method, kept in task.proposals.items() if method != foreign for each in kept]
        offered = [each for each in offered if self._value(each) < task.cutoff and not (once and each in self._tries)]
        if not offered:
            return None
        best = min(offered, key=lambda each: (self._value(each) - task.value) / (1 + self._tries.get(each, 0)))
        self._tries[best] = self._tries.get(best, 0) + 1
        return best

    def revalue(self, proposal: Proposal, value: float) -> None:
        """Takes note of its value under rules that its maker left aside."""
        self._values[proposal] = value

    def _value(self, proposal: Proposal) -> float:
        return self._values.get(proposal, proposal.value)
