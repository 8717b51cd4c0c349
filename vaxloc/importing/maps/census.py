"""Official totals for areas, from a table that names them in any of its columns."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from vaxloc.base.errors import InputError
from vaxloc.importing.columns import ImportedTable
from vaxloc.importing.maps.areas import Area
from vaxloc.importing.sheets import ImportedSheet
from vaxloc.reading.cells import cell_text, is_blank, quoted
from vaxloc.reading.names import key
from vaxloc.text import listing, say, sentences

_NAMED = 10


def row_labels(table: ImportedTable) -> list[str]:
    """Each row's name, or else its ID."""
    return [name or code for name, code in zip(table.texts("Name"), table.texts("ID"), strict=True)]


def populations(table: ImportedTable, labels: Sequence[str]) -> list[float | None] | None:
    """By row; None if the table has no such column. What is doubtful is refused, since no workbook will show it."""
    if rivals := [column for column in table.own if column.is_rival and column.heading.startswith("Population")]:
        raise InputError(
            say(
                "{table} has several columns that could be the population: {columns}. Name one with --region-column "
                '"Population=HEADING".',
                table=table.name,
                columns=[quoted(column.heading) for column in rivals],
            )
        )
    if "Population" not in table.known:
        return None
    found: list[float | None] = []
    for label, cell in zip(labels, table.known["Population"].cells, strict=True):
        if isinstance(cell, int | float) and 0 <= cell < math.inf:
            found.append(float(cell))
        elif is_blank(cell):
            found.append(None)
        else:
            raise InputError(
                say(
                    "The population of {area} in {table} is no clear number of people: {text}. Correct it there.",
                    area=quoted(label),
                    table=table.name,
                    text=quoted(cell_text(cell)),
                )
            )
    return found


@dataclass(frozen=True, eq=False)
class Census:
    file: str
    source: str  # where the totals stand in it
    columns: list[list[str]]  # the texts that may name the areas
    totals: list[float | None]

    @staticmethod
    def of(sheet: ImportedSheet) -> Census:
        table = sheet.table
        names = [table.known[name] for name in ("Name", "State") if name in table.known]
        ids = [table.known["ID"]] if table.known["ID"].heading_in_file else []  # not those that were made up
        columns = [list(map(cell_text, column.cells)) for column in (*names, *ids, *table.own)]
        totals = populations(table, columns[0] if columns else row_labels(table))
        if totals is None or not columns:
            problem = say(
                "{table} needs a column that names the areas, and one with their population.", table=table.name
            )
            raise InputError("\n".join([problem, *sheet.account[1:]]))
        return Census(table.name, table.known["Population"].source, columns, totals)

    def matches(self, areas: Sequence[Area]) -> int:
        return len(self._partners(areas)[1])

    def applied(self, areas: Sequence[Area]) -> tuple[list[Area], list[str]]:
        """The areas with their totals, and notes. Where both sides have some left over, they are likely misspelt."""
        labels, partners = self._partners(areas)
        matched = set(partners.values())
        spare_rows = [quoted(label) for row, label in enumerate(labels) if row not in matched]
        spare_areas = [quoted(area.name) for place, area in enumerate(areas) if place not in partners]
        rows, others = listing(spare_rows, _NAMED), listing(spare_areas, 3 * _NAMED)
        if spare_rows and spare_areas:
            problem = say("These rows of {file} do not name exactly one area: {rows}.", file=self.file, rows=rows)
            fix = say("Spell them as the areas that are left, or delete them. Those are {areas}.", areas=others)
            raise InputError(sentences(problem, fix))
        notes = []
        if spare_rows:
            notes.append(
                say(
                    "These rows of {file} are not among the areas, and are left out: {rows}.", file=self.file, rows=rows
                )
            )
        totals = {place: self.totals[row] for place, row in partners.items() if self.totals[row] is not None}
        return [replace(area, population=totals.get(place, area.population)) for place, area in enumerate(areas)], notes

    def _partners(self, areas: Sequence[Area]) -> tuple[list[str], dict[int, int]]:
        """The column that names most areas, and the row of each area that it names."""
        called: dict[str, set[int]] = {}
        bare = _without_title([area.name for area in areas])
        for place, area in enumerate(areas):
            for name in (area.name, bare[place], *area.aliases):
                called.setdefault(_plain(name), set()).add(place)
        called.pop("", None)
        tries = [(column, self._rows_by_area(column, called, areas)) for column in self.columns]
        return max(tries, key=lambda each: len(each[1]))

    def _rows_by_area(self, column: list[str], called: dict[str, set[int]], areas: Sequence[Area]) -> dict[int, int]:
        rows: dict[int, list[int]] = {}
        for row, (text, bare) in enumerate(zip(column, _without_title(column), strict=True)):
            places = called.get(_plain(text)) or called.get(_plain(bare), set())
            if len(places) > 1:
                beside = {_plain(other[row]) for other in self.columns if other is not column}
                places = {place for place in places if beside & set(map(_plain, areas[place].within))}
            if len(places) == 1:
                rows.setdefault(min(places), []).append(row)
        return {place: found[0] for place, found in rows.items() if len(found) == 1}


def _without_title(names: list[str]) -> list[str]:
    """Without a word that most of them have, such as District."""
    counts = Counter(word for name in names for word in set(name.casefold().split()))
    titles = {word for word, count in counts.items() if count > max(len(names) / 2, 1)}
    return [" ".join(word for word in name.split() if word.casefold() not in titles) for name in names]


def _plain(name: str) -> str:
    """A code may have lost its first zeros."""
    return key(name).lstrip("0")
