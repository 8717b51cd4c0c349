"""A shortage as a plain flow, in which being left out and being visited are stations too.

After the real stations come one for each area, whose capacity is the people that the area may lose, and one for the
teams. Where the areas could lose more than may be lost in all, one more region takes up the difference.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from vaxloc.base.arrays import Floats, Ints, whole_totals
from vaxloc.engine.algorithms.flow import Flow, cheapest_flow, fullest_flow
from vaxloc.engine.model.goal import Goal
from vaxloc.engine.model.pairs import Pairs, Plan
from vaxloc.engine.model.service import Service


@dataclass(frozen=True, eq=False)
class ShortageNetwork:
    regions: int
    stations: int
    areas: int
    pairs: Pairs

    @staticmethod
    def of(pairs: Pairs, stations: int, service: Service, visitable: Ints) -> ShortageNetwork:
        regions, areas = len(service.area), np.arange(service.areas)
        region = np.concatenate((np.arange(regions), np.full_like(areas, regions), visitable))
        station = stations + np.concatenate((service.area, areas, np.full_like(visitable, service.areas)))
        every = Pairs.union([pairs, Pairs(region, station, np.zeros(len(region)))])
        return ShortageNetwork(regions, stations, service.areas, every)

    def with_pairs(self, more: Pairs) -> ShortageNetwork:
        return replace(self, pairs=Pairs.union([self.pairs, more])) if len(more) else self

    def bounds(self, demand: Ints, low: Ints, high: Ints, service: Service, team: int) -> tuple[Ints, Ints, Ints]:
        """The demand, and the least and most at each station."""
        spare = service.demand - service.floors
        high = np.concatenate((high, spare, [team]))
        return np.append(demand, spare.sum() - service.most_unserved), np.pad(low, (0, service.areas + 1)), high

    def costs(self, travel: Goal) -> Floats:
        """A visit is a journey of no length, and being left out is no journey."""
        cost, real = (
            np.where(self.pairs.station == self._teams, travel.at_home, 0.0),
            self.pairs.station < self.stations,
        )
        cost[real] = travel.travel(self.pairs[real])
        return cost

    @property
    def _teams(self) -> int:
        return self.stations + self.areas

    def can_serve(self, demand: Ints, high: Ints, service: Service, team: int) -> bool:
        if service.most_unserved < 0:
            return False
        demand, _, high = self.bounds(demand, 0 * high, high, service, team)
        return bool(fullest_flow(self.pairs, demand, high).people.sum() == demand.sum())

    def most_served(self, demand: Ints, high: Ints, service: Service, team: int) -> int:
        """Whatever the floors: a flow that keeps them can be made as full as any other."""
        high = np.concatenate((high, 0 * service.floors, [team]))
        return int(fullest_flow(self.pairs, np.append(demand, 0), high).people.sum())

    def flow(self, cost: Floats, demand: Ints, low: Ints, high: Ints, service: Service, team: int) -> Flow | None:
        if service.most_unserved < 0 or (low > high).any():
            return None
        return cheapest_flow(self.pairs, cost, *self.bounds(demand, low, high, service, team))

    def plan(self, flow: Flow) -> Plan:
        real, visiting = self.pairs.station < self.stations, self.pairs.station == self._teams
        sent = Plan.on(self.pairs, flow.people * real)
        visits = whole_totals(self.pairs.region[visiting], flow.people[visiting], self.regions)
        return Plan(sent.pairs, sent.people, visits)
