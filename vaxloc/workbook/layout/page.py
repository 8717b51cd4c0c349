"""A sheet described as data."""

from __future__ import annotations

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, Literal

from vaxloc.reading.cells import Unreadable
from vaxloc.reading.spreadsheet import quoted_sheet


@dataclass(frozen=True)
class Style:
    number_format: str = "General"
    size: int = 11
    bold: bool = False
    color: str | None = None
    fill: str | None = None
    rule: str | None = None  # the colour of a line beneath
    align: Literal["left", "center", "right"] | None = None
    valign: Literal["top", "center"] | None = None
    wrap: bool = False


@dataclass(frozen=True)
class Link:
    """Text that jumps to a cell when it is clicked."""

    text: str
    sheet: str
    cell: str = "A1"

    @property
    def formula(self) -> str:
        target, text = (part.replace('"', '""') for part in (f"#{quoted_sheet(self.sheet)}!{self.cell}", self.text))
        return f'HYPERLINK("{target}","{text}")'


Value = str | int | float | bool | datetime.date | Link | Unreadable | None


@dataclass(frozen=True)
class ColumnLook:
    width: float  # in characters
    style: Style = Style()


@dataclass(frozen=True)
class Picture:
    MARGIN: ClassVar[int] = 16  # pixels left free on its left

    png: bytes
    row: int
    column: int
    width: int  # in pixels
    height: int
    description: str


@dataclass(frozen=True)
class Button:
    caption: str
    macro: str
    row: int
    column: int
    left: int = 0  # pixels from the cell's edge
    width: int = 130
    height: int = 34


@dataclass(frozen=True)
class Validation:
    """What cells of one column accept, in XlsxWriter's terms."""

    column: int
    first_row: int
    last_row: int
    options: dict[str, Any]


@dataclass
class Page:
    """Rows and columns count from 0. A cell has its column's style unless `styles` gives it another."""

    name: str
    columns: list[ColumnLook] = field(default_factory=list)
    rows: list[Sequence[Value]] = field(default_factory=list)
    styles: dict[int, dict[int, Style]] = field(default_factory=dict)  # by row, then by column
    heights: dict[int, float] = field(default_factory=dict)  # in points
    folded: dict[int, bool] = field(default_factory=dict)  # rows in a group under the row above: whether each is hidden
    merges: list[tuple[int, int, int, int]] = field(default_factory=list)  # top, left, bottom, right
    table_width: int = 0  # this many columns form a table, with filters and a frozen header
    frozen_columns: int = 0
    gridlines: bool = True
    hidden: bool = False
    tab_color: str | None = None
    printed_pages: tuple[int, int] = (1, 0)  # across and down; 0 is as many as it takes
    landscape: bool = True
    picture: Picture | None = None
    buttons: list[Button] = field(default_factory=list)
    validations: list[Validation] = field(default_factory=list)
    code_name: str = ""  # what VBA calls the sheet
    replaceable: bool = False  # a later run may write over it
    is_input: bool = False  # it goes over the sheet of its name, whoever made that
    is_wanted: bool = True  # else it is written only over its earlier self, whose rows would mislead

    def add(self, cells: Sequence[tuple[Value, Style]] = (), height: float | None = None) -> int:
        """Appends a row of styled cells and returns its number."""
        row = len(self.rows)
        self.rows.append([value for value, _ in cells])
        self.styles[row] = {column: style for column, (_, style) in enumerate(cells)}
        if height is not None:
            self.heights[row] = height
        return row

    def begins_with(self, headings: Sequence[object]) -> bool:
        """Whether they are those of its table, which may have gained columns at its end since an earlier release."""
        return len(headings) > 1 and list(headings) == list(self.rows[0][: len(headings)])

    @property
    def width(self) -> int:
        return max(len(self.columns), max(map(len, self.rows), default=0), 1)
