"""Doses shared among regions, and bounds shared among stations, in exact arithmetic."""

from __future__ import annotations

import math
from fractions import Fraction

import numpy as np

from vaxloc.base.arrays import Floats, Ints


def share_doses(doses: int, basis: Floats) -> Ints:
    """Largest remainder; of equal remainders, the earlier region wins."""
    ratios = [weight.as_integer_ratio() for weight in basis.tolist()]
    scale = max((denominator for _, denominator in ratios), default=1)
    weights = [numerator * (scale // denominator) for numerator, denominator in ratios]
    whole = sum(weights)
    if not whole:
        return np.zeros(len(weights), dtype=np.int64)
    quotas = [divmod(weight * doses, whole) for weight in weights]
    shares = np.array([share for share, _ in quotas], dtype=np.int64)
    order = sorted(range(len(quotas)), key=lambda region: -quotas[region][1])
    shares[order[: doses - int(shares.sum())]] += 1
    return shares


def size_bounds(people: int, sizes: Floats, tolerance_percent: float) -> tuple[Floats, Floats]:
    """Each station's minimum and capacity: its share of the people by size, less and plus the tolerance."""
    # Decimals as the planner typed them: in binary, 80% of 500 can come to a hair over 400 and round up.
    exact = [Fraction(f"{size:.15g}") for size in sizes.tolist()]
    tolerance, whole = Fraction(f"{tolerance_percent:.15g}") / 100, sum(exact)
    shares = [people * size / whole if whole else Fraction() for size in exact]
    low = [max(0, math.ceil(share * (1 - tolerance))) for share in shares]
    high = [math.floor(share * (1 + tolerance)) for share in shares]
    return np.array(low, dtype=float), np.array(high, dtype=float)
