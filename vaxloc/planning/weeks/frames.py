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
from vaxloc.planning.weeks.outset import Outset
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
    WITHOUT_SLACK,
    ResultTable,
)
from vaxloc.study.campaign.rows import Group
from vaxloc.study.campaign.willing import willing_percent
from vaxloc.study.own_values import own_numbers
from vaxloc.study.schema import VACCINATED


@dataclass(frozen=True, eq=False)
class Frames:
    outset: Outset
    first: Ints
    second: Ints  # the owed doses
    sheet: pd.DataFrame  # Regions
    is_steadied: bool

    @cached_property
    def campaign(self) -> Campaign:
        return self.outset.campaign.after(self.second)

    @property
    def plan(self) -> Result:
        return self.outset.plan

    @property
    def groups(self) -> Sequence[Group]:
        return self.outset.groups

    @property
    def vaccines(self) -> Sequence[str]:
        return self.outset.rows.names

    @cached_property
    def _load(self) -> Ints:
        """By planned week and station, until the last second dose."""
        load = self.campaign.load(self.first)
        return load[: max(self.campaign.weeks, np.flatnonzero(load.any(axis=1)).max(initial=0) + 1)]

    @cached_property
    def _held_back(self) -> Ints:
        return held_back(self.campaign, self.first, is_steadied=self.is_steadied)

    @cached_property
    def _waiting(self) -> Ints:
        """As `_load`: the people without a first dose at the end of each week."""
        begun = np.zeros_like(self._load)
        begun[: self.campaign.weeks] = self.first.sum(axis=(2, 3))
        return self.campaign.at_places(self.campaign.willing.sum(axis=1) - begun.cumsum(axis=0))

    @cached_property
    def _owed(self) -> Ints:
        """By planned week, station, group and vaccine."""
        return self.outset.history.by_group(self.second)

    def _causes(self, people: Ints, waiting: Ints, own_room: Limit) -> np.ndarray:
        """The limit that most wait for. After the weeks, none holds back those who are left."""
        limits = [limit for limit in Limit if limit is not Limit.OWN_ROOM]
        people = people[..., limits] + people[..., [Limit.OWN_ROOM]] * np.equal(limits, own_room)
        labels = np.array([HeldBack[limit.name].value for limit in limits], dtype=object)
        causes = np.full(waiting.shape, "", dtype=object)
        causes[: len(people)] = labels[people.argmax(axis=-1)]
        causes[waiting == 0] = HeldBack.NOBODY_LEFT.value
        return causes

    def _stations(self, at: Ints) -> Any:
        return self.outset.sites.frame[["ID", "Name"]].to_numpy()[at].T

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

    def calendar(self) -> pd.DataFrame:
        """Nobody knows the staff of the weeks that are over, nor what held them back."""
        campaign, weeks, courses = self.campaign, len(self._load), self.first.sum(axis=(1, 2))
        owed, stocks = self.second.sum(axis=1), self.outset.stocks
        given, second = (
            (doses(courses) + owed)[:weeks] @ campaign.takes for doses in (campaign.given, campaign.second)
        )
        stock = np.column_stack([each.usable for each in stocks])[:weeks] - given.cumsum(axis=0)
        stock = np.vstack([np.array([each.past for each in stocks], dtype=np.int64).T, stock]).clip(min=0).sum(axis=1)
        past, planned = self.outset.history.doses.sum(axis=1), np.column_stack([(given - second).sum(1), second.sum(1)])
        physicians = [*[np.nan] * len(past), *campaign.staff(self._load).sum(axis=1).tolist()]
        causes = [
            *[""] * len(past),
            *self._causes(self._held_back.sum(axis=1), self._waiting.sum(axis=1), Limit.SUPPLY),
        ]
        numbers = np.arange(1, len(stock) + 1)
        return self._frame(CALENDAR, numbers, *np.vstack([past, planned]).T, stock, physicians, causes)

    @property
    def _doses_in(self) -> Ints:
        """A visit, by vaccine."""
        doses: Ints = self.campaign.takes.sum(axis=1)
        return doses

    def doses_by_week(self) -> pd.DataFrame:
        first = self.first if self.campaign.contents is None else self.first @ self.campaign.takes
        # Vaccines that are given together come last, and have no second dose.
        single = replace(self.campaign, interval=self.campaign.interval[: len(self.vaccines)])
        given, second = (self.campaign.at_places(doses(first) + self._owed) for doses in (single.given, single.second))
        if len(self._names) < len(self.groups):
            given, second = self._rows_of.T @ given, self._rows_of.T @ second
        week, station, group, vaccine = at = np.nonzero(given)
        names = np.array([name for name, _ in self._names], object)[group], np.array(self.vaccines, object)[vaccine]
        week = week + self.plan.settings.first_week
        return self._frame(DOSES_BY_WEEK, week, *self._stations(station), *names, given[at] - second[at], second[at])

    def rota(self) -> pd.DataFrame:
        """A station without doses has a row only where its lack of room is the cause."""
        campaign, causes = self.campaign, self._causes(self._held_back, self._waiting, Limit.CAPACITY)
        week, station = at = np.nonzero((self._load > 0) | (causes == HeldBack.CAPACITY.value))
        doses = campaign.at_places((campaign.given(self.first.sum(axis=2)) + self.second) @ self._doses_in)[at]
        figures = doses, campaign.staff(self._load)[at], self._waiting[at], causes[at], self._load[at]
        return self._frame(ROTA, week + self.plan.settings.first_week, *self._stations(station), *figures)

    def _begun(self, first: Ints) -> Ints:
        """The people with their first dose, by week of the whole campaign and group that is shown."""
        begun: Ints = np.vstack([self.outset.history.begun, first.sum(axis=(1, 3))]) @ self._rows_of
        return begun

    @cached_property
    def _willing(self) -> Ints:
        willing: Ints = self.outset.catchments.of_regions.sum(axis=0) @ self._rows_of
        return willing

    def by_group(self) -> pd.DataFrame:
        campaign, history, settings, willing = self.campaign, self.outset.history, self.plan.settings, self._willing
        first, stranded = self.first.sum(axis=1), history.remaining.stranded.sum(axis=0) @ self._rows_of
        last = np.where(campaign.interval > 0, campaign.second(first), campaign.given(first)).sum(axis=2)
        completed = np.vstack([history.completed, last + self._owed.sum(axis=(1, 3))]).cumsum(axis=0) @ self._rows_of
        begun, target = self._begun(self.first).cumsum(axis=0), settings.target
        reached = [
            _week_of(n, share, willing) for n, share in ((begun, target), (completed, target), (begun, NEARLY_ALL))
        ]
        names, priorities = zip(*self._names, strict=True)
        frame = self._frame(
            BY_GROUP, names, willing, begun[-1], completed[(settings.weeks or 0) - 1], *reached, priorities, stranded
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
        people = self.first.sum(axis=(0, 1, 2)) @ self.campaign.takes + self.outset.history.doses[:, :, 0].sum(axis=0)
        weekly = map(supplies.get, self.vaccines)
        return BY_VACCINE.frame(self.plan.name, self.vaccines, people, eligible, np.array(list(weekly), float))

    def first_visits(self) -> pd.DataFrame:
        if self.campaign.contents is None and self.plan.settings.first_week == 1:
            return FIRST_VISITS.empty()
        week, group = at = np.nonzero(people := self._begun(self.first))
        names = np.array([name for name, _ in self._names], object)
        return FIRST_VISITS.frame(self.plan.name, week + 1, names[group], people[at])

    def without_slack(self, quickest: Ints) -> pd.DataFrame:
        begun, steady = (self._begun(first).cumsum(axis=0) for first in (quickest, self.first))
        days = 7 * (begun - steady).sum(axis=0) / (self.campaign.willing.sum(axis=0) @ self._rows_of).clip(min=1)
        reached = _week_of(begun, self.plan.settings.target, self._willing)
        return WITHOUT_SLACK.frame([name for name, _ in self._names], begun[-1], reached, days)

    def regions(self) -> pd.DataFrame:
        """The plan's, with those who are eligible and those whom the campaign reaches."""
        if not self._has_unwilling:
            return self.plan.regions.drop(columns=ELIGIBLE, errors="ignore")
        history = self.outset.history
        reached = history.by_region + history.remaining.by_region(self.first.sum(axis=(0, 3)))
        return self.plan.regions.assign(**{ELIGIBLE: self._eligible(self.groups), IN_CAMPAIGN: reached})


def _week_of(so_far: Ints, percent: float, willing: Ints) -> Floats:
    """For each group, the week in which that share is reached, or NaN."""
    goal = np.array([math.ceil(people * Fraction(f"{percent:.15g}") / 100) for people in willing.tolist()])
    return np.where((goal > 0) & (so_far[-1] >= goal), (so_far < goal).sum(axis=0) + 1, np.nan)
