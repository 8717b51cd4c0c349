"""Where distance is no objective, people still take the shortest journeys that worsen nothing."""

from dataclasses import replace

import numpy as np
import pytest

from tests.engine.instances import NO_SHORTCUT, Instance, budget, dense
from tests.engine.methods.alone import town
from tests.engine.printed import printed
from vaxloc.engine.model.goal import plain_distance
from vaxloc.engine.model.objectives import Rates
from vaxloc.engine.search.lexicographic import optimize
from vaxloc.engine.search.shortening import shortened


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    ("objective", "rules"),
    [("stations", {"split": False}), ("coverage", {"most_stations": 6}), ("physicians", {}), ("longest distance", {})],
)
def test_journeys_are_the_shortest_that_the_stations_allow(objective, rules, seed):
    task, _ = town(seed, objective, room=2.5, regions=16, stations=8, **rules)
    plan, _ = optimize(task.problem, [(task.goal, 0)], budget())
    fixed = task.problem.among(task.problem.opened(plan))
    case = Instance(
        fixed, Rates(np.zeros(8), coverage_distance=15), dense(fixed.reach), [(objective, 0), ("distance", 0)]
    )
    assert fixed.value(plain_distance(8), plan) == pytest.approx(printed(case)[1])


@pytest.mark.parametrize("seed", range(4))
def test_even_without_a_search_no_whole_region_passes_a_station_with_time_for_it(seed):
    task, _ = town(seed, "stations", room=3, split=False, most_stations=6)
    idle = replace(budget(parameters=NO_SHORTCUT), search=lambda task, budget: task)
    problem, plan = task.problem, shortened(task.problem, [task], task.plan, idle)
    free = np.minimum(problem.capacity, problem.physicians(plan) * problem.per_physician) - plan.loads(problem.stations)
    nearest = np.where(free >= problem.demand[:, None], dense(problem.reach), np.inf).min(axis=1)
    assert (plan.pairs.distance <= nearest).all()
    assert plan.people @ plan.pairs.distance < task.plan.people @ task.plan.pairs.distance
