"""Where a table is not clear: its first rows as they were read, and the options that would settle it."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from rich.cells import cell_len, set_cell_size

from vaxloc.base.errors import InputError
from vaxloc.importing.contents import Contents, parts_of
from vaxloc.importing.request import GEOMETRY, Request
from vaxloc.importing.table_in_file import FoundTable
from vaxloc.reading.cells import address, cell_text, column_letters, quoted
from vaxloc.reading.geography.shapes import is_pair
from vaxloc.reading.layout.matching import IGNORED
from vaxloc.reading.names import key, suggestion
from vaxloc.study.schema import REGIONS
from vaxloc.text import say, say_n, sentences

_ROWS_SHOWN, _COLUMNS_SHOWN = 3, 40
_CELL_WIDTH, _LINE_WIDTH = 26, 110


def first_rows(found: FoundTable) -> list[str]:
    """As a spreadsheet would show them, in blocks that fit a terminal."""
    table, columns = found.table, sorted(found.header.stacks)
    rows = [*range(table.header.row, table.header.last_row + 1), *table.rows[:_ROWS_SHOWN]]
    margin = [f"  {text:>{len(str(rows[-1] + 1))}}" for text in ("", *(row + 1 for row in rows))]
    blocks = [margin]
    for column in columns[:_COLUMNS_SHOWN]:
        texts = [column_letters(column), *(" ".join(cell_text(table.cell(row, column))[:200].split()) for row in rows)]
        width = min(max(map(cell_len, texts)), _CELL_WIDTH)
        if cell_len(blocks[-1][0]) + width > _LINE_WIDTH:
            blocks.append(margin)
        blocks[-1] = [f"{line}  {_fitted(text, width)}" for line, text in zip(blocks[-1], texts, strict=True)]
    lines = [say("{table} begins:", table=table.name), *(line.rstrip() for block in blocks for line in block)]
    if more := columns[_COLUMNS_SHOWN:]:
        lines.append(say_n("It has {n} more column.", "It has {n} more columns.", len(more)))
    return lines


def _fitted(text: str, width: int) -> str:
    return set_cell_size(text, width) if cell_len(text) <= width else set_cell_size(text, width - 1) + "…"


def refusal(problem: str, tables: Sequence[FoundTable], *advice: str) -> InputError:
    notes = [str(note) for found in tables for note in found.notes]
    return InputError("\n".join([problem, *(line for found in tables for line in first_rows(found)), *advice, *notes]))


def check_understood(found: FoundTable, request: Request) -> None:
    if found.is_understood:
        return
    table, row = found.table, str(found.table.header.row + 1)
    wanted = ["ID", "Name", "Latitude", "Longitude", *(["Population"] if request.sheet is REGIONS else [])]
    advice = [*proposals(found, wanted, request), how_to_name(wanted[-1], found, request)]
    cells = f"{address(table.header.row, min(found.header.stacks))}:{address(table.rows[-1], max(found.header.stacks))}"
    with_range = f"{request.flag} {found.pointer(cells)}"
    if not found.header.is_written:
        problem = say("{table} has no headings, so its columns must be named.", table=table.name)
    elif found.header.looks_like_data:
        problem = say("{table} seems to have no headings, as row {row} looks like data.", table=table.name, row=row)
        advice.insert(
            0, say("If it is data, add --no-headings. If it is the heading, type {option}.", option=with_range)
        )
    else:
        problem = say(
            "No heading in {table} is known for the {sheet} sheet.", table=table.name, sheet=request.sheet.name
        )
        if not (found.layer.fields or found.layer.is_range):
            elsewhere = say("If the table lies elsewhere, name its range in the form {option}.", option=with_range)
            advice.append(sentences(say("If row {row} is data, add --no-headings.", row=row), elsewhere))
    raise refusal(problem, [found], *advice)


def check_choices(tables: Sequence[FoundTable], request: Request) -> None:
    """Each must name a column of some file, and leave no doubt which."""
    for name, typed in request.choices:
        hits = [(found, each) for found in tables for each in found.choices if (each.name, each.typed) == (name, typed)]
        if not hits and typed != IGNORED:
            problem = say(
                "No column of {files} has the heading or the letter {heading}, which was named for {column}.",
                files=[found.table.name for found in tables],
                heading=quoted(typed),
                column=name,
            )
            headings = [each.text for found in tables for each in found.table.header.headings.values()]
            raise refusal(sentences(problem, suggestion(typed, headings)), tables)
        meant = [(found, column) for found, choice in hits for column in choice.columns]
        differ = len({key(found.table.heading(column)) for found, column in meant}) > 1
        if len(meant) > len(hits) or (differ and any(choice.is_letter for _, choice in hits)):
            problem = say("{heading} could be more than one column.", heading=quoted(typed))
            options = [
                request.option(name, _in_file(column_letters(column), found, request)) for found, column in meant
            ]
            raise refusal(problem, [found for found, _ in hits], say("Type {options:or}.", options=options))


def _in_file(letter: str, found: FoundTable, request: Request) -> str:
    return f"{found.path.name}#{letter}" if request.is_joined else letter


def _option(name: str, found: FoundTable, column: int, request: Request) -> str:
    """By the heading, which outlasts a change of the file's columns, if that is clear and short."""
    heading = found.table.header.headings[column]
    twins = [each for each in found.table.header.headings.values() if key(each.text) == key(heading.text)]
    is_clear = heading.is_written and not found.header.looks_like_data and len(twins) == 1 and key(heading.text)
    return request.option(
        name, heading.text if is_clear and len(heading.text) < 50 else _in_file(column_letters(column), found, request)
    )


def question(found: FoundTable, missing: Sequence[str], request: Request) -> list[str]:
    """Lines on the columns that were not found, and on those for which several fit."""
    lines = proposals(found, missing, request) if missing else []
    for name, columns in found.table.rivals.items():
        options = [_option(name, found, column, request) for column in sorted(columns)]
        lines.append(say("Several columns could be the {name}. Choose with {options:or}.", name=name, options=options))
    if "Population" in missing and found.table.own_columns():
        lines.append(how_to_name("Population", found, request))
    if lines:
        return ["", *first_rows(found), *lines]
    may_have_axes = "Latitude" in missing and len(found.table.own_columns()) > 1
    return [how_to_name("Latitude", found, request)] if may_have_axes else []


def how_to_name(name: str, found: FoundTable, request: Request) -> str:
    example = request.option(name, _in_file("LETTER", found, request))
    return say("You can name any column by its heading or its letter, in the form {option}.", option=example)


def proposals(found: FoundTable, missing: Sequence[str], request: Request) -> list[str]:
    """Lines with the options for the columns whose contents leave little doubt."""
    own, lines = {column: Contents(found.table, column) for column in found.table.own_columns()}, []
    likely = {name: column for name, column in _likely_labels(own).items() if name in missing}
    if "Latitude" in missing:
        likely |= _likely_place(own)
    if likely:
        options = " ".join(_option(name, found, column, request) for name, column in likely.items())
        lines.append(say("Going by the contents, this may fit: {options}", options=options))
    if "Latitude" in likely:
        lines.append(say("Check which of the two coordinates is which."))
    if "Population" in missing and (column := _likely_people(found, own)) is not None:
        message = say(
            "Column {letter} holds counts, but nothing says that they are all the people. If they are, add {option}.",
            letter=column_letters(column),
            option=_option("Population", found, column, request),
        )
        lines.append(message)
    return lines


def _likely_labels(own: dict[int, Contents]) -> dict[str, int]:
    codes = [column for column, contents in own.items() if contents.are_codes]
    names = [column for column, contents in own.items() if contents.are_names]
    fitting = {"ID": codes, "Name": [column for column in names if own[column].is_headed("name")] or names[:1]}
    return {name: columns[0] for name, columns in fitting.items() if len(columns) == 1}


def _likely_place(own: dict[int, Contents]) -> dict[str, int]:
    degrees = [column for column, contents in own.items() if contents.are_degrees]
    headed = [column for column in degrees if own[column].is_headed("latitude") or own[column].is_headed("longitude")]
    if len(pair := headed or degrees) == 2 and (headed or pair[1] == pair[0] + 1):
        pair.sort(key=lambda column: (np.abs(own[column].degrees).max() > 90, own[column].is_headed("longitude")))
        return {"Latitude": pair[0], "Longitude": pair[1]}
    pairs = [column for column, contents in own.items() if contents.texts and all(map(is_pair, contents.texts))]
    return {GEOMETRY.name: pairs[0]} if len(pairs) == 1 else {}


def _likely_people(found: FoundTable, own: dict[int, Contents]) -> int | None:
    """The only column of counts, or the largest if it adds up others."""
    counts = [column for column, contents in own.items() if contents.may_be_people]
    if found.doubted_total is not None or not counts:
        return found.doubted_total
    largest = max(counts, key=lambda column: np.nansum(own[column].counts))
    return largest if len(counts) == 1 or parts_of(found.table, largest) else None
