"""Puts labels beside points so that none covers another."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal

import pandas as pd

from vaxloc.base.arrays import Mask
from vaxloc.maps.projection import WIDTH, Frame
from vaxloc.results.figures import texts

FONT_SIZE = 29  # of a map's labels on a phone, in map units

Box = tuple[float, float, float, float]
Mark = tuple[float, float, float]  # x, y, and a dot's radius or half a square's side
# A neighbour is an open station other than the one that the map is about.
Kind = Literal["town", "station", "neighbour", "shut"]


@dataclass(frozen=True)
class Label:
    x: float
    y: float  # of the text's middle
    text: str
    anchor: str  # as in SVG
    kind: Kind
    point: tuple[int, int]  # what it names

    @property
    def has_plate(self) -> bool:
        """An open station's name is on a plate in its square's colour, so that no town's name can pass for it."""
        return self.kind in ("station", "neighbour")

    @property
    def ems(self) -> float:
        return _ems(self.text, self.kind)

    @property
    def start(self) -> float:
        """From `x` to its left edge, in ems."""
        return -self.ems * _SHARE_BEFORE[self.anchor]


_SHARE_BEFORE = {"start": 0, "middle": 0.5, "end": 1}


def _ems(text: str, kind: Kind) -> float:
    """About how wide it is. The reader's font is unknown."""
    letters = sum(map(_letter_ems, text))
    return round(letters + 0.7 if kind in ("station", "neighbour") else letters, 1)


def _letter_ems(letter: str) -> float:
    if unicodedata.east_asian_width(letter) in "WF" or letter in "mwMW…":
        return 0.95
    if letter in "fijlrtI .,'-()":
        return 0.34
    return 0.72 if letter.isupper() else 0.59


def landmarks(ids: pd.Series[Any]) -> Mask:
    """The regions to find one's way by: all but the squares of a plan made from a population grid.

    They are numbered SQ1, SQ2 and so on, or G1 and G2 beside places that have OpenStreetMap's IDs.
    """
    codes = pd.Series(texts(ids), dtype=object)
    is_from_a_map = codes.str.fullmatch(r"[nwr]\d+").any()
    return ~codes.str.fullmatch(r"G\d+" if is_from_a_map else r"SQ\d+").to_numpy(bool)


class LabelPlacer:
    """First come, first served; a label with no free side is left out."""

    def __init__(self, width: float, height: float, font_size: float, taken: Iterable[Box] = ()) -> None:
        self.width, self.height, self.font_size = width, height, font_size
        self.taken = list(taken)

    @classmethod
    def on_map(cls, frame: Frame) -> LabelPlacer:
        scale_bar = (0, frame.height - 60, 260, frame.height)
        return cls(WIDTH, frame.height, FONT_SIZE, [scale_bar])

    def keep_clear(self, marks: Iterable[Mark]) -> None:
        self.taken += [(x - size, y - size, x + size, y + size) for x, y, size in marks]

    def place(
        self, x: float, y: float, radius: float, text: str, kind: Kind = "town", *, above_first: bool = False
    ) -> Label | None:
        wide, half = _ems(text, kind) * self.font_size, 0.6 * self.font_size
        gap = radius + 0.25 * self.font_size
        right, left, up, down = x + gap, x - gap, y - gap - half, y + gap + half
        beside = [(right, y, "start"), (left, y, "end")]
        centred = [(x, up, "middle"), (x, down, "middle")]
        corners = [(x, up, "start"), (x, down, "end"), (x, up, "end"), (x, down, "start")]
        for at, middle, anchor in corners[:2] + beside + centred if above_first else beside + centred + corners:
            start = at - wide * _SHARE_BEFORE[anchor]
            box = (start, middle - half, start + wide, middle + half)
            if self.is_free(box):
                self.taken.append(box)
                return Label(round(at, 1), round(middle, 1), text, anchor, kind, (round(x), round(y)))
        return None

    def place_station(self, mark: Mark, text: str, kind: Kind = "station") -> Label | None:
        """Further off where it is crowded, since a line joins the plate to its square."""
        x, y, size = mark
        tries = (self.place(x, y, size + steps * self.font_size, text, kind) for steps in (0, 0.7, 1.5, 2.5))
        return next(filter(None, tries), None)

    def is_free(self, box: Box) -> bool:
        left, top, right, bottom = box
        if left < 0 or top < 0 or right > self.width or bottom > self.height:
            return False
        return not any(left < r and x < right and top < b and y < bottom for x, y, r, b in self.taken)
