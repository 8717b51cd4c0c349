"""Short lists under fees, tolls and rebates must answer as the full matrix would."""

import numpy as np
import pytest

from tests.engine.instances import dense, listed, places
from vaxloc.engine.model.fares import LENGTH, Fare
from vaxloc.engine.model.goal import Goal
from vaxloc.engine.model.pricing import candidates, cheapest
from vaxloc.engine.model.sphere import Spherical

seeds = pytest.mark.parametrize("seed", range(24))


def priced(seed):
    """A reach, a goal, the stations on offer, and what each pair costs."""
    random = np.random.default_rng(seed)
    reach = Spherical.between(places(random, 30), places(random, 40)).within(random.uniform(5, 60, 30))
    km, among, usual = dense(reach), random.random(40) < 0.8, random.random((30, 40)) < 0.04
    goal, cost = Goal(np.zeros(40), journey=LENGTH, per_journey=0.5), 0.5 * km
    if seed % 3:
        goal = goal.plus(2, Fare(fees=(fees := random.integers(0, 9, 40) * 1.5)))
        cost = cost + 2 * fees
    if seed % 4:
        goal = goal.plus(15, Fare.for_leaving(*np.tile(np.nonzero(usual), 2), 30))
        cost = cost + 15 * (~usual & usual.any(axis=1, keepdims=True))
    return reach if seed < 12 else listed(km), goal, among, np.where(among, cost, np.inf)


@seeds
def test_a_list_has_true_costs_in_order_and_nothing_left_off_is_below_its_top(seed, small_thresholds):
    reach, goal, among, cost = priced(seed)
    found = candidates(reach, goal, np.random.default_rng(seed).integers(1, 9, 30), among)
    region, station = found.pairs.region, found.pairs.station
    assert found.cost == pytest.approx(cost[region, station])
    assert len(np.unique(found.pairs.keys)) == len(region)
    assert np.array_equal(np.lexsort((found.cost, region)), np.arange(len(region)))
    cost[region, station] = np.inf
    assert (found.top <= cost.min(axis=1) + 1e-9).all()
    assert np.array_equal(np.isinf(found.top), np.isinf(cost.min(axis=1)))


@seeds
def test_the_cheapest_pair_is_that_of_the_full_matrix(seed):
    reach, goal, among, cost = priced(seed)
    found, least = cheapest(reach, goal, among), cost.min(axis=1)
    assert np.array_equal(found.pairs.region, np.flatnonzero(np.isfinite(least)))
    assert cost[found.pairs.region, found.pairs.station] == pytest.approx(least[np.isfinite(least)])
    assert found.top == pytest.approx(least)


@seeds
def test_where_lists_may_not_grow_the_cheapest_still_gives_a_bound(seed, small_thresholds):
    reach, goal, among, cost = priced(seed)
    assert (cheapest(reach, goal, among).top <= cost.min(axis=1) + 1e-9).all()


def test_five_billion_pairs_are_never_built(monkeypatch):
    random, measured, measure = np.random.default_rng(0), [], Spherical._great_circle

    def counting(reach, region, station):
        measured.append(np.broadcast(region, station).size)
        assert sum(measured) < 5_000_000
        return measure(reach, region, station)

    monkeypatch.setattr(Spherical, "_great_circle", counting)
    reach, regions = Spherical.between(places(random, 100_000), places(random, 50_000)), np.arange(100_000)
    usual = Fare.for_leaving(regions, random.integers(0, 50_000, 100_000), 100_000)
    goal = Goal(np.zeros(50_000), journey=LENGTH).plus(5, usual).plus(1, Fare(fees=random.uniform(0, 50, 50_000)))
    found = cheapest(reach, goal, np.ones(50_000, dtype=bool))
    assert np.array_equal(found.pairs.region, regions)
    for region in range(3):
        row = goal.travel(reach.paired(np.full(50_000, region), np.arange(50_000)))
        assert found.top[region] <= row.min() <= found.cost[region]
