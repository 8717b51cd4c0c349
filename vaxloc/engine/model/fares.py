"""What one person's journey from region j to station i adds to an objective:

    c_ij  =  by_distance(distance_ij)  +  fee_i  +  toll_j  −  rebate_ij

Only a few named pairs have a rebate. Every other pair beyond some distance therefore costs at least a known amount,
which is all that short lists and their bounds assume (`pricing.py`).
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from vaxloc.base.arrays import Floats, Ints, totals
from vaxloc.engine.model.pairs import Pairs, pair_keys


@dataclass(frozen=True, eq=False)
class Rebates:
    """Ordered by region and then station, each pair once."""

    region: Ints
    station: Ints
    amount: Floats

    @staticmethod
    def of(region: Ints, station: Ints, amount: Floats) -> Rebates:
        """Repeated pairs add up."""
        _, first, same = np.unique(pair_keys(region, station), return_index=True, return_inverse=True)
        return Rebates(region[first], station[first], totals(same, amount, len(first)))

    def on(self, pairs: Pairs) -> Floats:
        # The last entry catches searches that run off the end.
        keys = np.append(pair_keys(self.region, self.station), np.iinfo(np.int64).max)
        at = np.searchsorted(keys, pairs.keys)
        return np.where(keys[at] == pairs.keys, np.append(self.amount, 0)[at], 0.0)


@dataclass(frozen=True, eq=False)
class Fare:
    by_distance: Callable[[Floats], Floats] = np.zeros_like
    fees: Floats | None = None
    tolls: Floats | None = None
    rebates: Rebates | None = None

    @staticmethod
    def for_leaving(region: Ints, station: Ints, regions: int) -> Fare:
        """1 for each person of these regions who goes to another station than these."""
        usual = Rebates.of(region, station, np.ones(len(region)))
        tolls = np.bincount(region, minlength=regions).clip(max=1).astype(float)
        return Fare(tolls=tolls, rebates=replace(usual, amount=np.ones(len(usual.region))))

    @property
    def follows_distance(self) -> bool:
        """Whether a region's nearest station is always its cheapest."""
        return self.fees is None and self.rebates is None

    def of(self, pairs: Pairs) -> Floats:
        """The pairs' arrays may broadcast against each other."""
        cost = self.by_distance(pairs.distance)
        if self.fees is not None:
            cost = cost + self.fees[pairs.station]
        if self.tolls is not None:
            cost = cost + self.tolls[pairs.region]
        return cost if self.rebates is None else cost - self.rebates.on(pairs)

    def before_fees(self, distance: Floats) -> Floats:
        """For each region, what a journey of this length costs without a fee or a rebate."""
        return self.by_distance(distance) + (0.0 if self.tolls is None else self.tolls)

    def growth(self, longest: float) -> float:
        """How much dearer one journey can be than another, up to this length."""
        parts = self.by_distance(np.array([0.0, longest])), self.fees
        spread = sum(float(np.ptp(part)) for part in parts if part is not None)
        return spread + (0.0 if self.rebates is None else float(self.rebates.amount.max(initial=0)))

    def for_regions(self, regions: Ints) -> Fare:
        """With these regions alone, which are in order, numbered from 0."""
        rebates = self.rebates
        if rebates is not None:
            kept = np.isin(rebates.region, regions)
            number = np.searchsorted(regions, rebates.region[kept])
            rebates = Rebates(number, rebates.station[kept], rebates.amount[kept])
        return replace(self, tolls=None if self.tolls is None else self.tolls[regions], rebates=rebates)


def weighted(terms: list[tuple[float, Fare]]) -> Fare:
    """The sum of the fares, each times its weight."""

    def by_distance(distance: Floats) -> Floats:
        total: Floats = np.sum([weight * fare.by_distance(distance) for weight, fare in terms], axis=0)
        return total

    fees = [weight * fare.fees for weight, fare in terms if fare.fees is not None]
    tolls = [weight * fare.tolls for weight, fare in terms if fare.tolls is not None]
    rebates = [(each.region, each.station, weight * each.amount) for weight, fare in terms if (each := fare.rebates)]
    return Fare(
        by_distance,
        np.sum(fees, axis=0) if fees else None,
        np.sum(tolls, axis=0) if tolls else None,
        Rebates.of(*map(np.concatenate, zip(*rebates, strict=True))) if rebates else None,
    )


LENGTH = Fare(lambda distance: distance)
