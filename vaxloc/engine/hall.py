"""Stations and physicians without flows.

Stations with room r_i = min(capacity_i · x_i, b · y_i) can serve everyone exactly when, for every set S of them and the
D(S) people who have no other (Hall's theorem),

    Σ_S r_i ≥ D(S),   and so   Σ_S y_i ≥ ceil(D(S) / b)   and   Σ_S x_i ≥ ceil(D(S) / the largest capacity in S)

A small program over x and y picks the choice within the limits that is closest to a given plan. A flow then finds the
sets that it neglected, their rows are added, and so on. Minimums and journeys are left out, so where this program has
no solution, the problem has none.
"""

from __future__ import annotations

from dataclasses import dataclass

import cvxpy as cp
import numpy as np
from scipy import sparse

from vaxloc.engine.arrays import Ints, Mask, ceil_div, whole_totals
from vaxloc.engine.clock import Clock
from vaxloc.engine.covering import essential_rows
from vaxloc.engine.flow import fullest_flow
from vaxloc.engine.merging import Groups
from vaxloc.engine.pairs import reached
from vaxloc.engine.problem import Limit, Problem
from vaxloc.engine.solvers.milp import MODELLING, Effort, Milp, Outcome, Solver

# Changes of staff at which the cost of moving people is reckoned exactly.
_STEPS = np.arange(-2, 2)[:, None]


@dataclass(frozen=True, eq=False)
class Choice:
    opened: Mask
    physicians: Ints


class Hall:
    def __init__(self, problem: Problem, solver: Solver) -> None:
        self.problem, self.solver = problem, solver
        self.groups = groups = Groups.merged(problem, ())
        self.options = groups.pairs.matrix(len(groups.demand), problem.stations)
        self.fixed = groups.fixed.loads(problem.stations)
        self.room = np.minimum(problem.capacity, self.fixed + groups.demand @ self.options)
        self.part = groups.pairs.components(len(groups.demand), problem.stations)[1]
        self.sure = problem.must_open | (self.fixed > 0)
        self.sets, self.people = sparse.csr_array((0, problem.stations), dtype=np.int64), np.zeros(0, dtype=np.int64)
        self._add(_membership(self.part, self.room > 0))
        self._add(essential_rows(self.options))
        self.impossible = False

    def _add(self, sets: sparse.csr_array) -> None:
        inside = (sets @ self.options.T).tocoo()
        which, group = inside.coords
        captive = self.groups.demand[group] * (inside.data == np.diff(self.options.indptr)[group])
        people = whole_totals(which.astype(np.int64), captive, sets.shape[0]) + sets @ self.fixed
        self.sets = sparse.csr_array(sparse.vstack((self.sets, sets[people > 0])))
        self.people = np.append(self.people, people[people > 0])

    def choose(self, load: Ints, limits: tuple[Limit, ...], rounds: int, clock: Clock) -> Choice | None:
        """Room for everyone, close to these loads. Afterwards `impossible` tells whether there is certainly none."""
        for _ in range(rounds):
            choice, outcome = self._closest(load, limits, clock)
            self.impossible = outcome.bound == np.inf
            if choice is None or not self._neglects(choice):
                return choice
        return None

    def _closest(self, load: Ints, limits: tuple[Limit, ...], clock: Clock) -> tuple[Choice | None, Outcome]:
        problem, b, at = self.problem, self.problem.per_physician, np.flatnonzero((self.room > 0) | self.sure)
        room, sets, zeros = self.room[at], self.sets[:, at], np.zeros(len(at))
        staffed, top = any(limit.goal.physician for limit in limits), ceil_div(room, b)
        largest = sets.multiply(room).max(axis=1).toarray().clip(min=1)
        with MODELLING:
            opened = cp.Variable(len(at), integer=True, bounds=[1.0 * self.sure[at], zeros + 1])
            staff = cp.Variable(len(at), integer=True, bounds=[np.minimum(ceil_div(self.fixed[at], b), top), top])
            rows = [sets @ opened >= ceil_div(self.people, largest)]
            change = np.where(load[at] > 0, -1 - load[at] / load.max(), 1) @ opened
            if staffed:
                moving = cp.Variable(len(at), bounds=[zeros, 5.0 * (2 + top + load[at] / b)])
                rows += [sets @ staff >= ceil_div(self.people, b), staff <= cp.multiply(top, opened)]
                rows += [cp.multiply(ceil_div(problem.minimum[at], b), opened) <= staff]
                rows += [moving >= level + cp.multiply(slope, staff) for level, slope in _chords(load[at] / b)]
                change += cp.sum(moving)
            if problem.has_bounds and staffed:
                taken = cp.Variable(len(at), bounds=[zeros, room])
                rows += [sets @ taken >= self.people, taken <= b * staff]
            elif problem.has_bounds:
                rows += [sets @ cp.multiply(room, opened) >= self.people]
            for limit in limits:
                physicians = limit.goal.physician * cp.sum(staff) if limit.goal.physician else 0
                rows.append(limit.goal.opening[at] @ opened + physicians <= limit.most)
            milp = Milp.compile(cp.Problem(cp.Minimize(change), rows))
        outcome = self.solver(milp, None, Effort(clock, nodes=200, step=1, aim="plan"))
        if outcome.vector is None:
            return None, outcome
        chosen = whole_totals(at, np.rint(milp.part(opened, outcome.vector)), problem.stations) > 0
        physicians = whole_totals(at, np.rint(milp.part(staff, outcome.vector)) if staffed else top, problem.stations)
        return Choice(chosen, physicians * chosen), outcome

    def _neglects(self, choice: Choice) -> bool:
        """Adds the sets that may lack room: each knot of full stations, and all but each knot with room to spare."""
        pairs, n, m = self.groups.pairs, len(self.groups.demand), self.problem.stations
        room = (np.minimum(self.room, choice.physicians * self.problem.per_physician) - self.fixed).clip(min=0)
        plan, part = fullest_flow(pairs, self.groups.demand, room), self.part
        unserved = np.flatnonzero(whole_totals(plan.pairs.region, plan.people, n) < self.groups.demand)
        if not len(unserved):
            return False
        tight = reached(pairs, plan.pairs, n, m, unserved)
        roomy = reached(plan.pairs, pairs, n, m, n + np.flatnonzero(plan.loads(m) < room))
        spare = _membership(
            pairs[roomy[n + pairs.station]].components(n, m)[1], roomy[n:] & np.isin(part, part[tight[n:]])
        )
        self._add(_membership(pairs[tight[pairs.region]].components(n, m)[1], tight[n:]))
        whole_parts = sparse.csr_array(part[spare.indices[spare.indptr[:-1]], None] == part, dtype=np.int64)
        self._add(sparse.csr_array(whole_parts - spare))
        return True


def _chords(wanted: np.ndarray) -> list[tuple[np.ndarray, np.ndarray]]:
    """Level and slope of the lines under the squared change of staff. Sending people away costs more than idle room."""
    staff = np.floor(wanted) + _STEPS
    low, high = (np.where(y < wanted, 1, 0.3) * (y - wanted) ** 2 for y in (staff, staff + 1))
    return list(zip(low - (high - low) * staff, high - low, strict=True))


def _membership(labels: Ints, among: Mask) -> sparse.csr_array:
    """A row for each label among these stations."""
    stations = np.flatnonzero(among)
    names, row = np.unique(labels[stations], return_inverse=True)
    return sparse.csr_array((np.ones_like(stations), (row, stations)), (len(names), len(labels)))
