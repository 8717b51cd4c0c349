"""A plan as the tables of a result."""

from __future__ import annotations

import numpy as np
import pandas as pd

from vaxloc.base.arrays import Mask, ceil_div
from vaxloc.engine.analysis.closures import Closures
from vaxloc.engine.model.pairs import Pairs, Plan
from vaxloc.planning.setup import Setup
from vaxloc.results.tables import ASSIGNMENTS, CLOSURES, STAFFING


def assignments(setup: Setup, scenario: str, plan: Plan) -> pd.DataFrame:
    """In the order of the Regions sheet."""
    order = np.argsort(setup.regions.index.to_numpy()[plan.pairs.region], kind="stable")
    pairs = plan.pairs[order]
    regions = setup.regions[["ID", "Name"]].to_numpy()[pairs.region].T
    stations = setup.stations[["ID", "Name"]].to_numpy()[pairs.station].T
    return ASSIGNMENTS.frame(scenario, *regions, *stations, plan.people[order], pairs.distance)


def staffing(setup: Setup, scenario: str, plan: Plan, opened: Mask) -> pd.DataFrame:
    """In the order of the Stations sheet."""
    rows = np.flatnonzero(opened)
    rows = rows[np.argsort(setup.stations.index.to_numpy()[rows])]
    people, per_physician = plan.loads(len(opened))[rows], setup.settings.vaccinations_per_physician
    physicians = ceil_div(people, per_physician)
    utilization = people / np.maximum(physicians * per_physician, 1)
    stations = setup.stations[["ID", "Name", "State"]].to_numpy()[rows].T
    container = setup.settings.doses_per_container
    wasted = -people % container if container else np.nan
    return STAFFING.frame(scenario, *stations, people, physicians, utilization, wasted)


def closures(setup: Setup, scenario: str, found: Closures, opened: Mask) -> pd.DataFrame:
    rows = np.flatnonzero(opened)
    rows = rows[np.argsort(setup.stations.index.to_numpy()[rows])]
    # The blank last row is what a stand-in of -1 picks.
    stations = np.vstack((setup.stations[["ID", "Name"]].to_numpy(), ["", ""]))
    figures = (found.moved, found.extra_travel, found.beyond_radius, found.stranded)
    return CLOSURES.frame(
        scenario,
        *stations[rows].T,
        *(figure[rows] for figure in figures),
        *stations[found.stand_in[rows]].T,
        found.over_capacity[rows],
    )


def without_people(setup: Setup, scenario: str, pairs: Pairs) -> pd.DataFrame:
    """As assignments."""
    regions, stations = (side[["ID", "Name"]].to_numpy() for side in (setup.regions, setup.stations))
    return ASSIGNMENTS.frame(scenario, *regions[pairs.region].T, *stations[pairs.station].T, 0, pairs.distance)
