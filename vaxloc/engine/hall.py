"""Stations and physicians without flows.

Station i has room r_i = min(capacity_i · x_i, b · y_i). For every set S of stations and the D(S) people with no other,

    Σ_S r_i ≥ D(S),   and so   Σ_S y_i ≥ ceil(D(S) / b)   and   Σ_S x_i ≥ ceil(D(S) / the largest capacity in S)

A small program over x and y picks the choice that is closest to a given plan. A flow then finds the sets that it
neglected, their rows are added, and so on. It asks less than the whole problem does, so its bounds hold there too.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import cvxpy as cp
import numpy as np

from vaxloc.engine.arrays import Floats, Ints, Mask, ceil_div, whole_totals
from vaxloc.engine.bottlenecks import Bottlenecks
from vaxloc.engine.clock import Clock
from vaxloc.engine.objectives import Goal
from vaxloc.engine.problem import Limit, Problem
from vaxloc.engine.solvers.milp import MODELLING, Effort, Milp, Solver

# Changes of staff at which the cost of moving people is reckoned exactly.
_STEPS = np.arange(-2, 2)[:, None]
# Exchanging a station lengthens journeys far more than sending one physician's people next door.
_OPENING_WEIGHT = 4
_MOST_ADDED = 30


@dataclass(frozen=True, eq=False)
class Choice:
    opened: Mask
    physicians: Ints

    def value(self, goal: Goal) -> float:
        return float(goal.opening[self.opened].sum() + goal.physician * self.physicians.sum())


class Hall:
    """Its choices have room for everyone, keep the limits and stay close to the loads."""

    def __init__(self, problem: Problem, load: Ints, limits: tuple[Limit, ...], solver: Solver, clock: Clock) -> None:
        self.problem, self.load, self.limits, self.solver, self.clock = problem, load, limits, solver, clock
        self.known = Bottlenecks(problem)

    def any(self, rounds: int) -> Choice | None:
        for _ in range(rounds):
            choice, _bound = self._solve(self.limits)
            if choice is None or not self.known.learn(self._room(choice)):
                return choice
        return None

    def lowest(self, goal: Goal, cutoff: float, rounds: int) -> tuple[Choice | None, float]:
        """The best choice found below the cutoff, and a bound."""
        best, bound, aim = None, -np.inf, None
        for _ in range(rounds):
            least = None
            if aim is None:
                least, proven = self._solve((*self.limits, Limit(goal, cutoff)), goal)
                bound = max(bound, min(proven, cutoff))
                if least is None:
                    break
                aim = Limit(goal, least.value(goal))
            choice: Choice | None = self._solve((*self.limits, aim))[0] or least
            if choice is None:
                aim = None
                continue
            if self.known.learn(self._room(choice)) and (choice := self._mended(choice)) is None:
                continue
            if choice.value(goal) <= cutoff and all(limit.allows(choice.value(limit.goal)) for limit in self.limits):
                best, cutoff = choice, choice.value(goal) - 1e-3
                aim = aim if aim.most <= cutoff else None
        return best, bound

    def _room(self, choice: Choice) -> Ints:
        room: Ints = np.minimum(self.known.most, choice.physicians * self.problem.per_physician)
        return room

    def _mended(self, choice: Choice) -> Choice | None:
        """With a physician added wherever people are left over, if that makes room for them."""
        for _ in range(_MOST_ADDED):
            pressure = self.known.pressure(room := self._room(choice))
            if not pressure.any():
                return choice
            pressure *= choice.opened & (room < self.known.most)
            if not pressure.any():
                break
            choice = Choice(choice.opened, choice.physicians + (np.arange(len(room)) == pressure.argmax()))
        return None

    def _solve(self, limits: tuple[Limit, ...], goal: Goal | None = None) -> tuple[Choice | None, float]:
        """The least of the goal or, without one, the least change to the loads."""
        problem, known, b = self.problem, self.known, self.problem.per_physician
        sure = problem.must_open | (known.fixed > 0)
        at = np.flatnonzero((known.most > 0) | sure)
        room, sets, load, zeros = known.most[at], known.sets[:, at], self.load[at], np.zeros(len(at))
        staffed, top = any(limit.goal.physician for limit in limits), ceil_div(room, b)
        with MODELLING:
            opened = cp.Variable(len(at), integer=True, bounds=[1.0 * sure[at], zeros + 1])
            staff = cp.Variable(len(at), integer=True, bounds=[np.minimum(ceil_div(known.fixed[at], b), top), top])

            def value(goal: Goal) -> Any:
                return goal.opening[at] @ opened + (goal.physician * cp.sum(staff) if goal.physician else 0)

            rows = [value(limit.goal) <= limit.most for limit in limits]
            rows += [sets @ opened >= ceil_div(known.people, sets.multiply(room).max(axis=1).toarray().clip(min=1))]
            change = _OPENING_WEIGHT * np.where(load > 0, -1 - load / load.max(), 1) @ opened
            if staffed:
                rows += [sets @ staff >= ceil_div(known.people, b), staff <= cp.multiply(top, opened)]
                rows += [cp.multiply(ceil_div(problem.minimum[at], b), opened) <= staff]
            if staffed and goal is None:
                moving = cp.Variable(len(at), bounds=[zeros, 5.0 * (2 + top + load / b)])
                rows += [moving >= level + cp.multiply(slope, staff) for level, slope in _chords(load / b)]
                change += cp.sum(moving)
            if staffed and problem.has_bounds:
                taken = cp.Variable(len(at), bounds=[zeros, room / b])
                rows += [sets @ taken >= known.people / b, taken <= staff]
            elif problem.has_bounds:
                rows += [sets @ cp.multiply(room, opened) >= known.people]
            milp = Milp.compile(cp.Problem(cp.Minimize(value(goal) if goal else change), rows))
        outcome = self.solver(milp, None, Effort(self.clock, nodes=300, step=0 if goal else 1, aim="plan"))
        if outcome.vector is None:
            return None, outcome.bound
        chosen = whole_totals(at, np.rint(milp.part(opened, outcome.vector)), problem.stations) > 0
        physicians = whole_totals(at, np.rint(milp.part(staff, outcome.vector)) if staffed else top, problem.stations)
        return Choice(chosen, physicians * chosen), outcome.bound


def _chords(wanted: Floats) -> list[tuple[Floats, Floats]]:
    """Level and slope of the lines under the squared change of staff. Sending people away costs more than idle room."""
    staff = np.floor(wanted) + _STEPS
    low, high = (np.where(y < wanted, 1, 0.3) * (y - wanted) ** 2 for y in (staff, staff + 1))
    return list(zip(low - (high - low) * staff, high - low, strict=True))
