"""The whole integer program, where it is small enough to be worth the time."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from vaxloc.engine.exact import solve_exactly
from vaxloc.engine.merging import Groups
from vaxloc.engine.search import Search
from vaxloc.engine.solvers.milp import Effort

SMALL = 400
_MEDIUM = 6000
_LARGE = 10_000
_PAIRS_PER_SECOND = 650
_MOST_PAIRS = 250_000


def program_size(search: Search) -> float:
    """The pairs that the program has after merging."""
    problem = search.problem
    if problem.reach.size > 1_500_000:
        return np.inf
    return len(Groups.merged(problem, problem.goals(search.goal)).pairs)


def fits(search: Search) -> bool:
    return program_size(search) <= min(_MOST_PAIRS, max(_LARGE, _PAIRS_PER_SECOND * search.tools.seconds))


def small_program(search: Search) -> None:
    if search.problem.reach.size <= 100 * SMALL and program_size(search) <= SMALL:
        _solve(search, search.effort(nodes=500))


def medium_program(search: Search) -> None:
    if SMALL < program_size(search) <= (_MEDIUM if search.problem.split else _MEDIUM / 4):
        _solve(search, search.effort(nodes=50, gap=0.99 * search.tools.gap))


def whole_program(search: Search) -> None:
    effort = search.effort(gap=0.99 * search.tools.gap)
    # On a large program the solver's own heuristics copy it several times over, and windows find plans sooner.
    if program_size(search) > _LARGE:
        effort = replace(effort, aim="bound")
    if not search.patient:
        effort = replace(effort, nodes=int(2 * search.tools.seconds), clock=search.clock.share(0.4))
    _solve(search, effort)


def _solve(search: Search, effort: Effort) -> None:
    effort = replace(effort, watch=search.prove, enough=search.bound)
    if search.target:
        effort = replace(effort, gap=0, cutoff=search.cutoff, enough=search.target.most)
    plan, bound = solve_exactly(search.problem, search.goal, search.plan, search.tools.solver, effort)
    search.offer(plan)
    search.prove(bound)
