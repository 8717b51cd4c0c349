"""The choice of stations alone, as a Benders master: no flows, no bounds, no physicians.

Whatever stations are open, for any level u_j region j's people travel at a cost of at least

    d_j · (u_j − Σ_i max(0, u_j − c_ij) · x_i)

with equality when u_j is the cost at its nearest open station. These cuts, summed over a few dozen zones, bound each
zone's travel θ from below. With the rows of the set cover and the limits, that is a small program whose bound
holds for the whole problem, however few of the cuts it has.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import cvxpy as cp
import numpy as np
from scipy import sparse

from vaxloc.base.arrays import Floats, Ints, Mask, run_starts, sums_before, totals
from vaxloc.engine.algorithms.candidates import list_length
from vaxloc.engine.algorithms.zones import equal_zones
from vaxloc.engine.interface.method import Budget
from vaxloc.engine.interface.task import Task
from vaxloc.engine.model.goal import Goal
from vaxloc.engine.model.pricing import Candidates, candidates
from vaxloc.engine.model.problem import Problem
from vaxloc.engine.presolve.dominance import cover_rows, uncovered
from vaxloc.engine.solvers.highs import LinearRelaxation
from vaxloc.engine.solvers.milp import MODELLING, Effort, Exchange, Milp, Outcome
from vaxloc.engine.tolerances import FINEST_GAP

# The solver sees values of about this size.
_SCALE = 1e4


class _Cuts:
    """The cuts for one goal's journeys, in units that keep the solver's numbers moderate."""

    def __init__(self, problem: Problem, listed: Candidates, zone: Ints, size: float) -> None:
        self.zones = int(zone.max()) + 1
        self.demand, self.pairs, self.zone, self.unit = problem.demand, listed.pairs, zone, (size or 1) / _SCALE
        self.starts, self.cost = run_starts(self.pairs.region), listed.cost / self.unit
        last = np.maximum.reduceat(self.cost, self.starts)
        self.top = np.where(np.isfinite(listed.top), listed.top / self.unit, last)
        self.floor = totals(zone, self.demand * listed.floor / self.unit, self.zones)
        self.roof = totals(zone, self.demand * self.top, self.zones)
        self.slopes, self.levels = sparse.csr_array((0, problem.stations)), np.zeros(0)
        self.zone_of_cut = np.zeros(0, dtype=np.int64)

    def add(self, share: Floats, gap: float) -> tuple[float, int]:
        """Each region's level is the cost at which it has a whole station's worth of openings."""
        pairs, shape = self.pairs, (self.zones, len(share))
        met = sums_before(pairs.region, share[pairs.station]) + share[pairs.station] >= 1 - 1e-6
        level = np.minimum(np.minimum.reduceat(np.where(met, self.cost, np.inf), self.starts), self.top)
        at = np.flatnonzero(self.cost < level[pairs.region])
        region = pairs.region[at]
        saving = (level[region] - self.cost[at]) * self.demand[region]
        slopes = totals(self.zone[region] * len(share) + pairs.station[at], saving, shape[0] * shape[1]).reshape(shape)
        levels = totals(self.zone, level * self.demand, self.zones)
        travel, known = levels - (slopes * share).sum(axis=1), self.floor.copy()
        np.maximum.at(known, self.zone_of_cut, self.levels - self.slopes @ share)
        new = np.flatnonzero(travel - known > _SCALE * gap / 4 / self.zones)
        self.slopes = sparse.csr_array(sparse.vstack((self.slopes, sparse.csr_array(slopes[new]))))
        self.levels, self.zone_of_cut = np.append(self.levels, levels[new]), np.append(self.zone_of_cut, new)
        return self.unit * float(travel.sum()), len(new)


class Master:
    def __init__(self, task: Task, budget: Budget) -> None:
        problem = task.problem
        self.problem, self.budget, self.gap = problem, budget, task.gap
        length = list_length(problem, task.expected_stations, budget.parameters.lists)
        self.cover = cover_rows(problem)
        # Halfway between zones of equal people and zones of equally many regions.
        region, piece_zone, _ = equal_zones(
            replace(problem, demand=np.ceil(problem.demand**0.5).astype(int)), budget.parameters.programs.zones
        )
        zone = np.zeros(problem.regions, dtype=np.int64)
        zone[region] = piece_zone
        self.goal, size = task.goal, max(abs(task.value), abs(task.bound))
        self.limits = [limit for limit in problem.limits if limit.goal.journey or limit.goal.counts_stations]
        sizes = {limit.goal: abs(limit.most) for limit in self.limits if limit.goal.journey} | {self.goal: size}
        self.cuts = {
            goal: _Cuts(problem, candidates(problem.reach, goal, length, problem.can_serve), zone, size)
            for goal, size in sizes.items()
        }
        self.unit = self.cuts[self.goal].unit

    def _besides_travel(self, goal: Goal, opened: Any) -> Any:
        return self.problem.least_wages(goal) + goal.opening @ opened

    def cut(self, share: Floats, gap: float = 0) -> tuple[float, int]:
        """Adds the cuts that are tight at these openings and new.

        Returns the value there, which is infinity if a limit is broken, and how many were added.
        """
        travel, added = {}, 0
        for goal, cuts in self.cuts.items():
            # A limit has no gap to hide in.
            travel[goal], new = cuts.add(share, max(gap, FINEST_GAP, self.gap if goal is self.goal else 0))
            added += new

        def value(goal: Goal) -> float:
            return float(self._besides_travel(goal, share)) + travel.get(goal, 0)

        return value(self.goal) if all(limit.allows(value(limit.goal)) for limit in self.limits) else np.inf, added

    def value_at(self, opened: Mask) -> tuple[float, int]:
        """As `cut`, for whole stations; infinity also where they are too many or miss a region."""
        value, added = self.cut(opened.astype(float))
        valid = opened.sum() <= self.problem.most_stations and not len(uncovered(self.problem, opened))
        return value if valid else np.inf, added

    def _program(self) -> tuple[Milp, Any, dict[Goal, Any]]:
        problem = self.problem
        with MODELLING:
            forced, offered = problem.must_open, problem.must_open | problem.can_serve
            opened = cp.Variable(problem.stations, integer=True, bounds=[1.0 * forced, 1.0 * offered])
            travel = {
                goal: cp.Variable(cuts.zones, bounds=[cuts.floor, cuts.roof + 1]) for goal, cuts in self.cuts.items()
            }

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

    def solve(self, effort: Effort, watch: Callable[[float], None]) -> Outcome:
        """The outcome's vector is the openings. `watch` hears the bound as it rises."""
        (milp, opened, _), unit = self._program(), self.unit
        exchange = Exchange(lambda bound: watch(bound * unit))
        outcome = self.budget.solver(
            milp, None, replace(effort, cutoff=effort.cutoff / unit, step=0, exchange=exchange)
        )
        return Outcome(None if outcome.vector is None else milp.part(opened, outcome.vector), outcome.bound * unit)

    def tighten(self) -> float:
        """Cuts until the linear relaxation is about right. Returns its bound."""
        milp, opened, travel = self._program()
        relaxation, bound = LinearRelaxation(milp), -np.inf
        for _ in range(self.budget.parameters.programs.cut_rounds):
            if (outcome := relaxation.solve(self.budget.clock)).vector is None:
                break
            bound, share = outcome.bound * self.unit, milp.part(opened, outcome.vector)
            known = [len(cuts.levels) for cuts in self.cuts.values()]
            if not self.cut(share, 1e-3)[1]:
                break
            for first, (goal, cuts) in zip(known, self.cuts.items(), strict=True):
                rows = np.zeros((len(cuts.levels) - first, len(milp.cost)))
                rows[:, milp.columns[opened.id][0]] = cuts.slopes[first:].toarray()
                rows[np.arange(len(rows)), milp.columns[travel[goal].id][0][cuts.zone_of_cut[first:]]] = 1
                relaxation.require(sparse.csr_array(rows), cuts.levels[first:])
        return bound
