"""A first plan, team by team: each time the one that reaches the most people."""

from __future__ import annotations

import heapq
from collections import Counter
from collections.abc import Sequence

import numpy as np

from vaxloc.base.arrays import Ints
from vaxloc.teams.filling import ALL, Waiting, within_reach
from vaxloc.teams.model import Day, Outreach
from vaxloc.teams.plans import Plan, ZonePlan
from vaxloc.teams.zones import Zone

_MOST_CHOICES = 300  # places, for one day


def hired(outreach: Outreach, zones: Sequence[Zone], *, remote_first: bool) -> Plan:
    """With `remote_first`, a day begins with its base's furthest place, so that no scattered ones are left over."""
    hiring = _Hiring(outreach, zones, remote_first)
    goals = [outreach.least.copy()] if outreach.least.any() else []
    if outreach.wants_all:
        goals.append(np.full(len(outreach.least), ALL))
    for wanted in goals:
        hiring.fill_up(wanted)
        limited = [at for at, kind in enumerate(outreach.kinds) if kind.number is not None]
        if remote_first and len(outreach.kinds) > 1:
            hiring.hire(limited, wanted, only_their_own=True)
            hiring.fill_up(wanted)
        hiring.hire(limited, wanted)
        hiring.hire([at for at, kind in enumerate(outreach.kinds) if kind.number is None], wanted)
    return Plan(outreach, tuple(map(ZonePlan.of, zones, hiring.days)))


class _Hiring:
    def __init__(self, outreach: Outreach, zones: Sequence[Zone], remote_first: bool) -> None:
        self.outreach, self.zones, self.remote_first = outreach, zones, remote_first
        self.left = [zone.people.copy() for zone in zones]
        self.days: list[list[Day]] = [[] for _ in zones]  # with the idle ones of the teams that are hired
        self.teams: Counter[int] = Counter()
        self._home = [
            [
                bases[trips.argmin(axis=0)] if len(bases) else bases
                for bases, trips in zip(each.bases, each.round_trips, strict=True)
            ]
            for each in zones
        ]

    def fill_up(self, wanted: Ints) -> None:
        for zone, left, days in zip(self.zones, self.left, self.days, strict=True):
            waiting = Waiting(zone, left, wanted)
            days[:] = [waiting.filled(day, within_reach(zone, day.kind, day.base)) for day in days]

    def hire(self, kinds: list[int], wanted: Ints, *, only_their_own: bool = False) -> None:
        """What a team would reach only falls as others are hired. So an offer is renewed only when it leads."""
        offers = [
            (-ALL, 0, at, kind, base)
            for at, zone in enumerate(self.zones)
            for kind in kinds
            for base in zone.bases[kind].tolist()
        ]
        while offers and wanted.any():
            *_, at, kind, base = heapq.heappop(offers)
            if self.teams[kind] == self.outreach.kinds[kind].number:
                continue
            zone, waiting = self.zones[at], Waiting(self.zones[at], self.left[at], wanted).copy()
            places = within_reach(zone, kind, base)
            if only_their_own:
                places = places[np.count_nonzero(zone.in_a_day[:, places], axis=0) == 1]
            days = [self._day(at, waiting, kind, base, places) for _ in range(self.outreach.days)]
            if not (people := int((wanted - waiting.wanted).sum())):
                continue
            offer = -people, sum(map(zone.travel, days)), at, kind, base
            if not offers or offer <= offers[0]:
                self.days[at] += days
                self.left[at][:], wanted[:] = waiting.left, waiting.wanted
                self.teams[kind] += 1
            heapq.heappush(offers, offer)

    def _day(self, at: int, waiting: Waiting, kind: int, base: int, places: Ints) -> Day:
        zone = self.zones[at]
        places, first = places[(waiting.left[places] > 0) & (waiting.wanted[zone.area[places]] > 0)], None
        if self.remote_first and len(own := places[self._home[at][kind][places] == base]):
            first = int(own[-1])
            places = places[np.argsort(zone.legs[kind][first, places] + (places != first), kind="stable")]
        day = waiting.filled(Day(kind, base), places[:_MOST_CHOICES], first=first)
        return day if day.stops else waiting.filled(day, places)
