"""Solving on a Dask cluster. Dask itself moves the scenario of a worker that dies to another one."""

from __future__ import annotations

import asyncio
import contextlib
import dataclasses
import pickle
import time
import uuid
import warnings
from concurrent.futures import CancelledError, ThreadPoolExecutor
from typing import Any, cast

from vaxloc.base.errors import InputError
from vaxloc.engine.progress import Progress
from vaxloc.results.result import Result
from vaxloc.running.job import Crashed, Job, Report, Stopped, no_plan, solve_job
from vaxloc.running.packing import packed
from vaxloc.running.source import source_fingerprint
from vaxloc.study.tables import Tables
from vaxloc.text import Message, say
from vaxloc.version import __version__

CONNECT_SECONDS = 10
# Long enough for a cluster that starts workers on demand.
PATIENCE_WITHOUT_WORKERS = 300.0
_POLL_SECONDS = 0.5
# Taken on import, since a worker keeps running the code that it loaded when the files change under it.
_SOURCE = source_fingerprint()


class Cluster:
    def __init__(self, tables: Tables, address: str, slots: int) -> None:
        self.slots = slots
        self._client = _connect(address)
        self._run = f"vaxloc-{uuid.uuid4().hex}"
        self._reports: dict[str, Report] = {}
        self._client.subscribe_topic(self._run, self._hear)
        # Scattered data is lost with its worker, but the scheduler can repeat a task.
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")  # not for the catalogue
            self._tables = self._client.submit(bytes, packed(tables), key=f"{self._run}-tables")

    def solve(self, job: Job, report: Report, stopped: Stopped, *, sharing: int) -> Result:
        from distributed import Event, KilledWorker

        key = f"{self._run}-{uuid.uuid4().hex}"
        started = False

        def relay(progress: Progress) -> None:
            nonlocal started
            started = True
            report(progress)

        self._reports[key] = relay
        code = f"{__version__} {_SOURCE}"
        future = self._client.submit(_solve_remotely, code, self._tables, packed(job), self._run, key, key=key)
        stop, staffed_at = Event(key, self._client), time.monotonic()
        try:
            while True:
                with contextlib.suppress(TimeoutError):
                    answer: bytes | str = future.result(timeout=_POLL_SECONDS)
                    return no_plan(job, answer) if isinstance(answer, str) else cast(Result, pickle.loads(answer))
                staffed = bool(self._client.nthreads())
                staffed_at = time.monotonic() if staffed else staffed_at
                if stopped():
                    stop.set()
                    if not (started and staffed):
                        why = Message("It was interrupted while it waited for a worker.")
                        return no_plan(job, why, interrupted=True)
                elif time.monotonic() - staffed_at > PATIENCE_WITHOUT_WORKERS:
                    return no_plan(job, Message("The cluster has no workers. Start some, or solve without it."))
        except KilledWorker:
            why = Message("The solver crashed on each worker of the cluster that tried it, perhaps for lack of memory.")
            raise Crashed(why) from None
        except (OSError, CancelledError, asyncio.CancelledError):
            return no_plan(job, Message("The connection to the cluster was lost. Restart it, or solve without it."))
        finally:
            future.release()

    def _hear(self, event: tuple[float, Any]) -> None:
        job, *figures = event[1]
        self._reports[job](Progress(*figures))

    def close(self) -> None:
        with contextlib.suppress(Exception):  # the scheduler may be gone, and the plans are here already
            self._client.unsubscribe_topic(self._run)
        self._client.close()


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(say('A cluster needs Dask. Install it with: pip install "dask[distributed]"')) from None
    try:
        # A Client that fails to connect hangs when it is discarded. The thread is for notebooks, whose loop is busy.
        with ThreadPoolExecutor(1) as thread:
            kind = thread.submit(asyncio.run, _kind_at(address)).result()
        if kind not in ("Worker", "Nanny"):
            return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except Exception as fault:  # whatever listens there may answer anything
        raise InputError(
            say(
                "No Dask scheduler answers at {address} ({error}). An address looks like tcp://host:8786.",
                address=address,
                error=str(fault) or say("no reply"),
            )
        ) from None
    raise InputError(say("{address} is a worker. Give the address of its Dask scheduler.", address=address))


async def _kind_at(address: str) -> str:
    from distributed import Security, rpc

    async with rpc(address, connection_args=Security().get_connection_args("client"), timeout=CONNECT_SECONDS) as peer:
        identity = await asyncio.wait_for(peer.identity(), CONNECT_SECONDS + 1)
    return str(identity["type"])


def _mismatch(code: str) -> str | None:
    """Why this worker may not solve for a client with that version and source."""
    version, _, source = code.partition(" ")
    if version != __version__:
        return say(
            "The cluster runs vaxloc {there}, this computer {here}. Install the same on both.",
            there=__version__,
            here=version,
        )
    if source != _SOURCE:
        return say(
            "The cluster and this computer both run vaxloc {version}, but its code differs (fingerprint {there} "
            "there, {here} here). Install the same on both, and restart the workers.",
            version=version,
            there=_SOURCE,
            here=source or "?",
        )
    return None


def _solve_remotely(code: str, tables: bytes, scenario: bytes, run: str, job: str) -> bytes | str:
    """Keep the parameters: a worker with other code must still be able to take the call, and refuse it."""
    from distributed import Event, get_client, get_worker

    if mismatch := _mismatch(code):
        return mismatch
    worker, stop = get_worker(), Event(job, get_client())
    asked_at, stopping = 0.0, False

    def report(progress: Progress) -> None:
        objective, *figures = dataclasses.astuple(progress)
        worker.log_event(run, [job, objective, *(None if figure is None else float(figure) for figure in figures)])

    def stopped() -> bool:
        nonlocal asked_at, stopping
        if not stopping and time.monotonic() - asked_at > _POLL_SECONDS:
            asked_at, stopping = time.monotonic(), bool(stop.is_set())
        return stopping

    return packed(solve_job(pickle.loads(tables), pickle.loads(scenario), report, stopped, cores=1))
