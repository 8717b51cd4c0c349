"""Array types, and arithmetic over runs of equal keys."""

from __future__ import annotations

from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]

_Number = TypeVar("_Number", bound=np.generic)


def totals(keys: Ints, values: NDArray[Any], size: int) -> Floats:
    """The sum of the values under each key."""
    return np.bincount(keys, values, size).astype(np.float64, copy=False)


def whole_totals(keys: Ints, values: NDArray[Any], size: int) -> Ints:
    return totals(keys, values, size).astype(np.int64)


def mask_of(members: Ints, size: int) -> Mask:
    mask = np.zeros(size, dtype=bool)
    mask[members] = True
    return mask


def most_first(amounts: Ints | Floats) -> Ints:
    """The rows that have any."""
    return np.argsort(-amounts, kind="stable")[: (amounts > 0).sum()]


def run_starts(keys: NDArray[Any]) -> Ints:
    """Where each run of equal keys begins."""
    if not len(keys):
        return np.zeros(0, dtype=np.int64)
    return np.flatnonzero(np.concatenate(([True], keys[1:] != keys[:-1])))


def sums_before(keys: NDArray[Any], values: NDArray[_Number]) -> NDArray[_Number]:
    """For each entry, the sum of the earlier values in its run of equal keys."""
    before: NDArray[Any] = np.cumsum(values)
    before -= values
    starts = run_starts(keys)
    before -= np.repeat(before[starts], np.diff(starts, append=len(keys)))
    return before


def ranks(keys: NDArray[Any]) -> Ints:
    """Each entry's position in its run of equal keys."""
    return sums_before(keys, np.ones(len(keys), dtype=np.int64))


def spans(starts: Ints, lengths: Ints) -> Ints:
    """The ranges start, ..., start + length - 1, one after another."""
    shift = starts - (np.cumsum(lengths) - lengths)
    joined: Ints = np.repeat(shift, lengths) + np.arange(lengths.sum())
    return joined


def least(keys: Ints, values: Floats, size: int) -> Floats:
    """The least value under each of the sorted keys; infinity where there is none."""
    found = np.full(size, np.inf)
    starts = run_starts(keys)
    if len(starts):
        found[keys[starts]] = np.minimum.reduceat(values, starts)
    return found


def ceil_div(people: Ints, load: Ints | int) -> Ints:
    return -(-people // load)
