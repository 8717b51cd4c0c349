"""What passes between CVXPY and a solver.

CVXPY states and compiles each program, and the modules beside this one hand the matrix over. Its own interfaces would
drop rows of zeros, ignore a starting plan, and lose the bound and the best plan on a limit or an interrupt.
"""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from scipy import sparse

from vaxloc.engine.arrays import Floats, Mask
from vaxloc.engine.clock import Clock

# CVXPY numbers its variables through a global counter.
MODELLING = threading.RLock()


@dataclass(frozen=True, eq=False)
class Milp:
    """Minimise cost · v + offset, with at_least ≤ matrix · v ≤ at_most and lower ≤ v ≤ upper."""

    cost: Floats
    offset: float
    matrix: sparse.csr_array
    at_least: Floats
    at_most: Floats
    lower: Floats
    upper: Floats
    integer: Mask
    columns: dict[int, slice]

    @staticmethod
    def compile(program: Any) -> Milp:
        data, _, inverse = program.get_problem_data("SCIP")
        size, at_most = len(data["c"]), np.asarray(data["b"], dtype=float)
        at_least = np.where(np.arange(len(at_most)) < data["dims"].zero, at_most, -np.inf)
        integer = np.zeros(size, dtype=bool)
        integer[list(data["int_vars_idx"])] = True
        matrix = sparse.csr_array(data["A"])
        matrix.eliminate_zeros()
        first = data["param_prob"].var_id_to_col
        columns = {v.id: slice(first[v.id], first[v.id] + v.size) for v in program.variables() if v.id in first}
        bounds = data["lower_bounds"], data["upper_bounds"]
        return Milp(data["c"], float(inverse[-1]["offset"]), matrix, at_least, at_most, *bounds, integer, columns)

    def vector(self, values: list[tuple[Any, Any]]) -> Floats:
        """The column values that give CVXPY variables these values."""
        vector = self.lower.clip(min=0)
        for variable, value in values:
            if variable.id in self.columns:
                vector[self.columns[variable.id]] = value
        return vector

    def part(self, variable: Any, vector: Floats) -> Floats:
        return vector[self.columns[variable.id]] if variable.id in self.columns else np.zeros(variable.size)


@dataclass(frozen=True, eq=False)
class Effort:
    """When to stop. Only the clock makes a run differ from the next."""

    clock: Clock
    nodes: int | None = None
    gap: float = 0.0  # as a share of the value
    step: float = 0.0  # a smaller improvement is of no use
    cutoff: float = np.inf  # only solutions below it matter
    enough: float = -np.inf  # any solution this good ends the search
    aim: Literal["balanced", "plan", "bound", "proof"] = "balanced"  # "proof": a bound by branching alone
    precise: bool = False
    watch: Callable[[float], None] | None = None  # hears the bound as it rises


@dataclass(frozen=True, eq=False)
class Outcome:
    vector: Floats | None
    bound: float  # no solution is below it; infinity when there is none at all


NOTHING = Outcome(None, -np.inf)

Solver = Callable[[Milp, Floats | None, Effort], Outcome]


@contextmanager
def interrupting(clock: Clock, interrupt: Callable[[], object]) -> Iterator[None]:
    """Interrupts a solver from another thread once the clock is up, since signals do not reach it."""
    finished = threading.Event()

    def watch() -> None:
        while not finished.wait(0.05):
            if clock.up:
                interrupt()

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        finished.set()
        watcher.join()
