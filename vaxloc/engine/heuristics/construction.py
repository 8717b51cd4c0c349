"""A first plan, whatever its value and whatever the limits."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from vaxloc.base.arrays import Ints
from vaxloc.engine.algorithms.candidates import pairs_around
from vaxloc.engine.algorithms.minimums import dive
from vaxloc.engine.algorithms.serving import serving_plan
from vaxloc.engine.algorithms.transport import shortest_plan
from vaxloc.engine.algorithms.unsplitting import unsplit
from vaxloc.engine.algorithms.whole_regions import WholeRegions
from vaxloc.engine.analysis.diagnose import unfilled_minimums
from vaxloc.engine.clock import OutOfTime
from vaxloc.engine.formulation.solving import solve_program
from vaxloc.engine.heuristics.repair import mended
from vaxloc.engine.interface.method import Budget
from vaxloc.engine.model.goal import Goal, plain_distance
from vaxloc.engine.model.objectives import Rates, goal_named
from vaxloc.engine.model.pairs import Pairs, Plan
from vaxloc.engine.model.problem import Problem
from vaxloc.engine.model.verify import fault
from vaxloc.engine.parameters import FIRST_LIST, FLOW_PAIRS
from vaxloc.engine.presolve.aggregation import Groups
from vaxloc.engine.solvers.milp import Effort


def first_plan(problem: Problem, budget: Budget, flow: Plan | None = None) -> tuple[Plan | None, bool]:
    """A plan that may break restrictions, or none; and whether it is certain that there is none.

    A flow that serves everyone within the stations' bounds, if one is given, is only rounded to whole regions.
    """
    problem = replace(problem, limits=(), restrictions=())
    if (problem.must_open & (problem.minimum > problem.capacity)).any():
        return None, True
    if not problem.regions:
        return Plan(problem.reach.pairs, problem.demand), False
    if problem.may_leave:
        return _serving_many(problem, budget)
    guide: Plan | None
    if flow is not None:
        guide, impossible = flow, False
    elif not problem.has_bounds:
        guide = shortest_plan(problem, plain_distance(problem.stations), problem.can_serve, budget.clock)
        impossible = guide is None
    elif not problem.split and len(too_large(problem)):
        guide, impossible = None, True
    else:
        found = dive(problem, budget.clock)
        guide, impossible = found.plan, found.impossible
    if guide is None:
        return None, impossible
    if fault(problem, guide) and not problem.split:
        guide = unsplit(problem, guide, budget.clock) or guide
        if fault(problem, guide) and problem.reach.size > budget.parameters.programs.small:
            guide = _annealed(problem, guide, budget) or guide
    return _by_program(problem, guide, budget) if fault(problem, guide) else (guide, False)


def within_restrictions(problem: Problem, plan: Plan, budget: Budget) -> tuple[Plan | None, bool]:
    """The same with the restrictions, from a plan that breaks nothing else."""
    plan = mended(problem, plan, budget)
    return _by_program(problem, plan, budget) if fault(problem, plan) else (plan, False)


def _serving_many(problem: Problem, budget: Budget) -> tuple[Plan | None, bool]:
    """Only the minimums of stations that must open can stand in the way."""
    most = goal_named("people served", Rates(np.zeros(problem.stations)))
    for opened in (problem.minimum == 0, problem.must_open):
        if (plan := serving_plan(problem, most, opened, budget.clock)) and not fault(problem, plan):
            return plan, False
    return (None, True) if unfilled_minimums(problem) else _by_program(problem, None, budget)


def too_large(problem: Problem) -> Ints:
    """The regions that fit whole into none of their stations."""
    capacity, found = problem.capacity * problem.can_serve, []
    large = np.flatnonzero(problem.demand > capacity[problem.can_serve].min(initial=problem.people))
    for regions in np.array_split(large, 1 + len(large) * problem.stations // 2_000_000):
        pairs = problem.reach.of_regions(regions, problem.can_serve)
        found.append(np.setdiff1d(regions, pairs.region[capacity[pairs.station] >= problem.demand[pairs.region]]))
    return np.concatenate(found)


def _annealed(problem: Problem, guide: Plan, budget: Budget) -> Plan | None:
    settings = budget.parameters.single_source
    opened = problem.opened(guide) | (problem.can_serve & (problem.minimum == 0))
    pairs = pairs_around(problem, plain_distance(problem.stations), opened, guide, budget.parameters.lists)
    regions = WholeRegions(problem, Goal(np.zeros(problem.stations)), pairs, budget)
    moves = settings.first_moves * problem.regions
    try:
        return regions.annealed(opened, guide, np.inf, settings.heats[0], min(moves, settings.most_moves), moving=True)
    except OutOfTime:
        return None


def _by_program(problem: Problem, guide: Plan | None, budget: Budget) -> tuple[Plan | None, bool]:
    """The program without an objective, on ever longer lists, and in the end on all pairs."""
    nothing, length, settings = Goal(np.zeros(problem.stations)), FIRST_LIST // 2, budget.parameters.programs
    while not budget.clock.up:
        whole = problem.reach.size <= max(settings.large, 2 * length * problem.regions)
        pairs = problem.reach.pairs if whole else problem.reach.nearest(length, problem.can_serve).pairs
        if not whole and guide is not None:
            pairs = Pairs.union([pairs, guide.pairs])
        last = whole or 2 * len(pairs) > FLOW_PAIRS
        nodes = None if last and budget.patient else settings.small_nodes
        effort = Effort(budget.clock, nodes, on_failure=budget.note_failure)
        plan, bound = solve_program(Groups.of(problem, (), pairs), nothing, None, budget.solver, effort)
        if plan is not None or last:
            return plan, whole and bound == np.inf
        length *= 2
    return None, False
