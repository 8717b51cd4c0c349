"""The best of a search's own plan and some from elsewhere, with the bounds that still hold for it.

A bound holds given the earlier objectives' values. So it passes to a plan that is no worse in any of those, or within
what their slack is known to allow.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from vaxloc.base.arrays import Floats
from vaxloc.engine.model.goal import Goal
from vaxloc.engine.model.pairs import Plan
from vaxloc.engine.model.problem import Problem
from vaxloc.engine.search.lexicographic import Standing
from vaxloc.engine.tolerances import FINEST_GAP, rounding

Objectives = Sequence[tuple[Goal, float]]  # each with its slack
Found = tuple[Plan, Sequence[Standing]]


def best_of(
    problem: Problem, objectives: Objectives, own: Found | None, others: Sequence[Plan], tie: Callable[[Plan], float]
) -> Plan:
    """All keep the rules. Of equals, the least by `tie`, and then the first. A proven plan gives up no objective."""
    plans = [own[0], *others] if own else list(others)
    values = np.array([_values(problem, objectives, plan) for plan in plans])
    is_left = np.ones(len(plans), bool)
    if own and all(each.proven for each in own[1]):
        is_left = (values <= values[0] + list(map(rounding, values[0]))).all(axis=1)
    for rank, (goal, slack) in enumerate(objectives):
        most = best = values[is_left, rank].min()
        if own and is_left[0] and rank < len(objectives) - 1:
            most = min(best + slack * abs(best), _allowed(goal, slack, values[0, rank], own[1][rank]))
        is_left &= values[:, rank] <= most + rounding(most)
    for column in values.T:
        is_left &= column <= column[is_left].min() + rounding(column[is_left].min())
    return min((plan for plan, stays in zip(plans, is_left, strict=True) if stays), key=tie)


def standings_of(
    problem: Problem, objectives: Objectives, plan: Plan, searches: Sequence[Found], gap: float
) -> tuple[Standing, ...]:
    values = _values(problem, objectives, plan)
    bounds, proven = np.full(len(values), -np.inf), np.zeros(len(values), bool)
    for their_plan, standings in searches:
        theirs = _values(problem, objectives, their_plan)
        for rank, ((goal, slack), standing) in enumerate(zip(objectives, standings, strict=True)):
            most = _allowed(goal, slack, theirs[rank], standing)
            is_within = values[rank] <= most + rounding(most)
            bound = -np.inf if standing.bound is None else goal.sign * standing.bound
            if bound <= values[rank] + 10 * FINEST_GAP * (1 + abs(values[rank])):
                bounds[rank] = max(bounds[rank], min(bound, values[rank]))
                proven[rank] |= is_within and standing.proven
            if not is_within:
                break
    proven |= values - bounds <= max(gap, FINEST_GAP) * np.abs(values) + 1e-9
    return tuple(
        Standing(goal.name, goal.sign * value + 0.0, goal.sign * bound + 0.0 if np.isfinite(bound) else None, is_proven)
        for (goal, _), value, bound, is_proven in zip(
            objectives, values.tolist(), bounds.tolist(), proven.tolist(), strict=True
        )
    )


def _values(problem: Problem, objectives: Objectives, plan: Plan) -> Floats:
    return np.array([problem.value(goal, plan) for goal, _ in objectives])


def _allowed(goal: Goal, slack: float, value: float, standing: Standing) -> float:
    """What the search let this objective come to, as far as that is known."""
    if not slack or standing.bound is None:
        return value
    bound = goal.sign * standing.bound
    return max(value, bound + slack * abs(bound))
