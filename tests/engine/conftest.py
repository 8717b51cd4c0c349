"""The inner loops are compiled before any test, since a fake clock would run out while it waits for that."""

import numpy as np
import pytest

from tests.engine.instances import NO_SHORTCUT, budget, simple
from tests.engine.thresholds import shrink
from vaxloc.engine.interface.task import Task
from vaxloc.engine.model.objectives import Rates, goal_named
from vaxloc.engine.model.pairs import Plan
from vaxloc.engine.search.driver import search
from vaxloc.engine.search.portfolio import PORTFOLIO, Portfolio


@pytest.fixture(scope="session", autouse=True)
def _compiled():
    cost = goal_named("cost", Rates(np.full(3, 9.0), cost_per_person_km=1))
    for rules in ({}, {"capacity": [9, 9, 9], "split": False}):
        problem = simple([[1, 2, 3], [2, 1, 3], [3, 2, 1]], [4, 4, 4], **rules)
        task = Task.of(problem, cost, Plan(problem.reach.nearest(1).pairs, problem.demand))
        for method in PORTFOLIO.opening:
            search(task, budget(patient=False, parameters=NO_SHORTCUT), portfolio=Portfolio(opening=(method,)))


@pytest.fixture
def small_thresholds(monkeypatch, seed):
    shrink(monkeypatch, np.random.default_rng([seed, 2]))
