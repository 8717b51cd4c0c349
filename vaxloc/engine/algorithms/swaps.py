"""Sets up the compiled interchange, and reads choices of stations from it."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from vaxloc.base.arrays import Floats, Ints, Mask, mask_of
from vaxloc.engine.algorithms.candidates import Adjacency
from vaxloc.engine.compiled.interchange import ENTRY, ROW, SITE, TALLY, SavingsTable, interchange
from vaxloc.engine.compiled.jit import records
from vaxloc.engine.interface.method import Budget
from vaxloc.engine.model.pricing import Candidates


class Swaps:
    """The stations must cover the rows, and save the regions travel for less than they cost to open."""

    def __init__(
        self,
        cover: sparse.csr_array,
        opening: Floats,
        fixed: Mask,
        budget: Budget,
        journeys: tuple[Candidates, Ints] | None = None,
    ) -> None:
        covers, m = cover.shape
        self.budget, self.settings = budget, budget.parameters.interchange
        row, site, saving, n = np.repeat(np.arange(covers), np.diff(cover.indptr)), cover.indices, np.ones(cover.nnz), 0
        if journeys:
            (listed, demand), n = journeys, len(journeys[1])
            furthest = np.full(n, -np.inf)
            furthest[listed.pairs.region] = listed.cost
            worst = np.where(np.isfinite(listed.top), listed.top, furthest)
            saved = (worst[listed.pairs.region] - listed.cost) * demand[listed.pairs.region]
            pairs = listed.pairs[saved > 0]
            row = np.append(row, covers + pairs.region)
            site = np.append(site, pairs.station)
            saving = np.append(saving, saved[saved > 0])
        shape, self.size = Adjacency(row, site.astype(np.int64), covers + n, m), len(row)
        rows = records(
            ROW, covers + n, weight=1, owner=-1, runner=-1, uncovered_at=np.arange(covers + n), **shape.row_spans
        )
        self.sites = records(SITE, m, opening=opening, fixed=fixed, moved=-self.settings.tabu - 1, **shape.column_spans)
        self.tally = records(
            TALLY, 1, covers=covers, uncovered=covers, tabu=self.settings.tabu, weight_kept=self.settings.weight_kept
        )
        self.tally["breadth"] = self.settings.breadth if covers > 1 else 1
        self.tally["resizing"] = n > 0 and opening.any()
        pool = np.flatnonzero(self.sites["last"] > self.sites["first"])
        lists = np.zeros(m + 1, dtype=np.int64), np.arange(covers), pool, np.zeros(m + 1, dtype=np.int64)
        self.table = SavingsTable(rows, self.sites, self.tally, *shape.entries(ENTRY, saving), *lists)

    def place(self, opened: Mask, most: int) -> None:
        """Starts from these stations, less the least missed where they are too many."""
        self.tally["most_open"], self.tally["best"], self.tally["enough"] = most, np.inf, -np.inf
        interchange(
            self.budget.clock, self.table, np.flatnonzero((opened | self.sites["fixed"]) != self.opened), 0.0, 0, 0
        )

    def forget(self) -> None:
        """So that the best to come is a new one."""
        self.tally["best"] = np.inf

    def unit(self) -> float:
        """What closing an average station costs in travel, or saves in opening."""
        rows = self.table.rows[self.tally["covers"][0] :]
        total = (rows["best"] - rows["second"]).sum() or self.sites["opening"][self.opened].sum()
        return float(total / max(1, self.opened.sum())) or 1.0

    def run(self, temperature: float, work: int, seed: int, unit: float, *, until_covered: bool = False) -> None:
        self.tally["weight_step"] = self.settings.weight_step * unit
        self.tally["enough"] = 1e300 if until_covered else -np.inf
        interchange(self.budget.clock, self.table, np.zeros(0, dtype=np.int64), temperature, work, seed)

    @property
    def work(self) -> int:
        return int(self.tally["work"][0])

    @property
    def opened(self) -> Mask:
        return np.array(self.sites["open"])

    def best(self) -> Mask | None:
        """The best cover since `place`."""
        best = self.table.best
        return mask_of(best[: best.argmin()], len(self.sites)) if np.isfinite(self.tally["best"][0]) else None
