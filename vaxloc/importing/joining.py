"""Two files' rows as one table, joined by ID or by name. No row is lost."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from vaxloc.base.errors import InputProblem, some
from vaxloc.importing.columns import Column, Imported, rival
from vaxloc.reading.cells import Cell, cell_text, is_blank, quoted
from vaxloc.reading.fields import Sheet
from vaxloc.reading.names import fold, key

Partners = dict[int, int]  # a row of the first table -> its row in the second
_NAMED = 10
_LEVEL = re.compile(r"^\d{7}us")  # before the US Census's codes, in some of its files


def joined(first: Imported, second: Imported, sheet: Sheet) -> Imported:
    partners, how = _partners(first, second)
    matched = set(partners.values())
    alone = [row for row in range(second.rows) if row not in matched]
    places = [*(partners.get(row) for row in range(first.rows)), *alone]
    result = Imported(
        f"{first.name} and {second.name}",
        len(places),
        {name: _padded(column, len(alone)) for name, column in first.known.items()},
        [_padded(column, len(alone)) for column in first.own],
        [*first.notes, *second.notes],
        np.append(first.areas, second.areas if not (partners and len(first.areas)) else second.areas[:0]),
    )
    for name, column in second.known.items():
        _add_known(result, name, _moved(column, places), second.name, sheet)
    for column in second.own:
        _add_own(result, _moved(column, places), second.name)
    if partners:
        result.notes.append(InputProblem(f"{len(partners):,} rows of {result.name} were joined by {how}."))
    for table, rows, other in (
        (first, [row for row in range(first.rows) if row not in partners], second),
        (second, alone, first),
    ):
        result.notes += [_without_partner(table, rows, other, sheet)] if rows else []
    return result


def _texts(table: Imported, name: str) -> list[str]:
    return list(map(cell_text, table.known[name].cells)) if name in table.known else [""] * table.rows


def _partners(first: Imported, second: Imported) -> tuple[Partners, str]:
    ids, names, states = ([_texts(table, name) for table in (first, second)] for name in ("ID", "Name", "State"))
    by_id = _matching(ids[0], ids[1], [str, fold, lambda text: _LEVEL.sub("", fold(text)).lstrip("0")])
    names = [
        [name.removesuffix(f", {state}") for name, state in zip(*each, strict=True)]
        for each in zip(names, states, strict=True)
    ]
    named = [(key(names[0][a]), key(names[1][b])) for a, b in by_id.items() if names[0][a] and names[1][b]]
    # Each file may have numbered its own rows.
    disagree = 2 * sum(a in b or b in a for a, b in named) < len(named)
    # With the same columns, the files are parts of one list, in which namesakes are different places.
    if first.known.keys() == second.known.keys() and {c.heading for c in first.own} == {c.heading for c in second.own}:
        return ({} if disagree else by_id), "ID"
    by_name = _by_name(names, states)
    if by_id and not (disagree and by_name) and 2 * len(by_id) >= len(by_name):
        return by_id, "ID, though their names differ" if disagree else "ID"
    crossed = (_matching(ids[0], names[1], [fold, key]), _matching(names[0], ids[1], [fold, key]))
    return max((by_name, *crossed), key=len), "name"


def _by_name(names: list[list[str]], states: list[list[str]]) -> Partners:
    """Namesakes are told apart by their states. Names that occur once show how the other file spells those."""
    single = _matching(names[0], names[1], [fold, key])
    pairs = Counter((key(states[1][b]), key(states[0][a])) for a, b in single.items())
    ours = set(map(key, states[0]))
    spelt = {theirs: own for (theirs, own), _ in reversed(pairs.most_common())} | {own: own for own in ours}
    codes = list(map(key, states[0])), [spelt.get(key(state), key(state)) for state in states[1]]
    first, second = (
        [name and f"{name}|{code}" for name, code in zip(*each, strict=True)] for each in zip(names, codes, strict=True)
    )
    stateless = {a: b for a, b in single.items() if not (codes[0][a] and codes[1][b])}
    taken = set(stateless.values())
    return {a: b for a, b in _matching(first, second, [fold, key]).items() if b not in taken} | stateless


def _matching(first: Sequence[str], second: Sequence[str], ways: Sequence[Callable[[str], str]]) -> Partners:
    """The rows whose texts are alike in one of these ways, tried in turn, and like no other row's."""
    partners: Partners = {}
    for way in ways:
        taken = set(partners.values())
        ours = _unique({row: way(text) for row, text in enumerate(first) if row not in partners})
        theirs = _unique({row: way(text) for row, text in enumerate(second) if row not in taken})
        partners |= {row: theirs[text] for text, row in ours.items() if text in theirs}
    return partners


def _unique(texts: dict[int, str]) -> dict[str, int]:
    counts = Counter(texts.values())
    return {text: row for row, text in texts.items() if text and counts[text] == 1}


def _padded(column: Column, rows: int) -> Column:
    return replace(column, cells=[*column.cells, *[None] * rows])


def _moved(column: Column, places: Sequence[int | None]) -> Column:
    return replace(column, cells=[None if row is None else column.cells[row] for row in places])


def _differing(old: Column, new: Column) -> list[int]:
    pairs = enumerate(zip(old.cells, new.cells, strict=True))
    return [
        at for at, (a, b) in pairs if not is_blank(a) and not is_blank(b) and fold(cell_text(a)) != fold(cell_text(b))
    ]


def _filled(old: Column, new: Column) -> list[Cell]:
    return [b if is_blank(a) else a for a, b in zip(old.cells, new.cells, strict=True)]


def _add_known(result: Imported, name: str, new: Column, file: str, sheet: Sheet) -> None:
    """The first file's value stands, and the second fills its blanks."""
    column = sheet.column(name)
    if (old := result.known.get(name)) is None:
        result.known[name] = replace(new, source=f"{new.source} in {file}")
    elif old.heading != new.heading:  # they count different things, such as per day and per week
        del result.known[name]
        result.own[:0] = [
            rival(name, f"{each.heading.removeprefix(name)} as in {at} file", each.cells)
            for each, at in ((old, "the first"), (new, "a later"))
        ]
    else:
        differing, old.cells = _differing(old, new), _filled(old, new)
        if differing:
            result.own.append(replace(new, heading=f"{name} in {file}"))
        if differing and column.kind not in ("id", "text"):
            message = (
                f"The files differ in the {name} of {_labels(result, differing)}. The first file's is used, and the "
                f"other's is in the column {quoted(result.own[-1].heading)}."
            )
            result.notes.append(InputProblem(message))


def _add_own(result: Imported, new: Column, file: str) -> None:
    old = next((column for column in result.own if column.heading == new.heading), None)
    if old is None or _differing(old, new):
        result.own.append(replace(new, heading=f"{new.heading} in {file}") if old else new)
    else:
        old.cells = _filled(old, new)


def _labels(table: Imported, rows: Sequence[int]) -> str:
    ids, names = _texts(table, "ID"), _texts(table, "Name")
    labels = [f"{names[row]} ({ids[row]})" if ids[row] and names[row] else ids[row] or names[row] for row in rows]
    return some(
        [quoted(label) if label else f"number {row + 1}" for label, row in zip(labels, rows, strict=True)], _NAMED
    )


def _without_partner(table: Imported, rows: list[int], other: Imported, sheet: Sheet) -> InputProblem:
    lacking = [c for c in sheet.columns if c.name in other.known and c.name not in table.known and c.name != "ID"]
    blank = f" They stay, with {some([c.name for c in lacking])} blank." if lacking else " They stay."
    blank += "".join(f" A blank {c.name} is {c.blank}." for c in lacking if c.is_limit)
    message = f"{len(rows):,} of the rows have no partner in {other.name}: {_labels(table, rows)}.{blank}"
    return InputProblem(message, table.name)
