"""An extract's states and districts. Countries use OpenStreetMap's levels differently, so they are chosen by use."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import shapely

from vaxloc.base.arrays import Floats
from vaxloc.importing.maps.areas import NOWHERE, Area, Division, containing, told_apart
from vaxloc.importing.maps.features import Boundary

Levels = Mapping[int, Sequence[Area]]

# In the order of preference. Levels 3 and 5 are often groups for statistics.
_STATE_LEVELS = (4, 3, 6, 5, 7, 8)
_DISTRICT_LEVELS = (6, 5, 7, 8, 9, 10)
_MOST = 0.5  # of the points; an extract also has a strip of its neighbours


def areas_by_level(boundaries: Sequence[Boundary]) -> Levels:
    """A boundary that the extract cuts encloses nothing."""
    levels: dict[int, list[Area]] = {}
    for boundary in boundaries:
        outer = shapely.build_area(shapely.union_all([shapely.linestrings(line) for line in boundary.outer]))
        if boundary.inner and not outer.is_empty:
            lines = [shapely.linestrings(line) for line in (*boundary.outer, *boundary.inner)]
            outer = shapely.intersection(outer, shapely.build_area(shapely.union_all(lines)))
        if outer.area:
            levels.setdefault(boundary.level, []).append(Area(boundary.name, outer, boundary.aliases))
    return levels


def chosen_levels(levels: Levels, points: Floats) -> tuple[int | None, int | None]:
    """Those of the states and of the districts, for a plan with these points."""
    share = {
        level: (containing(areas, points) != NOWHERE).sum() / max(len(points), 1) for level, areas in levels.items()
    }
    state = next((level for level in _STATE_LEVELS if share.get(level, 0) > _MOST), None)
    if state is None:
        return None, None
    finer = [level for level in _DISTRICT_LEVELS if level > state and share.get(level)]
    full = [level for level in finer if share[level] > _MOST]
    return state, full[0] if full else max(finer, key=share.__getitem__, default=None)


def division_of(levels: Levels, state: int | None, district: int | None) -> Division:
    states = told_apart(levels[state]) if state else []
    return Division(states, placed_in(states, levels[district]) if district else [])


def placed_in(states: Sequence[Area], districts: Sequence[Area]) -> list[Area]:
    around = containing(states, np.array([district.point for district in districts]))
    return told_apart(
        [
            district if state == NOWHERE else replace(district, within=(states[state].name, *states[state].aliases))
            for district, state in zip(districts, around, strict=True)
        ]
    )
