"""Each scenario against the first."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from vaxloc.engine.model.objectives import OBJECTIVES
from vaxloc.results.figures import all_trips, display_names, figures_of, positions
from vaxloc.results.result import Result
from vaxloc.results.teams import are_stations_optimal, fewest_teams, teams_used

# Journeys that differ by less are the same journey, whatever rounding they met on the way.
_SAME = 1e-6


@dataclass(frozen=True)
class Change:
    """This scenario minus the baseline."""

    scenario: str
    baseline: str
    opened: tuple[str, ...]  # the stations' names, the busiest first
    closed: tuple[str, ...]
    physicians: int
    teams: int
    people: int
    # None when the two measure journeys in different ways.
    mean_journey: float | None  # of those who go to a station
    further: int | None  # of the people whom both plans serve
    nearer: int | None
    unit: str
    doubt: str | None  # the first objective in which they differ, if the worse plan's bound does not rule out the other
    may_be_chance: bool  # both were searched for, and not both are proven
    are_teams_in_doubt: bool = False  # the plan with more teams on routes may do with as few as the other


def baseline(results: Sequence[Result]) -> Result | None:
    """The first scenario, or the first that has a plan."""
    return next((result for result in results if result.has_plan), None)


def compare_all(results: Sequence[Result]) -> list[Change | None]:
    """One entry per result: None for the baseline itself and for scenarios without a plan."""
    first = baseline(results)
    return [compare(first, each) if first and each.has_plan and each is not first else None for each in results]


def compare(first: Result, other: Result) -> Change:
    old, new = figures_of(first), figures_of(other)
    alike = (first.unit, first.straight_lines) == (other.unit, other.straight_lines)
    further, nearer = _changed_journeys(all_trips(first), all_trips(other)) if alike else (None, None)
    return Change(
        scenario=other.name,
        baseline=first.name,
        opened=_only_in(other, first),
        closed=_only_in(first, other),
        physicians=new.physicians - old.physicians,
        teams=new.teams - old.teams,
        people=new.people - old.people,
        mean_journey=new.journeys.mean - old.journeys.mean if alike and old.travellers and new.travellers else None,
        further=further,
        nearer=nearer,
        unit=other.unit,
        doubt=_within_the_gaps(first, other) if alike else None,
        may_be_chance=bool(first.objectives and other.objectives)
        and not all(map(are_stations_optimal, (first, other))),
        are_teams_in_doubt=_are_teams_in_doubt(first, other),
    )


def _are_teams_in_doubt(first: Result, other: Result) -> bool:
    fewer, more = sorted((first, other), key=teams_used)
    fewest = fewest_teams(more)
    return fewest is not None and fewest <= teams_used(fewer) < teams_used(more)


def _within_the_gaps(first: Result, other: Result) -> str | None:
    for one, two in zip(first.objectives, other.objectives, strict=False):
        if one.name != two.name:
            return None
        sign, tolerance = -1 if OBJECTIVES[one.name].is_maximised else 1, _SAME * (1 + abs(one.value))
        if abs(one.value - two.value) > tolerance:
            better, worse = sorted((one, two), key=lambda each: sign * each.value)
            return one.name if worse.bound is None or sign * worse.bound <= sign * better.value + tolerance else None
    return None


def _only_in(result: Result, other: Result) -> tuple[str, ...]:
    stations = result.staffing.sort_values("People", ascending=False, kind="stable")
    # Among both plans' stations, so that a hall does not seem to open and close at once.
    both = pd.concat([stations, other.staffing]).drop_duplicates("Station")
    names = display_names(both["Station"], both["Station name"])[: len(stations)]
    return tuple(names[positions(stations["Station"], other.staffing["Station"]) < 0])


def _changed_journeys(old: pd.DataFrame, new: pd.DataFrame) -> tuple[int, int]:
    """How many people travel further, and how many less far.

    A plan does not say which of a split region's people go where. So whoever can keep a journey of the same length
    does, and the rest are paired off from the shortest journey up. Where a region's demand changed, the people whom
    only one plan serves are left out.
    """
    both = pd.concat([old["Region"], new["Region"]])
    region = positions(both, both.drop_duplicates())
    distance = np.concatenate([old["Distance"].to_numpy(float), new["Distance"].to_numpy(float)])
    change = np.concatenate([-old["People"].to_numpy(np.int64), new["People"].to_numpy(np.int64)])
    if not len(change):
        return 0, 0
    order = np.lexsort((distance, region))
    region, distance = region[order], distance[order]
    starts = np.flatnonzero(np.r_[True, (np.diff(region) != 0) | (np.diff(distance) > _SAME)])
    region, distance, change = region[starts], distance[starts], np.add.reduceat(change[order], starts)

    left, joined = np.maximum(-change, 0), np.maximum(change, 0)
    paired = np.minimum(np.bincount(region, left), np.bincount(region, joined)).astype(np.int64)
    left_to, joined_to = _queue(left, region, paired), _queue(joined, region, paired)
    cuts = np.union1d(left_to, joined_to)
    sizes = np.diff(cuts, prepend=0)
    extra = distance[np.searchsorted(joined_to, cuts)] - distance[np.searchsorted(left_to, cuts)]
    return int(sizes[extra > 0].sum()), int(sizes[extra < 0].sum())


def _queue(movers: NDArray[np.int64], region: NDArray[np.intp], paired: NDArray[np.int64]) -> NDArray[np.int64]:
    """Lines up the first `paired` movers of each region, and gives the place of each journey's last one."""
    per_region = np.bincount(region, movers).astype(np.int64)
    within = np.cumsum(movers) - (np.cumsum(per_region) - per_region)[region]
    return np.asarray((np.cumsum(paired) - paired)[region] + np.minimum(within, paired[region]))
