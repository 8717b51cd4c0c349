"""A calendar in its stages: the second doses that are owed, the first doses, and steady staff."""

from __future__ import annotations

import math
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from vaxloc.base.arrays import Floats, Ints, Mask
from vaxloc.campaign.early import early_bound
from vaxloc.campaign.laying import lay
from vaxloc.campaign.model import Campaign
from vaxloc.campaign.owed import Timing, lay_owed, timed
from vaxloc.campaign.program import possible_cells
from vaxloc.campaign.relaxation import PoolRelaxation
from vaxloc.campaign.search import Search, coarse_pools
from vaxloc.campaign.steady import Peaks, steadied
from vaxloc.campaign.trimming import trimmed
from vaxloc.campaign.verify import broken_rule
from vaxloc.campaign.whole import is_near, is_tiny, least_in_turn
from vaxloc.engine.clock import Clock
from vaxloc.engine.solvers import Solvers, SolverUnavailable
from vaxloc.engine.solvers.milp import NOTHING, Effort, Milp, Outcome


@dataclass(frozen=True, eq=False)
class Calendar:
    first: Ints
    owed: Timing
    quickest: Ints  # the first doses without any slack. The next three are about those.
    waiting: Ints  # by rank
    bounds: Ints  # no calendar waits less in a rank, unless it waits more in an earlier one or is later with the owed
    proven: Mask
    peaks: Peaks | None = None  # with a slack
    failed_methods: tuple[str, ...] = ()  # for a programmer to read
    refusal: SolverUnavailable | None = None  # why it was made without its integer programs


def best_calendar(
    campaign: Campaign,
    clock: Clock,
    gap: float,
    solvers: Solvers,
    cores: int = 1,
    *,
    trims: bool = False,
    slack: Fraction | None = None,
) -> Calendar:
    """There always is one, however soon the clock is up. If it `trims`, a few people change weeks to save staff.

    For steadier staff, each rank may give up the `slack` of the waiting that it is spared.
    """
    with ThreadPoolExecutor(cores) as threads:
        stages = _Stages(campaign, clock if slack is None else clock.share(0.4), gap, solvers, threads)
    first, peaks, rest = stages.first, None, campaign.after(stages.owed.second)
    if slack is not None:
        least = np.array([math.ceil(spared * (1 - slack)) for spared in rest.spared(first).tolist()])
        first, peaks = steadied(rest, first, least, coarse_pools(rest), clock, stages.solve)
    elif trims:
        first = trimmed(rest, first)
    if rule := broken_rule(campaign, first, stages.owed.second):
        raise RuntimeError(f"the calendar breaks the rule that {rule}")
    waiting, failed = campaign.waiting(stages.first), tuple(sorted(stages.failed_methods))
    proven = waiting - stages.bounds <= gap * waiting
    return Calendar(first, stages.owed, stages.first, waiting, stages.bounds, proven, peaks, failed, stages.refusal)


class _Stages:
    def __init__(self, campaign: Campaign, clock: Clock, gap: float, solvers: Solvers, threads: Executor) -> None:
        self.campaign, self.gap, self.solvers, self.threads = campaign, gap, solvers, threads
        self.failed_methods: set[str] = set()
        self.refusal: SolverUnavailable | None = None
        self.owed = timed(campaign, clock.share(0.3), gap)
        search = self._search(self.owed.second, clock.share(0.7) if self.owed.lateness else clock)
        self.first, self.bounds = search.first, search.bounds
        # Late doses could be given in other weeks than these, which the search's own bounds do not allow for.
        if self.owed.lateness:
            self.bounds = self._bounds_for_any_timing(search.pool, clock)
            if is_tiny(campaign) and not clock.up and not self._is_near:
                self._in_whole_numbers(clock)
        if search.pool.max(initial=0) + 1 < len(search.pool):
            self.bounds = self._early_bounds(clock)

    def solve(self, milp: Milp, start: Floats | None, effort: Effort) -> Outcome:
        try:
            return self.solvers(milp, start, effort)
        except SolverUnavailable as error:
            self.refusal = error
            return NOTHING

    def _search(self, second: Ints, clock: Clock) -> Search:
        search = Search(self.campaign.after(second), clock, self.gap, self.solve, self.threads, self.failed_methods.add)
        search.run()
        return search

    def _standing(self, second: Ints, first: Ints) -> list[int]:
        return [self.campaign.lateness(second), *self.campaign.waiting(first).tolist()]

    @property
    def _is_near(self) -> bool:
        standing = np.array(self._standing(self.owed.second, self.first))
        return is_near(self.campaign, standing, np.append(self.owed.bound, self.bounds), self.gap)

    def _bounds_for_any_timing(self, pool: Ints, clock: Clock) -> Ints:
        both, standing = self.campaign.owed_first(), np.array(self._standing(self.owed.second, self.first))
        relaxation = PoolRelaxation(both, pool, possible_cells(both, pool))
        bounds = self.threads.map(lambda rank: relaxation.least_waiting(rank, standing, clock), range(1, both.ranks))
        return np.array(list(map(min, bounds, standing[1:].tolist())))

    def _early_bounds(self, clock: Clock) -> Ints:
        subject, waiting = self.campaign.after(self.owed.second), self.campaign.waiting(self.first)
        if self.owed.lateness:
            subject, waiting = self.campaign.owed_first(), np.append(self.owed.lateness, waiting)

        def bound(rank: int, known: int) -> int:
            return min(early_bound(subject, self.first, rank, waiting, known, clock), int(waiting[rank]))

        ranks = range(len(waiting))[-len(self.bounds) :]
        return np.array(list(self.threads.map(bound, ranks, self.bounds.tolist())))

    def _in_whole_numbers(self, clock: Clock) -> None:
        campaign, standing = self.campaign, self._standing(self.owed.second, self.first)
        known = [self.owed.bound, *self.bounds.tolist()]
        better, bounds = least_in_turn(campaign.owed_first(), standing, known, self.gap, self.solve, clock.share(0.7))
        second = self.owed.second
        if better:
            other = lay_owed(campaign, better.second)
            own = lay(campaign.after(other), np.round(better.doses).astype(np.int64), keeps_draft=True)
            first = min(self._search(other, clock).first, own, key=lambda first: self._standing(other, first))
            if self._standing(other, first) < standing:
                second, self.first = other, first
        standing = self._standing(second, self.first)
        least = bounds.for_standing(standing)
        self.owed, self.bounds = Timing(second, standing[0], least[0]), np.array(least[1:])
