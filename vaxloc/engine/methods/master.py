"""Plans and bounds from the Benders master: it combines the best walks, then searches all stations for a proof."""

from __future__ import annotations

import logging
from functools import partial

import numpy as np

from vaxloc.engine.arrays import Mask
from vaxloc.engine.assigning import try_stations
from vaxloc.engine.benders import Master
from vaxloc.engine.methods.siting import chooses_stations, crowded, long_walks
from vaxloc.engine.search import Search

_MOST_STATIONS = 3000
_ZONES = 32


class Siting:
    """The best choice of stations when bounds and physicians are left aside."""

    def __init__(self, search: Search) -> None:
        self.search, self.master = search, Master(search, _ZONES)
        self.lower, self.upper = search.problem.must_open, search.problem.can_serve | search.problem.must_open
        self.value, self.best, self.solved = np.inf, search.problem.opened(search.plan), False
        self.consider(self.best)

    def consider(self, opened: Mask) -> int:
        value, cuts = self.master.cut(1.0 * opened)
        if value < self.value and np.isfinite(self.search.problem.reach.shortest(opened)).all():
            self.value, self.best = value, opened
        return cuts

    def descend(self, lower: Mask, upper: Mask, nodes: int | None, rounds: int, *, proving: bool = False) -> bool:
        """Solves, cuts the solution off where it was too hopeful, and solves again. True once nothing is better."""
        search = self.search
        self.master.tighten(lower, upper)
        for _ in range(rounds):
            cutoff = min(self.value - 0.5 * max(search.tools.gap, 1e-7) * abs(self.value), search.cutoff)
            watch = (lambda _, bound: search.prove(bound)) if proving else None
            outcome = self.master.solve(lower, upper, search.effort(nodes=nodes, cutoff=cutoff, aim="proof", watch=watch))
            logging.getLogger(__name__).debug(f"   master {proving} {self.value:.0f} {outcome.bound:.0f} {len(self.master.levels)} {search.clock.elapsed:.1f}")
            if proving:
                search.prove(outcome.bound)
            if outcome.vector is None or not self.consider(outcome.vector > 0.5) or search.done:
                return outcome.bound >= min(cutoff, self.value) - 1e-6 * abs(cutoff)
        return False


def applies(search: Search) -> bool:
    return chooses_stations(search) and not crowded(search) and search.problem.can_serve.sum() <= _MOST_STATIONS


def site(search: Search) -> Siting | None:
    if not applies(search):
        return None
    siting = Siting(search)
    siting.solved = siting.descend(siting.lower, siting.upper, 20, 30, proving=True)
    if not siting.solved and not search.done:
        walks = long_walks(search, 4)
        for opened in walks:
            siting.consider(opened)
            logging.getLogger(__name__).debug(f"   walk {siting.master.cut(1.0*opened)[0]:.0f} {search.clock.elapsed:.1f}")
        siting.descend(siting.lower, np.any([siting.best, *walks], axis=0), 200, 10)
    try_stations(search, siting.best)
    return siting


def prove_sites(siting: Siting, search: Search) -> None:
    siting.search = siting.master.search = search
    best, nodes = siting.best, None if search.patient else int(5 * search.tools.seconds)
    siting.solved = siting.descend(siting.lower, siting.upper, nodes, 50 if search.patient else 3, proving=True)
    if siting.best is not best:
        try_stations(search, siting.best)
