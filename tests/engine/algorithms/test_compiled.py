"""The knapsacks against brute force, and compiling within the time limit."""

import itertools
import threading

import numba
import numpy as np
import pytest

from tests.engine.instances import ample, ticking
from vaxloc.engine.clock import OutOfTime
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


def doubled(number):
    return 2 * number


def test_the_search_does_not_wait_for_the_compiler_past_its_limit(monkeypatch):
    # As on a computer where no folder can be written.
    monkeypatch.setattr(numba.core.caching.CacheImpl, "_locator_classes", [])
    call, release = jit.entry(doubled), threading.Event()
    jit._COMPILER.submit(release.wait)
    try:
        with pytest.raises(OutOfTime):
            call(ticking(2), 21)
    finally:
        release.set()
    assert call(ample(), 21) == 42
