"""What lies under a plan on its map, to find one's way by: land and sea, borders, and roads."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from vaxloc.base.errors import InputError
from vaxloc.maps.backdrop import world
from vaxloc.maps.outline import Outline
from vaxloc.maps.projection import Floats, Frame
from vaxloc.text import Message

if TYPE_CHECKING:
    from vaxloc.roads.extract import Extract

OSM_CREDIT = Message("© OpenStreetMap contributors")


@dataclass(eq=False)
class Backdrop:
    """In map units."""

    land: list[Floats] | None = None  # None where the coasts are not known well enough to draw a sea
    borders: list[Floats] = field(default_factory=list)
    coasts: list[Floats] = field(default_factory=list)
    main_roads: list[Floats] = field(default_factory=list)
    other_roads: list[Floats] = field(default_factory=list)
    has_countries: bool = False

    @property
    def has_roads(self) -> bool:
        return bool(self.main_roads or self.other_roads)

    @staticmethod
    def of(frame: Frame, outline: Outline, extract: Extract | None) -> Backdrop:
        """The planner's own borders replace the countries', which would never quite match them."""
        backdrop = Backdrop(borders=outline.strokes(frame))
        if not outline.paths and world.suits(frame):
            backdrop.land, backdrop.borders, backdrop.coasts = world.seen_in(frame)
            backdrop.has_countries = bool(backdrop.borders or backdrop.coasts)
        if extract is not None:
            from vaxloc.maps.backdrop import roads

            backdrop.main_roads, backdrop.other_roads = roads.roads_in(frame, extract)
            if backdrop.land is None and not outline.paths:
                backdrop.coasts = roads.coasts_in(frame, extract)
        return backdrop


def extract_if_there(roads_file: str | None) -> Extract | None:
    if not roads_file:
        return None
    from vaxloc.roads.extract import read_extract

    try:
        return read_extract(Path(roads_file))
    except InputError:  # the workbook may have been handed on without it
        return None
