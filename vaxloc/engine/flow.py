"""Whole people at least cost, for stations whose bounds are known: a minimum-cost flow.

    least  Σ c_ij z_ij   with   Σ_i z_ij = d_j,   low_i ≤ Σ_j z_ij ≤ high_i

Its optimum is whole. People may stay unserved and minimums unfilled, at a cost above that of any detour, so a flow
always exists and shows where the shortage lies. Its dual gives each station a price π_i, positive where it is full and
negative where it is held up to its minimum, at which every region uses only the stations with the least c_ij + π_i.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from ortools.graph.python import min_cost_flow

from vaxloc.engine.arrays import Floats, Ints, Mask, mask_of, spans, whole_totals
from vaxloc.engine.pairs import Pairs, Plan

# OR-Tools multiplies costs by the number of nodes, and its potentials must still fit 63 bits.
_COST_RANGE = 2.0**56
_FINEST_COST = 2.0**40


@dataclass(frozen=True, eq=False)
class Flow:
    pairs: Pairs
    people: Ints
    unserved: Ints
    unfilled: Ints
    above_minimum: Mask
    whole_cost: Ints
    penalty: int
    scale: float

    @property
    def complete(self) -> bool:
        return not self.unserved.any() and not self.unfilled.any()

    @property
    def plan(self) -> Plan:
        return Plan.on(self.pairs, self.people)

    @cached_property
    def prices(self) -> Floats:
        """The least optimal prices, as longest paths in the residual graph."""
        region, station, cost = self.pairs.region, self.pairs.station, self.whole_cost
        counts = np.bincount(region, minlength=len(self.unserved))
        starts, used = np.cumsum(counts) - counts, np.flatnonzero(self.people)
        price = np.where(self.above_minimum, 0, -self.penalty)
        pays = np.where(self.unserved > 0, self.penalty, -4 * self.penalty)
        risen, changed = self.unserved > 0, np.ones(len(price), dtype=bool)
        while changed.any():
            live = used[changed[station[used]]]
            live = live[cost[live] + price[station[live]] > pays[region[live]]]
            np.maximum.at(pays, region[live], cost[live] + price[station[live]])
            risen[region[live]] = True
            at = spans(starts[risen], counts[risen])
            at = at[pays[region[at]] - cost[at] > price[station[at]]]
            np.maximum.at(price, station[at], pays[region[at]] - cost[at])
            risen[:], changed = False, mask_of(station[at], len(price))
        return price / self.scale


def cheapest_flow(pairs: Pairs, cost: Floats, demand: Ints, low: Ints, high: Ints) -> Flow:
    regions = len(demand)
    present = mask_of(pairs.station, len(high)) | (low > 0)
    stations, node = np.flatnonzero(present), regions + np.cumsum(present) - 1
    sink, hops = regions + len(stations), min(regions, len(stations)) + 1
    top = min(_COST_RANGE / (sink + 2) / hops, _FINEST_COST)
    cost = cost - cost.min(initial=0)
    # A power of two keeps whole costs exact.
    scale = 2.0 ** np.floor(np.log2(top / max(float(cost.max(initial=0)), 1e-12)))
    whole_cost, penalty = np.rint(cost * scale).astype(np.int64), int(top * hops)

    network, homes, floors = min_cost_flow.SimpleMinCostFlow(), np.arange(regions), np.flatnonzero(low > 0)

    def connect(tails: Ints | int, heads: Ints | int, room: Ints, unit_cost: Ints | int) -> Ints:
        ends = (np.broadcast_to(end, len(room)).astype(np.int32) for end in (tails, heads))
        costs = np.broadcast_to(unit_cost, len(room)).astype(np.int64)
        arcs: Ints = network.add_arcs_with_capacity_and_unit_cost(*ends, room, costs)
        return arcs

    journeys = connect(pairs.region, node[pairs.station], demand[pairs.region], whole_cost)
    connect(node[stations], sink, (high - low)[stations], 0)
    connect(homes, sink, demand, penalty)
    connect(sink, node[floors], low[floors], penalty)
    supplies = np.concatenate((demand, -low[stations], [low.sum() - demand.sum()]))
    network.set_nodes_supplies(np.arange(sink + 1, dtype=np.int32), supplies)
    if (status := network.solve()) != network.OPTIMAL:
        raise ArithmeticError(f"the flow of people could not be computed: {status}")
    people = network.flows(journeys) if len(pairs) else np.zeros(0, dtype=np.int64)
    load = whole_totals(pairs.station, people, len(high))
    unserved = demand - whole_totals(pairs.region, people, regions)
    return Flow(
        pairs, people, unserved, (low - load).clip(min=0), (load > low) | (low == 0), whole_cost, penalty, scale
    )
