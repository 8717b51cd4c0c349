"""The German register of municipalities (Gemeindeverzeichnis), as Destatis publishes it.

It is not a plain table. Rows for states, counties and associations stand between the municipalities and are told
apart by their Satzart, and a municipality's key is spread over five columns.
"""

from __future__ import annotations

from dataclasses import replace

from vaxloc.base.errors import InputLog
from vaxloc.reading.cells import Cell, Grid, address, cell_text
from vaxloc.reading.layout.headings import filled_rows
from vaxloc.reading.names import key, split_unit
from vaxloc.text import say_n, sentences

_STATE, _MUNICIPALITY = "10", "60"  # values of Satzart
_KEY_PARTS = {"land": 2, "rb": 1, "kreis": 2, "gem": 3}  # the official key (AGS), with each part's digits
_HEADINGS = {
    "gemeindename": "Name",
    "bevoelkerung": "Population",
    "breitengrad": "Latitude",
    "laengengrad": "Longitude",
}
_HEADING_ROWS = 3


def flatten_register(grid: Grid, log: InputLog) -> Grid:
    """A plain table of the inhabited municipalities, each value in its old cell. Any other grid stays as it is."""
    top = next((index for index in filled_rows(grid) if "satzart" in _keys(grid.rows[index][:5])), None)
    if top is None:
        return grid
    columns: dict[str, int] = {}
    for row in grid.rows[top : top + _HEADING_ROWS]:
        columns = _keys(row) | columns
    if not {*_KEY_PARTS, "gemeindename", "bevoelkerung"} <= columns.keys():
        return grid
    kept = {columns[name]: heading for name, heading in _HEADINGS.items() if name in columns}
    width = max(columns.values()) + 1
    rows: list[list[Cell]] = [[] for _ in grid.rows]
    rows[top] = [(kept | {columns["gem"]: "ID", columns["land"]: "State"}).get(column) for column in range(width)]
    states: dict[str, Cell] = {}
    uninhabited = 0
    for index in range(top + 1, len(grid.rows)):
        row = grid.rows[index] + [None] * (width - len(grid.rows[index]))
        parts = [cell_text(row[columns[name]]).zfill(digits) for name, digits in _KEY_PARTS.items()]
        kind = cell_text(row[columns["satzart"]])
        if kind == _STATE:
            states[parts[0]] = row[columns["gemeindename"]]
        elif kind == _MUNICIPALITY and cell_text(row[columns["bevoelkerung"]]) in ("0", "-", "–"):
            uninhabited += 1
        elif kind == _MUNICIPALITY:
            rows[index] = [row[column] if column in kept else None for column in range(width)]
            rows[index][columns["gem"]], rows[index][columns["land"]] = "".join(parts), states.get(parts[0], parts[0])
    inhabited = sum(map(bool, rows)) - 1
    read = say_n(
        "Read as the German register of municipalities: {n} inhabited one, with its official key (AGS) as ID.",
        "Read as the German register of municipalities: {n} inhabited ones, with their official key (AGS) as ID.",
        inhabited,
    )
    left_out = say_n(
        "Left out are {n} uninhabited area and the rows for states, counties and associations.",
        "Left out are {n} uninhabited areas and the rows for states, counties and associations.",
        uninhabited,
    )
    log.note(sentences(read, left_out), grid.name, address(top, 0))
    return replace(grid, rows=rows, merged=())


def _keys(row: list[Cell]) -> dict[str, int]:
    return {key(split_unit(cell)[0]): c for c, cell in reversed(list(enumerate(row))) if isinstance(cell, str) and cell}
