"""A page's cells as XML. Text is written inline, so that the workbook's shared strings stay as they are."""

from __future__ import annotations

import datetime
import math
import re
from collections.abc import Mapping
from functools import cache

from xlsxwriter.utility import xl_col_to_name

from vaxloc.reading.cells import Unreadable
from vaxloc.reading.files.marks import ERROR_CODES
from vaxloc.reading.limits import MOST_LETTERS
from vaxloc.workbook.layout.page import Link, Page, Style, Value

# What XML cannot hold is written as _x0007_, so an underscore that merely looks like that is escaped as well.
# openpyxl's `escape` leaves out that underscore, several control characters and the halves of broken emoji.
_SPECIAL = re.compile(r"[&<>\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")
_ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#13;"}


def _escaped(text: str) -> str:
    return _SPECIAL.sub(lambda found: _ENTITIES.get(found[0]) or f"_x{ord(found[0]):04X}_", text)


def _text(text: str) -> str:
    spaces = ' xml:space="preserve"' if text != text.strip() or "\n" in text else ""
    return f' t="inlineStr"><is><t{spaces}>{_escaped(text[:MOST_LETTERS])}</t></is></c>'


def _content(value: Value, from_1904: bool) -> str:
    """What follows a cell's address and style."""
    if isinstance(value, bool):
        return f' t="b"><v>{int(value)}</v></c>'
    if isinstance(value, str):
        return _text(value)
    if isinstance(value, Link):
        return f' t="str"><f>{_escaped(value.formula)}</f><v>{_escaped(value.text)}</v></c>'
    if isinstance(value, Unreadable):
        return f' t="e"><v>{value.text if value.text in ERROR_CODES.values() else "#N/A"}</v></c>'
    if isinstance(value, datetime.date):
        from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, to_excel

        return f"><v>{int(to_excel(value, MAC_EPOCH if from_1904 else WINDOWS_EPOCH))}</v></c>"
    if value is None or math.isnan(value):
        return "/>"
    return f"><v>{value}</v></c>" if math.isfinite(value) else ' t="e"><v>#NUM!</v></c>'


def rows_xml(page: Page, numbers: Mapping[Style, int], from_1904: bool = False) -> bytes:
    """`numbers` gives each style's place among the workbook's cell formats. Old Macs count days from 1904."""
    letters = [xl_col_to_name(column) for column in range(page.width)]
    usual = [numbers[column.style] for column in page.columns]
    usual += [numbers[Style()]] * (len(letters) - len(usual))
    text, folding = cache(_text), _folding(page)
    rows = []
    for index, row in enumerate(page.rows):
        own, styles, number = page.styles.get(index, {}), usual, index + 1
        if own:
            styles = [numbers[own[column]] if column in own else style for column, style in enumerate(usual)]
        cells = []
        for column, value in enumerate(row):
            if value is None or value == "":
                if column in own:
                    cells.append(f'<c r="{letters[column]}{number}" s="{styles[column]}"/>')
            else:
                content = text(value) if type(value) is str else _content(value, from_1904)
                cells.append(f'<c r="{letters[column]}{number}" s="{styles[column]}"{content}')
        height = f' ht="{page.heights[index]:g}" customHeight="1"' if index in page.heights else ""
        rows.append(f'<row r="{number}"{height}{folding.get(index, "")}>{"".join(cells)}</row>'.encode())
    return b"".join(rows)


def _folding(page: Page) -> dict[int, str]:
    """The attributes of the rows in groups, and of the row above each group that hides any."""
    attributes, above = {}, 0
    for row, is_hidden in sorted(page.folded.items()):
        above = above if row - 1 in page.folded else row - 1
        attributes[row] = ' hidden="1" outlineLevel="1"' if is_hidden else ' outlineLevel="1"'  # not for the catalogue
        # LibreOffice takes this mark to be that of the group above, and would hide an open one. Excel does without.
        if is_hidden and page.folded.get(above - 1, True):
            attributes[above] = ' collapsed="1"'
    if page.folded and page.folded[last := max(page.folded)]:
        attributes[last + 1] = ' collapsed="1"'
    return attributes
