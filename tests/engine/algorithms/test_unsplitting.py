"""A flow leaves many stations at exactly their minimum, which whole regions then miss."""

from dataclasses import replace

import numpy as np
import pytest

from tests.engine.instances import MORE, ample, places, simple
from vaxloc.engine.algorithms.minimums import dive
from vaxloc.engine.algorithms.unsplitting import unsplit
from vaxloc.engine.model.pairs import Plan
from vaxloc.engine.model.sphere import Spherical
from vaxloc.engine.model.verify import fault


@pytest.mark.parametrize("seed", range(6 * MORE))
def test_rounding_alone_gives_a_plan_where_many_halls_have_minimums(seed):
    random = np.random.default_rng(seed)
    halls = {"minimum": np.full(80, 500), "capacity": random.choice([1000, 2000], 80), "split": False}
    problem = simple(np.ones((300, 80)), random.integers(10, 200, 300), must_open=np.arange(80) < 3, **halls)
    problem = replace(problem, reach=Spherical.between(places(random, 300), places(random, 80)).within(20))
    assert fault(problem, unsplit(problem, dive(problem, ample()).plan, ample())) is None


def test_a_station_that_cannot_close_takes_the_regions_of_one_that_can():
    matrix = [[1, np.inf, np.inf], [2, 1, np.inf], [np.inf, 1, 2], [np.inf, np.inf, 1]]
    problem = simple(matrix, [4, 6, 4, 10], minimum=[10, 10, 10], split=False)
    nearest = Plan(problem.reach.nearest(1).pairs, problem.demand)
    assert unsplit(problem, nearest, ample()).pairs.station.tolist() == [0, 0, 2, 2]


def test_there_is_no_plan_where_a_region_finds_no_room():
    problem = simple([[1, 2]] * 3, [4, 4, 4], capacity=[6, 6], split=False)
    assert unsplit(problem, dive(problem, ample()).plan, ample()) is None
