"""The planner's own columns of Stations, as they stand now: an address can be fixed without solving again."""

from __future__ import annotations

import datetime
import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from vaxloc.base.errors import InputError, InputLog
from vaxloc.maps.atlas import coordinates
from vaxloc.reading.cells import Cell, Grid, Unreadable, cell_text, quoted
from vaxloc.reading.layout.table import SET_ASIDE
from vaxloc.reading.names import key, suggestion
from vaxloc.results.figures import texts
from vaxloc.results.result import Result
from vaxloc.study.checks.places import find_places, read_places
from vaxloc.study.entries import Entry, Layer, read_settings
from vaxloc.study.scenarios.options import read_options
from vaxloc.study.schema import OPENING_DAYS, SETTINGS, STATIONS
from vaxloc.study.settings import SETTING_FIELDS
from vaxloc.study.sheets import pick_sheets
from vaxloc.text import say, say_n, sentences

# Any other column may hold a rent or a caretaker's number, so it is published only when the planner names it.
_FOR_THE_PUBLIC = re.compile(
    r"(site|street)?address(line)?\d?|street|housenumber|post(al)?code|zip(code)?|town|city|opening(hours|times)|website"
    r"|adresse|anschrift|strasse|hausnummer|plz|postleitzahl|ort|oeffnungszeiten"
)


@dataclass(frozen=True)
class Details:
    by_station: dict[str, list[tuple[str, str]]] = field(default_factory=dict)  # headings and texts, where filled
    public: tuple[str, ...] = ()  # headings
    title: str = ""  # as typed; the file's name, which stands in for it elsewhere, is not meant for the public
    notes: tuple[str, ...] = ()

    def of(self, station: str) -> list[tuple[str, str]]:
        return self.by_station.get(station, [])

    def for_the_public(self, station: str) -> list[tuple[str, str]]:
        return [entry for heading in self.public for entry in self.of(station) if entry[0] == heading]


def read_details(grids: Sequence[Grid], result: Result) -> Details:
    unheard = InputLog()  # they were heard when the plan was solved
    sheets = pick_sheets(grids, unheard)
    settings = read_settings(sheets.get(SETTINGS), unheard)
    options = read_options(settings, Layer(), unheard)
    title = cell_text(settings.entries["title"].value) if "title" in settings.entries else ""
    table = find_places(sheets[STATIONS], STATIONS, options.chosen[STATIONS], unheard) if STATIONS in sheets else None
    if table is None or "ID" not in table.columns:
        note = say(
            "The Stations sheet cannot be read as it stands, so the handouts lack your own columns. Check the plan."
        )
        return Details(title=title, notes=(note,))
    now = read_places(table, options.style, options.period, unheard).frame
    ids = now["ID"].tolist()
    headings = {column: text for column, text in table.own_columns().items() if not text.endswith(SET_ASIDE)}
    headings |= {at: table.heading(at) for name, at in table.columns.items() if name in ("Type", OPENING_DAYS.name)}
    by_station: dict[str, list[tuple[str, str]]] = {station: [] for station in ids}
    faulty = []
    for column, heading in sorted(headings.items()):
        for position, cell in enumerate(table.cells(column)):
            if isinstance(cell, Unreadable):
                faulty.append(f"{table.name}!{table.address(position, column)}")
            elif text := _as_shown(cell):
                by_station[ids[position]].append((heading, text))
    notes = []
    if faulty:
        notes.append(
            say_n(
                "{cells}: an error or an uncalculated formula is left off the handouts. Fix it, and save.",
                "{cells}: errors or uncalculated formulas are left off the handouts. Fix them, and save.",
                len(faulty),
                cells=faulty,
            )
        )
    if changed := _changed(now, result):
        by_station = {station: entries for station, entries in by_station.items() if station not in changed}
        notes.append(
            say(
                "Your own columns are left off for {stations}: Stations no longer has the same name and coordinates "
                "under the same ID. Solve again.",
                stations=list(changed.values()),
            )
        )
    public = _public([headings[at] for at in sorted(headings)], settings.entries.get("public_columns"))
    filled = {heading for station in texts(result.staffing["Station"]) for heading, _ in by_station.get(station, ())}
    return Details(
        by_station, tuple(heading for heading in dict.fromkeys(public) if heading in filled), title, tuple(notes)
    )


def _changed(now: pd.DataFrame, result: Result) -> dict[str, str]:
    """Open stations, by ID. Once rows are renumbered, an ID would bring another station's address."""

    def identities(stations: pd.DataFrame) -> dict[str, tuple[object, ...]]:
        places = np.nan_to_num(coordinates(stations), nan=999).round(6).tolist()
        return dict(zip(texts(stations["ID"]), zip(texts(stations["Name"]), places, strict=True), strict=True))

    before, after = identities(result.stations), identities(now)
    opened = zip(texts(result.staffing["Station"]), texts(result.staffing["Station name"]), strict=True)
    return {station: name or station for station, name in opened if before[station] != after.get(station)}


def _as_shown(cell: Cell) -> str:
    if isinstance(cell, bool):
        return say("yes") if cell else say("no")
    if isinstance(cell, float):
        return cell_text(round(cell, 6))
    if isinstance(cell, datetime.datetime):
        return cell.isoformat(" ", "minutes").removesuffix(" 00:00")
    return cell.isoformat("minutes") if isinstance(cell, datetime.time) else cell_text(cell)


def _public(headings: list[str], setting: Entry | None) -> list[str]:
    if setting is None or key(cell_text(setting.value)) in map(key, SETTING_FIELDS["public_columns"].blank_words):
        return [heading for heading in headings if _FOR_THE_PUBLIC.fullmatch(key(heading))]
    text, known = cell_text(setting.value), {key(heading): heading for heading in reversed(headings)}
    if key(text) == "none":
        return []
    names = [text] if key(text) in known else [name for name in text.split(";" if ";" in text else ",") if name.strip()]
    if unknown := [name.strip() for name in names if name.strip() not in headings and key(name) not in known]:
        hint = suggestion(unknown[0], headings) or say("Give their headings, with commas between.")
        fault = say(
            "Public columns names {name}, which is not a column of your own on Stations.", name=quoted(unknown[0])
        )
        raise InputError([setting.problem(sentences(fault, hint))])
    return [name.strip() if name.strip() in headings else known[key(name)] for name in names]
