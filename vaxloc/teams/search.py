"""The fewest teams that reach the target, and then the least travel."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from vaxloc.base.arrays import Floats, Ints, Mask, whole_totals
from vaxloc.engine.clock import Clock
from vaxloc.teams.bounds import fewest_teams
from vaxloc.teams.filling import ALL, Waiting, within_reach
from vaxloc.teams.hiring import hired
from vaxloc.teams.improving import Improver, teams_of
from vaxloc.teams.model import Day, Outreach, Team
from vaxloc.teams.plans import Plan, ZonePlan
from vaxloc.teams.verify import Walked, broken_rule, walked
from vaxloc.teams.zones import PER_MINUTE, Zone, zones_of

_BISECTIONS = 10
_FOR_THE_SEARCH = 0.93  # of the time; the rest is for walking the routes again


@dataclass(frozen=True, eq=False)
class Routes:
    teams: list[Team]
    legs: Walked
    served: Ints  # by place
    is_in_reach: Mask  # by place, of some kind of team
    has_idle_team: Mask  # by place: one that could come has a day to spare
    fewest: float  # teams, for the target, or else for as many people as these reach
    enough: dict[int, int]  # where the target is missed: the teams of each kind with which it was reached, if any


class Rounds:
    """The zones, which several searches share."""

    def __init__(self, outreach: Outreach, clock: Clock) -> None:
        self.outreach, self.zones = outreach, zones_of(outreach, clock)

    def fairest(self, demand: Ints, served: Ints, clock: Clock) -> Ints:
        """By area, the people who lift all to the highest share that was found. `served` are the stations'."""
        reach = whole_totals(self.outreach.area, self.outreach.people * self._is_in_reach, len(demand))

        def lacking(share: float) -> Ints:
            return np.asarray(np.clip(np.ceil(share * demand - served - 1e-9), 0, reach), dtype=np.int64)

        low, high = 0.0, 1.0
        for step in range(_BISECTIONS):
            share = (low + high) / 2 if step else high
            outreach = replace(self.outreach, least=lacking(share), wants_all=False)
            low, high = (low, share) if self._first_plan(outreach, clock).short.any() else (share, high)
            if low == high or clock.up:
                break
        return lacking(low)

    def best(self, outreach: Outreach, clock: Clock, progress: Callable[[int, float], None]) -> Routes:
        """There always are routes, however soon the clock is up. They may fall short of the target."""
        plan, search = self._first_plan(outreach, clock), clock.share(_FOR_THE_SEARCH)
        fewest = self._fewest(plan)
        is_hopeless = plan.short.any() and fewest > most_teams(outreach)
        for at in range(0 if is_hopeless else len(self.zones)):
            progress(plan.teams.total(), fewest)
            plan = Improver(plan, at, int(fewest)).run(search.share(1 / (len(self.zones) - at)))
        fewest, plan = self._fewest(plan), _topped_up(plan)
        teams = [_team(own.zone, days) for own in plan.zones for days in teams_of(own)]
        legs = walked(outreach, teams)
        if rule := broken_rule(outreach, teams, legs):
            raise RuntimeError(f"the routes break the rule that {rule}")
        served = self._by_place([own.served for own in plan.zones]).astype(np.int64)
        has_idle_team = self._by_place([_has_idle_team(plan, own) for own in plan.zones]) > 0
        enough = self._enough(outreach, clock) if plan.short.any() else {}
        return Routes(teams, legs, served, self._is_in_reach, has_idle_team, fewest, enough)

    def _by_place(self, by_zone: Sequence[Ints | Mask]) -> Floats:
        values = np.zeros(len(self.outreach.people))
        for zone, own in zip(self.zones, by_zone, strict=True):
            values[zone.points[: zone.places]] = own
        return values

    @property
    def _is_in_reach(self) -> Mask:
        return self._by_place([zone.in_a_day.sum(axis=0) for zone in self.zones]) > 0

    def _first_plan(self, outreach: Outreach, clock: Clock) -> Plan:
        plans = [hired(outreach, self.zones, remote_first=outreach.wants_all)]
        if clock.left > 4 * clock.elapsed or len(self.zones) == 1:
            plans.append(hired(outreach, self.zones, remote_first=not outreach.wants_all))
        return min(plans, key=lambda plan: plan.score)

    def _fewest(self, plan: Plan) -> float:
        outreach = plan.outreach
        if not outreach.wants_all:
            return fewest_teams(outreach, self.zones, outreach.least)
        return fewest_teams(replace(outreach, area=0 * outreach.area), self.zones, plan.by_area.sum(keepdims=True))

    def _enough(self, outreach: Outreach, clock: Clock) -> dict[int, int]:
        """With more of one kind if that will do, and else of all."""
        for raised in (*([at] for at in range(len(outreach.kinds))), range(len(outreach.kinds))):
            kinds = tuple(
                replace(kind, number=None) if at in raised else kind for at, kind in enumerate(outreach.kinds)
            )
            if not (plan := self._first_plan(replace(outreach, kinds=kinds), clock)).short.any():
                return dict(plan.teams)
        return {}


def most_teams(outreach: Outreach) -> float:
    return sum(ALL if kind.number is None else kind.number for kind in outreach.kinds)


def _topped_up(plan: Plan) -> Plan:
    """A team that is there anyway vaccinates all for whom it has time. An unsplit place may get one visit in part."""
    for at, own in enumerate(plan.zones):
        zone, everyone = own.zone, np.full(len(plan.short), ALL)
        waiting = Waiting(zone, zone.people - own.served, everyone if plan.outreach.wants_all else plan.short)
        days = [waiting.filled(day, within_reach(zone, day.kind, day.base), in_part=True) for day in own.days]
        waiting.wanted = everyone
        plan = plan.with_zone(at, ZonePlan.of(zone, list(map(waiting.topped_up, days))))
    return plan


def _has_idle_team(plan: Plan, own: ZonePlan) -> Mask:
    zone, kinds = own.zone, plan.outreach.kinds
    is_near = zone.in_a_day[[(kind.number or 0) > plan.teams[at] for at, kind in enumerate(kinds)]].sum(axis=0) > 0
    for key, teams in own.fleet.items():
        if teams * plan.outreach.days > sum(day[:2] == key for day in own.days):
            is_near[within_reach(zone, *key)] = True
    return np.asarray(is_near)


def _team(zone: Zone, days: list[Day]) -> Team:
    points = zone.points.tolist()
    whole = [day._replace(base=points[day.base], stops=tuple(points[stop] for stop in day.stops)) for day in days]
    return Team(tuple(whole), tuple(tuple(time / PER_MINUTE for time in zone.leg_times(day)) for day in days))
