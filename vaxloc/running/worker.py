"""The inside of a worker process.

Its input carries the tables, then each job with its cores, and STOP at any time. Its output carries READY,
then Progress and one Result per job. When the input ends the parent is gone, however it went, so the worker ends too.
"""

from __future__ import annotations

import os
import pickle
import queue
import signal
import threading
from typing import Any, BinaryIO

from vaxloc.base.signals import ENDINGS
from vaxloc.base.startup import start_lightly
from vaxloc.running.job import solve_job

READY = b"vaxloc worker ready\n"
STOP = "stop"


def serve() -> None:
    start_lightly()
    # A shutdown or a batch system tells every process to end. The parent then asks for the best plan so far.
    for number in ENDINGS:
        signal.signal(number, signal.SIG_IGN)
    # Solvers print, and on Windows loading a library hangs while a thread reads the standard input.
    orders, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(nowhere, 1)
    replies.write(READY)
    replies.flush()

    jobs: queue.SimpleQueue[Any] = queue.SimpleQueue()
    stop, replying = threading.Event(), threading.Lock()

    def reply(message: object) -> None:
        with replying:
            send(replies, message)

    def listen() -> None:
        try:
            while True:
                order = pickle.load(orders)
                if order == STOP:
                    stop.set()
                else:
                    jobs.put(order)
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    tables = jobs.get()
    while True:
        job, cores = jobs.get()
        reply(solve_job(tables, job, reply, stop.is_set, cores))


def send(pipe: BinaryIO, message: object) -> None:
    pipe.write(pickle.dumps(message, pickle.HIGHEST_PROTOCOL))
    pipe.flush()
