"""Finds the calendar with the least waiting: with all stations as one, then in ever more pools, until it is proven."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import Executor

import numpy as np

from vaxloc.base.arrays import Ints, Mask
from vaxloc.campaign.batches import refined
from vaxloc.campaign.laying import lay
from vaxloc.campaign.model import Campaign
from vaxloc.campaign.pools import pooled
from vaxloc.campaign.program import possible_cells
from vaxloc.campaign.relaxation import Guide, PoolRelaxation
from vaxloc.campaign.rounding import rounded
from vaxloc.campaign.spreading import spread
from vaxloc.campaign.whole import WholeProgram, is_near, is_tiny
from vaxloc.engine.clock import Clock
from vaxloc.engine.solvers.milp import Solver

_FIRST_CELLS = 16_000  # of the first program with several pools
_GROWTH, _SLOWDOWN = 4, 10  # four times the pools take about ten times as long
_STATIONS_PER_SECOND = 16  # that batches work out


def coarse_pools(campaign: Campaign) -> Ints:
    """As many as a program can have that is solved within seconds."""
    stations = len(campaign.capacity)
    count = _first_count(int(possible_cells(campaign, np.zeros(stations, int)).sum())) if stations else 0
    return pooled(campaign, stations if stations <= 2 * count else count)


def _first_count(cells: int) -> int:
    return max(_FIRST_CELLS // max(cells, 1), 4)


class Search:
    def __init__(
        self,
        campaign: Campaign,
        clock: Clock,
        gap: float,
        solver: Solver,
        threads: Executor,
        on_failure: Callable[[str], None],
    ) -> None:
        self.campaign, self.clock, self.gap, self.solver, self.threads = campaign, clock, gap, solver, threads
        self.first = lay(campaign)
        self.waiting, self.bounds = campaign.waiting(self.first), np.zeros(campaign.ranks, dtype=np.int64)
        self.stations, self.seconds = len(campaign.capacity), clock.left
        self.on_failure = on_failure
        self.pool = pooled(campaign, 1)  # the finest that has given a guide
        self._is_guided = False
        self._relaxations: list[PoolRelaxation] = []

    @property
    def proven(self) -> Mask:
        proven: Mask = self.waiting - self.bounds <= self.gap * self.waiting
        return proven

    @property
    def _is_over(self) -> bool:
        return bool(self.proven.all()) or self.clock.up

    @property
    def _wants_whole_numbers(self) -> bool:
        return not (self._is_over or is_near(self.campaign, self.waiting, self.bounds, self.gap))

    def run(self) -> None:
        if not self.stations or not (cells := int(possible_cells(self.campaign, np.zeros(self.stations, int)).sum())):
            self.bounds = self.waiting
            return
        guide = self._follow(self.pool)
        is_plain = self.stations > 1 and not self.campaign.containers
        if guide and not self._is_over and is_plain and self._only_supply_binds():
            self._in_whole_numbers(guide, self.clock.share(0.3))
        count, needed = _first_count(cells), 0.0
        while guide and guide.doses.shape[1] < self.stations and not self._is_over and needed < self.clock.left:
            started = self.clock.elapsed
            guide = self._follow(pooled(self.campaign, self.stations if self.stations <= 2 * count else count))
            count, needed = count * _GROWTH, (self.clock.elapsed - started) * _SLOWDOWN
        is_exact = guide is not None and guide.doses.shape[1] == self.stations
        if guide and is_exact and self._wants_whole_numbers and is_tiny(self.campaign):
            self._in_whole_numbers(guide, self.clock)

    def _follow(self, pool: Ints) -> Guide | None:
        campaign = self.campaign
        relaxation = PoolRelaxation(campaign, pool, possible_cells(campaign, pool))
        if not (guide := relaxation.guide(self.clock)):
            if not self.clock.up:
                self.on_failure("calendar: the solver gave up on the relaxation")
            return None
        self._relaxations[1:], self.pool = [relaxation], pool
        draft = spread(campaign, rounded(campaign, guide, self.clock.share(0.3), self.solver))
        self._offer(lay(campaign, draft))
        is_near = (self.waiting - campaign.waiting(guide.doses) <= self.gap * self.waiting).all()
        if not is_near and len(self._relaxations) > 1 and guide.doses.shape[1] < self.stations:
            count = max(int(self.seconds * _STATIONS_PER_SECOND), 2 * guide.doses.shape[1])
            self._offer(lay(campaign, refined(campaign, guide, draft, count, self.clock.share(0.8), self.threads)))
        for relaxation in self._relaxations:
            self._bound(relaxation)
        return guide

    def _bound(self, relaxation: PoolRelaxation) -> None:
        ranks = np.flatnonzero(~self.proven)
        found = self.threads.map(lambda rank: relaxation.least_waiting(rank, self.waiting, self.clock), ranks.tolist())
        self.bounds[ranks] = np.minimum(np.maximum(self.bounds[ranks], list(found)), self.waiting[ranks])

    def _offer(self, first: Ints) -> None:
        """Differences within the gap decide only if there are no others. The first guided calendar is the more even."""
        change = self.campaign.waiting(first) - self.waiting
        deciding = change[abs(change) > self.gap * self.waiting]
        if not len(deciding) and self._is_guided:
            deciding = change[change != 0]
        if not len(deciding) or deciding[0] <= 0:
            self._take(first)
            self._is_guided = True

    def _take(self, first: Ints) -> None:
        waiting = self.campaign.waiting(first)
        # A bound was found for calendars that wait no more than ours did in the earlier ranks.
        self.bounds[1:][np.logical_or.accumulate(waiting > self.waiting)[:-1]] = 0
        self.first, self.waiting, self.bounds = first, waiting, np.minimum(self.bounds, waiting)

    def _only_supply_binds(self) -> bool:
        campaign, load = self.campaign, self.campaign.load(self.first)
        has_staff = campaign.physicians is None or (campaign.staff(load).sum(axis=1) < campaign.physicians).all()
        return bool(has_staff and ((load < campaign.capacity) | (campaign.weekly_room == 0)).all())

    def _in_whole_numbers(self, guide: Guide, clock: Clock) -> None:
        program = WholeProgram(self.campaign, guide, self.gap, self.solver, self.on_failure)
        for rank in range(self.campaign.ranks):
            if not (self.proven[rank] or clock.up):
                share = clock.share(1 / np.count_nonzero(~self.proven[rank:]))
                first, bound = program.improved(self.first, rank, int(self.bounds[rank]), share)
                self._take(first)
                self.bounds[rank] = min(bound, self.waiting[rank])
                self._bound(self._relaxations[-1])
