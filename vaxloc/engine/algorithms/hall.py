"""Hall's condition: stations have room for everyone if and only if every set S of regions has

    Σ_i min(capacity_i, people of S in reach of i) · x_i  ≥  people of S

A minimum cut finds the sets that break it, also for fractional x. These rows hold the stations alone, so a solver can
round them as knapsacks, which it cannot see in a program of flows.
"""

from __future__ import annotations

import numpy as np
from scipy import sparse

from vaxloc.base.arrays import Floats, Mask, whole_totals
from vaxloc.engine.algorithms.flow import minimum_cuts
from vaxloc.engine.clock import Clock
from vaxloc.engine.model.problem import Problem
from vaxloc.engine.parameters import Programs
from vaxloc.engine.presolve.aggregation import Groups
from vaxloc.engine.solvers.highs import LinearRelaxation
from vaxloc.engine.solvers.milp import Milp

# A flow is whole, so fractional openings count people in so many parts.
_PARTS = 64


class HallRows:
    """`room @ x >= people`, for the sets found so far."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.groups = problem, Groups.of(problem.unrestricted, (), problem.reach.pairs, fixing=False)
        self.options = self.groups.pairs.matrix(len(self.groups.demand), problem.stations)
        self.room, self.people = sparse.csr_array((0, problem.stations)), np.zeros(0)
        self._known: set[bytes] = set()

    def separate(self, opened: Floats | Mask) -> int:
        """Adds rows that these openings break, one for each crowded place. Returns how many."""
        demand, capacity, before = self.groups.demand, self.problem.capacity, len(self.people)
        pairs = self.groups.pairs[opened[self.groups.pairs.station] > 1e-6]
        widths = _PARTS * demand[pairs.region] * opened[pairs.station], _PARTS * capacity * opened
        for crowded, full in minimum_cuts(pairs, _PARTS * demand, *(np.ceil(each).astype(np.int64) for each in widths)):
            members = np.flatnonzero(crowded)
            place = pairs[crowded[pairs.region] & full[pairs.station]].components(len(demand), len(capacity))[0]
            place = np.unique(place[members], return_inverse=True)[1]
            people = whole_totals(place, demand[members], 0)
            room = sparse.csr_array((demand[members], (place, members)), (len(people), len(demand))) @ self.options
            room.sort_indices()
            room.data = np.minimum(room.data, capacity[room.indices])
            broken = np.flatnonzero(room @ opened < people - 0.5).tolist()
            if new := [row for row in broken if self._is_new(members[place == row].tobytes())]:
                self.room = sparse.csr_array(sparse.vstack((self.room, room[new])))
                self.people = np.append(self.people, people[new])
        return len(self.people) - before

    def _is_new(self, key: bytes) -> bool:
        known = key in self._known
        self._known.add(key)
        return not known

    def tighten(self, milp: Milp, settings: Programs, clock: Clock) -> float:
        """Separates at the linear relaxation of a program whose columns are the stations. Returns its bound."""
        relaxation, core, bound = LinearRelaxation(milp), milp.upper, -np.inf
        for _ in range(settings.cut_rounds):
            if (outcome := relaxation.solve(clock)).vector is None:
                break
            bound, share, known = outcome.bound, outcome.vector.clip(0, 1), len(self.people)
            if not sum(self.separate(share + weight * (core - share)) for weight in settings.toward_core):
                break
            relaxation.require(self.room[known:], self.people[known:])
            core = share + settings.core_memory * (core - share)
        return bound
