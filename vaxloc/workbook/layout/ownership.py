"""Which sheets a run may write over.

A sheet that vaxloc wrote carries a defined name of its own. Excel, LibreOffice and libraries all keep such a name when
they save, and it vanishes with the sheet. A copy carries it too, so a sheet must also have a name that vaxloc gives:
renaming a result sheet keeps it.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from itertools import chain, count

from vaxloc.study.schema import RECORD_SHEET
from vaxloc.text import say
from vaxloc.workbook.layout.page import Page

MAP_NAME = "vaxloc map"


def written_before(name: str, marked: Collection[str]) -> str | None:
    """The sheet that an earlier run wrote for this page."""
    given = re.compile(re.escape(name) + r"( \(vaxloc( \d+)?\))?", re.IGNORECASE)
    return min(filter(given.fullmatch, marked), key=len, default=None)


def to_write(pages: Sequence[Page], marked: Collection[str]) -> list[Page]:
    return [page for page in pages if page.is_wanted or written_before(page.name, marked)]


def sheet_for(name: str, sheets: Collection[str], marked: Collection[str]) -> str:
    """Where a page goes: over its earlier self, or else under a name that the planner has not used."""
    if earlier := written_before(name, sheets if name == RECORD_SHEET else marked):
        return earlier
    taken = {sheet.casefold() for sheet in sheets}
    names = chain([name, f"{name} (vaxloc)"], (f"{name} (vaxloc {number})" for number in count(2)))
    return next(free for free in names if free.casefold() not in taken)


def moved_note(name: str, sheet: str) -> list[str]:
    if name.casefold() == sheet.casefold():
        return []
    return [
        say('You have a sheet of your own called "{own}", so vaxloc\'s is called "{sheet}".', own=name, sheet=sheet)
    ]


def taken_over_note(sheet: str) -> str:
    return say('"{sheet}" now holds a table of your own, so it stays as it is, with the old figures.', sheet=sheet)
