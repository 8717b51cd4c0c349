"""The map on a team's page: its base, and each day's stops in their order."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from vaxloc.handouts.catchment_map import Cartographer
from vaxloc.maps.atlas import not_shown
from vaxloc.maps.backdrop import Backdrop
from vaxloc.maps.labels import Label, LabelPlacer, Mark
from vaxloc.maps.projection import Floats, Frame
from vaxloc.maps.routes import tours
from vaxloc.text import say, sentences
from vaxloc.text.tidying import shortened

_BASE_SIZE, _STOP_SIZE = 17, 9
_MOST_NAMES, _MOST_NUMBERS = 14, 3  # places on a map, and stops beside a place


@dataclass(frozen=True)
class RouteMap:
    frame: Frame
    backdrop: Backdrop
    base: Mark | None
    days: list[Floats]
    places: list[Mark]
    labels: list[Label]
    scale_bar: tuple[str, float] | None
    caption: str


def stop_number(day: int, stop: int) -> str:
    return say("{day}.{stop}", day=day, stop=stop)


def route_map(maps: Cartographer, base: Floats, base_name: str, stops: pd.DataFrame) -> RouteMap | None:
    """`stops` are one team's `timed_stops`, and `base` is a latitude and a longitude."""
    numbers: dict[int, list[str]] = {}
    for home, day, stop in stops[["Home", "Day", "Stop"]].to_numpy(int).tolist():
        numbers.setdefault(home, []).append(stop_number(day, stop))
    homes = list(numbers)
    degrees = np.vstack([base, maps.regions[homes]])
    if not (is_known := np.isfinite(degrees).all(axis=1))[1:].any():
        return None
    frame = Frame.around(degrees[is_known], margin=0.14, flattest=0.8, tallest=0.8)
    points = frame.place(degrees).round()
    is_shown, spots = frame.shows(points), points.tolist()
    square = (spots[0][0], spots[0][1], _BASE_SIZE) if is_shown[0] else None
    dots = {home: (x, y, _STOP_SIZE) for home, (x, y), on in zip(homes, spots[1:], is_shown[1:], strict=True) if on}

    placer = LabelPlacer.on_map(frame)
    placer.keep_clear([*dots.values(), *filter(None, [square])])
    labels = []
    for home, dot in dots.items():
        own = numbers[home]
        short = ", ".join(own[:_MOST_NUMBERS]) + ("…" if own[_MOST_NUMBERS:] else "")
        named = f"{short}: {shortened(maps.region_names[home], 18)}"
        label = placer.place(*dot, named) if len(dots) <= _MOST_NAMES else None
        labels.append(label or placer.place(*dot, short))
    is_crowded = None in labels
    labels.append(placer.place_station(square, shortened(base_name, 26)) if square else None)

    backdrop = Backdrop.of(frame, maps.outline, maps.extract)
    caption = sentences(
        say("The dark square is the base.") if square else None,
        say("The number {number} means day 1, stop 2.", number=stop_number(1, 2)),
        say("Where stops lie close together, not all are numbered.") if is_crowded else None,
        say("The lines are straight: they show the order of the stops, and not the way to take."),
        not_shown(len(homes) - len(dots)),
        maps.credit(backdrop),
    )
    own_rows = stops.assign(Crew=0, Home=pd.Index(homes).get_indexer(pd.Index(stops["Home"])))
    days = tours(own_rows, points[1:], points[:1])
    placed = [label for label in labels if label]
    return RouteMap(frame, backdrop, square, days, list(dots.values()), placed, frame.scale_bar(), caption)
