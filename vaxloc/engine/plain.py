"""The program as printed, one objective after another: what the tuned path is tested and timed against."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence

import numpy as np

from vaxloc.engine.clock import Clock
from vaxloc.engine.exact import solve_exactly
from vaxloc.engine.objectives import Goal
from vaxloc.engine.pairs import Plan
from vaxloc.engine.problem import Limit, Problem
from vaxloc.engine.solvers.milp import Effort, Solver


def solve_as_printed(
    problem: Problem, objectives: Sequence[tuple[Goal, float]], solver: Solver, clock: Clock
) -> tuple[Plan | None, list[tuple[float, float]]]:
    """The last plan found, and the value and bound of each objective that came to one."""

    def solved(problem: Problem, goal: Goal) -> tuple[Plan | None, float]:
        return solve_exactly(problem, goal, None, solver, Effort(clock), as_printed=True)

    def shortest_longest(problem: Problem, goal: Goal) -> tuple[Plan | None, float]:
        levels, nothing = np.unique(problem.reach.pairs.distance), Goal(np.zeros(problem.stations))

        def within(level: float) -> Plan | None:
            return solved(problem.limited(Limit(goal, level)), nothing)[0]

        at = bisect_left(levels, True, key=lambda level: within(level) is not None)
        return (within(levels[at]), -np.inf if clock.up else levels[at]) if at < len(levels) else (None, -np.inf)

    plan, steps = None, []
    for goal, slack in objectives:
        found, bound = shortest_longest(problem, goal) if goal.longest else solved(problem, goal)
        if found is None:
            break
        plan, value = found, problem.value(goal, found)
        steps.append((value, bound))
        problem = problem.limited(Limit(goal, value + slack * abs(value)))
    return plan, steps
