"""Stations are sent whole containers, and all that they are sent must have been delivered."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from vaxloc.base.arrays import Ints, ceil_div, whole_totals


@dataclass(frozen=True, eq=False)
class Containers:
    """Of one stock."""

    yields: Fraction  # the doses that one gives, after wastage
    at_hand: Ints  # so far, by week

    def needed(self, doses: Ints) -> Ints:
        return ceil_div(doses * self.yields.denominator, self.yields.numerator)

    def doses_in(self, containers: Ints) -> Ints:
        return containers * self.yields.numerator // self.yields.denominator


Visits = list[tuple[int, Ints]]  # of a course: each week, with the place to which each station's people go then


class Packing:
    """What each place has given of one stock so far, by week, as a calendar grows."""

    def __init__(self, containers: Containers, given: Ints) -> None:
        self.containers, self.used = containers, given.cumsum(axis=0)
        self.sent = containers.needed(self.used)

    def book(self, visits: Visits, doses: Ints) -> None:
        week = visits[0][0]
        self.used[week:] = self._with(visits, doses)
        self.sent[week:] = self.containers.needed(self.used[week:])

    @property
    def is_within_deliveries(self) -> bool:
        return bool((self.sent.sum(axis=1) <= self.containers.at_hand).all())

    def room(self, visits: Visits) -> Ints | None:
        """Where some later week has no container to spare, a station can give only what its open one holds."""
        week = visits[0][0]
        is_tight = self.sent[week:].sum(axis=1) >= self.containers.at_hand[week:]
        return self._in_open_ones(visits, self.used[week:], np.flatnonzero(is_tight)) if is_tight.any() else None

    def able(self, visits: Visits, wanted: Ints, room: Ints) -> Ints:
        """What each station can give: the doses wanted, or else whole containers that come near them."""
        doses = self._cut(visits, wanted)
        if (doses == wanted).all():
            return wanted
        used = self._with(visits, doses)
        spare = self.containers.at_hand[visits[0][0] :] - self.containers.needed(used).sum(axis=1)
        rest = self._in_open_ones(visits, used, np.flatnonzero(spare < len(doses)))
        return self._cut(visits, np.minimum(doses + rest, room))

    def _with(self, visits: Visits, doses: Ints) -> Ints:
        """`used` from the first visit on, with these doses."""
        start = visits[0][0]
        used = self.used[start:].copy()
        for week, place in visits:
            used[week - start :] += whole_totals(place, doses, len(doses))
        return used

    def _in_open_ones(self, visits: Visits, used: Ints, weeks: Ints) -> Ints:
        """The courses that need no further container in any of these weeks, which count from the first visit."""
        start, home = visits[0]
        left = self.containers.doses_in(self.containers.needed(used[weeks])) - used[weeks]
        most = left[:, home].min(axis=0, initial=np.iinfo(np.int32).max)
        for week, place in visits[1:]:
            later = left[weeks >= week - start][:, place] // (1 + (place == home))
            most = np.minimum(most, later.min(axis=0, initial=np.iinfo(np.int32).max))
        return np.asarray(most)

    def _cut(self, visits: Visits, doses: Ints) -> Ints:
        """Gives up the containers that are opened for the fewest doses, until there are enough."""
        doses, start, containers = doses.copy(), visits[0][0], self.containers
        while doses.any():
            used = self._with(visits, doses)
            sent = containers.needed(used)
            excess = sent.sum(axis=1) - containers.at_hand[start:]
            if excess[week := int(excess.argmax())] <= 0:
                break
            last = used[week] - containers.doses_in(sent[week] - 1)
            places = [place for at, place in visits if at - start <= week]
            visits_there = [sum(place == other for other in places) for place in places]
            fewer = np.min([ceil_div(last[place], n) for place, n in zip(places, visits_there, strict=True)], axis=0)
            order = np.lexsort((fewer, fewer > doses))
            chosen = order[doses[order] > 0][: excess[week]]
            doses[chosen] -= fewer[chosen].clip(1, doses[chosen])
        return doses
