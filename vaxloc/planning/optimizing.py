"""Runs the engine's search for a scenario."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

from vaxloc.engine.clock import Clock
from vaxloc.engine.compiled.ledger import LEDGER
from vaxloc.engine.interface.method import Budget
from vaxloc.engine.model.pairs import Plan
from vaxloc.engine.progress import Progress
from vaxloc.engine.search.choosing import Objectives
from vaxloc.engine.search.driver import search
from vaxloc.engine.search.feasibility import Failure
from vaxloc.engine.search.lexicographic import Standing, optimize
from vaxloc.engine.solvers import Solvers, SolverUnavailable
from vaxloc.planning.compiling import lost_to_compiling
from vaxloc.planning.failed_methods import failed_methods, solver_unavailable
from vaxloc.planning.setup import Setup
from vaxloc.planning.starts import Starts, starts
from vaxloc.results.findings import FIRST_RUN
from vaxloc.results.result import ObjectiveResult, Result, with_more_findings


def optimized(
    setup: Setup,
    result: Result,
    clock: Clock,
    solvers: Solvers,
    progress: Callable[[Progress], None] | None,
    cores: int,
    given: Starts | None = None,
) -> tuple[Result, Plan | None]:
    settings, problem = setup.settings, setup.problem()
    budget = Budget(clock, solvers, search, settings.time_limit, cores)
    objectives, gap = objectives_of(setup), settings.gap / 100
    first, compiled_before = given or starts(setup, problem, result.name), LEDGER.seconds
    try:
        found = optimize(problem, objectives, budget, gap, progress or (lambda _: None), *first)
        result = replace(result, interrupted=clock.stop(), seconds=clock.elapsed)
        is_proven = found.certain if isinstance(found, Failure) else all(each.proven for each in found[1])
        has_plan, lost = not isinstance(found, Failure), 0 if is_proven else LEDGER.seconds - compiled_before
        compiling = list(lost_to_compiling(lost, settings.time_limit, clock, has_plan=has_plan))
        of_search = *compiling, *failed_methods(budget.failed_methods, is_proven=is_proven, has_plan=has_plan)
        if isinstance(found, Failure):
            from vaxloc.planning.failures import explain

            is_first_run = any(each.kind == FIRST_RUN for each in compiling)
            reasons = explain(setup, problem, found, budget, is_first_run=is_first_run)
            result = replace(result, status="infeasible" if is_proven else "no plan")
            return with_more_findings(result, *reasons, *of_search), None
    except SolverUnavailable as error:
        reason = solver_unavailable(settings.solver, error, has_plan=False)
        return with_more_findings(replace(result, status="no plan", seconds=clock.elapsed), reason), None
    plan, standings = found
    return with_more_findings(with_standings(result, standings), *of_search), plan


def objectives_of(setup: Setup) -> Objectives:
    return [(setup.goal(name), slack / 100) for name, slack in setup.settings.objectives]


def with_standings(result: Result, standings: Sequence[Standing]) -> Result:
    reached = tuple(ObjectiveResult(each.name, each.value, each.bound, each.proven) for each in standings)
    return replace(result, status="optimal" if all(each.proven for each in reached) else "feasible", objectives=reached)
