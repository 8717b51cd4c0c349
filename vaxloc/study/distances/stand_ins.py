"""Huge numbers that routers and planners write where there is no route, such as 2147483647 and 99999."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from vaxloc.base.arrays import Floats
from vaxloc.base.errors import InputLog
from vaxloc.study.tables import Routes
from vaxloc.text import say, say_n, sentences

Place = Callable[[int], str]  # the cell of the pair at a position

_LEAST = 999
_NINES = [10**digits - last for digits in range(3, 11) for last in (1, 0.1, 0.01)]
_USUAL = np.array([*_NINES, *(10**digits for digits in range(3, 11)), 2**15 - 1, 2**16 - 1, 2**31 - 1, 2**32 - 1])
_MOST_KINDS = 4  # of such numbers in one table
_CELLS_NAMED = 1000


def with_stand_ins(routes: Routes, factor: float, sheet: str, place: Place, log: InputLog) -> Routes:
    """They stay journeys, since 9999 may be true. `factor` is what the cells were multiplied by."""
    values = routes.distance[np.isfinite(routes.distance)]
    found = sorted({*_far_above_the_rest(values, factor), *_repeated_nines(values, factor)})
    if not found:
        return routes
    positions = np.flatnonzero(np.isin(routes.distance, found))
    cells = [place(at) for at in positions[:_CELLS_NAMED].tolist()]
    number = f"{routes.distance[positions[0]] / factor:.10g}"
    problem = say("{number} is read as a journey, but it may mean that there is no route.", number=number)
    others = ""
    if len(positions) > _CELLS_NAMED:
        others = say("{count} more cells are like it, from {cell} on.", count=len(positions) - 1, cell=cells[1])
    elif len(positions) > 1:
        others = say_n(
            "The cell {cells} is like it.", "The cells {cells} are like it.", len(cells) - 1, cells=cells[1:]
        )
    log.note(sentences(problem, others, say('If so, replace the number with "no route".')), sheet, cells[0], "huge")
    return replace(routes, stand_ins=tuple(found))


def _far_above_the_rest(values: Floats, factor: float) -> list[float]:
    """A usual stand-in need only be clearly above the real journeys; any other number must dwarf them."""
    largest: list[float] = []
    found: list[float] = []
    top = float(values.max(initial=0))
    while len(largest) < _MOST_KINDS and top / factor > _LEAST - 0.5:
        largest.append(top)
        below = float(values.max(initial=0, where=values < top))
        is_usual = bool(np.isclose(top / factor, _USUAL, rtol=1e-8).any())
        if (is_usual and top >= 1.5 * below and top / factor != 1000) or top >= 20 * below > 0:
            found = largest.copy()
        top = below
    return found


def _repeated_nines(values: Floats, factor: float) -> list[float]:
    """Among metres, 99999 is no larger than a real journey, but it comes too often for one."""
    large = values[values > (_LEAST - 0.5) * factor]
    candidates = np.round(np.array(_NINES) * factor, 9)
    nines, counts = np.unique(large[np.isin(large, candidates)], return_counts=True)
    return [float(value) for value in nines[counts > max(2, len(values) / 100)]]
