"""A new rule needs only a feature, a constraint block and a check. Here: the first two regions share no station."""

from dataclasses import dataclass

import cvxpy as cp
import numpy as np
import pytest

from tests.engine.instances import AS_IF_HUGE, NO_SHORTCUT, brute_force, budget, instance, ticking
from tests.engine.search.claims import check
from vaxloc.base.arrays import whole_totals
from vaxloc.engine.formulation.blocks import RULES
from vaxloc.engine.formulation.program import summing
from vaxloc.engine.model.problem import Problem
from vaxloc.engine.model.verify import CHECKS
from vaxloc.engine.search.feasibility import Failure
from vaxloc.engine.search.lexicographic import optimize


@dataclass(frozen=True, eq=False)
class Feuding(Problem):
    @property
    def features(self):
        return Problem.features.func(self) | {"feud"}


def sent_from(program, regions):
    """The people from these regions at each station. Under a rule that is not classic, no regions have merged."""
    groups, fixed = program.groups, program.groups.fixed
    chosen = regions[groups.group >= 0][program.pairs.region]
    staying = whole_totals(fixed.pairs.station, fixed.people * regions[fixed.pairs.region], program.problem.stations)
    return staying + summing(program.pairs.station, program.problem.stations) @ cp.multiply(chosen, program.people)


def apart(program):
    problem = program.problem
    first = cp.Variable(problem.stations, boolean=True)
    yield sent_from(program, np.arange(problem.regions) == 0) <= problem.people * first
    yield sent_from(program, np.arange(problem.regions) == 1) <= problem.people * (1 - first)


def together(problem, plan):
    return set(plan.pairs.station[plan.pairs.region == 0]) & set(plan.pairs.station[plan.pairs.region == 1])


@pytest.fixture
def feud(monkeypatch, seed):
    monkeypatch.setitem(RULES, "feud", apart)
    monkeypatch.setitem(CHECKS, "the feuding regions share a station", together)
    case = instance(seed, regions=(3, 5), stations=(3, 4))
    case.problem = Feuding(**{name: getattr(case.problem, name) for name in Problem.__dataclass_fields__})
    return case, brute_force(case, lambda people: ~(people[:, 0] * people[:, 1]).any(axis=1))


@pytest.mark.parametrize("seed", range(40))
@pytest.mark.parametrize("small", [True, False])
def test_the_engine_proves_the_optimum_under_a_new_rule(feud, small):
    case, best = feud
    check(case, best, optimize(case.problem, case.objectives, budget() if small else budget(parameters=NO_SHORTCUT)))


@pytest.mark.parametrize("seed", range(15))
def test_without_the_whole_program_the_neighbourhoods_find_that_optimum(feud):
    case, best = feud
    case.order = [(case.order[0][0], 0)]
    found = optimize(case.problem, case.objectives, budget(ticking(150), parameters=AS_IF_HUGE))
    if best is None or case.order[0][0] == "longest distance":
        assert isinstance(found, Failure) or best is not None
    else:
        assert case.objectives[0][0].sign * found[1][0].value == pytest.approx(best[0])
