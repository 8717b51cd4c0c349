"""The fewest teams that could do, whatever their routes.

A day that goes to a place has at most the people that fit beside the trip there and back. So each of its people takes
at least that share of a day. A day also has only so many minutes, for stops, people and the legs into each place.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components, dijkstra

from vaxloc.base.arrays import Floats, Ints
from vaxloc.teams.model import Outreach
from vaxloc.teams.zones import PER_MINUTE, Zone

_ROUNDING = 0.05  # minutes that a day may gain, where the zones have rounded up


def fewest_teams(outreach: Outreach, zones: Sequence[Zone], wanted: Ints) -> float:
    """To reach so many in each area. Infinity where the kinds and their Numbers cannot."""
    shares = [_day_shares(outreach, zones, at) for at in range(len(outreach.kinds))]
    by_load, by_time = np.min(shares, axis=0)
    people, area = outreach.people * np.isfinite(by_load), outreach.area
    if (np.bincount(area, people, len(wanted)) < wanted).any() or _is_beyond_the_numbers(outreach, shares, wanted):
        return math.inf
    is_everyone = wanted.sum() == people.sum()
    island = _islands(zones[0]) if is_everyone and len(zones) == 1 else np.zeros(len(people), dtype=np.int64)
    days = [np.bincount(island, _easiest(share, people, area, wanted)) for share in (by_load, by_time)]
    return float(np.ceil(np.ceil(np.max(days, axis=0) - 1e-6) / outreach.days).sum())


def _is_beyond_the_numbers(outreach: Outreach, shares: list[tuple[Floats, Floats]], wanted: Ints) -> bool:
    """Whom no kind without a Number can reach, the others must, and each of their days has only so many."""
    is_easy, room = np.zeros(len(outreach.people), bool), 0.0
    for kind, (by_load, _) in zip(outreach.kinds, shares, strict=True):
        if kind.number is None:
            is_easy |= np.isfinite(by_load)
        else:
            room += kind.number * outreach.days / by_load.min()
    easy = np.bincount(outreach.area, outreach.people * is_easy, len(wanted))
    return bool(np.maximum(wanted - easy, 0).sum() > room + 0.5)


def _easiest(share: Floats, people: Ints, area: Ints, wanted: Ints) -> Floats:
    """By place, the days that the easiest people of each area take."""
    days, left = np.zeros(len(people)), wanted.tolist()
    for place in np.argsort(share, kind="stable").tolist():
        if taken := min(int(people[place]), left[area[place]]):
            days[place], left[area[place]] = taken * share[place], left[area[place]] - taken
    return days


def _day_shares(outreach: Outreach, zones: Sequence[Zone], at: int) -> tuple[Floats, Floats]:
    """By place, the least share of a day that one person takes: by the load, and by the time."""
    kind, places = outreach.kinds[at], len(outreach.people)
    trip, leg_in = np.zeros(places), np.zeros(places)
    if not len(kind.bases) or kind.number == 0:
        return np.full(places, np.inf), np.full(places, np.inf)
    if kind.legs.is_direct:
        trip = 2 * kind.legs.nearest(kind.bases)[1][:places]
    if len(zones) == 1 and len(zones[0].bases[at]) == len(kind.bases):
        legs, bases = np.maximum(zones[0].legs[at] - 1.0, 1e-3) / PER_MINUTE, zones[0].bases[at]
        leg_in = np.where(np.eye(len(legs), dtype=bool), np.inf, legs).min(axis=0)[:places]
        if not kind.legs.is_direct:
            there, back = (dijkstra(each, indices=bases, min_only=True)[:places] for each in (legs, legs.T.copy()))
            trip = there + back
    time = kind.minutes + _ROUNDING - kind.per_stop - trip
    most = np.minimum(np.floor(time / max(kind.per_person, 1e-9)), kind.load)
    by_time = (kind.per_person + (kind.per_stop + leg_in) / outreach.people) / kind.minutes
    return np.where(most >= 1, 1 / most.clip(min=1), np.inf), np.where(most >= 1, by_time, np.inf)


def _islands(zone: Zone) -> Ints:
    """For each place, a number that it shares with all that one team could also go to."""
    is_linked = np.any([legs <= limits.time for legs, limits in zip(zone.legs, zone.limits, strict=True)], axis=0)
    has_all_bases = all(len(own) == len(kind.bases) for own, kind in zip(zone.bases, zone.outreach.kinds, strict=True))
    labels = connected_components(sparse.csr_array(is_linked), directed=False)[1][: zone.places]
    return np.asarray(labels * has_all_bases, dtype=np.int64)
