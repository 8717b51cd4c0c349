"""Each scenario against the first."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from vaxloc.results.figures import Journeys, all_trips, positions, texts
from vaxloc.results.numbers import count, listing, people
from vaxloc.results.result import Result
from vaxloc.text.formats import measure, whole
from vaxloc.text.staff import Staff

# Journeys that differ by less are the same journey, whatever rounding they met on the way.
_SAME = 1e-6


@dataclass(frozen=True)
class Comparison:
    """Changes are this scenario minus the baseline."""

    scenario: str
    baseline: str
    opened: tuple[str, ...]  # station IDs
    closed: tuple[str, ...]
    physicians: int
    people: int
    # None when the two measure journeys in different ways.
    mean_distance: float | None
    further: int | None  # of the people whom both plans serve
    nearer: int | None
    unit: str
    staff: Staff

    @property
    def text(self) -> str:
        stations = [
            f"{count(len(ids), 'station')} {verb}{'s' if len(ids) == 1 else ''}"
            for ids, verb in ((self.opened, "open"), (self.closed, "close"))
            if ids
        ]
        parts = [listing(stations) or "The same stations are open"]
        parts.append(f"It needs {_more(self.physicians, *self.staff)}")
        if self.people:
            parts[-1] += f" and serves {_more(self.people, 'person', 'people')}"
        if self.further or self.nearer:
            verb = "travels" if self.further == 1 else "travel"
            parts.append(f"{people(self.further or 0)} {verb} further and {whole(self.nearer or 0)} less far")
        elif self.further is not None:
            parts.append("Nobody's journey changes")
        if self.mean_distance and float(measure(abs(self.mean_distance)).replace(",", "")):
            direction = "longer" if self.mean_distance > 0 else "shorter"
            parts.append(f"The mean journey is {measure(abs(self.mean_distance))} {self.unit} {direction}")
        return ". ".join(parts) + "."


def _more(change: int, one: str, many: str) -> str:
    if not change:
        return f"as many {many}"
    return f"{whole(abs(change))} {'more' if change > 0 else 'fewer'} {one if abs(change) == 1 else many}"


def baseline(results: Sequence[Result]) -> Result | None:
    """The first scenario, or the first that has a plan."""
    return next((result for result in results if result.has_plan), None)


def compare_all(results: Sequence[Result]) -> list[Comparison | None]:
    """One entry per result: None for the baseline itself and for scenarios without a plan."""
    first = baseline(results)
    return [compare(first, each) if first and each.has_plan and each is not first else None for each in results]


def compare(first: Result, other: Result) -> Comparison:
    before, after = texts(first.staffing["Station"]).tolist(), texts(other.staffing["Station"]).tolist()
    were_open, are_open = set(before), set(after)
    old, new = map(Journeys.of, trips := (all_trips(first), all_trips(other)))
    alike = (first.unit, first.straight_lines) == (other.unit, other.straight_lines)
    further, nearer = _changed_journeys(*trips) if alike else (None, None)
    return Comparison(
        scenario=other.name,
        baseline=first.name,
        opened=tuple(station for station in after if station not in were_open),
        closed=tuple(station for station in before if station not in are_open),
        physicians=int(other.staffing["Physicians"].sum() - first.staffing["Physicians"].sum()),
        people=new.people - old.people,
        mean_distance=new.mean - old.mean if alike and old.people and new.people else None,
        further=further,
        nearer=nearer,
        unit=other.unit,
        staff=other.settings.staff,
    )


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
