"""What each station's page says."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from vaxloc.handouts.catchment_map import Cartographer, CatchmentMap
from vaxloc.handouts.catchments import journeys
from vaxloc.handouts.details import Details
from vaxloc.handouts.rota import Rota, Rotas
from vaxloc.maps.plans import Plan
from vaxloc.reading.names import key
from vaxloc.report.chapter import KeyFigure
from vaxloc.results.figures import TOLERANCE, display_names, texts
from vaxloc.results.numbers import count, listing, people
from vaxloc.results.result import MOBILE
from vaxloc.text.formats import MISSING, measure, plain, whole
from vaxloc.views.wording import how, period

_TEAMS = "Mobile teams"


class Source(NamedTuple):
    """A region in a station's catchment."""

    name: str
    people: str
    journey: str
    remark: str


@dataclass(frozen=True)
class Handout:
    id: str
    name: str
    state: str
    details: list[tuple[str, str]]
    figures: list[KeyFigure]
    notices: list[str]
    catchment: list[Source]
    map: CatchmentMap | None
    rota: Rota | None

    @property
    def is_mobile(self) -> bool:
        return self.id == MOBILE


class Handouts:
    def __init__(self, plan: Plan, details: Details) -> None:
        self.plan, self.result, self.details = plan, plan.result, details
        self.settings, self.cartographer, self.rotas = plan.result.settings, Cartographer(plan), Rotas(plan.result)
        self.period = f"one {period(self.result)}"
        if self.result.waiting:
            self.period = f"a week with {count(plan.headline.demand, 'dose')} for all regions"
        self._left_out = plan.regions["Unserved"].to_numpy()
        self._journeys = journeys(self.result)
        self._rows = self._journeys.groupby("Station").indices
        names = dict(zip(texts(plan.stations["Station"]), plan.stations["Label"], strict=True))
        names[MOBILE] = "the mobile teams"
        self._shared: dict[int, dict[str, str]] = {}
        split = self._journeys[self._journeys["Home"].duplicated(keep=False)]
        for home, station in zip(split["Home"].tolist(), split["Station"].tolist(), strict=True):
            self._shared.setdefault(home, {})[station] = names[station]

    def __len__(self) -> int:
        return len(self.plan.stations) + (MOBILE in self._rows)

    def __iter__(self) -> Iterator[Handout]:
        """One at a time, by name: thousands of maps need not be held at once."""
        stations = self.plan.stations.to_dict("records")
        for at in sorted(range(len(stations)), key=lambda at: key(stations[at]["Label"])):
            yield self._station(at, stations[at])
        if MOBILE in self._rows:
            yield self._teams()

    def _catchment(self, station: str) -> pd.DataFrame:
        return self._journeys.iloc[self._rows.get(station, [])]

    def _station(self, at: int, row: dict[Any, Any]) -> Handout:
        station, settings, unit = row["Station"], self.settings, self.plan.unit
        own, rota, staff = self._catchment(station), self.rotas.of(station), self.settings.staff
        room = "" if np.isnan(row["Capacity"]) else f"room for {whole(row['Capacity'])}"
        if rota:
            figures = [
                KeyFigure("Doses in all", whole(rota.doses), "", rota.span),
                KeyFigure(f"{staff.heading} at the peak", whole(rota.most_staff), "", rota.busiest),
            ]
        else:
            each = f"each for up to {whole(settings.vaccinations_per_physician)}"
            figures = [
                KeyFigure(f"People per {period(self.result)}", whole(row["People"]), "", room),
                KeyFigure(staff.heading, whole(row["Physicians"]), "", each),
            ]
            if size := settings.doses_per_container:
                containers, left = -(-row["People"] // size), count(row["Wasted doses"], "dose")
                figures.append(KeyFigure(f"Containers of {whole(size)}", whole(containers), "", f"{left} left over"))
        idle = int((own["People"] == 0).sum()) * (not rota)
        figures.append(KeyFigure("Regions", whole(len(own)), "", f"{whole(idle)} of them without a dose" * bool(idle)))
        if len(own):
            figures.append(KeyFigure("Longest journey", measure(own["Distance"].max()), unit, how(self.result).strip()))
        return Handout(
            station,
            row["Label"],
            row["State"] if isinstance(row["State"], str) else "",
            self.details.of(station),
            figures,
            [*self._notices(row, own), *(rota.notices if rota else ())],
            self._sources(station, own),
            self.cartographer.draw(at, own),
            rota,
        )

    def _teams(self) -> Handout:
        own, rota, settings = self._catchment(MOBILE), self.rotas.of(MOBILE), self.settings
        visited = int(own["People"].sum())
        figures = [
            KeyFigure("Doses in all", whole(rota.doses), "", rota.span)
            if rota
            else KeyFigure(f"People per {period(self.result)}", whole(visited), "", ""),
            KeyFigure("Teams", whole(settings.mobile_teams), "", f"each for up to {whole(settings.per_team)}"),
            KeyFigure("Regions", whole(len(own)), "", ""),
        ]
        notices = ["The plan does not say which team takes which region, or by which route."]
        notices += rota.notices if rota else []
        sources, drawn = self._sources(MOBILE, own), self.cartographer.draw(None, own)
        return Handout(MOBILE, _TEAMS, "", [], figures, notices, sources, drawn, rota)

    def _notices(self, row: dict[Any, Any], own: pd.DataFrame) -> Iterator[str]:
        load, radius = row["People"], self.settings.radius
        if load > row["Capacity"] and not self.result.waiting:  # a calendar keeps to it
            yield f"The plan sends {people(load)} here, which is over the capacity of {whole(row['Capacity'])}."
        if load < row["Minimum"] and not self.result.waiting:
            yield f"The plan sends {people(load)} here, which is under the minimum of {whole(row['Minimum'])}."
        if radius is not None and (far := int((own["Distance"] > radius + TOLERANCE).sum())):
            yield f"{count(far, 'region is', 'regions are')} further away than {plain(radius)} {self.plan.unit}."

    def _sources(self, station: str, own: pd.DataFrame) -> list[Source]:
        sources, regions = [], self.plan.regions.iloc[own["Home"].to_numpy()]
        names = dict(zip(own["Home"], display_names(regions["ID"], regions["Name"]), strict=True))
        for home, number, distance in zip(
            *(own[name].tolist() for name in ("Home", "People", "Distance")), strict=True
        ):
            others = [name for other, name in self._shared.get(home, {}).items() if other != station]
            remarks = [f"shared with {listing(others, 3)}"] * bool(others)
            if self._left_out[home] and not self.result.waiting:
                remarks.append(f"{whole(self._left_out[home])} left out")
            journey = MISSING if np.isnan(distance) else measure(distance)
            sources.append(Source(names[home], whole(number), journey, "; ".join(remarks)))
        return sorted(sources, key=lambda source: key(source.name))
