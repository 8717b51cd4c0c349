"""What each scenario's map shows. All share one frame, one colour scale and one scale of squares."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from PIL import Image

from vaxloc.maps.areas import Areas
from vaxloc.maps.backdrop import Backdrop, extract_if_there
from vaxloc.maps.labels import Label, LabelPlacer, is_landmark
from vaxloc.maps.outline import read_outline
from vaxloc.maps.plans import Gazetteer, Plan
from vaxloc.maps.projection import WIDTH, Floats, Frame
from vaxloc.maps.scales import NOBODY_COLOUR, STATUS_COLOURS, JourneyScale, round_step
from vaxloc.reading.numbers.units import standard_unit
from vaxloc.results.figures import display_names, texts
from vaxloc.results.numbers import count
from vaxloc.text.formats import measure, whole
from vaxloc.text.tidying import shortened

MOST_DOTS = 400  # with more regions than this, they are painted as areas
MOST_SQUARES = 1200  # with more stations than this, they are specks
_MOST_UNUSED = 600
_MOST_CATCHMENTS = 500
_FEW = 40  # regions: then every place is named
FONT_SIZE = 29  # of labels on a phone, in map units


@dataclass(eq=False)
class Scene:
    """One map, in map units, ready to be drawn as SVG or PNG."""

    number: int
    unit: str
    scale: JourneyScale
    alt: str
    areas: Image.Image | None = None
    links: list[tuple[float, ...]] = field(default_factory=list)  # from a region to a station that it uses
    dots: list[tuple[float, float, float, str]] = field(default_factory=list)  # regions: x, y, radius, colour
    squares: list[tuple[float, float, float]] = field(default_factory=list)  # open stations: x, y, half a side
    unused: list[tuple[float, float]] = field(default_factory=list)  # stations that stay shut
    unused_size: int = 0  # half a side
    labels: list[Label] = field(default_factory=list)
    sizes: list[tuple[float, float]] = field(default_factory=list)  # for the legend: people, half a side
    statuses: list[tuple[str, str]] = field(default_factory=list)  # for the legend: those in use, with their colours
    has_nobody: bool = False
    caption: str = ""
    scale_bar: tuple[str, float] | None = None

    @property
    def layers(self) -> tuple[list[tuple[float, float, float]], list[tuple[float, float, float]]]:
        """The squares to draw under the regions' dots, and the small ones to draw over them, so that none is hidden."""
        least = self.dots[0][2] + 2 if self.dots else 0
        return [each for each in self.squares if each[2] >= least], [each for each in self.squares if each[2] < least]


def coordinates(places: pd.DataFrame) -> Floats:
    return places[["Latitude", "Longitude"]].to_numpy(dtype=float, na_value=np.nan)


def _known(degrees: Floats) -> Floats:
    return degrees[np.isfinite(degrees).all(axis=1)]


def can_map(plan: Plan) -> bool:
    return bool(plan.journeys.people and len(_known(coordinates(plan.regions[plan.regions["People"] > 0]))))


class Atlas:
    def __init__(self, plans: Sequence[Plan], places: Gazetteer, scales: dict[str, JourneyScale], pixels: int) -> None:
        self.places, self.scales = places, scales
        self.outline = read_outline(next(filter(None, (plan.result.settings.outline_file for plan in plans)), None))
        regions = coordinates(places.regions)
        located = len(_known(regions))
        self.few = located <= _FEW
        stations = [coordinates(plan.result.stations if self.few else plan.stations) for plan in plans]
        borders = np.vstack(self.outline.paths) if self.outline.paths else None
        everything = _known(np.vstack([regions, np.unique(_known(np.vstack(stations)), axis=0)]))
        self.frame = Frame.around(everything, borders, 0.1 if self.few else 0.035)
        self.points = self.frame.place(regions)
        self.shown = self.frame.shows(self.points)
        self.backdrop = Backdrop.of(self.frame, self.outline, extract_if_there(plans[0].result.settings.roads_file))
        self.areas = None
        if located > MOST_DOTS:
            self.areas = Areas(self.frame, self.points, places.people, self.outline, self.backdrop.land, pixels)
        # Squares may take a twentieth of the map, and none may be so large that it hides a region's surroundings.
        busiest = max(plan.stations["People"].to_numpy(float).max(initial=1) for plan in plans)
        everyone = max(plan.journeys.people for plan in plans)
        room = WIDTH * self.frame.height / 20
        if self.areas:  # nor may they bury a few small islands
            room = min(room, np.count_nonzero(self.areas.region >= 0) / self.areas.zoom**2 / 8)
        self.size_of_one = min(30 / math.sqrt(busiest), math.sqrt(room / 5 / everyone))

    def scene(self, plan: Plan) -> Scene:
        scale, figures = self.scales[plan.unit], plan.headline
        scene = Scene(
            plan.number,
            plan.unit,
            scale,
            f"Map of {count(figures.stations, 'open station')} and {count(figures.regions, 'region')} in {plan.name}. "
            f"Darker regions travel further: the median journey is {measure(figures.distance.median)} {plan.unit} "
            f"and the longest {measure(figures.distance.max)} {plan.unit}.",
        )
        scene.scale_bar = self.frame.scale_bar("mi" if standard_unit(plan.unit) == "miles" else "km")
        median = self.places.spread(plan, "Median", np.nan)
        band = np.where(np.isnan(median), -1, scale.band(median))
        band, colours = self._with_statuses(scene, plan, band), [*scale.colours, *STATUS_COLOURS.values()]
        sites = self.frame.place(coordinates(plan.stations))
        visible = self.frame.shows(sites)
        load = plan.stations["People"].to_numpy(float)
        radius = np.maximum(self.size_of_one * np.sqrt(load), 9 if self.few else 4 if len(load) <= 200 else 2.5)
        as_specks = self.areas is not None and visible.sum() > MOST_SQUARES
        order = [] if as_specks else [at for at in np.argsort(-load, kind="stable").tolist() if visible[at]]
        scene.squares = [(round(sites[at, 0]), round(sites[at, 1]), round(float(radius[at]), 1)) for at in order]
        if order and load[order[0]]:
            large = round_step(load[order[0]] / 2.5)
            sizes = [(size, round(self.size_of_one * math.sqrt(size), 1)) for size in (large / 10, large)]
            scene.sizes = [(size, drawn) for size, drawn in sizes if size >= 1 and drawn >= radius.min() * 0.5]

        if self.areas:
            catchments = len(sites) <= _MOST_CATCHMENTS
            main = self.places.spread(plan, "Main", -1).astype(np.intp) if catchments else None
            scene.areas = self.areas.paint(band, colours, main, sites[visible & as_specks])
            scene.has_nobody = bool(((band < 0) & self.shown & (self.places.people > 0)).any())
            scene.caption = "Each spot has the colour of the nearest region."
            scene.caption += " White lines divide the stations' catchments." if catchments else ""
        else:
            self._add_dots(scene, plan, band, [*colours, NOBODY_COLOUR], sites)
        shut = self._add_unused(scene, plan)
        self._add_labels(scene, plan, order, shut)

        missing = int(((band >= 0) & ~self.shown).sum()), int((~visible).sum())
        if any(missing):
            left = " and ".join(count(n, what) for n, what in zip(missing, ("region", "station"), strict=True) if n)
            scene.caption += f" Not shown, being far from the rest or without coordinates: {left}."
        return scene

    def _with_statuses(self, scene: Scene, plan: Plan, band: NDArray[np.intp]) -> NDArray[np.intp]:
        """Being left out or visited says more of a region than its journey. Their colours follow the scale's."""
        served, left, visited = (self.places.spread(plan, column, 0) for column in ("People", "Unserved", "Visited"))
        status = np.select([left > served, left > 0, visited > 0], [0, 1, 2], -1)
        scene.statuses = [each for number, each in enumerate(STATUS_COLOURS.items()) if (status == number).any()]
        if left.any():
            scene.alt += f" Violet regions have people who are left out, {whole(left.sum())} in all."
        return np.where(status < 0, band, len(scene.scale.colours) + status)

    def _add_dots(self, scene: Scene, plan: Plan, band: NDArray[np.intp], colours: list[str], sites: Floats) -> None:
        radius = round(min(max(90 / math.sqrt(self.shown.sum()), 6), 13), 1)
        scene.dots = [
            (round(self.points[at, 0]), round(self.points[at, 1]), radius, colours[band[at]])
            for at in np.flatnonzero(self.shown)
        ]
        scene.has_nobody = bool((band[self.shown] < 0).any())
        ends = np.c_[self.points[self.places.rows[plan][plan.trip_region]], sites[plan.trip_station]]
        scene.links = [tuple(link) for link in np.round(_known(ends)).astype(int).tolist()]
        scene.caption = "Squares are stations, and dots are regions. A line joins each region to its station."

    def _add_unused(self, scene: Scene, plan: Plan) -> list[str]:
        """Returns their names."""
        shut = plan.result.stations[~plan.result.stations["ID"].isin(plan.stations["Station"])]
        if len(shut) > _MOST_UNUSED:
            scene.caption += f" The {whole(len(shut))} sites that do not open are too many to show."
            return []
        spots = self.frame.place(coordinates(shut))
        visible = self.frame.shows(spots)
        scene.unused = [(round(x), round(y)) for x, y in spots[visible]]
        scene.unused_size = 4 if len(shut) > 60 else 8 if self.few else 6
        return list(display_names(shut["ID"], shut["Name"])[visible])

    def _add_labels(self, scene: Scene, plan: Plan, order: list[int], shut: list[str]) -> None:
        """Small plans name their stations and regions; large ones a few big regions, to find one's way by."""
        height = self.frame.height
        unused = [(x, y, scene.unused_size) for x, y in scene.unused]
        marks = [*scene.squares, *(dot[:3] for dot in scene.dots), *unused] if self.few else []
        taken = [(0.0, height - 60.0, 260.0, float(height)), *((x - r, y - r, x + r, y + r) for x, y, r in marks)]
        placer = LabelPlacer(WIDTH, height, FONT_SIZE, taken)
        labels: list[Label | None] = []

        def clearance(x: float, y: float, least: float) -> float:
            near = [(math.hypot(x - u, y - v), r) for u, v, r in (marks or scene.squares[:40])]
            return max([least, *(away + r for away, r in near if away < max(r, least))])

        if len(order) <= 20 and not self.areas:
            for at, (x, y, radius) in zip(order, scene.squares, strict=True):
                name = shortened(plan.stations["Label"].iloc[at], 24)
                labels.append(placer.place(x, y, clearance(x, y, radius), name, strong=True))
        names, ids = texts(self.places.regions["Name"]), texts(self.places.regions["ID"])
        stations = {label.text for label in labels if label}  # a station named after its town says it for both
        named: list[Floats] = []
        for at in np.argsort(-self.places.people, kind="stable")[:300]:
            point, name = self.points[at], names[at] or (ids[at] if self.few else "")
            crowded = not self.few and (len(named) >= 9 or any(math.dist(point, other) < 170 for other in named))
            name = name if self.few else name.split(",")[0]
            if name and self.shown[at] and not crowded and name not in stations and (self.few or is_landmark(name)):
                x, y = map(float, point)
                labels.append(placer.place(x, y, clearance(x, y, 14 if self.few else 6), shortened(name, 22)))
                named.append(point)
        if self.few and len(shut) <= 20:
            said = {label.text for label in labels if label}
            for (x, y, size), name in zip(unused, shut, strict=True):
                label = None if name in said else placer.place(x, y, clearance(x, y, size), shortened(name, 22))
                labels.append(label and replace(label, quiet=True))
        scene.labels = [label for label in labels if label]
