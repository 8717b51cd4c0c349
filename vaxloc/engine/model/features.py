"""What a problem and its objective ask for. A method lists the features that it handles, and is skipped for any other.

A new feature belongs in none of the sets below: each method then has to take it on by name. A rule that only takes
plans away is no feature (`restriction.py`).
"""

from __future__ import annotations

from enum import StrEnum, auto


class Feature(StrEnum):
    CAPACITIES = auto()
    MINIMUMS = auto()
    MUST_OPEN = auto()
    SINGLE_SOURCE = auto()  # regions may not be split
    UNSERVED = auto()  # people may go without a station
    TEAMS = auto()

    SERVICE_LIMIT = auto()  # on the people served, or on the least share
    STATION_LIMIT = auto()
    PHYSICIAN_LIMIT = auto()
    COST_LIMIT = auto()  # on what stations and physicians cost
    TRAVEL_LIMIT = auto()  # on any sum that counts journeys

    OPENING_COSTS = auto()
    PHYSICIAN_COSTS = auto()
    TRAVEL_COSTS = auto()
    LONGEST_JOURNEY = auto()
    SERVICE = auto()  # the people served, or the least share


STATION_RULES = frozenset({Feature.CAPACITIES, Feature.MINIMUMS, Feature.MUST_OPEN, Feature.SINGLE_SOURCE})
LIMITS = frozenset({Feature.STATION_LIMIT, Feature.PHYSICIAN_LIMIT, Feature.COST_LIMIT, Feature.TRAVEL_LIMIT})
SUMS = frozenset({Feature.OPENING_COSTS, Feature.PHYSICIAN_COSTS, Feature.TRAVEL_COSTS})

# Everyone is served at a station, and the objective is a sum: the facility location problem of the literature.
CLASSIC = STATION_RULES | LIMITS | SUMS
SHORTAGE = CLASSIC | {Feature.UNSERVED, Feature.TEAMS, Feature.SERVICE_LIMIT, Feature.SERVICE}


class _Every:
    def __contains__(self, feature: object) -> bool:
        return True


EVERY_FEATURE = _Every()
