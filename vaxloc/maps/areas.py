"""Paints thousands of regions as areas: each spot takes the colour of the nearest region.

Regions come as points, so the areas are an approximation. They are worked out once for all scenarios, and the picture's
size hardly depends on how many regions there are.
"""

from __future__ import annotations

import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageColor, ImageDraw

from vaxloc.maps.outline import Outline
from vaxloc.maps.projection import WIDTH, Floats, Frame
from vaxloc.maps.scales import LAND_COLOUR, NOBODY_COLOUR, STATION_COLOUR

_CLEAR, _LINE, _LAND, _NOBODY, _STATION, _FIRST_BAND = range(6)


class Areas:
    def __init__(
        self, frame: Frame, points: Floats, people: Floats, outline: Outline, land: list[Floats] | None, pixels: int
    ) -> None:
        """`points` and `people` have a row per region; those outside the frame or without people get no area."""
        from scipy.ndimage import distance_transform_edt

        self.zoom = pixels / WIDTH
        shape = (math.ceil(frame.height * self.zoom), pixels)
        drawn = np.flatnonzero(frame.shows(points) & (people > 0))
        drawn = drawn[np.argsort(people[drawn], kind="stable")]  # of two on one pixel, the larger is written last
        column, row = (points[drawn] * self.zoom).astype(int).T
        seeds = np.full(shape, -1, dtype=np.int32)
        seeds[row, column] = drawn
        away, nearest = distance_transform_edt(seeds < 0, return_indices=True)

        spacing = math.sqrt(seeds.size / max(len(drawn), 1))
        reach, rim = np.clip(2.6 * spacing, pixels / 50, pixels / 18), np.clip(0.5 * spacing, 3, pixels / 110)
        self.land = self._mask(outline.land(frame), shape)
        if len(drawn) and self.land[row, column].mean() > 0.9:
            painted = (self.land & (away <= reach)) | (away <= 2)
        else:
            # Grow, then shrink: that closes the gaps between neighbours, and leaves seas and deserts blank.
            depth = distance_transform_edt(np.pad(away <= reach, 1))[1:-1, 1:-1]
            painted = (depth > reach - rim) | (away <= rim)
            if land is not None:
                painted &= self._mask(([ring] for ring in land), shape) | (away <= 2)
        self.region: NDArray[np.int32] = np.where(painted, seeds[nearest[0], nearest[1]], -1)

    def _mask(self, polygons: Iterable[list[Floats]], shape: tuple[int, int]) -> NDArray[np.bool_]:
        image = Image.new("1", shape[::-1])
        draw = ImageDraw.Draw(image)
        # Largest first, so that a city state is not erased by the hole that its neighbour leaves for it.
        for polygon in sorted(polygons, key=lambda rings: -np.ptp(rings[0], axis=0).prod()):
            for number, ring in enumerate(polygon):
                draw.polygon(np.clip(ring * self.zoom, -1e6, 1e6).ravel().tolist(), fill=int(number == 0))
        return np.asarray(image)

    def paint(
        self, band: NDArray[np.intp], colours: list[str], catchment: NDArray[np.intp] | None, specks: Floats
    ) -> Image.Image:
        """`band` and `catchment` are per region, -1 where nobody travels. Specks are stations too many to size."""
        codes = np.r_[np.where(band < 0, _NOBODY, band + _FIRST_BAND), _CLEAR].astype(np.uint8)
        picture = codes[self.region]
        picture[self.land & (self.region < 0)] = _LAND
        if catchment is not None:
            served = np.r_[catchment, -1].astype(np.int32)[self.region]
            for here, there in ((np.s_[1:], np.s_[:-1]), (np.s_[:, 1:], np.s_[:, :-1])):
                picture[here][(served[here] != served[there]) & (served[here] >= 0) & (served[there] >= 0)] = _LINE
        column, row = (specks * self.zoom).astype(int).T
        size = 3 if len(specks) < 4000 else 2 if len(specks) < 25_000 else 1
        for down, right in np.ndindex(size, size):
            picture[np.maximum(row - down, 0), np.maximum(column - right, 0)] = _STATION
        image = Image.fromarray(picture)
        palette = ("#ffffff", "#ffffff", LAND_COLOUR, NOBODY_COLOUR, STATION_COLOUR, *colours)
        image.putpalette([part for colour in palette for part in ImageColor.getrgb(colour)])
        image.info["transparency"] = _CLEAR
        return image
