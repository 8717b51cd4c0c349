"""Parts of a country that are small enough to have the legs between all their points. No route leaves its zone.

Here times are whole thousandths of a minute, rounded up, so that whatever fits also fits in truth.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from vaxloc.base.arrays import Floats, Ints, Mask
from vaxloc.engine.clock import Clock, OutOfTime
from vaxloc.teams.legs import Legs
from vaxloc.teams.model import Day, Kind, Outreach

PER_MINUTE = 1000
NO_ROUTE = 5_000_000  # more than any day, and small enough to add up
_MOST_STOPS = 1300
_FEW_BASES, _NEAR_BASES = 150, 3
_SAMPLE, _NEXT_PLACES = 10, 100


class Limits(NamedTuple):
    load: int
    time: int
    per_stop: int
    per_person: int

    @staticmethod
    def of(kind: Kind) -> Limits:
        per_stop, per_person = (math.ceil(each * PER_MINUTE - 1e-6) for each in (kind.per_stop, kind.per_person))
        return Limits(kind.load, math.floor(kind.minutes * PER_MINUTE + 1e-6), per_stop, per_person)

    def people_in(self, time: Ints) -> Ints:
        """That can be vaccinated in so much time."""
        people: Ints = np.minimum(time // self.per_person, self.load) if self.per_person else (time >= 0) * self.load
        return people.clip(min=0)


@dataclass(frozen=True, eq=False)
class Zone:
    """Its own points are its places first, and then its bases."""

    outreach: Outreach
    points: Ints
    places: int
    bases: tuple[Ints, ...]  # by kind
    legs: tuple[NDArray[np.int32], ...]  # by kind

    @cached_property
    def limits(self) -> list[Limits]:
        return [Limits.of(kind) for kind in self.outreach.kinds]

    @cached_property
    def people(self) -> Ints:
        return self.outreach.people[self.points[: self.places]]

    @cached_property
    def area(self) -> Ints:
        return self.outreach.area[self.points[: self.places]]

    @cached_property
    def round_trips(self) -> list[Ints]:
        """By kind, and then by its base and place."""
        places = self.places
        return [
            legs[bases, :places].astype(np.int64) + legs[:places, bases].T
            for legs, bases in zip(self.legs, self.bases, strict=True)
        ]

    @cached_property
    def in_a_day(self) -> Ints:
        """By kind and place: the most people, from the best base."""
        most = np.array(
            [
                limits.people_in(limits.time - limits.per_stop - trips.min(axis=0, initial=NO_ROUTE))
                for limits, trips in zip(self.limits, self.round_trips, strict=True)
            ]
        )
        return np.where([[kind.number != 0] for kind in self.outreach.kinds], most, 0)

    @cached_property
    def is_whole(self) -> Mask:
        """By place: it may have only one visit. A larger kind with a Number may be busy, so it counts only if alone."""
        kinds = self.outreach.kinds
        unlimited = self.in_a_day[[kind.number is None for kind in kinds]].max(axis=0, initial=0)
        most = np.where(unlimited > 0, unlimited, self.in_a_day.max(axis=0))
        is_whole: Mask = self.outreach.is_unsplit[self.points[: self.places]] & (self.people <= most)
        return is_whole

    def leg_times(self, day: Day) -> list[int]:
        return [int(self.legs[day.kind][leg]) for leg in pairwise((day.base, *day.stops, day.base))]

    def travel(self, day: Day) -> int:
        return sum(self.leg_times(day))

    def time_left(self, day: Day) -> int:
        limits = self.limits[day.kind]
        return limits.time - self.travel(day) - limits.per_stop * len(day.stops) - limits.per_person * sum(day.people)


def zones_of(outreach: Outreach, clock: Clock) -> list[Zone]:
    """Raises OutOfTime if the planner stops it while a large country's roads are searched."""
    places, kinds = len(outreach.people), outreach.kinds
    stops = 1 + outreach.people / max(kind.load for kind in kinds)
    groups = list(_halved(np.arange(places), outreach.position[:places], stops))
    nearest = [kind.legs.nearest(kind.bases) if len(kind.bases) else None for kind in kinds]
    zones = []
    for members in groups:
        own, most = [], dict[Legs, float]()
        for kind, found in zip(kinds, nearest, strict=True):
            bases, minutes = kind.bases, kind.minutes
            if found and (len(groups) > 1 or len(bases) > _FEW_BASES):
                bases = np.union1d(found[0][members], _near(outreach.position, bases, members))
            if found and len(groups) > 1 and not kind.legs.is_direct:
                minutes = min(minutes, _longest_leg(kind, members, found[1][members]))
            own.append(bases)
            most[kind.legs] = max(most.get(kind.legs, 0), minutes)
        if len(groups) > 1 and not all(legs.is_direct for legs in most) and clock.stop():
            raise OutOfTime
        bases = np.unique(np.concatenate(own))
        points = np.concatenate([members, bases])
        legs = {legs: _whole(legs.between(points, points, minutes)) for legs, minutes in most.items()}
        numbers = tuple(len(members) + np.searchsorted(bases, each) for each in own)
        zones.append(Zone(outreach, points, len(members), numbers, tuple(legs[kind.legs] for kind in kinds)))
    return zones


def _longest_leg(kind: Kind, places: Ints, from_base: Floats) -> float:
    """That is worth the search on a large country's roads: from the nearest base, or to one of the next places."""
    sample = np.sort(kind.legs.between(places[:: -(-len(places) // _SAMPLE)], places, kind.minutes), axis=1)
    onward = np.median(sample[:, min(_NEXT_PLACES, len(places) - 1)])
    return float(max(onward, 1.5 * from_base[from_base < kind.minutes].max(initial=0) + 1))


def _whole(minutes: Floats) -> NDArray[np.int32]:
    return np.minimum(np.ceil(minutes * PER_MINUTE - 1e-6), NO_ROUTE).clip(min=0).astype(np.int32)


def _near(position: Floats, bases: Ints, places: Ints) -> Ints:
    at = KDTree(position[bases]).query(position[places], min(_NEAR_BASES, len(bases)))[1]
    return bases[np.unique(at)]


def _halved(places: Ints, position: Floats, stops: Floats) -> Iterator[Ints]:
    """Cut across their longest direction, into zones with about as many stops."""
    count = math.ceil(stops[places].sum() / _MOST_STOPS)
    if count <= 1 or len(places) == 1:
        yield places
        return
    centred = position[places] - position[places].mean(axis=0)
    order = places[np.argsort(centred @ np.linalg.eigh(centred.T @ centred)[1][:, -1], kind="stable")]
    so_far = stops[order].cumsum()
    cut = int(np.clip(np.searchsorted(so_far, so_far[-1] * (count // 2) / count), 1, len(places) - 1))
    for half in (order[:cut], order[cut:]):
        yield from _halved(np.sort(half), position, stops)
