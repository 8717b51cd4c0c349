"""A timeline as a picture for mail. Its title and legend stay text, beside it."""

from __future__ import annotations

import numpy as np
from PIL import Image

from vaxloc.maps.pen import FINE, Pen, png_bytes
from vaxloc.report.timelines import Timeline
from vaxloc.text import say

_WIDTH, _HEIGHT = 760, 330
_LEFT, _TOP, _RIGHT, _BOTTOM = 80, 18, 742, 290
_GREY, _DASH = "#5b6572", 12


def timeline_png(chart: Timeline) -> bytes:
    image = Image.new("RGB", (_WIDTH * FINE, _HEIGHT * FINE), "white")
    pen = Pen(image)
    for at, text in chart.levels:
        y = _BOTTOM - at / 100 * (_BOTTOM - _TOP)
        pen.line([_LEFT, y, _RIGHT, y], "#dfe3e8" if at else _GREY, 1)
        pen.text(_LEFT - 8, y, text, _GREY, "rm")
    pen.text(_LEFT - 14, _BOTTOM + 24, say("Week"), _GREY, "rm")
    for at, text in chart.ticks:
        pen.text(_LEFT + at / 100 * (_RIGHT - _LEFT), _BOTTOM + 24, text, _GREY, "mm")
    for series in chart.series:
        points = (np.array(series.points) / 100 * (_RIGHT - _LEFT, _BOTTOM - _TOP) + (_LEFT, _TOP)).ravel().tolist()
        if series.kind == "area":
            pen.polygon(points, series.colour)
        elif series.kind == "line":
            pen.line(points, series.colour, 3.5)
        else:  # a straight line
            start, end = np.array(points[:2]), np.array(points[-2:])
            length = float(np.linalg.norm(end - start))
            for along in np.arange(0, length - _DASH, 2 * _DASH):
                ends = [start + (end - start) * at / length for at in (along, along + _DASH)]
                pen.line(np.ravel(ends).tolist(), series.colour, 2.5)
    return png_bytes(image.reduce(FINE))
