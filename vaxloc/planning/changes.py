"""How a plan differs from the Current plan, as a table of a result."""

from __future__ import annotations

import numpy as np
import pandas as pd

from vaxloc.base.arrays import Ints, Mask, run_starts, totals
from vaxloc.engine.model.pairs import Pairs, Plan
from vaxloc.planning.in_force import InForce
from vaxloc.planning.setup import Setup
from vaxloc.results.result import Change
from vaxloc.results.tables import CHANGES


def changes(setup: Setup, scenario: str, plan: Plan, opened: Mask) -> pd.DataFrame:
    """Each kind in the order of its sheet."""
    before = setup.in_force
    if before is None:
        return CHANGES.empty()
    stations, regions = setup.stations[["ID", "Name"]].to_numpy(), setup.regions[["ID", "Name"]].to_numpy()

    def of_stations(change: Change, are_changed: Mask, loads: Ints) -> pd.DataFrame:
        rows = np.flatnonzero(are_changed)
        rows = rows[np.argsort(setup.stations.index.to_numpy()[rows])]
        return CHANGES.frame(scenario, change.value, *stations[rows].T, "", "", "", loads[rows])

    moved = np.flatnonzero(before.moving.of(plan.pairs) > 0)
    moved = moved[np.argsort(setup.regions.index.to_numpy()[plan.pairs.region[moved]], kind="stable")]
    pairs = plan.pairs[moved]
    source = stations[_losing_most(before, plan, len(regions))[pairs.region], 0]
    parts = [
        of_stations(Change.OPENS, opened & ~before.is_used, plan.loads(len(opened))),
        of_stations(Change.CLOSES, before.is_used & ~opened, before.loads),
        CHANGES.frame(
            scenario,
            Change.MOVES.value,
            *stations[pairs.station].T,
            *regions[pairs.region].T,
            source,
            plan.people[moved],
        ),
    ]
    filled = [part for part in parts if len(part)]
    return pd.concat(filled, ignore_index=True) if filled else CHANGES.empty()


def _losing_most(before: InForce, plan: Plan, regions: int) -> Ints:
    """For each region, that of its old stations whose share of it shrinks most."""
    staying = plan.people_on(Pairs(before.region, before.station, np.zeros(len(before.region))))
    then = before.people / np.maximum(totals(before.region, before.people, regions), 1)[before.region]
    now = staying / np.maximum(totals(plan.pairs.region, plan.people, regions), 1)[before.region]
    order = np.lexsort((now - then, before.region))
    first, station = order[run_starts(before.region[order])], np.zeros(regions, np.int64)
    station[before.region[first]] = before.station[first]
    return station
