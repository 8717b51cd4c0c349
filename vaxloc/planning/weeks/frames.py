"""A calendar as the tables of a result."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from vaxloc.base.arrays import Floats, Ints
from vaxloc.campaign.limits import Limit, held_back
from vaxloc.campaign.model import Campaign
from vaxloc.planning.weeks.catchments import Catchments
from vaxloc.results.result import HeldBack, Result
from vaxloc.results.tables import (
    BY_GROUP,
    BY_VACCINE,
    CALENDAR,
    DOSES_BY_WEEK,
    ELIGIBLE,
    FIRST_VISITS,
    IN_CAMPAIGN,
    NEARLY_ALL,
    OF_ELIGIBLE,
    ROTA,
    ResultTable,
)
from vaxloc.study.campaign.rows import Group
from vaxloc.study.campaign.willing import willing_percent
from vaxloc.study.own_values import own_numbers
from vaxloc.study.schema import VACCINATED


@dataclass(frozen=True, eq=False)
class Frames:
    plan: Result
    campaign: Campaign
    first: Ints
    catchments: Catchments
    groups: Sequence[Group]
    vaccines: Sequence[str]
    sheet: pd.DataFrame  # Regions

    @cached_property
    def _load(self) -> Ints:
        """By week and station, until the last second dose."""
        load = self.campaign.load(self.first)
        return load[: max(self.campaign.weeks, np.flatnonzero(load.any(axis=1)).max(initial=0) + 1)]

    @cached_property
    def _held_back(self) -> Ints:
        return held_back(self.campaign, self.first)

    def _causes(self, people: Ints, own_room: Limit) -> np.ndarray:
        """The limit that most wait for. After the weeks, none holds back those who are left."""
        limits = [limit for limit in Limit if limit is not Limit.OWN_ROOM]
        people = people[..., limits] + people[..., [Limit.OWN_ROOM]] * np.equal(limits, own_room)
        causes = np.array([HeldBack[limit.name].value for limit in limits], dtype=object)[people.argmax(axis=-1)]
        causes[~people.any(axis=-1)] = HeldBack.NOBODY_LEFT.value
        later = np.where(people[-1:].any(axis=-1), "", causes[-1:])
        return np.concatenate([causes, np.repeat(later, len(self._load) - len(causes), axis=0)])

    def _stations(self, at: Ints) -> Any:
        return self.catchments.stations[["ID", "Name"]].to_numpy()[at].T

    def _frame(self, table: ResultTable, *values: object) -> pd.DataFrame:
        frame, start = table.frame(self.plan.name, *values), self.plan.settings.start_date
        for at, column in enumerate(table.columns):
            if start and column.date_of:
                weeks, day = column.date_of
                days = pd.to_timedelta(7 * (frame[weeks] - 1) + day, unit="D")
                frame.insert(at, column.name, (pd.Timestamp(start) + days).dt.as_unit("s"))
        return frame

    @cached_property
    def _names(self) -> list[tuple[str, int]]:
        """The groups that results show, each with its priority."""
        return list(dict.fromkeys(zip(self._labels, (group.priority for group in self.groups), strict=True)))

    @cached_property
    def _labels(self) -> list[str]:
        """For each row of Groups. Rows of one name count together, unless their priorities differ."""
        names = Counter(name for name, _ in {(group.name, group.priority) for group in self.groups})
        return [f"{each.name} ({each.priority})" if names[each.name] > 1 else each.name for each in self.groups]

    @cached_property
    def _rows_of(self) -> Ints:
        """1 where a row of Groups counts in a group that is shown."""
        return np.array([[label == name for name, _ in self._names] for label in self._labels], dtype=np.int64)

    def _eligible(self, groups: Iterable[Group]) -> Floats:
        """By region."""
        people: Floats = self.sheet[sorted({group.column for group in groups})].sum(axis=1).to_numpy(float)
        return people

    @cached_property
    def _has_unwilling(self) -> bool:
        shares = defaultdict[str, float](float)
        for group in self.groups:
            shares[group.name] += willing_percent(self.sheet, group, self.plan.settings).min()
        return min(shares.values()) < 100

    def calendar(self, usable: Ints) -> pd.DataFrame:
        campaign, weeks, courses = self.campaign, len(self._load), self.first.sum(axis=(1, 2))
        given, second = (doses(courses)[:weeks] @ self._doses_in for doses in (campaign.given, campaign.second))
        stock, physicians = usable.sum(axis=1)[:weeks] - given.cumsum(), campaign.staff(self._load).sum(axis=1)
        causes = self._causes(self._held_back.sum(axis=1), Limit.SUPPLY)
        return self._frame(CALENDAR, np.arange(1, weeks + 1), given - second, second, stock, physicians, causes)

    @property
    def _doses_in(self) -> Ints:
        """A visit, by vaccine."""
        doses: Ints = self.campaign.takes.sum(axis=1)
        return doses

    def doses_by_week(self) -> pd.DataFrame:
        first = self.first if self.campaign.contents is None else self.first @ self.campaign.takes
        if len(self._names) < len(self.groups):
            first = self._rows_of.T @ first
        # Vaccines that are given together come last, and have no second dose.
        single = replace(self.campaign, interval=self.campaign.interval[: len(self.vaccines)])
        given, second = single.given(first), single.second(first)
        week, station, group, vaccine = at = np.nonzero(given)
        names = np.array([name for name, _ in self._names], object)[group], np.array(self.vaccines, object)[vaccine]
        return self._frame(
            DOSES_BY_WEEK, week + 1, *self._stations(station), *names, given[at] - second[at], second[at]
        )

    def rota(self) -> pd.DataFrame:
        """A station without doses has a row only where its lack of room is the cause."""
        causes = self._causes(self._held_back, Limit.CAPACITY)
        week, station = at = np.nonzero((self._load > 0) | (causes == HeldBack.CAPACITY.value))
        waiting = self._held_back.sum(axis=2)[np.minimum(week, self.campaign.weeks - 1), station]
        doses = (self.campaign.given(self.first.sum(axis=2)) @ self._doses_in)[at]
        physicians, visits = self.campaign.staff(self._load)[at], self._load[at]
        return self._frame(ROTA, week + 1, *self._stations(station), doses, physicians, waiting, causes[at], visits)

    def by_group(self) -> pd.DataFrame:
        campaign, stranded = self.campaign, self.catchments.stranded.sum(axis=0) @ self._rows_of
        first, willing = self.first.sum(axis=1), campaign.willing.sum(axis=0) @ self._rows_of + stranded
        last = np.where(campaign.interval > 0, campaign.second(first), campaign.given(first))
        begun, completed = (doses.sum(axis=2).cumsum(axis=0) @ self._rows_of for doses in (first, last))
        target = self.plan.settings.target
        reached = [
            _week_of(n, share, willing) for n, share in ((begun, target), (completed, target), (begun, NEARLY_ALL))
        ]
        names, priorities = zip(*self._names, strict=True)
        frame = self._frame(
            BY_GROUP, names, willing, begun[-1], completed[campaign.weeks - 1], *reached, priorities, stranded
        )
        if not self._has_unwilling:
            return frame
        eligible = np.array([self._eligible([self.groups[self._labels.index(name)]]).sum() for name in names]).round()
        earlier = own_numbers(self.sheet, VACCINATED, 0).sum()
        shares = np.minimum((begun[-1] + earlier) / np.where(eligible > 0, eligible, np.nan), 1)
        return frame.assign(**{ELIGIBLE: eligible, OF_ELIGIBLE: shares})

    def by_vaccine(self, supplies: Mapping[str, int]) -> pd.DataFrame:
        if len(self.vaccines) < 2:
            return BY_VACCINE.empty()
        may_have = (self.campaign.allowed @ self.campaign.takes).T > 0
        eligible = [self._eligible(compress(self.groups, groups)).sum().round() for groups in may_have]
        people, weekly = self.first.sum(axis=(0, 1, 2)) @ self.campaign.takes, map(supplies.get, self.vaccines)
        return BY_VACCINE.frame(self.plan.name, self.vaccines, people, eligible, np.array(list(weekly), float))

    def first_visits(self) -> pd.DataFrame:
        if self.campaign.contents is None:
            return FIRST_VISITS.empty()
        people = self.first.sum(axis=(1, 3)) @ self._rows_of
        week, group = at = np.nonzero(people)
        names = np.array([name for name, _ in self._names], object)
        return FIRST_VISITS.frame(self.plan.name, week + 1, names[group], people[at])

    def regions(self) -> pd.DataFrame:
        """The plan's, with those who are eligible and those whom the campaign reaches."""
        if not self._has_unwilling:
            return self.plan.regions.drop(columns=ELIGIBLE, errors="ignore")
        reached = self.catchments.by_region(self.first.sum(axis=(0, 3)))
        return self.plan.regions.assign(**{ELIGIBLE: self._eligible(self.groups), IN_CAMPAIGN: reached})


def _week_of(so_far: Ints, percent: float, willing: Ints) -> Floats:
    """For each group, the week in which that share is reached, or NaN."""
    goal = np.array([math.ceil(people * Fraction(f"{percent:.15g}") / 100) for people in willing.tolist()])
    return np.where((goal > 0) & (so_far[-1] >= goal), (so_far < goal).sum(axis=0) + 1, np.nan)
