"""Which column is which, where only their contents can tell."""

from __future__ import annotations

from vaxloc.base.errors import InputLog
from vaxloc.importing.request import GEOMETRY
from vaxloc.reading.cells import cell_text
from vaxloc.reading.fields import Field
from vaxloc.reading.files.layers import SHAPE
from vaxloc.reading.geography.shapes import is_pair, is_shape, parse_shapes
from vaxloc.reading.layout.columns import choose
from vaxloc.reading.layout.matching import IGNORED, PUBLISHED, match
from vaxloc.reading.layout.table import InputTable
from vaxloc.reading.names import key
from vaxloc.reading.numbers.column import Fault
from vaxloc.reading.numbers.spelling import spell
from vaxloc.reading.vocabulary import keys, words
from vaxloc.study.schema import STATIONS
from vaxloc.text import say, say_n

_SAMPLE = 50
_MOSTLY = 0.8
_APART = 0.6  # of the rows, for a column to tell them apart
# The US Census splits an area's code over columns: their headings, and the digits of each part.
_CODE_PARTS = ((("state", "statefp"), 2), (("county", "countyfp"), 3), (("tract", "tractce"), 6))


def _texts(table: InputTable, column: int) -> list[str]:
    return [text for text in map(cell_text, table.cells(column)) if text]


def _sample(table: InputTable, column: int) -> list[str]:
    rows = table.rows[:: 1 + len(table.rows) // _SAMPLE]
    return [text for row in rows if (text := cell_text(table.cell(row, column)))]


def _distinct(table: InputTable, column: int) -> int:
    return len(set(_texts(table, column)))


def _is_code(table: InputTable, column: int) -> bool:
    return all(map(str.isdigit, _sample(table, column)))


def merit(table: InputTable, wanted: Field, column: int) -> tuple[float, ...]:
    """An ID or a name tells the rows apart; of several that do, the better heading wins."""
    if wanted.name not in ("ID", "Name"):
        return ()
    if key(table.heading(column)) == key(wanted.name):
        return False, 0
    share = _distinct(table, column) / max(1, len(table.rows))
    enough = 0.95 if wanted.name == "ID" else _APART
    return wanted.name == "Name" and _is_code(table, column), 0 if share >= enough else 1 - share


def settle_roles(table: InputTable, log: InputLog) -> bool:
    """Returns whether each row is a place of its own."""
    _settle_years(table)
    _settle_geometry(table)
    if table.sheet.name == STATIONS.name:
        _settle_status(table)
    elif _repeats_its_places(table, log):
        return False
    _settle_areas(table)
    return True


def _settle_years(table: InputTable) -> None:
    """Of columns that fit equally well, the latest year's is used. Among texts the first will do."""
    for name, rivals in list(table.rivals.items()):
        wanted = table.sheet.column(name)
        years = {column: table.qualifier(column, wanted).year for column in (table.columns[name], *rivals)}
        latest = [column for column, year in years.items() if year == max(years.values())]
        if len(latest) == 1 or wanted.kind in ("id", "text"):
            table.columns[name] = latest[0]
            del table.rivals[name]


def _settle_geometry(table: InputTable) -> None:
    if GEOMETRY.name in table.chosen:
        return
    if (column := table.columns.get(GEOMETRY.name)) is not None:
        texts = _sample(table, column)
        if (
            set(texts) <= {SHAPE}
            or any(map(is_pair, texts))
            or any(each is not None for each in parse_shapes(texts[:3]))
        ):
            return
        del table.columns[GEOMETRY.name]
        if key(table.heading(column)) == "location" and "Name" not in table.chosen:
            table.columns.setdefault("Name", column)
    for column in table.own_columns():
        if (texts := _sample(table, column)) and sum(map(is_shape, texts)) >= _MOSTLY * len(texts):
            table.columns.setdefault(GEOMETRY.name, column)


def _settle_status(table: InputTable) -> None:
    """In several languages, one word is for a state and for a status."""
    status = table.sheet.column("Status")
    for column, heading in table.header.headings.items():
        if key(heading.text) in keys(words("statuses")["headings"]) and not table.chosen.keys() & {"Status", "State"}:
            texts = _sample(table, column)
            if texts and sum(not isinstance(choose(text, status), Fault) for text in texts) > len(texts) / 2:
                table.columns.setdefault("Status", column)
                if table.columns.get("State") == column:
                    del table.columns["State"]


def _areas(table: InputTable) -> dict[int, int]:
    """The columns that name an area, each with its way of matching."""
    only_states = {"ID": IGNORED, "Name": IGNORED}
    return {
        column: found[1][0]
        for column, heading in table.header.headings.items()
        if (found := match(heading.text, table.sheet, only_states)) and found[0].name == "State"
    }


def _repeats_its_places(table: InputTable, log: InputLog) -> bool:
    """A table with a row for each year, age or sex would count people several times, so its places become the IDs."""
    columns = table.columns
    places = [*(columns[name] for name in ("ID", "Name") if name in columns), *_areas(table)]
    points = [columns[name] for name in ("Latitude", "Longitude", GEOMETRY.name) if name in columns]
    own = [c for c in table.own_columns() if any(not spell(text) or text[0].isalpha() for text in _sample(table, c))]
    if not places or any(_distinct(table, column) > _APART * len(table.rows) for column in (*places, *own)):
        return False
    spots = set(zip(*map(table.cells, points), strict=True))
    if len(spots) > _APART * len(table.rows) or any(SHAPE in spot for spot in spots):
        return False
    if "ID" not in table.chosen:
        columns["ID"] = max(places, key=lambda column: _distinct(table, column))
    if columns.get("State") == columns.get("ID"):
        columns.pop("State", None)
    message = say(
        "{rows} rows are about only {places}, perhaps for several years, ages or sexes. Keep one row for each place, "
        "or people are counted more than once.",
        rows=len(table.rows),
        places=say_n("{n} place", "{n} places", _distinct(table, columns.get("ID", places[0]))),
    )
    log.note(message, table.name)
    return True


def _settle_areas(table: InputTable) -> None:
    """Of the areas that a row lies in, the smallest is a region's name and the largest a state."""
    columns, ways = table.columns, _areas(table)
    if (ids := columns.get("ID")) is not None and "ID" not in table.chosen and key(table.heading(ids)) != "id":
        filled, distinct = len(_texts(table, ids)), _distinct(table, ids)
        if distinct < filled * (0.95 if ids in ways else _APART):
            del columns["ID"]
    taken = {column for name, column in columns.items() if name not in ("Name", "State")}
    areas = {
        c: _distinct(table, c) for c in ways if c not in taken and not (_is_code(table, c) and ways[c] >= PUBLISHED)
    }
    named = {column: count for column, count in areas.items() if not _is_code(table, column)}
    if table.sheet.name != STATIONS.name and "Name" not in table.chosen and named:
        smallest, name = max(named, key=named.__getitem__), columns.get("Name")
        is_finer = name is None or (key(table.heading(name)) != "name" and named[smallest] > _distinct(table, name))
        if is_finer and 2 * named[smallest] > len(table.rows):
            columns["Name"] = smallest
    if "State" not in table.chosen:
        columns.pop("State", None)
        larger = [c for c in areas if c != columns.get("Name") or ways[c] < PUBLISHED]
        if larger:
            columns["State"] = min(larger, key=lambda c: (c not in named, ways[c] >= PUBLISHED, areas[c] < 2, areas[c]))


def composed_ids(table: InputTable) -> tuple[list[str], list[str]] | None:
    """The IDs that several columns make up, and those columns' headings."""
    at, parts = {key(heading.text): column for column, heading in table.header.headings.items()}, []
    for names, digits in _CODE_PARTS:
        column = next((at[name] for name in names if name in at), None)
        if column is None or not _is_code(table, column):
            break
        parts.append((column, digits))
    if len(parts) < 2:
        return None
    pieces = [[cell_text(cell).zfill(digits) for cell in table.cells(column)] for column, digits in parts]
    ids = ["".join(row) for row in zip(*pieces, strict=True)]
    return (ids, [table.heading(column) for column, _ in parts]) if len(set(ids)) == len(ids) else None
