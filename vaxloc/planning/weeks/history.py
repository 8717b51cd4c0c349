"""What happened before the first week planned, and what it leaves to do."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from vaxloc.base.arrays import Ints
from vaxloc.campaign.sharing import level_up
from vaxloc.planning.in_force import InForce
from vaxloc.planning.places import numbers
from vaxloc.planning.setup import Setup
from vaxloc.planning.weeks.catchments import Catchments
from vaxloc.planning.weeks.sites import Sites
from vaxloc.planning.weeks.tallies import FirstDoses, SecondDoses, tallies
from vaxloc.results.result import MOBILE
from vaxloc.study.campaign.given import DOSES
from vaxloc.study.campaign.rows import Group, Vaccine
from vaxloc.study.dates import week_number
from vaxloc.study.settings import Settings
from vaxloc.study.tables import Tables


def given_rows(tables: Tables, settings: Settings) -> pd.DataFrame:
    """Doses given, with each Week as a number. Without teams in this scenario, theirs have no station."""
    rows = tables.doses_given
    if rows is None:
        return pd.DataFrame(columns=["Week", "Station", "Group", "Vaccine", *DOSES])
    weeks = {when: week_number(when, settings.start_date) for when in set(rows["Week"])}
    rows = rows.assign(Week=rows["Week"].map(weeks))
    return rows if settings.mobile_teams or settings.routes_teams else rows.replace({"Station": {MOBILE: ""}})


def earlier_stations(tables: Tables, rows: pd.DataFrame) -> set[str]:
    if not len(rows):
        return set()
    return {*rows["Station"], *([] if tables.current_plan is None else tables.current_plan["Station"])}


@dataclass(frozen=True, eq=False)
class History:
    doses: Ints  # by past week, vaccine, and first or second
    begun: Ints  # by past week and group: the people with their first dose
    completed: Ints  # the same, with their last
    owed: Ints  # by week of the first dose, site, group and vaccine
    before: Ints  # by site and group: those of its people of today who have had a first dose
    by_region: Ints  # who have
    remaining: Catchments
    passed_on: Ints  # by site: first doses beyond its own people
    beyond: Ints  # by group: people beyond all who are willing
    unmatched: Ints  # by site, and last without one: second doses without a first

    @staticmethod
    def of(
        rows: pd.DataFrame, sites: Sites, today: Catchments, groups: Sequence[Group], vaccines: Sequence[Vaccine]
    ) -> History:
        weeks, names = sites.setup.settings.first_week - 1, [vaccine.name for vaccine in vaccines]
        rows = rows.assign(
            Week=rows["Week"] - 1,
            Site=numbers(sites.frame, rows["Station"]),
            Vaccine=pd.Index(names, dtype=object).get_indexer(pd.Index(rows["Vaccine"], dtype=object)),
        )
        doses = np.zeros((weeks, len(names), 2), dtype=np.int64)
        np.add.at(doses, (rows["Week"].to_numpy(np.int64), rows["Vaccine"].to_numpy()), rows[DOSES].to_numpy(np.int64))
        then = _served_then(sites, today) if len(rows) else today
        firsts, seconds = (list(tallies(rows, column, len(sites))) for column in DOSES)
        first = FirstDoses(then.willing, groups, vaccines, weeks)
        first.count(firsts, sites.neighbours)
        second = SecondDoses(first)
        second.match(seconds, firsts, sites.place[0])
        remaining, beyond = _remaining(today, then, first.counted, first.beyond)
        by_region = (today.of_regions - remaining.of_regions).sum(axis=1)
        completed, before = first.done + second.matched, today.willing - remaining.willing
        rest = remaining, first.passed_on, beyond, second.unmatched
        return History(doses, first.people, completed, second.owed, before, by_region, *rest)

    def due(self, intervals: Ints, horizon: int) -> Ints | None:
        """By planned week, site and vaccine. What is overdue is due at once."""
        if not self.owed.any():
            return None
        weeks, sites, *_ = self.owed.shape
        due = np.zeros((horizon, sites, len(intervals)), dtype=np.int64)
        for week, vaccine in np.argwhere(self.owed.any(axis=(1, 2))).tolist():
            due[max(week + intervals[vaccine] - weeks, 0), :, vaccine] += self.owed[week, :, :, vaccine].sum(axis=1)
        return due

    def overdue(self, intervals: Ints) -> Ints:
        """By site."""
        is_past = np.arange(len(self.owed))[:, None] + intervals[: self.owed.shape[3]] < len(self.owed)
        overdue: Ints = (self.owed.sum(axis=2) * is_past[:, None]).sum(axis=(0, 2))
        return overdue

    def by_group(self, second: Ints) -> Ints:
        """The owed doses by week, site, group and vaccine. The oldest get theirs first, and then by priority."""
        weeks, sites, groups, vaccines = self.owed.shape
        if not second.any():
            return np.zeros((len(second), sites, groups, vaccines), dtype=np.int64)
        queue = self.owed.swapaxes(1, 2).reshape(weeks * groups, sites, vaccines)
        ahead = queue.cumsum(axis=0) - queue
        so_far = [
            np.clip(given - ahead, 0, queue).reshape(weeks, groups, sites, vaccines).sum(axis=0)
            for given in second[:, :, :vaccines].cumsum(axis=0)
        ]
        return np.diff(so_far, axis=0, prepend=0).swapaxes(1, 2)


def _served_then(sites: Sites, today: Catchments) -> Catchments:
    """By the Current plan, for the regions that it has."""
    setup: Setup = sites.setup
    if (rows := setup.tables.current_plan) is None:
        return today
    regions = setup.tables.regions.assign(Demand=np.append(setup.demand, 0)[setup.numbering[0]])
    plan = InForce.of(rows, regions, sites.frame)
    has_people = np.bincount(plan.region, plan.people, len(regions))[plan.region] > 0
    share = np.where(has_people, plan.people, 1)
    # It does not list the teams' visits, so the regions that they share with stations stay as they are today.
    is_visited = np.isin(plan.region, today.region[~sites.frame["Staffed"].to_numpy(bool)[today.station]])
    is_listed = (share > 0) & ~is_visited
    return today.with_shares(plan.region[is_listed], plan.station[is_listed], share[is_listed].astype(float))


def _remaining(today: Catchments, then: Catchments, counted: Ints, beyond: Ints) -> tuple[Catchments, Ints]:
    """Today's, without the people who are `counted` at the sites of then. And those `beyond` even the stranded."""
    if not (counted.any() or beyond.any()):
        return today, beyond
    had = _shared(counted, then.station, then.parts)
    # Those who stay with their station keep its share of vaccinated people, and those who move take theirs along.
    sites = len(counted)
    at = pd.Index(then.region * sites + then.station).get_indexer(pd.Index(today.region * sites + today.station))
    nobody = np.zeros((1, had.shape[1]), dtype=np.int64)
    people_then, had_then = (np.vstack([each, nobody])[at] for each in (then.parts, had))
    staying = np.minimum(people_then, today.parts)
    kept = np.minimum(np.ceil(had_then * (staying / np.maximum(people_then, 1)) - 1e-6), staying).astype(np.int64)
    moving = then.by_row(had) - today.by_row(kept)
    parts = today.parts - kept - _shared(moving, today.region, today.parts - staying)
    stranded = np.maximum(today.stranded - moving, 0)
    came_anyway = _shared(beyond[None], np.zeros(len(stranded), dtype=np.int64), stranded)
    return replace(today, parts=parts, stranded=stranded - came_anyway), beyond - came_anyway.sum(axis=0)


def _shared(people: Ints, owner: Ints, parts: Ints) -> Ints:
    """Each owner's people of each group among its parts, in proportion, and as far as they go."""
    groups = parts.shape[1]
    pool = (owner[:, None] * groups + np.arange(groups)).ravel()
    return level_up(people.ravel(), pool, 0 * pool, parts.ravel(), parts.ravel()).reshape(parts.shape)
