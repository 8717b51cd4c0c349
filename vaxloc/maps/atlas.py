"""What each scenario's map shows. All share one frame, one colour scale and one scale of squares."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from PIL import Image

from vaxloc.maps.areas import Areas
from vaxloc.maps.backdrop import Backdrop, extract_if_there
from vaxloc.maps.labels import Label, LabelPlacer, Mark, landmarks
from vaxloc.maps.outline import read_outline
from vaxloc.maps.plans import Gazetteer, Plan
from vaxloc.maps.projection import WIDTH, Floats, Frame
from vaxloc.maps.routes import distinct, tours
from vaxloc.maps.scales import NOBODY_COLOUR, STATUS_COLOURS, JourneyScale, round_step
from vaxloc.results.figures import display_names, texts
from vaxloc.results.result import table_of
from vaxloc.results.routes import timed_stops
from vaxloc.results.tables import TEAMS
from vaxloc.results.teams import has_routes
from vaxloc.text import counted, say, say_n, sentences
from vaxloc.text.tidying import shortened

MOST_DOTS = 400  # with more regions than this, they are painted as areas
MOST_SQUARES = 1200  # with more stations than this, they are specks
_MOST_UNUSED = 600
_MOST_CATCHMENTS = 500
_FEW = 40  # regions: then every place is named
_FEW_STATIONS = 20  # then all are named
_BUSIEST, _TOWNS = 6, 7  # named on a larger map
_CLEAR_OF_SQUARES = 12  # the least room between a square and a town or its name
_TOWN_DOT = 6  # its radius
_BASE_RING = 17


@dataclass(eq=False)
class Scene:
    """One map, in map units, ready to be drawn as SVG or PNG."""

    number: int
    unit: str
    scale: JourneyScale
    alt: str
    areas: Image.Image | None = None
    links: list[tuple[float, ...]] = field(default_factory=list)  # from a region to a station that it uses
    routes: list[Floats] = field(default_factory=list)  # the teams' days
    bases: list[Mark] = field(default_factory=list)  # of teams, where no station opens
    dots: list[tuple[float, float, float, str]] = field(default_factory=list)  # regions: x, y, radius, colour
    squares: list[Mark] = field(default_factory=list)  # open stations, the busiest first
    unused: list[tuple[float, float]] = field(default_factory=list)  # stations that stay shut
    unused_size: int = 0  # half a side
    labels: list[Label] = field(default_factory=list)
    sizes: list[tuple[float, float]] = field(default_factory=list)  # for the legend: people, half a side
    statuses: list[tuple[str, str]] = field(default_factory=list)  # for the legend: those in use, with their colours
    town_dots: list[Mark] = field(default_factory=list)  # of the named towns, where regions are areas
    remarks: list[str] = field(default_factory=list)  # the caption's sentences
    scale_bar: tuple[str, float] | None = None

    @property
    def caption(self) -> str:
        return sentences(*self.remarks)

    @property
    def route_width(self) -> float:
        """Thinner as they get more, so that the regions' colours still show."""
        return round(min(max(20 / math.sqrt(len(self.routes) or 1), 0.5), 2.5), 1)

    @property
    def layers(self) -> tuple[list[Mark], list[Mark]]:
        """The squares to draw under the regions' dots, and the small ones to draw over them, so that none is hidden."""
        least = self.dots[0][2] + 2 if self.dots else 0
        return [each for each in self.squares if each[2] >= least], [each for each in self.squares if each[2] < least]


def coordinates(places: pd.DataFrame) -> Floats:
    return places[["Latitude", "Longitude"]].to_numpy(dtype=float, na_value=np.nan)


def _known(degrees: Floats) -> Floats:
    return degrees[np.isfinite(degrees).all(axis=1)]


def can_map(plan: Plan) -> bool:
    return bool(plan.result.has_plan and len(_known(coordinates(plan.regions[plan.regions["People"] > 0]))))


class Atlas:
    def __init__(self, plans: Sequence[Plan], places: Gazetteer, scales: dict[str, JourneyScale], pixels: int) -> None:
        self.places, self.scales = places, scales
        self.outline = read_outline(next(filter(None, (plan.result.settings.outline_file for plan in plans)), None))
        regions = coordinates(places.regions)
        located = len(_known(regions))
        self.few = located <= _FEW
        stations = [coordinates(plan.result.stations if self.few else plan.stations) for plan in plans]
        stations += [coordinates(table_of(plan.result, TEAMS)) for plan in plans]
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
        everyone = max(1, *(plan.journeys.people for plan in plans))  # teams may serve them all
        room = WIDTH * self.frame.height / 20
        if self.areas:  # nor may they bury a few small islands
            room = min(room, np.count_nonzero(self.areas.region >= 0) / self.areas.zoom**2 / 8)
        self.size_of_one = min(30 / math.sqrt(busiest), math.sqrt(room / 5 / everyone))

    def scene(self, plan: Plan) -> Scene:
        scale = self.scales[plan.unit]
        scene = Scene(plan.number, plan.unit, scale, _description(plan), scale_bar=self.frame.scale_bar(plan.unit))
        median = self.places.spread(plan, "Median", np.nan)
        band = np.where(np.isnan(median), -1, scale.band(median))
        band, colours = self._with_statuses(scene, plan, band), [*scale.colours, *STATUS_COLOURS.values()]
        sites = self.frame.place(coordinates(plan.stations))
        visible = self.frame.shows(sites)
        load = plan.stations["People"].to_numpy(float)
        radius = np.maximum(self.size_of_one * np.sqrt(load), self._least_square(len(load)))
        as_specks = self.areas is not None and visible.sum() > MOST_SQUARES
        order = [at for at in np.argsort(-load, kind="stable").tolist() if visible[at]]
        if as_specks:
            order, radius = order[:_BUSIEST], np.maximum(radius, _TOWN_DOT)  # those that are named need a square
        scene.squares = [(round(sites[at, 0]), round(sites[at, 1]), round(float(radius[at]), 1)) for at in order]
        if order and load[order[0]] and not as_specks:
            large = round_step(load[order[0]] / 2.5)
            sizes = [(size, round(self.size_of_one * math.sqrt(size), 1)) for size in (large / 10, large)]
            scene.sizes = [(size, drawn) for size, drawn in sizes if size >= 1 and drawn >= radius.min() * 0.5]

        if self.areas:
            catchments = len(sites) <= _MOST_CATCHMENTS
            main = self.places.spread(plan, "Main", -1).astype(np.intp) if catchments else None
            scene.areas = self.areas.paint(band, colours, main, sites[visible & as_specks])
            scene.remarks.append(say("Each spot has the colour of the nearest region."))
            if catchments:
                scene.remarks.append(say("White lines divide the stations' catchments."))
        else:
            self._add_dots(scene, plan, band, [*colours, NOBODY_COLOUR], sites)
        is_drawn = self.shown & (self.places.people > 0) if self.areas else self.shown
        if (band[is_drawn] < 0).any():
            scene.remarks.append(say("Grey regions send nobody."))
        if has_routes(plan.result):
            self._add_routes(scene, plan)
        shut = self._add_unused(scene, plan)
        self._add_labels(scene, plan.stations["Label"].iloc[order].tolist(), shut)
        scene.remarks.append(not_shown(int(((band >= 0) & ~self.shown).sum()), int((~visible).sum())))
        return scene

    def _least_square(self, stations: int) -> float:
        if self.few:
            return 9
        return 4 if stations <= 200 else 2.5

    def _with_statuses(self, scene: Scene, plan: Plan, band: NDArray[np.intp]) -> NDArray[np.intp]:
        """Being left out or visited says more of a region than its journey. Their colours follow the scale's."""
        served, left, visited = (self.places.spread(plan, column, 0) for column in ("People", "Unserved", "Visited"))
        status = np.select([left > served, left > 0, visited > 0], [0, 1, 2], -1)
        scene.statuses = [
            (str(name), colour) for at, (name, colour) in enumerate(STATUS_COLOURS.items()) if (status == at).any()
        ]
        return np.where(status < 0, band, len(scene.scale.colours) + status)

    def _add_dots(self, scene: Scene, plan: Plan, band: NDArray[np.intp], colours: list[str], sites: Floats) -> None:
        radius = round(min(max(90 / math.sqrt(self.shown.sum()), 6), 13), 1)
        scene.dots = [
            (round(self.points[at, 0]), round(self.points[at, 1]), radius, colours[band[at]])
            for at in np.flatnonzero(self.shown)
        ]
        ends = np.c_[self.points[self.places.rows[plan][plan.trip_region]], sites[plan.trip_station]]
        scene.links = [tuple(link) for link in np.round(_known(ends)).astype(int).tolist()]
        scene.remarks.append(
            say("Squares are stations, and dots are regions. A line joins each region to its station.")
        )

    def _add_routes(self, scene: Scene, plan: Plan) -> None:
        teams = table_of(plan.result, TEAMS)
        bases = self.frame.place(coordinates(teams))
        scene.routes = distinct(tours(timed_stops(plan.result), self.points[self.places.rows[plan]], bases))
        is_shut = ~teams["Base"].isin(plan.stations["Station"]).to_numpy() & self.frame.shows(bases)
        scene.bases = [(x, y, _BASE_RING) for x, y in np.unique(bases[is_shut].round(), axis=0).tolist()]
        scene.remarks.append(say("Green lines are the teams' routes, drawn straight from stop to stop."))
        if scene.bases:
            scene.remarks.append(say("A green ring is a team's base at which no station opens."))

    def _add_unused(self, scene: Scene, plan: Plan) -> list[str]:
        """Returns their names."""
        shut = plan.result.stations[~plan.result.stations["ID"].isin(plan.stations["Station"])]
        if len(shut) > _MOST_UNUSED:
            scene.remarks.append(say("The sites that do not open are too many to show: {sites}.", sites=len(shut)))
            return []
        spots = self.frame.place(coordinates(shut))
        visible = self.frame.shows(spots)
        scene.unused = [(round(x), round(y)) for x, y in spots[visible]]
        usual = 8 if self.few else 6
        scene.unused_size = 4 if len(shut) > 60 else usual
        return list(display_names(shut["ID"], shut["Name"])[visible])

    def _add_labels(self, scene: Scene, stations: list[str], shut: list[str]) -> None:
        """The busiest stations come first. Then small plans name every place, and large ones a few big towns."""
        unused = [(x, y, float(scene.unused_size)) for x, y in scene.unused]
        names_all = len(stations) <= _FEW_STATIONS and not self.areas
        named = list(zip(scene.squares, stations, strict=True))[: None if names_all else _BUSIEST]
        marks = [*scene.squares, *(dot[:3] for dot in scene.dots), *unused] if self.few else scene.squares[:40]

        def widened(x: float, y: float, least: float) -> Mark:
            """To take in the marks that it lies on."""
            near = [(math.hypot(x - u, y - v), size) for u, v, size in marks]
            return x, y, max([least, *(away + size for away, size in near if away < max(size, least))])

        placer = LabelPlacer.on_map(self.frame)
        placer.keep_clear(marks)
        labels = [placer.place_station(widened(*square), shortened(name, 24)) for square, name in named]
        if named and labels[0] is None:  # the busiest is named even if that covers a mark
            placer = LabelPlacer.on_map(self.frame)
            labels = [placer.place_station(square, shortened(name, 24)) for square, name in named]
            placer.keep_clear(marks)
        # A station named after its town says it for both.
        said = {name for (_, name), label in zip(named, labels, strict=True) if label}
        towns: list[Label] = []
        if not self.few:  # most squares have no name here, so a town's name beside one would be read as its
            placer.keep_clear((x, y, half + _CLEAR_OF_SQUARES) for x, y, half in scene.squares)
        for (x, y), name in self._towns():
            is_crowded = len(towns) >= _TOWNS or any(math.dist((x, y), town.point) < 170 for town in towns)
            if name in said or (not self.few and (is_crowded or not placer.is_free((x, y, x, y)))):
                continue
            if label := placer.place(*widened(x, y, 14 if self.few else _TOWN_DOT), shortened(name, 22)):
                towns.append(label)
        if self.areas:
            scene.town_dots = [(*town.point, _TOWN_DOT) for town in towns]
        if self.few and len(shut) <= _FEW_STATIONS:
            said |= {town.text for town in towns}
            for mark, name in zip(unused, shut, strict=True):
                if name not in said:
                    labels.append(placer.place(*widened(*mark), shortened(name, 22), "shut"))
        scene.labels = [label for label in (*labels, *towns) if label]
        if named and not names_all:
            scene.remarks.append(say("Names on a dark ground are the busiest stations."))
            if towns:
                scene.remarks.append(say("The other names are towns."))

    def _towns(self) -> Iterator[tuple[list[float], str]]:
        """Those worth naming, the largest first."""
        regions = self.places.regions
        names, ids, is_landmark = texts(regions["Name"]), texts(regions["ID"]), landmarks(regions["ID"])
        for at in np.argsort(-self.places.people, kind="stable")[:300]:
            if self.shown[at] and self.few:
                yield self.points[at].tolist(), names[at] or ids[at]
            elif self.shown[at] and names[at] and is_landmark[at]:
                yield self.points[at].tolist(), names[at].split(",")[0]


def _description(plan: Plan) -> str:
    """For those who cannot see the map."""
    figures, journeys = plan.figures, plan.journeys
    parts = [
        say_n(
            "Map of {n} open station and {regions:regions} in {scenario}.",
            "Map of {n} open stations and {regions:regions} in {scenario}.",
            figures.stations,
            regions=figures.regions,
            scenario=plan.name,
        )
    ]
    if journeys.people:
        lengths = {"mean": journeys.mean, "longest": journeys.quantile(1), "unit": plan.unit}
        parts.append(
            say(
                "Darker regions travel further: the mean journey is {mean:measure} {unit} and the longest "
                "{longest:measure} {unit}.",
                **lengths,
            )
        )
    if figures.unserved:
        parts.append(say("Violet regions have people who are left out, {people} in all.", people=figures.unserved))
    return sentences(*parts)


def not_shown(regions: int, stations: int = 0) -> str:
    """A caption's sentence on those that are off the map, if any."""
    places = [counted(n, noun) for n, noun in ((regions, "regions"), (stations, "stations")) if n]
    return say("Not shown, being far from the rest or without coordinates: {places}.", places=places) if places else ""
