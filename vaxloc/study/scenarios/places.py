"""The stations and regions that Open, Close and Move name. Each is kept as its sheet spells the ID or name typed."""

from __future__ import annotations

import re
from collections.abc import Callable

from vaxloc.reading.cells import quoted
from vaxloc.reading.layout.columns import Ids
from vaxloc.reading.names import rejoined
from vaxloc.reading.numbers.column import Fault
from vaxloc.text import say

_ARROW = re.compile(r"\s*(?:-+>|=>|→|>)\s*")


def read_stations(text: str, stations: Ids) -> tuple[str, ...] | Fault:
    return _separated(text, stations.spelt, stations.unknown_name)


def read_moves(text: str, regions: Ids, stations: Ids) -> tuple[str, ...] | Fault:
    def read(item: str) -> str:
        ends = ends_of(item, regions, stations)
        return f"{regions.spelt(ends[0])} > {stations.spelt(ends[1])}" if ends else ""

    def fault(item: str) -> Fault:
        if len(parts := _ARROW.split(item)) != 2 or not all(parts):
            message = say(
                'Move {text} should be a region, > and a station, as in "Alder > Town Hall".', text=quoted(item)
            )
            return Fault("pair", message)
        return stations.unknown_name(parts[1]) if regions.spelt(parts[0]) else regions.unknown_name(parts[0])

    return _separated(text, read, fault)


def ends_of(move: str, regions: Ids, stations: Ids) -> tuple[str, str] | None:
    """The region and the station, either of which may have an arrow in its name."""
    for arrow in _ARROW.finditer(move):
        region, station = move[: arrow.start()], move[arrow.end() :]
        if regions.find(region) >= 0 and stations.find(station) >= 0:
            return region, station
    return None


def _separated(text: str, read: Callable[[str], str], fault: Callable[[str], Fault]) -> tuple[str, ...] | Fault:
    """By commas."""
    pieces, found = [piece for piece in text.split(",") if piece.strip()], []
    for typed in map(str.strip, rejoined(pieces, ",", lambda run: bool(read(run.strip())))):
        if not (item := read(typed)):
            return fault(typed)
        found.append(item)
    return tuple(dict.fromkeys(found))
