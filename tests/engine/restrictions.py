"""Restrictions that vaxloc does not offer, one for each thing that a restriction may read, and how tests draw each."""

from dataclasses import dataclass

import cvxpy as cp
import numpy as np
from scipy import sparse

from vaxloc.base.arrays import spans
from vaxloc.engine.formulation.program import summing
from vaxloc.engine.model.pairs import Plan
from vaxloc.engine.model.reach import Reach
from vaxloc.engine.model.restriction import Breach, Reads, Restriction


@dataclass(frozen=True, eq=False)
class MaxDetour(Restriction):
    """Nobody goes much further than to the nearest open station."""

    name = "max detour"
    reads = Reads.ROUTES
    reach: Reach
    most: float

    def _too_far(self, plan, opened):
        return plan.pairs.distance > self.reach.shortest(opened)[plan.pairs.region] + self.most + 1e-9

    def breach(self, plan, opened, physicians):
        return Breach(regions=np.unique(plan.pairs.region[self._too_far(plan, opened)]))

    def rows(self, unknowns):
        pairs, longest = unknowns.pairs, np.full(self.reach.regions, -1.0)
        np.maximum.at(longest, pairs.region, pairs.distance - self.most)
        near = self.reach.only(unknowns.may_open).within(longest.clip(min=0)).pairs
        counts = np.bincount(pairs.region, minlength=self.reach.regions)
        row = np.repeat(np.arange(len(near)), counts[near.region])
        at = spans((np.cumsum(counts) - counts)[near.region], counts[near.region])
        far = pairs.distance[at] > near.distance[row] + self.most + 1e-9
        if far.any():
            beyond = sparse.csr_array((np.ones(far.sum()), (row[far], at[far])), (len(near), len(pairs)))
            yield beyond @ unknowns.people <= cp.multiply(unknowns.demand[near.region], 1 - unknowns.open[near.station])

    def mended(self, plan, opened, capacity):
        far, nearest = self._too_far(plan, opened), self.reach.nearest(1, opened).pairs
        moved = Plan(nearest[np.searchsorted(nearest.region, plan.pairs.region[far])], plan.people[far])
        return Plan(plan.pairs[~far], plan.people[~far], plan.visits).joined(moved)


@dataclass(frozen=True, eq=False)
class SmallestSplit(Restriction):
    """It has variables of its own."""

    name = "smallest split"
    reads = Reads.PEOPLE
    people: int

    def breach(self, plan, opened, physicians):
        region = plan.pairs.region
        return Breach(regions=np.unique(region[(np.bincount(region)[region] > 1) & (plan.people < self.people)]))

    def rows(self, unknowns):
        if len(unknowns.pairs):
            _, region, counts = np.unique(unknowns.pairs.region, return_inverse=True, return_counts=True)
            is_split = cp.Variable(len(counts), integer=True, bounds=[0 * counts, 1.0 * (counts > 1)])
            yield summing(region, len(counts)) @ unknowns.used <= 1 + cp.multiply(counts - 1, is_split)
            yield unknowns.people >= self.people * (unknowns.used + is_split[region] - 1)


@dataclass(frozen=True, eq=False)
class _ByArea(Restriction):
    area: np.ndarray  # of each station
    low: np.ndarray
    high: np.ndarray

    def _breach(self, amounts):
        sums = np.bincount(self.area, amounts, len(self.low))
        short, over = (sums < self.low)[self.area], (sums > self.high)[self.area]
        return Breach(stations=np.flatnonzero(short | (over & (amounts > 0))))

    def _rows(self, amounts):
        sums = summing(self.area, len(self.low)) @ amounts
        yield from (sums >= self.low, sums <= self.high)


class StationsByArea(_ByArea):
    name = "stations by area"
    reads = Reads.STATIONS_ALONE

    def breach(self, plan, opened, physicians):
        return self._breach(opened)

    def rows(self, unknowns):
        return self._rows(unknowns.open)


class PhysiciansByArea(_ByArea):
    name = "physicians by area"
    reads = Reads.STAFF

    def breach(self, plan, opened, physicians):
        return self._breach(physicians)

    def rows(self, unknowns):
        return self._rows(unknowns.physicians)


def _by_area(kind, problem, random):
    areas, area = np.unique(random.integers(0, 2, problem.stations), return_inverse=True)
    low = random.choice([0, 1, 1, 2], len(areas)).clip(max=np.bincount(area))
    return kind(area, low, low + random.integers(0, 3, len(areas)))


DRAWS = {
    "max detour": lambda problem, random: MaxDetour(problem.reach, random.choice([0, 0, 5])),
    "smallest split": lambda problem, random: SmallestSplit(int(random.integers(2, 4))),
    "stations by area": lambda problem, random: _by_area(StationsByArea, problem, random),
    "physicians by area": lambda problem, random: _by_area(PhysiciansByArea, problem, random),
}
