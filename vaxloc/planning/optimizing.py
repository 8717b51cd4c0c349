"""Runs the engine's search for a scenario."""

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
from vaxloc.engine.solvers import Solvers, SolverUnavailable
from vaxloc.planning.failed_methods import failed_methods, solver_unavailable
from vaxloc.planning.failures import explain
from vaxloc.planning.setup import Setup
from vaxloc.results.result import ObjectiveResult, Result, Status, with_more_findings


def optimized(
    setup: Setup,
    result: Result,
    clock: Clock,
    solvers: Solvers,
    progress: Callable[[Progress], None] | None,
    cores: int,
) -> tuple[Result, Plan | None]:
    settings, problem = setup.settings, setup.problem()
    budget = Budget(clock, solvers, search, settings.time_limit, cores)
    objectives = [(setup.goal(name), slack / 100) for name, slack in settings.objectives]
    try:
        found = optimize(problem, objectives, budget, settings.gap / 100, progress or (lambda _: None))
        result = replace(result, interrupted=clock.stop())
        if isinstance(found, Failure):
            reasons = (
                *explain(setup, problem, found, budget),
                *failed_methods(budget.failed_methods, is_proven=found.certain, has_plan=False),
            )
            return with_more_findings(
                replace(result, status="infeasible" if found.certain else "no plan"), *reasons
            ), None
    except SolverUnavailable as error:
        reason = solver_unavailable(settings.solver, error, has_plan=False)
        return with_more_findings(replace(result, status="no plan"), reason), None
    plan, standings = found
    reached = tuple(ObjectiveResult(each.name, each.value, each.bound, each.proven) for each in standings)
    status: Status = "optimal" if all(each.proven for each in reached) else "feasible"
    failures = failed_methods(budget.failed_methods, is_proven=status == "optimal")
    return with_more_findings(replace(result, status=status, objectives=reached), *failures), plan
