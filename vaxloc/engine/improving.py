"""The order in which the methods are tried on one objective."""

from __future__ import annotations

import logging
from collections.abc import Callable

from vaxloc.engine.assigning import try_stations
from vaxloc.engine.methods import master
from vaxloc.engine.methods.branching import branching, diving
from vaxloc.engine.methods.counting import counting
from vaxloc.engine.methods.cover import cover
from vaxloc.engine.methods.free_flow import free_flow
from vaxloc.engine.methods.lagrange import lagrange
from vaxloc.engine.methods.packing import packing
from vaxloc.engine.methods.relocating import relocating
from vaxloc.engine.methods.siting import crowded, quick_sites
from vaxloc.engine.methods.whole import fits, small_program, whole_program
from vaxloc.engine.methods.windows import windows
from vaxloc.engine.search import Search

_log = logging.getLogger(__name__)


def restaff(search: Search) -> None:
    if any(goal.physician for goal in search.problem.goals(search.goal)) or not search.problem.split:
        for depth in (1, 4):
            if not search.done:
                try_stations(search, search.problem.opened(search.plan), nodes=100, depth=depth)


def moving(search: Search) -> None:
    if search.problem.has_bounds or search.problem.stations > 3000:
        relocating(search)


def _run(search: Search, method: Callable[[Search], object]) -> None:
    if not search.done:
        method(search)
        _log.debug("%6.2f s %-14s %s: %.2f to %.2f (%d pairs)", search.clock.elapsed, getattr(method, "__name__", ""), search.goal.name, search.bound, search.value, search.problem.reach.size)


def improve(search: Search) -> None:
    counting(search)
    if search.goal.journey and not search.clock.up:
        free_flow(search)
    for method in (small_program, cover, packing, diving, quick_sites, moving, lagrange, branching, small_program):
        _run(search, method)
    siting = None if search.done else master.site(search)
    _run(search, restaff)
    _run(search, windows)
    if siting and not siting.solved:
        _run(search, lambda s: master.prove_sites(siting, s))
    if not search.done and fits(search):
        _run(search, lambda s: whole_program(s, None if s.patient else 100))
