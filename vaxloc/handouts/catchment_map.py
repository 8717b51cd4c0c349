"""The map on a station's page: the station, its regions, and enough around them to find one's way by."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from vaxloc.maps.atlas import FONT_SIZE, coordinates
from vaxloc.maps.backdrop import Backdrop, extract_if_there
from vaxloc.maps.labels import Label, LabelPlacer, is_landmark
from vaxloc.maps.outline import read_outline
from vaxloc.maps.plans import Plan
from vaxloc.maps.projection import WIDTH, Floats, Frame
from vaxloc.reading.numbers.units import standard_unit
from vaxloc.results.figures import texts
from vaxloc.text.tidying import shortened

STATION_SIZE, NEIGHBOUR_SIZE = 17, 10  # half a square's side
_MOST_LINKS, _MOST_NAMES, _MOST_AROUND = 60, 20, 1500

Named = tuple[float, float, float, str]  # x, y, the size of its mark, and the name


@dataclass(frozen=True)
class CatchmentMap:
    frame: Frame
    backdrop: Backdrop
    station: list[int] | None
    regions: list[tuple[int, int, float]]  # x, y, radius
    has_links: bool
    other_regions: list[list[int]]
    other_stations: list[list[int]]
    labels: list[Label]
    scale_bar: tuple[str, float] | None
    missing: int  # regions without coordinates, or far from the rest


class Cartographer:
    """Holds what all stations' maps share."""

    def __init__(self, plan: Plan) -> None:
        settings = plan.result.settings
        self.outline, self.extract = read_outline(settings.outline_file), extract_if_there(settings.roads_file)
        self.regions, self.stations = coordinates(plan.regions), coordinates(plan.stations)
        names = texts(plan.regions["Name"])
        self.region_names = np.where(names == "", texts(plan.regions["ID"]), names)
        self.station_names = texts(plan.stations["Label"])
        self.unit = "mi" if standard_unit(plan.unit) == "miles" else "km"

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
        regions = [
            (x, y, round(radius, 1)) for (x, y), radius in zip(_whole(points[shown]), radii.tolist(), strict=True)
        ]
        visible = np.flatnonzero(frame.shows(sites))
        here = _whole(sites[np.intersect1d(visible, own).astype(int)])
        neighbours = np.setdiff1d(visible, own)[:_MOST_AROUND]
        around = np.setdiff1d(np.flatnonzero(frame.shows(points)), homes)

        named: list[Named] = [(x, y, STATION_SIZE, self.station_names[own[0]]) for x, y in here]
        towns = [(*dot, name) for dot, name in zip(regions, self.region_names[shown], strict=True) if is_landmark(name)]
        named += towns[:_MOST_NAMES]
        named += [(sites[at, 0], sites[at, 1], NEIGHBOUR_SIZE, self.station_names[at]) for at in neighbours[:6]]
        return CatchmentMap(
            frame,
            Backdrop.of(frame, self.outline, self.extract),
            next(iter(here), None),
            regions,
            bool(here) and len(regions) <= _MOST_LINKS,
            _whole(points[around]) if len(around) <= _MOST_AROUND else [],
            _whole(sites[neighbours]),
            _labels(frame, named, bool(here)),
            frame.scale_bar(self.unit),
            len(homes) - len(shown),
        )


def _whole(points: Floats) -> list[list[int]]:
    rounded: list[list[int]] = np.round(points).astype(int).tolist()
    return rounded


def _labels(frame: Frame, named: list[Named], station_is_first: bool) -> list[Label]:
    taken = [(0.0, frame.height - 60.0, 260.0, float(frame.height))]
    kept_clear = named if len(named) <= _MOST_NAMES else named[:1]
    taken += [(x - size, y - size, x + size, y + size) for x, y, size, _ in kept_clear]
    placer, labels, said = LabelPlacer(WIDTH, frame.height, FONT_SIZE, taken), [], set()
    for number, (x, y, size, name) in enumerate(named):
        if name not in said:  # a station named after its town says it for both
            said.add(name)
            text, strong = shortened(name, 26), station_is_first and not number
            tries = (placer.place(x, y, size + more, text, strong=strong) for more in (0, STATION_SIZE))
            labels.append(next(filter(None, tries), None))
    return [label for label in labels if label]
