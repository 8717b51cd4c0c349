"""A campaign as arrays, and what follows from its first doses.

A calendar is one array, `first[week, station, group, vaccine]`. Weeks count from 0 here. Vaccines that are given
together count as one more vaccine, which takes a dose from the stock of each.

A station here stands for its people. Once it has closed, another is the place that gives their doses.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from vaxloc.base.arrays import Ints, Mask, ceil_div, whole_totals
from vaxloc.campaign.containers import Containers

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
    containers: Mapping[int, Containers] = field(default_factory=dict)  # by stock, where they are more than one dose
    is_open: Mask | None = None  # by week and station, unless all always are
    place: Ints | None = None  # by week and station, unless each keeps its people
    before: Ints | None = None  # by station and group: those with an earlier first dose, who are not among the willing
    due: Ints | None = None  # by week, station and vaccine: the second doses that are owed to them
    settled: Ints | None = None  # in place of `due`, once their weeks are chosen. `usable` is then what they leave.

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
        people = self.willing.sum(axis=1) + (self.due_doses + self.settled_doses).sum(axis=(0, 2))
        station, place = self._moves
        room: Ints = np.minimum(self.capacity, whole_totals(place, people[station], len(people)))
        return room

    @cached_property
    def weekly_room(self) -> Ints:
        return np.where(
            True if self.is_open is None else self.is_open, np.broadcast_to(self.room, self.places.shape), 0
        )

    @cached_property
    def places(self) -> Ints:
        own = np.arange(len(self.capacity))
        return np.broadcast_to(own if self.place is None else self.place, (self.horizon, len(own)))

    @cached_property
    def _moves(self) -> tuple[Ints, Ints]:
        """Each station with each place that its people ever have."""
        stations = len(self.capacity)
        return np.divmod(np.unique(np.arange(stations) * stations + self.places), max(stations, 1))

    @cached_property
    def family(self) -> Ints:
        """For each station, the first of those with which it ever shares a place."""
        links = sparse.coo_array((np.ones(len(self._moves[0])), self._moves), shape=(len(self.capacity),) * 2)
        _, first, label = np.unique(connected_components(links, directed=False)[1], True, True)
        return np.asarray(first[label])

    def at_places(self, doses: Ints) -> Ints:
        """From by week and station, and any further axes, to by week and place."""
        if self.place is None:
            return doses
        there = np.zeros_like(doses)
        np.add.at(there, (np.arange(len(doses))[:, None], self.place[: len(doses)]), doses)
        return there

    @cached_property
    def everyone(self) -> Ints:
        """By station and group: the willing, with those who had a first dose before."""
        return self.willing if self.before is None else self.willing + self.before

    @cached_property
    def due_doses(self) -> Ints:
        return np.zeros((*self.places.shape, len(self.interval)), np.int64) if self.due is None else self.due

    @cached_property
    def settled_doses(self) -> Ints:
        return np.zeros_like(self.due_doses) if self.settled is None else self.settled

    @cached_property
    def busy(self) -> Ints:
        """By week and place, with the settled doses."""
        return self.at_places(self.settled_doses.sum(axis=2))

    @cached_property
    def usable_in_containers(self) -> Ints:
        """Without the doses that fill no whole container. No more can be given by each week."""
        usable, settled = self.usable.copy(), self.settled_doses.sum(axis=1).cumsum(axis=0) @ self.takes
        for stock, containers in self.containers.items():
            usable[:, stock] = np.minimum(usable[:, stock], containers.doses_in(containers.at_hand) - settled[:, stock])
        return usable

    def lateness(self, second: Ints) -> int:
        """In person-weeks, until the horizon."""
        return int((self.due_doses - second).cumsum(axis=0).sum())

    def usable_for_first_doses(self, second: Ints) -> Ints:
        """Given the owed second doses in these weeks. Held back, all that are owed are set aside from the start."""
        taken = (self.due_doses if self.holds_back else second).sum(axis=1).cumsum(axis=0) @ self.takes
        return never_falling(self.usable - (taken[-1] if self.holds_back else taken))

    def after(self, second: Ints) -> Campaign:
        """What is left to plan, once the owed second doses have these weeks."""
        if self.due is None:
            return self
        return replace(self, usable=self.usable_for_first_doses(second), due=None, settled=second)

    def owed_first(self) -> Campaign:
        """With a rank 0 of their own for the owed second doses, as the programs need it."""
        return replace(self, rank=self.rank + 1)

    def until(self, weeks: int) -> Campaign:
        names = ("usable", "physicians", "is_open", "place", "due", "settled")
        cut = {name: getattr(self, name)[:weeks] for name in names if getattr(self, name) is not None}
        containers = {stock: replace(each, at_hand=each.at_hand[:weeks]) for stock, each in self.containers.items()}
        return replace(self, containers=containers, **cut)

    def only(self, stations: Ints) -> Campaign:
        """Of whole families, in rising order. They still have all the doses and physicians, in no containers."""
        names = ("willing", "capacity", "staffed", "per_physician", "before")
        own = {name: getattr(self, name)[stations] for name in names if getattr(self, name) is not None}
        names_by_week = ("is_open", "due", "settled")
        own |= {name: getattr(self, name)[:, stations] for name in names_by_week if getattr(self, name) is not None}
        place = None if self.place is None else np.searchsorted(stations, self.place[:, stations])
        return replace(self, containers={}, place=place, **own)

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

    def own_load(self, first: NDArray[_Doses]) -> NDArray[_Doses]:
        """By week and station: the visits of its people, wherever they go."""
        load: NDArray[_Doses] = self.given(first.sum(axis=2)).sum(axis=2)
        return load

    def load(self, first: Ints) -> Ints:
        """By week and place, with the settled doses."""
        return self.at_places(self.own_load(first)) + self.busy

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
        return self.most_waiting - self.spared(first)

    def spared(self, first: NDArray[_Doses]) -> Ints:
        """By rank: the first doses so far, summed over the weeks."""
        return self._by_rank(first.sum(axis=(1, 3)).cumsum(axis=0).sum(axis=0))

    def _by_rank(self, by_group: Ints) -> Ints:
        return np.array([by_group[self.rank == rank].sum() for rank in range(self.ranks)])


def never_falling(so_far: Ints) -> Ints:
    """What can be taken by each week, if a later one has less."""
    least: Ints = np.minimum.accumulate(so_far[::-1], axis=0)[::-1].clip(min=0)
    return least
