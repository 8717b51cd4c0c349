"""The map on a station's page: the station, its regions, and enough around them to find one's way by."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from vaxloc.maps.atlas import coordinates, not_shown
from vaxloc.maps.backdrop import Backdrop, extract_if_there
from vaxloc.maps.labels import Kind, Label, LabelPlacer, Mark, landmarks
from vaxloc.maps.outline import read_outline
from vaxloc.maps.plans import Plan
from vaxloc.maps.projection import Floats, Frame
from vaxloc.results.figures import texts
from vaxloc.text import say, sentences
from vaxloc.text.tidying import shortened

_STATION_SIZE, _NEIGHBOUR_SIZE = 17, 10  # half a square's side
_MOST_LINKS, _MOST_NAMES, _MOST_AROUND = 60, 20, 1500

Named = tuple[Mark, str, Kind]


@dataclass(frozen=True)
class CatchmentMap:
    frame: Frame
    backdrop: Backdrop
    station: Mark | None
    regions: list[Mark]
    has_links: bool
    other_regions: list[list[int]]
    other_stations: list[Mark]
    labels: list[Label]
    scale_bar: tuple[str, float] | None
    caption: str


class Cartographer:
    """Holds what all stations' maps share."""

    def __init__(self, plan: Plan) -> None:
        settings = plan.result.settings
        self.outline, self.extract = read_outline(settings.outline_file), extract_if_there(settings.roads_file)
        self.regions, self.stations = coordinates(plan.regions), coordinates(plan.stations)
        names = texts(plan.regions["Name"])
        self.region_names = np.where(names == "", texts(plan.regions["ID"]), names)
        self.station_names = texts(plan.stations["Label"])
        self.is_landmark, self.unit = landmarks(plan.regions["ID"]), plan.unit

    def draw(self, station: int | None, catchment: pd.DataFrame) -> CatchmentMap | None:
        """`station` is a row of the plan's stations; the mobile teams have none."""
        catchment = catchment.sort_values("People", ascending=False, kind="stable")
        homes, own = catchment["Home"].to_numpy(), [] if station is None else [station]
        places = np.vstack([self.regions[homes], self.stations[own]])
        if not np.isfinite(self.regions[homes]).all(axis=1).any():
            return None
        frame = Frame.around(places[np.isfinite(places).all(axis=1)], margin=0.1, flattest=0.8, tallest=0.8)
        points, sites = frame.place(self.regions), frame.place(self.stations)
        is_shown = frame.shows(points[homes])
        shown, people = homes[is_shown], catchment["People"].to_numpy(float)[is_shown]
        least = min(max(70 / math.sqrt(len(shown) or 1), 3), 9)
        radii = least * (1 + np.sqrt(people / people.max(initial=1)))
        regions: list[Mark] = [
            (x, y, round(radius, 1)) for (x, y), radius in zip(_whole(points[shown]), radii.tolist(), strict=True)
        ]
        visible = np.flatnonzero(frame.shows(sites))
        here: list[Mark] = [(x, y, _STATION_SIZE) for x, y in _whole(sites[np.intersect1d(visible, own).astype(int)])]
        neighbours = np.setdiff1d(visible, own)[:_MOST_AROUND]
        others: list[Mark] = [(x, y, _NEIGHBOUR_SIZE) for x, y in _whole(sites[neighbours])]
        around = np.setdiff1d(np.flatnonzero(frame.shows(points)), homes)

        named: list[Named] = [(mark, self.station_names[own[0]], "station") for mark in here]
        towns = [(dot, self.region_names[at]) for dot, at in zip(regions, shown, strict=True) if self.is_landmark[at]]
        named += [(dot, name, "town") for dot, name in towns[:_MOST_NAMES]]
        named += [(mark, self.station_names[at], "neighbour") for mark, at in zip(others, neighbours[:6], strict=False)]
        backdrop = Backdrop.of(frame, self.outline, self.extract)
        caption = sentences(
            say("The dark square is the station.") if here else None,
            *_legend(is_mobile=station is None, has_others=bool(others)),
            not_shown(len(homes) - len(shown)),
            self.credit(backdrop),
        )
        return CatchmentMap(
            frame,
            backdrop,
            next(iter(here), None),
            regions,
            bool(here) and len(regions) <= _MOST_LINKS,
            _whole(points[around]) if len(around) <= _MOST_AROUND else [],
            others,
            _labels(frame, named),
            frame.scale_bar(self.unit),
            caption,
        )

    def credit(self, backdrop: Backdrop) -> str:
        if backdrop.has_countries:
            return say("Borders and coasts: Natural Earth.")
        return say("Borders: {credit}", credit=self.outline.credit) if self.outline.credit else ""


def _legend(*, is_mobile: bool, has_others: bool) -> list[str]:
    if is_mobile:
        dots, squares = say("Orange dots are the regions visited."), say("Grey squares are open stations.")
    else:
        dots, squares = say("Orange dots are its regions."), say("Grey squares are other open stations.")
    return [dots, squares] if has_others else [dots]


def _whole(points: Floats) -> list[list[int]]:
    rounded: list[list[int]] = np.round(points).astype(int).tolist()
    return rounded


def _labels(frame: Frame, named: list[Named]) -> list[Label]:
    placer, labels, said = LabelPlacer.on_map(frame), [], set()
    placer.keep_clear(mark for mark, _, _ in (named if len(named) <= _MOST_NAMES else named[:1]))
    for (x, y, size), name, kind in named:
        if name in said:  # a station named after its town says it for both
            continue
        said.add(name)
        text = shortened(name, 26)
        if kind == "town":
            labels.append(placer.place(x, y, size, text) or placer.place(x, y, size + _STATION_SIZE, text))
        else:
            labels.append(placer.place_station((x, y, size), text, kind))
    return [label for label in labels if label]
