"""No goal breaks what the methods assume, and what is said of wages holds for every plan."""

from dataclasses import replace

import numpy as np
import pytest

from tests.engine.instances import dense, instance, short_instance, simple
from tests.engine.meanings import every_plan
from vaxloc.engine.interface.task import Task
from vaxloc.engine.model.fares import LENGTH, Fare, Rebates
from vaxloc.engine.model.goal import ASSUMPTIONS, Goal, near_goal
from vaxloc.engine.model.pairs import Pairs, Plan
from vaxloc.engine.model.service import Teams

FREE, FIRST = np.zeros(2), np.array([0])
REBATE = Rebates.of(FIRST, FIRST, np.array([2.0]))
BREACHES = {
    "no station and no physician costs less than nothing": [
        {"opening": np.array([1, -1.0])},
        {"opening": np.array([1, np.nan])},
        {"wage": -1},
        {"wage": np.array([1, np.inf])},
    ],
    "a longer journey never costs less": [
        {"journey": LENGTH, "per_journey": -1},
        {"journey": Fare(lambda distance: np.interp(distance, [0, 10, 20, 30], [-3, -1, -2, 0]))},
    ],
    "no journey costs less than a visit": [
        {"journey": Fare(fees=np.array([0, -1.0]))},
        {"journey": Fare(tolls=np.array([-1.0]))},
        {"journey": Fare(rebates=REBATE)},
        {"journey": Fare(tolls=np.ones(1), rebates=REBATE)},
        {"journey": Fare(tolls=np.ones(1), rebates=replace(REBATE, amount=-REBATE.amount))},
    ],
    "a visit costs no more than being left out": [{"journey": Fare(lambda distance: distance + 1)}],
    "only coverage has a horizon": [
        {"journey": LENGTH, "horizon": 5},
        {"journey": replace(near_goal(2, 5).journey, fees=np.ones(2)), "horizon": 5},
    ],
}


@pytest.mark.parametrize("assumption", ASSUMPTIONS)
def test_a_goal_that_breaks_an_assumption_cannot_be_made(assumption):
    for parts in BREACHES[assumption]:
        with pytest.raises(ValueError, match=assumption):
            Goal(**{"opening": FREE} | parts)


@pytest.mark.parametrize("seed", range(60))
def test_no_plan_has_fewer_physicians_or_lower_wages_than_is_said(seed):
    case, random = (instance if seed % 3 else short_instance)(seed), np.random.default_rng(seed)
    rates = random.integers(1, 4, case.problem.stations) * random.integers(1, 3)
    problem = case.problem = replace(case.problem, per_physician=rates, limits=case.problem.limits[-1:])
    goal, plans = Goal(np.zeros(problem.stations), random.choice([0, 1, 2.5, 9], problem.stations)), every_plan(case)
    wages, (priced, constant) = plans.physicians @ goal.wages, problem.with_wages(goal)
    fees = priced.travel(Pairs(*np.indices(case.matrix.shape), np.zeros_like(dense(problem.reach))))
    assert (plans.physicians.sum(axis=1) >= problem.fewest_physicians).all()
    assert (wages >= problem.least_wages(goal) - 1e-9).all()
    assert (wages >= constant + plans.priced(fees) - 1e-9).all()


def test_the_quickest_physicians_count_first_and_the_cheapest_per_person_set_the_wages():
    problem = simple([[1, 1, 1]], [100], capacity=[40, 100, 0], per_physician=[20, 10, 50])
    goal = Goal(np.zeros(3), np.array([60.0, 20, 0]))
    priced, constant = problem.with_wages(goal)
    assert (problem.fewest_physicians, problem.least_wages(goal), constant) == (8, 200, 200)
    assert priced.journey.fees.tolist() == [1, 0, 0]


def test_values_are_not_whole_where_only_a_visit_is_not():
    problem = simple([[9]], [3], may_leave=True, teams=Teams(1, 1))
    goal = Goal(np.zeros(1), journey=Fare(lambda distance: np.where(distance < 5, -0.5, 0)))
    assert Task.of(problem, goal, Plan(problem.reach.pairs, problem.demand)).step == 0
