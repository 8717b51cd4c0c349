"""Coordinates for rows that have only a postcode, from one of GeoNames' postcode files."""

from __future__ import annotations

import io
import re
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import IO, NamedTuple

import numpy as np

from vaxloc.base.errors import InputError
from vaxloc.importing.columns import ImportedColumn, ImportedTable
from vaxloc.importing.request import POSTCODE, Request
from vaxloc.reading.cells import Cell, cell_text, quoted
from vaxloc.reading.names import fold, key
from vaxloc.roads.globe import apart, degrees_of, vectors
from vaxloc.study.shown_columns import is_postcode_heading
from vaxloc.text import say

# Where GeoNames has only the first part.
_PREFIXES = {"CA": np.s_[:3], "NL": np.s_[:4], "GB": np.s_[:-3], "IE": np.s_[:3], "MT": np.s_[:3], "US": np.s_[:5]}
_WIDEST = 25_000  # metres from their middle; places of one postcode that lie further are not one area
_MOST_BYTES = 2**30


class _Place(NamedTuple):
    country: str
    name: str
    latitude: float
    longitude: float


def place_by_postcode(table: ImportedTable, headings: list[str], request: Request, path: Path) -> dict[int, str]:
    """Fills in the rows without coordinates. Returns those that it could not, each with the reason.

    `headings` are those that the planner has named for the postcodes.
    """
    axes = [
        table.known.setdefault(axis, ImportedColumn(axis, [None] * table.rows)) for axis in ("Latitude", "Longitude")
    ]
    rows = [row for row in range(table.rows) if all(axis.cells[row] is None for axis in axes)]
    if not rows:
        return {}
    column = _postcode_column(table, headings, request)
    codes = {row: cell_text(column.cells[row]) for row in rows}
    known = _look_up(path, set(codes.values()))
    countries = Counter(
        country for code in codes.values() for country in {each.country for each in known.get(code, ())}
    )
    leading = [country for country, rows in countries.items() if rows == max(countries.values())]
    if len(leading) > 1:
        message = say("The postcodes fit several countries in {file}. Use your country's own file.", file=path.name)
        raise InputError(message)
    failures = {}
    for row, code in codes.items():
        texts = [fold(cell_text(each.cells[row])) for each in (*table.known.values(), *table.own)]
        places = [place for place in known.get(code, ()) if place.country in leading]
        if not code:
            failures[row] = say("The postcode is blank.")
        elif not places:
            failures[row] = say("The postcode {code} is not in {file}.", code=quoted(code), file=path.name)
        elif point := _point(places, texts):
            axes[0].cells[row], axes[1].cells[row] = point
        else:
            failures[row] = say(
                "The postcode {code} stands for places that lie far apart in {file}.", code=quoted(code), file=path.name
            )
    placed = len(rows) - len(failures)
    values = {"heading": quoted(column.heading), "placed": placed, "rows": len(rows)}
    for axis in axes:
        axis.add_fallback(say("the centre of {heading} ({placed} of {rows} placed)", **values))
    if placed:
        table.credit = say("Some places lie at the centre of their postcode, from GeoNames (geonames.org), CC BY 4.0.")
    return failures


def _postcode_column(table: ImportedTable, headings: list[str], request: Request) -> ImportedColumn:
    """It may have been taken for the ID."""
    named = list(map(key, headings))
    columns = [(column.heading, column) for column in table.own]
    columns += [(column.heading_in_file, column) for name, column in table.known.items() if name == "ID"]
    for heading, column in columns:
        if key(heading) in named if named else is_postcode_heading(heading):
            return column
    option = request.option(POSTCODE, "HEADING")
    raise InputError(say("{table} has no column of postcodes. Name it: {option}", table=table.name, option=option))


def _plain(code: str) -> str:
    """Spreadsheets drop leading zeros."""
    plain = re.sub(r"[\s-]", "", code).upper()
    return plain.lstrip("0") if plain.isdigit() else plain


def _readings(code: str) -> Iterator[tuple[str, str]]:
    """From the most exact on, each with the country in which it holds, if only in one."""
    yield _plain(code), ""
    if number := re.fullmatch(r"(?:[A-Z]{1,3}[- ])?(\d{3,})(?: +[^\d\s].{2,})?", code):  # D-01067 Dresden
        yield _plain(number[1]), ""
    for country, part in _PREFIXES.items():
        whole = code.partition("-")[0] if country == "US" and "-" in code else re.sub(r"\s", "", code)
        if country != "US" or "-" in code or len(whole) == 9:
            yield _plain(whole[part]), country


def _look_up(path: Path, codes: set[str]) -> dict[str, list[_Place]]:
    wanted = {reading for code in codes for reading, _ in _readings(code) if reading}
    places: dict[str, list[_Place]] = {}
    for code, place in _places(path):
        if (code := _plain(code)) in wanted:
            places.setdefault(code, []).append(place)
    found: dict[str, list[_Place]] = {}
    for code in codes:
        for reading, country in _readings(code):
            settled = {each.country for each in found.setdefault(code, [])}
            found[code] += [
                p for p in places.get(reading, ()) if country in ("", p.country) and p.country not in settled
            ]
    return found


def _places(path: Path) -> Iterator[tuple[str, _Place]]:
    count = 0
    try:
        with ExitStack() as stack:
            for line in io.TextIOWrapper(_opened(path, stack), "utf-8-sig", "replace"):
                fields = line.rstrip("\n").split("\t")
                if 11 <= len(fields) <= 12 and all(re.fullmatch(r"-?\d{1,3}(\.\d+)?", each) for each in fields[9:11]):
                    count += 1
                    yield fields[1], _Place(fields[0], fields[2], float(fields[9]), float(fields[10]))
    except OSError as error:
        reason = error.strerror or error
        message = say("{path} cannot be read ({reason}). Check the postcode file's name.", path=path, reason=reason)
        raise InputError(message) from None
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
        message = say("{file} is damaged, or its download was cut short. Download it again.", file=path.name)
        raise InputError(message) from None
    if not count:
        message = say(
            "{file} is not one of GeoNames' postcode files. Download your country's from "
            "download.geonames.org/export/zip.",
            file=path.name,
        )
        raise InputError(message)


def _opened(path: Path, stack: ExitStack) -> IO[bytes]:
    if path.suffix.lower() != ".zip":
        return stack.enter_context(path.open("rb")) if path.stat().st_size <= _MOST_BYTES else io.BytesIO()
    archive = stack.enter_context(zipfile.ZipFile(path))
    texts = [
        each for each in archive.infolist() if "readme" not in each.filename.lower() and each.file_size <= _MOST_BYTES
    ]
    return stack.enter_context(archive.open(texts[0])) if texts else io.BytesIO()


def _point(places: list[_Place], texts: list[str]) -> tuple[Cell, Cell] | None:
    """The middle of a postcode's places, or of those that the row names. None if they lie too far apart."""
    places = [place for place in places if fold(place.name) in texts] or places
    points = vectors(np.array([place[2:] for place in places]))
    middle = degrees_of(points.mean(axis=0)[None])
    if apart(points, vectors(middle)).max() > _WIDEST:
        return None
    return round(float(middle[0, 0]), 4), round(float(middle[0, 1]), 4)
