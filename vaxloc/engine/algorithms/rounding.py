"""Whole physicians for given loads, within a limit on their number."""

from __future__ import annotations

import numpy as np

from vaxloc.base.arrays import Ints, ceil_div


def rounded_staff(load: Ints, minimum: Ints, capacity: Ints, per_physician: Ints, most: float) -> Ints | None:
    """Those with the most idle time go first. None where the minimums alone need too many."""
    fewest = ceil_div(minimum, per_physician)
    staff = np.clip(ceil_div(load, per_physician), fewest, ceil_div(capacity, per_physician))
    while (surplus := staff.sum() - most) > 0:
        if not len(spare := np.flatnonzero(staff > fewest)):
            return None
        idlest = np.argsort((load - staff * per_physician)[spare], kind="stable")
        staff[spare[idlest[: int(np.ceil(surplus))]]] -= 1
    return staff
