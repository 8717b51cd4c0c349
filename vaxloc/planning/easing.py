"""A rule that no plan keeps, and a value of its setting with which one is known."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from vaxloc.base.arrays import Mask
from vaxloc.engine.interface.method import Budget
from vaxloc.engine.model.pairs import Plan
from vaxloc.engine.model.restriction import Restriction
from vaxloc.engine.restrictions.areas import StationsByArea
from vaxloc.engine.restrictions.detour import MaxDetour, detours
from vaxloc.engine.restrictions.splits import SmallestSplit, are_parts
from vaxloc.engine.search.feasibility import Failure, find_plan
from vaxloc.planning.setup import Setup
from vaxloc.study.settings import SETTING_FIELDS
from vaxloc.text import Message

_TRIAL_SHARE = 0.3  # of the time left, for each value that is tried


@dataclass(frozen=True)
class _Rule:
    attribute: str
    kept_by: Callable[[Setup, Plan, Mask], float]  # the strictest value that a plan keeps
    places: int = 0  # after the decimal mark
    is_maximum: bool = False


def _longest_detour(setup: Setup, plan: Plan, opened: Mask) -> float:
    return math.ceil(10 * float(detours(setup.reach, plan, opened).max(initial=0))) / 10


def _smallest_part(setup: Setup, plan: Plan, opened: Mask) -> float:
    return int(plan.people[are_parts(plan)].min(initial=setup.settings.smallest_split))


def _fewest_in_an_area(setup: Setup, plan: Plan, opened: Mask) -> float:
    return int(np.bincount(setup.area_numbers[opened], minlength=len(setup.areas) + 1)[:-1].min())


_RULES: dict[type[Restriction], _Rule] = {
    MaxDetour: _Rule("max_detour", _longest_detour, places=1, is_maximum=True),
    SmallestSplit: _Rule("smallest_split", _smallest_part),
    StationsByArea: _Rule("min_stations_per_area", _fewest_in_an_area),
}


def setting_of(restriction: Restriction) -> str:
    return SETTING_FIELDS[_RULES[type(restriction)].attribute].name


def as_set(setup: Setup, restriction: Restriction) -> Message:
    """Such as "Max detour at 5"."""
    value = getattr(setup.settings, _RULES[type(restriction)].attribute)
    return Message("{setting} at {value}", setting=setting_of(restriction), value=value)


def easing(setup: Setup, restriction: Restriction, budget: Budget) -> Iterator[Message]:
    """With all other rules as they are. The value is found by bisection, so a stricter one may work too."""
    rule, setting = _RULES[type(restriction)], setting_of(restriction)
    asked = failing = getattr(setup.settings, rule.attribute)
    found = _trial(setup, rule, SETTING_FIELDS[rule.attribute].default, budget)
    if isinstance(found, Failure):
        if found.certain:
            yield Message(
                "Even without {setting}, the other rules allow no plan. Clear it to see why.", setting=setting
            )
        return
    plan, working = found
    is_kept_after_all = working <= asked if rule.is_maximum else working >= asked
    if is_kept_after_all:  # only the time was too short
        return
    while not budget.clock.up:
        middle = round((working + failing) / 2, rule.places or None)
        if not min(working, failing) < middle < max(working, failing):
            break
        found = _trial(setup, rule, middle, replace(budget, clock=budget.clock.share(_TRIAL_SHARE)), plan)
        if isinstance(found, Failure):
            failing = middle
        else:
            plan, working = found[0], middle
    yield Message("A plan exists if you set {setting} to {value}.", setting=setting, value=working)


def _trial(
    setup: Setup, rule: _Rule, value: Any, budget: Budget, hint: Plan | None = None
) -> tuple[Plan, float] | Failure:
    settings = replace(setup.settings, **{rule.attribute: value})
    problem = replace(setup, settings=settings).problem().without_useless_stations()
    found = find_plan(problem, budget, hint)
    return found if isinstance(found, Failure) else (found, rule.kept_by(setup, found, problem.opened(found)))
