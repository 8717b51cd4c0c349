"""The time limit, and the planner's wish to stop."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace


def _never() -> bool:
    return False


@dataclass(frozen=True)
class Clock:
    deadline: float
    stop: Callable[[], bool] = _never
    started: float = field(default_factory=time.monotonic)

    @staticmethod
    def of(seconds: float, stop: Callable[[], bool] | None = None) -> Clock:
        return Clock(time.monotonic() + seconds, stop or _never)

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self.started

    @property
    def left(self) -> float:
        return 0.0 if self.stop() else max(0.0, self.deadline - time.monotonic())

    @property
    def up(self) -> bool:
        return self.left <= 0

    def share(self, fraction: float) -> Clock:
        """A clock for part of the time that is left."""
        return replace(self, deadline=self.deadline - (1 - fraction) * self.left)

    def until(self, done: Callable[[], bool]) -> Clock:
        return replace(self, stop=lambda: self.stop() or done())
