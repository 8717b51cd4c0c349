"""Each way in which a plan can be wrong is caught."""

import numpy as np
import pytest

from tests.engine.instances import simple
from vaxloc.engine.model.objectives import Rates, goal_named
from vaxloc.engine.model.pairs import Pairs, Plan
from vaxloc.engine.model.problem import Limit
from vaxloc.engine.model.verify import fault

GOOD = {"region": [0, 0, 1], "station": [0, 1, 1], "distance": [1.0, 2, 3], "people": [8, 4, 7]}


def limit(name, most):
    return (Limit(goal_named(name, Rates(np.zeros(3))), most),)


@pytest.mark.parametrize(
    ("rules", "journeys", "expected"),
    [
        ({"minimum": [8, 11, 5], "capacity": [8, 11, 9], "limits": limit("distance", 37)}, {}, None),
        ({}, {"people": [8, 3, 7]}, "not served exactly"),
        ({}, {"people": [13, -1, 7]}, "whole, positive"),
        ({}, {"people": [8.5, 3.5, 7]}, "whole, positive"),
        ({}, {"station": [0, 0, 1], "distance": [1.0, 1, 3]}, "twice"),
        ({}, {"station": [0, 1, 0]}, "may not use"),
        ({}, {"distance": [1.0, 2, 2.9]}, "wrong length"),
        ({"split": False}, {}, "split"),
        ({"capacity": [8, 10, 9]}, {}, "capacity"),
        ({"minimum": [9, 0, 0]}, {}, "minimum"),
        ({"minimum": [0, 0, 1], "must_open": [False, False, True]}, {}, "minimum"),
        ({"limits": limit("stations", 2), "must_open": [False, False, True]}, {}, "stations"),
        ({"limits": limit("physicians", 2)}, {}, "physicians"),
        ({"limits": limit("distance", 36.9999)}, {}, "distance"),
    ],
)
def test_faults(rules, journeys, expected):
    *pairs, people = map(np.array, (GOOD | journeys).values())
    found = fault(simple([[1, 2, 5], [np.inf, 3, 5]], [12, 7], **rules), Plan(Pairs(*pairs), people))
    assert found is None if expected is None else expected in found
