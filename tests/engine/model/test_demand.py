import numpy as np
import pytest

from vaxloc.engine.model.demand import share_doses, size_bounds


def test_the_largest_remainders_get_the_odd_doses_and_ties_go_to_the_first():
    assert share_doses(10, np.array([1.0, 1, 1])).tolist() == [4, 3, 3]
    assert share_doses(7, np.array([0.5, 0, 2.25, 1.25])).tolist() == [1, 0, 4, 2]


@pytest.mark.parametrize("seed", range(5))
def test_shares_add_up_and_stay_within_one_of_the_quota(seed):
    basis = np.random.default_rng(seed).lognormal(5, 3, 500)
    shares = share_doses(123_457, basis)
    assert shares.sum() == 123_457
    assert np.abs(shares - 123_457 * basis / basis.sum()).max() < 1


def test_bounds_that_are_whole_in_decimals_are_not_rounded_away():
    low, high = size_bounds(1000, np.array([0.1, 0.2, 0.7]), 10)
    assert (low.tolist(), high.tolist()) == ([90, 180, 630], [110, 220, 770])
