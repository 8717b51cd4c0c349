"""What the page of each team with routes says."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from vaxloc.handouts.public import position
from vaxloc.handouts.route_map import RouteMap, route_map, stop_number
from vaxloc.handouts.stations import Figure, Handouts
from vaxloc.results.figures import texts
from vaxloc.results.orders import container_sizes
from vaxloc.results.result import MOBILE
from vaxloc.results.routes import by_day, by_team, timed_stops
from vaxloc.roads.speeds import HOW
from vaxloc.text import say, say_n, sentences
from vaxloc.text.formats import measure, whole
from vaxloc.views.teams import hours, what_legs_are

Position = tuple[float, float] | None


class Stop(NamedTuple):
    number: str
    name: str
    position: Position
    remarks: list[str]
    travel: str  # minutes
    arrives: str
    leaves: str
    people: int


class Day(NamedTuple):
    number: int
    stops: list[Stop]
    travel_back: str
    ends: str
    people: int
    load: str  # the vaccine to take along


@dataclass(frozen=True)
class TeamHandout:
    name: str
    base: str
    area: str
    position: Position
    details: list[tuple[str, str]]
    figures: list[Figure]
    notices: list[str]
    days: list[Day]
    timing: str
    map: RouteMap | None
    supplies: list[tuple[str, str]]


class TeamHandouts:
    def __init__(self, stations: Handouts) -> None:
        self.stations, self.result = stations, stations.result
        self._teams, self._stops = by_team(self.result).to_dict("records"), timed_stops(self.result)
        self._rows = self._stops.groupby("Crew").indices
        self._ends = by_day(self.result).set_index(["Crew", "Day"])["Minutes"].to_dict()
        self._calls = self._stops.groupby("Home").size().to_dict()
        self._ids, self._sizes = texts(self.result.regions["ID"]), container_sizes(self.result)
        self._open = set(self.result.staffing["Station"])
        self._to_stations = self.result.assignments.groupby("Region")["People"].sum().to_dict()
        self._left_out = stations.plan.regions["Unserved"].to_numpy()
        doses = self.result.doses_by_week
        doses = doses[(doses["Station"] == MOBILE) & (doses["First doses"] + doses["Second doses"] > 0)]
        self._has_doses, self._vaccines = bool(len(doses)), list(dict.fromkeys(doses["Vaccine"])) or [""]

    def __len__(self) -> int:
        return len(self._teams)

    def __iter__(self) -> Iterator[TeamHandout]:
        for at, team in enumerate(self._teams):
            stops = self._stops.iloc[self._rows[at]]
            degrees = np.array([team["Latitude"], team["Longitude"]], float)
            yield TeamHandout(
                team["Team"],
                team["Label"],
                team["Area"] if isinstance(team["Area"], str) else "",
                position(*degrees),
                # Only an open station is known to be the same one still.
                self.stations.details.of(team["Base"]) if team["Base"] in self._open else [],
                self._figures(team),
                list(self._notices(team)),
                [self._day(at, own) for _, own in stops.groupby("Day")],
                self._timing(team),
                route_map(self.stations.cartographer, degrees, team["Label"], stops),
                self.stations.goods.supplies(team["Team"], mobile=True),
            )

    @property
    def dose_note(self) -> str:
        containers = say(
            "Each day's containers are rounded up, so all days together may need more than the plan orders. Bring back "
            "what is left."
        )
        return sentences(
            say("The doses are one for each person, without any wastage."), containers if self._sizes else None
        )

    def _figures(self, team: dict[Any, Any]) -> list[Figure]:
        how = str(HOW[team["Travel by"]]) if self.result.settings.roads_file else say("along straight lines")
        return [
            Figure(
                self.stations.people_heading, whole(team["People"]), say_n("at {n} stop", "at {n} stops", team["Stops"])
            ),
            Figure(say("Working days"), whole(team["Days"]), say("of {days}", days=self.result.settings.days_of_teams)),
            Figure(say("Longest day"), hours(team["Longest day"]), say("hours and minutes")),
            Figure(say("Travel in all"), measure(team["Kilometres"]), how, say("km")),
        ]

    def _notices(self, team: dict[Any, Any]) -> Iterator[str]:
        if team["Base"] not in self._open:
            yield say("The plan does not open a station at the base.")
        if self.result.has_calendar and not self._has_doses:
            yield say("The calendar gives the mobile teams no dose.")
        elif self.result.has_calendar:
            yield say(
                "These days repeat in each week in which the teams have doses. A week may have fewer doses than these "
                "people: see the page Mobile teams, which has the doses of all teams week by week."
            )

    def _timing(self, team: dict[Any, Any]) -> str:
        stop, person = np.nan_to_num([team["Minutes per stop"], team["Minutes per person"]]).tolist()
        stay = say("They allow {stop} min for each stop and {person} min for each person.", stop=stop, person=person)
        if not person:
            stay = say("They allow {stop} min for each stop, however many people it has.", stop=stop)
        if not (stop or person):
            stay = say("They count the travel alone, and no time for vaccinating.")
        start = say("Times are hours and minutes after the team leaves its base, and not times of day.")
        return sentences(start, stay, say("No break is counted."), what_legs_are(self.result))

    def _day(self, team: int, stops: pd.DataFrame) -> Day:
        rows = stops.to_dict("records")
        number, people = int(rows[0]["Day"]), int(stops["People"].sum())
        back, ends = whole(rows[-1]["Minutes back"]), hours(self._ends[team, number])
        return Day(number, list(map(self._stop, rows)), back, ends, people, self._load(people))

    def _stop(self, row: dict[Any, Any]) -> Stop:
        home, maps = row["Home"], self.stations.cartographer
        name, remarks = maps.region_names[home], []
        if name != self._ids[home]:
            remarks.append(say("ID {id}", id=self._ids[home]))
        if others := self._calls[home] - 1:
            remarks.append(say_n("{n} other visit goes here", "{n} other visits go here", others))
        if sent := self._to_stations.get(row["Region"]):
            remarks.append(say_n("{n} more goes to a station", "{n} more go to a station", sent))
        if (left := self._left_out[home]) and not self.result.has_calendar:
            remarks.append(say_n("{n} left out", "{n} left out", left))
        times = whole(row["Travel minutes"]), hours(row["Arrives"]), hours(row["Leaves"])
        number = stop_number(int(row["Day"]), int(row["Stop"]))
        return Stop(number, name, position(*maps.regions[home]), remarks, *times, int(row["People"]))

    def _load(self, people: int) -> str:
        if len(self._vaccines) > 1:
            text = say("Take up to {doses:doses} of each vaccine that is given in that week.", doses=people)
        elif self.result.has_calendar:
            text = say("Take up to {doses:doses}.", doses=people)
        else:
            text = say("Take {doses:doses}.", doses=people)
        parts = [text]
        for vaccine in self._vaccines:
            if size := self._sizes.get(vaccine):
                count = say_n(
                    "{n} container of {size}", "{n} containers of {size}", math.ceil(people / size), size=size
                )
                named = say("For {vaccine}, that is {containers}.", vaccine=vaccine, containers=count)
                parts.append(named if len(self._vaccines) > 1 else say("That is {containers}.", containers=count))
        return sentences(*parts)
