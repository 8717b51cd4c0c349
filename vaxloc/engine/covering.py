"""Set cover: the stations must include one from each region's row.

A row that holds another row is met whenever the other is, so it can go. Where the stations matter only by their
cost, a station whose rows another station covers too, for no more, can go as well. Each cut makes room for the other.
"""

from __future__ import annotations

import numpy as np
from scipy import sparse

from vaxloc.engine.arrays import Floats, Ints, Mask, mask_of, spans
from vaxloc.engine.merging import signatures
from vaxloc.engine.pairs import Pairs
from vaxloc.engine.problem import Problem
from vaxloc.engine.reach import MOST_PAIRS

_BLOCK = 400
_MOST_ENTRIES = 400_000


def cover_rows(problem: Problem) -> sparse.csr_array:
    """The essential rows of the regions that `must open` leaves uncovered; of a sample, where they are too many."""
    reach, offered = problem.reach, problem.can_serve
    choices = reach.choices(offered) * np.isinf(reach.shortest(problem.must_open & offered))
    regions = np.flatnonzero(choices)
    everywhere = choices[regions] == offered.sum()
    regions = regions[~everywhere] if not everywhere.all() else regions[:1]
    # Comparing rows costs with the square of their overlap, which many stations make large.
    most = MOST_PAIRS if problem.stations <= 3000 else _MOST_ENTRIES
    if choices[regions].sum() > most:
        regions = np.random.default_rng(0).permutation(regions)
        regions = regions[np.cumsum(choices[regions]) <= most]
    return essential_rows(rows_of(problem, regions))


def rows_of(problem: Problem, regions: Ints) -> sparse.csr_array:
    return problem.reach.of_regions(regions, problem.can_serve).matrix(problem.regions, problem.stations)[regions]


def packing_bound(rows: sparse.csr_array, cost: Floats) -> float:
    """Rows that share no station each need one of their own."""
    taken, bound = np.zeros(len(cost), dtype=bool), 0.0
    for row in np.argsort(np.diff(rows.indptr), kind="stable"):
        stations = rows.indices[rows.indptr[row] : rows.indptr[row + 1]]
        if not taken[stations].any():
            taken[stations] = True
            bound += cost[stations].min()
    return bound


def greedy_cover(rows: sparse.csr_array, cost: Floats) -> Mask:
    """Opens the station that covers most for its cost until all is covered, then closes what is not needed."""
    columns, chosen = sparse.csr_array(rows.T), []
    covers, times = np.diff(columns.indptr).astype(float), np.zeros(rows.shape[0], dtype=np.int64)

    def rows_at(station: int) -> Ints:
        return columns.indices[columns.indptr[station] : columns.indptr[station + 1]].astype(np.int64)

    while covers.any():
        chosen.append(int((covers / (cost + 1e-9)).argmax()))
        met = rows_at(chosen[-1])
        new = met[times[met] == 0]
        np.subtract.at(covers, rows.indices[spans(rows.indptr[new], rows.indptr[new + 1] - rows.indptr[new])], 1)
        times[met] += 1
    opened = mask_of(np.array(chosen, dtype=np.int64), len(cost))
    for station in sorted(chosen, key=lambda station: -cost[station]):
        if (times[rows_at(station)] > 1).all():
            opened[station] = False
            times[rows_at(station)] -= 1
    return opened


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
        if (np.diff(rows.indptr).astype(float) ** 2).sum() > 100 * _MOST_ENTRIES:
            return rows
        fewer = sparse.csr_array(rows.multiply(useful_stations(rows, cost)[None, :]))
        fewer.eliminate_zeros()
        if fewer.nnz == rows.nnz:
            return rows
        rows = fewer
