"""Whatever the engine declares has a meaning of its own in the tests, and comes up in their problems."""

import importlib
import inspect
import pkgutil

import pytest

from tests.engine.instances import instance, short_instance
from tests.engine.meanings import CHECK_MEANINGS, OBJECTIVE_MEANINGS, RESTRICTION_MEANINGS
from tests.engine.restrictions import DRAWS
from vaxloc import engine
from vaxloc.engine.model.features import Feature
from vaxloc.engine.model.objectives import OBJECTIVES
from vaxloc.engine.model.restriction import Restriction
from vaxloc.engine.model.verify import CHECKS


@pytest.fixture(scope="module")
def cases():
    return [draw(seed) for seed in range(60) for draw in (instance, short_instance)]


@pytest.mark.parametrize("name", OBJECTIVES)
def test_an_objective_has_a_meaning_and_is_drawn_first_and_later(name, cases):
    assert name in OBJECTIVE_MEANINGS, f"Add {name!r} to OBJECTIVE_MEANINGS in tests/engine/meanings.py."
    assert any(case.order[0][0] == name for case in cases)
    assert any(name in dict(case.order[1:]) for case in cases)


@pytest.mark.parametrize("name", CHECKS)
def test_a_check_has_a_meaning(name):
    assert name in CHECK_MEANINGS, f"Add {name!r} to CHECK_MEANINGS in tests/engine/meanings.py."


def kinds_of(kind):
    return [each for child in kind.__subclasses__() for each in (child, *kinds_of(child))]


def test_every_restriction_has_a_meaning_and_is_drawn(cases):
    for module in pkgutil.walk_packages(engine.__path__, "vaxloc.engine."):
        if ".solvers." not in module.name:  # one needs a licence
            importlib.import_module(module.name)
    drawn = {each.name for case in cases for each in case.problem.restrictions}
    for name in (kind.name for kind in kinds_of(Restriction) if not inspect.isabstract(kind)):
        assert name in RESTRICTION_MEANINGS, f"Add {name!r} to RESTRICTION_MEANINGS in tests/engine/meanings.py."
        assert name in DRAWS, f"Add {name!r} to DRAWS in tests/engine/restrictions.py."
        assert name in drawn


def test_every_feature_is_drawn(cases):
    drawn = {feature for case in cases for feature in case.problem.features | case.objectives[0][0].features}
    assert not set(Feature) - drawn, "Let `instance` in tests/engine/instances.py draw problems with these."
