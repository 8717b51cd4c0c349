"""Each region's list of candidate stations: all that it may use, or the nearest where those are too many."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from vaxloc.base.arrays import Floats, Ints, Mask
from vaxloc.engine.algorithms.transport import list_lengths
from vaxloc.engine.compiled.jit import Records, records
from vaxloc.engine.model.goal import Goal
from vaxloc.engine.model.pairs import Pairs, Plan
from vaxloc.engine.model.pricing import Candidates, candidates
from vaxloc.engine.model.problem import Problem
from vaxloc.engine.parameters import Lists


def candidates_for(problem: Problem, goal: Goal, opened: int, lists: Lists) -> Candidates:
    """For plans with about so many open stations."""
    reach, top = problem.reach, np.inf
    count = np.full(problem.regions, list_length(problem, opened, lists))
    if problem.has_bounds:
        count += 2 * list_lengths(problem, problem.capacity)
    elif np.isfinite(goal.horizon):
        reach, top = reach.within(goal.horizon), 0.0
        count[:] = problem.stations if reach.size <= lists.most_pairs else list_length(problem, 1, lists)
    listed = candidates(reach, goal, count, problem.can_serve)
    listed = replace(listed, top=np.minimum(top, listed.top))
    return listed if problem.split else listed[_fit(problem, listed.pairs)]


def list_length(problem: Problem, opened: int, lists: Lists) -> int:
    wanted = lists.open_stations * int(problem.can_serve.sum()) // opened + lists.extra
    return min(wanted, max(2, lists.most_pairs // problem.regions))


def pairs_around(problem: Problem, goal: Goal, opened: Mask, plan: Plan, lists: Lists, expected: int = 0) -> Pairs:
    """The candidates, the nearest of these open stations, and the plan's own pairs."""
    listed = candidates_for(problem, goal, expected or max(1, int(opened.sum())), lists)
    if np.isinf(listed.top).all():
        return listed.pairs
    near = problem.reach.nearest(list_lengths(problem, problem.capacity * opened), opened & problem.can_serve).pairs
    return Pairs.union([listed.pairs, near if problem.split else near[_fit(problem, near)], plan.pairs])


def _fit(problem: Problem, pairs: Pairs) -> Mask:
    """Whole."""
    return problem.demand[pairs.region] <= problem.capacity[pairs.station]


@dataclass(frozen=True, eq=False)
class Adjacency:
    """Pairs as the compiled code reads them: by row, and again by column."""

    row: Ints  # in order
    column: Ints
    rows: int
    columns: int

    @cached_property
    def by_column(self) -> Ints:
        return np.argsort(self.column.astype(np.uint16 if self.columns < 2**16 else np.int64), kind="stable")

    @property
    def row_spans(self) -> dict[str, Ints]:
        return _spans(self.row, self.rows)

    @property
    def column_spans(self) -> dict[str, Ints]:
        return _spans(self.column, self.columns)

    def entries(self, kind: np.dtype[np.void], values: Floats) -> tuple[Records, Records]:
        """Records of the value and the other end, in both orders."""
        name, order = (kind.names or ())[0], self.by_column
        by_row = records(kind, len(values), other=self.column, **{name: values})
        return by_row, records(kind, len(values), other=self.row[order], **{name: values[order]})


def _spans(keys: Ints, size: int) -> dict[str, Ints]:
    counts = np.bincount(keys, minlength=size)
    return {"first": np.cumsum(counts) - counts, "last": np.cumsum(counts)}
