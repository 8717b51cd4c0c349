"""The colours, styles and sizes that all sheets share."""

from __future__ import annotations

import math
import textwrap
from dataclasses import replace

from vaxloc.workbook.layout.page import Page, Style, Value

NAVY, TEAL, GREY, AMBER, RED = "#1F3A5F", "#1B7F79", "#5F6B76", "#8A5300", "#B3261E"
LINE, PALE, CREAM = "#D5DBE1", "#EAF0F6", "#FFF9E5"

PLAIN = Style()
TEXT = Style("@")
DATE = Style("yyyy-mm-dd")
WHOLE = Style("#,##0")
DECIMAL = Style("#,##0.0")
SHARE = Style("0%")
HEADER = Style(bold=True, color="#FFFFFF", fill=NAVY, align="left", valign="center", wrap=True)
# The star is only shown. The cell keeps the bare name, which programs and formulas look for.
STARRED = '@" *"'
REQUIRED_HEADER = replace(HEADER, number_format=STARRED, fill=AMBER)
GROUP = Style(bold=True, color=NAVY, fill=PALE, valign="center")
TITLE = Style(size=18, bold=True, color=NAVY, valign="center", wrap=True)
SECTION = Style(size=12, bold=True, color=NAVY, rule=NAVY)
PROSE = Style(valign="top", wrap=True)
LEAD = replace(PROSE, size=13)
QUIET = replace(PROSE, color=GREY)
RULED = Style(rule=LINE, valign="center", wrap=True)
LINK = replace(RULED, color="#0B5CAD", bold=True)

ROW_HEIGHT = 15.0
TALLEST_ROW = 409.0


def pixels(width: float) -> int:
    """A column's width on screen."""
    return round(width * 7) + 5


def text_height(text: str, width: float, style: Style = PLAIN) -> float:
    """The row height that shows all of a wrapped text. Excel does not work it out for merged cells."""
    per_line = max(int(width * (1.0 if style.bold else 1.08) * 11 / style.size), 1)
    lines = sum(len(textwrap.wrap(line, per_line)) or 1 for line in text.split("\n"))
    return min(math.ceil(lines * style.size * 1.34) + 3, TALLEST_ROW)


def add_paragraph(page: Page, text: str, style: Style, last: int, label: tuple[Value, Style] | None = None) -> None:
    """Adds wrapped text that reaches to column `last`, after a label in the first column if one is given."""
    first = 0 if label is None else 1
    width = sum(column.width for column in page.columns[first : last + 1])
    # A text too long for the tallest row goes on in the next.
    most = int(width * 20)
    for piece in [text] if len(text) <= most else textwrap.wrap(text, most):
        height = text_height(piece, width, style)
        if label is not None and isinstance(label[0], str):
            height = max(height, text_height(label[0], page.columns[0].width, label[1]))
        row = page.add([*([label] if label else []), (piece, style), *[(None, style)] * (last - first)], height)
        if last > first:
            page.merges.append((row, first, row, last))
        if label is not None:
            label = (None, label[1])


def add_section(page: Page, heading: str, last: int) -> None:
    page.add([(heading, SECTION), *[(None, SECTION)] * last], height=26)
    page.add(height=4)
