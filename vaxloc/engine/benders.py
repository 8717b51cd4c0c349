"""The choice of stations alone, as a Benders master: no flows, no bounds, no physicians.

Whatever stations are open, for any level u_j region j's people travel at a cost of at least

    d_j · (u_j − Σ_i max(0, u_j − c_ij) · x_i)

with equality when u_j is the cost at its nearest open station. These cuts, summed over a few dozen zones, bound each
zone's travel θ from below. With the rows of the set cover and the limits, that is a small program whose bound
holds for the whole problem, however few of the cuts it has.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import cvxpy as cp
import numpy as np
from scipy import sparse

from vaxloc.engine.arrays import Floats, Ints, Mask, run_starts, sums_before, totals
from vaxloc.engine.clock import Clock
from vaxloc.engine.covering import cover_rows
from vaxloc.engine.objectives import Goal
from vaxloc.engine.problem import Problem
from vaxloc.engine.reach import MOST_PAIRS, Shortlist
from vaxloc.engine.search import Search
from vaxloc.engine.solvers.highs import Relaxation
from vaxloc.engine.solvers.milp import MODELLING, Effort, Milp, Outcome
from vaxloc.engine.tolerances import FINEST_GAP
from vaxloc.engine.zones import equal_zones

_ZONES = 32
_ROUNDS = 60
# The solver sees values of about this size.
_SCALE = 1e4


class _Cuts:
    """The cuts for one goal's journeys, in units that keep the solver's numbers moderate."""

    def __init__(self, problem: Problem, goal: Goal, shortlist: Shortlist, zone: Ints, size: float) -> None:
        self.demand, self.pairs, self.zone, self.unit = problem.demand, shortlist.pairs, zone, (size or 1) / _SCALE
        self.starts, self.cost = run_starts(self.pairs.region), goal.travel(self.pairs.distance) / self.unit
        last = np.maximum.reduceat(self.cost, self.starts)
        self.top = np.where(np.isfinite(shortlist.beyond), goal.travel(shortlist.beyond) / self.unit, last)
        self.floor = totals(zone, self.demand * self.cost[self.starts], _ZONES)
        self.roof = totals(zone, self.demand * self.top, _ZONES)
        self.slopes, self.levels = sparse.csr_array((0, problem.stations)), np.zeros(0)
        self.zone_of_cut = np.zeros(0, dtype=np.int64)

    def add(self, share: Floats, met: Mask, gap: float) -> tuple[float, int]:
        """`met` marks the pairs at which a region has a whole station's worth of openings."""
        pairs, shape = self.pairs, (_ZONES, len(share))
        level = np.minimum(np.minimum.reduceat(np.where(met, self.cost, np.inf), self.starts), self.top)
        at = np.flatnonzero(self.cost < level[pairs.region])
        region = pairs.region[at]
        saving = (level[region] - self.cost[at]) * self.demand[region]
        slopes = totals(self.zone[region] * len(share) + pairs.station[at], saving, shape[0] * shape[1]).reshape(shape)
        levels = totals(self.zone, level * self.demand, _ZONES)
        travel, known = levels - (slopes * share).sum(axis=1), self.floor.copy()
        np.maximum.at(known, self.zone_of_cut, self.levels - self.slopes @ share)
        new = np.flatnonzero(travel - known > _SCALE * gap / 4 / _ZONES)
        self.slopes = sparse.csr_array(sparse.vstack((self.slopes, sparse.csr_array(slopes[new]))))
        self.levels, self.zone_of_cut = np.append(self.levels, levels[new]), np.append(self.zone_of_cut, new)
        return self.unit * float(travel.sum()), len(new)


class Master:
    def __init__(self, search: Search) -> None:
        self.problem, self.tools = problem, _ = search.problem, search.tools
        length = 6 * problem.stations // int(problem.opened(search.plan).sum()) + 8
        shortlist = problem.reach.nearest(min(length, max(3, MOST_PAIRS // problem.regions)), problem.can_serve)
        self.cover, self.pairs = cover_rows(problem), shortlist.pairs
        # Halfway between zones of equal people and zones of equally many regions.
        region, piece_zone, _ = equal_zones(replace(problem, demand=np.ceil(problem.demand**0.5).astype(int)), _ZONES)
        zone = np.zeros(problem.regions, dtype=np.int64)
        zone[region] = piece_zone
        self.goal, size = search.goal, max(abs(search.value), abs(search.bound))
        self.limits = [limit for limit in problem.limits if limit.goal.journey or limit.goal.counts_stations]
        self.cuts = {self.goal: _Cuts(problem, self.goal, shortlist, zone, size)}
        for limit in self.limits:
            if limit.goal.journey:
                self.cuts[limit.goal] = _Cuts(problem, limit.goal, shortlist, zone, abs(limit.most))
        self.unit = self.cuts[self.goal].unit

    def _besides_travel(self, goal: Goal, opened: Any) -> Any:
        return goal.physician * self.problem.fewest_physicians + goal.opening @ opened

    def cut(self, share: Floats, gap: float = 0) -> tuple[float, int]:
        """Adds the cuts that are tight at these openings and new.

        Returns the value there, which is infinity if a limit is broken, and how many were added.
        """
        met = sums_before(self.pairs.region, share[self.pairs.station]) + share[self.pairs.station] >= 1 - 1e-6
        travel, added = {}, 0
        for goal, cuts in self.cuts.items():
            # A limit has no gap to hide in.
            travel[goal], new = cuts.add(share, met, max(gap, FINEST_GAP, self.tools.gap * (goal is self.goal)))
            added += new

        def value(goal: Goal) -> float:
            return float(self._besides_travel(goal, share)) + travel.get(goal, 0)

        return value(self.goal) if all(limit.allows(value(limit.goal)) for limit in self.limits) else np.inf, added

    def _program(self, offered: Mask, kept: Mask | None = None) -> tuple[Milp, Any, dict[Goal, Any]]:
        problem = self.problem
        with MODELLING:
            forced = problem.must_open if kept is None else problem.must_open | kept
            opened = cp.Variable(problem.stations, integer=True, bounds=[1.0 * forced, 1.0 * offered])
            travel = {goal: cp.Variable(_ZONES, bounds=[cuts.floor, cuts.roof + 1]) for goal, cuts in self.cuts.items()}

            def value(goal: Goal) -> Any:
                journeys = self.cuts[goal].unit * cp.sum(travel[goal]) if goal in travel else 0
                return self._besides_travel(goal, opened) + journeys

            rows = [cp.sum(opened) <= problem.most_stations, cp.sum(opened) >= problem.fewest_stations]
            rows += [value(limit.goal) <= limit.most for limit in self.limits if not limit.goal.is_station_count]
            if self.cover.shape[0]:
                rows.append(self.cover @ opened >= 1)
            for goal, cuts in self.cuts.items():
                if len(cuts.levels):
                    rows.append(travel[goal][cuts.zone_of_cut] >= cuts.levels - cuts.slopes @ opened)
            return Milp.compile(cp.Problem(cp.Minimize(value(self.goal) / self.unit), rows)), opened, travel

    def solve(self, offered: Mask, effort: Effort, kept: Mask | None = None) -> Outcome:
        """Among the offered stations, with the kept ones open. The outcome's vector is the openings."""
        (milp, opened, _), unit, watch = self._program(offered, kept), self.unit, effort.watch
        scaled_watch = None if watch is None else lambda bound: watch(bound * unit)
        outcome = self.tools.solver(
            milp, None, replace(effort, cutoff=effort.cutoff / unit, step=0, watch=scaled_watch)
        )
        return Outcome(None if outcome.vector is None else milp.part(opened, outcome.vector), outcome.bound * unit)

    def tighten(self, offered: Mask, clock: Clock) -> tuple[float, Floats]:
        """Cuts until the linear relaxation is about right. Returns its bound and its openings."""
        milp, opened, travel = self._program(offered)
        relaxation, bound, share = Relaxation(milp), -np.inf, np.zeros(len(offered))
        for _ in range(_ROUNDS):
            if (outcome := relaxation.solve(clock)).vector is None:
                break
            bound, share = outcome.bound * self.unit, milp.part(opened, outcome.vector)
            known = [len(cuts.levels) for cuts in self.cuts.values()]
            if not self.cut(share, 1e-3)[1]:
                break
            for first, (goal, cuts) in zip(known, self.cuts.items(), strict=True):
                rows = np.zeros((len(cuts.levels) - first, len(milp.cost)))
                rows[:, milp.columns[opened.id]] = cuts.slopes[first:].toarray()
                rows[np.arange(len(rows)), milp.columns[travel[goal].id].start + cuts.zone_of_cut[first:]] = 1
                relaxation.require(sparse.csr_array(rows), cuts.levels[first:])
        return bound, share
