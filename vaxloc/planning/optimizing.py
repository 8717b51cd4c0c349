"""Runs the engine's search for a scenario and words its outcome."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from vaxloc.engine.clock import Clock
from vaxloc.engine.interface.method import Budget
from vaxloc.engine.model.pairs import Plan
from vaxloc.engine.progress import Progress
from vaxloc.engine.search.driver import search
from vaxloc.engine.search.feasibility import Failure
from vaxloc.engine.search.lexicographic import optimize
from vaxloc.engine.solvers import SolverUnavailable, solver_named
from vaxloc.planning.failures import explain
from vaxloc.planning.setup import Setup
from vaxloc.results.result import ObjectiveResult, Result, Status


def optimized(
    setup: Setup, result: Result, clock: Clock, progress: Callable[[Progress], None] | None, cores: int
) -> tuple[Result, Plan | None]:
    settings, problem = setup.settings, setup.problem()
    budget = Budget(clock, solver_named(settings.solver), search, settings.time_limit, cores)
    objectives = [(setup.goal(name), slack / 100) for name, slack in settings.objectives]
    try:
        found = optimize(problem, objectives, budget, settings.gap / 100, progress or (lambda _: None))
        result = replace(result, interrupted=clock.stop())
        if isinstance(found, Failure):
            reasons = explain(setup, problem, found, budget)
            return replace(result, status="infeasible" if found.certain else "no plan", reasons=reasons), None
    except SolverUnavailable as error:
        reason = f"{settings.solver} would not run: {str(error).rstrip('.')}. Set Solver to SCIP."
        return replace(result, status="no plan", reasons=(reason,)), None
    plan, standings = found
    reached = tuple(ObjectiveResult(each.name, each.value, each.bound, each.proven) for each in standings)
    status: Status = "optimal" if all(each.proven for each in reached) else "feasible"
    return replace(result, status=status, objectives=reached), plan
