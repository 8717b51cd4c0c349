"""Sets of stations that must have room for the people who have no other, found by maximum flow.

By Hall's theorem, stations can serve everyone exactly when every such set has that room.
"""

from __future__ import annotations

import numpy as np
from scipy import sparse

from vaxloc.engine.arrays import Ints, Mask, whole_totals
from vaxloc.engine.covering import essential_rows
from vaxloc.engine.flow import fullest_flow
from vaxloc.engine.merging import Groups
from vaxloc.engine.pairs import Plan, reached
from vaxloc.engine.problem import Problem

# Room is also tried with these fractions of a physician's load more and less.
_NUDGES = (25, 6)


class Bottlenecks:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.groups = problem, Groups.merged(problem, ())
        self.pairs, self.shape = self.groups.pairs, (len(self.groups.demand), problem.stations)
        self.options, self.part = self.pairs.matrix(*self.shape), self.pairs.components(*self.shape)[1]
        self.fixed = self.groups.fixed.loads(problem.stations)
        self.most = np.minimum(problem.capacity, self.fixed + self.groups.demand @ self.options)
        self.sets, self.people = sparse.csr_array((0, problem.stations), dtype=np.int64), np.zeros(0, dtype=np.int64)
        self._add(_membership(self.part, self.most > 0))
        self._add(essential_rows(self.options))

    def _add(self, sets: sparse.csr_array) -> None:
        inside = (sets @ self.options.T).tocoo()
        which, group = inside.coords
        captive = self.groups.demand[group] * (inside.data == np.diff(self.options.indptr)[group])
        people = whole_totals(which.astype(np.int64), captive, sets.shape[0]) + sets @ self.fixed
        new = np.flatnonzero((people > 0) & ~np.isin(self._keys(sets), self._keys(self.sets)))
        self.sets = sparse.csr_array(sparse.vstack((self.sets, sets[new])))
        self.people = np.append(self.people, people[new])

    def _keys(self, sets: sparse.csr_array) -> Ints:
        """Numbers that tell sets apart."""
        return np.asarray(sets @ np.random.default_rng(0).integers(2**40, size=self.shape[1]))

    def _fill(self, room: Ints) -> tuple[Plan, Ints]:
        plan = fullest_flow(self.pairs, self.groups.demand, (room - self.fixed).clip(min=0))
        return plan, self.groups.demand - whole_totals(plan.pairs.region, plan.people, self.shape[0])

    def pressure(self, room: Ints) -> Ints:
        """All 0 where the room is enough. Else positive at the stations where more would help, most by the unserved."""
        plan, unserved = self._fill(room)
        if not unserved.any():
            return np.zeros_like(room)
        tight = reached(self.pairs, plan.pairs, *self.shape, np.flatnonzero(unserved))[self.shape[0] :]
        return tight + whole_totals(self.pairs.station, unserved[self.pairs.region], len(room))

    def learn(self, room: Ints) -> bool:
        """Whether the room falls short. If so, adds each knot of full stations, and all but each knot with room left.

        With a little more room everywhere, or a little less, the worst knots stand out from the mass of full stations.
        """
        if not self._fill(room)[1].any():
            return False
        pairs, groups, load = self.pairs, self.shape[0], self.problem.per_physician
        for change in sorted({0, *(sign * (load // nudge) for sign in (1, -1) for nudge in _NUDGES)}):
            nudged = room + change * (room > 0)
            plan, unserved = self._fill(nudged)
            if change >= 0 and unserved.any():
                tight = reached(pairs, plan.pairs, *self.shape, np.flatnonzero(unserved))
                self._add(self._knots(tight[pairs.region], tight[groups:]))
            if change <= 0 and len(idle := np.flatnonzero(self.fixed + plan.loads(len(room)) < nudged)):
                roomy = reached(plan.pairs, pairs, *self.shape, groups + idle)
                spare = self._knots(roomy[groups + pairs.station], roomy[groups:])
                parts = self.part[spare.indices[spare.indptr[:-1]], None] == self.part
                self._add(sparse.csr_array(sparse.csr_array(parts, dtype=np.int64) - spare))
        return True

    def _knots(self, pairs: Mask, stations: Mask) -> sparse.csr_array:
        return _membership(self.pairs[pairs].components(*self.shape)[1], stations)


def _membership(labels: Ints, among: Mask) -> sparse.csr_array:
    """A row for each label among these stations."""
    stations = np.flatnonzero(among)
    names, row = np.unique(labels[stations], return_inverse=True)
    return sparse.csr_array((np.ones_like(stations), (row, stations)), (len(names), len(labels)))
