"""A named solver gets every integer program, and the result says which solvers got any."""

import sys

import numpy as np
import pytest

from tests.planning.test_weeks import campaign
from tests.planning.valley import solved
from vaxloc.engine.clock import Clock
from vaxloc.engine.solvers import Solvers, highs, scip
from vaxloc.engine.solvers.milp import NOTHING, Effort
from vaxloc.results.json_figures import as_json
from vaxloc.views.settings import settings_used

RUNS = {
    "plan": lambda **more: solved(radius=12, **more),
    "calendar": lambda **more: campaign(max_physicians=2, **more),
    "way out": lambda **more: solved(halls={"Capacity": [100, 40, 60]}, split_regions=False, max_stations=2, **more),
}


@pytest.fixture
def called(monkeypatch):
    names = set()
    for name, module in (("SCIP", scip), ("HiGHS", highs)):
        monkeypatch.setattr(module, "solve", lambda *given, n=name, solve=module.solve: names.add(n) or solve(*given))
    return names


@pytest.mark.parametrize("run", RUNS)
@pytest.mark.parametrize("solver", ["SCIP", "HiGHS"])
def test_a_named_solver_is_the_only_one(called, run, solver):
    result = RUNS[run](solver=solver)
    assert called == {solver}
    assert as_json([result])["scenarios"][0]["solvers"] == list(result.solvers) == [solver]
    rows = dict(settings_used([result]))
    assert rows["Solver"] == rows["Solvers used"] == [solver]


@pytest.mark.parametrize(("choice", "used"), [("automatic", {"SCIP", "HiGHS"}), ("SCIP", {"SCIP"})])
def test_only_automatic_gives_proofs_to_another(monkeypatch, choice, used):
    for module in (scip, highs):
        monkeypatch.setattr(module, "solve", lambda *given: NOTHING)
    solvers = Solvers(choice)
    for solve in (solvers, solvers.prove):
        solve(None, None, Effort(Clock.of(0)))
    assert not solvers.used
    for solve in (solvers, solvers.prove):
        solve(None, None, Effort(Clock.of(np.inf)))
    assert solvers.used == used


def test_a_fixed_rule_names_no_solver():
    fixed, found = solved(assignment="closest"), RUNS["plan"]()
    assert (fixed.solvers, found.settings.solver) == ((), "automatic")
    assert "Solvers used" not in dict(settings_used([fixed]))
    assert dict(settings_used([fixed, found]))["Solvers used"] == ["none", "SCIP"]


def test_a_calendar_does_without_a_solver_that_will_not_run(monkeypatch):
    monkeypatch.setitem(sys.modules, "gurobipy", None)
    monkeypatch.delitem(sys.modules, "vaxloc.engine.solvers.gurobi", raising=False)
    result = RUNS["calendar"](solver="Gurobi")
    (finding,) = (each for each in result.findings if each.kind == "solver unavailable")
    assert result.has_calendar and result.solvers == ()
    assert finding.text.endswith("The calendar was made without it. Choose another Solver.")
