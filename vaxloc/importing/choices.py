"""The columns that the planner names: by a heading, or by a letter where no heading has that name."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from vaxloc.importing.header import FoundHeader
from vaxloc.importing.request import Request
from vaxloc.importing.sources import file_and_part
from vaxloc.reading.cells import column_letters
from vaxloc.reading.layout.headings import WHOLE_GROUP
from vaxloc.reading.layout.matching import IGNORED
from vaxloc.reading.names import key


@dataclass(frozen=True)
class Choice:
    name: str  # the schema's
    typed: str
    columns: list[int]  # several if the heading is not clear
    is_letter: bool  # which any file has, unless the file's name stands before it


def choices_in(path: Path, found: FoundHeader, request: Request) -> list[Choice]:
    """Those of the request that this table has a column for."""
    letters = {column_letters(column): column for column in found.stacks}
    files = {key(path.name), key(str(path)), key(file_and_part(path)[0].name)}
    choices = []
    for name, typed in request.choices:
        if typed == IGNORED:
            continue
        file, _, letter = typed.rpartition("#")
        if columns := _headed(found, typed):
            choices.append(Choice(name, typed, columns, is_letter=False))
        elif letter.upper() in letters and (not file or key(file) in files):
            choices.append(Choice(name, typed, [letters[letter.upper()]], is_letter=not file))
    return choices


def _headed(found: FoundHeader, typed: str) -> list[int]:
    """A heading over several rows answers to all its texts together, to each, and to those above a Total."""
    stacks = {column: list(stack.values()) for column, stack in found.stacks.items() if stack}
    spellings: tuple[dict[int, list[str]], ...] = (
        {column: [found.header.headings[column].text, " ".join(texts)] for column, texts in stacks.items()},
        {column: [" ".join(texts[:-1])] for column, texts in stacks.items() if key(texts[-1]) in WHOLE_GROUP},
        stacks,
    )
    ways: tuple[Callable[[str], str], ...] = (str, lambda text: key(text) or text)
    for texts in spellings:
        for way in ways:
            if columns := [column for column in texts if way(typed) in map(way, texts[column])]:
                return columns
    return []
