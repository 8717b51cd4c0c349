"""Two files' rows as one table, joined by ID or by name. No row is lost."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from vaxloc.base.errors import InputProblem
from vaxloc.importing.columns import ImportedColumn, ImportedTable, rival
from vaxloc.importing.request import Request
from vaxloc.reading.cells import Cell, cell_text, is_blank, quoted
from vaxloc.reading.fields import Sheet
from vaxloc.reading.geography.shapes import Shapes
from vaxloc.reading.names import fold, key
from vaxloc.text import listing, say, say_n, sentences

Partners = dict[int, int]  # a row of the first table -> its row in the second
_NAMED = 10
_LEVEL = re.compile(r"^\d{7}us")  # before the US Census's codes, in some of its files


def joined(first: ImportedTable, second: ImportedTable, request: Request) -> ImportedTable:
    """The first table's rows, and after them those of the second that have no partner."""
    files, sheet = listing([first.name, second.name]), request.sheet
    partners, how = _partners(first, second, files)
    matched = set(partners.values())
    alone = [row for row in range(second.rows) if row not in matched]
    places = [*(partners.get(row) for row in range(first.rows)), *alone]
    result = ImportedTable(
        files,
        len(places),
        {name: _padded(column, len(alone)) for name, column in first.known.items()},
        [_padded(column, len(alone)) for column in first.own],
        [*first.notes, *second.notes],
        _joined_areas(first.areas, second.areas, places),
    )
    for name, column in second.known.items():
        _add_known(result, name, _moved(column, places), second.name, sheet)
    for column in second.own:
        _add_own(result, _moved(column, places), second.name)
    if partners:
        result.notes.append(InputProblem(how))
    if unmatched := [row for row in range(first.rows) if row not in partners]:
        result.notes.append(_without_partner(first, unmatched, second, sheet))
    if alone:
        result.notes.append(_without_partner(second, alone, first, sheet))
    if alone and unmatched and not _are_alike(first, second):
        result.notes += _better_key(first, second, len(partners), request)
    return result


def _joined_areas(first: Shapes, second: Shapes, places: Sequence[int | None]) -> Shapes:
    if not len(first) and not len(second):
        return first
    areas = np.full(len(places), None, object)
    areas[: len(first)] = first
    for row, partner in enumerate(places):
        if areas[row] is None and partner is not None and len(second):
            areas[row] = second[partner]
    return areas


def _are_alike(first: ImportedTable, second: ImportedTable) -> bool:
    """With the same columns, the files are parts of one list."""
    return first.known.keys() == second.known.keys() and {c.heading for c in first.own} == {
        c.heading for c in second.own
    }


def _keys(table: ImportedTable) -> dict[str, set[str]]:
    """The values of each column that tells the rows apart and does not just number them, by its heading in the file."""
    columns = {column.heading: column for column in table.own if not column.is_rival}
    columns |= {column.heading_in_file: column for column in table.known.values() if column.heading_in_file}
    numbering, found = set(map(str, range(table.rows + 1))), {}
    for heading, column in columns.items():
        texts = [text for cell in column.cells if (text := fold(cell_text(cell)).lstrip("0"))]
        if len(set(texts)) == len(texts) and not numbering.issuperset(texts):
            found[heading] = set(texts)
    return found


def _better_key(first: ImportedTable, second: ImportedTable, joined: int, request: Request) -> list[InputProblem]:
    """The options for the two columns that would join most rows. Codes are safer than names."""
    pairs = [
        (len(ours & theirs), key(a) == key(b), any(map(str.isdigit, min(ours))), a, b)
        for (a, ours), (b, theirs) in product(_keys(first).items(), _keys(second).items())
    ]
    shared, _, _, *headings = max(pairs, default=(0, False, False, "", ""))
    if shared <= joined or 2 * shared < min(first.rows, second.rows):
        return []
    message = say_n(
        "{first} in {first_file} and {second} in {second_file} have {n} value in common. To join by it, "
        "import again with {options}",
        "{first} in {first_file} and {second} in {second_file} have {n} values in common. To join by them, "
        "import again with {options}",
        shared,
        first=quoted(headings[0]),
        first_file=first.name,
        second=quoted(headings[1]),
        second_file=second.name,
        options=" ".join(request.option("ID", heading) for heading in dict.fromkeys(headings)),
    )
    return [InputProblem(message)]


def _joined_by_id(rows: int, files: str) -> str:
    return say_n("{n} row of {files} was joined by ID.", "{n} rows of {files} were joined by ID.", rows, files=files)


def _partners(first: ImportedTable, second: ImportedTable, files: str) -> tuple[Partners, str]:
    """With a note on how they were found."""
    ids, names, states = ([table.texts(name) for table in (first, second)] for name in ("ID", "Name", "State"))
    by_id = _matching(ids[0], ids[1], [str, fold, lambda text: _LEVEL.sub("", fold(text)).lstrip("0")])
    names = [
        [name.removesuffix(f", {state}") for name, state in zip(*each, strict=True)]
        for each in zip(names, states, strict=True)
    ]
    named = [(key(names[0][a]), key(names[1][b])) for a, b in by_id.items() if names[0][a] and names[1][b]]
    # Each file may have numbered its own rows.
    disagree = 2 * sum(a in b or b in a for a, b in named) < len(named)
    if _are_alike(first, second):  # namesakes are then different places
        return ({} if disagree else by_id), _joined_by_id(len(by_id), files)
    by_name = _by_name(names, states)
    if by_id and not (disagree and by_name) and 2 * len(by_id) >= len(by_name):
        return by_id, sentences(_joined_by_id(len(by_id), files), say("But their names differ.") if disagree else None)
    crossed = (_matching(ids[0], names[1], [fold, key]), _matching(names[0], ids[1], [fold, key]))
    best = max((by_name, *crossed), key=len)
    how = say_n(
        "{n} row of {files} was joined by name.", "{n} rows of {files} were joined by name.", len(best), files=files
    )
    return best, how


def _by_name(names: list[list[str]], states: list[list[str]]) -> Partners:
    """Namesakes are told apart by their states. Names that occur once show how the other file spells those."""
    single = _matching(names[0], names[1], [fold, key])
    pairs = Counter((key(states[1][b]), key(states[0][a])) for a, b in single.items() if states[0][a] and states[1][b])
    ours = set(map(key, states[0]))
    spelt = {theirs: own for (theirs, own), _ in reversed(pairs.most_common())} | {own: own for own in ours}
    codes = list(map(key, states[0])), [spelt.get(key(state), key(state)) for state in states[1]]
    first, second = (
        [f"{name}|{code}" if name else "" for name, code in zip(*each, strict=True)]
        for each in zip(names, codes, strict=True)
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


def _padded(column: ImportedColumn, rows: int) -> ImportedColumn:
    return replace(column, cells=[*column.cells, *[None] * rows])


def _moved(column: ImportedColumn, places: Sequence[int | None]) -> ImportedColumn:
    return replace(column, cells=[None if row is None else column.cells[row] for row in places])


def _differing(old: ImportedColumn, new: ImportedColumn) -> list[int]:
    pairs = enumerate(zip(old.cells, new.cells, strict=True))
    return [
        at for at, (a, b) in pairs if not is_blank(a) and not is_blank(b) and fold(cell_text(a)) != fold(cell_text(b))
    ]


def _filled(old: ImportedColumn, new: ImportedColumn) -> list[Cell]:
    return [b if is_blank(a) else a for a, b in zip(old.cells, new.cells, strict=True)]


def _add_known(result: ImportedTable, name: str, new: ImportedColumn, file: str, sheet: Sheet) -> None:
    """The first file's value stands, and the second fills its blanks."""
    column = sheet.column(name)
    if (old := result.known.get(name)) is None:
        result.known[name] = replace(new, source=say("{source} in {file}", source=new.source, file=file))
    elif old.heading != new.heading:  # they count different things, such as per day and per week
        del result.known[name]
        for each, label in ((new, "as in a later file"), (old, "as in the first file")):  # not for the catalogue
            result.own.insert(0, rival(name, f"{each.heading.removeprefix(name)} {label}", each.cells))
    else:
        differing, old.cells = _differing(old, new), _filled(old, new)
        if differing:
            result.own.append(replace(new, heading=_heading_with_file(name, file)))
        if differing and column.kind not in ("id", "text"):
            message = say(
                "The files differ in the {column} of {rows}. The first file's is used, and the other's is in the "
                "column {heading}.",
                column=name,
                rows=_labels(result, differing),
                heading=quoted(result.own[-1].heading),
            )
            result.notes.append(InputProblem(message))


def _add_own(result: ImportedTable, new: ImportedColumn, file: str) -> None:
    old = next((column for column in result.own if column.heading == new.heading), None)
    if old is None or _differing(old, new):
        result.own.append(replace(new, heading=_heading_with_file(new.heading, file)) if old else new)
    else:
        old.cells = _filled(old, new)


def _heading_with_file(heading: str, file: str) -> str:
    return f"{heading} in {file}"  # not for the catalogue


def _labels(table: ImportedTable, rows: Sequence[int]) -> str:
    ids, names = table.texts("ID"), table.texts("Name")
    labels = [f"{names[row]} ({ids[row]})" if ids[row] and names[row] else ids[row] or names[row] for row in rows]
    pairs = zip(labels, rows, strict=True)
    return listing([quoted(label) if label else say("number {row}", row=str(row + 1)) for label, row in pairs], _NAMED)


def _without_partner(table: ImportedTable, rows: list[int], other: ImportedTable, sheet: Sheet) -> InputProblem:
    lacking = [c for c in sheet.columns if c.name in other.known and c.name not in table.known and c.name != "ID"]
    problem = say_n(
        "{n} of the rows has no partner in {file}: {rows}.",
        "{n} of the rows have no partner in {file}: {rows}.",
        len(rows),
        file=other.name,
        rows=_labels(table, rows),
    )
    if lacking:
        names = [column.name for column in lacking]
        stay = say_n("It stays, with {columns} blank.", "They stay, with {columns} blank.", len(rows), columns=names)
    else:
        stay = say_n("It stays.", "They stay.", len(rows))
    limits = [say("A blank {column} is {meaning}.", column=c.name, meaning=c.blank) for c in lacking if c.is_limit]
    return InputProblem(sentences(problem, stay, *limits), table.name)
