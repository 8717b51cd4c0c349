"""Local search over which stations open, for a fixed number of them, ignoring bounds and physicians.

Row r gains saving[r, i] from the best open station i. The first rows are those of the set cover, with savings of 1 and
a weight that grows while the row is uncovered and shrinks while all are covered. That lets the search cross from one
cover to another where no single swap leads. A swap's effect comes from each row's best and second-best saving, after
Resende and Werneck (2007).
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from vaxloc.engine.arrays import Floats, Ints, Mask, mask_of
from vaxloc.engine.clock import Clock

# The search keeps a table of rows by open stations, which must not be larger than this.
MOST_CELLS = 12_000_000

_CANDIDATES = 16
_TABU_STEPS = 3
_LONG_AGO = -(10**6)
# As shares of what an average open station saves.
_WEIGHT_STEP = 0.05
_WEIGHT_KEPT = 0.98


class Swaps:
    def __init__(self, cover: sparse.csr_array, saving: sparse.csr_array, cost: Floats, opened: Mask, fixed: Mask):
        columns = sparse.csc_array(sparse.vstack((cover, saving)), dtype=np.float64)
        self.rows_of = np.split(columns.indices.astype(np.int64), columns.indptr[1:-1])
        self.savings_of = np.split(columns.data, columns.indptr[1:-1])
        self.covering = np.split(cover.indices.astype(np.int64), cover.indptr[1:-1])
        self.sizes, self.covers, self.cost = np.diff(columns.indptr), cover.shape[0], cost
        self.slots = np.flatnonzero(opened)
        self.locked = np.where(fixed[self.slots], np.inf, 0)
        self.is_open, self.moved = opened.copy(), np.full(len(cost), _LONG_AGO)
        self.table = columns[:, self.slots].toarray(order="C")
        rows = len(self.table)
        self.weight, self.best, self.second = np.ones(rows), np.zeros(rows), np.zeros(rows)
        self.owner = np.zeros(rows, dtype=np.int64)
        self._rank(np.arange(rows))

    def _rank(self, rows: Ints) -> None:
        table, each = self.table[rows], np.arange(len(rows))
        self.owner[rows] = owner = table.argmax(axis=1)
        self.best[rows] = table[each, owner]
        table[each, owner] = 0
        self.second[rows] = table.max(axis=1)

    def _gains(self, candidates: Ints) -> Floats:
        """For each candidate and each slot, what putting the one in the other would gain."""
        rows = np.concatenate([self.rows_of[station] for station in candidates])
        saving = np.concatenate([self.savings_of[station] for station in candidates])
        which, slots = np.repeat(np.arange(len(candidates)), self.sizes[candidates]), len(self.slots)
        weight, best = self.weight[rows], self.best[rows]
        opening = np.bincount(which, weight * np.maximum(saving - best, 0), len(candidates)) - self.cost[candidates]
        closing = np.bincount(self.owner, self.weight * (self.best - self.second), slots) - self.cost[self.slots]
        rescued = weight * np.maximum(np.minimum(saving, best) - self.second[rows], 0)
        both = np.bincount(which * slots + self.owner[rows], rescued, len(candidates) * slots).reshape(-1, slots)
        gains: Floats = both + opening[:, None] - (closing + self.locked)
        return gains

    def _swap(self, station: int, slot: int, step: int) -> None:
        old, self.slots[slot] = self.slots[slot], station
        self.is_open[old], self.is_open[station] = False, True
        self.moved[old] = self.moved[station] = step
        lost, won = self.rows_of[old], self.rows_of[station]
        self.table[lost, slot] = 0
        self.table[won, slot] = self.savings_of[station]
        changed = lost[self.savings_of[old] >= self.second[lost]], won[self.savings_of[station] > self.second[won]]
        self._rank(np.concatenate(changed))

    def close_one(self) -> None:
        """The station that is missed least."""
        slot = int(np.bincount(self.owner, self.weight * (self.best - self.second), len(self.slots)).argmin())
        self.is_open[self.slots[slot]] = False
        self.slots, self.locked = np.delete(self.slots, slot), np.delete(self.locked, slot)
        self.table = np.delete(self.table, slot, axis=1)
        self.moved[:] = _LONG_AGO
        self._rank(np.arange(len(self.table)))

    def walk(self, steps: int, heat: float, random: np.random.Generator, clock: Clock) -> Iterator[tuple[float, Mask]]:
        """Each cover on the way, with its savings less its costs. Worse swaps pass ever more rarely as `heat` fades."""
        covers, useful = self.covers, self.sizes > 0
        unit = float((self.best - self.second)[covers:].sum()) / len(self.slots) or 1.0
        self.weight[:covers], arrived = _WEIGHT_STEP * unit, True
        for step in range(steps):
            uncovered = np.flatnonzero(self.best[:covers] == 0)
            if arrived and not len(uncovered):
                yield self.best[covers:].sum() - self.cost[self.slots].sum(), mask_of(self.slots, len(self.cost))
            if len(uncovered):
                self.weight[uncovered] += _WEIGHT_STEP * unit
                candidates = self.covering[uncovered[random.integers(len(uncovered))]]
                rested = candidates[self.moved[candidates] < step - _TABU_STEPS]
                candidates, needed = rested if len(rested) else candidates, -np.inf
            else:
                self.weight[:covers] *= _WEIGHT_KEPT
                candidates = np.flatnonzero(useful & ~self.is_open & (self.moved < step - _TABU_STEPS))
                needed = unit * (1e-12 - heat * (1 - step / steps) * random.exponential())
            if step % 64 == 0 and clock.up:
                return
            if len(candidates) > _CANDIDATES:
                candidates = candidates[random.integers(len(candidates), size=_CANDIDATES)]
            arrived = False
            if len(candidates):
                # Of equal swaps, the stations that have stood still longest move.
                gains = self._gains(candidates) - 1e-13 * unit * (
                    self.moved[candidates, None] + self.moved[self.slots]
                ).clip(min=0)
                gains[:, self.moved[self.slots] >= step - random.integers(1, _TABU_STEPS + 1)] = -np.inf
                candidate, slot = divmod(int(gains.argmax()), len(self.slots))
                if arrived := bool(gains[candidate, slot] > needed):
                    self._swap(candidates[candidate], slot, step)
