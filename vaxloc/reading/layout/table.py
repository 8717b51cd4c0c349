"""The table on a sheet: its columns by the schema's names, and the rows that hold data."""

from __future__ import annotations

from collections.abc import Callable, Collection
from dataclasses import dataclass, field, replace

from vaxloc.base.errors import InputLog, InputProblem
from vaxloc.reading.cells import Cell, Grid, Unreadable, address, cell_text, is_blank, is_blank_row, quoted
from vaxloc.reading.fields import Field, Sheet
from vaxloc.reading.layout.headings import Header, filled_rows, find_header
from vaxloc.reading.layout.matching import CHOSEN, IGNORED, PUBLISHED, Chosen, Rank, match, mentions, resembles
from vaxloc.reading.layout.qualifiers import Qualifier, qualifier, says_nothing
from vaxloc.reading.names import key, suggestion
from vaxloc.reading.numbers.spelling import is_figure, spell
from vaxloc.text import Message, listing, say, say_n, sentences

SET_ASIDE = " in source"  # after the heading of an imported column that is not to be read
SPILLED = Message(
    "The row has more fields than the heading. A comma or other separator inside a value has shifted them: "
    "put that value in quotation marks."
)


@dataclass
class InputTable:
    """An input sheet's table, as it was found among the cells."""

    grid: Grid
    sheet: Sheet
    header: Header
    rows: list[int]  # indices into the grid's rows
    columns: dict[str, int] = field(default_factory=dict)  # by the schema's name
    misspelt: set[str] = field(default_factory=set)  # missing columns that have been reported already
    offset: int = 0  # rows of a long file that were left out between the heading and this piece
    chosen: Chosen = field(default_factory=dict)
    rivals: dict[str, list[int]] = field(default_factory=dict)  # by the schema's name, columns that fit as well

    @property
    def name(self) -> str:
        return self.grid.name

    def cells(self, column: int) -> list[Cell]:
        rows = self.grid.rows
        try:
            return [rows[index][column] for index in self.rows]
        except IndexError:
            return [rows[index][column] if column < len(rows[index]) else None for index in self.rows]

    def cell(self, row: int, column: int | None) -> Cell:
        """The cell in a row of the grid, which may be shorter than the table is wide."""
        cells = self.grid.rows[row]
        return cells[column] if column is not None and column < len(cells) else None

    def is_filled(self, column: int) -> bool:
        return any(not is_blank(self.cell(row, column)) for row in self.rows)

    def heading(self, column: int) -> str:
        return self.header.headings[column].text

    def qualifier(self, column: int, meant: Field) -> Qualifier:
        heading = self.header.headings[column]
        return qualifier(f"{heading.group} {heading.text}".strip() if heading.is_written else "", meant)

    def heading_cell(self, column: int) -> str:
        return address(self.header.headings[column].row, column)

    def free_heading_cell(self) -> str:
        """Where a missing column could be added."""
        return address(self.header.row, max(self.header.headings, default=-1) + 1)

    def own_columns(self) -> dict[int, str]:
        """The headings of the columns that are the planner's own."""
        taken = set(self.columns.values())
        return {column: h.text for column, h in sorted(self.header.headings.items()) if column not in taken}

    def address(self, position: int, column: int) -> str:
        return address(self.rows[position] + self.offset, column)

    def problem(self, position: int, column: int, message: str, kind: str) -> InputProblem:
        """A problem with the table's row at `position`."""
        return InputProblem(message, self.name, self.address(position, column), kind)


# Orders the columns that answer to one name by more than their headings. Least is best.
Preference = Callable[[InputTable, Field, int], tuple[float, ...]]


def find_table(
    grid: Grid,
    sheet: Sheet,
    chosen: Chosen,
    log: InputLog,
    own: Collection[str] = (),
    prefer: Preference = lambda table, wanted, column: (),
) -> InputTable | None:
    """The sheet's table, or None if it has no heading. `own` are headings that settings name as the planner's own."""
    header = find_header(grid, sheet, chosen)
    if header is None:
        if (first := next(filled_rows(grid), None)) is not None:
            names = listing([column.name for column in sheet.columns if not column.on_request], 12)
            message = say("No row of headings was found. The columns are {names}.", names=names)
            log.error(message, grid.name, address(first, 0))
        return None
    table = InputTable(grid, sheet, header, rows_below(grid, header), chosen=chosen)
    name_columns(table, log, own, prefer)
    return table


def rows_below(grid: Grid, header: Header) -> list[int]:
    return [index for index in range(header.last_row + 1, len(grid.rows)) if not is_blank_row(grid.rows[index])]


def name_columns(table: InputTable, log: InputLog, own: Collection[str], prefer: Preference) -> None:
    """Adds to the table's columns those that its headings name."""
    _match_headings(table, log, own, prefer)
    check_spilled_rows(table, log)
    check_rows_above(table, log)


def name_further_columns(
    table: InputTable, further: Sheet, chosen: Chosen, log: InputLog, own: Collection[str]
) -> None:
    """Those of a second declaration, among the headings that the first has left."""
    # The copy shares the table's columns.
    _match_headings(replace(table, sheet=further, chosen=chosen), log, own, lambda table, wanted, column: ())


def _match_headings(table: InputTable, log: InputLog, own: Collection[str], prefer: Preference) -> None:
    grid, header, chosen = table.grid, table.header, table.chosen
    candidates: dict[Field, list[tuple[Rank, int]]] = {}
    for column, text in table.own_columns().items():
        if (found := match(text, table.sheet, chosen)) and found[0].name not in table.columns:
            candidates.setdefault(found[0], []).append((found[1], column))
    own = {key(text) for text in own}
    for wanted, ranked in candidates.items():
        # "Population (65+)" is no rival to "Population (all)" when a setting names it.
        rivals = [(rank, c) for rank, c in ranked if rank[0] < 2 or key(table.heading(c)) not in own]
        if rivals or len(ranked) == 1:
            table.columns[wanted.name] = _choose(table, wanted, rivals or ranked, prefer, log)
    for name, text in chosen.items():
        if name not in table.columns and text != IGNORED:
            hint = suggestion(text, (heading.text for heading in header.headings.values()))
            message = say(
                "No column is headed {heading}, which was named for {column}.", heading=quoted(text), column=name
            )
            log.error(sentences(message, hint), grid.name, kind="chosen")
            table.misspelt.add(name)
    _report_near_misses(table, own, log)


def check_rows_above(table: InputTable, log: InputLog) -> None:
    """Sorting a table together with its heading leaves data above it, which would pass for title rows."""
    used = [
        column for column in table.columns.values() if table.rows and not is_blank(table.cell(table.rows[0], column))
    ]
    used = used or list(table.columns.values())
    for row in range(min(heading.row for heading in table.header.headings.values()), -1, -1):
        cells = [table.cell(row, column) for column in used]
        if row < table.header.row and sum(not is_blank(cell) for cell in cells) > max(len(used) / 2, 1):
            numbers = [cell for cell in cells if spell(cell_text(cell))]
            if numbers and not is_blank(cells[0]) and not cell_text(cells[0]).endswith(":"):
                message = say(
                    "This row looks like data, but stands above the heading in row {row}. Rows there are not read: "
                    "move it below, or delete it.",
                    row=str(table.header.row + 1),
                )
                report = log.error if len(used) > 2 and len(numbers) > 1 else log.note
                report(message, table.name, address(row, used[0]))
                return


def note_unheaded_numbers(table: InputTable, log: InputLog) -> None:
    headings = table.header.headings
    headed = {column for column, h in headings.items() if not isinstance(table.cell(h.row, column), Unreadable)}
    rows = table.rows if len(table.rows) < 2000 else table.rows[:1000]
    width = max((len(table.grid.rows[row]) for row in rows), default=0)
    for column in (column for column in range(min(headings), width) if column not in headed):
        if column in headings:
            message = say("This heading cannot be read, so its column is not used. Type the heading as text.")
            log.note(message, table.name, table.heading_cell(column), "no heading")
        elif row := next((row for row in rows if is_figure(table.cell(row, column))), None):
            message = say("This column has numbers but no heading that can be read, so it is not used.")
            log.note(message, table.name, address(row, column), "no heading")
            return


def _width(table: InputTable) -> int:
    return max(len(table.grid.rows[heading.row]) for heading in table.header.headings.values())


def spilled_rows(table: InputTable) -> list[int]:
    """In a CSV file, 50,03 without quotation marks is two fields, and every later value is in the wrong column."""
    if not table.grid.is_csv:
        return []
    rows, width = table.grid.rows, _width(table)
    long = [position for position, row in enumerate(table.rows) if len(rows[row]) > width]
    is_padded = 2 * len(long) > len(table.rows)
    return [at for at in long if (any(rows[table.rows[at]][width:]) or not is_padded) and any(rows[table.rows[at]][1:])]


def check_spilled_rows(table: InputTable, log: InputLog) -> None:
    if not table.grid.is_csv or not table.rows:
        return
    rows, width = table.grid.rows, _width(table)
    log.errors += [table.problem(position, width, str(SPILLED), "spilled") for position in spilled_rows(table)]
    *others, last = (len(rows[row]) for row in table.rows)
    if 1 < last < width <= min(others, default=0):
        message = say("The last row has fewer fields than all others. Check that the file was not cut off.")
        log.notes.append(table.problem(len(others), last, message, "cut off"))


def _choose(table: InputTable, wanted: Field, ranked: list[tuple[Rank, int]], prefer: Preference, log: InputLog) -> int:
    """The best of the columns that answer to one name: filled before empty, and a whole before a part of it."""
    if len(ranked) == 1:
        return ranked[0][1]
    ranked = [entry for entry in ranked if table.is_filled(entry[1])] or ranked[:1]
    is_part = {c: wanted.counts_people and bool(table.qualifier(c, wanted).rest) for _, c in ranked}
    (merit, rank, column), *others = sorted(((*prefer(table, wanted, c), is_part[c]), r, c) for r, c in ranked)
    for other_merit, other_rank, other in others:
        is_alike = CHOSEN < other_rank[0] == rank[0] < PUBLISHED and wanted.kind not in ("id", "text")
        if table.cells(other) == table.cells(column) or wanted.on_request:
            continue
        names = {"column": wanted.name, "used": quoted(table.heading(column)), "other": quoted(table.heading(other))}
        if other_merit == merit and (other_rank == rank or is_alike):
            table.rivals.setdefault(wanted.name, []).append(other)
            message = say(
                "{other} and {used} in {cell} could both be {column}. Rename the one that should not be used.",
                cell=table.heading_cell(column),
                **names,
            )
            log.error(message, table.name, table.heading_cell(other), "two columns")
        elif other_rank < rank and wanted.kind not in ("id", "text") and not table.sheet.is_wide:
            message = say("{column} is read from {used}, not {other}.", **names)
            log.note(message, table.name, table.heading_cell(column), "two columns")
    return column


def _report_near_misses(table: InputTable, own: set[str], log: InputLog) -> None:
    others = {
        c: text for c, text in table.own_columns().items() if key(text) not in own and not text.endswith(SET_ASIDE)
    }
    others = {c: text for c, text in others.items() if not match(text, table.sheet, {})}
    for wanted in table.sheet.columns:
        if wanted.on_request or table.chosen.get(wanted.name) == IGNORED:
            continue
        if not others or (wanted.name in table.columns and table.is_filled(table.columns[wanted.name])):
            continue
        for column, text in others.items():
            names = {"heading": quoted(text), "column": wanted.name}
            if resembles(text, wanted) and (wanted.name not in table.columns or table.is_filled(column)):
                table.misspelt.add(wanted.name)
                message = say(
                    '{heading} is not a known column. Did you mean "{column}"? Rename it to that, or to something '
                    "less alike if it is a column of your own.",
                    **names,
                )
                log.error(message, table.name, table.heading_cell(column), "near miss")
            elif (
                wanted.is_limit
                and (mentions(text, wanted) or _is_called(text, wanted, table))
                and table.is_filled(column)
            ):
                message = say('The column {heading} is not used. If it should be, rename it to "{column}".', **names)
                log.note(message, table.name, table.heading_cell(column), "unused column")


def _is_called(text: str, wanted: Field, table: InputTable) -> bool:
    """Whether published tables head the column so."""
    found = match(text, table.sheet.wide, {})
    return found is not None and found[0].name == wanted.name


def require_column(table: InputTable, name: str, reason: str, log: InputLog) -> bool:
    """Whether the table has this column. If not, say so, unless a misspelling of it has been reported.

    `reason` is a whole sentence on why the column is needed, or empty.
    """
    if name not in table.columns and name not in table.misspelt:
        table.misspelt.add(name)
        own, wanted = table.own_columns().values(), table.sheet.column(name)
        heading = next((text for text in own if _is_called(text, wanted, table) or key(name) in key(text)), None)
        advice = say(
            'Add it, or name your own in the setting Column names, as in "{sheet} {column} = {heading}".',
            sheet=table.sheet.name,
            column=name,
            heading=heading or say("your heading"),
        )
        if heading and says_nothing(heading):
            advice = sentences(advice, say("Check first what {heading} counts.", heading=quoted(heading)))
        message = sentences(say('There is no column "{column}".', column=name), reason, advice)
        log.error(message, table.name, table.free_heading_cell(), "missing column")
    return name in table.columns


def require_columns(table: InputTable, names: Collection[str], log: InputLog) -> bool:
    return sum(require_column(table, name, "", log) for name in names) == len(names)


def note_hidden_rows(table: InputTable, log: InputLog) -> None:
    if table.grid.hidden_rows and (hidden := [row + 1 for row in table.rows if row in table.grid.hidden_rows]):
        message = say_n(
            "Row {rows} is hidden or filtered out, but still read. Delete what should be left out.",
            "Rows {rows} are hidden or filtered out, but still read. Delete what should be left out.",
            len(hidden),
            rows=list(map(str, hidden)),
        )
        log.note(message, table.name, address(hidden[0] - 1, 0), "hidden rows")
