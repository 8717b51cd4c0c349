"""Whom the rows of Doses given have vaccinated, also where they name no station or no group."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import groupby

import numpy as np
import pandas as pd

from vaxloc.base.arrays import Ints, Mask
from vaxloc.campaign.sharing import level_up
from vaxloc.engine.model.demand import share_doses
from vaxloc.study.campaign.rows import Group, Vaccine

_ENDLESS = 10**12


@dataclass(frozen=True, eq=False)
class Tally:
    """The doses of one week, group and vaccine."""

    week: int  # from 0
    group: str  # or blank
    vaccine: int
    at_sites: Ints
    anywhere: int  # without a station


def tallies(rows: pd.DataFrame, column: str, sites: int) -> Iterator[Tally]:
    """From rows with a Week from 0, a Site or -1, a Group and a Vaccine. Those that name their group come first."""
    rows = rows[rows[column] > 0]
    site, doses = rows["Site"].to_numpy(np.int64), rows[column].to_numpy(np.int64)
    found = rows.groupby(["Week", "Group", "Vaccine"]).indices
    keys: list[tuple[int, str, int]] = list(found)  # type: ignore[arg-type]
    for week, group, vaccine in sorted(keys, key=lambda key: (not key[1], key)):
        by_site, at = np.zeros(sites + 1, dtype=np.int64), found[week, group, vaccine]
        np.add.at(by_site, site[at], doses[at])
        yield Tally(int(week), group, int(vaccine), by_site[:-1], int(by_site[-1]))


def _shared(doses: Ints, weights: Ints, room: Ints) -> Ints:
    """Each row's doses among its columns, in proportion to the weights and as far as they have room."""
    if room.shape[1] == 1:
        return np.minimum(doses[:, None], room)
    row = np.repeat(np.arange(len(room)), room.shape[1])
    return level_up(doses, row, 0 * row, weights.ravel(), room.ravel()).reshape(room.shape)


def _in_order(doses: Ints | int, room: Ints) -> Ints:
    """Along the first axis."""
    taken: Ints = np.clip(doses - (room.cumsum(axis=0) - room), 0, room)
    return taken


class FirstDoses:
    """Counts first doses against the willing, by site and group. A last row is for people beyond all the willing."""

    def __init__(self, willing: Ints, groups: Sequence[Group], vaccines: Sequence[Vaccine], weeks: int) -> None:
        names, (sites, _) = [vaccine.name for vaccine in vaccines], willing.shape
        self.groups, self.willing, self.is_single = groups, willing, [not vaccine.interval for vaccine in vaccines]
        self.left = np.vstack([willing, np.full(len(groups), _ENDLESS)])
        choices = [group.choices(names) for group in groups]
        self.is_alone = np.array([[(name,) in own for name in names] for own in choices])
        self.is_together = np.array(
            [[[any({a, b} <= set(each) for each in own) for b in names] for a in names] for own in choices]
        )
        # Those who are counted with one of several vaccines that are given together, and not yet with this one.
        self.lacking = np.zeros((sites + 1, len(groups), len(names)), dtype=np.int64)
        self.given = np.zeros((weeks, sites, len(groups), len(names)), dtype=np.int64)  # where they were given
        self.people = np.zeros((weeks, len(groups)), dtype=np.int64)
        self.done = np.zeros_like(self.people)  # of these, with a vaccine of one dose
        self.passed_on = np.zeros(sites, dtype=np.int64)  # doses that count against the neighbours' people

    @property
    def counted(self) -> Ints:
        counted: Ints = self.willing - self.left[:-1]
        return counted

    @property
    def beyond(self) -> Ints:
        """By group."""
        people: Ints = _ENDLESS - self.left[-1]
        return people

    def count(self, every: Sequence[Tally], neighbours: Callable[[int], Ints]) -> None:
        """Each station's own people come first, then its neighbours', and then the rows without a station."""
        # A vaccine that fewer groups may have says more about who came.
        takers = self.is_together.diagonal(axis1=1, axis2=2).sum(axis=0)
        every = sorted(every, key=lambda tally: (not tally.group, tally.week, tally.group, takers[tally.vaccine]))
        if any(group.joined for group in self.groups):  # one person may have had them in different weeks
            every = sorted(every, key=lambda tally: (not tally.group, takers[tally.vaccine]))
        rests, neighbours = [self._at_own_stations(tally) for tally in every], cache(neighbours)
        for tally, rest in zip(every, rests, strict=True):
            for site in np.flatnonzero(rest).tolist():
                self._at_neighbours(tally, site, int(rest[site]), neighbours(site))
        for tally in every:
            if tally.anywhere:
                self.given[tally.week, :, :, tally.vaccine] += self._anywhere(tally, tally.anywhere)

    def _tiers(self, tally: Tally) -> list[Ints]:
        """The groups that it may be of, by priority. Within one, those that have this vaccine by itself come first."""
        named = [at for at, group in enumerate(self.groups) if tally.group in ("", group.name)]
        allowed = [at for at in named if self.is_together[at, tally.vaccine, tally.vaccine]] or named

        def rank(at: int) -> tuple[int, bool]:
            return self.groups[at].priority, not self.is_alone[at, tally.vaccine]

        return [np.array(list(tier)) for _, tier in groupby(sorted(allowed, key=rank), rank)]

    def _take(self, tally: Tally, sites: Ints, tiers: list[Ints], doses: Ints, *, as_one: bool = False) -> Ints:
        """By these sites and group: their doses, or `as_one` the doses of all, as far as they have people."""
        taken, vaccine = np.zeros((len(sites), len(self.groups)), dtype=np.int64), tally.vaccine
        steps = [(np.concatenate(tiers), False), *((tier, True) for tier in tiers)]
        for groups, are_new in steps:
            cells = np.ix_(sites, groups)
            room = self.left[cells] if are_new else self.lacking[:, :, vaccine][cells]
            if not (doses.any() and room.any()):
                continue
            weights = self.willing[cells] if are_new and sites[0] < len(self.willing) else room
            shape = len(doses), -1
            own = _shared(doses, weights.reshape(shape), room.reshape(shape)).reshape(room.shape)
            self._book(tally, cells, own, are_new=are_new)
            taken[:, groups] += own
            doses = doses - (own.sum() if as_one else own.sum(axis=1))
        return taken

    def _book(self, tally: Tally, cells: tuple[Ints, ...], doses: Ints, *, are_new: bool) -> None:
        groups, vaccine = cells[1].ravel(), tally.vaccine
        if are_new:
            self.left[cells] -= doses
            others = self.is_together[groups, vaccine] & (np.arange(len(self.is_single)) != vaccine)
            self.lacking[cells] += doses[:, :, None] * others
            self.people[tally.week, groups] += doses.sum(axis=0)
            self.done[tally.week, groups] += doses.sum(axis=0) * self.is_single[vaccine]
        else:
            self.lacking[:, :, vaccine][cells] -= doses

    def _at_own_stations(self, tally: Tally) -> Ints:
        """Returns what is beyond their people."""
        taken = self._take(tally, np.arange(len(self.willing)), self._tiers(tally), tally.at_sites)
        self.given[tally.week, :, :, tally.vaccine] += taken
        rest: Ints = tally.at_sites - taken.sum(axis=1)
        return rest

    def _at_neighbours(self, tally: Tally, site: int, doses: int, neighbours: Ints) -> None:
        tiers, given = self._tiers(tally), self.given[tally.week, site, :, tally.vaccine]
        if len(neighbours):
            room = (self.left + self.lacking[:, :, tally.vaccine])[np.ix_(neighbours, np.concatenate(tiers))]
            each = _in_order(doses, room.sum(axis=1))
            by_group = self._take(tally, neighbours[each > 0], tiers, each[each > 0]).sum(axis=0)
            given += by_group
            self.passed_on[site] += by_group.sum()
            doses -= int(by_group.sum())
        if doses:
            given += self._anywhere(tally, doses).sum(axis=0)

    def _anywhere(self, tally: Tally, doses: int) -> Ints:
        """By site and group, shared by the willing. Those beyond all of them count in the last group."""
        tiers, sites = self._tiers(tally), len(self.willing)
        taken = self._take(tally, np.arange(sites), tiers, np.array([doses]), as_one=True)
        if rest := doses - int(taken.sum()):
            beyond = self._take(tally, np.array([sites]), tiers[::-1], np.array([rest]))[0]
            weights = self.willing.sum(axis=1) + float(not self.willing.any())
            taken += np.array([share_doses(n, weights) for n in beyond.tolist()]).T
        return taken


class SecondDoses:
    """Matches second doses to the oldest first doses. What is left of those is owed."""

    def __init__(self, first: FirstDoses) -> None:
        self.groups = first.groups
        self.owed = first.given * ~np.array(first.is_single)  # by week of the first dose, site, group and vaccine
        self.matched = np.zeros_like(first.people)
        self.unmatched = np.zeros(self.owed.shape[1] + 1, dtype=np.int64)  # by site, and last without one

    def match(self, every: Sequence[Tally], firsts: Sequence[Tally], place: Ints) -> None:
        """Beyond its own, a station has those of the stations whose `place` it is.

        Where first doses were shared among groups or stations, a second dose may belong to any of them.
        """
        groupless = {tally.vaccine for tally in firsts if not tally.group}
        placeless = {tally.vaccine for tally in firsts if tally.anywhere}
        sites, any_group = np.arange(len(place)), np.ones(len(self.groups), bool)
        rests = [self._own(tally, self._named(tally), tally.at_sites) for tally in every]
        for tally, rest in zip(every, rests, strict=True):
            groups = any_group if tally.vaccine in groupless else self._named(tally)
            rest[:] = self._own(tally, groups, rest)
            for heir in np.intersect1d(np.flatnonzero(rest), place[place != sites]).tolist():
                rest[heir] = self._pooled(tally, groups, np.flatnonzero(place == heir), int(rest[heir]))
        for tally, rest in zip(every, rests, strict=True):
            doses = tally.anywhere
            if tally.vaccine in placeless:
                doses += int(rest.sum())
            else:
                self.unmatched[:-1] += rest
            doses = self._pooled(tally, self._named(tally), sites, doses)
            self.unmatched[-1] += self._pooled(tally, any_group, sites, doses) if tally.vaccine in groupless else doses

    def _named(self, tally: Tally) -> Mask:
        return np.array([tally.group in ("", group.name) for group in self.groups])

    def _own(self, tally: Tally, groups: Mask, doses: Ints) -> Ints:
        """Returns the rest, by site."""
        if not doses.any():
            return doses.copy()
        taken = _oldest(self.owed[..., tally.vaccine] * groups, doses)
        self._book(tally, slice(None), taken)
        rest: Ints = doses - taken.sum(axis=(0, 2))
        return rest

    def _pooled(self, tally: Tally, groups: Mask, sites: Ints, doses: int) -> int:
        if not doses or not len(sites):
            return doses
        owed = self.owed[..., tally.vaccine][:, sites] * groups
        taken = _oldest(owed.reshape(len(owed), 1, -1), np.array([doses])).reshape(owed.shape)
        self._book(tally, sites, taken)
        return doses - int(taken.sum())

    def _book(self, tally: Tally, sites: Ints | slice, taken: Ints) -> None:
        self.owed[..., tally.vaccine][:, sites] -= taken
        self.matched[tally.week] += taken.sum(axis=(0, 1))


def _oldest(owed: Ints, doses: Ints) -> Ints:
    """Of those by week, line and a further axis, so many in each line."""
    by_week = owed.sum(axis=2)
    wanted = _in_order(doses, by_week)
    taken: Ints = owed * (wanted == by_week)[:, :, None]
    if (is_part := (wanted > 0) & (wanted < by_week)).any():
        taken[is_part] = _shared(wanted[is_part], owed[is_part], owed[is_part])
    return taken
