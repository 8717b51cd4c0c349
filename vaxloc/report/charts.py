"""The geometry of the charts, in percent.

The templates draw them as plain HTML. So their text keeps its size on a phone, is escaped like any other, and can be
read aloud, which no scaled-down picture allows.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from vaxloc.maps.scales import Axis, JourneyScale
from vaxloc.results.figures import Journeys
from vaxloc.text import say
from vaxloc.text.formats import measure, percent, plain, whole

MOST_ROWS = 40


@dataclass(frozen=True)
class Box:
    label: str
    marks: tuple[float, ...]  # low whisker, quartiles, high whisker, longest
    median: str
    longest: str
    off_scale: bool
    alt: str


@dataclass(frozen=True)
class BoxPlot:
    unit: str
    axis: Axis
    boxes: list[Box]


def box_plot(groups: Sequence[tuple[str, Journeys]], unit: str) -> BoxPlot:
    groups = [(label, journeys) for label, journeys in groups if journeys.people]
    longest = max((journeys.quantile(1) for _, journeys in groups), default=0.0)
    # One very long journey must not squeeze every box into a corner; it is then shown as off the scale.
    whiskers = max((journeys.whiskers()[1] for _, journeys in groups), default=0.0)
    axis = Axis.up_to(longest if longest <= 2 * whiskers or not whiskers else 1.2 * whiskers, most=6)
    boxes = []
    for label, journeys in groups:
        (low, high), (q1, median, q3, top) = journeys.whiskers(), map(journeys.quantile, (0.25, 0.5, 0.75, 1))
        alt = say(
            "{label}: median {median:measure} {unit}, middle half {q1:measure} to {q3:measure} {unit}, "
            "longest {top:measure} {unit}",
            label=label,
            median=median,
            q1=q1,
            q3=q3,
            top=top,
            unit=unit,
        )
        marks = tuple(map(axis.at, (low, q1, median, q3, high, top)))
        boxes.append(Box(label, marks, measure(median), measure(top), top > axis.top * (1 + 1e-9), alt))
    return BoxPlot(unit, axis, boxes)


@dataclass(frozen=True)
class Bar:
    height: float
    colour: str
    text: str


def histogram(journeys: Journeys, axis: Axis, scale: JourneyScale, unit: str) -> list[Bar]:
    """People by distance, along the axis of their box plot and in the colours of the map."""
    edges = np.linspace(0, axis.top, axis.steps * (5 if f"{axis.step:e}"[0] == "5" else 4) + 1)
    counts = np.diff([0, *map(journeys.within, edges[1:])])
    bands = scale.band((edges[1:] + edges[:-1]) / 2)
    tallest = max(int(counts.max()), 1)
    bars = []
    for people, band, low, high in zip(counts.tolist(), bands, edges, edges[1:], strict=False):
        text = say("{low} to {high} {unit}: {people:people}", low=low, high=high, unit=unit, people=people)
        bars.append(Bar(round(100 * people / tallest, 1), scale.colours[band], text))
    return bars


@dataclass(frozen=True)
class Share:
    """The people who travel no further than a distance."""

    distance: str
    share: float
    text: str
    people: str
    colour: str


def shares_within(journeys: Journeys, scale: JourneyScale, *, stop_at_everyone: bool = True) -> list[Share]:
    steps = [(plain(limit), journeys.within(limit)) for limit in scale.limits]
    if stop_at_everyone:
        steps.append((measure(journeys.quantile(1)), journeys.people))
        steps = steps[: [within for _, within in steps].index(journeys.people) + 1]
    return [
        Share(distance, within / journeys.people, percent(within / journeys.people), whole(within), colour)
        for (distance, within), colour in zip(steps, scale.colours, strict=False)
    ]


@dataclass(frozen=True)
class Load:
    label: str
    people: str
    bounds: str
    at: float
    minimum: float | None
    capacity: float | None
    broken: bool


@dataclass(frozen=True)
class LoadChart:
    axis: Axis
    loads: list[Load]
    bounded: int
    over: int
    under: int
    full: int


def _bounds_text(minimum: float, capacity: float) -> str:
    if np.isnan(capacity):
        return say("at least {least:whole}", least=minimum)
    if not minimum:
        return say("up to {most:whole}", most=capacity)
    return say("{first} to {last}", first=whole(minimum), last=whole(capacity))


def load_chart(stations: pd.DataFrame) -> LoadChart | None:
    """The stations that have bounds: those that break them first, then those closest to them."""
    bounded = stations[stations["Capacity"].notna() | (stations["Minimum"] > 0)]
    if bounded.empty:
        return None
    load, low, high = (bounded[column].to_numpy(float) for column in ("People", "Minimum", "Capacity"))
    low = np.nan_to_num(low)
    over, under = load > high, load < low
    strain = np.fmax(load / np.maximum(high, 1), low / np.maximum(load, 1))
    picked = np.lexsort((-load, -strain, ~(over | under)))[: MOST_ROWS if len(load) <= MOST_ROWS else 20]
    picked = picked[np.lexsort((-load[picked], ~(over | under)[picked]))]
    reach = np.fmax(load, low)[picked].max()
    axis = Axis.up_to(float(np.fmax(reach, np.where(high <= 3 * reach, high, 0)[picked]).max()), most=4, whole=True)
    loads = []
    for at in picked:
        unlimited = np.isnan(high[at])
        loads.append(
            Load(
                bounded["Label"].iloc[at],
                whole(load[at]),
                _bounds_text(low[at], high[at]),
                axis.at(load[at]),
                axis.at(low[at]) if low[at] else None,
                None if unlimited or high[at] > axis.top else axis.at(high[at]),
                bool(over[at] or under[at]),
            )
        )
    return LoadChart(axis, loads, len(load), int(over.sum()), int(under.sum()), int((load == high).sum()))
