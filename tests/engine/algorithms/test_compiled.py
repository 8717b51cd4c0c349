"""The knapsacks against brute force."""

import itertools

import numba
import numpy as np
import pytest

from vaxloc.engine.compiled import jit
from vaxloc.engine.compiled.knapsack import BID, best_packing, clearing_price


@numba.njit
def both(bids, room):
    return clearing_price(bids, len(bids), room), best_packing(bids, len(bids), room)


@pytest.mark.parametrize("seed", range(30))
def test_knapsacks_equal_brute_force(seed):
    random = np.random.default_rng(seed)
    gain, people, room = random.integers(1, 6, 9), random.integers(1, 20, 9), float(random.integers(1, 110))
    bids = jit.records(BID, 9, gain=gain, people=people, index=np.arange(9))
    price, packed = both(bids, room)

    choices, taken = np.array(list(itertools.product((0, 1), repeat=9))), bids["index"][bids["taken"]]
    assert price == max((each for each in gain if people[gain >= each].sum() >= room), default=-np.inf)
    assert packed == (choices @ (gain * people))[choices @ people <= room].max() == (gain * people)[taken].sum()
    assert people[taken].sum() <= room
