"""A campaign as arrays, and what follows from its first doses.

A calendar is one array, `first[week, station, group, vaccine]`. Weeks count from 0 here. Vaccines that are given
together count as one more vaccine, which takes a dose from the stock of each.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from vaxloc.base.arrays import Ints, Mask, ceil_div

_Doses = TypeVar("_Doses", np.int64, np.float64)


@dataclass(frozen=True, eq=False)
class Campaign:
    weeks: int  # with first doses
    willing: Ints  # by station and group
    capacity: Ints  # by station
    staffed: Mask  # by station; mobile teams need no physicians
    rank: Ints  # by group: 0 for the first priority, 1 for the next
    allowed: Mask  # by group and vaccine
    interval: Ints  # by vaccine; 0 for one dose
    usable: Ints  # by week and stock: the doses so far, after wastage, until the last possible second dose
    per_physician: Ints  # by station: doses in a week, at least 1
    physicians: Ints | None = None  # by week, as long as `usable`
    holds_back: bool = False
    contents: Mask | None = None  # by vaccine and stock, unless each vaccine has just its own

    @cached_property
    def takes(self) -> Ints:
        """By vaccine and stock: 1 where a visit takes a dose."""
        return np.eye(len(self.interval), dtype=np.int64) if self.contents is None else self.contents.astype(np.int64)

    @property
    def shape(self) -> tuple[int, int, int, int]:
        return self.weeks, len(self.capacity), len(self.rank), len(self.interval)

    @property
    def horizon(self) -> int:
        return len(self.usable)

    @property
    def ranks(self) -> int:
        return int(self.rank.max()) + 1

    @cached_property
    def room(self) -> Ints:
        """The most doses in a week, in which nobody gets two."""
        room: Ints = np.minimum(self.capacity, self.willing.sum(axis=1))
        return room

    @cached_property
    def is_short_of_staff(self) -> bool:
        return self.physicians is not None and bool(self.staff(self.room).sum() > self.physicians.min())

    @cached_property
    def fastest(self) -> int:
        """The most that a physician gives anywhere."""
        return int(self.per_physician.max(initial=1))

    def visits(self, week: int, vaccine: int) -> list[int]:
        """The weeks in which a course takes room and staff."""
        return [week, week + interval] if (interval := int(self.interval[vaccine])) else [week]

    def draws(self, week: int, vaccine: int) -> list[int]:
        """The weeks in which a course takes a dose from the stock."""
        return [week if self.holds_back else visit for visit in self.visits(week, vaccine)]

    def courses(self, stock: Ints, week: int, vaccine: int) -> int:
        """How many can begin in this week, given the stock that is left at the end of each."""
        own = self.takes[vaccine] > 0
        return min(int(stock[at:, own].min()) // n for n, at in enumerate(self.draws(week, vaccine), 1))

    def draw(self, stock: Ints, week: int, vaccine: int, courses: int) -> None:
        """Takes the doses of so many that begin in this week off the stock that is left at the end of each."""
        for at in self.draws(week, vaccine):
            stock[at:] -= courses * self.takes[vaccine]

    def second(self, first: NDArray[_Doses]) -> NDArray[_Doses]:
        """As `first`, over the whole horizon. Any axes may stand between the weeks and the vaccines."""
        second = np.zeros((self.horizon, *first.shape[1:]), dtype=first.dtype)
        for vaccine in np.flatnonzero(self.interval):
            second[self.interval[vaccine] :][: self.weeks, ..., vaccine] = first[..., vaccine]
        return second

    def given(self, first: NDArray[_Doses]) -> NDArray[_Doses]:
        """First and second doses together."""
        given = self.second(first)
        given[: self.weeks] += first
        return given

    def load(self, first: NDArray[_Doses]) -> NDArray[_Doses]:
        """By week and station."""
        load: NDArray[_Doses] = self.given(first.sum(axis=2)).sum(axis=2)
        return load

    def drawn(self, first: NDArray[_Doses]) -> NDArray[_Doses]:
        """So far, by week and stock."""
        doses = first.sum(axis=(1, 2))
        drawn = self.given(doses)
        if self.holds_back:
            drawn[: self.weeks], drawn[self.weeks :] = doses * (1 + (self.interval > 0)), 0
        so_far: NDArray[_Doses] = (drawn @ self.takes).cumsum(axis=0, dtype=first.dtype)
        return so_far

    def staff(self, load: Ints) -> Ints:
        return ceil_div(load, self.per_physician) * self.staffed

    @cached_property
    def most_waiting(self) -> Ints:
        """By rank, in person-weeks, if nobody were vaccinated."""
        return self._by_rank(self.weeks * self.willing.sum(axis=0))

    def waiting(self, first: NDArray[_Doses]) -> Ints:
        """By rank: the willing people without a first dose, summed over the weeks."""
        return self.most_waiting - self._by_rank(first.sum(axis=(1, 3)).cumsum(axis=0).sum(axis=0))

    def _by_rank(self, by_group: Ints) -> Ints:
        return np.array([by_group[self.rank == rank].sum() for rank in range(self.ranks)])
