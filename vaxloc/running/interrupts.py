"""Ctrl-C as a request that is noted, rather than an exception that could land between a plan and its keeper."""

from __future__ import annotations

import contextlib
import signal
import time
from collections.abc import Iterator

from vaxloc.base.signals import handled

# People double-tap, and wrappers such as `timeout` pass on a Ctrl-C that the terminal has already delivered.
ECHO_SECONDS = 1.0


class Interrupts:
    def __init__(self) -> None:
        self._times: list[float] = []

    def __call__(self, *_: object) -> None:
        self._times.append(time.monotonic())

    @property
    def asked(self) -> bool:
        return bool(self._times)

    @property
    def insisted(self) -> bool:
        return self.asked and self._times[-1] - self._times[0] > ECHO_SECONDS


@contextlib.contextmanager
def noting_ctrl_c() -> Iterator[Interrupts]:
    """Nested uses share one record, so that the inner one knows of a Ctrl-C from before it began."""
    before = signal.getsignal(signal.SIGINT)
    interrupts = before if isinstance(before, Interrupts) else Interrupts()
    with handled([signal.SIGINT], interrupts):
        yield interrupts
