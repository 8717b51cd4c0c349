"""Maps that lie on both sides of the date line, as those of Fiji, Alaska and Russia do."""

from __future__ import annotations

import numpy as np
from scipy.spatial import KDTree

from vaxloc.base.arrays import Floats, Ints, Mask
from vaxloc.roads.globe import vectors

_SAME_SPOT = 10  # metres
_ON_THE_LINE = 1e-4  # degrees
_MARGIN = 2  # degrees, for islands that have neither a road nor a coast in the map


def is_on_the_line(longitudes: Floats) -> Mask:
    return np.asarray(np.abs(np.abs(longitudes) - 180) < _ON_THE_LINE)


def east_of(west: float, longitudes: Floats) -> Floats:
    """The same longitudes, from `west` up to 360 more."""
    return np.asarray(longitudes - 360 * np.floor((longitudes - west) / 360))


def box_covers(box: Floats, degrees: Floats) -> Mask:
    """`box` is south, west, north and east, where east may be beyond 180."""
    south, west, north, east = box
    return np.asarray((south <= degrees[:, 0]) & (degrees[:, 0] <= north) & (east_of(west, degrees[:, 1]) <= east))


def narrowed(box: Floats, longitudes: Floats) -> Floats:
    """A box that goes round the world only because its contents are on both sides, as one across the line."""
    south, west, north, east = box
    if east < west:
        return np.array([south, west, north, east + 360])
    across = east_of(0, longitudes)
    if east - west > 180 and np.ptp(across) + 2 * _MARGIN < 180:
        return np.array([south, across.min() - _MARGIN, north, across.max() + _MARGIN])
    return box


def same_ends(ends: Floats) -> tuple[Ints, Ints]:
    """OpenStreetMap cuts a way at the line. Of these ends of ways, those just beyond it, and their partners before."""
    on_the_line = np.flatnonzero(is_on_the_line(ends[:, 1]))
    before, beyond = on_the_line[ends[on_the_line, 1] > 0], on_the_line[ends[on_the_line, 1] < 0]
    partner = np.asarray(KDTree(vectors(ends[before])).query(vectors(ends[beyond]), distance_upper_bound=_SAME_SPOT)[1])
    has_partner = partner < len(before)
    return beyond[has_partner], before[partner[has_partner]]
