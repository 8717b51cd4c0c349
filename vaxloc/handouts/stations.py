"""What each station's page says."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from vaxloc.handouts.catchment_map import Cartographer, CatchmentMap
from vaxloc.handouts.details import Details
from vaxloc.handouts.goods import Goods, Orders
from vaxloc.handouts.rota import Rota, Rotas
from vaxloc.maps.namesakes import neighbours, people_of
from vaxloc.maps.plans import Plan
from vaxloc.reading.names import key
from vaxloc.results.figures import catchments, display_names, texts
from vaxloc.results.own_values import has_own_radii, rates
from vaxloc.results.result import MOBILE, table_of
from vaxloc.results.tables import EXPECTED, TEAMS
from vaxloc.results.teams import has_routes, teams_used
from vaxloc.results.work import later_stations
from vaxloc.text import Message, listing, say, say_n, sentences
from vaxloc.text.formats import measure, whole

_PEOPLE_PER = {
    "day": Message("People per day"),
    "week": Message("People per week"),
    "month": Message("People per month"),
    None: Message("People per period"),
}


class Figure(NamedTuple):
    label: str
    value: str
    note: str = ""
    unit: str = ""


class Source(NamedTuple):
    """A region in a station's catchment."""

    name: str
    people: int
    journey: float
    remarks: list[str]


@dataclass(frozen=True)
class Handout:
    id: str
    name: str
    state: str
    details: list[tuple[str, str]]
    figures: list[Figure]
    notices: list[str]
    catchment: list[Source]
    catchment_note: str
    map: CatchmentMap | None
    rota: Rota | None
    orders: Orders | None
    supplies: list[tuple[str, str]]
    is_planned: bool = True  # False for one that only the Rota has

    @property
    def is_mobile(self) -> bool:
        return self.id == MOBILE


class Handouts:
    def __init__(self, plan: Plan, details: Details) -> None:
        self.plan, self.result, self.details = plan, plan.result, details
        self.settings, self.cartographer, self.rotas = plan.result.settings, Cartographer(plan), Rotas(plan.result)
        self.people_heading = str(_PEOPLE_PER["week" if self.result.has_calendar else self.settings.period])
        self.goods, self._later = Goods(self.result), later_stations(self.result)
        # The teams may have work only in the calendar.
        self._has_teams = bool(len(self.result.visits)) or MOBILE in set(self.result.rota["Station"])
        if has_routes(self.result):  # each has its own page, and only the calendar is theirs together
            self._has_teams = self.result.has_calendar
        self._based = table_of(self.result, TEAMS).groupby("Base")["Team"].agg(list).to_dict()
        self._left_out = plan.regions["Unserved"].to_numpy()
        self._near = neighbours(plan.regions, people_of(plan), or_id=True)
        self._journeys = catchments(self.result)
        self._rows = self._journeys.groupby("Station").indices
        names = dict(zip(texts(plan.stations["Station"]), plan.stations["Label"], strict=True))
        names[MOBILE] = say("the mobile teams")
        self._shared: dict[int, dict[str, str]] = {}
        split = self._journeys[self._journeys["Home"].duplicated(keep=False)]
        for home, station in zip(split["Home"].tolist(), split["Station"].tolist(), strict=True):
            self._shared.setdefault(home, {})[station] = names[station]

    def __len__(self) -> int:
        return len(self.plan.stations) + len(self._later) + self._has_teams

    def __iter__(self) -> Iterator[Handout]:
        """One at a time, by name: thousands of maps need not be held at once."""
        stations = self.plan.stations.to_dict("records")
        for at in sorted(range(len(stations)), key=lambda at: key(stations[at]["Label"])):
            yield self._station(at, stations[at])
        labels = display_names(self.result.stations["ID"], self.result.stations["Name"])
        names = dict(zip(texts(self.result.stations["ID"]), labels, strict=True))
        for station, state in zip(texts(self._later["ID"]), texts(self._later["State"]), strict=True):
            yield self._later_station(station, names[station], state)
        if self._has_teams:
            yield self._teams()

    @cached_property
    def _rates(self) -> dict[str, float]:
        stations = self.result.staffing["Station"]
        return dict(zip(stations, rates(self.result, stations), strict=True))

    def _catchment(self, station: str) -> pd.DataFrame:
        return self._journeys.iloc[self._rows.get(station, [])]

    def _station(self, at: int, row: dict[Any, Any]) -> Handout:
        station, settings = row["Station"], self.settings
        own, rota = self._catchment(station), self.rotas.of(station)
        figures = [_doses(rota), _peak(rota)] if rota else list(self._figures_of_a_period(row))
        idle = 0 if rota else int((own["People"] == 0).sum())
        note = say_n("{n} of them without a dose", "{n} of them without a dose", idle) if idle else ""
        figures.append(Figure(say("Regions"), whole(len(own)), note))
        if len(own):
            how = settings.how if settings.roads_file else ""
            figures.append(Figure(say("Longest journey"), measure(own["Distance"].max()), how, self.plan.unit))
        return Handout(
            station,
            row["Label"],
            row["State"] if isinstance(row["State"], str) else "",
            self.details.of(station),
            figures,
            [*self._notices(row, own), *(rota.notices if rota else ())],
            self._sources(station, own),
            self._catchment_note(own),
            self.cartographer.draw(at, own),
            rota,
            self.goods.orders(station),
            self.goods.supplies(station),
        )

    def _later_station(self, station: str, name: str, state: str) -> Handout:
        rota = self.rotas.of(station)
        assert rota
        notice = say("This station is not among those of the plan's one week. It works only in the weeks below.")
        return Handout(
            station,
            name,
            state,
            self.details.of(station),
            [_doses(rota), _peak(rota)],
            [notice, *rota.notices],
            catchment=[],
            catchment_note="",
            map=None,
            rota=rota,
            orders=self.goods.orders(station),
            supplies=self.goods.supplies(station),
            is_planned=False,
        )

    def _figures_of_a_period(self, row: dict[Any, Any]) -> Iterator[Figure]:
        room = "" if np.isnan(row["Capacity"]) else say("room for {people:whole}", people=row["Capacity"])
        yield Figure(self.people_heading, whole(row["People"]), room)
        if EXPECTED in row:
            yield Figure(say("Expected to come"), whole(row[EXPECTED]), say("an assumption"))
        yield Figure(say("{Staff}"), whole(row["Physicians"]), _each_for(self._rates[row["Station"]]))
        if size := self.settings.doses_per_container:
            left = say_n("{n} dose left over", "{n} doses left over", row["Wasted doses"])
            yield Figure(say("Containers of {doses}", doses=size), whole(math.ceil(row["People"] / size)), left)

    def _teams(self) -> Handout:
        own, rota, settings = self._catchment(MOBILE), self.rotas.of(MOBILE), self.settings
        figures = [
            _doses(rota) if rota else Figure(self.people_heading, whole(own["People"].sum())),
            Figure(say("Teams"), whole(teams_used(self.result)))
            if settings.routes_teams
            else Figure(say("Teams"), whole(settings.mobile_teams), _each_for(settings.per_team)),
            Figure(say("Regions"), whole(len(own))),
        ]
        if not rota and (size := settings.doses_per_container):
            containers = whole(math.ceil(own["People"].sum() / size))
            figures.insert(2, Figure(say("Containers of {doses}", doses=size), containers))
        notices = [say("The plan does not say which team takes which region, or by which route.")]
        if has_routes(self.result):
            notices = [say("This page is for all teams together. Each team's own page has its routes and supplies.")]
        notices += rota.notices if rota else []
        sources, note = self._sources(MOBILE, own), self._catchment_note(own)
        drawn = self.cartographer.draw(None, own) if len(own) else None
        goods = self.goods.orders(MOBILE), self.goods.supplies(MOBILE, mobile=True)
        return Handout(
            MOBILE, say("Mobile teams"), "", [], figures, notices, sources, note, drawn, rota, *goods, bool(len(own))
        )

    def _notices(self, row: dict[Any, Any], own: pd.DataFrame) -> Iterator[str]:
        load, radius = row["People"], self.settings.radius
        if load > row["Capacity"] and not self.result.has_calendar:  # a calendar keeps to it
            yield say(
                "The plan sends {load:people} here, which is over the capacity of {most:whole}.",
                load=load,
                most=row["Capacity"],
            )
        if load < row["Minimum"] and not self.result.has_calendar:
            yield say(
                "The plan sends {load:people} here, which is under the minimum of {least:whole}.",
                load=load,
                least=row["Minimum"],
            )
        if teams := self._based.get(row["Station"]):
            yield say_n(
                "{n} mobile team starts and ends its days here: {teams}. Its people are not in these figures.",
                "{n} mobile teams start and end their days here: {teams}. Their people are not in these figures.",
                len(teams),
                teams=listing(teams, 8),
            )
        far = int(own["Far"].sum())
        if far and has_own_radii(self.result):
            yield say_n(
                "{n} region is further away than its radius.", "{n} regions are further away than their radius.", far
            )
        elif far:
            yield say_n(
                "{n} region is further away than {radius} {unit}.",
                "{n} regions are further away than {radius} {unit}.",
                far,
                radius=radius,
                unit=self.plan.unit,
            )

    def _catchment_note(self, own: pd.DataFrame) -> str:
        has_zero = (own["People"] == 0).any()
        if not self.result.has_calendar:
            return say("A region with 0 is too small for a dose of its own. This is its station.") if has_zero else ""
        people = int(people_of(self.plan).sum())
        return sentences(
            say("The figures are for a week with {people:people} from all regions.", people=people),
            say("A region with 0 has no share of such a week, but belongs here in the calendar.") if has_zero else None,
        )

    def _sources(self, station: str, own: pd.DataFrame) -> list[Source]:
        regions = self.plan.regions.iloc[own["Home"].to_numpy()]
        names = [name or id_ for id_, name in zip(texts(regions["ID"]), texts(regions["Name"]), strict=True)]
        repeated = {name for name, times in Counter(names).items() if times > 1}
        columns = (own[column].tolist() for column in ("Home", "People", "Distance"))
        sources = []
        for name, state, home, people, distance in zip(names, texts(regions["State"]), *columns, strict=True):
            remarks = [self._near[home] or state] if name in repeated else []
            if others := [label for other, label in self._shared.get(home, {}).items() if other != station]:
                remarks.append(say("shared with {stations}", stations=listing(others, 3)))
            if (left := self._left_out[home]) and not self.result.has_calendar:
                remarks.append(say_n("{n} left out", "{n} left out", left))
            sources.append(Source(name, people, distance, remarks))
        return sorted(sources, key=lambda source: key(source.name))


def _doses(rota: Rota) -> Figure:
    return Figure(say("Doses in all"), whole(rota.doses), rota.span)


def _peak(rota: Rota) -> Figure:
    return Figure(say("{Staff} at the peak"), whole(rota.most_staff), rota.busiest)


def _each_for(people: float) -> str:
    return say("each for up to {people:whole}", people=people)
