"""The program as a restriction sees it: by region, with the journeys that are fixed as constants.

Elsewhere a station may count as open, or as having a physician, for nobody, since that never pays. A restriction could
make it pay, so `exactness` rules it out:

    x_i ≤ Σ_j z_ij  unless it must open,     b_i · (y_i − 1) < Σ_j z_ij,     w_ij ≤ z_ij ≤ d_j · w_ij

The people beyond a distance are a sum over pairs. Such sums grow with the square of a region's list, so where that is
too much, a variable for each pair holds its people and those of all farther ones.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import cvxpy as cp
import numpy as np
from scipy import sparse

from vaxloc.base.arrays import Floats, Ints, Mask, spans, sums_before
from vaxloc.engine.formulation.program import Program, bounded, summing
from vaxloc.engine.model.pairs import Pairs, Plan
from vaxloc.engine.model.restriction import Reads
from vaxloc.engine.parameters import SUMMED_PAIRS


class ProgramUnknowns:
    def __init__(self, program: Program) -> None:
        self._program, self._fixed = program, program.groups.fixed
        self._uses: Any = None
        self._splits: Any = None
        self._tails: Any = None
        self.demand, self.may_leave, self.open = program.problem.demand, program.problem.may_leave, program.open
        self.may_open: Mask = program.surely_open | (program.room > 0)

    @property
    def physicians(self) -> Any:
        self._expect(Reads.STAFF)
        return self._program.physicians

    @cached_property
    def pairs(self) -> Pairs:
        self._expect(Reads.JOURNEYS)
        return Pairs.union([self._free, self._fixed.pairs])

    @cached_property
    def people(self) -> Any:
        return self._fixed.people_on(self.pairs) + self._spread @ self._program.people

    @cached_property
    def used(self) -> Any:
        self._uses = bounded(0 * self._most_free, self._most_free > 0, whole=True)
        return self._fixed.people_on(self.pairs).clip(max=1) + self._spread @ self._uses

    @cached_property
    def is_split(self) -> Any:
        self._splits = bounded(self._parts(self._fixed.pairs) > 1, self._parts(self.pairs) > 1, whole=True)
        return self._splits[self.pairs.region]

    def people_beyond(self, region: Ints, distance: Floats) -> Any:
        pairs, first = self.pairs, self.pairs.first_beyond(region, distance)
        counts, summed = np.searchsorted(pairs.region, region, "right") - first, self.people
        if counts.sum() > SUMMED_PAIRS:
            if self._tails is None:
                self._tails = bounded(0 * pairs.region, self.demand[pairs.region], whole=False)
            counts, summed = counts.clip(max=1), self._tails
        cells = np.repeat(np.arange(len(region)), counts), spans(first, counts)
        return sparse.csr_array((np.ones(counts.sum()), cells), (len(region), len(pairs))) @ summed

    def exactness(self) -> Iterator[Any]:
        """After the restrictions' own rows, which show which variables are needed."""
        program, problem = self._program, self._program.problem
        yield cp.multiply(~program.surely_open, program.open) <= program.load
        if problem.reads & Reads.STAFF:
            yield cp.multiply(problem.per_physician, program.physicians - 1) + 1 <= program.load
        if self._splits is not None:
            others = (self._parts(self.pairs) - 1).clip(min=0)
            yield summing(self.pairs.region, problem.regions) @ self.used <= 1 + cp.multiply(others, self._splits)
        if self._tails is not None:
            goes_on = (np.diff(self.pairs.region) == 0).astype(float)
            following = sparse.diags_array(goes_on, offsets=1, shape=(len(self.pairs),) * 2, format="csr")
            yield self._tails == self.people + following @ self._tails
        if self._uses is not None and len(program.pairs):
            yield program.people <= cp.multiply(self._most_free, self._uses)
            yield self._uses <= program.people

    def values(self, plan: Plan) -> list[tuple[Any, Any]]:
        values: list[tuple[Any, Any]] = []
        if self._uses is not None:
            values.append((self._uses, plan.people_on(self._free) > 0))
        if self._splits is not None:
            values.append((self._splits, self._parts(plan.pairs) > 1))
        if self._tails is not None:
            people = plan.people_on(self.pairs)
            values.append((self._tails, people + sums_before(self.pairs.region[::-1], people[::-1])[::-1]))
        return values

    def _parts(self, pairs: Pairs) -> Ints:
        """How many of the pairs each region has."""
        return np.bincount(pairs.region, minlength=len(self.demand))

    def _expect(self, reads: Reads) -> None:
        if not self._program.problem.reads & reads:
            raise ValueError(f"a restriction reads {reads.name} without saying so")

    @cached_property
    def _free(self) -> Pairs:
        pairs = self._program.pairs
        return Pairs(self._program.groups.leaders[pairs.region], pairs.station, pairs.distance)

    @cached_property
    def _most_free(self) -> Ints:
        most: Ints = np.minimum(self._program.wanted, self._program.room[self._free.station])
        return most

    @cached_property
    def _spread(self) -> Any:
        """From the program's pairs to all."""
        order = np.argsort(self.pairs.keys)
        return summing(order[np.searchsorted(self.pairs.keys, self._free.keys, sorter=order)], len(self.pairs))
