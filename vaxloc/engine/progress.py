"""What a running search tells its caller."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Progress:
    objective: str
    value: float | None  # of the best plan so far
    bound: float | None
    seconds: float

    @property
    def gap(self) -> float | None:
        """How far the value is from the bound, as a share of the value."""
        if self.value is None or self.bound is None:
            return None
        return abs(self.value - self.bound) / max(abs(self.value), 1e-9)
