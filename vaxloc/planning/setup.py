"""A scenario's tables and settings as the engine's arrays.

Regions and stations are numbered in the text order of their IDs, so that no tie depends on the order of rows.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from vaxloc.base.arrays import Floats, Ints, Mask, ceil_div
from vaxloc.engine.model.demand import share_doses, size_bounds
from vaxloc.engine.model.eligibility import keep_in_radius, keep_in_state
from vaxloc.engine.model.goal import Goal
from vaxloc.engine.model.named_pairs import WithNamedPairs
from vaxloc.engine.model.objectives import COST, PEOPLE_SERVED, PHYSICIANS, STATIONS, Rates, goal_named
from vaxloc.engine.model.pairs import Pairs, Plan
from vaxloc.engine.model.problem import Limit, Problem
from vaxloc.engine.model.reach import Listed, Reach
from vaxloc.engine.model.restriction import Restriction
from vaxloc.engine.model.service import Teams
from vaxloc.engine.model.sphere import EARTH_KM, Places, Spherical
from vaxloc.engine.restrictions.detour import MaxDetour
from vaxloc.engine.restrictions.splits import SmallestSplit
from vaxloc.planning.area_limits import AreaLimits
from vaxloc.planning.homes import nearest_regions
from vaxloc.planning.in_force import InForce
from vaxloc.reading.numbers.units import converted
from vaxloc.study.own_values import (
    are_visit_only,
    has_own,
    key_of,
    named_pairs,
    own_numbers,
    radii,
    still_to_vaccinate,
)
from vaxloc.study.schema import (
    MUST_GO_TO,
    MUST_NOT_GO_TO,
    OWN_FEE,
    OWN_RATE,
    OWN_STAFF,
    OWN_WAGE,
    VACCINATED,
    VISIT_ONLY,
)
from vaxloc.study.settings import Settings
from vaxloc.study.tables import Tables
from vaxloc.study.what_if import as_asked


@dataclass(frozen=True, eq=False)
class Setup:
    tables: Tables
    settings: Settings
    regions: pd.DataFrame  # those with demand, in the engine's order; Demand is the scenario's
    # In the engine's order, with the Minimum, Capacity and Rate in force. Usable are those Offered, within their dates.
    stations: pd.DataFrame
    routes: Reach  # every route, whatever the rules
    allowed: Reach  # after all rules but the radius

    @staticmethod
    def of(tables: Tables, settings: Settings) -> Setup:
        tables = as_asked(tables, settings)
        regions = _with_demand(_by_id(tables.regions), settings)
        stations = _with_bounds(_by_id(tables.stations), settings, int(regions["Demand"].sum()))
        routes = _routes(tables, settings, regions, stations)
        allowed = routes.only(stations["Usable"].to_numpy())
        if any(has_own(regions, column) for column in (MUST_GO_TO, MUST_NOT_GO_TO, VISIT_ONLY)):
            must, must_not = (allowed.paired(*named_pairs(regions, stations, c)) for c in (MUST_GO_TO, MUST_NOT_GO_TO))
            allowed = WithNamedPairs.of(allowed, must, must_not, are_visit_only(regions))
        if settings.keeps_to_state:
            states = pd.factorize(pd.concat([regions["State"], stations["State"]]))[0].astype(np.int64)
            allowed = keep_in_state(allowed, states[: len(regions)], states[len(regions) :])
        return Setup(tables, settings, regions, stations, routes, allowed)

    @staticmethod
    def of_regions(tables: Tables, settings: Settings, wanted: Mask) -> Setup:
        """For these rows of the Regions sheet alone, whatever their demand."""
        regions = tables.regions.drop(columns=key_of(VACCINATED), errors="ignore").assign(Demand=wanted * 1.0)
        return Setup.of(replace(tables, regions=regions), replace(settings, doses=None, uptake=None))

    @property
    def demand(self) -> Ints:
        return self.regions["Demand"].to_numpy(np.int64)

    @property
    def unit(self) -> str:
        return self.settings.distance_unit

    @cached_property
    def numbering(self) -> tuple[Ints, Ints]:
        """The engine's number for each row of Regions and of Stations; -1 for a region without demand."""
        return _numbering(self.regions, len(self.tables.regions)), _numbering(self.stations, len(self.stations))

    @property
    def teams(self) -> Teams:
        settings = self.settings
        people = min(settings.mobile_teams * settings.per_team, int(self.demand.sum()))
        return Teams(people, min(settings.mobile_teams * settings.visits_per_mobile_team, len(self.regions)))

    @cached_property
    def radii(self) -> Floats:
        return radii(self.regions, self.settings)

    @property
    def has_radius(self) -> bool:
        return bool(np.isfinite(self.radii).any())

    @property
    def rates(self) -> Ints:
        """Of one physician, at each station."""
        return self.stations["Rate"].to_numpy(np.int64)

    def physicians(self, plan: Plan) -> Ints:
        return ceil_div(plan.loads(len(self.stations)), self.rates)

    @cached_property
    def in_force(self) -> InForce | None:
        rows = self.tables.current_plan
        return None if rows is None else InForce.of(rows, self.regions, self.stations)

    @property
    def turnout(self) -> tuple[Floats, Floats] | None:
        """Distances, and the share who come from each."""
        curve = self.tables.turnout
        return None if curve is None else (curve["Distance"].to_numpy(float), curve["Turnout %"].to_numpy(float) / 100)

    def goal(self, name: str) -> Goal:
        settings, opening = self.settings, self.stations["Opening cost"].fillna(0).to_numpy(float)
        areas = pd.factorize(self.regions[settings.area_column])[0].astype(np.int64)
        wages = settings.periods_paid * own_numbers(self.stations, OWN_WAGE, settings.cost_per_physician)
        fees = settings.periods_paid * own_numbers(self.stations, OWN_FEE, settings.cost_per_dose)
        fare, near = settings.periods_paid * settings.cost_per_person_km, settings.coverage_distance or 0
        rates = Rates(opening, wages, fare, near, areas, fees if fees.any() else None, turnout=self.turnout)
        if before := self.in_force:
            rates = replace(rates, is_new=~before.is_used, moving=before.moving)
        return goal_named(name, rates)

    @cached_property
    def homes(self) -> Ints:
        """For each station, the row on Regions of the nearest region, or -1."""
        routes, with_demand = self.tables.routes_of(self.settings), self.regions.index.to_numpy()
        homes: Ints = nearest_regions(self.tables, routes, with_demand)[self.stations.index.to_numpy()]
        return homes

    def station_areas(self, column: str) -> NDArray[np.object_]:
        """Each station's own cell in that column, or else that of its nearest region."""
        own = self.stations[column].to_numpy(object) if column in self.stations else np.full(len(self.stations), "")
        if (own != "").all():
            return own
        return np.where(own != "", own, np.append(self.tables.regions[column].to_numpy(object), "")[self.homes])

    @property
    def has_area_limits(self) -> bool:
        return bool(self.settings.min_stations_per_area) or self.tables.areas is not None

    @cached_property
    def area_limits(self) -> AreaLimits:
        column = self.settings.area_column
        return AreaLimits.of(self.tables, self.settings, set(self.regions[column]), self.station_areas(column))

    @property
    def most_unserved(self) -> int:
        """From the decimals as the planner typed them, which binary fractions would miss by a hair."""
        if self.settings.routes_teams:  # the target is theirs to meet
            return int(self.demand.sum())
        return math.floor(int(self.demand.sum()) * (100 - Fraction(f"{self.settings.least_served:.15g}")) / 100)

    @cached_property
    def reach(self) -> Reach:
        """After every rule."""
        if not self.has_radius:
            return self.allowed
        return keep_in_radius(
            self.allowed, self.radii, or_nearest=self.settings.when_beyond_radius == "nearest station"
        )

    def _restrictions(self) -> Iterator[Restriction]:
        settings = self.settings
        if self.has_area_limits:
            yield from self.area_limits.restrictions(int(self.demand.sum()))
        if settings.max_detour is not None:
            yield MaxDetour(self.reach, settings.max_detour)
        if settings.smallest_split > 1 and settings.split_regions:
            yield SmallestSplit(settings.smallest_split)

    def problem(self) -> Problem:
        settings, stations = self.settings, self.stations
        people, usable = int(self.demand.sum()), stations["Usable"].to_numpy()
        maxima = {
            STATIONS.name: settings.max_stations,
            PHYSICIANS.name: settings.max_physicians,
            COST.name: settings.budget,
        }
        problem = Problem(
            demand=self.demand,
            minimum=stations["Minimum"].to_numpy(np.int64) * usable,
            capacity=stations["Capacity"].fillna(people).clip(upper=people).to_numpy(np.int64) * usable,
            must_open=(stations["Status"] == "must open").to_numpy() & usable,
            reach=self.reach,
            per_physician=self.rates,
            split=settings.split_regions,
            limits=tuple(Limit(self.goal(name), most) for name, most in maxima.items() if most is not None),
            restrictions=tuple(self._restrictions()),
        )
        if not (settings.may_leave or settings.has_teams):
            return problem
        problem = replace(problem, may_leave=True, teams=self.teams)
        return problem.limited(Limit(self.goal(PEOPLE_SERVED.name), self.most_unserved - people))


def _by_id(frame: pd.DataFrame) -> pd.DataFrame:
    ids = frame["ID"].tolist()
    return frame.iloc[sorted(range(len(ids)), key=ids.__getitem__)]


def _with_demand(regions: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    people = still_to_vaccinate(regions, settings)
    demand = people.astype(np.int64) if settings.doses is None else share_doses(settings.doses, people)
    return regions.assign(Demand=demand)[demand > 0]


def _with_bounds(stations: pd.DataFrame, settings: Settings, people: int) -> pd.DataFrame:
    offered = (stations["Status"] != "closed").to_numpy()
    if settings.station_type:
        offered = offered & stations["Type"].isin(settings.station_type).to_numpy()
    usable = offered & ~stations["ID"].isin(settings.ended_stations + settings.later_stations).to_numpy()
    minimum, capacity = stations["Minimum"].to_numpy(float), stations["Capacity"].to_numpy(float)
    if settings.size_tolerance is not None:
        low, high = size_bounds(people, stations["Size"].fillna(0).to_numpy(float) * usable, settings.size_tolerance)
        minimum = np.where(np.isnan(minimum) & usable, low, minimum)
        capacity = np.where(np.isnan(capacity) & usable, high, capacity)
    rate = own_numbers(stations, OWN_RATE, settings.vaccinations_per_physician)
    capacity = np.fmin(capacity, rate * own_numbers(stations, OWN_STAFF, np.nan))
    if settings.capacity_rule == "whole physicians":
        capacity = capacity - capacity % rate
    return stations.assign(Minimum=np.nan_to_num(minimum), Capacity=capacity, Rate=rate, Offered=offered, Usable=usable)


def _routes(tables: Tables, settings: Settings, regions: pd.DataFrame, stations: pd.DataFrame) -> Reach:
    if (routes := tables.routes_of(settings)) is None:
        placed = stations[["Latitude", "Longitude"]].notna().all(axis=1).to_numpy()
        earth = converted(EARTH_KM, "km", settings.distance_unit) or EARTH_KM
        return Spherical.between(_places(regions), _places(stations), earth).only(placed)
    region = _numbering(regions, len(tables.regions))[routes.region]
    station = _numbering(stations, len(tables.stations))[routes.station]
    kept = region >= 0
    pairs = Pairs.ordered(region[kept], station[kept], routes.distance[kept])
    return Listed(pairs, len(regions), len(stations))


def _places(frame: pd.DataFrame) -> Places:
    def radians(column: str) -> Floats:
        angles: Floats = np.radians(frame[column].fillna(0).to_numpy(float))
        return angles

    return Places(radians("Latitude"), radians("Longitude"))


def _numbering(frame: pd.DataFrame, rows: int) -> Ints:
    """The engine's number for each row of the sheet; -1 for a row that it does not use."""
    number = np.full(rows, -1)
    number[frame.index.to_numpy()] = np.arange(len(frame))
    return number
