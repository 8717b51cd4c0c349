"""The engine, the printed program and brute force must agree, on every objective and limit."""

from dataclasses import replace

import numpy as np
import pytest

from tests.engine.instances import AS_IF_HUGE, MORE, NO_SHORTCUT, budget, instance, short_instance, ticking
from tests.engine.meanings import brute_force
from tests.engine.printed import printed
from tests.engine.search.claims import check, check_claims
from vaxloc.engine.parameters import Timing
from vaxloc.engine.search.feasibility import Failure
from vaxloc.engine.search.lexicographic import optimize


@pytest.mark.parametrize("seed", range(70 * MORE))
def test_the_engine_and_the_printed_program_equal_brute_force(seed):
    case = instance(seed)
    best = brute_force(case)
    assert case.problem.restrictions or printed(case) == (best and pytest.approx(best))
    check(case, best, optimize(case.problem, case.objectives, budget()))


@pytest.mark.parametrize("seed", range(10_000, 10_000 + 70 * MORE))
def test_the_methods_for_large_problems_equal_brute_force(seed):
    case = instance(seed)
    check(case, brute_force(case), optimize(case.problem, case.objectives, budget(parameters=NO_SHORTCUT)))


@pytest.mark.parametrize("seed", range(20_000, 20_000 + 16 * MORE))
def test_two_threads_equal_the_printed_program_beyond_brute_force(seed):
    case = instance(seed, regions=(8, 16), stations=(4, 8), demand=30)
    # Of the hour that tests allow, a tree that gets nowhere would have minutes before the next bound's turn.
    parameters = replace(NO_SHORTCUT, timing=Timing(bound_share=0.0003))
    check(case, printed(case), optimize(case.problem, case.objectives, budget(cores=2, parameters=parameters)))


@pytest.mark.parametrize("seed", range(30_000, 30_000 + 50 * MORE))
def test_a_search_that_is_stopped_anywhere_has_a_valid_plan_and_bound(seed):
    case, stopped = instance(seed), budget(ticking(seed % 50 * 4), parameters=NO_SHORTCUT)
    check_claims(case, brute_force(case), optimize(case.problem, case.objectives, stopped))


@pytest.mark.parametrize("seed", range(50_000, 50_000 + 20 * MORE))
def test_the_methods_for_huge_problems_claim_nothing_false(seed, small_thresholds):
    case = instance(seed, regions=(8, 14), stations=(5, 9), demand=30)
    check_claims(
        case, printed(case), optimize(case.problem, case.objectives, budget(ticking(800), parameters=AS_IF_HUGE))
    )


@pytest.mark.parametrize("seed", range(70_000, 70_000 + 80 * MORE))
def test_the_branches_for_large_sizes_claim_nothing_false(seed, small_thresholds):
    case = instance(seed, regions=(3, 5), stations=(3, 5)) if seed % 4 else short_instance(seed, (2, 4), (3, 4), 2)
    parameters = AS_IF_HUGE if seed % 3 else NO_SHORTCUT
    found = optimize(case.problem, case.objectives, budget(ticking(150), parameters=parameters))
    check_claims(case, brute_force(case), found)


@pytest.mark.parametrize("seed", range(60_000, 60_000 + 20 * MORE))
def test_a_proof_within_a_gap_holds(seed):
    case = instance(seed, regions=(8, 14), stations=(5, 9), demand=30)
    case.order = [(case.order[0][0], 0)]
    best, found = printed(case), optimize(case.problem, case.objectives, budget(parameters=NO_SHORTCUT), gap=0.1)
    assert isinstance(found, Failure) == (best is None)
    if best is not None:
        (standing,), sign = found[1], case.objectives[0][0].sign
        assert standing.proven
        assert sign * standing.bound - 1e-6 <= best[0] <= sign * standing.value + 1e-6
        assert abs(standing.value - standing.bound) <= 0.1 * abs(standing.value) + 1e-6


@pytest.mark.parametrize("solver", ["SCIP", "HiGHS", "Gurobi"])
@pytest.mark.parametrize("seed", range(40_000, 40_000 + 12 * MORE))
def test_other_solvers_equal_brute_force(seed, solver):
    pytest.importorskip({"SCIP": "pyscipopt", "HiGHS": "highspy", "Gurobi": "gurobipy"}[solver])
    case = instance(seed)
    check(
        case, brute_force(case), optimize(case.problem, case.objectives, budget(solver=solver, parameters=NO_SHORTCUT))
    )


@pytest.mark.parametrize("seed", range(1, 7))
def test_the_opening_gives_the_same_plan_on_one_core_and_on_two(seed):
    case = instance(seed, regions=(25, 30), stations=(8, 10), demand=30)
    problem = replace(
        case.problem, minimum=0 * case.problem.minimum, capacity=0 * case.problem.minimum + 999, limits=()
    )
    budgets = (budget(cores=cores, patient=False, parameters=NO_SHORTCUT) for cores in (1, 2))
    one, two = (optimize(problem, case.objectives, each)[0] for each in budgets)
    assert np.array_equal(one.pairs.keys, two.pairs.keys)
    assert np.array_equal(one.people, two.people)
