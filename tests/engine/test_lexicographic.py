"""The tuned path, the printed program and brute force must agree, on every objective and limit."""

import itertools
import os
import sys
from dataclasses import replace

import numpy as np
import pytest

from tests.engine.instances import ample, brute_force, instance, tools
from vaxloc.engine.clock import Clock
from vaxloc.engine.feasibility import Failure
from vaxloc.engine.lexicographic import optimize
from vaxloc.engine.methods import exchanging, master, parts, relocating, siting, whole
from vaxloc.engine.plain import solve_as_printed
from vaxloc.engine.verify import fault

# Set VAXLOC_SEEDS to a factor for a longer hunt.
MORE = int(os.environ.get("VAXLOC_SEEDS", "1"))


@pytest.fixture
def no_shortcut(monkeypatch):
    """Small problems then go through every method that large ones do."""
    monkeypatch.setattr(whole, "SMALL", -1)
    monkeypatch.setattr(parts, "_BATCH_PAIRS", 1)


@pytest.fixture
def as_if_huge(monkeypatch, no_shortcut):
    """Lists are cut short, regions are lumped, and the whole program is out of reach."""
    for name, module in list(sys.modules.items()):
        if name.startswith("vaxloc.engine") and hasattr(module, "MOST_PAIRS"):
            monkeypatch.setattr(module, "MOST_PAIRS", 40)
    monkeypatch.setattr(whole, "program_size", lambda search: np.inf)
    monkeypatch.setattr(exchanging, "_MOST_KICKED_REGIONS", 0)
    monkeypatch.setattr(master, "_FEW_FRACTIONS", -1)
    monkeypatch.setattr(relocating, "_MOST_TRIALS", 10)
    monkeypatch.setattr(siting, "_FINE_REGIONS", 0)


def stopping_after(looks):
    """A clock that runs out once it has been looked at so often, however fast the machine."""
    seen = itertools.count()
    return Clock.of(600, lambda: next(seen) >= looks)


def check_claims(case, best, found):
    """Whatever was reached, nothing false is said of it."""
    if isinstance(found, Failure):
        assert best is None or not found.certain
        return
    plan, standings = found
    assert fault(case.problem, plan) is None
    for (goal, slack), standing, optimum in zip(case.objectives, standings, best, strict=True):
        noise = 1e-6 * (1 + abs(optimum))
        assert goal.sign * standing.bound <= optimum + noise
        if not standing.proven:
            break
        assert goal.sign * standing.value <= optimum + slack * abs(optimum) + noise


def check(case, best, found):
    if best is None:
        assert isinstance(found, Failure)
        assert found.certain
        return
    plan, standings = found
    assert fault(case.problem, plan) is None
    for (goal, slack), standing, optimum in zip(case.objectives, standings, best, strict=True):
        noise = 1e-6 * (1 + abs(optimum))
        assert standing.proven
        assert goal.sign * standing.bound == pytest.approx(optimum, abs=noise)
        assert optimum - noise <= goal.sign * standing.value <= optimum + slack * abs(optimum) + noise
        assert goal.sign * standing.value == pytest.approx(case.problem.value(goal, plan))


def printed(case):
    plan, steps = solve_as_printed(case.problem, case.objectives, tools().solver, ample())
    return None if plan is None else [value for value, _ in steps]


@pytest.mark.parametrize("seed", range(100 * MORE))
def test_tuned_and_printed_equal_brute_force(seed):
    case = instance(seed)
    best = brute_force(case)
    assert printed(case) == (best and pytest.approx(best))
    check(case, best, optimize(case.problem, case.objectives, tools(), ample()))


@pytest.mark.parametrize("seed", range(10_000, 10_000 + 100 * MORE))
def test_the_methods_for_large_problems_equal_brute_force(seed, no_shortcut):
    case = instance(seed)
    check(case, brute_force(case), optimize(case.problem, case.objectives, tools(), ample()))


@pytest.mark.parametrize("seed", range(20_000, 20_000 + 25 * MORE))
def test_the_methods_equal_the_printed_program_beyond_brute_force(seed, no_shortcut):
    case = instance(seed, regions=(8, 16), stations=(4, 8), demand=30)
    check(case, printed(case), optimize(case.problem, case.objectives, tools(cores=2), ample()))


@pytest.mark.parametrize("seed", range(30_000, 30_000 + 100 * MORE))
def test_a_search_that_is_stopped_anywhere_has_a_valid_plan_and_bound(seed, no_shortcut):
    case = instance(seed)
    check_claims(
        case, brute_force(case), optimize(case.problem, case.objectives, tools(), stopping_after(seed % 50 * 3))
    )


@pytest.mark.parametrize("seed", range(50_000, 50_000 + 30 * MORE))
def test_the_methods_for_huge_problems_claim_nothing_false(seed, request):
    case = instance(seed, regions=(8, 14), stations=(5, 9), demand=30)
    best = printed(case)
    request.getfixturevalue("as_if_huge")
    check_claims(case, best, optimize(case.problem, case.objectives, replace(tools(), seconds=3), stopping_after(1500)))


@pytest.mark.parametrize("solver", ["HiGHS", "Gurobi"])
@pytest.mark.parametrize("seed", range(40_000, 40_000 + 20 * MORE))
def test_other_solvers_equal_brute_force(seed, solver, no_shortcut):
    pytest.importorskip({"HiGHS": "highspy", "Gurobi": "gurobipy"}[solver])
    case = instance(seed)
    check(case, brute_force(case), optimize(case.problem, case.objectives, tools(solver), ample()))


@pytest.mark.parametrize("seed", range(6))
def test_the_plan_is_the_same_on_one_core_and_on_two(seed, no_shortcut):
    case = instance(seed, regions=(15, 20), stations=(6, 8), demand=30)
    problem = replace(
        case.problem, minimum=0 * case.problem.minimum, capacity=0 * case.problem.minimum + 999, limits=()
    )
    one, two = (optimize(problem, case.objectives, tools(cores=cores), ample())[0] for cores in (1, 2))
    assert np.array_equal(one.pairs.keys, two.pairs.keys)
    assert np.array_equal(one.people, two.people)
