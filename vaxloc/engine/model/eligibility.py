"""The steps that decide which stations a region may use, and the rule that sends it to the closest."""

from __future__ import annotations

import numpy as np

from vaxloc.base.arrays import Floats, Ints, least, run_starts
from vaxloc.engine.model.pairs import Pairs
from vaxloc.engine.model.reach import ANY_STATE, Reach
from vaxloc.engine.tolerances import SAME_DISTANCE


def keep_in_state(reach: Reach, region_state: Ints, station_state: Ints) -> Reach:
    """Regions stay in their state, except those with no station there."""
    has_station = np.isfinite(reach.in_state(region_state, station_state).shortest())
    return reach.in_state(np.where(has_station, region_state, ANY_STATE), station_state)


def keep_in_radius(reach: Reach, radius: Floats | float, *, or_nearest: bool) -> Reach:
    return reach.within(np.maximum(radius, reach.shortest()) if or_nearest else radius)


def closest(reach: Reach) -> Pairs:
    """Each region's closest station, where it has one; of equally close ones, the first."""
    count = np.ones(reach.regions, dtype=np.int64)
    while True:
        shortlist = reach.nearest(count)
        pairs = shortlist.pairs
        tie = least(pairs.region, pairs.distance, reach.regions) + SAME_DISTANCE
        unsure = np.isfinite(tie) & (shortlist.beyond <= tie)
        if not unsure.any():
            break
        count[unsure] *= 4
    pairs = pairs[pairs.distance <= tie[pairs.region]]
    pairs = pairs[np.lexsort((pairs.station, pairs.region))]
    return pairs[run_starts(pairs.region)]
