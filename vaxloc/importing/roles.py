"""Which column is which, where only their contents can tell."""

from __future__ import annotations

from collections import Counter
from itertools import dropwhile

from vaxloc.base.errors import InputLog
from vaxloc.importing.contents import HINTS, MOSTLY, Contents, parts_of
from vaxloc.importing.request import GEOMETRY
from vaxloc.reading.cells import cell_text
from vaxloc.reading.fields import Field
from vaxloc.reading.files.layers import SHAPE
from vaxloc.reading.geography.shapes import is_pair, is_shape, parse_shapes
from vaxloc.reading.layout.columns import choose
from vaxloc.reading.layout.headings import filled_rows, row_texts
from vaxloc.reading.layout.matching import IGNORED, PUBLISHED, match
from vaxloc.reading.layout.qualifiers import says_nothing, tokens_of
from vaxloc.reading.layout.rows import TOTAL
from vaxloc.reading.layout.table import InputTable
from vaxloc.reading.names import key, split_unit
from vaxloc.reading.numbers.column import Fault
from vaxloc.reading.numbers.spelling import spell
from vaxloc.reading.vocabulary import keys, words
from vaxloc.study.checks.places import note_doubtful_population
from vaxloc.study.schema import STATIONS
from vaxloc.text import say, say_n

_APART = 0.6  # of the rows, for a column to tell them apart
_LEADING = 4  # columns
_SHAPE_KINDS = {f"{many}{kind}" for many in ("", "multi") for kind in ("point", "linestring", "polygon")} | {"feature"}
# The US Census splits an area's code over columns: their headings, and the digits of each part.
_CODE_PARTS = ((("state", "statefp"), 2), (("county", "countyfp"), 3), (("tract", "tractce"), 6))


def _texts(table: InputTable, column: int) -> list[str]:
    return [text for text in map(cell_text, table.cells(column)) if text]


def _sample(table: InputTable, column: int) -> list[str]:
    return Contents(table, column).texts


def _distinct(table: InputTable, column: int) -> int:
    return len(set(_texts(table, column)))


def _is_code(table: InputTable, column: int) -> bool:
    return all(map(str.isdigit, _sample(table, column)))


def _names_shapes(table: InputTable, column: int) -> bool:
    """Whether it only says Point or Polygon, as the exports of a GIS do."""
    kinds = set(map(key, _sample(table, column)))
    return bool(kinds) and kinds <= _SHAPE_KINDS


def merit(table: InputTable, wanted: Field, column: int) -> tuple[float, ...]:
    """An ID or a name tells the rows apart; of several that do, the better heading wins."""
    if wanted.name == "Type":
        return (_names_shapes(table, column),)
    if wanted.name not in ("ID", "Name"):
        return ()
    if key(table.heading(column)) == key(wanted.name):
        return False, 0
    share = _distinct(table, column) / max(1, len(table.rows))
    enough = 0.95 if wanted.name == "ID" else _APART
    return wanted.name == "Name" and _is_code(table, column), 0 if share >= enough else 1 - share


def settle_total(table: InputTable, log: InputLog) -> int | None:
    """A bare Total is the population only if its surroundings agree. Returns its column if they do not."""
    _settle_years(table)
    if (column := table.columns.get("Population")) is None or "Population" in table.chosen:
        return None
    heading = table.header.headings[column]
    is_bare = bool(TOTAL.fullmatch(split_unit(heading.text)[0]))
    if is_bare and not _may_count_everyone(table, column):
        table.rivals.pop("Population", None)
        return table.columns.pop("Population")
    if (is_bare or not says_nothing(heading.group)) and "Population" not in table.rivals:
        note_doubtful_population(table, column, log)
    return None


def _may_count_everyone(table: InputTable, total: int) -> bool:
    """By the title, and by the columns that it adds up."""
    titles = (row_texts(table.grid, row).values() for row in filled_rows(table.grid) if row < table.header.row)
    title = tokens_of(" ".join(text for texts in titles for text in texts)[:500])
    unnumbered = dropwhile(lambda word: word in HINTS["table"] or word.isdigit(), title)
    if any(map(str.isdigit, unnumbered)):  # perhaps an age
        return False
    if not HINTS["people"].isdisjoint(title):
        return True
    parts = [table.heading(part) for part in parts_of(table, total)]
    if not parts:
        return not title
    return HINTS["sexes"].issuperset(map(key, parts)) or parts[0].startswith(("0", "<"))


def settle_roles(table: InputTable, log: InputLog) -> bool:
    """Returns whether each row is a place of its own."""
    _settle_geometry(table)
    if table.sheet.name == STATIONS.name:
        _settle_status(table)
        if "Type" in table.columns.keys() - table.chosen.keys() and _names_shapes(table, table.columns["Type"]):
            del table.columns["Type"]
    elif _repeats_its_places(table, log):
        return False
    _settle_areas(table)
    _settle_labels(table)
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
        if (texts := _sample(table, column)) and sum(map(is_shape, texts)) >= MOSTLY * len(texts):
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


def _listed_again(table: InputTable, columns: list[int]) -> list[int]:
    """Of columns of text under unknown headings, the one whose texts come back for each year, or equally often."""
    if not columns:
        return []
    finest = max(columns, key=lambda column: _distinct(table, column))
    times = Counter(_texts(table, finest))
    others = [column for column in table.own_columns() if column != finest]
    for column in others:
        pairs, distinct = set(zip(table.cells(finest), table.cells(column), strict=True)), _distinct(table, column)
        is_complete = distinct > 1 and len(pairs) == distinct * len(times) and len(set(times.values())) == 1
        if len(times) > 2 and (is_complete or (Contents(table, column).are_years and len(pairs) == len(table.rows))):
            return [finest]
    return []


def _repeats_its_places(table: InputTable, log: InputLog) -> bool:
    """A table with a row for each year, age or sex would count people several times, so its places become the IDs."""
    columns = table.columns
    places = [*(columns[name] for name in ("ID", "Name") if name in columns), *_areas(table)]
    points = [columns[name] for name in ("Latitude", "Longitude", GEOMETRY.name) if name in columns]
    own = [c for c in table.own_columns() if any(not spell(text) or text[0].isalpha() for text in _sample(table, c))]
    if not places:
        places = _listed_again(table, own)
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


def _settle_labels(table: InputTable) -> None:
    """A row's code and name come first, often under no heading of their own. The name's may be like TrustName."""
    repeats = Counter(heading.text for heading in table.header.headings.values())
    if not any(heading.is_written for heading in table.header.headings.values()):
        return
    leading = {column: Contents(table, column) for column in sorted(table.header.headings)[:_LEADING]}
    codes = [column for column, contents in leading.items() if contents.are_codes]
    names = [column for column, contents in leading.items() if contents.are_names]
    for name, columns in (("ID", codes), ("Name", names)):
        if not columns or name in table.columns or name in table.chosen or columns[0] in table.columns.values():
            continue
        contents = leading[columns[0]]
        is_unheaded = not contents.heading.is_written or repeats[contents.heading.text] > 1
        if is_unheaded or (name == "Name" and contents.is_headed("name")):
            table.columns[name] = columns[0]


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
