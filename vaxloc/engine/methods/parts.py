"""Parts of the map that share no station, each searched alone. Their values and their bounds add up.

A limit would tie the parts together, unless it is the proven least of an earlier objective: then every part is at its
own least, and none has anything to spare for another.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np

from vaxloc.engine.arrays import Mask
from vaxloc.engine.excerpt import Excerpt
from vaxloc.engine.search import Search

# Small parts are searched together, since each search has its overhead.
_BATCH_PAIRS = 250


def by_parts(search: Search, improve: Callable[[Search], None]) -> bool:
    """False where the problem does not come apart."""
    problem = search.problem
    if not all(limit.least for limit in problem.limits) or len(batches := _batches(search)) < 2:
        return False
    pairs = problem.reach.pairs
    excerpts = [
        Excerpt.of(problem, search.goal, search.plan, inside, pairs[inside[pairs.station]]) for inside in batches
    ]
    parts = [
        Search(each.problem, each.goal, each.plan, search.tools, search.clock, round=search.round) for each in excerpts
    ]
    one_core = search.tools.on_one_core()

    def tell(value: float, bound: float) -> None:
        search.tell(sum(part.value for part in parts), max(search.bound, sum(part.bound for part in parts)))

    def gather() -> None:
        plan = search.plan
        for excerpt, part in zip(excerpts, parts, strict=True):
            plan = plan if part.plan is excerpt.plan else excerpt.pasted(plan, part.plan)
        search.offer(plan)
        search.prove(sum(part.bound for part in parts))

    for part in parts:
        part.tell = tell
    *small, largest = parts
    for part in small:
        part.tools, part.clock = one_core, search.clock.share(0.6)
    search.tools.together([partial(improve, part) for part in small])
    largest.patient = search.patient and all(part.proven for part in small)
    improve(largest)
    gather()
    if search.patient and not largest.patient:
        unproven = [part for part in parts if not part.proven]
        for rank, part in enumerate(unproven):
            if not search.done:
                part.tools, part.clock = search.tools, search.clock.share(1 / (len(unproven) - rank))
                part.patient, part.round = True, part.round + 1
                improve(part)
                gather()
    return True


def _batches(search: Search) -> list[Mask]:
    """The stations of each search, smallest first."""
    problem = search.problem
    region_part, part = problem.parts
    if region_part.min() == region_part.max():
        return []
    size = np.bincount(region_part, problem.reach.choices() - 1, part.max() + 1)
    order = np.argsort(size, kind="stable")
    batch = np.zeros(len(size), dtype=np.int64)
    batch[order] = np.cumsum(size[order]) // _BATCH_PAIRS
    batch = batch.clip(min=batch[region_part].min())
    return [batch[part] == number for number in np.unique(batch[region_part])]
