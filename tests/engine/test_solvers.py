"""The traps of handing a CVXPY program to a solver."""

import itertools
import subprocess
import sys
import threading
import tomllib
from pathlib import Path

import cvxpy as cp
import highspy
import numpy as np
import pytest
from packaging.requirements import Requirement

from tests.engine.instances import ample
from vaxloc.engine.clock import Clock
from vaxloc.engine.solvers import Solvers, highs
from vaxloc.engine.solvers.milp import Effort, Milp, interrupting


@pytest.fixture(params=["SCIP", "HiGHS", "Gurobi"])
def solve(request):
    if request.param == "Gurobi":
        pytest.importorskip("gurobipy")
    return Solvers(request.param)


def binary(size):
    return cp.Variable(size, integer=True, bounds=[np.zeros(size), np.ones(size)])


def test_a_row_of_zeros_is_not_dropped(solve):
    x = binary(2)
    outcome = solve(Milp.compile(cp.Problem(cp.Minimize(cp.sum(x)), [np.zeros(2) @ x >= 1])), None, Effort(ample()))
    assert (outcome.vector, outcome.bound) == (None, np.inf)


def test_the_bound_includes_the_constant_and_stops_at_the_cutoff(solve):
    x = binary(3)
    milp = Milp.compile(cp.Problem(cp.Minimize(10 + np.array([3, 1, 2]) @ x), [cp.sum(x) >= 2]))
    outcome = solve(milp, None, Effort(ample()))
    assert milp.part(x, outcome.vector) == pytest.approx([0, 1, 1])
    assert outcome.bound == pytest.approx(13)
    assert solve(milp, None, Effort(ample(), cutoff=12.5)).bound == pytest.approx(12.5)


@pytest.mark.parametrize("is_close", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_a_cutoff_hides_no_solution_below_it(solve, seed, is_close):
    random, x = np.random.default_rng(seed), binary(18)
    sizes, gains = random.integers(1, 30, (3, 18)), random.integers(1, 30, 18)
    milp = Milp.compile(cp.Problem(cp.Minimize(random.choice([-500, 500]) - gains @ x), [sizes @ x <= 100]))
    best = milp.value(solve(milp, None, Effort(ample())).vector)
    above, below = (Effort(ample(), cutoff=best + step, aim="bound", is_close=is_close) for step in (0.5, -0.5))
    assert milp.value(solve(milp, None, above).vector) == pytest.approx(best)
    assert solve(milp, None, below).bound == pytest.approx(best - 0.5)


def test_highs_keeps_its_presolve_and_restarts_for_a_count(monkeypatch):
    options = []

    def run(solver, run=highs._run):
        options.append([solver.getOptionValue(name)[1] for name in ("presolve", "mip_allow_restart")])
        return run(solver)

    monkeypatch.setattr(highs, "_run", run)
    milp = Milp.compile(cp.Problem(cp.Minimize(cp.sum(x := binary(3))), [cp.sum(x) >= 2]))
    for is_count in (True, False):
        Solvers("HiGHS")(milp, None, Effort(ample(), aim="bound", is_close=True, is_count=is_count))
    assert options == [["choose", True], ["off", False]]


def test_a_boolean_variable_stays_whole(solve):
    x = cp.Variable(2, boolean=True)
    milp = Milp.compile(cp.Problem(cp.Minimize(-cp.sum(x)), [2 * cp.sum(x) <= 3]))
    assert milp.value(solve(milp, None, Effort(ample())).vector) == pytest.approx(-1)


def test_each_variable_finds_its_columns_even_where_some_are_fixed(solve):
    y = cp.Variable(3, integer=True, bounds=[np.array([0, 4, 0]), np.array([9, 4, 9])])
    x, weights = binary(2), np.array([1, 10, 100])
    program = cp.Problem(cp.Minimize(7 + weights @ y - x[1]), [y[0] + y[1] >= 6 + x[0], y[2] >= 1, y[1] <= 5])
    milp = Milp.compile(program).reduced()
    outcome = solve(milp, None, Effort(ample()))
    assert milp.matrix.shape == (2, 4)
    assert milp.part(y, outcome.vector) == pytest.approx([2, 4, 1])
    assert milp.part(x, outcome.vector) == pytest.approx([0, 1])
    assert outcome.bound == pytest.approx(148)


@pytest.mark.parametrize(
    "attributes", [{}, {"nonneg": True}, {"boolean": True}, {"integer": True, "bounds": [np.zeros(5), np.arange(5)]}]
)
def test_cvxpy_lays_out_a_program_as_the_marked_rows_assume(attributes):
    """CVXPY does not document which column is whose. Here each entry's cost and coefficient tell."""
    advice = f"CVXPY {cp.__version__} lays out programs in a new way: mend Milp.compile, or rule that version out"
    variables = [cp.Variable(1), cp.Variable(5, **attributes), cp.Variable(3, integer=True)]
    weights = np.split(np.arange(1.0, 10), [1, 6])
    terms = [weight @ variable for weight, variable in zip(weights, variables, strict=True)]
    try:
        milp = Milp.compile(cp.Problem(cp.Minimize(7 + sum(terms[::-1])), [sum(terms) <= 1e18, terms[2] == 3]))
    except (LookupError, ValueError) as error:
        pytest.fail(f"{advice} ({error!r})")
    columns = np.concatenate([milp.columns[variable.id][0] for variable in variables])
    assert milp.cost[columns].tolist() == list(range(1, 10)) and milp.offset == 7, advice
    assert milp.matrix.toarray()[:, columns].tolist() == [[0] * 6 + [7, 8, 9], list(range(1, 10))], advice
    assert (milp.at_least.tolist(), milp.at_most.tolist()) == ([3, -np.inf], [3, 1e18]), advice
    is_whole = "boolean" in attributes or "integer" in attributes
    assert milp.integer[columns].tolist() == [False, *[is_whole] * 5, True, True, True], advice


def test_a_program_whose_whole_numbers_are_all_fixed_has_a_bound(solve):
    x, z = cp.Variable(1, integer=True, bounds=[np.ones(1), np.ones(1)]), cp.Variable(2, bounds=[0, 1])
    milp = Milp.compile(cp.Problem(cp.Minimize(-3 * cp.sum(z)), [cp.sum(z) <= x])).reduced()
    assert solve(milp, None, Effort(ample())).bound == pytest.approx(-3)


def test_an_interrupt_keeps_the_start_and_a_valid_bound(solve):
    """Market split with a planted answer: hopeless to search, so only the start can be that good."""
    random = np.random.default_rng(0)
    weights, planted, x = random.integers(0, 100, (6, 50)), random.integers(0, 2, 50), binary(50)
    milp = Milp.compile(cp.Problem(cp.Minimize(cp.sum(x)), [weights @ x == weights @ planted]))
    looks = itertools.count()
    outcome = solve(milp, milp.vector([(x, planted)]), Effort(Clock.of(600, lambda: next(looks) > 8)))
    assert milp.part(x, outcome.vector) == pytest.approx(planted)
    assert outcome.bound < planted.sum()


def test_highs_runs_after_another_program_gave_it_more_threads():
    highspy.Highs.resetGlobalScheduler(True)
    other = highspy.Highs()
    other.setOptionValue("output_flag", False)
    other.setOptionValue("threads", 3)
    other.addVariable(0, 1)
    assert other.run() == highspy.HighsStatus.kOk
    milp = Milp.compile(cp.Problem(cp.Minimize(cp.sum(x := binary(3))), [cp.sum(x) >= 2]))
    assert Solvers("HiGHS")(milp, None, Effort(ample())).bound == pytest.approx(2)


def test_a_refused_interrupt_is_repeated():
    calls, heard = itertools.count(), threading.Event()

    def interrupt():
        if next(calls) < 2:
            raise Exception("SCIP: method cannot be called at this time in solution process!")
        heard.set()

    with interrupting(Clock.of(600, lambda: True), interrupt):
        assert heard.wait(60)


@pytest.mark.parametrize("order", ["highspy, ortools.graph.python.max_flow", "ortools.graph.python.max_flow, highspy"])
def test_highs_and_or_tools_load_side_by_side(order):
    assert subprocess.run([sys.executable, "-c", f"import {order}"], check=False).returncode == 0


@pytest.mark.parametrize(("library", "version"), [("highspy", "1.15.1"), ("clarabel", "0.9.0"), ("openpyxl", "3.1.0")])
def test_a_library_that_does_not_work_here_is_ruled_out(library, version):
    needs = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text())["project"]["dependencies"]
    (need,) = (need for need in map(Requirement, needs) if need.name == library)
    assert version not in need.specifier
