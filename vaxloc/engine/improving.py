"""The order in which the methods are tried on one objective: cheap ones first, proofs last."""

from __future__ import annotations

import itertools
import logging
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from vaxloc.engine.methods.bisecting import bisecting, bisects
from vaxloc.engine.methods.branching import branching, diving
from vaxloc.engine.methods.counting import counting
from vaxloc.engine.methods.cover import cover
from vaxloc.engine.methods.free_flow import free_flow
from vaxloc.engine.methods.lagrange import lagrange
from vaxloc.engine.methods.master import Siting, has_master, respreading
from vaxloc.engine.methods.packing import packing
from vaxloc.engine.methods.parts import by_parts
from vaxloc.engine.methods.relocating import kicking, relocating
from vaxloc.engine.methods.siting import quick_sites
from vaxloc.engine.methods.staffing import rerouting, restaffing, without_flows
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
    hard_sites = siting is not None and not siting.solved
    if not (hard_sites and search.patient):
        _run(search, restaffing, respreading, without_flows, medium_program)
    # Without bounds, the master has already done what windows would.
    if (
        siting is None
        or search.problem.has_bounds
        or not all(limit.goal.journey is None for limit in search.problem.limits)
    ):
        _run(search, kicking, windows)
    proofs: list[Method] = [siting.prove] if siting and hard_sites else []
    if not search.done and fits(search):
        proofs.append(whole_program)
    if search.patient and proofs and not search.done:
        _race(search, proofs, siting if hard_sites else None)
    else:
        _run(search, *proofs)


def _run(search: Search, *methods: Method) -> None:
    for method in methods:
        if search.done:
            return
        before = search.clock.elapsed
        method(search)
        if search.clock.elapsed - before > 0.02:
            name = getattr(method, "func", method).__name__
            _log.debug(
                "%6.2f s %-14s %s from %.2f to %.2f",
                search.clock.elapsed,
                name,
                search.goal.name,
                search.bound,
                search.value,
            )


def _roam(search: Search) -> None:
    for round in itertools.count(1):
        if search.done:
            return
        kicking(search, round)
        windows(search, round)


def _race(search: Search, proofs: list[Method], siting: Siting | None) -> None:
    """One thread tries for a proof while another looks for better plans; on one core they take turns.

    How far the second gets depends on the machine, so its plan counts only when the time runs out.
    """
    ended, lookouts = threading.Event(), [Siting.look_further, restaffing] if siting else []
    looking = search.fork(clock=search.clock.until(ended.is_set), tools=search.tools.on_one_core())
    with ThreadPoolExecutor(1) as pool:
        lookout = pool.submit(_run, looking, *lookouts, _roam)
        try:
            _run(search, *proofs)
            if not search.settled and not (siting and siting.solved):
                lookout.result()
        finally:
            ended.set()
        lookout.result()
    if search.clock.up or looking.settled and not search.settled:
        search.offer(looking.plan)
