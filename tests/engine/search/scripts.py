"""A problem whose plans are easy to name, and methods that say what a test tells them to."""

import numpy as np

from tests.engine.instances import simple
from vaxloc.engine.interface.method import Method, Restart
from vaxloc.engine.model.features import EVERY_FEATURE
from vaxloc.engine.model.objectives import Rates, goal_named
from vaxloc.engine.model.pairs import Plan

ROADS = np.array([[1, 4, 9], [5, 1, 9], [8, 6, 1]], dtype=float)
PROBLEM = simple(ROADS, [1, 1, 1])
STATIONS, DISTANCE = (goal_named(name, Rates(np.zeros(3))) for name in ("stations", "distance"))


def plan(*stations):
    """Each region at the given station."""
    region, station = np.arange(3), np.array(stations)
    return Plan.of(region, station, ROADS[region, station], PROBLEM.demand)


def method(run, handles=EVERY_FEATURE, restart=Restart.NEVER):
    return Method(run.__name__, handles, lambda task, budget: True, run, restart)
