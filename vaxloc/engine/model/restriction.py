"""A rule that only takes plans away. It says so by being a `Restriction`, and then no method has to know it.

Every bound holds, since it holds for more plans than are left. So do the valid inequalities and the fixings, which
speak of every plan, or of every plan within a value. Dominance only ever serves such a bound or a heuristic. A
heuristic's plan that breaks nothing but restrictions is a draft, for `heuristics/repair.py` to mend.

A restriction is never shown the problem, whose reach and capacities the search narrows. It judges by its own data.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import Flag, auto
from typing import Any, ClassVar, Protocol

import numpy as np

from vaxloc.base.arrays import Floats, Ints, Mask
from vaxloc.engine.model.goal import Goal
from vaxloc.engine.model.pairs import Pairs, Plan


class Reads(Flag):
    """What a restriction looks at besides the open stations. The less, the smaller its program."""

    STATIONS_ALONE = 0
    STAFF = auto()
    ROUTES = auto()  # which pairs carry people; with the same stations, using only some of them breaks nothing
    PEOPLE = auto()  # anything else about the journeys
    JOURNEYS = ROUTES | PEOPLE


@dataclass(frozen=True, eq=False)
class Breach:
    """Where a plan has to change. Empty if it need not."""

    regions: Ints = field(default_factory=lambda: np.zeros(0, dtype=np.int64))
    stations: Ints = field(default_factory=lambda: np.zeros(0, dtype=np.int64))

    def __len__(self) -> int:
        return len(self.regions) + len(self.stations)


@dataclass(frozen=True, eq=False)
class Counts:
    """The least and the most that the stations of each area have together."""

    area: Ints  # of each station
    low: Ints
    high: Ints


class Unknowns(Protocol):
    """Any plan that one program allows, as CVXPY expressions. They have exactly the values that `breach` is given."""

    @property
    def demand(self) -> Ints: ...

    @property
    def may_leave(self) -> bool:
        """Whether a region may send fewer people than its demand."""

    @property
    def open(self) -> Any: ...

    @property
    def may_open(self) -> Mask: ...

    @property
    def physicians(self) -> Any: ...

    @property
    def pairs(self) -> Pairs:
        """No other pair carries people."""

    @property
    def people(self) -> Any: ...

    @property
    def used(self) -> Any:
        """1 for each pair that carries people, else 0."""

    @property
    def is_split(self) -> Any:
        """For each pair, 1 if its region uses several. If it does not, this alone may be either."""

    def people_beyond(self, region: Ints, distance: Floats) -> Any:
        """The people of each of these regions whose journey is longer than its distance."""


class Restriction(ABC):
    name: ClassVar[str]
    reads: ClassVar[Reads] = Reads.STAFF | Reads.PEOPLE

    @property
    def fewest_stations(self) -> int:
        """That a plan without a breach has."""
        return 0

    @property
    def longest_detour(self) -> float:
        """Beyond the nearest open station, in a plan without a breach."""
        return np.inf

    @property
    def station_counts(self) -> Counts | None:
        """Of the open stations in a plan without a breach."""
        return None

    def needs_one_of(self) -> Iterator[Mask]:
        """Sets of stations, of each of which a plan without a breach opens one."""
        return iter(())

    def maxima(self, capacity: Ints, per_physician: Ints) -> Iterator[tuple[Goal, float]]:
        """Sums over stations and physicians, each with the most that it is in a plan without a breach.

        Only those that stations of this size could exceed.
        """
        return iter(())

    def is_hopeless(self, may_open: Mask) -> bool:
        """Whether it is plain that no plan with these stations keeps it."""
        return False

    def too_large(self, demand: Ints, capacity: Ints) -> Ints:
        """Regions for which it plainly leaves too little room, whichever stations open."""
        return np.zeros(0, dtype=np.int64)

    @abstractmethod
    def breach(self, plan: Plan, opened: Mask, physicians: Ints) -> Breach: ...

    @abstractmethod
    def rows(self, unknowns: Unknowns) -> Iterator[Any]:
        """Linear constraints that hold for just the plans without a breach."""

    def mended(self, plan: Plan, opened: Mask, capacity: Ints) -> Plan:
        """A quick try at a smaller breach. It is dropped if it breaks another rule."""
        return plan
