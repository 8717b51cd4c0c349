"""Plans and bounds from the Benders master: it combines the best walks, and searches all stations for a proof."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy.sparse.csgraph import dijkstra

from vaxloc.engine.arrays import Mask, mask_of
from vaxloc.engine.assigning import shortest_plan, try_stations
from vaxloc.engine.benders import Master
from vaxloc.engine.methods.borders import moving_borders
from vaxloc.engine.methods.bridging import bridging
from vaxloc.engine.methods.siting import chooses_stations, crowded, long_walks
from vaxloc.engine.methods.staffing import settle_on, without_flows
from vaxloc.engine.methods.windows import neighbours
from vaxloc.engine.objectives import plain_distance
from vaxloc.engine.search import Search
from vaxloc.engine.tolerances import FINEST_GAP

_MOST_STATIONS = 3000
# With no more stations than this partly open in the relaxation, the master is solved outright.
_FEW_FRACTIONS = 70
_MOST_FAILURES = 6
_NEAR_ENOUGH = 0.005
# As shares of all stations.
_PIECES = (0.6, 0.35, 0.17)
_WALKS = 3
_ROUNDS_OF_WALKS = 5


def has_master(search: Search) -> bool:
    return chooses_stations(search) and not crowded(search) and search.problem.can_serve.sum() <= _MOST_STATIONS


def respreading(search: Search) -> None:
    """Stations chosen for short journeys overlap evenly, which makes it easier to fill every physician's load."""
    problem, anchor = search.problem, None
    if search.goal.physician and not any(goal.journey for goal in problem.goals(search.goal)):
        counted = replace(problem, limits=tuple(limit for limit in problem.limits if not limit.goal.physician))
        spread = Search(counted, plain_distance(problem.stations), search.plan, search.tools, search.clock, bound=0)
        if has_master(spread):
            siting = Siting(spread)
            siting.choose(spread)
            anchor = shortest_plan(problem, spread.goal, siting.best, search.clock)
            if not problem.split:
                try_stations(search, siting.best)
    if not search.done:
        without_flows(search, anchor)


class Siting:
    """The best choice of stations when bounds and physicians are left aside."""

    def __init__(self, search: Search) -> None:
        self.problem, self.master = search.problem, Master(search)
        self.everywhere = self.problem.can_serve | self.problem.must_open
        self.value, self.best, self.solved = search.value, self.problem.opened(search.plan), False
        self._consider(self.best)

    def choose(self, search: Search) -> None:
        bound, share = self.master.tighten(self.everywhere, search.clock)
        search.prove(bound)
        if (np.abs(share - 0.5) < 0.499).sum() <= _FEW_FRACTIONS:
            self.solved = self._descend(search, self.everywhere, 100, 20)
        if not self.solved:
            self._combine_walks(search, range(1))

    def explore(self, search: Search) -> None:
        self.choose(search)
        if self.solved or not search.patient:
            settle_on(search, self.best)
        else:
            try_stations(search, self.best)
        self.approach(search, 0)

    def prove(self, search: Search) -> None:
        before, nodes = self.value, None if search.patient else int(5 * search.tools.seconds)
        self.solved = self._descend(search, self.everywhere, nodes, 50 if search.patient else 3)
        if self.value < before or (self.solved and search.patient):
            settle_on(search, self.best)

    @staticmethod
    def look_further(search: Search) -> None:
        """With a master of its own, so that it can run beside a proof."""
        siting, settled = Siting(search), np.inf
        for first in range(1, _WALKS * _ROUNDS_OF_WALKS, _WALKS):
            siting._combine_walks(search, range(first, first + _WALKS))
            if siting.value < settled:
                settled = siting.value
                settle_on(search, siting.best)
            siting.approach(search, first)

    def approach(self, search: Search, round: int) -> None:
        """Where bounds or whole physicians rule out the best stations as a whole, looks near them, piece by piece."""
        if self.far(search) and not search.done:
            bridging(search, self.best, round)
        random, failures, before = search.random(6, round), 0, search.value
        while failures < _MOST_FAILURES and not search.done and self.far(search):
            opened = self.problem.opened(search.plan)
            value, _ = self.master.cut(opened.astype(float))
            graph = neighbours(self.problem, search.plan, opened & self.problem.can_serve, random)
            apart = dijkstra(graph, False, [random.choice(np.flatnonzero(opened != self.best))], min_only=True)
            size = int(self.everywhere.sum() * _PIECES[failures % len(_PIECES)])
            inside = mask_of(np.argsort(apart, kind="stable")[: max(4, size)], len(opened))
            offered = opened | inside & (self.everywhere if size <= _FEW_FRACTIONS else self.best)
            piece = self._best_piece(search, offered, opened & ~inside, value)
            failures = 0 if piece is not None and try_stations(search, piece) else failures + 1
        if search.value < before:
            moving_borders(search)

    def far(self, search: Search) -> bool:
        """Whether the plan's stations are clearly worse than the best."""
        opened = self.problem.opened(search.plan)
        loss = self.master.cut(opened.astype(float))[0] - self.value
        return loss > _NEAR_ENOUGH * abs(self.value) and bool((opened != self.best).any())

    def _best_piece(self, search: Search, offered: Mask, kept: Mask, value: float) -> Mask | None:
        best, least = None, value - 0.1 * _NEAR_ENOUGH * abs(value)
        for _ in range(6):
            vector = self.master.solve(offered, search.effort(nodes=50, cutoff=least, aim="plan"), kept).vector
            if vector is None:
                break
            found, cuts = self.master.cut(np.rint(vector))
            if found < least:
                best, least = vector > 0.5, found
            if not cuts:
                break
        return best

    def _combine_walks(self, search: Search, seeds: range) -> None:
        if not search.done:
            walks = [self.best, *long_walks(search, seeds)]
            for opened in walks[1:]:
                self._consider(opened)
            self.master.tighten(offered := np.any(walks, axis=0), search.clock)
            self._descend(search, offered, 200, 10)

    def _consider(self, opened: Mask) -> int:
        value, cuts = self.master.cut(opened.astype(float))
        if value < self.value and np.isfinite(self.problem.reach.shortest(opened & self.problem.can_serve)).all():
            self.value, self.best = value, opened
        return cuts

    def _descend(self, search: Search, offered: Mask, nodes: int | None, rounds: int) -> bool:
        """Solves, cuts the solution off where it was too hopeful, and solves again. True once nothing is better."""
        whole, gap = offered is self.everywhere, max(search.tools.gap, FINEST_GAP)
        for _ in range(rounds):
            cutoff = min(self.value - 0.5 * gap * abs(self.value), search.cutoff)
            watch = search.prove if whole else None
            outcome = self.master.solve(offered, search.effort(nodes=nodes, cutoff=cutoff, aim="proof", watch=watch))
            if whole:
                search.prove(outcome.bound)
            if outcome.vector is None or not self._consider(outcome.vector > 0.5) or search.done:
                return outcome.bound >= min(search.cutoff, self.value) - (gap + 10 * FINEST_GAP) * abs(cutoff)
        return False
