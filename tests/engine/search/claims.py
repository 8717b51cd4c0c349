"""Holds what the engine says against the known optima."""

import pytest

from vaxloc.engine.model.verify import fault
from vaxloc.engine.search.feasibility import Failure


def check_claims(case, best, found):
    """Whatever was reached, nothing false is said of it."""
    if isinstance(found, Failure):
        assert best is None or not found.certain
        return
    plan, standings = found
    assert fault(case.problem, plan) is None
    for (goal, slack), standing, optimum in zip(case.objectives, standings, best, strict=True):
        noise = 1e-6 * (1 + abs(optimum))
        assert standing.bound is None or goal.sign * standing.bound <= optimum + noise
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
