"""Rounds a flow to whole regions: first fit by decreasing size, then a repair of the minimums that this breaks."""

from __future__ import annotations

import numpy as np

from vaxloc.base.arrays import Ints, Mask
from vaxloc.engine.clock import Clock
from vaxloc.engine.model.pairs import Pairs, Plan
from vaxloc.engine.model.problem import Problem
from vaxloc.engine.parameters import ROUNDING_LIST


def unsplit(problem: Problem, flow: Plan, clock: Clock) -> Plan | None:
    """A plan within the capacities, which may still miss minimums; none where a region finds no room."""
    used = problem.opened(flow)
    lists = [problem.reach.nearest(ROUNDING_LIST, among).pairs for among in (problem.can_serve, used)]
    pairs = Pairs.union([*lists, flow.pairs])
    rounding = _Rounding(problem, pairs)
    # A region tries the stations that have most of it first, and opens another only if it fills the minimum alone.
    order = np.lexsort((-flow.people_on(pairs), pairs.region))
    order = order[(used[pairs.station] | (problem.minimum[pairs.station] <= problem.demand[pairs.region]))[order]]
    favourites = _grouped(order, pairs.region, problem.regions)
    if not all(rounding.place(region, favourites[region]) for region in np.argsort(-problem.demand, kind="stable")):
        return None
    rounding.repair(clock)
    return Plan(pairs[rounding.chosen], problem.demand)


def _grouped(order: Ints, keys: Ints, size: int) -> list[Ints]:
    """For each key, its stretch of an order that is sorted by key."""
    return np.split(order, np.searchsorted(keys[order], np.arange(1, size)))


class _Rounding:
    def __init__(self, problem: Problem, pairs: Pairs) -> None:
        self.problem, self.pairs = problem, pairs
        self.chosen, self.load = np.full(problem.regions, -1), np.zeros(problem.stations, dtype=np.int64)
        self.of_region = _grouped(np.arange(len(pairs)), pairs.region, problem.regions)
        self.of_station = _grouped(np.lexsort((pairs.distance, pairs.station)), pairs.station, problem.stations)
        self.pinned = np.zeros(problem.stations, dtype=bool)

    def place(self, region: int, options: Ints) -> bool:
        """At the first of these pairs that has room."""
        stations = self.pairs.station[options]
        fitting = options[self.load[stations] + self.problem.demand[region] <= self.problem.capacity[stations]]
        if len(fitting):
            self._move(fitting[0])
        return bool(len(fitting))

    def repair(self, clock: Clock) -> None:
        """Emptiest first, a station is filled from its neighbours' surplus, or closed, or filled at their expense.

        The last pins it, so that it is never robbed in turn and the repair ends.
        """
        problem, stuck = self.problem, np.zeros(self.problem.stations, dtype=bool)
        while len(wanting := np.flatnonzero(self._opened() & (self.load < problem.minimum) & ~stuck)) and not clock.up:
            station = int(wanting[np.argmin(self.load[wanting] / problem.minimum[wanting])])
            before = self.chosen.copy(), self.load.copy()
            for attempt in (self._fill, self._close, self._rob):
                if attempt(station):
                    break
                self.chosen[:], self.load[:] = before
            else:
                stuck[station] = True

    def _opened(self) -> Mask:
        return (self.load > 0) | self.problem.must_open

    def _move(self, pair: int) -> None:
        region = self.pairs.region[pair]
        if self.chosen[region] >= 0:
            self.load[self.pairs.station[self.chosen[region]]] -= self.problem.demand[region]
        self.chosen[region] = pair
        self.load[self.pairs.station[pair]] += self.problem.demand[region]

    def _fill(self, station: int, *, robbing: bool = False) -> bool:
        problem, load = self.problem, self.load
        for pair in self.of_station[station]:
            if load[station] >= problem.minimum[station]:
                break
            region = self.pairs.region[pair]
            home, people = self.pairs.station[self.chosen[region]], problem.demand[region]
            spare = load[home] - people >= problem.minimum[home] or (robbing and not self.pinned[home])
            if home != station and spare and load[station] + people <= problem.capacity[station]:
                self._move(pair)
        return bool(load[station] >= problem.minimum[station])

    def _rob(self, station: int) -> bool:
        self.pinned[station] = True
        # The others' surplus is taken first, so that as few as possible fall under their own minimum.
        return self._fill(station) or self._fill(station, robbing=True)

    def _close(self, station: int) -> bool:
        others, pairs = self._opened(), self.of_station[station]
        others[station] = False
        members = self.pairs.region[pairs[self.chosen[self.pairs.region[pairs]] == pairs]]
        return not self.problem.must_open[station] and all(
            self.place(region, self.of_region[region][others[self.pairs.station[self.of_region[region]]]])
            for region in members[np.argsort(-self.problem.demand[members], kind="stable")]
        )
