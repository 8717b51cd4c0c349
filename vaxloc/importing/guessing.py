"""Where headings say nothing, the likely columns by their contents. They are only ever suggested."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from pathlib import Path

import numpy as np

from vaxloc.importing.request import Request
from vaxloc.reading.cells import Cell, cell_text, is_blank, quoted
from vaxloc.reading.fields import Field
from vaxloc.reading.files.layers import Layer
from vaxloc.reading.layout.headings import filled_rows
from vaxloc.reading.names import YEAR
from vaxloc.reading.numbers.column import NumberStyle, read_numbers
from vaxloc.reading.numbers.spelling import spell
from vaxloc.study.schema import REGIONS
from vaxloc.text import listing, say, sentences

_SAMPLE = 500
_MOSTLY = 0.8
_DEGREES = Field("Degrees", "longitude", least=-180, most=180)
_COUNT = Field("Count", "whole")


def no_table(path: Path, layers: Sequence[Layer], request: Request) -> str:
    """Why the file has no table that can be read, and what to do about it."""
    grid = max((layer.grid for layer in layers), key=lambda grid: sum(map(len, grid.rows)), default=None)
    widths = {row: sum(not is_blank(cell) for cell in grid.rows[row]) for row in filled_rows(grid)} if grid else {}
    if grid is None or len(widths) < 2:
        return say(
            "{file} has no table for the {sheet} sheet: it needs a row of headings, and rows of data below it.",
            file=path.name,
            sheet=request.sheet.name,
        )
    top = next(row for row, width in widths.items() if 2 * width > max(widths.values()))
    headings = {column: text for column, cell in enumerate(grid.rows[top]) if (text := cell_text(cell))}
    numbers = [text for text in headings.values() if (number := spell(text)) and not number.unit]
    if 2 * len(numbers) >= len(headings) and not all(YEAR.fullmatch(text) for text in numbers):
        return say(
            "{table} seems to have no headings: row {row} holds {cells}. Add a row above it with names such as "
            "{names}.",
            table=grid.name,
            row=str(top + 1),
            cells=[*map(quoted, headings.values())],
            names=listing([column.name for column in request.sheet.columns[:7]], 7),
        )
    body = grid.rows[top + 1 : top + 1 + _SAMPLE]
    columns = {text: [row[at] if at < len(row) else None for row in body] for at, text in headings.items()}
    wanted = ["ID", "Name", "Latitude", "Longitude", "Population" if request.sheet is REGIONS else "Capacity"]
    problem = say(
        "No table for the {sheet} sheet was found in {table}, as none of its headings is known. Row {row} has {cells}.",
        sheet=request.sheet.name,
        table=grid.name,
        row=str(top + 1),
        cells=listing(map(quoted, headings.values()), 30),
    )
    general = say("Name each column with an option such as {option}.", option=request.option("ID", "HEADING"))
    return "\n".join([problem, *(suggestions(columns, wanted, request) or [general])])


def suggestions(columns: Mapping[str, Sequence[Cell]], wanted: Collection[str], request: Request) -> list[str]:
    """Lines that name the likely column for each wanted one, and the options that would use them."""
    likely = {name: heading for name, heading in _likely(columns).items() if name in wanted}
    if not likely:
        return []
    lines = [say("Going by their contents:")]
    for name, heading in likely.items():
        examples = ", ".join([quoted(cell) for cell in columns[heading] if not is_blank(cell)][:3])
        guess = say("{heading} may be the {name}: {examples}", heading=quoted(heading), name=name, examples=examples)
        lines.append(f"  {guess}")
    order = say("Check which of the two coordinates is which.") if "Latitude" in likely else None
    options = " ".join(request.option(name, heading) for name, heading in likely.items())
    return [*lines, sentences(order, say("If that is right, add: {options}", options=options))]


def _likely(columns: Mapping[str, Sequence[Cell]]) -> dict[str, str]:
    found: dict[str, str] = {}
    degrees, counts = {}, {}
    for heading, cells in columns.items():
        cells = [cell for cell in cells[:_SAMPLE] if not is_blank(cell)]
        if not cells:
            continue
        texts, enough = list(map(cell_text, cells)), _MOSTLY * len(cells)
        angles, whole = (read_numbers(cells, kind, NumberStyle()).values for kind in (_DEGREES, _COUNT))
        is_distinct = len(set(texts)) == len(texts)
        if (angles % 1 > 0).sum() >= enough * _MOSTLY and np.isfinite(angles).sum() >= enough:
            degrees[heading] = float(np.nanmax(np.abs(angles)))
        elif np.isfinite(whole).sum() >= enough:
            is_code = any(text[0] == "0" != text for text in texts) or (len(whole) > 3 and (np.diff(whole) > 0).all())
            if not is_code:
                counts[heading] = float(np.nansum(whole))
            elif is_distinct:
                found.setdefault("ID", heading)
        elif is_distinct and sum(any(map(str.isdigit, text)) and " " not in text for text in texts) >= enough:
            found.setdefault("ID", heading)
        elif len(set(texts)) >= enough and sum(any(map(str.isalpha, text)) for text in texts) >= enough:
            found.setdefault("Name", heading)
    if counts:
        found["Population"] = found["Capacity"] = max(counts, key=counts.__getitem__)
    if len(pair := sorted(list(degrees)[-2:], key=lambda heading: degrees[heading] > 90)) == 2:
        found["Latitude"], found["Longitude"] = pair
    return found
