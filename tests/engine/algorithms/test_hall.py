"""Hall's rows tell the choices of stations that have room for everyone from those that have not."""

import itertools

import numpy as np
import pytest

from tests.engine.instances import MORE, simple
from vaxloc.engine.algorithms.hall import HallRows

REGIONS, STATIONS = 7, 6
CHOICES = np.array(list(itertools.product([False, True], repeat=STATIONS)))[1:]


def crowded_town(seed):
    """A problem, and for each choice of stations whether every set of regions has room in reach."""
    random = np.random.default_rng(seed)
    allowed = random.random((REGIONS, STATIONS)) < 0.5
    allowed[np.arange(REGIONS), random.integers(STATIONS, size=REGIONS)] = True
    demand, capacity = random.integers(1, 20, REGIONS), random.integers(10, 45, STATIONS)
    sets = np.array(list(itertools.product([0, 1], repeat=REGIONS)))
    roomy = (((sets @ allowed > 0) * capacity) @ CHOICES.T >= (sets @ demand)[:, None]).all(axis=0)
    return simple(np.where(allowed, 1, np.inf), demand, capacity=capacity), roomy


@pytest.mark.parametrize("seed", range(8 * MORE))
def test_a_row_is_found_exactly_where_room_is_short(seed):
    problem, roomy = crowded_town(seed)
    assert [not HallRows(problem).separate(opened) for opened in CHOICES] == roomy.tolist()


@pytest.mark.parametrize("seed", range(8 * MORE))
def test_rows_from_fractional_openings_cut_off_no_choice_with_room(seed):
    problem, roomy = crowded_town(seed)
    hall = HallRows(problem)
    for share in np.random.default_rng(seed).random((30, STATIONS)) ** 2:
        hall.separate(share)
    assert len(hall.people)
    assert (hall.room @ CHOICES[roomy].T >= hall.people[:, None]).all()
