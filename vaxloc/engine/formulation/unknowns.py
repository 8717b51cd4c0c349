"""The program as a restriction sees it: by region, with the journeys that are fixed as constants.

Elsewhere a station may count as open, or as having a physician, for nobody, since that never pays. A restriction could
make it pay, so `exactness` rules it out:

    x_i ≤ Σ_j z_ij  unless it must open,     b_i · (y_i − 1) < Σ_j z_ij,     w_ij ≤ z_ij ≤ d_j · w_ij
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import cvxpy as cp
import numpy as np

from vaxloc.base.arrays import Ints, Mask
from vaxloc.engine.formulation.program import Program, bounded, summing
from vaxloc.engine.model.pairs import Pairs, Plan
from vaxloc.engine.model.restriction import Reads


class ProgramUnknowns:
    def __init__(self, program: Program) -> None:
        self._program, self._fixed = program, program.groups.fixed
        self._uses: Any = None
        self.demand, self.open = program.problem.demand, program.open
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

    def exactness(self) -> Iterator[Any]:
        """After the restrictions' own rows, which show whether `used` is needed."""
        program, problem = self._program, self._program.problem
        yield cp.multiply(~program.surely_open, program.open) <= program.load
        if problem.reads & Reads.STAFF:
            yield cp.multiply(problem.per_physician, program.physicians - 1) + 1 <= program.load
        if self._uses is not None and len(program.pairs):
            yield program.people <= cp.multiply(self._most_free, self._uses)
            yield self._uses <= program.people

    def values(self, plan: Plan) -> list[tuple[Any, Any]]:
        return [] if self._uses is None else [(self._uses, plan.people_on(self._free) > 0)]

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
