"""An extract's roads on the map: the more important first, and as many kinds as leave it legible."""

from __future__ import annotations

import numpy as np

from vaxloc.base.arrays import spans
from vaxloc.maps.backdrop.lines import drawn, lines_of
from vaxloc.maps.projection import Floats, Frame
from vaxloc.roads.extract import Extract

_TIERS = (("motorway", "trunk"), ("primary",), ("secondary",), ("tertiary",), ("unclassified",), ("residential",))
_MOST_INK, _MOST_BOLD = 45_000, 12_000  # map units of line
_MOST_POINTS = 20_000
_KM_PER_DEGREE = 110


def roads_in(frame: Frame, extract: Extract) -> tuple[list[Floats], list[Floats]]:
    """Those to draw bold, and the others."""
    main: list[Floats] = []
    others: list[Floats] = []
    ink = 0.0
    for kinds in _TIERS:
        links = np.flatnonzero(np.isin(extract.kinds, kinds)[extract.style])
        # A station's map shows a sliver of the extract, and latitudes are far cheaper to compare than to project.
        away = abs(extract.degrees(extract.first[links])[:, 0] - frame.globe.latitude) * _KM_PER_DEGREE
        links = links[away <= frame.reach + extract.metres[links] / 1000]
        first, last = extract.first[links].astype(np.int64), extract.last[links].astype(np.int64)
        is_shown = frame.shows(frame.place(extract.degrees(first))) | frame.shows(frame.place(extract.degrees(last)))
        ink += extract.metres[links[is_shown]].sum() / 1000 * frame.scale
        if ink > _MOST_INK and (main or others):
            break
        sizes = (last - first + 1)[is_shown]
        strokes = drawn(frame, lines_of(frame, extract.degrees(spans(first[is_shown], sizes)), sizes))
        if sum(map(len, (*main, *others, *strokes))) > _MOST_POINTS:
            break
        (main if not main or (ink <= _MOST_BOLD and kinds in _TIERS[:3]) else others).extend(strokes)
    return main, others


def coasts_in(frame: Frame, extract: Extract) -> list[Floats]:
    return drawn(frame, lines_of(frame, extract.shore_degrees, extract.shore_sizes.astype(np.int64)))
