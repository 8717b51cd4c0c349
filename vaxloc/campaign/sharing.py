"""Doses shared among stations in whole numbers, so that those furthest behind come first."""

from __future__ import annotations

import numpy as np

from vaxloc.base.arrays import Floats, Ints, sums_before, totals, whole_totals


def level_up(doses: Ints, pool: Ints, so_far: Ints, willing: Ints, room: Ints) -> Ints:
    """Each pool's doses, as far as they have room, to its stations with the lowest share vaccinated.

    Fractions go by largest remainder: a method of divisors would give a city the doses of many villages.
    """
    count = len(doses)
    if (whole_totals(pool, room, count) <= doses).all():
        return room

    def up_to(share: Floats) -> Floats:
        due: Floats = share[pool] * willing - so_far
        return np.minimum(np.maximum(due, 0), room)

    low, high = np.zeros(count), np.ones(count)
    for _ in range(int(willing.sum()).bit_length() + 4):
        middle = (low + high) / 2
        fits = totals(pool, up_to(middle), count) <= doses
        low, high = np.where(fits, middle, low), np.where(fits, high, middle)
    given = (exact := up_to(low)).astype(np.int64)
    order = np.lexsort((given - exact, pool))
    has_room, left = (given < room)[order].astype(np.int64), doses - whole_totals(pool, given, count)
    given[order] += has_room * (sums_before(pool[order], has_room) < left[pool[order]])
    return given


def evenly(doses: int, so_far: Ints, willing: Ints, room: Ints) -> Ints:
    """As `level_up`, for one pool."""
    return level_up(np.array([doses]), np.zeros_like(room), so_far, willing, room)


def hire(wanted: Ints, room: Ints, idle: Ints, free: int, per_physician: Ints) -> Ints:
    """What each station can give once the `free` physicians have gone where they do most for the doses wanted.

    `idle` is what those who are there already could still give.
    """
    whole, part = np.divmod(np.maximum(wanted - idle, 0), per_physician)
    if whole.sum() > free:
        speed = np.unique(-per_physician, return_inverse=True)[1]  # the fastest stations are staffed first
        asked = whole_totals(speed, whole, int(speed.max()) + 1)
        whole = level_up(np.clip(free - (asked.cumsum() - asked), 0, asked), speed, np.zeros_like(whole), whole, whole)
    use = np.clip(room - idle - whole * per_physician, 0, per_physician)
    is_wanted = wanted > idle + whole * per_physician
    # Where physicians run out, a full load counts for more than a fair turn.
    runs_out = is_wanted.sum() > free - whole.sum()
    order = np.lexsort((-part, -use))
    is_eligible = use > 0 if runs_out else is_wanted
    whole[order[is_eligible[order]][: free - whole.sum()]] += 1
    able: Ints = np.minimum(idle + whole * per_physician, room)
    return able
