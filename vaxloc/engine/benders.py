"""The choice of stations alone, as a Benders master: no flows, no bounds, no physicians.

Whatever stations are open, for any level u_j region j's people travel at a cost of at least

    d_j · (u_j − Σ_i max(0, u_j − c_ij) · x_i)

with equality when u_j is the cost at its nearest open station. These cuts, summed over a few dozen zones, bound each
zone's travel θ from below. With the rows of the set cover and the limit on stations, that is a small program whose
bound holds for the whole problem, however few of the cuts it has.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import cvxpy as cp
import numpy as np
from scipy import sparse

from vaxloc.engine.arrays import Floats, Mask, run_starts, sums_before, totals
from vaxloc.engine.clock import Clock
from vaxloc.engine.covering import cover_rows
from vaxloc.engine.search import FINEST_GAP, Search
from vaxloc.engine.solvers.highs import Relaxation
from vaxloc.engine.solvers.milp import MODELLING, Effort, Milp, Outcome
from vaxloc.engine.zones import equal_zones

_ZONES = 32
_MOST_PAIRS = 1_200_000
_ROUNDS = 60
# The solver sees values of about this size.
_SCALE = 1e4


class Master:
    def __init__(self, search: Search) -> None:
        self.problem, self.goal, self.tools = problem, goal, _ = search.problem, search.goal, search.tools
        length = 6 * problem.stations // int(problem.opened(search.plan).sum()) + 8
        shortlist = problem.reach.nearest(min(length, max(3, _MOST_PAIRS // problem.regions)), problem.can_serve)
        self.cover, self.pairs, self.starts = cover_rows(problem), shortlist.pairs, run_starts(shortlist.pairs.region)
        self.unit = (max(abs(search.value), abs(search.bound)) or 1) / _SCALE
        self.cost = goal.travel(self.pairs.distance) / self.unit
        last = np.maximum.reduceat(self.cost, self.starts)
        self.top = np.where(np.isfinite(shortlist.beyond), goal.travel(shortlist.beyond) / self.unit, last)
        # Halfway between zones of equal people and zones of equally many regions.
        region, zone, _ = equal_zones(replace(problem, demand=np.ceil(problem.demand**0.5).astype(np.int64)), _ZONES)
        self.zone = np.zeros(problem.regions, dtype=np.int64)
        self.zone[region] = zone
        self.floor = totals(self.zone, problem.demand * self.cost[self.starts], _ZONES)
        self.roof = totals(self.zone, problem.demand * self.top, _ZONES)
        self.given = goal.physician * problem.fewest_physicians
        self.slopes, self.levels = sparse.csr_array((0, problem.stations)), np.zeros(0)
        self.zone_of_cut = np.zeros(0, dtype=np.int64)

    def cut(self, share: Floats, gap: float = 0) -> tuple[float, int]:
        """Adds the cuts that are tight at these openings and new. Returns the value there, and how many were added."""
        demand, pairs = self.problem.demand, self.pairs
        met = sums_before(pairs.region, share[pairs.station]) + share[pairs.station] >= 1 - 1e-6
        level = np.minimum(np.minimum.reduceat(np.where(met, self.cost, np.inf), self.starts), self.top)
        at = np.flatnonzero(self.cost < level[pairs.region])
        region, shape = pairs.region[at], (_ZONES, len(share))
        saving = (level[region] - self.cost[at]) * demand[region]
        slopes = totals(self.zone[region] * len(share) + pairs.station[at], saving, shape[0] * shape[1]).reshape(shape)
        levels = totals(self.zone, level * demand, _ZONES)
        travel, known = levels - (slopes * share).sum(axis=1), self.floor.copy()
        np.maximum.at(known, self.zone_of_cut, self.levels - self.slopes @ share)
        new = np.flatnonzero(travel - known > _SCALE * max(gap, self.tools.gap, FINEST_GAP) / 4 / _ZONES)
        self.slopes = sparse.csr_array(sparse.vstack((self.slopes, sparse.csr_array(slopes[new]))))
        self.levels, self.zone_of_cut = np.append(self.levels, levels[new]), np.append(self.zone_of_cut, new)
        return self.given + float(self.goal.opening @ share) + self.unit * float(travel.sum()), len(new)

    def _program(self, offered: Mask) -> tuple[Milp, Any, Any]:
        problem = self.problem
        with MODELLING:
            opened = cp.Variable(problem.stations, integer=True, bounds=[1.0 * problem.must_open, 1.0 * offered])
            travel = cp.Variable(_ZONES, bounds=[self.floor, self.roof + 1])
            rows = [cp.sum(opened) <= problem.most_stations, cp.sum(opened) >= problem.fewest_stations]
            if self.cover.shape[0]:
                rows.append(self.cover @ opened >= 1)
            if len(self.levels):
                rows.append(travel[self.zone_of_cut] >= self.levels - self.slopes @ opened)
            value = (self.given + self.goal.opening @ opened) / self.unit + cp.sum(travel)
            return Milp.compile(cp.Problem(cp.Minimize(value), rows)), opened, travel

    def solve(self, offered: Mask, effort: Effort) -> Outcome:
        """Among the offered stations. The outcome's vector is the openings."""
        (milp, opened, _), unit, watch = self._program(offered), self.unit, effort.watch
        scaled_watch = None if watch is None else lambda bound: watch(bound * unit)
        outcome = self.tools.solver(
            milp, None, replace(effort, cutoff=effort.cutoff / unit, step=0, watch=scaled_watch)
        )
        return Outcome(None if outcome.vector is None else milp.part(opened, outcome.vector), outcome.bound * unit)

    def tighten(self, offered: Mask, clock: Clock) -> tuple[float, Floats]:
        """Cuts until the linear relaxation is about right. Returns its bound and its openings."""
        milp, opened, travel = self._program(offered)
        relaxation, bound, share = Relaxation(milp), -np.inf, 0.5 * offered
        for _ in range(_ROUNDS):
            if (outcome := relaxation.solve(clock)).vector is None:
                break
            bound, share = outcome.bound * self.unit, milp.part(opened, outcome.vector)
            if not (added := self.cut(share, 1e-3)[1]):
                break
            rows = np.zeros((added, len(milp.cost)))
            rows[:, milp.columns[opened.id]] = self.slopes[-added:].toarray()
            rows[np.arange(added), milp.columns[travel.id].start + self.zone_of_cut[-added:]] = 1
            relaxation.require(sparse.csr_array(rows), self.levels[-added:])
        return bound, share
