"""Each heuristic reaches the optimum of small problems of its own kind, or comes close, from a poor plan."""

from dataclasses import replace

import pytest

from tests.engine.instances import AS_IF_HUGE, NO_SHORTCUT, budget
from tests.engine.methods.alone import alone, town
from vaxloc.engine.algorithms.annealer import Annealer
from vaxloc.engine.heuristics.annealing import ANNEALING
from vaxloc.engine.heuristics.covering import COVERING
from vaxloc.engine.heuristics.descent import DESCENT
from vaxloc.engine.heuristics.interchange import INTERCHANGE
from vaxloc.engine.heuristics.location_allocation import LOCATION_ALLOCATION
from vaxloc.engine.heuristics.neighbourhoods import NEIGHBOURHOODS
from vaxloc.engine.heuristics.packing import PACKING
from vaxloc.engine.heuristics.regrouping import REGROUPING
from vaxloc.engine.heuristics.rerouting import REROUTING
from vaxloc.engine.heuristics.single_source import SINGLE_SOURCE
from vaxloc.engine.heuristics.staffing import STAFFING
from vaxloc.engine.interface.method import Incumbent
from vaxloc.engine.interface.task import Task
from vaxloc.engine.model.goal import plain_distance
from vaxloc.engine.model.verify import fault
from vaxloc.engine.parameters import Annealing
from vaxloc.engine.presolve import dominance

STAFFED = {"room": 4, "most_stations": 5, "most_physicians": "fewest"}
CASES = {
    "covering": ([COVERING], "stations", {"radius": 18}),
    "descent by stations": ([DESCENT], "stations", {"radius": 30, "room": 2.5, "minimum": 20}),
    "descent by physicians": ([DESCENT], "physicians", {"radius": 25, "room": 3}),
    "interchange, p-median": ([INTERCHANGE], "distance", {"most_stations": 5, "radius": 28}),
    "interchange, covering": ([INTERCHANGE], "coverage", {"most_stations": 3}),
    "interchange, opening costs": ([INTERCHANGE], "cost", {}),
    "annealing": ([ANNEALING], "cost", {"room": 2.5, "minimum": 30}),
    "staffing": ([ANNEALING, STAFFING], "distance", STAFFED),
    "single source": ([ANNEALING, SINGLE_SOURCE], "cost", {"room": 2.5, "split": False}),
    "single source, staffed": ([ANNEALING, SINGLE_SOURCE], "distance", STAFFED | {"split": False}),
    "regrouping": ([REGROUPING], "cost", {"room": 2.5, "minimum": 20, "split": False}),
    "regrouping, p-median": ([REGROUPING], "distance", {"room": 2, "most_stations": 7, "split": False}),
    "regrouping, staffed": ([REGROUPING], "distance", STAFFED | {"split": False}),
    "neighbourhoods": ([NEIGHBOURHOODS], "distance", STAFFED | {"regions": 14, "stations": 8}),
}


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("case", CASES)
def test_a_heuristic_comes_close_to_the_optimum(case, seed):
    methods, objective, rules = CASES[case]
    task, best = town(seed, objective, **rules)
    found = alone(task, *methods, looks=80 if NEIGHBOURHOODS in methods else 600)
    assert found.value <= best + 0.03 * abs(best)


@pytest.mark.parametrize("seed", range(3))
def test_annealing_comes_close_in_windows_and_on_merged_regions(seed, monkeypatch):
    task, best = town(seed, "distance", room=3, radius=22, most_stations=8, regions=60)
    held, hold = [], Annealer.hold

    def noting(annealer, staying):
        held.append((annealer.is_coarse, staying.any()))
        hold(annealer, staying)

    monkeypatch.setattr(Annealer, "hold", noting)
    small = replace(NO_SHORTCUT, annealing=Annealing(window=4, coarse_pairs=0))
    assert alone(task, ANNEALING, looks=1000, parameters=small).value <= 1.03 * best
    assert {(True, True), (False, True)} <= set(held)


@pytest.mark.parametrize("seed", range(3))
def test_a_cover_comes_at_once_though_only_a_sample_of_the_regions_has_rows(seed, monkeypatch):
    task, best = town(seed, "stations", radius=20, regions=60, stations=30)
    monkeypatch.setattr(dominance, "MOST_PAIRS", 20)
    first = next(
        each for each in COVERING.run(task, replace(budget(), latest=lambda: task)) if isinstance(each, Incumbent)
    )
    assert fault(task.problem, first.plan) is None
    assert task.problem.value(task.goal, first.plan) <= 2 * best < task.value


@pytest.mark.parametrize("seed", range(3))
def test_packing_opens_no_more_stations_than_room_calls_for(seed):
    task, best = town(seed, "stations", room=3, stations=20)
    assert alone(task, PACKING, parameters=AS_IF_HUGE).value == best < task.value


@pytest.mark.parametrize("seed", range(3))
def test_location_allocation_shortens_a_first_plans_journeys(seed):
    task, best = town(seed, "distance", room=8, stations=30, most_stations=6)
    assert best <= alone(task, LOCATION_ALLOCATION, parameters=AS_IF_HUGE).value < 0.8 * task.value


@pytest.mark.parametrize("seed", range(3))
def test_rerouting_shortens_the_journeys_that_a_count_of_physicians_left(seed):
    counted, _ = town(seed, "physicians", room=3)
    limited = town(seed, "distance", room=3, most_physicians="fewest")[0].problem
    task = Task.of(limited, plain_distance(12), alone(counted, DESCENT).plan)
    found = alone(task, REROUTING)
    assert found.value < task.value
    assert not (found.opened & ~task.opened).any()
