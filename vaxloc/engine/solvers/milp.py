"""What passes between CVXPY and a solver.

CVXPY states and compiles each program, and the modules beside this one hand the matrix over. Its own interfaces would
drop rows of zeros, ignore a starting plan, and lose the bound and the best plan on a limit or an interrupt.
"""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from scipy import sparse

from vaxloc.base.arrays import Floats, Ints, Mask, mask_of
from vaxloc.engine.clock import Clock

# CVXPY numbers its variables through a global counter.
MODELLING = threading.RLock()
# Larger than the right-hand side of any real row.
_MARK = 2.0**200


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
    # For each CVXPY variable, the column of each of its entries, or -1 and the entry's fixed value.
    columns: dict[int, tuple[Ints, Floats]]

    @staticmethod
    def compile(program: Any) -> Milp:
        """Reads only the documented problem data, which do not say whose each column is.

        So a marked row for each variable shows where its columns begin. A test pins that the others follow in order.
        """
        variables = program.variables()
        marks = [variable[0] <= _MARK * (1 + number) for number, variable in enumerate(variables)]
        data = type(program)(program.objective, program.constraints + marks).get_problem_data("SCIP")[0]
        matrix, at_most = sparse.csr_array(data["A"]), np.asarray(data["b"], dtype=float)
        matrix.eliminate_zeros()
        at_least = np.where(np.arange(len(at_most)) < data["dims"].zero, at_most, -np.inf)
        cost, rows = np.asarray(data["c"], dtype=float), at_most < _MARK
        boolean = mask_of(np.array(list(data["bool_vars_idx"]), dtype=np.int64), len(cost))
        integer = mask_of(np.array(list(data["int_vars_idx"]), dtype=np.int64), len(cost)) | boolean
        lower = np.full(len(cost), -np.inf) if data["lower_bounds"] is None else data["lower_bounds"]
        upper = np.full(len(cost), np.inf) if data["upper_bounds"] is None else data["upper_bounds"]
        lower, upper = np.where(boolean, lower.clip(min=0), lower), np.where(boolean, upper.clip(max=1), upper)
        columns, point = {}, np.clip(0, lower, upper)
        for number, variable in enumerate(variables):
            (row,) = np.flatnonzero(at_most == _MARK * (1 + number))
            at = matrix.indices[matrix.indptr[row]] + np.arange(variable.size)
            columns[variable.id], variable.value = (at, point[at]), point[at]
        offset = float(program.objective.value - cost @ point)
        return Milp(cost, offset, matrix[rows], at_least[rows], at_most[rows], lower, upper, integer, columns)

    def reduced(self) -> Milp:
        """Without fixed columns and rows that cannot bind, which a program for a few stations mostly consists of."""
        free = self.lower < self.upper
        # With no whole number left, a solver would take it for a linear program, and report no bound.
        if not (free & self.integer).any():
            free[self.integer.argmax()] = True
        fixed, matrix, lower, upper = self.lower * ~free, self.matrix[:, free], self.lower[free], self.upper[free]
        at_least, at_most = self.at_least - self.matrix @ fixed, self.at_most - self.matrix @ fixed
        rows = np.isfinite(at_least) | (matrix.maximum(0) @ upper + matrix.minimum(0) @ lower > at_most)
        number = np.where(free, np.cumsum(free) - 1, -1)
        columns = {key: (number[at], values) for key, (at, values) in self.columns.items()}
        bounds = at_least[rows], at_most[rows], lower, upper
        return Milp(self.cost[free], self.value(fixed), matrix[rows], *bounds, self.integer[free], columns)

    def value(self, vector: Floats) -> float:
        return float((self.cost * vector).sum()) + self.offset

    def vector(self, values: list[tuple[Any, Any]]) -> Floats:
        """The column values that give CVXPY variables these values."""
        vector: Floats = np.clip(0, self.lower, self.upper)
        for variable, value in values:
            if variable.id in self.columns:
                at = self.columns[variable.id][0]
                vector[at[at >= 0]] = value[at >= 0]
        return vector

    def part(self, variable: Any, vector: Floats) -> Floats:
        at, fixed = self.columns[variable.id]
        return np.where(at >= 0, vector[at], fixed)


@dataclass(frozen=True, eq=False)
class Exchange:
    """How a running solver keeps in touch with the rest of the search."""

    bound: Callable[[float], None]  # hears the bound as it rises
    found: Callable[[Floats], object] = lambda vector: None  # hears each better solution
    newer: Callable[[], Floats | None] = lambda: None  # gives a better solution that was found elsewhere, once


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
    is_close: bool = False  # so narrow a gap that the root's cuts may close it, which they do sooner without presolve
    is_count: bool = False  # only stations and physicians cost anything
    exchange: Exchange | None = None
    on_failure: Callable[[str], None] = lambda description: None  # hears why a solver gave up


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
                with suppress(Exception):  # a solver may refuse at this moment, and is asked again
                    interrupt()

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        finished.set()
        watcher.join()
