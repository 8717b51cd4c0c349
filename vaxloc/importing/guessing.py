"""Where headings say nothing, the likely columns by their contents. They are only ever suggested."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from pathlib import Path

import numpy as np

from vaxloc.base.errors import some
from vaxloc.importing.request import Request
from vaxloc.reading.cells import Cell, cell_text, is_blank, quoted
from vaxloc.reading.fields import Field
from vaxloc.reading.files.layers import Layer
from vaxloc.reading.layout.headings import filled_rows
from vaxloc.reading.names import YEAR
from vaxloc.reading.numbers.column import NumberStyle, read_numbers
from vaxloc.reading.numbers.spelling import spell

_SAMPLE = 500
_MOSTLY = 0.8
_DEGREES = Field("Degrees", "longitude", "Degrees.", least=-180, most=180)
_COUNT = Field("Count", "whole", "")


def no_table(path: Path, layers: Sequence[Layer], request: Request) -> str:
    what = request.sheet.name.lower()
    grid = max((layer.grid for layer in layers), key=lambda grid: sum(map(len, grid.rows)), default=None)
    widths = {row: sum(not is_blank(cell) for cell in grid.rows[row]) for row in filled_rows(grid)} if grid else {}
    if grid is None or len(widths) < 2:
        return f"{path.name} has no table of {what}: it needs a row of headings, and a row for each below it."
    top = next(row for row, width in widths.items() if 2 * width > max(widths.values()))
    headings = {column: text for column, cell in enumerate(grid.rows[top]) if (text := cell_text(cell))}
    numbers = [text for text in headings.values() if (number := spell(text)) and not number.unit]
    if 2 * len(numbers) >= len(headings) and not all(YEAR.fullmatch(text) for text in numbers):
        return (
            f"{grid.name} seems to have no headings: row {top + 1} holds {some([*map(quoted, headings.values())], 6)}. "
            f"Add a row above it with names such as {some([c.name for c in request.sheet.columns[:7]], 7)}."
        )
    body = grid.rows[top + 1 : top + 1 + _SAMPLE]
    columns = {text: [row[at] if at < len(row) else None for row in body] for at, text in headings.items()}
    wanted = ["ID", "Name", "Latitude", "Longitude", "Population" if what == "regions" else "Capacity"]
    return "\n".join(
        [
            f"No table of {what} was found in {grid.name}, as none of its headings is known. Row {top + 1} has "
            f"{some([*map(quoted, headings.values())], 30)}.",
            *suggestions(columns, wanted, request, always=True),
        ]
    )


def suggestions(
    columns: Mapping[str, Sequence[Cell]], wanted: Collection[str], request: Request, *, always: bool = False
) -> list[str]:
    """Lines that name the likely column for each wanted one, and the options that would use them."""
    likely = {name: heading for name, heading in _likely(columns).items() if name in wanted}
    if not likely:
        example = request.option(next(iter(wanted), "ID"), "HEADING")
        return [f"Name each column with an option such as {example}."] if always else []
    lines = ["Going by their contents:"]
    for name, heading in likely.items():
        examples = [quoted(cell) for cell in columns[heading] if not is_blank(cell)][:3]
        lines.append(f"  {quoted(heading)} may be the {name}: {', '.join(examples)}")
    order = " (check which of the two coordinates is which)" if "Latitude" in likely else ""
    options = " ".join(request.option(name, heading) for name, heading in likely.items())
    return [*lines, f"If that is right{order}, add: {options}"]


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
