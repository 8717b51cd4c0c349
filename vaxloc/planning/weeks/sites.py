"""The stations of a calendar: the plan's, those that gave doses before, and those that take over from either."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import pandas as pd

from vaxloc.base.arrays import Ints, Mask
from vaxloc.planning.places import numbers
from vaxloc.planning.setup import Setup
from vaxloc.planning.succession import Heirs, remoteness
from vaxloc.results.result import MOBILE, MOBILE_NAME, Result
from vaxloc.results.teams import room_of_teams
from vaxloc.study.dates import station_weeks


@dataclass(frozen=True)
class Handover:
    station: int
    week: int  # the first in which it does not work
    heir: int  # or -1
    is_named: bool


@dataclass(frozen=True, eq=False)
class Sites:
    setup: Setup
    frame: pd.DataFrame  # ID, Name, Capacity, Rate, Staffed, and the First and Last week, in the text order of the IDs
    is_open: Mask  # by planned week and site
    place: Ints  # the same: the site that has its people then
    handovers: tuple[Handover, ...]

    @staticmethod
    def of(setup: Setup, plan: Result, weeks: Ints, earlier: Collection[str], *, has_teams: bool) -> Sites:
        """`earlier` are the IDs of those that have worked before these `weeks`."""
        stations, settings = setup.stations, plan.settings
        is_planned = stations["ID"].isin(plan.staffing["Station"]).to_numpy()
        first, last = station_weeks(stations, settings)
        last = np.where(is_planned | stations["Offered"], last, -np.inf)
        is_site = is_planned | stations["ID"].isin(earlier).to_numpy()
        handovers = _handovers(setup, plan, first, last, weeks, is_planned, is_site)
        is_site[[each.heir for each in handovers if each.heir >= 0]] = True
        frame = stations[["ID", "Name", "Capacity", "Rate"]].assign(Staffed=True, First=first, Last=last)[is_site]
        if has_teams:
            room, rate = room_of_teams(plan), settings.vaccinations_per_physician
            rows = [*frame.to_numpy().tolist(), [MOBILE, MOBILE_NAME, room, rate, False, -np.inf, np.inf]]
            frame = pd.DataFrame(sorted(rows), columns=frame.columns)
        frame = frame.reset_index(drop=True)
        site = np.append(numbers(frame, stations["ID"]), -1).tolist()
        handovers = [Handover(site[each.station], each.week, site[each.heir], each.is_named) for each in handovers]
        place = np.tile(np.arange(len(frame)), (len(weeks), 1))
        for each in (each for each in handovers if each.heir >= 0):
            place[(place == each.station) & (weeks >= each.week)[:, None]] = each.heir
        is_open = (frame["First"].to_numpy() <= weeks[:, None]) & (weeks[:, None] <= frame["Last"].to_numpy())
        return Sites(setup, frame, is_open, place, tuple(handovers))

    def __len__(self) -> int:
        return len(self.frame)

    def neighbours(self, site: int) -> Ints:
        """Whoever has its people now, and then the nearest first. The teams have none."""
        stations = numbers(self.setup.stations, self.frame["ID"])
        if stations[site] < 0:
            return np.zeros(0, dtype=np.int64)
        far = np.append(remoteness(self.setup, int(stations[site])), np.inf)[stations]
        far[self.place[0, site]] = -1
        return np.array([other for other in np.argsort(far, kind="stable").tolist() if other != site], dtype=np.int64)


def _handovers(
    setup: Setup, plan: Result, first: np.ndarray, last: np.ndarray, weeks: Ints, is_planned: Mask, is_site: Mask
) -> list[Handover]:
    """In the order of their weeks, and in the engine's numbers."""
    journeys = plan.assignments[plan.assignments["People"] > 0]
    region, station = numbers(setup.regions, journeys["Region"]), numbers(setup.stations, journeys["Station"])
    people, is_working, is_holding = journeys["People"].to_numpy(np.int64), is_planned.copy(), is_site.copy()
    found = []
    for week in weeks.tolist():
        if not len(ending := np.flatnonzero(is_holding & (last < week))):
            continue
        heirs = Heirs(setup, last < week, is_working & (first <= week))
        for ended in ending.tolist():
            own = station == ended
            if not own.any() and (before := setup.in_force):
                heir = heirs.of(ended, before.region, before.people * (before.station == ended))
            else:
                heir = heirs.of(ended, region[own], people[own])
            found.append(Handover(ended, week, heir, heirs.named(ended) >= 0))
            is_holding[ended] = False
            if heir >= 0:
                station[own], is_holding[heir] = heir, True
                is_working[heir] |= is_working[ended]
    return found
