"""No method names a restriction, and yet all of them work under one."""

from dataclasses import replace

import numpy as np
import pytest

from tests.engine.instances import AS_IF_HUGE, MORE, NO_SHORTCUT, budget, instance, short_instance, simple, ticking
from tests.engine.meanings import brute_force
from tests.engine.methods.alone import alone, town
from tests.engine.search.claims import check, check_claims
from tests.engine.search.scripts import DISTANCE, PROBLEM, method, plan
from vaxloc.engine.bounds.branch_and_bound import BRANCH_AND_BOUND
from vaxloc.engine.bounds.whole_program import WHOLE_PROGRAM
from vaxloc.engine.formulation.solving import Formulation
from vaxloc.engine.heuristics import repair
from vaxloc.engine.heuristics.interchange import INTERCHANGE
from vaxloc.engine.heuristics.repair import REPAIR, mending
from vaxloc.engine.interface.method import PAUSE, Incumbent
from vaxloc.engine.interface.task import Duals, Task
from vaxloc.engine.model.fares import LENGTH
from vaxloc.engine.model.goal import Goal, plain_distance
from vaxloc.engine.model.pairs import Plan
from vaxloc.engine.model.restriction import Reads
from vaxloc.engine.model.verify import fault
from vaxloc.engine.presolve.aggregation import Groups
from vaxloc.engine.restrictions.areas import PhysiciansByArea, StationsByArea
from vaxloc.engine.restrictions.detour import MaxDetour
from vaxloc.engine.restrictions.splits import SmallestSplit
from vaxloc.engine.search.driver import search
from vaxloc.engine.search.feasibility import find_plan
from vaxloc.engine.search.lexicographic import optimize
from vaxloc.engine.search.portfolio import Portfolio

ONE_OF_TWO = StationsByArea(np.array([0, 0, 1]), np.array([0, 0]), np.array([1, 1]))


def biting(seed):
    """A case whose restrictions change the optimum."""
    for draw in range(1000 * seed, 1000 * seed + 1000):
        case = (instance if seed % 4 else short_instance)(draw, restricted=1)
        best = brute_force(case)
        if (best or seed % 5 == 0) and best != brute_force(replace(case, problem=case.problem.unrestricted)):
            return case, best
    raise AssertionError("no restriction bites")


@pytest.mark.parametrize("seed", range(36 * MORE))
def test_the_optimum_is_proven(seed):
    case, best = biting(seed)
    given = budget(parameters=NO_SHORTCUT) if seed % 3 else budget()
    check(case, best, optimize(case.problem, case.objectives, given))


@pytest.mark.parametrize("seed", range(500, 500 + 15 * MORE))
def test_nothing_false_is_claimed_at_large_sizes(seed, small_thresholds):
    case, best = biting(seed)
    check_claims(case, best, optimize(case.problem, case.objectives, budget(ticking(150), parameters=AS_IF_HUGE)))


@pytest.mark.parametrize("seed", range(12 * MORE))
def test_a_variable_for_the_people_beyond_each_pair_stands_for_their_sum(seed, monkeypatch):
    monkeypatch.setattr("vaxloc.engine.formulation.unknowns.SUMMED_PAIRS", -1)
    for draw in range(1000 * seed, 1000 * seed + 1000):
        case = (instance if seed % 3 else short_instance)(draw, restricted=0)
        free, rule = brute_force(case), MaxDetour(case.problem.reach, 5 * (seed % 2))
        case.problem = replace(case.problem, restrictions=(rule,))
        if (best := brute_force(case)) and best != free:
            break
    found = optimize(case.problem, case.objectives, budget())
    check(case, best, found)
    formulation = Formulation(Groups.of(case.problem, (), case.problem.reach.pairs), case.objectives[0][0])
    rows = formulation.milp.matrix @ formulation.vector(found[0])
    assert rows == pytest.approx(rows.clip(formulation.milp.at_least, formulation.milp.at_most))


def test_an_area_without_any_station_is_a_breach_and_hopeless():
    problem = replace(PROBLEM, restrictions=(StationsByArea(np.zeros(3, dtype=int), np.array([0, 1]), np.full(2, 3)),))
    assert fault(problem, plan(0, 1, 2))
    assert find_plan(problem, budget(ticking(0))).certain


def test_a_better_plan_that_breaks_a_restriction_is_mended_once_in_each_width_however_often_it_is_offered(monkeypatch):
    def insisting(task, budget):
        while True:
            yield Incumbent(plan(0, 1, 2))
            yield PAUSE

    widths = []
    monkeypatch.setattr(repair, "mending", lambda *given: widths.append(given[-1]) or mending(*given))
    task = Task.of(replace(PROBLEM, restrictions=(ONE_OF_TWO,)), DISTANCE, plan(2, 2, 2))
    found = search(task, budget(ticking(300)), portfolio=Portfolio(heuristics=(REPAIR, method(insisting))))
    assert (found.value, found.drafts, widths) == (6, (), [1, 2, 4, 8])


@pytest.mark.parametrize("seed", range(3))
def test_a_heuristic_and_the_repair_come_close_to_the_optimum(seed):
    task, unrestricted = town(seed, "distance", most_stations=4, regions=30, stations=12)
    best = alone(task, WHOLE_PROGRAM).opened
    problem = replace(task.problem, restrictions=(StationsByArea(1 * best, np.array([2, 0]), np.array([4, 2])),))
    task = Task.of(problem, task.goal, find_plan(problem, budget()))
    optimum = alone(task, WHOLE_PROGRAM).value
    assert unrestricted < optimum <= alone(task, INTERCHANGE, REPAIR, looks=600).value <= 1.1 * optimum


@pytest.mark.parametrize(
    "rule",
    [
        lambda problem: StationsByArea(np.arange(120) // 4, np.full(30, 1), np.full(30, 3)),
        lambda problem: PhysiciansByArea(np.arange(120) // 4, np.full(30, 0), np.full(30, 3)),
        lambda problem: MaxDetour(problem.reach, 0.5),
        lambda problem: SmallestSplit(3),
    ],
)
def test_breaches_all_over_the_map_are_mended_in_windows_that_never_hold_it_all(rule, monkeypatch):
    place = np.arange(120.0)
    problem = simple(np.abs(place[:, None] - place), np.full(120, 5), capacity=np.full(120, 14))
    problem = replace(problem, restrictions=(rule(problem),))
    region = np.tile(np.arange(120), 2)
    station = np.append(region[:120], region[:120] ^ 1)
    draft = Plan.of(region, station, problem.reach.distance(region, station), np.repeat([4, 1], 120))
    windows, solve = [], repair.least_breach
    monkeypatch.setattr(MaxDetour, "mended", lambda rule, plan, *rest: plan)
    monkeypatch.setattr(repair, "least_breach", lambda groups, *rest: windows.append(groups) or solve(groups, *rest))
    narrow = replace(NO_SHORTCUT, repair=replace(NO_SHORTCUT.repair, first_pairs=100))
    *_, mended = mending(problem, plain_distance(120), draft, budget(parameters=narrow))
    assert fault(problem, mended) is None
    assert 0 < max(len(groups.demand) for groups in windows) < 60


def test_a_rules_own_repair_saves_the_program(monkeypatch):
    monkeypatch.delattr(repair, "least_breach")
    problem = replace(PROBLEM, restrictions=(MaxDetour(PROBLEM.reach, 0),))
    (mended,) = mending(problem, DISTANCE, plan(1, 0, 0), budget())
    assert mended.pairs.station.tolist() == [0, 1, 1]


def test_a_leaf_of_the_tree_does_not_count_a_station_that_serves_nobody():
    problem = replace(PROBLEM, restrictions=(StationsByArea(np.array([0, 0, 1]), np.array([2, 0]), np.array([2, 1])),))
    problem = replace(problem, reach=simple([[1, 7, 9], [1, 5, 9], [1, 6, 9]], [1, 1, 1]).reach)
    start = Plan(problem.reach.paired(np.arange(3), np.array([0, 1, 2])), problem.demand)
    task = Task.of(problem, Goal(np.ones(3), journey=LENGTH), start, duals=Duals(np.zeros(3), np.zeros(3)))
    found = alone(task, BRANCH_AND_BOUND, looks=2000)
    assert (found.value, found.proven) == (9, True)


def test_the_restriction_that_rules_out_every_plan_is_named():
    none_open = StationsByArea(np.zeros(3, dtype=int), np.array([0]), np.array([0]))
    failure = find_plan(replace(PROBLEM, restrictions=(ONE_OF_TWO, none_open, SmallestSplit(2))), budget())
    assert (failure.certain, failure.restriction) == (True, none_open)


def test_a_restriction_that_reads_more_than_it_says_fails(monkeypatch):
    monkeypatch.setattr(PhysiciansByArea, "reads", Reads.STATIONS_ALONE)
    rule = PhysiciansByArea(ONE_OF_TWO.area, ONE_OF_TWO.low, ONE_OF_TWO.high)
    with pytest.raises(ValueError, match="reads STAFF without saying so"):
        find_plan(replace(PROBLEM, restrictions=(rule,)), budget())
