"""Must go to and Must not go to, against the same pairs listed one by one."""

import numpy as np
import pytest

from tests.engine.instances import dense, listed, places
from vaxloc.engine.model.eligibility import keep_in_state
from vaxloc.engine.model.named_pairs import WithNamedPairs
from vaxloc.engine.model.sphere import Spherical


def drawn(seed):
    random = np.random.default_rng(seed)
    usual = Spherical.between(places(random, 12), places(random, 9)).only(random.random(9) < 0.9)
    usual = usual.listed if seed % 2 else usual
    must, must_not = random.random((2, 12, 9)) < 0.3
    must &= random.random((12, 1)) < 0.3
    reach = WithNamedPairs.of(usual, *(usual.paired(*np.nonzero(each)) for each in (must, must_not)))
    is_allowed = (must | ~must.any(axis=1, keepdims=True)) & ~must_not
    return reach, np.where(is_allowed, dense(usual), np.inf), must.any(axis=1), random


def same(one, other):
    return (one.region.tolist(), one.station.tolist()) == (other.region.tolist(), other.station.tolist())


@pytest.mark.parametrize("seed", range(20))
def test_it_answers_as_the_list_of_its_pairs_does(seed):
    reach, matrix, _, random = drawn(seed)
    if seed % 3:
        limit, kept = random.uniform(10, 50, 12), random.random(9) < 0.8
        reach, matrix = reach.within(limit).only(kept), np.where((matrix <= limit[:, None]) & kept, matrix, np.inf)
    plain, among, count = listed(matrix), random.random(9) < 0.7, random.integers(0, 6, 12)
    assert np.array_equal(dense(reach), matrix) and same(reach.pairs, plain.pairs)
    assert np.array_equal(reach.choices(among), plain.choices(among))
    ours, theirs = reach.nearest(count, among), plain.nearest(count, among)
    assert same(ours.pairs, theirs.pairs) and np.array_equal(ours.beyond, theirs.beyond)
    fees, asking = random.uniform(0, 30, 9), np.flatnonzero(count)
    cheapest = (
        each.cheapest(asking, among, lambda pairs: pairs.distance + fees[pairs.station], 2) for each in (reach, plain)
    )
    assert same(*cheapest)


@pytest.mark.parametrize("seed", range(6))
def test_bans_come_before_the_state_and_no_state_holds_back_who_must_go(seed):
    reach, matrix, is_bound, random = drawn(seed)
    homes, hosts = random.integers(0, 3, 12), random.integers(0, 3, 9)
    at_home = np.where(homes[:, None] == hosts, matrix, np.inf)
    stays = np.isfinite(at_home).any(axis=1) & ~is_bound
    assert np.array_equal(dense(keep_in_state(reach, homes, hosts)), np.where(stays[:, None], at_home, matrix))
