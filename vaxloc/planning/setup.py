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

from vaxloc.base.arrays import Floats, Ints, Mask
from vaxloc.engine.model.demand import share_doses, size_bounds
from vaxloc.engine.model.eligibility import keep_in_radius, keep_in_state
from vaxloc.engine.model.goal import Goal
from vaxloc.engine.model.objectives import COST, PEOPLE_SERVED, PHYSICIANS, STATIONS, Rates, goal_named
from vaxloc.engine.model.pairs import Pairs
from vaxloc.engine.model.problem import Limit, Problem
from vaxloc.engine.model.reach import Listed, Reach
from vaxloc.engine.model.restriction import Restriction
from vaxloc.engine.model.service import Teams
from vaxloc.engine.model.sphere import EARTH_KM, Places, Spherical
from vaxloc.engine.restrictions.areas import StationsByArea
from vaxloc.engine.restrictions.detour import MaxDetour
from vaxloc.engine.restrictions.splits import SmallestSplit
from vaxloc.planning.homes import nearest_regions
from vaxloc.reading.numbers.units import converted
from vaxloc.study.settings import Settings
from vaxloc.study.tables import Tables


@dataclass(frozen=True, eq=False)
class Setup:
    tables: Tables
    settings: Settings
    regions: pd.DataFrame  # those with demand, in the engine's order; Demand is the scenario's
    stations: pd.DataFrame  # in the engine's order, with the Minimum and Capacity in force, and Usable
    routes: Reach  # every route, whatever the rules
    allowed: Reach  # after the rules of type, status and state, but before the radius

    @staticmethod
    def of(tables: Tables, settings: Settings) -> Setup:
        regions = _with_demand(_by_id(tables.regions), settings)
        stations = _with_bounds(_by_id(tables.stations), settings, int(regions["Demand"].sum()))
        routes = _routes(tables, settings, regions, stations)
        allowed = routes.only(stations["Usable"].to_numpy())
        if settings.keeps_to_state:
            states = pd.factorize(pd.concat([regions["State"], stations["State"]]))[0].astype(np.int64)
            allowed = keep_in_state(allowed, states[: len(regions)], states[len(regions) :])
        return Setup(tables, settings, regions, stations, routes, allowed)

    @staticmethod
    def of_regions(tables: Tables, settings: Settings, wanted: Mask) -> Setup:
        """For these rows of the Regions sheet alone, whatever their demand."""
        tables = replace(tables, regions=tables.regions.assign(Demand=wanted * 1.0))
        return Setup.of(tables, replace(settings, doses=None))

    @property
    def demand(self) -> Ints:
        return self.regions["Demand"].to_numpy(np.int64)

    @property
    def unit(self) -> str:
        return self.settings.distance_unit

    def goal(self, name: str) -> Goal:
        settings, opening = self.settings, self.stations["Opening cost"].fillna(0).to_numpy(float)
        areas = pd.factorize(self.regions[settings.area_column])[0].astype(np.int64)
        wage, fare = (
            settings.periods_paid * each for each in (settings.cost_per_physician, settings.cost_per_person_km)
        )
        return goal_named(name, Rates(opening, wage, fare, settings.coverage_distance or 0, areas))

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

    @cached_property
    def areas(self) -> pd.Index[str]:
        """Those of Compare by that have demand."""
        areas: pd.Index[str] = pd.Index(sorted(set(self.regions[self.settings.area_column]) - {""}), dtype=object)
        return areas

    @cached_property
    def area_numbers(self) -> Ints:
        """Each station's place among `areas`. Those in none have the place after the last."""
        found = self.areas.get_indexer(pd.Index(self.station_areas(self.settings.area_column), dtype=object))
        return np.where(found < 0, len(self.areas), found).astype(np.int64)

    @property
    def most_unserved(self) -> int:
        """From the decimals as the planner typed them, which binary fractions would miss by a hair."""
        return math.floor(int(self.demand.sum()) * (100 - Fraction(f"{self.settings.least_served:.15g}")) / 100)

    @cached_property
    def reach(self) -> Reach:
        """After every rule."""
        settings = self.settings
        if settings.radius is None:
            return self.allowed
        return keep_in_radius(
            self.allowed, settings.radius, or_nearest=settings.when_beyond_radius == "nearest station"
        )

    def _restrictions(self) -> Iterator[Restriction]:
        settings = self.settings
        if settings.min_stations_per_area and len(self.areas):
            low = np.append(np.full(len(self.areas), settings.min_stations_per_area), 0)
            yield StationsByArea(self.area_numbers, low, np.full(len(low), len(self.stations)))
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
            per_physician=np.full(len(stations), settings.vaccinations_per_physician),
            split=settings.split_regions,
            limits=tuple(Limit(self.goal(name), most) for name, most in maxima.items() if most is not None),
            restrictions=tuple(self._restrictions()),
        )
        if not (settings.may_leave or settings.has_teams):
            return problem
        visits = min(settings.mobile_teams * settings.visits_per_mobile_team, problem.regions)
        problem = replace(
            problem, may_leave=True, teams=Teams(min(settings.mobile_teams * settings.per_team, people), visits)
        )
        return problem.limited(Limit(self.goal(PEOPLE_SERVED.name), self.most_unserved - people))


def _by_id(frame: pd.DataFrame) -> pd.DataFrame:
    ids = frame["ID"].tolist()
    return frame.iloc[sorted(range(len(ids)), key=ids.__getitem__)]


def _with_demand(regions: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    if settings.doses is None:
        demand = regions["Demand"].fillna(0).to_numpy(np.int64)
    else:
        demand = share_doses(settings.doses, regions[settings.demand_basis].fillna(0).to_numpy(float))
    return regions.assign(Demand=demand)[demand > 0]


def _with_bounds(stations: pd.DataFrame, settings: Settings, people: int) -> pd.DataFrame:
    usable = (stations["Status"] != "closed").to_numpy()
    if settings.station_type:
        usable = usable & stations["Type"].isin(settings.station_type).to_numpy()
    minimum, capacity = stations["Minimum"].to_numpy(float), stations["Capacity"].to_numpy(float)
    if settings.size_tolerance is not None:
        low, high = size_bounds(people, stations["Size"].fillna(0).to_numpy(float) * usable, settings.size_tolerance)
        minimum = np.where(np.isnan(minimum) & usable, low, minimum)
        capacity = np.where(np.isnan(capacity) & usable, high, capacity)
    if settings.capacity_rule == "whole physicians":
        capacity = capacity - capacity % settings.vaccinations_per_physician
    return stations.assign(Minimum=np.nan_to_num(minimum), Capacity=capacity, Usable=usable)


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
