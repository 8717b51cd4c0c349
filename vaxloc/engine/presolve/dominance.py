"""Set cover: the stations must include one from each region's row.

A row that holds another row is met whenever the other is, so it can go. Where the stations matter only by their
cost, a station whose rows another station covers too, for no more, can go as well. Each cut makes room for the other.
"""

from __future__ import annotations

from weakref import WeakKeyDictionary

import numpy as np
from scipy import sparse

from vaxloc.base.arrays import Floats, Ints, Mask, mask_of
from vaxloc.engine.model.pairs import Pairs
from vaxloc.engine.model.problem import Problem
from vaxloc.engine.parameters import MANY_STATIONS, MOST_PAIRS
from vaxloc.engine.presolve.aggregation import signatures

# Rows or columns that are compared with all others at once.
_BLOCK = 400
_KNOWN: WeakKeyDictionary[Problem, sparse.csr_array] = WeakKeyDictionary()


def cover_rows(problem: Problem) -> sparse.csr_array:
    """The essential rows that `must open` leaves uncovered: the restrictions', and the regions' or a sample of them."""
    if (rows := _KNOWN.get(problem)) is None:
        rows = rows_of(problem, _sample(problem))
        if demanded := _demanded(problem):
            rows = sparse.csr_array(sparse.vstack([rows, sparse.coo_array(np.array(demanded, np.int32))]))
        rows = _KNOWN[problem] = essential_rows(rows)
    return rows


def _demanded(problem: Problem) -> list[Mask]:
    sets = (stations for each in problem.restrictions for stations in each.needs_one_of())
    offered = (stations & problem.can_serve for stations in sets if not (stations & problem.must_open).any())
    return [stations for stations in offered if stations.any()]


def _sample(problem: Problem) -> Ints:
    reach, offered = problem.reach, problem.can_serve
    choices = reach.choices(offered) * np.isinf(reach.shortest(problem.must_open & offered))
    regions = np.flatnonzero(choices)
    everywhere = choices[regions] == offered.sum()
    regions = regions[~everywhere] if not everywhere.all() else regions[:1]
    # Comparing rows costs with the square of their overlap, which many stations make large unless the rows are short.
    are_few = problem.stations <= MANY_STATIONS or (choices[regions] ** 2).sum() <= 10 * MOST_PAIRS
    most = MOST_PAIRS if are_few else MOST_PAIRS // 10
    if choices[regions].sum() <= most:
        return regions
    regions = np.random.default_rng(0).permutation(regions)
    return regions[np.cumsum(choices[regions]) <= most]


def uncovered(problem: Problem, opened: Mask) -> Ints:
    """The regions that have none of these stations."""
    return np.flatnonzero(np.isinf(problem.reach.shortest((opened | problem.must_open) & problem.can_serve)))


def rows_of(problem: Problem, regions: Ints) -> sparse.csr_array:
    return problem.reach.of_regions(regions, problem.can_serve).matrix(problem.regions, problem.stations)[regions]


def essential_rows(rows: sparse.csr_array) -> sparse.csr_array:
    """Without repeated rows, and without rows that hold another."""
    sizes = np.diff(rows.indptr)
    entries = Pairs(np.repeat(np.arange(len(sizes)), sizes), rows.indices.astype(np.int64), np.zeros(0))
    distinct = np.sort(np.unique(signatures(entries, len(sizes)), return_index=True)[1])
    waiting, kept = distinct[np.argsort(sizes[distinct], kind="stable")], []
    while len(waiting):
        block, waiting = waiting[:_BLOCK], waiting[_BLOCK:]
        block = block[~_holds_another(rows, sizes, block, block)]
        kept.append(block)
        waiting = waiting[~_holds_another(rows, sizes, waiting, block)]
    return rows[np.sort(np.concatenate(kept))] if kept else rows


def _holds_another(rows: sparse.csr_array, sizes: Ints, these: Ints, others: Ints) -> Mask:
    shared = (rows[these] @ rows[others].T).tocoo()
    row, other = shared.coords
    inside = (shared.data == sizes[others][other]) & (these[row] != others[other])
    return mask_of(row[inside].astype(np.int64), len(these))


def useful_stations(rows: sparse.csr_array, cost: Floats) -> Mask:
    """Those that cover a row and that no other station replaces; of equals, the first."""
    columns = sparse.csr_array(rows.T)
    sizes = np.diff(columns.indptr)
    useful = sizes > 0
    rank = np.argsort(np.lexsort((cost, -sizes)))
    for block in np.array_split(np.flatnonzero(useful), 1 + len(cost) // _BLOCK):
        shared = (columns[block] @ rows).tocoo()
        station, other = block[shared.coords[0]], shared.coords[1]
        replaced = (shared.data == sizes[station]) & (cost[other] <= cost[station]) & (rank[other] < rank[station])
        useful[station[replaced]] = False
    return useful


def reduced_cover(rows: sparse.csr_array, cost: Floats) -> sparse.csr_array:
    """Rows with the same cheapest cover."""
    while True:
        rows = essential_rows(rows)
        if rows.shape[0] < 2 or (np.diff(rows.indptr).astype(float) ** 2).sum() > 10 * MOST_PAIRS:
            return rows
        fewer = sparse.csr_array(rows.multiply(useful_stations(rows, cost)[None, :]))
        fewer.eliminate_zeros()
        if fewer.nnz == rows.nnz:
            return rows
        rows = fewer
