"""What closing one open station would cost, if its people went to the nearest other open one and nobody else moved."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from vaxloc.base.arrays import Floats, Ints, Mask, run_starts, totals, whole_totals
from vaxloc.engine.model.pairs import Plan
from vaxloc.engine.model.reach import Reach
from vaxloc.engine.tolerances import SAME_DISTANCE


@dataclass(frozen=True, eq=False)
class Closures:
    """Per station. Only `over_capacity` heeds capacities."""

    moved: Ints
    extra_travel: Floats
    beyond_radius: Ints
    stranded: Ints
    stand_in: Ints  # the station that would take the most; -1 for none
    over_capacity: Ints


def closures(plan: Plan, opened: Mask, reach: Reach, capacity: Ints, radius: Floats | float) -> Closures:
    stations, now = len(opened), plan.pairs
    nearest = reach.nearest(2, opened & (capacity > 0)).pairs
    # A last entry that matches no region stands for having nowhere to go.
    region, station = np.append(nearest.region, [-1, -1]), np.append(nearest.station, [-1, -1])
    at = np.searchsorted(nearest.region, now.region)
    at += (region[at] == now.region) & (station[at] == now.station)
    placed = region[at] == now.region
    closing, people, at = now.station[placed], plan.people[placed], at[placed]
    before, after = now.distance[placed], nearest.distance[at]
    limit = np.broadcast_to(radius, reach.regions)[now.region[placed]] + SAME_DISTANCE
    pushed_out = (before <= limit) & (after > limit)

    moves, move = np.unique(closing * stations + station[at], return_inverse=True)
    source, target, arriving = moves // stations, moves % stations, whole_totals(move, people, len(moves))
    load = plan.loads(stations)
    order = np.lexsort((-arriving, source))
    largest = order[run_starts(source[order])]
    stand_in = np.full(stations, -1)
    stand_in[source[largest]] = target[largest]
    overflow = (arriving - (capacity - load).clip(min=0)[target]).clip(min=0)
    return Closures(
        moved=load,
        extra_travel=totals(closing, people * (after - before), stations),
        beyond_radius=whole_totals(closing, people * pushed_out, stations),
        stranded=load - whole_totals(closing, people, stations),
        stand_in=stand_in,
        over_capacity=whole_totals(source, overflow, stations),
    )
