"""The objectives. A new one that adds up over stations, physicians and journeys is one more entry in OBJECTIVES."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import Enum, auto

import numpy as np

from vaxloc.base.arrays import Floats, Ints, Mask
from vaxloc.engine.model.fares import LENGTH, Fare
from vaxloc.engine.model.goal import Goal, near_goal
from vaxloc.text import Message


@dataclass(frozen=True, eq=False)
class Rates:
    """What the objectives need to know beyond the plan."""

    opening_cost: Floats
    cost_per_physician: Floats | float = 0.0  # by station or for all
    cost_per_person_km: float = 0.0
    coverage_distance: float = 0.0
    areas: Ints | None = None  # of each region, numbered from 0 without a gap
    cost_per_person: Floats | None = None  # by station
    is_new: Mask | None = None  # the stations that the plan in force does not use
    moving: Fare | None = None  # 1 for each person whom it would not send there
    turnout: tuple[Floats, Floats] | None = None  # distances, and the share who come from each


def _free(rates: Rates) -> Floats:
    return np.zeros_like(rates.opening_cost)


def _cost(rates: Rates) -> Goal:
    journey = LENGTH if rates.cost_per_person_km else None
    goal = Goal(rates.opening_cost, rates.cost_per_physician, journey, rates.cost_per_person_km)
    return goal if rates.cost_per_person is None else goal.plus(1, Fare(fees=rates.cost_per_person))


def _new_stations(rates: Rates) -> Goal:
    assert rates.is_new is not None
    return Goal(rates.is_new.astype(float))


def _turnout(rates: Rates) -> Goal:
    assert rates.turnout is not None
    distances, shares = rates.turnout
    return Goal(_free(rates), journey=Fare(lambda distance: -np.interp(distance, distances, shares)))


class Unit(Enum):
    STATIONS = auto()
    STAFF = auto()
    PEOPLE = auto()
    DISTANCE = auto()
    TRAVEL = auto()  # people times their distance
    MONEY = auto()
    PERCENT = auto()


@dataclass(frozen=True)
class Objective:
    """All that vaxloc knows of an objective."""

    name: str  # as on Settings and in the JSON
    label: Message  # inside a sentence
    heading: Message
    unit: Unit
    goal: Callable[[Rates], Goal]
    is_maximised: bool = False
    counts_served: bool = False  # so a plan with this objective may leave people out


STATIONS = Objective(
    "stations", Message("stations"), Message("Stations"), Unit.STATIONS, lambda rates: Goal(_free(rates) + 1)
)
PHYSICIANS = Objective(
    "physicians", Message("{staff}"), Message("{Staff}"), Unit.STAFF, lambda rates: Goal(_free(rates), wage=1)
)
DISTANCE = Objective(
    "distance",
    Message("total travel"),
    Message("Total travel"),
    Unit.TRAVEL,
    lambda rates: Goal(_free(rates), journey=LENGTH),
)
LONGEST_DISTANCE = Objective(
    "longest distance",
    Message("longest journey"),
    Message("Longest journey"),
    Unit.DISTANCE,
    lambda rates: Goal(_free(rates), journey=LENGTH, longest=True),
)
COVERAGE = Objective(
    "coverage",
    Message("coverage"),
    Message("Coverage"),
    Unit.PEOPLE,
    lambda rates: near_goal(len(rates.opening_cost), rates.coverage_distance),
    is_maximised=True,
)
COST = Objective("cost", Message("cost"), Message("Cost"), Unit.MONEY, _cost)
PEOPLE_SERVED = Objective(
    "people served",
    Message("people served"),
    Message("People served"),
    Unit.PEOPLE,
    lambda rates: Goal(_free(rates), served=True),
    is_maximised=True,
    counts_served=True,
)
LEAST_SHARE_SERVED = Objective(
    "least share served",
    Message("least share served"),
    Message("Least share served"),
    Unit.PERCENT,
    lambda rates: Goal(_free(rates), areas=rates.areas),
    is_maximised=True,
    counts_served=True,
)
NEW_STATIONS = Objective("new stations", Message("new stations"), Message("New stations"), Unit.STATIONS, _new_stations)
PEOPLE_MOVED = Objective(
    "people moved",
    Message("people moved"),
    Message("People moved"),
    Unit.PEOPLE,
    lambda rates: Goal(_free(rates), journey=rates.moving),
)
TURNOUT = Objective("turnout", Message("turnout"), Message("Turnout"), Unit.PEOPLE, _turnout, is_maximised=True)
OBJECTIVES = {
    each.name: each
    for each in (
        STATIONS,
        PHYSICIANS,
        DISTANCE,
        LONGEST_DISTANCE,
        COVERAGE,
        COST,
        PEOPLE_SERVED,
        LEAST_SHARE_SERVED,
        NEW_STATIONS,
        PEOPLE_MOVED,
        TURNOUT,
    )
}


def goal_named(name: str, rates: Rates) -> Goal:
    objective = OBJECTIVES[name]
    return replace(objective.goal(rates), name=name, sign=-1 if objective.is_maximised else 1)
