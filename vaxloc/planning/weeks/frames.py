"""A calendar as the tables of a result."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from vaxloc.base.arrays import Floats, Ints
from vaxloc.campaign.limits import Limit, held_back
from vaxloc.campaign.model import Campaign
from vaxloc.planning.weeks.catchments import Catchments
from vaxloc.results.result import HeldBack, Result
from vaxloc.results.tables import BY_GROUP, CALENDAR, DOSES_BY_WEEK, NEARLY_ALL, ROTA, ResultTable
from vaxloc.study.campaign.rows import Group


@dataclass(frozen=True, eq=False)
class Frames:
    plan: Result
    campaign: Campaign
    first: Ints
    catchments: Catchments
    groups: Sequence[Group]
    vaccines: Sequence[str]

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

    def calendar(self, usable: Ints) -> pd.DataFrame:
        weeks, given = len(self._load), self._load.sum(axis=1)
        second = self.campaign.second(self.first.sum(axis=(1, 2))).sum(axis=1)[:weeks]
        stock, physicians = usable.sum(axis=1)[:weeks] - given.cumsum(), self.campaign.staff(self._load).sum(axis=1)
        causes = self._causes(self._held_back.sum(axis=1), Limit.SUPPLY)
        return self._frame(CALENDAR, np.arange(1, weeks + 1), given - second, second, stock, physicians, causes)

    def doses_by_week(self) -> pd.DataFrame:
        given, second = self.campaign.given(self.first), self.campaign.second(self.first)
        week, station, group, vaccine = at = np.nonzero(given)
        names = np.array([each.name for each in self.groups], object)[group], np.array(self.vaccines, object)[vaccine]
        return self._frame(
            DOSES_BY_WEEK, week + 1, *self._stations(station), *names, given[at] - second[at], second[at]
        )

    def rota(self) -> pd.DataFrame:
        """A station without doses has a row only where its lack of room is the cause."""
        causes = self._causes(self._held_back, Limit.CAPACITY)
        week, station = at = np.nonzero((self._load > 0) | (causes == HeldBack.CAPACITY.value))
        waiting = self._held_back.sum(axis=2)[np.minimum(week, self.campaign.weeks - 1), station]
        physicians = self.campaign.staff(self._load)[at]
        return self._frame(ROTA, week + 1, *self._stations(station), self._load[at], physicians, waiting, causes[at])

    def by_group(self) -> pd.DataFrame:
        campaign, stranded = self.campaign, self.catchments.stranded.sum(axis=0)
        first, willing = self.first.sum(axis=1), campaign.willing.sum(axis=0) + stranded
        last = np.where(campaign.interval > 0, campaign.second(first), campaign.given(first))
        begun, completed = (doses.sum(axis=2).cumsum(axis=0) for doses in (first, last))
        target = self.plan.settings.target
        reached = [
            _week_of(n, share, willing) for n, share in ((begun, target), (completed, target), (begun, NEARLY_ALL))
        ]
        names, priorities = zip(*((group.name, group.priority) for group in self.groups), strict=True)
        return self._frame(
            BY_GROUP, names, willing, begun[-1], completed[campaign.weeks - 1], *reached, priorities, stranded
        )


def _week_of(so_far: Ints, percent: float, willing: Ints) -> Floats:
    """For each group, the week in which that share is reached, or NaN."""
    goal = np.array([math.ceil(people * Fraction(f"{percent:.15g}") / 100) for people in willing.tolist()])
    return np.where((goal > 0) & (so_far[-1] >= goal), (so_far < goal).sum(axis=0) + 1, np.nan)
