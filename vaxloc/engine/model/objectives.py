"""The objectives. A new one that adds up over stations, physicians and journeys is one more entry in OBJECTIVES.

The engine always minimises

    Σ opening_i · x_i  +  physician · Σ y_i  +  per_journey · Σ journey(distance_ij) · z_ij

where `journey` never falls as the distance grows. Every method reads an objective through these three parts alone.
The longest journey, the people served and the least share served are no such sums, and are features of their own.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cached_property

import numpy as np

from vaxloc.base.arrays import Floats, Ints
from vaxloc.engine.model.features import Feature
from vaxloc.engine.tolerances import SAME_DISTANCE
from vaxloc.text import Message

Journey = Callable[[Floats], Floats]


@dataclass(frozen=True, eq=False)
class Rates:
    """What the objectives need to know beyond the plan."""

    opening_cost: Floats
    cost_per_physician: float = 0.0
    cost_per_person_km: float = 0.0
    coverage_distance: float = 0.0
    areas: Ints | None = None  # of each region, numbered from 0 without a gap


@dataclass(frozen=True, eq=False)
class Goal:
    opening: Floats
    physician: float = 0.0
    journey: Journey | None = None
    per_journey: float = 1.0
    horizon: float = np.inf  # for coverage alone: each journey up to it counts -1, and a longer one 0
    longest: bool = False  # the worst journey instead of any sum
    served: bool = False  # the people served instead
    areas: Ints | None = None  # of each region, for the least percentage served of any area instead
    sign: int = 1  # -1 shows a minimised negative as the maximised positive
    name: str = ""

    @cached_property
    def counts_stations(self) -> bool:
        return bool(self.opening.any())

    @cached_property
    def is_station_count(self) -> bool:
        return not self.physician and not self.journey and bool((self.opening == 1).all())

    @property
    def is_physician_count(self) -> bool:
        return self.physician == 1 and not self.journey and not self.counts_stations

    @property
    def is_share(self) -> bool:
        return self.areas is not None

    @property
    def is_service(self) -> bool:
        return self.served or self.is_share

    @cached_property
    def at_home(self) -> float:
        """What a person adds whom a team visits."""
        return float(self.travel(np.zeros(1))[0])

    @property
    def is_coverage(self) -> bool:
        return bool(np.isfinite(self.horizon)) and not self.counts_stations and not self.physician

    def travel(self, distance: Floats) -> Floats:
        """What one person's journey adds; infinity for no route."""
        if self.journey is None:
            return np.where(np.isfinite(distance), 0.0, np.inf)
        return np.where(np.isfinite(distance), self.per_journey * self.journey(distance), np.inf)

    @cached_property
    def features(self) -> frozenset[Feature]:
        if self.longest:
            return frozenset({Feature.LONGEST_JOURNEY})
        parts = {
            Feature.SERVICE: self.is_service,
            Feature.OPENING_COSTS: self.counts_stations,
            Feature.PHYSICIAN_COSTS: self.physician,
            Feature.TRAVEL_COSTS: self.journey,
        }
        return frozenset(feature for feature, present in parts.items() if present)


def length(distance: Floats) -> Floats:
    return distance


def plain_distance(stations: int) -> Goal:
    return Goal(np.zeros(stations), journey=length)


def blended(goals: tuple[Goal, ...], weight: float, longest: float) -> Goal:
    """The first goal, with the journeys of the others added at `weight` times its own; plain distance if none has any.

    The journeys' costs are compared by how much they grow up to the distance `longest`.
    """
    travelling = list({goal.journey: goal for goal in goals[::-1] if goal.journey}.values())
    own = goals[0] if goals[0].journey else travelling[0] if travelling else plain_distance(0)
    others = [goal for goal in travelling if goal.journey is not own.journey]
    if not others:
        return replace(goals[0], journey=own.journey, per_journey=own.per_journey, horizon=own.horizon)

    def growth(goal: Goal) -> float:
        return float(np.ptp(goal.travel(np.array([0.0, longest])))) or 1.0

    def journey(distance: Floats) -> Floats:
        return own.travel(distance) + sum(
            weight * growth(own) / growth(each) * each.travel(distance) for each in others
        )

    return replace(goals[0], journey=journey, per_journey=1.0, horizon=np.inf)


def _free(rates: Rates) -> Floats:
    return np.zeros_like(rates.opening_cost)


def near_goal(stations: int, coverage_distance: float) -> Goal:
    near = coverage_distance + SAME_DISTANCE
    return Goal(
        np.zeros(stations),
        journey=lambda distance: np.where(distance <= near, -1.0, 0.0),
        horizon=near,
        sign=-1,
    )


def _cost(rates: Rates) -> Goal:
    journey = length if rates.cost_per_person_km else None
    return Goal(rates.opening_cost, rates.cost_per_physician, journey, rates.cost_per_person_km)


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
    "physicians", Message("{staff}"), Message("{Staff}"), Unit.STAFF, lambda rates: Goal(_free(rates), physician=1)
)
DISTANCE = Objective(
    "distance",
    Message("total travel"),
    Message("Total travel"),
    Unit.TRAVEL,
    lambda rates: Goal(_free(rates), journey=length),
)
LONGEST_DISTANCE = Objective(
    "longest distance",
    Message("longest journey"),
    Message("Longest journey"),
    Unit.DISTANCE,
    lambda rates: Goal(_free(rates), journey=length, longest=True),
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
OBJECTIVES = {
    each.name: each
    for each in (STATIONS, PHYSICIANS, DISTANCE, LONGEST_DISTANCE, COVERAGE, COST, PEOPLE_SERVED, LEAST_SHARE_SERVED)
}


def goal_named(name: str, rates: Rates) -> Goal:
    objective = OBJECTIVES[name]
    return replace(objective.goal(rates), name=name, sign=-1 if objective.is_maximised else 1)
