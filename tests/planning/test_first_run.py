"""What a planner is told whose time limit went into compiling."""

import threading

import pytest

from tests.planning.valley import solved
from vaxloc.engine.compiled import jit, store
from vaxloc.engine.compiled.ledger import LEDGER
from vaxloc.planning import optimizing
from vaxloc.views.proof import status_text

LIMIT = 1e-6
WITH_PLAN = {"radius": 12}
WITHOUT_PLAN = {"radius": 12, "max_stations": 2}


@pytest.fixture
def compiler(monkeypatch, tmp_path):
    """Each search compiles for longer than its limit, and leaves work behind. Gives whether that has been done."""
    done = threading.Event()

    def optimize(*given, optimize=optimizing.optimize):
        monkeypatch.setattr(LEDGER, "_seconds", LEDGER.seconds + 60)
        found = optimize(*given)
        jit._COMPILER.submit(lambda: done.wait(0.1) or done.set())
        return found

    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(optimizing, "optimize", optimize)
    monkeypatch.setattr(LEDGER, "is_kept", True)
    return done


def told(result):
    return " ".join((status_text(result), *result.reasons, *result.warnings))


def kinds(result):
    return {finding.kind for finding in result.findings}


def asks_for_more_time(result):
    return "Time limit above" in told(result) or "raise Time limit" in told(result)


@pytest.mark.parametrize(("settings", "status"), [(WITH_PLAN, "feasible"), (WITHOUT_PLAN, "no plan")])
def test_it_is_told_to_solve_again_once_the_code_is_kept(compiler, settings, status):
    result = solved(time_limit=LIMIT, **settings)
    assert result.status == status and compiler.is_set()
    assert "first run" in kinds(result) and "solve again" in told(result) and not asks_for_more_time(result)


@pytest.mark.parametrize("settings", [WITH_PLAN, WITHOUT_PLAN])
@pytest.mark.parametrize("fault", [(LEDGER, "is_kept", False), (store, "can_keep", lambda: False)])
def test_but_not_where_that_would_not_help(compiler, monkeypatch, settings, fault):
    monkeypatch.setattr(*fault)
    result = solved(time_limit=LIMIT, **settings)
    assert "preparation not saved" in kinds(result) and "solve again" not in told(result) and asks_for_more_time(result)


def test_nor_with_a_proof_or_after_a_stop(compiler):
    assert "first run" not in kinds(solved(**WITH_PLAN)) | kinds(solved(stop=lambda: True, **WITH_PLAN))


@pytest.mark.parametrize("settings", [WITH_PLAN, WITHOUT_PLAN])
def test_a_later_run_is_told_to_raise_the_limit(monkeypatch, settings):
    jit.finish(lambda: False)
    result = solved(time_limit=LIMIT, **settings)
    assert "first run" not in kinds(result) and asks_for_more_time(result)
