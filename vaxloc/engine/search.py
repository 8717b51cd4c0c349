"""The state of the search for one objective: the best plan so far, and a bound that no plan can beat."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from vaxloc.engine.arrays import Floats
from vaxloc.engine.clock import Clock
from vaxloc.engine.objectives import Goal
from vaxloc.engine.pairs import Plan
from vaxloc.engine.problem import Limit, Problem
from vaxloc.engine.reach import MOST_PAIRS
from vaxloc.engine.solvers.milp import Effort, Solver
from vaxloc.engine.tolerances import FINEST_GAP
from vaxloc.engine.verify import fault

_Result = TypeVar("_Result")


@dataclass(frozen=True)
class Tools:
    solver: Solver
    gap: float = 0.0  # as a share of the value
    seconds: float = 60.0  # the whole time limit; unlike the time left, it may steer the search
    cores: int = 1

    def on_one_core(self) -> Tools:
        return replace(self, cores=1)

    def together(self, tasks: Sequence[Callable[[], _Result]]) -> list[_Result]:
        """The tasks' results in order, however many cores there are."""
        if self.cores == 1 or len(tasks) == 1:
            return [task() for task in tasks]
        with ThreadPoolExecutor(self.cores) as pool:
            return list(pool.map(lambda task: task(), tasks))


def _quiet(value: float, bound: float) -> None:
    pass


@dataclass(eq=False)
class Search:
    problem: Problem  # methods may narrow it, keeping every plan whose value is within `ceiling`
    goal: Goal
    plan: Plan
    tools: Tools
    clock: Clock
    bound: float = -math.inf
    slack: float = 0.0  # the share of the value that later objectives may give up
    target: Limit | None = None  # the search ends once it is met or shown to be out of reach
    patient: bool = False  # whether a proof may take all the time that the clock has
    round: int = 0  # seeds the random choices, so that a second search goes other ways
    tell: Callable[[float, float], None] = _quiet
    value: float = field(init=False)

    def __post_init__(self) -> None:
        self.value = self.problem.value(self.goal, self.plan)

    def offer(self, plan: Plan | None) -> bool:
        """Keeps the plan if it is better and breaks no rule."""
        if plan is None:
            return False
        value = self.problem.value(self.goal, plan)
        if value >= self.value - 1e-12 * abs(self.value) or fault(self.problem, plan):
            return False
        self.plan, self.value, self.bound = plan, value, min(self.bound, value)
        self.tell(self.value, self.bound)
        return True

    def prove(self, bound: float) -> None:
        """Takes note that no plan of the whole problem is below the bound."""
        bound = self.rounded(min(bound, self.value))
        if bound > self.bound:
            self.bound = min(bound, self.value)
            self.tell(self.value, self.bound)

    def rounded(self, bound: float) -> float:
        if self.step and math.isfinite(bound):
            return float(math.ceil(bound - 1e-5 - 1e-10 * abs(bound)))
        return bound

    @property
    def proven(self) -> bool:
        return self.value - self.bound <= max(self.tools.gap, FINEST_GAP) * abs(self.value) + 1e-9

    @property
    def settled(self) -> bool:
        if self.target:
            return self.target.allows(self.value) or self.out_of_reach
        return self.proven

    @property
    def out_of_reach(self) -> bool:
        return self.target is not None and self.bound > self.target.most + FINEST_GAP * abs(self.target.most) + 1e-9

    @property
    def done(self) -> bool:
        return self.settled or self.clock.up

    @property
    def ceiling(self) -> float:
        """The most that this objective may come to in the end."""
        ceiling = self.value + self.slack * abs(self.value)
        return math.floor(ceiling + 1e-7) if self.step and self.slack else ceiling

    @property
    def cutoff(self) -> float:
        """A bound this high settles the search, so only what lies below it is worth looking at."""
        if self.target:
            most = self.target.most
            return math.floor(most + 1e-7) + 0.01 if self.step else most + 2 * FINEST_GAP * abs(most) + 1e-8
        return self.value - max(0.99 * self.step, 0.99 * max(self.tools.gap, FINEST_GAP) * abs(self.value))

    @cached_property
    def step(self) -> float:
        """1 where every plan's value is whole, else 0."""
        goal, problem = self.goal, self.problem
        if goal.longest or not _whole(np.append(goal.opening, goal.physician)):
            return 0.0
        if goal.journey is None:
            return 1.0

        def whole_journeys(most: int) -> bool:
            pairs = problem.reach.nearest(most).pairs
            return _whole(goal.travel(pairs.distance) * (1 if problem.split else problem.demand[pairs.region]))

        return float(whole_journeys(2) and problem.reach.size <= MOST_PAIRS and whole_journeys(problem.stations))

    def effort(self, **details: Any) -> Effort:
        return Effort(self.clock, step=0.99 * self.step, **details)

    def random(self, *purpose: int) -> np.random.Generator:
        return np.random.default_rng([self.round, *purpose])

    def fork(self, **changes: Any) -> Search:
        """A copy that can run on another thread and leaves this one as it is."""
        copy = replace(self, **changes)
        copy.step = self.step
        return copy


def _whole(values: Floats) -> bool:
    return bool(np.abs(values - np.rint(values)).max(initial=0) < 1e-11)
