"""Solving on this computer: in this process, or in workers that can crash without harming anything else.

The workers are plain child processes. `multiprocessing` would run the caller's script again in each of them, and its
pools fail as a whole when one member dies.
"""

from __future__ import annotations

import contextlib
import ctypes
import json
import math
import os
import pickle
import subprocess
import sys
import threading
from pathlib import Path
from typing import Any, BinaryIO, cast

from vaxloc.results.result import Result
from vaxloc.running.job import Crashed, Job, Report, Stopped, solve_job
from vaxloc.running.worker import READY, STOP, send
from vaxloc.study.tables import Tables
from vaxloc.text import Message

_START = (  # not for the catalogue
    "import json, sys; sys.path[:] = json.loads(sys.argv[1]); from vaxloc.running.worker import serve; serve()"
)
_THREAD_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
_CGROUP = Path("/sys/fs/cgroup")
# A container's processor time and the period that it is for, in versions 2 and 1 of cgroups.
_QUOTA_FILES = (("cpu.max",), ("cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"))


def machine_cores() -> int:
    """The cores that this process may use, which in a container can be far fewer than the machine has."""
    cores = _allowed_cores()
    for files in _QUOTA_FILES:
        with contextlib.suppress(OSError, ValueError):  # no such cgroup, or a quota of "max"
            quota, period = (int(word) for name in files for word in (_CGROUP / name).read_text().split())
            if quota > 0 and period > 0:
                return min(cores, math.ceil(quota / period))
    return cores


def _allowed_cores() -> int:
    """By the processor affinity, as `taskset` and `start /affinity` set it."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    if sys.platform == "win32":
        this_process, own, system = ctypes.c_void_p(-1), ctypes.c_size_t(), ctypes.c_size_t()
        ctypes.windll.kernel32.GetProcessAffinityMask(this_process, ctypes.byref(own), ctypes.byref(system))
        if own.value != system.value:  # a mask holds only 64 cores, so it is not counted unless it is a limit
            return own.value.bit_count()
    return os.cpu_count() or 1


class ThisProcess:
    slots = 1

    def __init__(self, tables: Tables, cores: int) -> None:
        self._tables, self._cores = tables, cores

    def solve(self, job: Job, report: Report, stopped: Stopped, *, sharing: int) -> Result:
        return solve_job(self._tables, job, report, stopped, self._cores)

    def close(self) -> None:
        """A thread cannot be killed; it ends when it next asks whether to stop."""


class Workers:
    """Up to `slots` child processes, each reused for one scenario after another."""

    def __init__(self, tables: Tables, cores: int, slots: int) -> None:
        self.slots = slots
        self._tables, self._cores = tables, cores
        self._all: list[_Worker] = []
        self._idle: list[_Worker] = []
        self._lock = threading.Lock()
        self._closed = False

    def solve(self, job: Job, report: Report, stopped: Stopped, *, sharing: int) -> Result:
        cores = max(1, self._cores // sharing)
        try:
            worker = self._hire(cores)
            worker.greet(self._tables)
        except OSError:
            # Company policy or an embedded Python can forbid child processes. Threads still give the same plans.
            return solve_job(self._tables, job, report, stopped, cores)
        result = worker.solve(job, cores, report, stopped)
        with self._lock:
            self._idle.append(worker)
        return result

    def _hire(self, cores: int) -> _Worker:
        with self._lock:
            if self._closed:
                raise Crashed(Message("The run was interrupted."))
            if self._idle:
                return self._idle.pop()
            self._all.append(_Worker(cores))
            return self._all[-1]

    def close(self) -> None:
        with self._lock:
            self._closed = True
        for worker in self._all:
            worker.end()


class _Worker:
    def __init__(self, cores: int) -> None:
        self._process = subprocess.Popen(
            [_interpreter(), "-P", "-c", _START, json.dumps([str(folder) for folder in sys.path])],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=dict.fromkeys(_THREAD_LIMITS, str(cores)) | os.environ,
            **_deaf_to_ctrl_c(),
        )
        self._orders = cast(BinaryIO, self._process.stdin)
        self._replies = cast(BinaryIO, self._process.stdout)
        self._greeted = False

    def greet(self, tables: Tables) -> None:
        if self._greeted:
            return
        # A site's start-up scripts may print before the worker takes over its output.
        if not any(line.endswith(READY) for line in self._replies):
            raise ChildProcessError
        send(self._orders, tables)
        self._greeted = True

    def solve(self, job: Job, cores: int, report: Report, stopped: Stopped) -> Result:
        done = threading.Event()
        try:
            send(self._orders, (job, cores))
            threading.Thread(target=self._pass_on_stop, args=(stopped, done), daemon=True).start()
            while not isinstance(reply := pickle.load(self._replies), Result):
                report(reply)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            self.end()
            code = str(self._process.returncode)
            why = Message("The solver crashed (exit code {code}), perhaps for lack of memory.", code=code)
            raise Crashed(why) from None
        finally:
            done.set()
        return reply

    def _pass_on_stop(self, stopped: Stopped, done: threading.Event) -> None:
        while not done.wait(0.1):
            if stopped():
                with contextlib.suppress(OSError, ValueError):
                    send(self._orders, STOP)
                return

    def end(self) -> None:
        self._process.kill()
        self._process.wait()
        for pipe in (self._orders, self._replies):
            with contextlib.suppress(OSError):
                pipe.close()


def _interpreter() -> str:
    """Excel starts pythonw.exe, whose standard handles cannot be redirected from within."""
    path = Path(sys.executable or "")
    return str(path.with_name("python.exe") if path.name.lower() == "pythonw.exe" else path)


def _deaf_to_ctrl_c() -> dict[str, Any]:
    """Only the parent hears Ctrl-C. It then asks each worker for its best plan."""
    if sys.platform == "win32":
        return {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW}
    return {"start_new_session": True}
