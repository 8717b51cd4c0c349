"""How long a team takes from one point to another. Without a route, that is infinity."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Protocol

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from vaxloc.base.arrays import Floats, Ints
from vaxloc.engine.model.sphere import EARTH_KM
from vaxloc.roads.globe import EARTH_METRES, vectors
from vaxloc.roads.speeds import Travel

if TYPE_CHECKING:  # a plan without roads need not load their libraries
    from vaxloc.roads.router import Router

_BATCH = 50  # legs of like length, which one bounded search serves


class Legs(Protocol):
    @property
    def is_direct(self) -> bool:
        """Whether no detour is ever quicker, and all pairs are cheap to work out."""

    def between(self, start: Ints, end: Ints, most_minutes: float) -> Floats:
        """The minutes from each to each. Longer legs may count as none."""

    def nearest(self, bases: Ints) -> tuple[Ints, Floats]:
        """For every point, the base from which it is reached soonest, and the minutes."""

    def along(self, start: Ints, end: Ints, most_minutes: Floats) -> tuple[Floats, Floats]:
        """The minutes and the kilometres of single legs, worked out anew."""


@dataclass(frozen=True, eq=False)
class StraightLegs:
    degrees: Floats  # by point: latitude and longitude
    speed: float  # km/h
    is_direct = True

    @cached_property
    def _vectors(self) -> Floats:
        return vectors(self.degrees) / EARTH_METRES

    def _minutes(self, chord: Floats) -> Floats:
        minutes: Floats = 2 * np.arcsin(np.minimum(chord / 2, 1)) * (60 * EARTH_KM / self.speed)
        return minutes

    def between(self, start: Ints, end: Ints, most_minutes: float) -> Floats:
        return self._minutes(cdist(self._vectors[start], self._vectors[end]))

    def nearest(self, bases: Ints) -> tuple[Ints, Floats]:
        chord, at = KDTree(self._vectors[bases]).query(self._vectors)
        return bases[np.asarray(at)], self._minutes(np.asarray(chord))

    def along(self, start: Ints, end: Ints, most_minutes: Floats) -> tuple[Floats, Floats]:
        km = np.array(list(map(_haversine, self.degrees[start].tolist(), self.degrees[end].tolist())))
        return 60 * km / self.speed, km


def _haversine(start: list[float], end: list[float]) -> float:
    north, east, other_north, other_east = map(math.radians, (*start, *end))
    across = math.cos(north) * math.cos(other_north) * math.sin((other_east - east) / 2) ** 2
    return 2 * EARTH_KM * math.asin(min(math.sqrt(math.sin((other_north - north) / 2) ** 2 + across), 1))


@dataclass(frozen=True, eq=False)
class RoadLegs:
    router: Router  # whose homes are also its sites
    travel: Travel
    number: Ints  # of each point, in the router
    is_direct = False

    def _journeys(self, start: Ints, end: Ints, most_minutes: float) -> tuple[Floats, Floats]:
        (homes, row), (sites, column) = (np.unique(self.number[each], return_inverse=True) for each in (start, end))
        block = self.router.between(self.travel, homes, sites, most_minutes)
        is_same, cells = homes[:, None] == sites, np.ix_(row, column)
        km = np.where(is_same, 0, block.on_road + block.off_road) / 1000
        return np.where(is_same, 0, block.minutes)[cells], km[cells]

    def between(self, start: Ints, end: Ints, most_minutes: float) -> Floats:
        return self._journeys(start, end, most_minutes)[0]

    def nearest(self, bases: Ints) -> tuple[Ints, Floats]:
        at, minutes = self.router.nearest_of(self.travel, self.number[bases])
        return bases[at[self.number]], minutes[self.number]

    def along(self, start: Ints, end: Ints, most_minutes: Floats) -> tuple[Floats, Floats]:
        minutes, km, order = np.zeros(len(start)), np.zeros(len(start)), np.argsort(most_minutes)
        for legs in np.array_split(order, len(order) // _BATCH + 1):
            found = self._journeys(start[legs], end[legs], float(most_minutes[legs].max()))
            minutes[legs], km[legs] = (each.diagonal() for each in found)
        return minutes, km
