"""Axes and the colour scale of journeys."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from vaxloc.results.own_values import TOLERANCE
from vaxloc.text import Message
from vaxloc.text.formats import plain

# Each is darker than the last, so the order survives colour blindness and a black-and-white printer.
JOURNEY_COLOURS = ("#fdf3dc", "#fbe0b2", "#f7c391", "#ee9f77", "#d9736a", "#a84867", "#62285c")
# Cool against the warm journeys: regions where most are left out, where some are, and those that a team visits.
STATUS_COLOURS = {
    Message("Most left out"): "#6b5bd6",
    Message("Some left out"): "#c3bbf2",
    Message("Visited by a team"): "#4fb286",
}
ROUTE_COLOUR = "#0b5d3b"
NOBODY_COLOUR = "#dcdfe3"
LAND_COLOUR, SEA_COLOUR = "#efefec", "#dce8f0"
STATION_COLOUR = "#12455c"


def round_step(least: float, steps: Sequence[float] = (1, 2, 5, 10)) -> float:
    """The smallest round number that is at least this."""
    if not least > 0:
        return 1.0
    power = 10.0 ** math.floor(math.log10(least))
    return next(float(f"{step * power:.6g}") for step in steps if step * power >= least * (1 - 1e-9))


@dataclass(frozen=True)
class Axis:
    """From 0 to a round number."""

    step: float
    steps: int

    @classmethod
    def up_to(cls, top: float, *, most: int = 5, whole: bool = False) -> Axis:
        step = max(round_step(top / most), 1.0 if whole else 0.0)
        return cls(step, max(math.ceil(top / step - 1e-9), 1))

    @property
    def top(self) -> float:
        return self.step * self.steps

    def at(self, value: float) -> float:
        """How far along, in percent."""
        return round(100 * min(value / self.top, 1.0), 1)

    @property
    def ticks(self) -> list[tuple[float, str]]:
        return [(self.at(n * self.step), plain(n * self.step)) for n in range(self.steps + 1)]


@dataclass(frozen=True)
class JourneyScale:
    """Bands of distance. A journey exactly on a limit belongs to the band below, as with the radius."""

    limits: tuple[float, ...]

    @classmethod
    def fitting(cls, scenarios: Sequence[NDArray[np.float64]]) -> JourneyScale:
        """One scale for all these scenarios' journeys: even bands, or widening ones when they differ greatly."""
        tops = [float(np.quantile(each, 0.98, method="higher")) for each in scenarios if len(each)]
        tops = [top for top in tops if top > 0] or [1.0]
        bands = len(JOURNEY_COLOURS)
        if max(tops) <= 3 * min(tops):
            step = round_step(max(tops) / bands, (1, 2, 2.5, 5, 10))
            count = min(math.ceil(max(tops) / step - 1e-9), bands - 1)  # the darkest is kept for the exceptions
            return cls(tuple(float(f"{step * n:.6g}") for n in range(1, count + 1)))
        steps = (1, 1.5, 2, 3, 4, 5, 7.5, 10)
        wanted = np.geomspace(min(tops) / 3, max(tops) * 0.7, bands - 1)
        return cls(tuple(sorted({round_step(float(limit) * 0.9, steps) for limit in wanted})))

    @property
    def colours(self) -> list[str]:
        picks = np.linspace(0, len(JOURNEY_COLOURS) - 1, len(self.limits) + 1)
        return [JOURNEY_COLOURS[round(pick)] for pick in picks]

    @property
    def legend(self) -> list[tuple[str, str]]:
        """Each colour with the distance at which it begins."""
        return list(zip(self.colours, map(plain, (0, *self.limits)), strict=True))

    def band(self, distance: NDArray[np.float64]) -> NDArray[np.intp]:
        return np.searchsorted(self.limits, distance - TOLERANCE)
