"""Runs the engine's search for a scenario and words its outcome."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from vaxloc.engine.clock import Clock
from vaxloc.engine.exact import solve_exactly
from vaxloc.engine.pairs import Plan
from vaxloc.engine.problem import Limit
from vaxloc.engine.progress import Progress
from vaxloc.engine.solvers import solver_named
from vaxloc.engine.solvers.milp import Effort
from vaxloc.planning.setup import Setup
from vaxloc.results.result import ObjectiveResult, Result


def optimized(
    setup: Setup, result: Result, clock: Clock, progress: Callable[[Progress], None] | None, cores: int
) -> tuple[Result, Plan | None]:
    problem, plan, found = setup.problem(), None, []
    for name, slack in setup.settings.objectives:
        goal = setup.goal(name)
        better, bound = solve_exactly(problem, goal, plan, solver_named(setup.settings.solver), Effort(clock))
        plan = better or plan
        if plan is None:
            return replace(result, reasons=("No plan keeps to all the rules.",)), None
        value = problem.value(goal, plan)
        found.append((goal, max(bound, 0) if goal.sign > 0 else bound, value - bound <= 1e-6 * abs(value)))
        problem = problem.limited(Limit(goal, value + abs(value) * slack / 100))
    assert plan is not None
    objectives = tuple(ObjectiveResult(g.name, g.sign * problem.value(g, plan), g.sign * b, p) for g, b, p in found)
    return replace(
        result, status="optimal" if all(o.proven for o in objectives) else "feasible", objectives=objectives
    ), plan
