"""Windows on the map: a few open stations that lie close together."""

from __future__ import annotations

import numpy as np

from vaxloc.base.arrays import Floats, Mask
from vaxloc.engine.model.pairs import Pairs


def station_points(region_points: Floats, pairs: Pairs, stations: int) -> Floats:
    """A station stands where its nearest region does."""
    beside, order = np.zeros(stations, dtype=np.int64), np.argsort(-pairs.distance, kind="stable")
    beside[pairs.station[order]] = pairs.region[order]
    return region_points[beside]


def window(points: Floats, opened: Mask, size: int, random: np.random.Generator) -> Mask:
    """Half the time around two centres, so that a station can move from one to the other."""
    centres = points[random.choice(np.flatnonzero(opened), random.integers(1, 3))]
    apart = np.linalg.norm(points[:, None] - centres, axis=2).min(axis=1)
    inside: Mask = opened & (apart <= np.sort(apart[opened])[:size][-1])
    return inside
