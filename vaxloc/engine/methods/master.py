"""Plans and bounds from the Benders master: it combines the best walks, then searches all stations for a proof."""

from __future__ import annotations

import logging
from dataclasses import replace

import numpy as np

from vaxloc.engine.arrays import Mask
from vaxloc.engine.assigning import try_stations
from vaxloc.engine.benders import Master
from vaxloc.engine.methods.siting import chooses_stations, crowded, long_walks
from vaxloc.engine.methods.staffing import settle_on
from vaxloc.engine.objectives import plain_distance
from vaxloc.engine.search import FINEST_GAP, Search

_MOST_STATIONS = 3000
_ZONES = 32
_WALKS = 3
_FURTHER_ROUNDS = 4


def respreading(search: Search) -> None:
    """Stations chosen for short journeys overlap evenly, which makes it easier to fill every physician's load."""
    problem = search.problem
    if not search.goal.physician or any(goal.journey for goal in problem.goals(search.goal)):
        return
    counted = replace(problem, limits=tuple(limit for limit in problem.limits if not limit.goal.physician))
    spread = Search(counted, plain_distance(problem.stations), search.plan, search.tools, search.clock)
    if has_master(spread):
        siting = Siting(spread)
        siting.explore(spread)
        try_stations(search, siting.best)


def has_master(search: Search) -> bool:
    return chooses_stations(search) and not crowded(search) and search.problem.can_serve.sum() <= _MOST_STATIONS


class Siting:
    """The best choice of stations when bounds and physicians are left aside."""

    def __init__(self, search: Search) -> None:
        self.problem, self.master = search.problem, Master(search, _ZONES)
        self.everywhere = self.problem.can_serve | self.problem.must_open
        self.value, self.best, self.solved = np.inf, self.problem.opened(search.plan), False
        self._consider(self.best)

    def explore(self, search: Search) -> None:
        self.solved = self._descend(search, self.everywhere, 20, 30)
        if not self.solved:
            self._combine_walks(search, 0)
        settle_on(search, self.best)

    def prove(self, search: Search) -> None:
        before, nodes = self.value, None if search.patient else int(5 * search.tools.seconds)
        self.solved = self._descend(search, self.everywhere, nodes, 50 if search.patient else 3)
        if self.value < before:
            settle_on(search, self.best)

    @staticmethod
    def look_further(search: Search) -> None:
        """With a master of its own, so that it can run beside a proof."""
        siting = Siting(search)
        for round in range(1, _FURTHER_ROUNDS + 1):
            before = siting.value
            siting._combine_walks(search, round)
            if siting.value < before:
                settle_on(search, siting.best)

    def _combine_walks(self, search: Search, round: int) -> None:
        if not search.done:
            walks = long_walks(search, range(_WALKS * round, _WALKS * (round + 1)))
            for opened in walks:
                self._consider(opened)
                logging.getLogger(__name__).debug(
                    f"   walk {self.master.cut(1.0 * opened)[0]:.0f} {search.clock.elapsed:.1f}"
                )
            self._descend(search, np.any([self.best, *walks], axis=0), 200, 10)

    def _consider(self, opened: Mask) -> int:
        value, cuts = self.master.cut(1.0 * opened)
        if value < self.value and np.isfinite(self.problem.reach.shortest(opened & self.problem.can_serve)).all():
            self.value, self.best = value, opened
        return cuts

    def _descend(self, search: Search, offered: Mask, nodes: int | None, rounds: int) -> bool:
        """Solves, cuts the solution off where it was too hopeful, and solves again. True once nothing is better."""
        whole = offered is self.everywhere
        self.master.tighten(offered, search.clock)
        for _ in range(rounds):
            cutoff = min(self.value - 0.5 * max(search.tools.gap, FINEST_GAP) * abs(self.value), search.cutoff)
            watch = (lambda _, bound: search.prove(bound)) if whole else None
            outcome = self.master.solve(offered, search.effort(nodes=nodes, cutoff=cutoff, aim="proof", watch=watch))
            logging.getLogger(__name__).debug(
                f"   master {whole} {self.value:.0f} {outcome.bound:.0f} {len(self.master.levels)} {search.clock.elapsed:.1f}"
            )
            if whole:
                search.prove(outcome.bound)
            if outcome.vector is None or not self._consider(outcome.vector > 0.5) or search.done:
                return outcome.bound >= min(search.cutoff, self.value) - (search.tools.gap + 10 * FINEST_GAP) * abs(cutoff)
        return False
