"""Walks every route again, with legs that are worked out anew. It shares no code with the search."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from vaxloc.teams.model import Outreach, Team

_HAIR = 1e-6  # minutes


class Leg(NamedTuple):
    minutes: float
    km: float


Walked = list[list[list[Leg]]]  # by team and day, the way back last


def walked(outreach: Outreach, teams: Sequence[Team]) -> Walked:
    legs: dict[tuple[int, int, int], Leg] = {}
    for number, kind in enumerate(outreach.kinds):
        claimed = {
            ends: minutes
            for team in teams
            for day, own in zip(team.days, team.minutes, strict=True)
            for ends, minutes in zip(pairwise((day.base, *day.stops, day.base)), own, strict=True)
            if day.kind == number
        }
        if claimed:
            start, end = np.array(list(claimed)).T
            minutes, km = kind.legs.along(start, end, np.array(list(claimed.values())) + 1)
            legs |= {(number, *ends): leg for ends, leg in zip(claimed, map(Leg, minutes, km), strict=True)}
    return [
        [[legs[day.kind, *ends] for ends in pairwise((day.base, *day.stops, day.base))] for day in team.days]
        for team in teams
    ]


def broken_rule(outreach: Outreach, teams: Sequence[Team], legs: Walked) -> str:
    """The first rule that the routes break, or nothing."""
    served, visits, hired = Counter[int](), Counter[int](), Counter[int]()
    for team, own_legs in zip(teams, legs, strict=True):
        if not 0 < len(team.days) <= outreach.days or len({(day.kind, day.base) for day in team.days}) > 1:
            return "a team keeps to one kind, one base and its days"
        kind = outreach.kinds[team.days[0].kind]
        hired[team.days[0].kind] += 1
        if team.days[0].base not in kind.bases.tolist():
            return "a team sets out from a base of its kind"
        for day, way in zip(team.days, own_legs, strict=True):
            if min(day.people, default=0) <= 0 or len(set(day.stops)) != len(day.people):
                return "each stop of a day is at another place, and has people"
            if sum(day.people) > kind.load:
                return "a team keeps within its people per day"
            work = len(day.stops) * kind.per_stop + sum(day.people) * kind.per_person
            if not sum(leg.minutes for leg in way) + work <= kind.minutes + _HAIR:
                return "a team is back within its hours"
            served.update(dict(zip(day.stops, day.people, strict=True)))
            visits.update(day.stops)
    if any(kind.number is not None and hired[at] > kind.number for at, kind in enumerate(outreach.kinds)):
        return "a kind keeps within its Number"
    if any(people > outreach.people[place] for place, people in served.items()):
        return "no place has more vaccinated than wait there"
    split = [place for place, count in visits.items() if count > 1 and outreach.is_unsplit[place]]
    return "an unsplit place has one visit, unless it is too large" if _any_fits(outreach, teams, legs, split) else ""


def _any_fits(outreach: Outreach, teams: Sequence[Team], legs: Walked, places: list[int]) -> bool:
    """Whether one of these places is alone on some day, which would have had room and time for all its people."""
    is_any_unlimited = any(kind.number is None for kind in outreach.kinds)
    for team, own_legs in zip(teams, legs, strict=True):
        if is_any_unlimited and outreach.kinds[team.days[0].kind].number is not None:
            continue  # what counts is a day of the teams that can always be had
        for day, way in zip(team.days, own_legs, strict=True):
            if len(day.stops) == 1 and day.stops[0] in places:
                kind, people = outreach.kinds[day.kind], int(outreach.people[day.stops[0]])
                minutes = sum(leg.minutes for leg in way) + kind.per_stop + people * (kind.per_person + 0.001)
                if people <= kind.load and minutes < kind.minutes - 0.01:
                    return True
    return False
