"""What the teams are to do. The points are the places first, and then the stations that may be bases."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from vaxloc.base.arrays import Floats, Ints, Mask
from vaxloc.teams.legs import Legs


@dataclass(frozen=True, eq=False)
class Kind:
    number: int | None  # the most teams; None for as few as needed
    load: int  # people per day
    minutes: float  # per day
    per_stop: float
    per_person: float
    bases: Ints  # points, of which each team keeps one
    legs: Legs


@dataclass(frozen=True, eq=False)
class Outreach:
    kinds: tuple[Kind, ...]
    days: int  # on which a team works
    people: Ints  # by place
    is_unsplit: Mask  # it has one visit, unless it is too large for one day
    area: Ints  # by place
    least: Ints  # by area: the people whom the teams must reach
    wants_all: bool  # and beyond those, as many as they can
    position: Floats  # by point, as a vector


class Day(NamedTuple):
    kind: int
    base: int
    stops: tuple[int, ...] = ()
    people: tuple[int, ...] = ()


class Team(NamedTuple):
    days: tuple[Day, ...]  # of one kind and base
    minutes: tuple[tuple[float, ...], ...]  # by day: each leg's as the search had it, the way back last
