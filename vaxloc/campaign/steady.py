"""Steady staff: the fewest physicians in the stations' busiest weeks, for a calendar that may wait somewhat longer.

A linear program finds each pool's peak. The peaks then stand in for the stations' capacities, and the calendar is laid
again. No station that has work loses its last physician, which would leave its people out altogether.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import cvxpy as cp
import numpy as np

from vaxloc.base.arrays import Floats, Ints, totals
from vaxloc.campaign.laying import lay
from vaxloc.campaign.model import Campaign
from vaxloc.campaign.program import CalendarProgram, possible_cells
from vaxloc.campaign.relaxation import PoolRelaxation, solve_quadratic
from vaxloc.campaign.rounding import rounded
from vaxloc.campaign.sharing import evenly
from vaxloc.campaign.spreading import spread
from vaxloc.campaign.whole import NODES, is_tiny
from vaxloc.engine.clock import Clock
from vaxloc.engine.solvers.highs import solve_linear
from vaxloc.engine.solvers.milp import MODELLING, Effort, Milp, Solver

_TRIES = 3
_LOST_TO_POOLS = 0.001


@dataclass(frozen=True)
class Peaks:
    """The physicians of the stations' busiest weeks, added up."""

    before: int
    after: int
    bound: int  # given the weeks of the owed second doses


def steadied(
    campaign: Campaign, first: Ints, least_spared: Ints, pool: Ints, clock: Clock, solver: Solver
) -> tuple[Ints, Peaks]:
    """Each rank must still be spared so many weeks of waiting. `first` does that."""
    search = _Steadying(campaign, first, least_spared, pool, clock, solver)
    before = search.peak
    if first.any():
        search.run()
    return search.first, Peaks(before, search.peak, min(search.bound, search.peak))


class _Steadying:
    def __init__(
        self, campaign: Campaign, first: Ints, least_spared: Ints, pool: Ints, clock: Clock, solver: Solver
    ) -> None:
        self.campaign, self.first, self.least_spared = campaign, first, least_spared
        self.pool, self.clock, self.solver = pool, clock, solver
        self.work = campaign.load(first).sum(axis=0) * campaign.staffed
        self.fewest = np.maximum(campaign.staff(campaign.busy).max(axis=0), self.work > 0)
        self.most = campaign.staff(campaign.room)
        self.bound = int(self.fewest.sum())
        self.margin = np.zeros(campaign.ranks)  # for what rounding and pooling lose

    @property
    def peak(self) -> int:
        return int(self.campaign.staff(self.campaign.load(self.first)).max(axis=0).sum())

    def run(self) -> None:
        peaks = None
        for _ in range(2 * _TRIES):
            if self.peak <= self.bound or (found := self._peaks()) is None:
                break
            peaks = found
            if self.pool.max() + 1 < len(self.pool):
                self.margin = np.maximum(self.margin, _LOST_TO_POOLS * self.least_spared)
            if self._lay_within(np.ceil(peaks - 1e-3).astype(np.int64), tries=1):
                break
        too_few = self.bound - 1
        while peaks is not None and too_few + 1 < self.peak and not self.clock.up:
            total = (too_few + self.peak) // 2
            if not self._lay_within(self._whole(peaks, total), _TRIES):
                too_few = total
        if self.peak > self.bound and is_tiny(self.campaign) and not self.clock.up:
            self._in_whole_numbers()

    def _program(self, pool: Ints, margin: Floats | float, *, whole: bool = False) -> tuple[CalendarProgram, Any, Any]:
        """With each pool's peak, and all the constraints."""
        campaign = self.campaign
        program = CalendarProgram(campaign, pool, possible_cells(campaign, pool), whole=whole, packs=whole)
        pools, rate = program.pools, program.most(campaign.per_physician)
        peak = cp.Variable(
            pools, integer=whole, bounds=[totals(pool, each, pools) for each in (self.fewest, self.most)]
        )
        rows = np.flatnonzero(np.tile(totals(pool, campaign.staffed, pools), campaign.horizon))
        within = program.load[rows] <= cp.multiply(rate[rows % pools] / program.unit, peak[rows % pools])
        early_enough = program.spared >= (self.least_spared + margin) / program.unit
        return program, peak, [*program.constraints, within, early_enough]

    def _peaks(self) -> Floats | None:
        """By station, in fractions. Of the ways to need the fewest, the one most in step with the stations' work."""
        with MODELLING:
            program, peak, constraints = self._program(self.pool, self.margin)
            milp = Milp.compile(cp.Problem(cp.Minimize(cp.sum(peak)), constraints))
        if (found := solve_linear(milp, self.clock, vertex=False)) is None:
            return None
        by_pool = milp.part(peak, found[0])
        if not self.margin.any():
            self.bound = max(self.bound, int(np.ceil(by_pool.sum() * (1 - 1e-6) - 1e-3)))
        work = self.work / self.campaign.per_physician
        usual = np.maximum(totals(self.pool, work, program.pools) * by_pool.sum() / work.sum(), 1e-3)
        with MODELLING:
            unevenness = cp.sum(cp.multiply(1 / usual, cp.square(peak)))
            problem = cp.Problem(cp.Minimize(unevenness), [*constraints, cp.sum(peak) <= by_pool.sum() * (1 + 1e-5)])
        if (values := solve_quadratic(problem, self.clock.share(0.3))) is not None:
            by_pool = values[peak.id]
        shares = work / np.maximum(totals(self.pool, work, program.pools), 1e-9)[self.pool]
        peaks: Floats = np.clip(by_pool[self.pool] * shares, self.fewest, self.most)
        return peaks

    def _whole(self, peaks: Floats, total: int) -> Ints:
        """So many physicians, in proportion to these."""
        scaled = np.clip(peaks * total / peaks.sum(), self.fewest, self.most)
        whole: Ints = np.maximum(np.floor(scaled - 1e-9).astype(np.int64), self.fewest)
        whole -= evenly(max(int(whole.sum()) - total, 0), 0 * whole, whole - self.fewest, whole - self.fewest)
        whole[np.argsort(whole - scaled, kind="stable")[: max(total - int(whole.sum()), 0)]] += 1
        return whole

    def _lay_within(self, peaks: Ints, tries: int, draft: Ints | None = None) -> bool:
        """Whether a calendar with at most these peaks is early enough. The one with the fewest physicians is kept."""
        campaign = self.campaign
        capacity = np.where(campaign.staffed, peaks * campaign.per_physician, campaign.capacity)
        capped = replace(campaign, capacity=np.minimum(capacity, campaign.capacity))
        cells = possible_cells(capped, self.pool)
        for _ in range(tries):
            relaxation = PoolRelaxation(capped, self.pool, cells, self.least_spared + self.margin)
            if not (guide := relaxation.guide(self.clock)):
                break
            planned = spread(capped, rounded(capped, guide, self.clock.share(0.3)), keeps_groups=True)
            first = lay(capped, planned, keeps_draft=True, finishes=True)
            if self._take(first):
                return True
            self.margin += 1.5 * np.maximum(self.least_spared - campaign.spared(first), 0)
        return draft is not None and self._take(lay(capped, draft, keeps_draft=True))

    def _take(self, first: Ints) -> bool:
        campaign = self.campaign
        if (campaign.spared(first) < self.least_spared).any():
            return False
        if campaign.staff(campaign.load(first)).max(axis=0).sum() < self.peak:
            self.first = first
        return True

    def _in_whole_numbers(self) -> None:
        with MODELLING:
            program, peak, constraints = self._program(np.arange(len(self.work)), 0, whole=True)
            milp = Milp.compile(cp.Problem(cp.Minimize(cp.sum(peak)), constraints))
        outcome = self.solver(milp, None, Effort(self.clock.share(0.7), NODES, step=0.99, cutoff=self.peak - 0.5))
        if outcome.bound > 0:
            self.bound = max(self.bound, int(np.ceil(min(outcome.bound, self.peak) - 1e-4)))
        if outcome.vector is not None:
            draft = np.round(program.doses(milp.part(program.first, outcome.vector))).astype(np.int64)
            self.margin[:] = 0
            self._lay_within(np.round(milp.part(peak, outcome.vector)).astype(np.int64), _TRIES, draft)
