"""Compact zones with equal numbers of people, by repeated bisection."""

from __future__ import annotations

import numpy as np

from vaxloc.base.arrays import Floats, Ints, sums_before, totals
from vaxloc.engine.model.problem import Problem


def equal_zones(problem: Problem, zones: int) -> tuple[Ints, Ints, Ints]:
    """Region, zone and people of each piece, ordered by zone. A region on a cut lies in several pieces."""
    points, region, people = problem.reach.positions(), np.arange(problem.regions), problem.demand
    # Each piece belongs to the zones from `first` up to `last`, until that is one zone.
    first, last = np.zeros_like(region), np.full_like(region, zones)
    ends = np.arange(zones + 1) * problem.people // zones
    while (last - first > 1).any():
        order = np.lexsort((_along_longest_axis(points[region], first, zones), first))
        region, people, first, last = region[order], people[order], first[order], last[order]
        middle = (first + last) // 2
        before = (ends[middle] - ends[first] - sums_before(first, people)).clip(0, people)
        region, people = np.tile(region, 2), np.concatenate((before, people - before))
        first, last = np.concatenate((first, middle)), np.concatenate((middle, last))
        region, people, first, last = (part[people > 0] for part in (region, people, first, last))
    order = np.argsort(first, kind="stable")
    return region[order], first[order], people[order]


def _along_longest_axis(points: Floats, zone: Ints, zones: int) -> Floats:
    def sums(columns: Floats) -> Floats:
        return np.column_stack([totals(zone, column, zones) for column in columns.T])

    centred = points - (sums(points) / np.bincount(zone, minlength=zones).clip(min=1)[:, None])[zone]
    spread = np.stack([sums(centred * column[:, None]) for column in centred.T], axis=1)
    axis = np.linalg.eigh(spread)[1][:, :, -1]
    along: Floats = (centred * axis[zone]).sum(axis=1)
    return along
