"""An objective as the methods see it. The engine always minimises

    Σ opening_i · x_i  +  Σ wage_i · y_i  +  per_journey · Σ c_ij · z_ij

with c_ij as in `fares.py`, and every method reads an objective through these three parts alone. The longest journey,
the people served and the least share served are no such sums, and are features of their own.

ASSUMPTIONS has all that the methods take for granted. No goal can be made that breaks one.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from vaxloc.base.arrays import Floats, Ints
from vaxloc.engine.model.fares import LENGTH, Fare, weighted
from vaxloc.engine.model.features import Feature
from vaxloc.engine.model.pairs import Pairs
from vaxloc.engine.tolerances import SAME_DISTANCE

# A fare's curve is checked at these distances.
_PROBES = np.append(0.0, np.geomspace(1e-3, 1e6, 200))


@dataclass(frozen=True, eq=False)
class Goal:
    opening: Floats
    wage: Floats | float = 0.0  # of one physician, by station or for all
    journey: Fare | None = None
    per_journey: float = 1.0
    horizon: float = np.inf  # for coverage alone: each journey up to it counts -1, and a longer one 0
    longest: bool = False  # the worst journey instead of any sum
    served: bool = False  # the people served instead
    areas: Ints | None = None  # of each region, for the least percentage served of any area instead
    sign: int = 1  # -1 shows a minimised negative as the maximised positive
    name: str = ""

    def __post_init__(self) -> None:
        for assumption, holds in ASSUMPTIONS.items():
            if not holds(self, self.journey or Fare()):
                raise ValueError(f"the engine assumes that {assumption}")

    @cached_property
    def wages(self) -> Floats:
        return np.full(len(self.opening), self.wage, dtype=float)

    @cached_property
    def counts_stations(self) -> bool:
        return bool(self.opening.any())

    @cached_property
    def counts_staff(self) -> bool:
        return bool(np.any(self.wage))

    @cached_property
    def is_station_count(self) -> bool:
        return not self.counts_staff and not self.journey and bool((self.opening == 1).all())

    @cached_property
    def is_physician_count(self) -> bool:
        return bool(np.all(np.equal(self.wage, 1))) and not self.journey and not self.counts_stations

    @property
    def is_share(self) -> bool:
        return self.areas is not None

    @property
    def is_service(self) -> bool:
        return self.served or self.is_share

    @property
    def is_coverage(self) -> bool:
        return bool(np.isfinite(self.horizon)) and not self.counts_stations and not self.counts_staff

    @cached_property
    def at_home(self) -> float:
        """What a person adds whom a team visits: a journey of no length, without a fee or a toll."""
        return self.per_journey * float(self.journey.by_distance(np.zeros(1))[0]) if self.journey else 0.0

    def travel(self, pairs: Pairs) -> Floats:
        """What one person's journey along each pair adds; infinity for no route."""
        cost = self.per_journey * self.journey.of(pairs) if self.journey else 0.0
        return np.where(np.isfinite(pairs.distance), cost, np.inf)

    def before_fees(self, distance: Floats) -> Floats:
        """For each region, the least that a journey of this length or more adds, unless it has a rebate."""
        cost = self.per_journey * self.journey.before_fees(distance) if self.journey else 0.0
        return np.where(np.isfinite(distance), cost, np.inf)

    def growth(self, longest: float) -> float:
        """How much dearer one journey can be than another, up to this length; 1 where all cost the same."""
        return (self.per_journey * self.journey.growth(longest) if self.journey else 0.0) or 1.0

    def plus(self, weight: float, fare: Fare) -> Goal:
        """With this fare added to its own."""
        own = [(self.per_journey, self.journey)] if self.journey else []
        return replace(self, journey=weighted([*own, (weight, fare)]), per_journey=1.0, horizon=np.inf)

    def for_regions(self, regions: Ints) -> Goal:
        """For a problem with these regions alone."""
        if self.journey is None or self.journey.tolls is None:
            return self
        return replace(self, journey=self.journey.for_regions(regions))

    @cached_property
    def features(self) -> frozenset[Feature]:
        if self.longest:
            return frozenset({Feature.LONGEST_JOURNEY})
        parts = {
            Feature.SERVICE: self.is_service,
            Feature.OPENING_COSTS: self.counts_stations,
            Feature.PHYSICIAN_COSTS: self.counts_staff,
            Feature.TRAVEL_COSTS: self.journey,
        }
        return frozenset(feature for feature, present in parts.items() if present)


def _are_costs(amounts: Floats | float | None) -> bool:
    return amounts is None or bool(np.all(np.isfinite(amounts) & np.greater_equal(amounts, 0)))


def _rebates_are_of_tolls(fare: Fare) -> bool:
    if (rebates := fare.rebates) is None:
        return True
    if fare.tolls is None:
        return False
    return _are_costs(rebates.amount) and bool((rebates.amount <= fare.tolls[rebates.region] * (1 + 1e-12)).all())


def _is_coverage_alone(goal: Goal, fare: Fare) -> bool:
    if np.isinf(goal.horizon):
        return True
    is_step = np.array_equal(goal.per_journey * fare.by_distance(_PROBES), -1.0 * (goal.horizon >= _PROBES))
    return is_step and fare.follows_distance and fare.tolls is None


ASSUMPTIONS: dict[str, Callable[[Goal, Fare], bool]] = {
    # Bounds open the fewest stations and staff, and a plan closes a station that serves nobody.
    "no station and no physician costs less than nothing": lambda goal, fare: (
        _are_costs(goal.opening) and _are_costs(goal.wage)
    ),
    # What lies beyond a short list is bounded by its distance.
    "a longer journey never costs less": lambda goal, fare: (
        _are_costs(goal.per_journey) and _are_costs(np.diff(fare.by_distance(_PROBES)))
    ),
    # Under shortage, everyone's being visited is a bound.
    "no journey costs less than a visit": lambda goal, fare: (
        _are_costs(fare.fees) and _are_costs(fare.tolls) and _rebates_are_of_tolls(fare)
    ),
    "a visit costs no more than being left out": lambda goal, fare: goal.at_home <= 0,
    # The methods for coverage drop all pairs beyond it.
    "only coverage has a horizon": _is_coverage_alone,
}


def plain_distance(stations: int) -> Goal:
    return Goal(np.zeros(stations), journey=LENGTH)


def near_goal(stations: int, coverage_distance: float) -> Goal:
    near = coverage_distance + SAME_DISTANCE
    fare = Fare(lambda distance: np.where(distance <= near, -1.0, 0.0))
    return Goal(np.zeros(stations), journey=fare, horizon=near, sign=-1)


def blended(goals: tuple[Goal, ...], weight: float, longest: float) -> Goal:
    """The first goal, with the journeys of the others added at `weight` times its own; plain distance if none has any.

    The journeys' costs are compared by how much they grow up to the distance `longest`.
    """
    travelling = list({goal.journey: goal for goal in goals[::-1] if goal.journey}.values())
    own = goals[0] if goals[0].journey else travelling[0] if travelling else plain_distance(0)
    blend = replace(goals[0], journey=own.journey, per_journey=own.per_journey, horizon=own.horizon)
    for other in travelling:
        if other.journey is not None and other.journey is not own.journey:
            blend = blend.plus(weight * own.growth(longest) / other.growth(longest) * other.per_journey, other.journey)
    return blend
