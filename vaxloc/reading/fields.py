"""How a table is declared to the reader: its columns, their names and their kinds."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

from vaxloc.text import Message

# A week is a number or a date.
Kind = Literal[
    "id", "text", "whole", "number", "percent", "latitude", "longitude", "choice", "yes/no", "list", "date", "week"
]
# What a number stands for. It decides which units may follow it, and whether 1,200 can be read without asking.
Measure = Literal["", "count", "weight", "money", "distance", "seconds"]


@dataclass(frozen=True, eq=False)
class Field:
    """A column or a setting."""

    name: str
    kind: Kind
    help: Message | None = None
    choices: tuple[str, ...] = ()
    default_choice: str = ""  # what an empty cell is read as
    aliases: tuple[str, ...] = ()
    least: float = 0
    most: float = 1e15
    measure: Measure = ""
    is_limit: bool = False  # a plan without it looks right, so its absence would go unnoticed
    on_request: bool = False  # read only where another column calls for it; else it is the planner's own
    blank_words: tuple[str, ...] = ()  # read as an empty cell. Released workbooks have them, so none may go.
    # These are only shown. A `str` is a value as it is typed, which is the same in every language.
    blank: Message | str = ""  # what an empty cell means
    unit: Message | None = None
    example: Message | str = ""
    is_required: bool = False  # in the usual plan; the help says what can stand in for it

    @property
    def is_text(self) -> bool:
        return self.kind in ("id", "text", "choice", "list", "date", "week")

    @property
    def counts_people(self) -> bool:
        return self.kind == "whole" or self.measure == "count"

    @property
    def adds_up(self) -> bool:
        return self.counts_people or self.measure in ("weight", "money")


@dataclass(frozen=True, eq=False)
class Sheet:
    name: str
    help: Message
    columns: tuple[Field, ...]
    required: bool = False
    aliases: tuple[str, ...] = ()
    is_wide: bool = False  # its columns also answer to the headings of published tables

    @cached_property
    def wide(self) -> Sheet:
        return replace(self, is_wide=True)

    def column(self, name: str) -> Field:
        return next(column for column in self.columns if column.name == name)
