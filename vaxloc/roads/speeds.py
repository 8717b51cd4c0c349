"""The kinds of road, and how fast each is travelled. The car's speeds follow those of OSRM's standard profile.

A motorbike has the car's on its roads, and also takes tracks and paths.
"""

from __future__ import annotations

from dataclasses import dataclass

from vaxloc.text import Message

HOW = {
    "car": Message("by car"),
    "bicycle": Message("by bicycle"),
    "foot": Message("on foot"),
    "motorbike": Message("by motorbike"),
}
MODES = tuple(HOW)
DRIVEN = ("car", "motorbike")
OFF_ROAD = "off road"
# In km/h for each mode. At 0 it is used only where its tags allow that mode by name.
USUAL_SPEEDS = {
    "motorway": (90, 0, 0, 90),
    "trunk": (85, 15, 5, 85),
    "primary": (65, 15, 5, 65),
    "secondary": (55, 15, 5, 55),
    "tertiary": (40, 15, 5, 40),
    "unclassified": (25, 15, 5, 25),
    "residential": (25, 15, 5, 25),
    "living street": (10, 15, 5, 10),
    "service": (15, 15, 5, 15),
    "track": (15, 12, 5, 20),
    "cycleway": (0, 15, 5, 0),
    "path": (0, 12, 5, 12),
    "footway": (0, 4, 5, 0),
    "steps": (0, 2, 4, 0),
    "ferry": (15, 15, 15, 15),
    OFF_ROAD: (4, 4, 4, 4),
}


@dataclass(frozen=True)
class Travel:
    """A way of travelling: all that decides which roads are used, and how fast."""

    mode: str = "car"
    ferries: bool = True
    tracks: bool = True
    own_speeds: tuple[tuple[str, float], ...] = ()  # by kind; 0 closes it

    def usual(self, kind: str) -> float:
        return USUAL_SPEEDS[kind][MODES.index(self.mode)]

    def own(self, kind: str) -> float | None:
        return dict(self.own_speeds).get(kind)

    @property
    def minutes_per_metre_off_road(self) -> float:
        return 0.06 / (self.own(OFF_ROAD) or self.usual(OFF_ROAD))
