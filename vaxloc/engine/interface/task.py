"""One objective of one problem, with all that is known of it so far. A task never changes; the driver replaces it."""

from __future__ import annotations

import math
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from vaxloc.base.arrays import Floats, Mask
from vaxloc.engine.model.features import Feature
from vaxloc.engine.model.goal import Goal
from vaxloc.engine.model.pairs import Pairs, Plan
from vaxloc.engine.model.problem import Limit, Problem
from vaxloc.engine.parameters import MOST_PAIRS
from vaxloc.engine.tolerances import FINEST_GAP


class MethodWarning(RuntimeWarning):
    """A method failed, or claimed what a verified plan refutes. The search goes on without it; tests fail."""


@dataclass(frozen=True, eq=False)
class Proposal:
    """Stations that are good while some rule is left aside, for other methods to make a plan of."""

    opened: Mask
    value: float  # under that relaxation


@dataclass(frozen=True, eq=False)
class Draft:
    """A plan that is better than the incumbent, and breaks nothing but restrictions."""

    plan: Plan
    value: float
    is_remote: bool = False  # it breaks one that the annealing keeps, and so is seldom worth mending


@dataclass(frozen=True, eq=False)
class Duals:
    """Where the Lagrangian relaxation stands."""

    multipliers: Floats
    openings: Floats  # from 0 to 1, close to the linear relaxation's


@dataclass(frozen=True, eq=False)
class Task:
    problem: Problem  # it may be narrowed, keeping every plan whose value is within `ceiling`
    goal: Goal
    plan: Plan  # the incumbent
    value: float
    step: float  # 1 where every plan's value is whole, else 0
    gap: float = 0.0  # as a share of the value
    slack: float = 0.0  # the share of the value that later objectives may give up
    target: Limit | None = None  # the search ends once it is met or shown to be out of reach
    bounds: Mapping[str, float] = field(default_factory=dict)  # the best of each method
    proposals: Mapping[str, tuple[Proposal, ...]] = field(default_factory=dict)
    drafts: tuple[Draft, ...] = ()  # that wait to be mended, the best first
    duals: Duals | None = None
    refutations: tuple[str, ...] = ()  # of bounds that a plan has beaten, for `Budget.note_failure`

    @staticmethod
    def of(problem: Problem, goal: Goal, plan: Plan, **details: Any) -> Task:
        return Task(problem, goal, plan, problem.value(goal, plan), _step(problem, goal), **details)

    def with_plan(self, plan: Plan) -> Task:
        value = self.problem.value(self.goal, plan)
        drafts = tuple(draft for draft in self.drafts if draft.value < value)
        return replace(self, plan=plan, value=value, drafts=drafts)._without_refuted_bounds()

    def with_bound(self, method: str, bound: float) -> Task:
        if self.step and math.isfinite(bound):
            bound = float(math.ceil(bound - 1e-5 - 1e-10 * abs(bound)))
        if not bound > self.bounds.get(method, -math.inf):
            return self
        return replace(self, bounds={**self.bounds, method: float(bound)})._without_refuted_bounds()

    def _without_refuted_bounds(self) -> Task:
        """NaN marks a method that was wrong once, and no later bound of it compares as better."""
        bounds, most = dict(self.bounds), self.value + 10 * FINEST_GAP * (1 + abs(self.value))
        refutations = self.refutations
        for method, bound in self.bounds.items():
            if bound > most:
                message = f"{method} bounds {self.goal.name} at {bound}, but a plan has {self.value}"
                warnings.warn(message, MethodWarning, stacklevel=1)
                bounds[method] = math.nan
                refutations += (f"{method}: a plan refuted its bound on {self.goal.name}",)
        return replace(self, bounds=bounds, refutations=refutations)

    @cached_property
    def bound(self) -> float:
        """No plan is better. It passes the value by rounding at most, which is taken off."""
        return min(self.value, max([-math.inf, *(bound for bound in self.bounds.values() if not math.isnan(bound))]))

    @property
    def features(self) -> frozenset[Feature]:
        return self.problem.features | self.goal.features

    @cached_property
    def opened(self) -> Mask:
        return self.problem.opened(self.plan)

    @property
    def chooses_stations(self) -> bool:
        """Whether anything speaks against opening every station."""
        problem = self.problem
        priced = any(goal.counts_stations for goal in problem.goals(self.goal) if not goal.is_station_count)
        limited = problem.most_stations < (problem.can_serve | problem.must_open).sum()
        return bool(self.goal.counts_stations or priced or limited or Feature.MINIMUMS in problem.features)

    @property
    def expected_stations(self) -> int:
        """About how many a good plan opens. Where they cost something, a first plan has far too many."""
        problem, opened = self.problem, int(self.opened.sum())
        if self.goal.counts_stations:
            return max(1, problem.fewest_stations, opened // 3)
        return max(1, opened if problem.most_stations >= problem.can_serve.sum() else problem.most_stations)

    @property
    def staffed(self) -> bool:
        return any(goal.counts_staff for goal in self.problem.goals(self.goal))

    @property
    def proven(self) -> bool:
        return self.value - self.bound <= max(self.gap, FINEST_GAP) * abs(self.value) + 1e-9

    @property
    def out_of_reach(self) -> bool:
        return self.target is not None and self.bound > self.target.most + FINEST_GAP * abs(self.target.most) + 1e-9

    @property
    def settled(self) -> bool:
        if self.target is None:
            return self.proven
        return self.target.allows(self.value) or self.out_of_reach

    @property
    def ceiling(self) -> float:
        """The most that this objective may come to in the end."""
        ceiling = self.value + self.slack * abs(self.value)
        return math.floor(ceiling + 1e-7) if self.step and self.slack else ceiling

    @property
    def enough(self) -> float:
        """A plan this good settles the task."""
        return self.target.most if self.target else self.bound

    @property
    def cutoff(self) -> float:
        """A bound this high settles the task, so only what lies below it is worth looking at."""
        if self.target:
            most = self.target.most
            return math.floor(most + 1e-7) + 0.01 if self.step else most + 2 * FINEST_GAP * abs(most) + 1e-8
        return self.value - 0.99 * max(self.step, max(self.gap, FINEST_GAP) * abs(self.value))


def _step(problem: Problem, goal: Goal) -> float:
    if goal.longest or goal.is_share or not _whole(np.append(goal.opening, goal.wages)):
        return 0.0
    if problem.teams.people and not goal.at_home.is_integer():
        return 0.0
    if goal.journey is None or goal.is_coverage:
        return 1.0

    are_whole = not (problem.split or problem.may_leave)

    def whole_journeys(pairs: Pairs) -> bool:
        return _whole(goal.travel(pairs) * (problem.demand[pairs.region] if are_whole else 1))

    reach = problem.reach
    return float(whole_journeys(reach.nearest(2).pairs) and reach.size <= MOST_PAIRS and whole_journeys(reach.pairs))


def _whole(values: Floats) -> bool:
    return bool(np.abs(values - np.rint(values)).max(initial=0) < 1e-11)
