"""A table's columns as typed values, each with the problems of its cells."""

from __future__ import annotations

import datetime
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from vaxloc.base.arrays import Mask
from vaxloc.base.errors import InputLog, InputProblem
from vaxloc.reading.cells import Cell, Unreadable, address, cell_text, cell_texts, is_blank, quoted
from vaxloc.reading.fields import Field
from vaxloc.reading.layout.table import InputTable
from vaxloc.reading.names import fold, key, suggestion
from vaxloc.reading.numbers.column import Fault, NumberStyle, date_fault, o_remark, read_numbers, unreadable_fault
from vaxloc.reading.vocabulary import meanings, words
from vaxloc.text import Message, listing, say, say_n, sentences

HEADING = -1  # the position of a problem with the whole column
_STATUSES = meanings(words("statuses")["meanings"])
_ROUNDED_ID = re.compile(r"\d[.,]\d+E\+\d\d")
_AS_TEXT = Message("Format the column as text and enter it again.")


@dataclass
class Typed:
    """A table's values. Problems are kept by column, since they count only if a scenario uses the column."""

    table: InputTable
    frame: pd.DataFrame
    problems: dict[str, dict[int, InputProblem]] = field(default_factory=dict)  # by column, then by position

    def problem(self, name: str, position: int, message: str, kind: str) -> InputProblem:
        """A problem with the cell of a column in the row at `position`."""
        return self.table.problem(position, self.table.columns[name], message, kind)

    def fault(self, name: str, position: int, fault: Fault) -> None:
        problem = self.problem(name, position, fault.message, f"{name}: {fault.kind}")
        self.problems.setdefault(name, {}).setdefault(position, problem)

    def require(self, name: str, message: str) -> None:
        """Each empty cell of the column is a fault."""
        for position in np.flatnonzero(self.blanks(name)).tolist():
            self.fault(name, position, Fault("blank", message))

    def all_problems(self) -> list[InputProblem]:
        """Column by column, from the top."""
        return [found[position] for found in self.problems.values() for position in sorted(found)]

    def repeats(self, name: str, values: Iterable[str]) -> Iterator[tuple[int, str]]:
        """The position of each value that came before, with the cell in which it first did. Blanks do not count."""
        first: dict[str, int] = {}
        for position, value in enumerate(values):
            if value and (earlier := first.setdefault(value, position)) != position:
                yield position, self.table.address(earlier, self.table.columns[name])

    def heading_fault(self, name: str, message: str) -> None:
        problem = InputProblem(message, self.table.name, self.table.heading_cell(self.table.columns[name]), name)
        self.problems.setdefault(name, {})[HEADING] = problem

    def has_percent_sign(self, name: str, position: int) -> bool:
        return "%" in cell_text(self.table.cell(self.table.rows[position], self.table.columns[name]))

    def blanks(self, name: str) -> Mask:
        """Which cells of a column are empty, as against wrong."""
        values = self.frame[name]
        blank = np.array(values.isna() if values.dtype == np.float64 else values == "")
        blank[[position for position in self.problems.get(name, ()) if position != HEADING]] = False
        return blank


def read_table(table: InputTable, style: NumberStyle, log: InputLog) -> Typed:
    typed = Typed(table, pd.DataFrame(index=pd.RangeIndex(len(table.rows))))
    for column in table.sheet.columns:
        if not column.on_request:
            read_column(typed, column, style, log)
    return typed


def read_column(typed: Typed, column: Field, style: NumberStyle, log: InputLog) -> None:
    """Add a column to the frame: blank throughout, if the table does not have it."""
    table = typed.table
    index = table.columns.get(column.name)
    if index is None:
        typed.frame[column.name] = column.default_choice if column.is_text else np.nan
        return
    cells = table.cells(index)
    faults = unmerge(table, index, cells, column)
    if column.is_text:
        texts, text_faults = read_texts(cells, column)
        typed.frame[column.name] = pd.Series(texts, dtype=str)
        faults |= text_faults
        if "candidate" in column.choices:
            _note_statuses(table, index, cells, log)
    else:
        numbers = read_numbers(cells, column, style_under(table, index, column, style))
        note_qualifier(table, index, column, log)
        typed.frame[column.name] = numbers.values
        faults |= numbers.faults
        log.notes += [table.problem(at, index, remark, "reading") for at, remark in numbers.remarks.items()]
    for position in sorted(faults):
        typed.fault(column.name, position, faults[position])


def style_under(table: InputTable, index: int, column: Field, style: NumberStyle) -> NumberStyle:
    """How to read the numbers under a heading."""
    said = table.qualifier(index, column)
    return replace(style, likely_mark=table.grid.decimal_mark, factor=said.factor, negative=said.negative)


def note_qualifier(table: InputTable, index: int, column: Field, log: InputLog) -> None:
    """What a heading says that cannot be applied. A planner who chose the column knows it."""
    said, heading = table.qualifier(index, column), table.heading(index)
    if said.reads_o:
        message = o_remark(heading)
    elif said.rest and (column.counts_people or column.measure == "distance") and column.name not in table.chosen:
        message = say(
            "{heading} is read as {name}, with no regard to {rest}. If that is what you mean, head the "
            'column "{name}".',
            heading=quoted(heading),
            name=column.name,
            rest=quoted(said.rest),
        )
    else:
        return
    if table.is_filled(index):
        log.note(message, table.name, table.heading_cell(index), "qualifier")


def _note_statuses(table: InputTable, index: int, cells: Sequence[Cell], log: InputLog) -> None:
    texts = dict.fromkeys(map(cell_text, dict.fromkeys(cells)))
    if working := [text for text in texts if _STATUSES.get(key(text[:60])) == "candidate"]:
        message = say_n(
            "Status {texts} was read as candidate, so the plan may leave such a station unused. "
            'Type "must open" for one that it has to use.',
            "The statuses {texts} were read as candidate, so the plan may leave such a station unused. "
            'Type "must open" for one that it has to use.',
            len(working),
            texts=[quoted(text) for text in working],
        )
        log.notes.append(table.problem(list(map(cell_text, cells)).index(working[0]), index, message, "status"))


def unmerge(table: InputTable, index: int, cells: list[Cell], column: Field) -> dict[int, Fault]:
    """Text merged over several rows holds for each. A merged number could be each row's, or shared among them."""
    faults: dict[int, Fault] = {}
    ranges = [(top, bottom) for top, left, bottom, _ in table.grid.merged if left == index and bottom > top]
    for top, bottom in ranges:
        if not table.header.last_row < top < len(table.grid.rows) or is_blank(value := table.cell(top, index)):
            continue
        for position in range(*np.searchsorted(table.rows, (top + 1, bottom + 1))):
            if column.is_text:
                cells[position] = value
            else:
                said = say("{name} is merged with {cell}.", name=column.name, cell=address(top, index))
                faults[position] = Fault("merged", sentences(said, say("Unmerge it and give each row its number.")))
    return faults


def read_texts(cells: Sequence[Cell], column: Field) -> tuple[list[str], dict[int, Fault]]:
    texts, faults, types = cell_texts(cells), {}, set(map(type, cells))
    if Unreadable in types or (column.kind == "id" and (types != {str} or "E+" in "".join(texts))):
        for position, cell in enumerate(cells):
            if (type(cell) is not str or "E+" in cell) and (fault := _text_fault(cell, column)):
                texts[position], faults[position] = "", fault
    if column.choices:
        choices = {text: choose(text, column) for text in set(texts)}
        for position, text in enumerate(texts):
            choice = choices[text]
            texts[position] = choice if isinstance(choice, str) else column.default_choice
            if isinstance(choice, Fault):
                faults[position] = choice
    return texts, faults


def _text_fault(cell: Cell, column: Field) -> Fault | None:
    if isinstance(cell, Unreadable):
        return unreadable_fault(cell)
    if column.kind != "id":
        return None
    if isinstance(cell, datetime.date | datetime.time | datetime.timedelta):
        return date_fault(cell, column, str(_AS_TEXT))
    if (isinstance(cell, float) and abs(cell) >= 1e15) or (isinstance(cell, str) and _ROUNDED_ID.fullmatch(cell)):
        said = say(
            "{name} {text} is a number so long that its last digits are lost.", name=column.name, text=quoted(cell)
        )
        return Fault("long", sentences(said, _AS_TEXT))
    return None


def choose(text: str, column: Field) -> str | Fault:
    """The listed value that `text` names."""
    if not text:
        return column.default_choice
    choices = column.choices or ("yes", "no")
    typed = key({".": "point", ",": "comma"}.get(text, text)) if not text.startswith("-") else ""
    for choice in choices:
        if typed in map(key, (choice, *words("names")["values"].get(choice, ()))):
            return choice
    if _STATUSES.get(typed) in choices:
        return _STATUSES[typed]
    listed = listing(choices, len(choices), "or")
    said = say("{name} {text} must be {choices}.", name=column.name, text=quoted(text), choices=listed)
    return Fault("choice", sentences(said, suggestion(text, choices)))


def spell_alike(name: str, frames: Sequence[pd.DataFrame]) -> None:
    """Texts of this column that differ only in case or spacing get the commonest spelling, whatever their order."""
    counts = Counter(text for frame in frames for text in frame[name].tolist())
    best: dict[str, str] = {}
    for text in sorted(counts, key=lambda t: (-counts[t], t.isupper(), t.islower(), len(t), t)):
        best.setdefault(fold(text), " ".join(text.split()))
    spellings = {text: best[fold(text)] for text in counts}
    for frame in frames:
        frame[name] = pd.Series([spellings[text] for text in frame[name].tolist()], dtype=str)


class Ids:
    """The IDs of a sheet, for looking up those that other sheets refer to."""

    def __init__(self, typed: Typed, *, or_names: bool = False) -> None:
        self._hold(typed.frame, typed.table.sheet.name, or_names)

    @classmethod
    def of_frame(cls, frame: pd.DataFrame, sheet: str) -> Ids:
        """It finds names too."""
        ids = cls.__new__(cls)
        ids._hold(frame, sheet, or_names=True)
        return ids

    def _hold(self, frame: pd.DataFrame, sheet: str, or_names: bool) -> None:
        self.sheet, self._or_names, self._frame = sheet, or_names, frame
        self.texts: list[str] = frame["ID"].tolist()
        self._positions = {text: position for position, text in enumerate(self.texts) if text}

    def __contains__(self, text: object) -> bool:
        return text in self._positions

    def __len__(self) -> int:
        return len(self.texts)

    def find(self, text: str) -> int:
        """The row position of an ID, or -1. Case, spacing and a trailing .0 are forgiven where only one ID fits."""
        if (position := self._positions.get(text)) is None:
            position = self._loose.get(_loosely(text))
        if position is None and self._or_names and len(named := self._by_name.get(fold(text), [])) == 1:
            return named[0]
        return -1 if position is None else position

    def spelt(self, text: str) -> str:
        """The ID or the name that `find` takes it for, as the sheet has it; or nothing."""
        if (position := self.find(text)) < 0:
            return ""
        is_id = _loosely(text) == _loosely(self.texts[position])
        return self.texts[position] if is_id else self.name_at(position)

    def name_at(self, position: int) -> str:
        return str(self._frame["Name"].iloc[position])

    def unknown_name(self, text: str) -> Fault:
        """As `unknown`, where a name would have done too."""
        if (fault := self.unknown(text)).kind != "unknown ID":
            return fault
        said = say("{text} is neither an ID nor a name on the {sheet} sheet.", text=quoted(text), sheet=self.sheet)
        names = [name for name in self._frame["Name"].tolist() if name]
        return Fault(fault.kind, sentences(said, suggestion(text, names) or say("Correct it, or add it there.")))

    @cached_property
    def _loose(self) -> dict[str, int]:
        found: dict[str, int] = {}
        for text, position in self._positions.items():
            found[_loosely(text)] = -1 if _loosely(text) in found else position
        return found

    @cached_property
    def _without_zeros(self) -> dict[str, str]:
        return {text.lstrip("0"): text for text in self._positions}

    @cached_property
    def _by_name(self) -> dict[str, list[int]]:
        found: dict[str, list[int]] = {}
        for position, name in enumerate(self._frame["Name"].tolist()):
            if name:
                found.setdefault(fold(name), []).append(position)
        return found

    def unknown(self, text: str) -> Fault:
        """What is wrong with a text that `find` does not find."""
        cell = {"text": quoted(text), "sheet": self.sheet}
        if padded := self._without_zeros.get(text.lstrip("0")):
            said = say("{text} is not an ID on the {sheet} sheet, but {id} is.", id=quoted(padded), **cell)
            fix = say("Leading zeros were probably lost: format both columns as text and enter the IDs again.")
            return Fault("leading zeros", sentences(said, fix))
        if named := [quoted(self.texts[position]) for position in self._by_name.get(fold(text), ())]:
            message = say_n(
                "{text} is not an ID on the {sheet} sheet, but a name. Use its ID, {ids}.",
                "{text} is not an ID on the {sheet} sheet, but the name of {ids}. Use the ID.",
                len(named),
                ids=named,
                **cell,
            )
            return Fault("name for ID", message)
        return Fault(
            "unknown ID", say("{text} is not an ID on the {sheet} sheet. Correct it, or add it there.", **cell)
        )


def _loosely(text: str) -> str:
    return re.sub(r"^(\d+)[.,]0$", r"\1", fold(text))


def resolve(typed: Typed, name: str, ids: Ids) -> None:
    """Spell a column of references as the sheet that they refer to does. Unknown ones become problems, and blank."""
    texts: list[str] = typed.frame[name].tolist()
    found = {text: ids.find(text) for text in set(texts) if text}
    unknown = {text: ids.unknown(text) for text, position in found.items() if position < 0}
    for position, text in enumerate(texts):
        if text in unknown:
            typed.fault(name, position, unknown[text])
    typed.frame[name] = pd.Series([ids.texts[found[t]] if found.get(t, -1) >= 0 else "" for t in texts], dtype=str)
