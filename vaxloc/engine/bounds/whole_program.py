"""The whole integer program, where it is small enough to be worth the time. It handles every rule.

`formulation/blocks.py` states it. It has all pairs, and merges only regions that are interchangeable, so the solver's
bound holds for the whole problem. Where the Lagrangian relaxation shows that most pairs are far from being used, short
lists come first: `formulation/program.py` makes a relaxation of them, which is exact unless people go beyond them.
"""

from __future__ import annotations

from collections.abc import Callable, Generator
from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from vaxloc.base.arrays import Floats, least, sums_before
from vaxloc.engine.algorithms.annealer import kept_by_annealing
from vaxloc.engine.formulation.solving import Formulation, solve_program
from vaxloc.engine.interface.method import Bound, Budget, Incumbent, Method, Steps, Update
from vaxloc.engine.interface.task import Task
from vaxloc.engine.model.features import EVERY_FEATURE, Feature
from vaxloc.engine.model.goal import Goal
from vaxloc.engine.model.pricing import Candidates, candidates
from vaxloc.engine.model.problem import Problem
from vaxloc.engine.model.restriction import Reads
from vaxloc.engine.parameters import MOST_PAIRS
from vaxloc.engine.presolve.aggregation import Groups
from vaxloc.engine.solvers.milp import Effort, Exchange

_SIZES: WeakKeyDictionary[Problem, dict[Goal, int]] = WeakKeyDictionary()


def _groups(task: Task) -> Groups:
    return Groups.of(task.problem, task.problem.goals(task.goal), task.problem.reach.pairs)


def program_size(task: Task) -> float:
    """The pairs that the program has after merging."""
    if task.goal.longest or task.problem.reach.size > MOST_PAIRS // 3:
        return np.inf
    sizes = _SIZES.setdefault(task.problem, {})
    if task.goal not in sizes:
        groups = _groups(task)
        visits = len(groups.demand) if task.problem.teams.people else 0
        sizes[task.goal] = len(groups.pairs) + visits
    return sizes[task.goal]


def _is_small(task: Task, budget: Budget) -> bool:
    small = budget.parameters.programs.small
    return task.problem.reach.size <= 100 * small and program_size(task) <= small


def fits(task: Task, budget: Budget) -> bool:
    settings = budget.parameters.programs
    return program_size(task) <= min(
        settings.most_pairs, max(settings.large, settings.pairs_per_second * budget.seconds)
    )


def _seconds(task: Task, budget: Budget) -> float:
    settings, is_flow = budget.parameters.programs, task.problem.has_bounds and task.problem.split
    per_pair = settings.flow_seconds_per_pair if is_flow else settings.seconds_per_pair
    return per_pair * program_size(task) if fits(task, budget) else np.inf


def proving(task: Task, budget: Budget) -> Effort:
    """Until the task is settled. The solver's own heuristics cost half its time, so they run only where ours cannot."""
    timing, clock = budget.parameters.timing, budget.clock.share(budget.proof_share)
    young = clock.share(timing.bound_share)

    def outdated() -> bool:
        """With a much better plan, reduced costs fix so much more that it pays to start again."""
        halved = budget.latest().value - task.bound < timing.restart_gap * (task.value - task.bound)
        return halved and task.duals is not None and not young.up

    effort = replace(budget.effort(task, enough=task.enough), clock=clock.until(_latched(outdated)))
    if task.target:
        return replace(effort, cutoff=task.cutoff)
    is_plain = task.problem.is_classic and kept_by_annealing(task.problem) == task.problem.restrictions
    is_close = task.value - task.bound <= budget.parameters.programs.close_gap * abs(task.value)
    is_close &= not task.problem.reads & Reads.JOURNEYS  # presolve takes out many of such a restriction's rows
    effort = replace(effort, is_close=is_close, is_count=not (task.goal.journey or task.goal.is_service))
    return replace(effort, gap=0.99 * task.gap, aim="bound" if is_plain else "balanced")


def _latched(condition: Callable[[], bool]) -> Callable[[], bool]:
    met = False

    def ever() -> bool:
        nonlocal met
        met = met or condition()
        return met

    return ever


def newer_plans(task: Task, budget: Budget, vector_of: Callable[[Task], Floats]) -> Callable[[], Floats | None]:
    """For a running solver: each later incumbent, once."""
    known = task.value

    def newer() -> Floats | None:
        nonlocal known
        if (now := budget.latest()).value >= known:
            return None
        known = now.value
        return vector_of(now)

    return newer


def _run_small(task: Task, budget: Budget) -> Steps:
    effort = replace(proving(task, budget), nodes=budget.parameters.programs.small_nodes, gap=0, aim="balanced")
    plan, bound = solve_program(_groups(task), task.goal, task.plan, budget.solver, effort)
    yield Incumbent(plan)
    yield Bound(task, bound)


def _run(task: Task, budget: Budget) -> Steps:
    if not program_size(task):
        yield from _run_small(task, budget)
        return
    for depth in budget.parameters.programs.depths:
        if (listed := _short_lists(task, depth)) is not None:
            groups = Groups.of(task.problem, (task.goal,), listed.pairs, fixing=False)
            is_solved = yield from _solve(Formulation(groups, task.goal, listed.top), task, budget)
            if not is_solved or budget.latest().settled:
                return
            task = budget.latest()
    yield from _solve(Formulation(_groups(task), task.goal), task, budget)


def _short_lists(task: Task, depth: float) -> Candidates | None:
    """Up to the incumbent's journeys, and past each region's price until so many stations' worth is open."""
    problem, goal = task.problem, task.goal
    if task.duals is None or not problem.is_classic or problem.restrictions or Feature.TRAVEL_LIMIT in task.features:
        return None
    every = candidates(problem.reach, goal, problem.reach.choices(), problem.can_serve)
    region, used = every.pairs.region, np.full(problem.regions, -np.inf)
    np.maximum.at(used, task.plan.pairs.region, goal.travel(task.plan.pairs))
    spare = task.duals.openings[every.pairs.station] * (every.cost > task.duals.multipliers[region])
    kept = (sums_before(region, spare) < depth) | (every.cost <= used[region])
    if kept.mean() > 0.6:
        return None
    return replace(every[kept], top=np.minimum(every.top, least(region[~kept], every.cost[~kept], problem.regions)))


def _solve(formulation: Formulation, task: Task, budget: Budget) -> Generator[Update, None, bool]:
    """Returns whether the solver came to its end."""

    def found(vector: Floats) -> None:
        if formulation.milp.value(vector) < budget.latest().value:
            budget.report(Incumbent(formulation.plan(vector)))

    newer = newer_plans(task, budget, lambda now: formulation.vector(now.plan))
    exchange = Exchange(lambda bound: budget.report(Bound(task, bound)), found, newer)
    effort = replace(proving(task, budget), exchange=exchange)
    plan, bound = formulation.solve(task.plan, budget.prover, effort)
    yield Incumbent(plan)
    yield Bound(task, bound)
    return not effort.clock.up


SMALL_PROGRAM = Method("small program", EVERY_FEATURE, _is_small, _run_small)
WHOLE_PROGRAM = Method("whole program", EVERY_FEATURE, fits, _run, seconds=_seconds)
