"""Where a campaign stands when the first week planned begins, and the search's arrays for the rest."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from vaxloc.campaign.containers import Containers
from vaxloc.campaign.model import Campaign
from vaxloc.planning.setup import Setup
from vaxloc.planning.weeks.catchments import Catchments, trips_of
from vaxloc.planning.weeks.history import History, earlier_stations, given_rows
from vaxloc.planning.weeks.sites import Sites
from vaxloc.planning.weeks.stock import Stock
from vaxloc.results.result import MOBILE, Result
from vaxloc.study.campaign.rows import CampaignRows, Group
from vaxloc.study.campaign.supply import weekly_supplies
from vaxloc.study.campaign.willing import willing_people
from vaxloc.study.tables import Tables

_MOST_CELLS = 10**8


@dataclass(frozen=True, eq=False)
class Outset:
    plan: Result
    rows: CampaignRows
    groups: Sequence[Group]
    given: pd.DataFrame
    sites: Sites
    catchments: Catchments  # of all the willing
    joining: pd.DataFrame
    history: History
    stocks: Sequence[Stock]

    @staticmethod
    def of(tables: Tables, plan: Result) -> Outset:
        settings, rows = plan.settings, tables.campaign
        assert rows and settings.weeks
        groups, given, start = rows.groups_or(settings.demand_basis), given_rows(tables, settings), settings.first_week
        weeks = np.arange(start, max(settings.weeks, start) + max(each.interval for each in rows.vaccines) + 1)
        people = willing_people(tables.regions, groups, settings)
        trips, joining = trips_of(tables, plan, people.sum(axis=1) > 0)
        has_teams = MOBILE in {*trips["Station"], *given["Station"]}
        sites = Sites.of(Setup.of(tables, settings), plan, weeks, earlier_stations(tables, given), has_teams=has_teams)
        if max(settings.weeks, start) * len(sites) * len(groups) * len(rows.vaccines) > _MOST_CELLS:
            raise MemoryError
        catchments = Catchments.of(people, trips, tables.regions, sites.frame)
        history = History.of(given, sites, catchments, groups, rows.vaccines)
        steady = {} if rows.deliveries else weekly_supplies(rows, tables.regions, settings)
        stocks = [
            Stock.of(vaccine, rows, settings, steady.get(vaccine.name, 0), history.doses[:, at].sum(axis=1), len(weeks))
            for at, vaccine in enumerate(rows.vaccines)
        ]
        return Outset(plan, rows, groups, given, sites, catchments, joining, history, stocks)

    @cached_property
    def campaign(self) -> Campaign:
        settings, rows, sites, history = self.plan.settings, self.rows, self.sites, self.history
        joined = sorted({choice for group in self.groups for choice in group.joined})
        kinds, horizon = [*((name,) for name in rows.names), *joined], len(sites.place)
        interval = np.array([*(vaccine.interval for vaccine in rows.vaccines), *[0] * len(joined)])
        willing, due = history.remaining.willing, history.due(interval, horizon)
        people, most = int(willing.sum() + history.owed.sum()), settings.max_physicians
        return Campaign(
            weeks=max((settings.weeks or 0) - settings.first_week + 1, 0),
            willing=willing,
            capacity=np.fmin(sites.frame["Capacity"].to_numpy(float), 1e15).astype(np.int64),
            staffed=sites.frame["Staffed"].to_numpy(bool),
            rank=np.unique([group.priority for group in self.groups], return_inverse=True)[1],
            allowed=np.array([[kind in group.choices(rows.names) for kind in kinds] for group in self.groups]),
            interval=interval,
            # Doses beyond all need would only strain the solvers' precision.
            usable=np.minimum(np.column_stack([stock.may_be_given for stock in self.stocks]), 2 * people),
            per_physician=sites.frame["Rate"].to_numpy(np.int64),
            physicians=None if most is None else np.full(horizon, min(most, people + 1)),
            holds_back=settings.second_doses == "hold back",
            contents=np.array([[name in kind for name in rows.names] for kind in kinds]) if joined else None,
            containers=self._containers(2 * people),
            is_open=None if sites.is_open.all() else sites.is_open,
            place=sites.place if any(each.heir >= 0 for each in sites.handovers) else None,
            before=history.before if history.before.any() else None,
            due=due,
        )

    def _containers(self, most_doses: int) -> dict[int, Containers]:
        """Those that can run out. Doses that were worked out are no deliveries, but what to order."""
        settings = self.plan.settings
        if settings.format_version < 2 or settings.is_worked_out:
            return {}
        found = {}
        for at, each in enumerate(stock.containers for stock in self.stocks):
            enough = int(each.needed(np.array(most_doses))) + len(self.sites)
            if each.yields != 1 and each.at_hand[0] < enough:
                found[at] = Containers(each.yields, np.minimum(each.at_hand, enough))
        return found
