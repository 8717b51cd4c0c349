"""What the public's page says: where to go, and none of the plan's numbers."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from vaxloc.handouts.catchments import journeys
from vaxloc.handouts.details import Details
from vaxloc.maps.atlas import coordinates
from vaxloc.maps.plans import Plan
from vaxloc.reading.names import key
from vaxloc.results.figures import texts
from vaxloc.results.result import MOBILE
from vaxloc.text.formats import whole
from vaxloc.views.wording import how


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
    stations: list[tuple[Station, str]] = field(default_factory=list)  # each with the journey to it
    is_visited: bool = False
    shortage: str = ""

    @property
    def remark(self) -> str:
        if not (self.stations or self.is_visited):
            return "No station is planned for this place."
        remarks = ["This place is shared between these stations."] * (len(self.stations) > 1)
        remarks += [f"A mobile team {'also ' * bool(self.stations)}comes here."] * self.is_visited
        return " ".join([*remarks, self.shortage]).strip()


def directory(plan: Plan, details: Details) -> tuple[list[Place], list[Station]]:
    """Every region and every station that someone is sent to, by name."""
    stations = {
        station: Station(f"station-{number}", name, details.for_the_public(station), _position(*degrees))
        for number, (station, name, degrees) in enumerate(
            zip(texts(plan.stations["Station"]), plan.stations["Label"], coordinates(plan.stations), strict=True), 1
        )
    }
    ids, names, states = (texts(plan.regions[column]).tolist() for column in ("ID", "Name", "State"))
    namesakes = Counter(zip(names, states, strict=True))
    places = [
        Place(id_, name or id_, ", ".join(filter(None, [state, id_ * (bool(name) and namesakes[name, state] > 1)])))
        for id_, name, state in zip(ids, names, states, strict=True)
    ]
    rows = journeys(plan.result)
    for home, station, distance in zip(*(rows[name].tolist() for name in ("Home", "Station", "Distance")), strict=True):
        if station == MOBILE:
            places[home].is_visited = True
        else:
            journey = f"about {whole(distance)} {plan.unit}{how(plan.result)}" if distance >= 1 else ""
            places[home].stations.append((stations[station], journey))
    if plan.result.waiting:  # those whom one week leaves out may have their turn in another
        left = plan.result.rota.groupby("Station")["Still waiting"].last()
        for home in rows["Home"][rows["Station"].isin(left.index[left > 0])]:
            places[home].shortage = "The plan ends before everyone has had a turn there."
    else:
        for home in np.flatnonzero(plan.regions["Unserved"] > 0):
            places[home].shortage = "There is not room for everyone from here."
    used = [stations[station] for station in set(rows["Station"]) - {MOBILE}]
    places.sort(key=lambda place: (key(place.name), place.where))
    return places, sorted(used, key=lambda station: (key(station.name), station.anchor))


def _position(latitude: float, longitude: float) -> tuple[float, float] | None:
    return None if np.isnan(latitude + longitude) else (round(float(latitude), 5), round(float(longitude), 5))
