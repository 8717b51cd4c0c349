"""The time limit, and the planner's wish to stop."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import dataclass, replace


class OutOfTime(Exception):
    """The clock ran out in the middle of a step that has nothing to show."""


def _never() -> bool:
    return False


@dataclass(frozen=True)
class Clock:
    deadline: float
    stop: Callable[[], bool] = _never
    started: float = 0.0
    now: Callable[[], float] = time.monotonic

    @staticmethod
    def of(seconds: float, stop: Callable[[], bool] | None = None, now: Callable[[], float] = time.monotonic) -> Clock:
        started = now()
        return Clock(started + seconds, stop or _never, started, now)

    @property
    def elapsed(self) -> float:
        return self.now() - self.started

    @property
    def left(self) -> float:
        return 0.0 if self.stop() else max(0.0, self.deadline - self.now())

    @property
    def up(self) -> bool:
        return self.left <= 0

    def share(self, fraction: float) -> Clock:
        """A clock for part of the time that is left."""
        return replace(self, deadline=self.deadline - (1 - fraction) * self.left)

    def at_least(self, seconds: float) -> Clock:
        """A clock with so much time left, for the work that ends a run."""
        return replace(self, deadline=max(self.deadline, self.now() + seconds))

    def check(self) -> None:
        if self.up:
            raise OutOfTime

    def until(self, done: Callable[[], bool]) -> Clock:
        return replace(self, stop=lambda: self.stop() or done())
