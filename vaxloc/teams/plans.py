"""The days of all teams, zone by zone, and which of two such plans is the better."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from vaxloc.base.arrays import Ints, whole_totals
from vaxloc.teams.model import Day, Outreach
from vaxloc.teams.zones import Zone

Fleet = Counter[tuple[int, int]]  # teams, by kind and base


@dataclass(frozen=True, eq=False)
class ZonePlan:
    zone: Zone
    days: tuple[Day, ...]

    @staticmethod
    def of(zone: Zone, days: Sequence[Day]) -> ZonePlan:
        return ZonePlan(zone, tuple(day for day in days if day.stops))

    @cached_property
    def served(self) -> Ints:
        """By place."""
        stops = np.array([place for day in self.days for place in day.stops], dtype=np.int64)
        return whole_totals(stops, np.array([n for day in self.days for n in day.people]), self.zone.places)

    @cached_property
    def by_area(self) -> Ints:
        return whole_totals(self.zone.area, self.served, len(self.zone.outreach.least))

    @cached_property
    def fleet(self) -> Fleet:
        days = Counter((day.kind, day.base) for day in self.days)
        return Counter({key: -(-count // self.zone.outreach.days) for key, count in days.items()})

    @cached_property
    def travel(self) -> int:
        return sum(map(self.zone.travel, self.days))


@dataclass(frozen=True, eq=False)
class Plan:
    outreach: Outreach
    zones: tuple[ZonePlan, ...]

    def with_zone(self, at: int, own: ZonePlan) -> Plan:
        return Plan(self.outreach, (*self.zones[:at], own, *self.zones[at + 1 :]))

    @cached_property
    def by_area(self) -> Ints:
        served: Ints = np.sum([zone.by_area for zone in self.zones], axis=0)
        return served

    @property
    def short(self) -> Ints:
        """By area, of those who must be reached."""
        short: Ints = np.maximum(self.outreach.least - self.by_area, 0)
        return short

    @cached_property
    def teams(self) -> Counter[int]:
        """By kind."""
        return Counter(kind for zone in self.zones for kind, _ in zone.fleet.elements())

    @property
    def score(self) -> tuple[int, int, int, int]:
        """The least is best."""
        kinds = self.outreach.kinds
        hired = sum(count for kind, count in self.teams.items() if kinds[kind].number is None)
        served = int(self.by_area.sum()) * self.outreach.wants_all
        return int(self.short.sum()), -served, hired, sum(zone.travel for zone in self.zones)
