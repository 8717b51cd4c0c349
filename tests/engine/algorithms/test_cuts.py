"""Benders cuts are exact at the stations that they were made for, and hold at all others."""

import itertools

import numpy as np
import pytest
from scipy.optimize import linprog

from tests.engine.instances import MORE, listed
from vaxloc.engine.algorithms.cuts import Cutter
from vaxloc.engine.interface.task import Duals
from vaxloc.engine.model.goal import plain_distance
from vaxloc.engine.model.pricing import candidates

REGIONS, STATIONS, ZONES = 9, 5, 4


@pytest.mark.parametrize("length", [2, STATIONS])
@pytest.mark.parametrize("seed", range(3 * MORE))
def test_each_part_of_the_map_costs_at_least_what_its_cut_says(seed, length):
    random = np.random.default_rng(seed)
    matrix, demand = random.uniform(1, 30, (REGIONS, STATIONS)), random.integers(1, 20, REGIONS)
    capacity, zone = random.integers(30, 70, STATIONS), np.arange(REGIONS) % ZONES
    lists = candidates(listed(matrix), plain_distance(STATIONS), length, capacity > 0)
    cutter, plans, cuts = Cutter(lists, demand, capacity, zone), [], []
    loads, served = np.tile(np.eye(STATIONS), REGIONS), np.repeat(np.eye(REGIONS), STATIONS, axis=1)

    def shortfall(cut, opened, taken, costs):
        return cut.levels - cut.parts @ costs - cut.savings @ opened + cut.prices @ taken

    for opened in np.array(list(itertools.product([False, True], repeat=STATIONS))):
        taken = random.integers(0, 15, STATIONS) * opened * 1.0
        found = linprog(matrix.ravel(), loads, capacity * opened - taken, served, demand)
        if opened.any():
            duals = Duals(random.uniform(0, 40, REGIONS), random.random(STATIONS))
            cuts += [
                cutter.at_nearest(1.0 * opened, taken),
                cutter.at_duals(duals, taken),
                cutter.at_flow(opened, taken),
            ]
        if found.success:
            costs = np.bincount(zone, (matrix * found.x.reshape(matrix.shape)).sum(axis=1))
            plans.append((opened, taken, costs))
            if length == STATIONS:
                assert shortfall(cuts[-1], *plans[-1]).sum() == pytest.approx(0, abs=1e-4)
    assert len(plans) > 5
    assert max(shortfall(cut, *plan).max() for cut in cuts for plan in plans) <= 1e-6
