"""The choice of stations alone, as a Benders master: no flows, no bounds, no physicians.

Whatever stations are open, for any level u_j region j's people travel at a cost of at least

    d_j · (u_j − Σ_i max(0, u_j − c_ij) · x_i)

with equality when u_j is the cost at its nearest open station. These cuts, summed over a few dozen zones, bound each
zone's travel θ from below. With the rows of the set cover and the limit on stations, that is a small program whose
bound holds for the whole problem, however few of the cuts it has.
"""

from __future__ import annotations

from dataclasses import replace

import cvxpy as cp
import numpy as np
from scipy import sparse

from vaxloc.engine.arrays import Floats, Mask, run_starts, sums_before, totals
from vaxloc.engine.clock import Clock
from vaxloc.engine.covering import cover_rows
from vaxloc.engine.search import Search
from vaxloc.engine.solvers.milp import MODELLING, Effort, Milp, Outcome
from vaxloc.engine.zones import equal_zones

_MOST_PAIRS = 1_200_000
_ROUNDS = 40


class Master:
    def __init__(self, search: Search, zones: int) -> None:
        problem, goal = search.problem, search.goal
        self.search, self.zones, self.cover = search, zones, cover_rows(problem)
        opened = int(problem.opened(search.plan).sum())
        length = min(6 * problem.stations // opened + 8, max(3, _MOST_PAIRS // problem.regions))
        shortlist = problem.reach.nearest(length, problem.can_serve)
        self.pairs, self.starts = shortlist.pairs, run_starts(shortlist.pairs.region)
        # In units that keep the solver's numbers moderate.
        self.unit = max(abs(search.value), 1e-9) / 1e4
        self.cost = goal.travel(self.pairs.distance) / self.unit
        last = np.maximum.reduceat(self.cost, self.starts)
        self.top = np.where(np.isfinite(shortlist.beyond), goal.travel(shortlist.beyond) / self.unit, last)
        region, zone, _ = equal_zones(replace(problem, demand=np.ceil(problem.demand**0.5).astype(np.int64)), zones)
        self.zone = np.zeros(problem.regions, dtype=np.int64)
        self.zone[region] = zone
        self.floor = totals(self.zone, problem.demand * self.cost[self.starts], zones)
        self.roof = totals(self.zone, problem.demand * self.top, zones)
        self.given = goal.physician * problem.fewest_physicians
        self.slopes, self.levels = sparse.csr_array((0, problem.stations)), np.zeros(0)
        self.zone_of_cut = np.zeros(0, dtype=np.int64)

    def cut(self, share: Floats) -> tuple[float, int]:
        """Adds the cuts that are tight at these openings and new. Returns the value there, and how many were added."""
        problem, pairs = self.search.problem, self.pairs
        met = sums_before(pairs.region, share[pairs.station]) + share[pairs.station] >= 1 - 1e-6
        level = np.minimum(np.minimum.reduceat(np.where(met, self.cost, np.inf), self.starts), self.top)
        saving = (level[pairs.region] - self.cost) * problem.demand[pairs.region]
        at = saving > 0
        slopes = sparse.csr_array(
            (saving[at], (self.zone[pairs.region[at]], pairs.station[at])), (self.zones, problem.stations)
        )
        levels = totals(self.zone, level * problem.demand, self.zones)
        travel, known = levels - slopes @ share, self.floor.copy()
        np.maximum.at(known, self.zone_of_cut, self.levels - self.slopes @ share)
        new = np.flatnonzero(travel - known > 1e4 * max(self.search.tools.gap, 1e-7) / 2 / self.zones)
        self.slopes = sparse.csr_array(sparse.vstack((self.slopes, slopes[new])))
        self.levels, self.zone_of_cut = np.append(self.levels, levels[new]), np.append(self.zone_of_cut, new)
        return self.given + float(self.search.goal.opening @ share) + self.unit * float(travel.sum()), len(new)

    def solve(self, offered: Mask, effort: Effort, *, whole: bool = True) -> Outcome:
        """Among the offered stations. The outcome's vector is the openings."""
        problem, goal, unit = self.search.problem, self.search.goal, self.unit
        with MODELLING:
            opened = cp.Variable(problem.stations, integer=whole, bounds=[1.0 * problem.must_open, 1.0 * offered])
            travel = cp.Variable(self.zones, bounds=[self.floor, self.roof + 1])
            constraints = [
                self.cover @ opened >= 1,
                cp.sum(opened) <= problem.most_stations,
                cp.sum(opened) >= problem.fewest_stations,
                travel[self.zone_of_cut] >= self.levels - self.slopes @ opened,
            ]
            value = self.given / unit + goal.opening / unit @ opened + cp.sum(travel)
            milp = Milp.compile(cp.Problem(cp.Minimize(value), [row for row in constraints if row.size]))
        watch = effort.watch
        scaled = replace(
            effort, cutoff=effort.cutoff / unit, step=0, watch=watch and (lambda v, b: watch(v * unit, b * unit))
        )
        outcome = self.search.tools.solver(milp, None, scaled)
        return Outcome(None if outcome.vector is None else milp.part(opened, outcome.vector), outcome.bound * unit)

    def tighten(self, offered: Mask, clock: Clock) -> None:
        """Cuts until the linear relaxation is right."""
        for _ in range(_ROUNDS):
            share = self.solve(offered, Effort(clock, aim="proof"), whole=False).vector
            if share is None or not self.cut(share)[1]:
                return
