"""The cheapest flow under shortage, with the pairs added that its prices call for. `transport` has the argument."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np

from vaxloc.base.arrays import Floats, Ints, least
from vaxloc.engine.algorithms.shortage_network import ShortageNetwork
from vaxloc.engine.algorithms.transport import priced_cost
from vaxloc.engine.clock import Clock
from vaxloc.engine.model.goal import Goal
from vaxloc.engine.model.pairs import Plan
from vaxloc.engine.model.problem import Problem
from vaxloc.engine.model.service import Service
from vaxloc.engine.parameters import FIRST_LIST, FLOW_PAIRS, FLOW_SECONDS_PER_PAIR, PRICED_PAIRS


def repriced(
    problem: Problem,
    travel: Goal,
    network: ShortageNetwork,
    top: Floats,
    service: Service,
    low: Ints,
    high: Ints,
    clock: Clock,
) -> Iterator[tuple[Plan, float]]:
    """Ever better plans, each with a bound over all pairs. No pair outside the network costs less than `top`."""
    among, team, regions = high > 0, problem.teams.people, problem.regions
    demand, lows, highs = network.bounds(problem.demand, low, high, service, team)
    while flow := network.flow(cost := network.costs(travel), problem.demand, low, high, service, team):
        prices = np.where(lows > 0, flow.prices, flow.prices.clip(min=0))
        region_prices = least(network.pairs.region, cost + prices[network.pairs.station], regions + 1)
        listed, better = region_prices[:regions].copy(), network.pairs[:0]
        unlisted = top + prices[: problem.stations][among].min(initial=np.inf)
        short = unlisted < listed - 2 / flow.scale
        if short.any() and problem.reach.choices(among)[short].sum() <= PRICED_PAIRS:
            price = partial(priced_cost, travel, prices)
            cheapest = problem.reach.cheapest(np.flatnonzero(short), among, price, FIRST_LIST)
            costs = price(cheapest)
            unlisted = np.where(short, least(cheapest.region, costs, regions), unlisted)
            better = cheapest[costs < listed[cheapest.region] - 2 / flow.scale]
        region_prices[:regions] = np.minimum(listed, unlisted)
        yield network.plan(flow), float(demand @ region_prices - np.maximum(prices * lows, prices * highs).sum())
        grown = network.with_pairs(better)
        if not len(network.pairs) < len(grown.pairs) <= min(FLOW_PAIRS, clock.left / FLOW_SECONDS_PER_PAIR) or clock.up:
            return
        network = grown
