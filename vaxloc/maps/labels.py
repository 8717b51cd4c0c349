"""Puts labels beside points so that none covers another."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

Box = tuple[float, float, float, float]


@dataclass(frozen=True)
class Label:
    x: float
    y: float  # of the text's middle
    text: str
    anchor: str = "start"  # as in SVG
    strong: bool = False
    quiet: bool = False


def is_landmark(name: str) -> bool:
    """Nobody finds their way by a square of countryside, which a plan from a map calls "3 km south of Ash"."""
    return not re.match(r"\d+ km \S+ of ", name)


class LabelPlacer:
    """First come, first served; a label with no free side is left out."""

    def __init__(self, width: float, height: float, font_size: float, taken: Iterable[Box] = ()) -> None:
        self.width, self.height, self.font_size = width, height, font_size
        self.taken = list(taken)

    def place(
        self, x: float, y: float, radius: float, text: str, *, strong: bool = False, above_first: bool = False
    ) -> Label | None:
        ems = sum(1.0 if unicodedata.east_asian_width(letter) in "WF" else 0.56 for letter in text)
        wide, half, gap = ems * self.font_size, 0.55 * self.font_size, radius + 0.25 * self.font_size
        right, left, up, down = x + gap, x - gap, y - gap - half, y + gap + half
        beside = [(right, y, "start"), (left, y, "end")]
        centred = [(x, up, "middle"), (x, down, "middle")]
        corners = [(x, up, "start"), (x, down, "end"), (x, up, "end"), (x, down, "start")]
        for at, middle, anchor in corners[:2] + beside + centred if above_first else beside + centred + corners:
            start = at - wide * {"start": 0, "middle": 0.5, "end": 1}[anchor]
            box = (start, middle - half, start + wide, middle + half)
            if self._is_free(box):
                self.taken.append(box)
                return Label(round(at, 1), round(middle, 1), text, anchor, strong)
        return None

    def _is_free(self, box: Box) -> bool:
        left, top, right, bottom = box
        if left < 0 or top < 0 or right > self.width or bottom > self.height:
            return False
        return not any(left < r and x < right and top < b and y < bottom for x, y, r, b in self.taken)
