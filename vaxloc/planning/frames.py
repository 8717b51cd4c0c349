"""A plan as the tables of a result."""

from __future__ import annotations

import numpy as np
import pandas as pd

from vaxloc.base.arrays import Ints, Mask, ceil_div, totals
from vaxloc.engine.analysis.closures import Closures
from vaxloc.engine.model.pairs import Pairs, Plan
from vaxloc.planning.detours import nearest_open
from vaxloc.planning.setup import Setup
from vaxloc.results import tables
from vaxloc.results.tables import ASSIGNMENTS, CLOSURES, STAFFING
from vaxloc.study import own_values as own
from vaxloc.study.schema import MUST_GO_TO, OWN_FEE, OWN_RATE, OWN_UPTAKE, OWN_WAGE, VACCINATED
from vaxloc.study.shown_columns import KNOWN_OPENING_COST, POSTCODES


def assignments(setup: Setup, scenario: str, plan: Plan, opened: Mask) -> pd.DataFrame:
    """In the order of the Regions sheet."""
    order = np.argsort(setup.regions.index.to_numpy()[plan.pairs.region], kind="stable")
    return _journeys(setup, scenario, plan.pairs[order], plan.people[order], opened)


def without_people(setup: Setup, scenario: str, pairs: Pairs, opened: Mask) -> pd.DataFrame:
    """As assignments."""
    return _journeys(setup, scenario, pairs, 0, opened)


def _journeys(setup: Setup, scenario: str, pairs: Pairs, people: Ints | int, opened: Mask) -> pd.DataFrame:
    regions = setup.regions[["ID", "Name"]].to_numpy()[pairs.region].T
    stations = setup.stations[["ID", "Name"]].to_numpy()[pairs.station].T
    nearest, detour = nearest_open(setup, pairs, opened)
    nearest_ids = np.append(setup.stations["ID"].to_numpy(object), "")[nearest]
    return ASSIGNMENTS.frame(scenario, *regions, *stations, people, pairs.distance, nearest_ids, detour)


def staffing(setup: Setup, scenario: str, plan: Plan, opened: Mask) -> pd.DataFrame:
    """In the order of the Stations sheet."""
    rows = np.flatnonzero(opened)
    rows = rows[np.argsort(setup.stations.index.to_numpy()[rows])]
    people, per_physician = plan.loads(len(opened))[rows], setup.rates[rows]
    physicians = ceil_div(people, per_physician)
    utilization = people / np.maximum(physicians * per_physician, 1)
    stations = setup.stations[["ID", "Name", "State"]].to_numpy()[rows].T
    container = setup.settings.doses_per_container
    wasted = -people % container if container else np.nan
    frame = STAFFING.frame(
        scenario, *stations, people, physicians, utilization, wasted, setup.stations["Type"].to_numpy()[rows]
    )
    if curve := setup.turnout:
        coming = plan.people * np.interp(plan.pairs.distance, *curve)
        frame.insert(len(frame.columns) - 1, tables.EXPECTED, totals(plan.pairs.station, coming, len(opened))[rows])
    return frame


def regions(setup: Setup) -> pd.DataFrame:
    """All of the sheet's."""
    every, settings = setup.tables.regions, setup.settings
    further: dict[str, object] = {}
    for shown, column in (("Area", settings.area_column), ("Postcode", POSTCODES)):
        if column != "State" and column in every:
            further[shown] = every[column]
    if own.has_own_radii(every, settings):
        radii = own.radii(every, settings)
        further[tables.OWN_RADIUS] = np.where(np.isinf(radii), np.nan, radii)
    if own.has_own(every, MUST_GO_TO):
        further[tables.MUST_GO_TO] = every[own.key_of(MUST_GO_TO)].str.replace(own.BETWEEN_IDS, "; ")
    if own.has_own(every, VACCINATED):
        further[tables.TARGET] = target = own.whole_target(every, settings)
        further[tables.VACCINATED] = np.minimum(own.own_numbers(every, VACCINATED, 0), target)
    if settings.uptake is not None:
        further[tables.ELIGIBLE] = every[settings.demand_basis].fillna(0)
    if own.has_own(every, OWN_UPTAKE):
        further[tables.OWN_UPTAKE] = own.uptakes(every, settings)
    return every[list(tables.REGIONS.headings)].assign(**further)  # type: ignore[arg-type]


def offered(setup: Setup, shown: Mask) -> pd.DataFrame:
    column, every = setup.settings.area_column, setup.stations
    stations = every.assign(**{"Opening cost": every[KNOWN_OPENING_COST]})[list(tables.STATIONS.headings)]
    if column != "State" and (column in every or setup.has_area_limits):
        stations = stations.assign(Area=setup.station_areas(column))
    if own.has_own(every, OWN_RATE):
        stations = stations.assign(**{tables.OWN_RATE: setup.rates})
    for rule, usual in ((OWN_FEE, setup.settings.cost_per_dose), (OWN_WAGE, setup.settings.cost_per_physician)):
        if own.has_own(every, rule):
            stations = stations.assign(**{rule.name: own.own_numbers(every, rule, usual or np.nan)})
    return stations[shown].sort_index().reset_index(drop=True)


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
