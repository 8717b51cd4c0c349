"""Fills a day with the people who still wait. This also decides how a place is split, which the router cannot."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from vaxloc.base.arrays import Ints, Mask
from vaxloc.teams.model import Day
from vaxloc.teams.zones import Zone

ALL = 10**15


@dataclass(eq=False)
class Waiting:
    zone: Zone
    left: Ints  # by place
    wanted: Ints  # by area: the people who are still worth a stop

    def copy(self) -> Waiting:
        return Waiting(self.zone, self.left.copy(), self.wanted.copy())

    def filled(self, day: Day, among: Ints, *, first: int | None = None, in_part: bool = False) -> Day:
        """With more stops, the most people for their time first. `in_part`, an unsplit place may get just some."""
        zone, limits, legs = self.zone, self.zone.limits[day.kind], self.zone.legs[day.kind]
        day = self.topped_up(day)
        stops, people, time = list(day.stops), list(day.people), zone.time_left(day)
        while (room := limits.load - sum(people)) > 0 and len(among := among[self._is_open(among)]):
            places = among[among == first] if first is not None and not stops else among
            route = np.array([day.base, *stops, day.base])
            there, back = legs[route[:-1, None], places], legs[places, route[1:, None]]
            detours = there.astype(np.int64) + back - legs[route[:-1], route[1:], None]
            cost = detours.min(axis=0) + limits.per_stop
            fits = np.minimum(np.minimum(limits.people_in(time - cost), room), self.left[places])
            gain = np.minimum(fits, self.wanted[zone.area[places]])
            is_whole = zone.is_whole[places]
            if not in_part:
                gain[is_whole & (fits < self.left[places])] = 0
            if not gain.any():
                if len(places) == len(among):
                    break
                first = None
                continue
            best = int(np.argmax(gain / (cost.clip(min=0) + 1)))
            place, at = int(places[best]), int(detours[:, best].argmin())
            count = int(fits[best] if is_whole[best] else gain[best])
            stops.insert(at, place)
            people.insert(at, count)
            time -= int(cost[best]) + count * limits.per_person
            self._take(place, count)
        return day._replace(stops=tuple(stops), people=tuple(people))

    def topped_up(self, day: Day) -> Day:
        """With more people at the stops that it has."""
        if not any(self.left[place] for place in day.stops):
            return day
        limits, people, time = self.zone.limits[day.kind], list(day.people), self.zone.time_left(day)
        for at, place in enumerate(day.stops):
            most = min(int(limits.people_in(np.array(time))), limits.load - sum(people))
            more = min(most, int(self.left[place]), int(self.wanted[self.zone.area[place]]))
            people[at], time = people[at] + more, time - more * limits.per_person
            self._take(place, more)
        return day._replace(people=tuple(people))

    def _is_open(self, places: Ints) -> Mask:
        zone, left = self.zone, self.left[places]
        has_had_its_visit = zone.is_whole[places] & (left < zone.people[places])
        is_open: Mask = (left > 0) & (self.wanted[zone.area[places]] > 0) & ~has_had_its_visit
        return is_open

    def _take(self, place: int, people: int) -> None:
        area = self.zone.area[place]
        self.left[place] -= people
        self.wanted[area] = max(self.wanted[area] - people, 0)


def within_reach(zone: Zone, kind: int, base: int) -> Ints:
    """The places to which a team can go and come back in a day, the nearest first."""
    trips, limits = zone.round_trips[kind][int(np.searchsorted(zone.bases[kind], base))], zone.limits[kind]
    is_near = trips + limits.per_stop + limits.per_person <= limits.time
    return np.argsort(trips, kind="stable")[: int(is_near.sum())]
