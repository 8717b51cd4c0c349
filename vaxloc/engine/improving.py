"""The order in which the methods are tried on one objective: cheap ones first, proofs last.

Each method tests for itself whether it applies. Its effort is counted in steps and nodes, never in seconds, so a
search that the clock does not stop always takes the same course.
"""

from __future__ import annotations

import logging
import math
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from vaxloc.engine.methods.bisecting import bisecting, bisects
from vaxloc.engine.methods.borders import moving_borders
from vaxloc.engine.methods.branching import branching, diving
from vaxloc.engine.methods.counting import counting
from vaxloc.engine.methods.cover import cover
from vaxloc.engine.methods.exchanging import exchanging, kicking
from vaxloc.engine.methods.free_flow import free_flow
from vaxloc.engine.methods.lagrange import lagrange
from vaxloc.engine.methods.master import Siting, has_master, respreading
from vaxloc.engine.methods.packing import packing
from vaxloc.engine.methods.parts import by_parts
from vaxloc.engine.methods.relocating import relocating
from vaxloc.engine.methods.siting import quick_sites
from vaxloc.engine.methods.staffing import rerouting, restaffing
from vaxloc.engine.methods.whole import fits, medium_program, small_program, whole_program
from vaxloc.engine.methods.windows import windows
from vaxloc.engine.search import Search

Method = Callable[[Search], object]

_log = logging.getLogger(__name__)


def improve(search: Search) -> None:
    # Even without time there is a bound to report.
    counting(search)
    if search.goal.longest:
        bisecting(search, improve)
        return
    # Also when counting has settled it, since this narrows the problem for later objectives.
    if search.problem.regions and not search.clock.up:
        free_flow(search)
    _run(search, rerouting, small_program)
    if search.done or by_parts(search, improve):
        return
    if bisects(search):
        _run(search, medium_program, partial(bisecting, improve=improve))
    else:
        _run(search, cover, packing, diving, quick_sites, relocating, lagrange, branching)
    siting = Siting(search) if not search.done and has_master(search) else None
    if siting:
        _run(search, siting.explore)
    _finish(search, siting)


def _finish(search: Search, siting: Siting | None) -> None:
    problem = search.problem
    unsolved = siting if siting and not siting.solved else None
    # Without bounds, the master does better what exchanging stations one by one would.
    local = siting is None or problem.has_bounds
    if not (unsolved and search.patient):
        # With bounds, Hall's program is slow to find plans, and windows are quick.
        early = [windows] if problem.has_bounds and not search.goal.journey else []
        _run(search, restaffing, *early, respreading, medium_program)
    if local:
        _run(search, exchanging, kicking, windows)
    if search.done:
        return
    proofs: list[Method] = [*([unsolved.prove] if unsolved else []), *([whole_program] if fits(search) else [])]
    if not search.patient:
        _run(search, *proofs)
    elif proofs:
        _race(search, proofs, unsolved)
    elif local:
        _roam(search, patience=1)
    if search.patient and siting and not search.done and siting.far(search):
        _run(search, *(partial(siting.approach, round=round) for round in (1, 2)))
        _roam(search, patience=1)


def _run(search: Search, *methods: Method) -> None:
    for method in methods:
        if search.done:
            return
        before = search.value, search.bound
        method(search)
        if (search.value, search.bound) != before:
            name, seconds = getattr(method, "func", method).__name__, search.clock.elapsed
            _log.debug("%6.2f s %-14s %s: %.2f to %.2f", seconds, name, search.goal.name, search.bound, search.value)


def _roam(search: Search, patience: float = math.inf) -> None:
    """Local searches in ever wider rounds, until so many in a row have brought next to nothing."""
    round, idle = 0, 0
    while idle < patience and not search.done:
        round, before = round + 1, search.value
        _run(search, *(partial(method, round=round) for method in (moving_borders, exchanging, kicking, windows)))
        idle = 0 if before - search.value > search.tools.gap * abs(before) else idle + 1


def _race(search: Search, proofs: list[Method], siting: Siting | None) -> None:
    """One thread tries for a proof while another looks for better plans; on one core they take turns.

    How far the second gets depends on the machine, so its plan is dropped when the first comes to an end by itself.
    """
    ended, lookouts = threading.Event(), [Siting.look_further, restaffing] if siting else []
    looking = search.fork(clock=search.clock.until(ended.is_set), tools=search.tools.on_one_core())
    with ThreadPoolExecutor(1) as pool:
        lookout = pool.submit(_run, looking, *lookouts, _roam)
        try:
            _run(search, *proofs)
            concluded = not search.clock.up and (search.settled or (siting is not None and siting.solved))
            if not concluded:
                lookout.result()
        finally:
            ended.set()
        lookout.result()
    if not concluded:
        search.offer(looking.plan)
