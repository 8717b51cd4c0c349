"""The one interface between the driver and the methods.

A method is a generator. It yields what it finds, and PAUSE where the driver may turn to another method and come back
later. It changes nothing itself.
"""

from __future__ import annotations

import threading
from collections.abc import Callable, Container, Iterator
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any, Protocol

import numpy as np

from vaxloc.engine.clock import Clock
from vaxloc.engine.interface.task import Draft, Duals, Proposal, Task
from vaxloc.engine.model.pairs import Plan
from vaxloc.engine.model.problem import Problem
from vaxloc.engine.parameters import Parameters
from vaxloc.engine.solvers import Solvers
from vaxloc.engine.solvers.milp import Effort, Solver


@dataclass(frozen=True, eq=False)
class Incumbent:
    """A plan, which the driver verifies. It need not be better."""

    plan: Plan | None


@dataclass(frozen=True, eq=False)
class Bound:
    """No plan of the task's problem has a lower value."""

    task: Task
    value: float


@dataclass(frozen=True, eq=False)
class Fixing:
    """The task's problem without stations or pairs that no plan within its ceiling uses."""

    task: Task
    problem: Problem


@dataclass(frozen=True, eq=False)
class Taken:
    """The draft is being mended, and need wait no longer."""

    draft: Draft


PAUSE = None
_NOTING = threading.Lock()
Update = Incumbent | Bound | Fixing | Proposal | Duals | Taken
Steps = Iterator[Update | None]


class Searching(Protocol):
    def __call__(self, task: Task, budget: Budget, tell: Callable[[Task], None] = ...) -> Task: ...


@dataclass(frozen=True, eq=False)
class Budget:
    """What a search, or one method in it, may use."""

    clock: Clock
    solver: Solvers
    search: Searching  # the driver, for a method that asks questions of its own
    seconds: float = 60.0  # the whole time limit; unlike the time left, it may steer the search
    cores: int = 1
    parameters: Parameters = field(default_factory=Parameters)
    patient: bool = True  # else the search ends after the portfolio's opening
    proving: bool = True  # else only the heuristics follow it
    seed: tuple[int, ...] = ()
    failed_methods: list[str] = field(default_factory=list)  # for a programmer to read; shared by all copies
    # The driver sets the rest for each method.
    latest: Callable[[], Task] = NotImplemented  # the task as it stands now
    report: Callable[[Update], None] = NotImplemented  # for a solver's callbacks, which cannot yield
    proof_share: float = 1.0  # of the time left, for a solver that cannot pause

    @property
    def prover(self) -> Solver:
        return self.solver.prove

    def random(self) -> np.random.Generator:
        return np.random.default_rng([*self.seed, 0])

    def effort(self, task: Task, **details: Any) -> Effort:
        return Effort(self.clock, step=0.99 * task.step, on_failure=self.note_failure, **details)

    def note_failure(self, *descriptions: str) -> None:
        """Adds each to `failed_methods`, once. Any thread may call it."""
        with _NOTING:
            for description in descriptions:
                if description not in self.failed_methods:
                    self.failed_methods.append(description)


class Restart(Enum):
    """When a method that has ended starts again, on the task as it stands then."""

    NEVER = auto()
    ON_CHANGE = auto()  # once the incumbent or the problem is not the one that it began on
    ON_DRAFT = auto()  # once other drafts are waiting
    AT_ONCE = auto()


@dataclass(frozen=True, eq=False)
class Method:
    """A bound or a heuristic, as the portfolio lists it."""

    name: str
    handles: Container[str]  # features; it is skipped where the task has any other
    applies: Callable[[Task, Budget], object]  # whether it is worth running
    run: Callable[[Task, Budget], Steps]
    restart: Restart = Restart.ON_CHANGE
    is_brief: bool = False  # a bound that pauses often, and so can share a core with the heuristics
    # A guess at what a bound needs for its proof. On two cores, no brief one holds it up for longer.
    seconds: Callable[[Task, Budget], float] = lambda task, budget: np.inf

    def takes(self, task: Task, budget: Budget) -> bool:
        return all(feature in self.handles for feature in task.features) and bool(self.applies(task, budget))
