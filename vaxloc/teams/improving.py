"""Makes one zone's days better, in the order of the goals: more people, fewer teams, less travel."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from vaxloc.base.arrays import Ints
from vaxloc.engine.clock import Clock
from vaxloc.teams.filling import ALL, Waiting, within_reach
from vaxloc.teams.model import Day
from vaxloc.teams.plans import Fleet, Plan, ZonePlan
from vaxloc.teams.router import Part, Route, rerouted

_TRIES = 3
_FEW_STOPS, _FINE_PARTS, _MOST_PARTS = 60, 400, 4000


class Improver:
    def __init__(self, plan: Plan, at: int, fewest: int) -> None:
        """No plan has `fewest` teams or less."""
        self.plan, self.at, self.fewest = plan, at, fewest
        self.zone, self.outreach = plan.zones[at].zone, plan.outreach

    @property
    def own(self) -> ZonePlan:
        return self.plan.zones[self.at]

    def run(self, clock: Clock) -> Plan:
        for step, share in ((self._more_people, 0.6), (self._fewer_teams, 0.6), (self._less_travel, 1)):
            if self.own.days and not clock.up:
                step(clock.share(share))
        return self.plan

    def _take(self, days: Sequence[Day]) -> bool:
        other = self.plan.with_zone(self.at, ZonePlan.of(self.zone, days))
        if is_better := other.score < self.plan.score:
            self.plan = other
        return is_better

    def _waiting(self, days: Sequence[Day]) -> Waiting:
        own = ZonePlan.of(self.zone, days)
        wanted = self.plan.with_zone(self.at, own).short
        if self.outreach.wants_all and not wanted.any():
            wanted = np.full(len(wanted), ALL)
        return Waiting(self.zone, (self.zone.people - own.served) * self.zone.in_a_day.any(axis=0), wanted)

    def _filled(self, days: Sequence[Day], fleet: Fleet) -> list[Day]:
        """With the days that these teams have to spare."""
        used = Counter((day.kind, day.base) for day in days)
        idle = [Day(*key) for key, teams in fleet.items() for _ in range(teams * self.outreach.days - used[key])]
        days = [*days, *idle]
        for _ in range(2 if self.outreach.wants_all and self.outreach.least.any() else 1):
            waiting = self._waiting(days)
            days = [waiting.filled(day, within_reach(self.zone, day.kind, day.base)) for day in days]
        return [day for day in days if day.stops]

    def _more_people(self, clock: Clock) -> None:
        for tried in range(_TRIES):
            if not self._offers(self.own.days) or clock.up:
                return
            fleet = self._with_spare_teams(self.own.fleet)
            days = self._routed(self.own.days, fleet, clock.share(1 / (_TRIES - tried)), most=True)
            self._take(self._trimmed(self._filled(days, fleet)))

    def _fewer_teams(self, clock: Clock) -> None:
        kinds, failed = self.outreach.kinds, set[tuple[int, int]]()
        while self.plan.teams.total() > self.fewest and len(failed) < _TRIES and not clock.up:
            options = {key: self._without_a_team(key) for key in self.own.fleet if kinds[key[0]].number is None}
            kept = {key: sum(sum(day.people) for day in days) for key, days in options.items() if key not in failed}
            if not kept:
                return
            key = max(kept, key=kept.__getitem__)
            fleet = self._with_spare_teams(self.own.fleet - Counter([key]))
            days = self._filled(options[key], fleet)
            for _ in range(2):
                if fleet and not self._take(self._trimmed(days)) and not clock.up:
                    days = self._filled(self._routed(days, fleet, clock.share(0.25), most=True), fleet)
                else:
                    break
            self._take(self._trimmed(days))
            if self.own.fleet[key] > fleet[key]:
                failed.add(key)

    def _without_a_team(self, key: tuple[int, int]) -> list[Day]:
        """The days that are left, once this base has given up its lightest."""
        own = sorted((day for day in self.own.days if day[:2] == key), key=lambda day: -sum(day.people))
        return [day for day in self.own.days if day[:2] != key] + own[: (self.own.fleet[key] - 1) * self.outreach.days]

    def _less_travel(self, clock: Clock) -> None:
        """Between the rounds, places are cut anew and teams may change their base."""
        is_plain = self.zone.is_whole.all() and all(len(bases) <= 1 for bases in self.zone.bases)
        for share in (1,) if is_plain else (0.3, 0.5, 1):
            self._take(self._rebased())
            if share == 1 and not is_plain:
                self._other_bases(clock.share(0.5))
            self._take(self._routed(self.own.days, self._with_spare_teams(self.own.fleet), clock.share(share)))
        self._take(self._rebased())

    def _other_bases(self, clock: Clock) -> None:
        """A team moves to a base nearby, and the days are shared anew. Only for few stops is that worth its time."""
        zone, tried = self.zone, set[tuple[int, int, int]]()
        while sum(len(day.stops) for day in self.own.days) <= _FEW_STOPS and not clock.up:
            moves = [
                (kind, base, other)
                for kind, base in self.own.fleet
                for other in sorted(zone.bases[kind].tolist(), key=zone.legs[kind][base].__getitem__)[: _TRIES + 1]
                if other != base and (kind, base, other) not in tried
            ]
            if not moves:
                return
            tried.add(moves[0])
            kind, base, other = moves[0]
            fleet = self.own.fleet - Counter([(kind, base)]) + Counter([(kind, other)])
            days = self._filled(self._without_a_team((kind, base)), fleet)
            if self._offers(days):
                days = self._filled(self._routed(days, fleet, clock.share(0.1), most=True), fleet)
            self._take(self._routed(self._trimmed(days), fleet, clock.share(0.1), patience=100))

    def _with_spare_teams(self, fleet: Fleet) -> Fleet:
        """Those of a kind with a Number cost nothing. They join the bases that have the most work."""
        fleet = fleet.copy()
        for at, kind in enumerate(self.outreach.kinds):
            bases = [base for (own, base), _ in fleet.most_common() if own == at]
            if not bases and kind.number and self.zone.in_a_day[at].any():
                bases = [int(self.zone.bases[at][self.zone.round_trips[at].mean(axis=1).argmin()])]
            spare = min((kind.number or 0) - self.plan.teams[at], self.zone.places)
            fleet.update((at, bases[n % len(bases)]) for n in range(spare if bases else 0))
        return fleet

    def _rebased(self) -> list[Day]:
        """Each team at the base from which its days take the least travel."""
        zone, moved = self.zone, list[Day]()
        for days in teams_of(self.own):
            kind = days[0].kind
            bases, legs = zone.bases[kind], zone.legs[kind]
            starts, ends = (np.array([day.stops[at] for day in days]) for at in (0, -1))
            trips = legs[np.ix_(bases, starts)].astype(np.int64) + legs[np.ix_(ends, bases)].T
            more = trips - trips[np.searchsorted(bases, days[0].base)]
            fits = (more <= [zone.time_left(day) for day in days]).all(axis=1)
            moved += [day._replace(base=int(bases[fits][more[fits].sum(axis=1).argmin()])) for day in days]
        return moved

    def _trimmed(self, days: Sequence[Day]) -> list[Day]:
        """Without the stops that the target can do without, those with the longest detour for their people first."""
        zone, days = self.zone, list(days)
        spare = self.plan.with_zone(self.at, ZonePlan.of(zone, days)).by_area - self.outreach.least
        if self.outreach.wants_all or not (spare > 0).any():
            return days
        stops = [
            ((zone.travel(_without(day, place)) - zone.travel(day)) / people, at, place, people)
            for at, day in enumerate(days)
            for place, people in zip(day.stops, day.people, strict=True)
        ]
        for _, at, place, people in sorted(stops):
            if people <= spare[zone.area[place]] and zone.time_left(shorter := _without(days[at], place)) >= 0:
                days[at] = shorter
                spare[zone.area[place]] -= people
        return [day for day in days if day.stops]

    def _offers(self, days: Sequence[Day]) -> list[Part]:
        """People who wait, the easiest first. With several areas, more than one lacks would crowd out another's."""
        zone, waiting, offers = self.zone, self._waiting(days), list[Part]()
        most, wanted = zone.in_a_day.max(axis=0), waiting.wanted
        if len(wanted) == 1 and wanted[0]:
            wanted = np.array([min(3 * wanted[0], zone.people.sum()) + most.max()])
        for place in np.argsort(-most, kind="stable").tolist():
            left = int(waiting.left[place])
            while left and wanted[zone.area[place]] > 0 and len(offers) < _FINE_PARTS + zone.places:
                people = left if zone.is_whole[place] else int(min(left, most[place], wanted[zone.area[place]]))
                offers.append(Part(place, people))
                left -= people
                wanted[zone.area[place]] -= people
        return offers

    def _routed(
        self, days: Sequence[Day], fleet: Fleet, clock: Clock, *, most: bool = False, patience: int = 0
    ) -> list[Day]:
        offers = self._offers(days) if most else []
        count = sum(len(day.stops) for day in days) + len(offers)
        if not 0 < count <= _MOST_PARTS or clock.up:
            return list(days)
        parts: list[Part] = []

        def numbers(whole: Sequence[Part]) -> list[int]:
            start = len(parts)
            parts.extend(piece for part in whole for piece in self._pieces(part, _FINE_PARTS // count))
            return list(range(start, len(parts)))

        routes = [((day.kind, day.base), numbers(list(map(Part, day.stops, day.people)))) for day in days]
        numbers(offers)
        patience = patience or 100 + (2 * count if most else min(3 * count**2, 50_000))
        found = [_day(route, parts) for route in rerouted(self.zone, fleet, parts, routes, clock, patience, most=most)]
        return found if all(self.zone.time_left(day) >= 0 for day in found) else list(days)

    def _pieces(self, part: Part, most: int) -> Iterator[Part]:
        """A half, a quarter and so on, so that the router can split a place anew."""
        left = part.people
        for _ in range(0 if self.zone.is_whole[part.place] else min(most, 6) - 1):
            if left > 1:
                yield Part(part.place, left - left // 2)
                left //= 2
        yield Part(part.place, left)


def _day(route: Route, parts: Sequence[Part]) -> Day:
    people: Counter[int] = Counter()
    for number in route[1]:
        people[parts[number].place] += parts[number].people
    return Day(*route[0], tuple(people), tuple(people.values()))


def _without(day: Day, place: int) -> Day:
    at = day.stops.index(place)
    return day._replace(stops=day.stops[:at] + day.stops[at + 1 :], people=day.people[:at] + day.people[at + 1 :])


def teams_of(plan: ZonePlan) -> Iterator[list[Day]]:
    """A base's days go to its teams by their direction, so that a team keeps to its own places."""
    position = plan.zone.outreach.position[plan.zone.points]

    def direction(day: Day) -> tuple[float, int]:
        place: int = day.stops[int(np.argmax(day.people))]
        up, way = position[day.base], position[place] - position[day.base]
        east = np.array([-up[1], up[0], 0])
        return float(np.arctan2(way @ east * np.linalg.norm(up), way @ np.cross(up, east))), -max(day.people)

    for key, teams in sorted(plan.fleet.items()):
        days = sorted((day for day in plan.days if day[:2] == key), key=direction)
        ends: Ints = np.arange(teams + 1) * len(days) // teams
        yield from (days[ends[team] : ends[team + 1]] for team in range(teams))
