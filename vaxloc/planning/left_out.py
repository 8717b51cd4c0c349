"""The people whom a plan leaves out or has visited, as the tables of a result."""

from __future__ import annotations

import numpy as np
import pandas as pd

from vaxloc.base.arrays import Ints, Mask, mask_of, whole_totals
from vaxloc.engine.model.pairs import Plan
from vaxloc.planning.area_limits import MAX_PHYSICIANS
from vaxloc.planning.setup import Setup
from vaxloc.results.result import Reason
from vaxloc.results.tables import EXPECTED, UNSERVED, VISITS
from vaxloc.study.own_values import are_visit_only


def _in_sheet_order(setup: Setup, people: Ints) -> Ints:
    rows = np.flatnonzero(people > 0)
    return rows[np.argsort(setup.regions.index.to_numpy()[rows])]


def unserved(setup: Setup, scenario: str, plan: Plan, opened: Mask) -> pd.DataFrame:
    count = len(setup.regions)
    left = setup.demand - whole_totals(plan.pairs.region, plan.people, count) - plan.visited(count)
    rows = _in_sheet_order(setup, left)
    reasons = _reasons(setup, plan, opened)[rows] if len(rows) else np.empty(0, object)
    return UNSERVED.frame(scenario, *setup.regions[["ID", "Name"]].to_numpy()[rows].T, left[rows], reasons)


def _reasons(setup: Setup, plan: Plan, opened: Mask) -> np.ndarray:
    """For each region the first that is true, should it have people left."""
    settings, count = setup.settings, len(setup.regions)
    if settings.assignment != "optimize":
        reason = Reason.NONE_OPEN if settings.assignment == "current" else Reason.NOT_LISTED
        return np.full(count, reason.value, dtype=object)
    load, reach = plan.loads(len(opened)), setup.reach
    has_room = opened & ~(load >= setup.stations["Capacity"].to_numpy(float))
    has_time = has_room & ~(_are_out_of_staff(setup, plan) & (load % setup.rates == 0))

    def lack(stations: Mask) -> Mask:
        return np.isinf(reach.shortest(stations))

    is_bound = mask_of(plan.pairs.region[~has_time[plan.pairs.station]], count) | (plan.visited(count) > 0)
    causes = {
        Reason.NOT_VISITED: are_visit_only(setup.regions),
        Reason.NONE_IN_REACH: lack(setup.stations["Usable"].to_numpy()),
        Reason.NONE_OPEN: lack(opened),
        Reason.FULL: lack(has_room),
        Reason.NO_PHYSICIAN: lack(has_time),
        Reason.NOT_SPLIT: is_bound & (not settings.split_regions),
    }
    return np.select(list(causes.values()), [reason.value for reason in causes], Reason.PASSED_OVER.value).astype(
        object
    )


def _are_out_of_staff(setup: Setup, plan: Plan) -> Mask:
    """The stations that may not get another physician."""
    physicians, most = setup.physicians(plan), setup.settings.max_physicians
    are_out = np.full(len(physicians), most is not None and physicians.sum() >= most)
    if setup.has_area_limits:
        limits = setup.area_limits
        are_out |= np.append(limits.sums(physicians) >= limits.cells[MAX_PHYSICIANS], False)[limits.of_station]
    return are_out


def visits(setup: Setup, scenario: str, plan: Plan, opened: Mask) -> pd.DataFrame:
    """With the nearest open station, in the radius or not, from which a team might set out."""
    people = plan.visited(len(setup.regions))
    rows = _in_sheet_order(setup, people)
    nearest = setup.routes.of_regions(rows, opened, 1)
    station, distance = np.full(len(people), "", dtype=object), np.full(len(people), np.nan)
    station[nearest.region], distance[nearest.region] = (
        setup.stations["ID"].to_numpy()[nearest.station],
        nearest.distance,
    )
    regions = setup.regions[["ID", "Name"]].to_numpy()[rows].T
    frame = VISITS.frame(scenario, *regions, people[rows], station[rows], distance[rows])
    if curve := setup.turnout:
        frame[EXPECTED] = people[rows] * np.interp(0, *curve)
    return frame
