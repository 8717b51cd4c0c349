"""The shortest journeys can leave pockets of stations that waste physicians."""

import numpy as np

from tests.engine.instances import ample, simple, tools
from vaxloc.engine.assigning import with_staff
from vaxloc.engine.methods.bridging import bridging
from vaxloc.engine.objectives import Rates, goal_named
from vaxloc.engine.problem import Limit
from vaxloc.engine.search import Search

FAR = np.inf


def test_a_pocket_is_joined_to_the_rest_by_the_nearest_station_that_can():
    # Stations 0 and 1 are best, but would serve 15 and 25 people, and so need five physicians for 40.
    roads = [[1, FAR, 2, 9], [FAR, 1, 2, 9], [FAR, 1, FAR, FAR]]
    stations, physicians, distance = (
        goal_named(name, Rates(np.zeros(4))) for name in ("stations", "physicians", "distance")
    )
    problem = simple(roads, [15, 10, 15], limits=(Limit(stations, 2), Limit(physicians, 4)))
    poor = with_staff(problem, distance, np.array([False, True, False, True]), np.array([0, 2, 0, 2]), ample())
    search = Search(problem, distance, poor, tools(), ample())

    bridging(search, np.array([True, True, False, False]), 0)

    assert search.plan.loads(4).tolist() == [0, 20, 20, 0]
    assert search.value == 60
