"""The integer programming solvers, behind one signature."""

from __future__ import annotations

from importlib import import_module

from vaxloc.engine.solvers.milp import Solver


class SolverUnavailable(RuntimeError):
    """The solver will not run here, for want of a licence for instance."""


def solver_named(name: str) -> Solver:
    solver: Solver = import_module(f"{__name__}.{name.lower()}").solve
    return solver


def prover_beside(solver: Solver) -> Solver:
    """For the whole program. HiGHS proves it about twice as fast as SCIP, and comes with vaxloc."""
    return solver_named("HiGHS") if solver is solver_named("SCIP") else solver
