"""The integer programming solvers, behind one signature."""

from __future__ import annotations

from dataclasses import dataclass, field
from importlib import import_module

from vaxloc.base.arrays import Floats
from vaxloc.engine.solvers.milp import NOTHING, Effort, Milp, Outcome, Solver

AUTOMATIC = "automatic"


class SolverUnavailable(RuntimeError):
    """The solver will not run here, for want of a licence for instance."""


@dataclass(frozen=True, eq=False)
class Solvers:
    """The planner's choice, called as a solver. One that is named gets every integer program."""

    choice: str = AUTOMATIC
    used: set[str] = field(default_factory=set)

    def __call__(self, milp: Milp, start: Floats | None, effort: Effort) -> Outcome:
        return self._solve("SCIP", milp, start, effort)

    def prove(self, milp: Milp, start: Floats | None, effort: Effort) -> Outcome:
        """For the whole program and its like, which HiGHS proves about twice as fast as SCIP."""
        return self._solve("HiGHS", milp, start, effort)

    def _solve(self, best: str, milp: Milp, start: Floats | None, effort: Effort) -> Outcome:
        if effort.clock.up:
            return NOTHING
        name = best if self.choice == AUTOMATIC else self.choice
        outcome = _solver_named(name)(milp, start, effort)
        self.used.add(name)
        return outcome


def _solver_named(name: str) -> Solver:
    try:
        solver: Solver = import_module(f"{__name__}.{name.lower()}").solve
    except ModuleNotFoundError as error:
        if error.name != "gurobipy":  # the others come with vaxloc
            raise
        raise SolverUnavailable(str(error)) from error
    return solver
