"""Runs one contestant on one case in a fresh process, and measures its time and peak memory.

The time runs from the data in memory to the answer, so it includes building the model but not importing libraries or
reading files.
"""

from __future__ import annotations

import contextlib
import gc
import importlib
import multiprocessing
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from multiprocessing.connection import Connection

import psutil

import vaxloc
from vaxloc.results.result import ObjectiveResult

MOST_MEGABYTES = 8000
SAMPLE_SECONDS = 0.02

Answer = tuple[ObjectiveResult, ...]  # empty without a plan
# It calls its second argument when the clock is to start. Its last answer counts, even if it is then killed.
Contestant = Callable[[vaxloc.Study, Callable[[], None]], Iterator[Answer]]


@dataclass(frozen=True)
class Run:
    regions: int
    stations: int
    gap: float  # the study's Gap %, as a share
    objectives: Answer = ()
    seconds: float = 0.0
    cpu_seconds: float = 0.0  # well below `seconds` if the machine was busy
    megabytes: float = 0.0
    ended: str = ""  # why it did not end by itself: "overran", "out of memory" or "crashed"

    @property
    def proven(self) -> bool:
        return bool(self.objectives) and all(objective.proven for objective in self.objectives)


def with_vaxloc(study: vaxloc.Study, start: Callable[[], None]) -> Iterator[Answer]:
    yield solved(study, start).objectives


def solved(study: vaxloc.Study, start: Callable[[], None]) -> vaxloc.Result:
    for late in ("vaxloc.planning.optimizing", "vaxloc.planning.scenario", "babel.numbers", "highspy", "pyscipopt"):
        importlib.import_module(late)
    # Numba imports most of itself only here. Loading vaxloc's own compiled code is still timed.
    importlib.import_module("numba.core.registry").cpu_target.target_context.refresh()
    solve = vaxloc.solve
    start()
    return solve(study)[0]


def run(contestant: Contestant, build: Callable[[], vaxloc.Study], most_seconds: float) -> Run:
    """Both functions go to the other process, so they must be ones that pickle."""
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    child = context.Process(target=_compete, args=(contestant, build, theirs))
    child.start()
    theirs.close()
    try:
        return _watch(psutil.Process(child.pid), ours, most_seconds)
    finally:
        child.kill()
        child.join()


def _compete(contestant: Contestant, build: Callable[[], vaxloc.Study], pipe: Connection) -> None:
    study, began = build(), 0.0

    def start() -> None:
        nonlocal began
        gc.collect()  # or else a pass over all that the imports have made would fall into the time
        pipe.send(Run(len(study.tables.regions), len(study.tables.stations), study.scenarios[0].settings.gap / 100))
        began = time.perf_counter()

    for answer in contestant(study, start):
        pipe.send(answer)
    pipe.send(time.perf_counter() - began)
    with contextlib.suppress(EOFError):
        pipe.recv()  # stays alive to be measured


def _watch(child: psutil.Process, pipe: Connection, most_seconds: float) -> Run:
    try:
        entered: Run = pipe.recv()
    except EOFError:
        raise SystemExit("The case could not be set up.") from None
    began, cpu_before = time.monotonic(), sum(child.cpu_times()[:2])
    answer, seconds, peak, ended = (), None, 0.0, ""
    while seconds is None and not ended:
        peak = max(peak, child.memory_info().rss / 1e6)
        if pipe.poll(SAMPLE_SECONDS):
            try:
                news = pipe.recv()
            except EOFError:
                ended = "crashed"
            else:
                answer, seconds = (news, None) if isinstance(news, tuple) else (answer, news)
        elif peak > MOST_MEGABYTES:
            ended = "out of memory"
        elif time.monotonic() - began > most_seconds:
            ended = "overran"
    return replace(
        entered,
        objectives=answer,
        seconds=time.monotonic() - began if seconds is None else seconds,
        cpu_seconds=sum(child.cpu_times()[:2]) - cpu_before,
        megabytes=peak,
        ended=ended,
    )
