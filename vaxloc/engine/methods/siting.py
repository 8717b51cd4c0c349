"""Which stations, for short journeys: swaps among stations without bounds, then the people are assigned in earnest."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from vaxloc.engine.arrays import Mask, run_starts
from vaxloc.engine.assigning import try_stations
from vaxloc.engine.covering import cover_rows
from vaxloc.engine.methods.staffing import nearly_as_good
from vaxloc.engine.opening import with_enough_room
from vaxloc.engine.program import summing
from vaxloc.engine.reach import MOST_PAIRS
from vaxloc.engine.search import Search
from vaxloc.engine.tabu import MOST_CELLS, Swaps

_EARLIER_WEIGHT = 20
_FINE_REGIONS = 2500


def travel_alone(search: Search) -> bool:
    """Whether the choice of stations is all there is to it: everyone then goes to the nearest."""
    problem = search.problem
    counted = all(limit.goal.is_station_count for limit in problem.limits)
    return counted and not problem.has_bounds and not search.goal.physician


def chooses_stations(search: Search) -> bool:
    problem, goal = search.problem, search.goal
    return bool(goal.journey) and (goal.counts_stations or problem.most_stations < problem.can_serve.sum())


class Sites:
    """What each station saves each region, against the furthest station on the region's list."""

    def __init__(self, search: Search, opened: int) -> None:
        problem, self.search = search.problem, search
        length = min(5 * problem.stations // opened + 5, max(3, MOST_PAIRS // problem.regions))
        pairs = problem.reach.nearest(length, problem.can_serve).pairs
        starts, cost = run_starts(pairs.region), search.goal.travel(pairs.distance)
        for limit in problem.limits:
            if limit.goal.journey:
                # An earlier objective's journeys come first.
                earlier = limit.goal.travel(pairs.distance)
                cost = cost + earlier * _EARLIER_WEIGHT * (np.ptp(cost) or 1) / (np.ptp(earlier) or 1)
        saving = (np.maximum.reduceat(cost, starts)[pairs.region] - cost) * problem.demand[pairs.region]
        self.fine = sparse.csr_array((saving, (pairs.region, pairs.station)), (problem.regions, problem.stations))
        self.fine.eliminate_zeros()
        self.coarse, self.cover = self.fine, cover_rows(problem)
        if problem.regions > _FINE_REGIONS:
            # Regions with the same two nearest stations travel as one.
            second = starts + (np.diff(starts, append=len(pairs)) > 1)
            cell = np.unique(pairs.station[starts] * problem.stations + pairs.station[second], return_inverse=True)[1]
            self.coarse = sparse.csr_array(summing(cell, int(cell.max()) + 1) @ self.fine)

    def filled(self, opened: Mask) -> Mask:
        """With stations added, best first, while they pay and are allowed."""
        problem, opening = self.search.problem, self.search.goal.opening
        opened, columns = opened.copy(), sparse.csc_array(self.coarse)
        best = columns[:, opened].max(axis=1).toarray() if opened.any() else np.zeros(columns.shape[0])
        gain = np.where(problem.can_serve & ~opened, columns.sum(axis=0) - opening, -np.inf)
        room = problem.most_stations - opened.sum()
        # Gains only fall, so a stale one that is still the greatest once refreshed is the greatest.
        while room > 0 and gain[station := int(gain.argmax())] > 0:
            entries = slice(columns.indptr[station], columns.indptr[station + 1])
            rows, saving = columns.indices[entries], columns.data[entries]
            gain[station] = (saving - best[rows]).clip(min=0).sum() - opening[station]
            if gain[station] > 0 and gain[station] >= gain.max():
                opened[station], gain[station], room = True, -np.inf, room - 1
                best[rows] = np.maximum(best[rows], saving)
        return opened

    def swapped(self, opened: Mask, steps: int, heat: float, *, fine: bool, seed: int) -> tuple[float, Mask]:
        search, saving = self.search, self.fine if fine else self.coarse
        if not 0 < (saving.shape[0] + self.cover.shape[0]) * opened.sum() <= MOST_CELLS:
            return -np.inf, opened
        swaps = Swaps(self.cover, saving, search.goal.opening, opened, search.problem.must_open)
        walk = swaps.walk(steps, heat, search.random(2, seed), search.clock)
        return max(walk, key=lambda found: found[0], default=(-np.inf, opened))


def quick_sites(search: Search) -> None:
    """A good plan soon: stations added greedily, and a short walk."""
    if not chooses_stations(search) or crowded(search):
        return
    problem = search.problem
    opened = problem.opened(search.plan)
    expected = max(1, problem.most_stations // 4) if search.goal.counts_stations else problem.most_stations
    sites = Sites(search, expected)
    fresh = sites.filled(problem.must_open)
    covers = np.isfinite(problem.reach.shortest(fresh & problem.can_serve)).all()
    opened = fresh if covers or search.goal.counts_stations else sites.filled(opened)
    if search.goal.counts_stations and (roomy := with_enough_room(problem, opened, search.clock)) is not None:
        opened = roomy
    _, opened = sites.swapped(opened, min(problem.stations // 2, 2000), 0, fine=False, seed=0)
    if not nearly_as_good(search, opened):
        try_stations(search, opened)


def crowded(search: Search) -> bool:
    """Whether the stations are so full that their room matters more than where they are."""
    problem = search.problem
    return problem.has_bounds and problem.fewest_stations > 0.7 * problem.most_stations


def polish(search: Search, opened: Mask) -> None:
    sites = Sites(search, max(1, int(opened.sum())))
    steps = min(search.problem.stations // 2, 2000)
    try_stations(search, sites.swapped(sites.filled(opened), steps, 0, fine=True, seed=1)[1])


def long_walks(search: Search, seeds: range) -> list[Mask]:
    """The best choices of stations from several long walks, best first."""
    problem = search.problem
    opened = problem.opened(search.plan)
    sites = Sites(search, int(opened.sum()))
    opened, steps = sites.filled(opened), min(40 * int(problem.can_serve.sum()), 15_000)
    found: list[tuple[float, Mask]] = []
    for seed in seeds:
        _, walked = sites.swapped(opened, steps, 0.03, fine=False, seed=seed)
        found.append(sites.swapped(walked, steps // 40, 0, fine=problem.regions <= 20_000, seed=seed))
    return [opened for _, opened in sorted(found, key=lambda found: -found[0])]
