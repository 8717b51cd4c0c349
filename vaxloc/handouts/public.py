"""What the public's page says: where to go, and none of the plan's numbers."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from vaxloc.handouts.details import Details
from vaxloc.maps.atlas import coordinates
from vaxloc.maps.namesakes import neighbours, people_of, postcodes
from vaxloc.maps.plans import Plan
from vaxloc.reading.names import key
from vaxloc.results.figures import catchments, texts
from vaxloc.results.result import MOBILE, Result, table_of
from vaxloc.results.routes import timed_stops
from vaxloc.results.tables import HANDOVERS
from vaxloc.results.teams import has_routes
from vaxloc.results.weeks import left_waiting
from vaxloc.text import listing, say, say_n, sentences
from vaxloc.text.formats import whole
from vaxloc.views.week_words import week_begun

_NEGLIGIBLE = 0.05  # of a place's people, and of a station's


class Station(NamedTuple):
    anchor: str
    name: str
    details: list[tuple[str, str]]
    position: tuple[float, float] | None


@dataclass
class Place:
    id: str
    name: str
    where: str  # what tells it from others of its name
    postcode: str
    rank: int  # 0 for the largest
    stations: list[tuple[Station, str]] = field(default_factory=list)  # each with the journey to it
    is_visited: bool = False
    visit_days: str = ""
    changes: list[str] = field(default_factory=list)  # of its stations, in later weeks
    shortage: str = ""

    @property
    def remark(self) -> str:
        if not (self.stations or self.is_visited):
            return say("No station is planned for this place.")
        remarks = []
        if len(self.stations) > 1:
            remarks.append(say("This place is shared between these stations."))
            remarks.append(say("Go to the first, unless it has no room or you are invited to another."))
        if self.is_visited:
            remarks.append(say("A mobile team also comes here.") if self.stations else say("A mobile team comes here."))
        return sentences(*remarks, self.visit_days, *self.changes, self.shortage)


def directory(plan: Plan, details: Details) -> tuple[list[Place], list[Station]]:
    """Every region and every station that someone is sent to, by name."""
    stations = {
        station: Station(f"station-{number}", name, details.for_the_public(station), position(*degrees))
        for number, (station, name, degrees) in enumerate(
            zip(texts(plan.stations["Station"]), plan.stations["Label"], coordinates(plan.stations), strict=True), 1
        )
    }
    places, rows = _places(plan), catchments(plan.result)
    rows = rows[~_is_negligible(rows)]
    for home, station, distance in zip(*(rows[name].tolist() for name in ("Home", "Station", "Distance")), strict=True):
        if station == MOBILE:
            places[home].is_visited = True
        else:
            places[home].stations.append((stations[station], _journey(plan, distance)))
    for home, days in _visit_days(plan.result):
        places[home].visit_days = days
    if plan.result.has_calendar:  # those whom one week leaves out may have their turn in another
        left = left_waiting(plan.result)
        for home in rows["Home"][_at_last(plan, rows, places).isin(left.index[left > 0])]:
            places[home].shortage = say("The plan ends before everyone has had a turn there.")
    else:
        for home in np.flatnonzero(plan.regions["Unserved"] > 0):
            places[home].shortage = say("There is not room for everyone from here.")
    heirs = set(table_of(plan.result, HANDOVERS)["Successor"]) - {""}
    for row in plan.result.stations[plan.result.stations["ID"].isin(heirs - set(stations))].to_dict("records"):
        name, spot = row["Name"] or row["ID"], position(row["Latitude"], row["Longitude"])
        stations[row["ID"]] = Station(f"station-{len(stations) + 1}", name, details.for_the_public(row["ID"]), spot)
    used = [stations[station] for station in {*rows["Station"], *heirs} & set(stations)]
    places.sort(key=lambda place: (key(place.name), place.rank))
    return places, sorted(used, key=lambda station: (key(station.name), station.anchor))


def _visit_days(result: Result) -> Iterator[tuple[int, str]]:
    """The plan numbers the teams' working days, and has no dates for them."""
    if not has_routes(result) or result.settings.days_of_teams == 1:
        return
    visits = timed_stops(result).groupby("Home")["Day"].agg(set)
    for home, own in zip(visits.index.tolist(), visits.tolist(), strict=True):
        days = listing([whole(day) for day in sorted(own)], len(own))
        text = say_n(
            "The visit is on the teams' working day {days}.",
            "The visits are on the teams' working days {days}.",
            len(own),
            days=days,
        )
        yield home, sentences(text, say("Not every week may have a visit.") if result.has_calendar else None)


def _at_last(plan: Plan, rows: pd.DataFrame, places: list[Place]) -> pd.Series[str]:
    """Each row's station once all have handed over. Its place is told of each step."""
    stations = rows["Station"]
    for row in table_of(plan.result, HANDOVERS).to_dict("records"):
        since, giver = week_begun(plan.result, row["From week"]), row["Station name"] or row["Station"]
        change = say("From {since}, {giver} is closed.", since=since, giver=giver)
        if taker := row["Successor name"] or row["Successor"]:
            change = sentences(change, say("Go to {taker} then.", taker=taker))
        for home in set(rows["Home"][stations == row["Station"]]):
            places[home].changes.append(change)
        stations = stations.replace(row["Station"], row["Successor"] or row["Station"])
    return stations


def _places(plan: Plan) -> list[Place]:
    regions, people = plan.regions, people_of(plan)
    ids, names, states = (texts(regions[column]).tolist() for column in ("ID", "Name", "State"))
    ranks = np.argsort(np.argsort(-people, kind="stable")).tolist()
    nearby, codes = neighbours(regions, people, or_id=True), postcodes(regions)
    return [
        Place(id_, name or id_, " · ".join(filter(None, [state, near])), postcode, rank)
        for id_, name, state, near, postcode, rank in zip(ids, names, states, nearby, codes, ranks, strict=True)
    ]


def _is_negligible(rows: pd.DataFrame) -> pd.Series[bool]:
    """A further station for so few of a place's people that neither the place nor the station would notice."""
    of_place, of_station = (rows.groupby(column)["People"].transform("sum") for column in ("Home", "Station"))
    is_further = rows["Home"].where(rows["Station"] != MOBILE).duplicated() & (rows["Station"] != MOBILE)
    return is_further & (rows["People"] <= _NEGLIGIBLE * of_place) & (rows["People"] <= _NEGLIGIBLE * of_station)


def _journey(plan: Plan, distance: float) -> str:
    settings = plan.result.settings
    if np.isnan(distance) or distance < 1:
        return ""
    if settings.roads_file:
        return say("about {distance:whole} {unit} {how}", distance=distance, unit=plan.unit, how=settings.how)
    return say("about {distance:whole} {unit}", distance=distance, unit=plan.unit)


def position(latitude: float, longitude: float) -> tuple[float, float] | None:
    return None if np.isnan(latitude + longitude) else (round(float(latitude), 5), round(float(longitude), 5))
