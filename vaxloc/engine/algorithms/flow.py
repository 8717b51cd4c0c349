"""Flows of whole people to stations whose bounds are known.

    least  Σ c_ij z_ij   with   Σ_i z_ij = d_j,   low_i ≤ Σ_j z_ij ≤ high_i

is a minimum-cost flow, so its optimum is whole. Its dual gives each station a price π_i, positive where it is full and
negative where it is held up to its minimum, at which every region uses only the stations with the least c_ij + π_i.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from ortools.graph.python import max_flow, min_cost_flow

from vaxloc.base.arrays import Floats, Ints, Mask, mask_of, spans, whole_totals
from vaxloc.engine.model.pairs import Pairs, Plan

# Costs are rounded to this many steps. OR-Tools multiplies them by the number of nodes, and must stay within 63 bits.
_COST_STEPS = 2.0**34
_COST_RANGE = 2.0**58


@dataclass(frozen=True, eq=False)
class Flow:
    pairs: Pairs
    people: Ints
    above_minimum: Mask
    whole_cost: Ints
    scale: float

    @property
    def plan(self) -> Plan:
        return Plan.on(self.pairs, self.people)

    @cached_property
    def prices(self) -> Floats:
        """The least optimal prices, as longest paths in the residual graph."""
        region, station, cost = self.pairs.region, self.pairs.station, self.whole_cost
        counts, used = np.bincount(region), np.flatnonzero(self.people)
        starts, lowest = np.cumsum(counts) - counts, -int(cost.max(initial=0)) * int((~self.above_minimum).sum())
        price, region_prices = np.where(self.above_minimum, 0, lowest), np.full(len(counts), lowest - 1)
        changed = np.ones(len(price), dtype=bool)
        while changed.any():
            live = used[changed[station[used]]]
            live = live[cost[live] + price[station[live]] > region_prices[region[live]]]
            np.maximum.at(region_prices, region[live], cost[live] + price[station[live]])
            risen = mask_of(region[live], len(counts))
            at = spans(starts[risen], counts[risen])
            at = at[region_prices[region[at]] - cost[at] > price[station[at]]]
            np.maximum.at(price, station[at], region_prices[region[at]] - cost[at])
            changed = mask_of(station[at], len(price))
        return price / self.scale


def cheapest_flow(pairs: Pairs, cost: Floats, demand: Ints, low: Ints, high: Ints) -> Flow | None:
    """None where the bounds cannot be kept."""
    if (low > high).any():
        return None
    present = mask_of(pairs.station, len(high)) | (low > 0)
    stations, node = np.flatnonzero(present), len(demand) + np.cumsum(present) - 1
    sink = len(demand) + len(stations)
    cost = cost - cost.min(initial=0)
    steps = min(_COST_STEPS, _COST_RANGE / (sink + 1) / min(len(demand) + 1, len(stations) + 1, 1000))
    # A power of two keeps whole costs exact.
    scale = 2.0 ** np.floor(np.log2(steps / max(float(cost.max(initial=0)), 1e-12)))
    whole_cost = np.rint(cost * scale).astype(np.int64)
    network = min_cost_flow.SimpleMinCostFlow()
    arcs = network.add_arcs_with_capacity_and_unit_cost(
        np.append(pairs.region, node[stations]).astype(np.int32),
        np.append(node[pairs.station], np.full(len(stations), sink)).astype(np.int32),
        np.append(demand[pairs.region], (high - low)[stations]),
        np.append(whole_cost, np.zeros_like(stations)),
    )
    supplies = np.concatenate((demand, -low[stations], [low.sum() - demand.sum()]))
    network.set_nodes_supplies(np.arange(sink + 1, dtype=np.int32), supplies)
    if not len(pairs) or (status := network.solve()) == network.INFEASIBLE:
        return None
    if status != network.OPTIMAL:
        raise ArithmeticError(f"the flow of people could not be computed: {status}")
    people = network.flows(arcs[: len(pairs)])
    load = whole_totals(pairs.station, people, len(high))
    return Flow(pairs, people, (load > low) | (low == 0), whole_cost, scale)


def fullest_flow(pairs: Pairs, demand: Ints, high: Ints) -> Plan:
    """As many people as the stations can take, whatever their journeys."""
    network, arcs = _maximum_flow(pairs, demand, demand[pairs.region], high)
    return Plan.on(pairs, network.flows(arcs)[: len(pairs)])


def minimum_cuts(pairs: Pairs, demand: Ints, width: Ints, high: Ints) -> list[tuple[Mask, Mask]]:
    """The regions and stations on the crowded side of the smallest and the largest; none if everyone is served."""
    network, regions = _maximum_flow(pairs, demand, width, high)[0], len(demand)
    if network.optimal_flow() == demand.sum():
        return []
    nodes = regions + len(high) + 2
    smallest = mask_of(np.array(network.get_source_side_min_cut()), nodes)
    largest = ~mask_of(np.array(network.get_sink_side_min_cut()), nodes)
    return [(side[:regions], side[regions:-2]) for side in (smallest, largest)]


def _maximum_flow(pairs: Pairs, demand: Ints, width: Ints, high: Ints) -> tuple[Any, Ints]:
    regions, stations = np.arange(len(demand)), len(demand) + np.arange(len(high))
    source, sink = len(demand) + len(high), len(demand) + len(high) + 1
    network = max_flow.SimpleMaxFlow()
    arcs = network.add_arcs_with_capacity(
        np.concatenate((pairs.region, np.full_like(regions, source), stations)).astype(np.int32),
        np.concatenate((stations[pairs.station], regions, np.full_like(stations, sink))).astype(np.int32),
        np.concatenate((width, demand, high)),
    )
    network.solve(source, sink)
    return network, arcs
