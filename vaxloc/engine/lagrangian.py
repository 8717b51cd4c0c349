"""The Lagrangian relaxation of "everyone is served".

If each person from region j earns the station λ_j, then every station decides alone. It is worth

    v_i = opening_i + least Σ_j (c_ij − λ_j) · z_ij   with   0 ≤ z_ij ≤ d_j,  Σ_j z_ij ≤ capacity_i

and for any λ, Σ_j d_j · λ_j plus the least sum of v_i over an allowed number of stations is a bound. Only pairs with
c_ij < λ_j matter, so short lists suffice while no λ_j passes the cost beyond its list. Subgradient steps, each mixed
with the last direction, raise the bound.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from vaxloc.engine.arrays import Floats, Ints, Mask, sums_before, totals
from vaxloc.engine.objectives import Goal
from vaxloc.engine.pairs import Pairs
from vaxloc.engine.problem import Problem
from vaxloc.engine.search import Search

_MOST_PAIRS = 1_500_000
_STEPS_PER_LIST = 25


@dataclass(frozen=True, eq=False)
class Relaxed:
    bound: float
    earns: Floats  # λ
    worth: Floats  # v
    chosen: Mask
    unserved: Floats  # the subgradient, as a share of each region


class Lagrangian:
    def __init__(self, problem: Problem, goal: Goal) -> None:
        self.problem, self.goal = problem, goal
        self.given = goal.physician * problem.fewest_physicians
        self.fewest, self.most = problem.fewest_stations, problem.most_stations
        self.limited = bool((problem.capacity[problem.can_serve] < problem.people).any())
        self.count = np.full(problem.regions, 2)
        self.dearest = float(goal.travel(np.array([1e300]))[0])
        self.work = 0

    def relist(self, earns: Floats, offered: Mask) -> None:
        """Lists with some room for λ to rise."""
        problem = self.problem
        while True:
            shortlist = problem.reach.nearest(self.count, offered)
            pairs, self.top = shortlist.pairs, self.goal.travel(shortlist.beyond)
            short = (self.top <= earns) & (self.top < self.dearest)
            if not short.any() or len(pairs) > _MOST_PAIRS:
                break
            self.count[short] *= 2
        self.pairs, self.cost = pairs, self.goal.travel(pairs.distance)
        paying = np.bincount(pairs.region[self.cost <= earns[pairs.region]], minlength=problem.regions)
        self.count = np.minimum(
            paying + paying // 3 + 3, np.where(self.top < self.dearest, problem.stations, self.count)
        )

    def worth(self, earns: Floats) -> tuple[Floats, Pairs, Floats]:
        """Each station's v, and whom it takes."""
        problem, pairs = self.problem, self.pairs
        margin = self.cost - earns[pairs.region]
        paying = np.flatnonzero(margin < 0)
        if self.limited:
            margins = margin[paying]
            paying = paying[np.argsort(pairs.station[paying] + margins / (1e-300 - 2 * margins.min(initial=0)))]
        takers, margin = pairs[paying], margin[paying]
        people: Ints = problem.demand[takers.region]
        if self.limited:
            people = (problem.capacity[takers.station] - sums_before(takers.station, people)).clip(0, people)
        self.work += 3000 + len(pairs) + len(paying) * (8 if self.limited else 2)
        return (
            self.goal.opening + totals(takers.station, margin * people, problem.stations),
            takers,
            people.astype(float),
        )

    def relax(self, earns: Floats, forced: Mask, offered: Mask) -> Relaxed:
        problem, earns = self.problem, np.minimum(earns, self.top)
        worth, takers, people = self.worth(earns)
        chosen = forced.copy()
        ranked, wanted = self.ranking(worth, forced, offered)
        chosen[ranked[:wanted]] = True
        bound = self.given + float((problem.demand * earns).sum() + worth[chosen].sum())
        unserved = 1 - totals(takers.region, people * chosen[takers.station], problem.regions) / problem.demand
        return Relaxed(bound, earns, worth, chosen, np.where(earns >= self.top, np.minimum(unserved, 0), unserved))

    def ranking(self, worth: Floats, forced: Mask, offered: Mask) -> tuple[Ints, int]:
        """The undecided stations, best first, and how many of them open."""
        free, decided = np.flatnonzero(offered & ~forced), int(forced.sum())
        wanted = min(max(int((worth[free] < 0).sum()), self.fewest - decided), self.most - decided, len(free))
        return free[np.argsort(worth[free], kind="stable")], max(0, wanted)

    def regrets(self, relaxed: Relaxed, forced: Mask, offered: Mask) -> Floats:
        """How far the bound would rise if each undecided station were decided the other way."""
        worth, (ranked, wanted) = relaxed.worth, self.ranking(relaxed.worth, forced, offered)
        number, regret = int(forced.sum()) + wanted, np.zeros(len(worth))
        last_in = worth[ranked[wanted - 1]] if wanted else -np.inf
        first_out = worth[ranked[wanted]] if wanted < len(ranked) else np.inf
        regret[ranked[wanted:]] = worth[ranked[wanted:]] - (last_in if number >= self.most else max(last_in, 0))
        regret[ranked[:wanted]] = (first_out if number <= self.fewest else min(first_out, 0)) - worth[ranked[:wanted]]
        return regret

    def ascend(
        self, search: Search, earns: Floats, forced: Mask, offered: Mask, steps: int, patience: int, pace: float = 1.0
    ) -> tuple[Relaxed, Floats]:
        """The best relaxation on the way, and how often each station was lately chosen."""
        demand, best, idle = self.problem.demand, None, 0
        direction, often = np.zeros(len(earns)), np.zeros(len(forced))
        for step in range(steps):
            if step % _STEPS_PER_LIST == 0:
                self.relist(earns, offered)
            now = self.relax(earns, forced, offered)
            often += 0.1 * (now.chosen - often)
            if best is None or now.bound > best.bound:
                best, idle = now, 0
            elif (idle := idle + 1) >= patience:
                pace, idle = pace / 2, 0
            direction = now.unserved + 0.7 * direction
            norm = float((demand * direction**2).sum())
            if best.bound >= search.cutoff or pace < 1e-3 or norm < 1e-12 or search.clock.up:
                break
            aim = min(search.value, best.bound + max(0.1 * abs(best.bound), 0.1 * (search.value - best.bound)))
            earns = now.earns + pace * (aim - now.bound) / norm * direction
        assert best is not None
        return best, often
