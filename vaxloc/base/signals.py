"""Being told to end: by Ctrl-C, by `kill` or a shutdown (SIGTERM), or by a terminal that closes (SIGHUP)."""

from __future__ import annotations

import signal
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from types import FrameType

ENDINGS = tuple(getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name))


@contextmanager
def handled(signals: Iterable[int], handler: Callable[[int, FrameType | None], None]) -> Iterator[None]:
    with ExitStack() as restoring:
        for number in signals:
            before = signal.getsignal(number)
            # Only the main thread hears signals, and a handler that Python did not install could not be put back.
            if threading.current_thread() is threading.main_thread() and before is not None:
                restoring.callback(signal.signal, number, before)
                signal.signal(number, handler)
        yield


@contextmanager
def ending_as_ctrl_c() -> Iterator[None]:
    """For a process that is vaxloc's own. A signal that it was started to ignore, as by `nohup`, stays ignored."""
    with handled([number for number in ENDINGS if signal.getsignal(number) is signal.SIG_DFL], _as_ctrl_c):
        yield


def _as_ctrl_c(_: int, frame: FrameType | None) -> None:
    handler = signal.getsignal(signal.SIGINT)
    if not callable(handler):  # a shell's background jobs ignore Ctrl-C
        raise KeyboardInterrupt
    handler(signal.SIGINT, frame)


@contextmanager
def uninterrupted() -> Iterator[None]:
    """For steps that must not stop halfway. A signal that comes meanwhile takes effect afterwards."""
    heard: list[int] = []
    try:
        with handled((signal.SIGINT, *ENDINGS), lambda number, _: heard.append(number)):
            yield
    finally:
        for number in dict.fromkeys(heard):
            signal.raise_signal(number)
