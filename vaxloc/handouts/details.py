"""The planner's own columns of Stations, as they stand now: an address can be mended without solving again."""

from __future__ import annotations

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, field

from vaxloc.reading.cells import Cell, Grid, Unreadable, cell_text, quoted
from vaxloc.reading.layout.table import SET_ASIDE
from vaxloc.reading.names import key, suggestion
from vaxloc.reading.problems import Findings, InputError
from vaxloc.study.checks.places import find_places, read_places
from vaxloc.study.entries import Entry, Layer, read_settings
from vaxloc.study.scenarios.options import read_options
from vaxloc.study.schema import OPENING_DAYS, SETTINGS, STATIONS
from vaxloc.study.sheets import pick_sheets

# Any other column may hold a rent or a caretaker's number, so it is published only when the planner names it.
_FOR_THE_PUBLIC = (
    *("Address", "Street", "Street address", "House number", "Postcode", "Postal code", "ZIP", "ZIP code", "Town"),
    *("City", "Opening hours", "Opening times", "Website"),
    *("Adresse", "Anschrift", "Straße", "Hausnummer", "PLZ", "Postleitzahl", "Ort", "Öffnungszeiten"),
)
_UNREADABLE = "The Stations sheet cannot be read as it stands, so the handouts lack your own columns. Check the plan."


@dataclass(frozen=True)
class Details:
    by_station: dict[str, list[tuple[str, str]]] = field(default_factory=dict)  # headings and texts, where filled
    public: tuple[str, ...] = ()  # headings
    has_title: bool = False  # else the title is the file's name, which is not meant for the public
    notes: tuple[str, ...] = ()

    def of(self, station: str) -> list[tuple[str, str]]:
        return self.by_station.get(station, [])

    def for_the_public(self, station: str) -> list[tuple[str, str]]:
        return [entry for heading in self.public for entry in self.of(station) if entry[0] == heading]


def read_details(grids: Sequence[Grid]) -> Details:
    unheard = Findings()  # they were heard when the plan was solved
    sheets = pick_sheets(grids, unheard)
    settings = read_settings(sheets.get(SETTINGS), unheard)
    options, has_title = read_options(settings, Layer(), unheard), "title" in settings.entries
    table = find_places(sheets[STATIONS], STATIONS, options.chosen[STATIONS], unheard) if STATIONS in sheets else None
    if table is None or "ID" not in table.columns:
        return Details(has_title=has_title, notes=(_UNREADABLE,))
    ids = read_places(table, options.style, options.period, unheard).frame["ID"].tolist()
    headings = {column: text for column, text in table.own_columns().items() if not text.endswith(SET_ASIDE)}
    headings |= {at: table.heading(at) for name, at in table.columns.items() if name in ("Type", OPENING_DAYS.name)}
    by_station: dict[str, list[tuple[str, str]]] = {station: [] for station in ids}
    faulty = []
    for column, heading in sorted(headings.items()):
        for position, cell in enumerate(table.cells(column)):
            if isinstance(cell, Unreadable):
                faulty.append(table.address(position, column))
            elif text := _as_shown(cell):
                by_station[ids[position]].append((heading, text))
    others = f" and {len(faulty) - 1:,} more" * (len(faulty) > 1)
    notes = [
        f"{table.name}!{cell}{others}: an error or an uncalculated formula is left off the handouts. Mend it, and save."
        for cell in faulty[:1]
    ]
    public = _public([headings[at] for at in sorted(headings)], settings.entries.get("public_columns"))
    return Details(by_station, tuple(dict.fromkeys(public)), has_title, tuple(notes))


def _as_shown(cell: Cell) -> str:
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, datetime.datetime):
        return cell.isoformat(" ", "minutes").removesuffix(" 00:00")
    return cell.isoformat("minutes") if isinstance(cell, datetime.time) else cell_text(cell)


def _public(headings: list[str], setting: Entry | None) -> list[str]:
    if setting is None:
        return [heading for heading in headings if key(heading) in map(key, _FOR_THE_PUBLIC)]
    text, known = cell_text(setting.value), {key(heading): heading for heading in reversed(headings)}
    if key(text) == "none":
        return []
    names = [text] if key(text) in known else [name for name in text.split(";" if ";" in text else ",") if name.strip()]
    if unknown := [name.strip() for name in names if name.strip() not in headings and key(name) not in known]:
        hint = suggestion(unknown[0], headings) or " Give their headings, with commas between."
        message = f"Public columns names {quoted(unknown[0])}, which is not a column of your own on Stations.{hint}"
        raise InputError([setting.problem(message)])
    return [name.strip() if name.strip() in headings else known[key(name)] for name in names]
