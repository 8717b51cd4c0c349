"""From the globe to the page.

The projection is Lambert's azimuthal equal-area, centred on the places themselves. It has no seam at the date line and
no special latitude, so Fiji and Svalbard come out as true as Germany.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from vaxloc.maps.scales import round_step
from vaxloc.reading.numbers.units import converted, standard_unit
from vaxloc.text.formats import plain

WIDTH = 1000  # of every map, in its own units; y runs down
EARTH_KM = 6371.0088
_LEAST_SPAN_KM = 1.0

Floats = NDArray[np.float64]


def vectors(degrees: Floats) -> Floats:
    """Points on a globe of radius 1."""
    latitude, longitude = np.radians(degrees).T
    ring = np.cos(latitude)
    return np.column_stack([ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)])


@dataclass(frozen=True)
class Globe:
    """The globe as seen from above one point. Places are rows of latitude and longitude."""

    latitude: float
    longitude: float

    @classmethod
    def above(cls, places: Floats) -> Globe:
        """Above the middle of the inhabited area. The mean of all places would lean towards the crowded end."""
        points = vectors(places)
        cells = np.floor((points - points.min(axis=0)) / (np.ptp(points, axis=0).max() or 1) * 24)
        x, y, z = points[np.unique(cells @ (1, 25, 625), return_index=True)[1]].mean(axis=0)
        return cls(math.degrees(math.atan2(z, math.hypot(x, y))), math.degrees(math.atan2(y, x)))

    def kilometres(self, places: Floats) -> Floats:
        """East and south of the centre."""
        centre, east, north = vectors(
            np.array([(self.latitude, self.longitude), (0, self.longitude + 90), (self.latitude + 90, self.longitude)])
        )
        points = vectors(places)
        stretch = EARTH_KM * np.sqrt(2 / np.maximum(1 + points @ centre, 1e-12))
        return np.column_stack([stretch * (points @ east), -stretch * (points @ north)])


@dataclass(frozen=True, eq=False)
class Frame:
    """The part of the globe that a map shows."""

    globe: Globe
    middle: Floats  # in kilometres
    scale: float  # map units per kilometre
    height: int

    @classmethod
    def around(
        cls,
        places: Floats,
        outline: Floats | None = None,
        margin: float = 0.04,
        flattest: float = 0.55,
        tallest: float = 1.3,
    ) -> Frame:
        """`flattest` and `tallest` bound its height over its width."""
        places = _without_strays(places)
        globe = Globe.above(places)
        points = globe.kilometres(places)
        low, high = points.min(axis=0), points.max(axis=0)
        if outline is not None and len(outline):
            both = np.vstack([points, globe.kilometres(outline)])
            if np.ptp(both, axis=0).max() <= 1.6 * (high - low).max():
                low, high = both.min(axis=0), both.max(axis=0)
        wide, tall = np.maximum(high - low, _LEAST_SPAN_KM)
        wide, tall = np.array([wide, tall]) + 2 * margin * max(wide, tall)
        height = round(WIDTH * min(max(tall / wide, flattest), tallest))
        return cls(globe, (low + high) / 2, min(WIDTH / wide, height / tall), height)

    def place(self, places: Floats) -> Floats:
        return np.add((self.globe.kilometres(places) - self.middle) * self.scale, (WIDTH / 2, self.height / 2))

    def shows(self, points: Floats) -> NDArray[np.bool_]:
        return np.asarray(((points >= 0) & (points < (WIDTH, self.height))).all(axis=1))

    @property
    def reach(self) -> float:
        """In km: nothing on the map is further from the point that it is seen from."""
        return 1.1 * (math.hypot(WIDTH, self.height) / 2 / self.scale + math.hypot(*self.middle))

    def scale_bar(self, journey_unit: str = "km") -> tuple[str, float] | None:
        """Its label, and its length in map units. None on a map so large that no one scale holds."""
        if max(WIDTH, self.height) / self.scale > 7000:
            return None
        unit = "mi" if standard_unit(journey_unit) == "miles" else "km"
        scale = self.scale * (converted(1, unit, "km") or 1)
        length = round_step(0.08 * WIDTH / scale)
        return f"{plain(length)} {unit}", round(length * scale, 1)


def _without_strays(places: Floats) -> Floats:
    """Drops the farthest few places, such as overseas islands, when they would shrink all the rest to a speck."""
    if len(places) < 100:
        return places
    points = Globe.above(places).kilometres(places)
    away = np.hypot(*(points - np.median(points, axis=0)).T)
    usual = np.quantile(away, 0.98)
    return places[away <= 2 * usual] if away.max() > 4 * usual > 0 else places
