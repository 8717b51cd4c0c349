"""Settings as they were typed: on the Settings sheet, in a row of Scenarios, or after --set."""

from __future__ import annotations

import math
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace

from vaxloc.base.errors import InputLog, InputProblem
from vaxloc.reading.cells import Cell, Grid, Unreadable, address, cell_text, cell_texts, is_blank, quoted
from vaxloc.reading.layout.headings import filled_rows, find_header
from vaxloc.reading.layout.matching import match
from vaxloc.reading.layout.qualifiers import qualifier
from vaxloc.reading.layout.rows import NAMED_TOTAL, REMARK, SUMMARY, note_skipped
from vaxloc.reading.layout.table import SPILLED, InputTable, check_rows_above, find_table, note_hidden_rows
from vaxloc.reading.names import fold, key, nearest, split_unit, suggestion
from vaxloc.reading.numbers.column import unreadable_fault
from vaxloc.reading.numbers.spelling import is_figure, spell
from vaxloc.study.hints import is_other_unit
from vaxloc.study.schema import SCENARIOS, SETTINGS
from vaxloc.study.settings import SETTING_FIELDS, USUAL_PERIOD, WORKBOOK_SETTINGS
from vaxloc.study.strays import note_merged_cells
from vaxloc.text import say, sentences

_ATTRIBUTES = {key(name): attribute for attribute, f in SETTING_FIELDS.items() for name in (f.name, *f.aliases)}
_NAMES = [setting.name for setting in SETTING_FIELDS.values()]
_CHOICES = {"yes", "no", *(key(choice) for setting in SETTING_FIELDS.values() for choice in setting.choices)}
REMARK_HEADING = re.compile(
    r"notes?|comments?|remarks?|description|notiz(en)?|kommentare?|(an|be)merkung(en)?|beschreibung"
)


@dataclass(frozen=True)
class Entry:
    """A setting's value and where it stands."""

    value: Cell
    sheet: str
    cell: str = ""
    unit: str = ""  # in brackets after the setting's name
    likely_mark: str = ""
    may_sweep: bool = True

    def problem(self, message: str, kind: str = "") -> InputProblem:
        return InputProblem(message, self.sheet, self.cell, kind)


@dataclass
class Layer:
    """The entries of one source, by attribute."""

    entries: dict[str, Entry] = field(default_factory=dict)
    misspelt: set[str] = field(default_factory=set)  # probably meant, so their absence need not be reported too
    name: Entry | None = None  # of a scenario


def attribute_of(name: str) -> str | None:
    return _ATTRIBUTES.get(key(name[:200])) or _ATTRIBUTES.get(key(split_unit(name)[0]))


def _came_later(name: str) -> bool:
    attribute = attribute_of(name)
    return attribute is not None and SETTING_FIELDS[attribute].came_later


def _unknown(name: str, layer: Layer, place: Entry, log: InputLog, otherwise: str = "") -> None:
    if meant := nearest(name, _NAMES):
        layer.misspelt.add(_ATTRIBUTES[key(meant)])
    hint = suggestion(name, _NAMES) or otherwise or say("The template lists them all.")
    message = sentences(say("{name} is not a setting.", name=quoted(name)), hint)
    log.errors.append(place.problem(message, "unknown setting"))


def read_settings(grid: Grid | None, log: InputLog) -> Layer:
    layer = Layer()
    if grid is None or not (place := settings_columns(grid, log)):
        return layer
    first_row, name_column, value_column = place
    note_merged_cells(grid, range(first_row, len(grid.rows)), [value_column], log, down_too=True)
    for index, row in enumerate(grid.rows):
        label, value = (row[column] if column < len(row) else None for column in (name_column, value_column))
        name = cell_text(label)
        at_name = Entry(label, grid.name, address(index, name_column))
        entry = Entry(value, grid.name, address(index, value_column), split_unit(name)[1], grid.decimal_mark, False)
        attribute = attribute_of(name)
        # Released workbooks have a Budget or a Currency of the planner's own there, which must not become a rule.
        if _came_later(name) and (index < first_row or REMARK.match(name)):
            if not is_blank(value) and not REMARK.match(name):
                message = say("{name} is not read here. If it is a setting, move it under the others.", name=name)
                log.notes.append(at_name.problem(message, "beside"))
            continue
        if attribute is None and index < first_row:  # a title or the heading; sorting may put settings above them
            continue
        may_be_caption = _came_later(name) and is_blank(value)
        if attribute and not may_be_caption and _has_spilled(grid, index, first_row, value_column):
            log.errors.append(entry.problem(str(SPILLED), "spilled"))
        if attribute:
            _note_beside(grid, index, place, log)
        if attribute is None:
            if not name and not is_blank(value):
                message = say("The value {value} needs a setting's name.", value=quoted(value))
                log.errors.append(at_name.problem(message, "name"))
            elif (not is_blank(value) and not REMARK.match(name)) or _is_mistyped_row(name):
                _unknown(name, layer, at_name, log)
            elif _name_in(name) and not REMARK.match(name):
                message = say(
                    "{text} is not read. If it is a setting, put its value in the next cell.", text=quoted(name)
                )
                log.notes.append(at_name.problem(message, "beside"))
        elif is_blank(value):
            continue
        elif (earlier := layer.entries.setdefault(attribute, entry)) and cell_text(earlier.value) != cell_text(value):
            name = SETTING_FIELDS[attribute].name
            message = say("{name} is also set in {cell}. Delete one of the two.", name=name, cell=earlier.cell)
            log.errors.append(entry.problem(message, "twice"))
        elif index in grid.hidden_rows and attribute != "format_version":
            message = say("{name} is in a hidden row, but still applies.", name=name)
            log.notes.append(entry.problem(message, "hidden rows"))
    return layer


def _note_beside(grid: Grid, index: int, place: tuple[int, int, int], log: InputLog) -> None:
    """Right of a setting's value: a number that slipped there, a unit, or a second list of settings."""
    first_row, name_column, value_column = place
    texts = [*cell_texts(grid.rows[index]), *[""] * (value_column + 2)]
    headings = dict(enumerate(cell_texts(grid.rows[first_row - 1]))) if first_row else {}
    for column in range(max(name_column, value_column) + 1, len(texts) - 1):
        text, heading = texts[column], key(headings.get(column, ""))
        if not text:
            continue
        if heading in ("", "setting") and attribute_of(text) and texts[column + 1]:
            message = say("{name} is not read here. Move it and its value under the other settings.", name=text)
        elif not heading and column == value_column + 1 and not texts[value_column] and is_figure(text):
            message = say(
                "{text} is not read here. If it is the value, move it one cell to the left.", text=quoted(text)
            )
        elif heading in ("unit", "units", "einheit") and texts[value_column] and _changes(text, texts[name_column]):
            message = say(
                "The unit {text} is not read here. Put it in brackets after the setting's name.", text=quoted(text)
            )
        else:
            continue
        log.note(message, grid.name, address(index, column), "beside")


def _changes(unit: str, name: str) -> bool:
    """Whether the setting would be read otherwise, or warned of, with this unit after its name."""
    setting = SETTING_FIELDS[attribute_of(name) or ""]
    said = qualifier(f"({unit})", setting)
    is_other = said.factor != 1 or said.per not in ("", USUAL_PERIOD) or said.unit not in ("", "km", "s")
    return not setting.is_text and (is_other or is_other_unit(unit, setting))


def _has_spilled(grid: Grid, index: int, first_row: int, value_column: int) -> bool:
    """Whether a CSV row is longer than its heading, as Doses,1,200 is."""
    return grid.is_csv and any(grid.rows[index][len(grid.rows[first_row - 1]) if first_row else value_column + 1 :])


def with_setting(grid: Grid | None, name: str, value: str) -> Grid:
    """The Settings sheet with one more row."""
    grid = grid if grid and any(map(any, grid.rows)) else Grid(SETTINGS.name, [["Setting", "Value"]])
    _, names, values = settings_columns(grid, InputLog()) or (0, 0, 1)
    row: list[Cell] = [{names: name, values: value}.get(column) for column in range(max(names, values) + 1)]
    kept = [old for old in grid.rows if not (names < len(old) and cell_text(old[names]) == name)]
    return replace(grid, rows=[*kept, row])


def _is_mistyped_row(name: str) -> bool:
    """Whether a row without a value is more than a caption: it has name and value in one cell, as in Radius: 30."""
    return bool(_name_in(name)) and not _came_later(_name_in(name))


def _name_in(text: str) -> str:
    """The setting's name in a cell that goes on with a value."""
    found = re.fullmatch(r"(.{1,60}?)(?:\s*[:=;,\t]\s*\S.{0,30}|\s+\d.{0,12})", text)
    return found[1] if found and attribute_of(found[1]) else ""


def settings_columns(grid: Grid, log: InputLog) -> tuple[int, int, int] | None:
    """The first row of settings, and the columns of names and values. The heading may be left out."""
    if header := find_header(grid, SETTINGS, {}):
        matches = {column: match(heading.text, SETTINGS, {}) for column, heading in header.headings.items()}
        ranked = sorted(((found[1], c, found[0].name) for c, found in matches.items() if found), reverse=True)
        columns = {name: column for _, column, name in ranked}
        if len(columns) == 2:
            return header.row + 1, columns["Setting"], columns["Value"]
    texts = [text for index in filled_rows(grid) for text in cell_texts(grid.rows[index]) if attribute_of(text)]
    names = {text for text in texts if not _came_later(text)} or set(texts)
    for index in filled_rows(grid):
        row = grid.rows[index]
        named = [column for column, text in enumerate(cell_texts(row)) if text in names]
        if named and not any(column - named[0] == 1 for column in named) and sum(not is_blank(c) for c in row) <= 2:
            return (
                index,
                named[0],
                next((c for c in range(named[0] + 1, len(row)) if not is_blank(row[c])), named[0] + 1),
            )
        if named:
            break
    if (first := next(filled_rows(grid), None)) is not None:
        message = say('The sheet needs a column headed "Setting" and one headed "Value", with one setting in each row.')
        log.error(message, grid.name, address(first, 0))
    return None


def read_overrides(texts: Sequence[str], log: InputLog) -> Layer:
    """The texts after --set. Of two for one setting, the later counts."""
    layer = Layer()
    for text in texts:
        name, equals, value = text.partition("=")
        entry = Entry(value.strip() or "none", f"--set {quoted(text)}", unit=split_unit(name)[1])
        if not equals:
            log.errors.append(entry.problem(say('Write the setting, an = and its value, as in "Radius=30".')))
        elif attribute := attribute_of(name):
            layer.entries[attribute] = entry
        else:
            _unknown(name, layer, entry, log)
    return layer


def read_scenario_rows(grid: Grid | None, log: InputLog) -> list[Layer]:
    table = find_table(grid, SCENARIOS, {}, log) if grid else None
    if table is None:
        return []
    shared = Layer()
    columns = _setting_columns(table, shared, log)
    check_rows_above(replace(table, columns=table.columns | {name: at for at, name in columns.items()}), log)
    note_merged_cells(table.grid, set(table.rows), table.own_columns(), log)
    _drop_totals(table, columns, log)
    layers: dict[str, Layer] = {}
    for row in table.rows:
        label = table.cell(row, table.columns["Scenario"])
        name = Entry(cell_text(label), table.name, address(row, table.columns["Scenario"]))
        layer = Layer(misspelt=shared.misspelt, name=name)
        for column, attribute in columns.items():
            if not is_blank(value := _shown(table, row, column)):
                entry = Entry(
                    value,
                    table.name,
                    address(row, column),
                    split_unit(table.heading(column))[1],
                    table.grid.decimal_mark,
                )
                if layer.entries.setdefault(attribute, entry) is not entry:
                    twice = SETTING_FIELDS[attribute].name
                    message = say("{name} is set twice in this row. Delete one of the columns.", name=twice)
                    log.errors.append(entry.problem(message, "twice"))
        text = cell_text(label)
        if not layer.entries and (not any(map(str.isalnum, text)) or REMARK.match(text)):
            if text:
                log.notes.append(name.problem(say("{text} was skipped as a remark.", text=quoted(text)), "remark"))
            continue
        if isinstance(label, Unreadable):
            log.errors.append(name.problem(unreadable_fault(label).message, "error"))
        elif not text:
            log.errors.append(name.problem(say("The scenario has no name. Give it one."), "name"))
        elif (earlier := layers.setdefault(fold(text), layer).name) and earlier is not name:
            message = say("{name} is also the name in {cell}. Rename one.", name=quoted(text), cell=earlier.cell)
            log.errors.append(name.problem(message, "twice"))
    note_hidden_rows(table, log)
    return list(layers.values())


def _shown(table: InputTable, row: int, column: int) -> Cell:
    """A value that is merged over several scenarios holds for each."""
    tops = (top for top, left, bottom, _ in table.grid.merged if left == column and top < row <= bottom)
    return table.cell(next((top for top in tops if top > table.header.last_row), row), column)


def _drop_totals(table: InputTable, columns: Collection[int], log: InputLog) -> None:
    """A scenario may be called Total, so it must also add up a column."""

    def adds_up(column: int) -> bool:
        *parts, total = (spelt.value() if (spelt := spell(text)) else 0 for text in cell_texts(table.cells(column)))
        return total > 0 and sum(map(bool, parts)) > 1 and math.isclose(total, sum(parts))

    label = cell_text(table.cell(table.rows[-1], table.columns["Scenario"])) if table.rows else ""
    if (NAMED_TOTAL.fullmatch(label[:200]) or SUMMARY.fullmatch(label)) and any(map(adds_up, columns)):
        note_skipped(table, "total", [table.rows.pop()], log)


def _setting_columns(table: InputTable, shared: Layer, log: InputLog) -> dict[int, str]:
    columns = {}
    for column, heading in table.own_columns().items():
        attribute, place = attribute_of(heading), Entry(heading, table.name, table.heading_cell(column))
        if not table.is_filled(column) or REMARK_HEADING.fullmatch(key(heading)):
            continue
        if attribute is None:
            _unknown(heading, shared, place, log, say('For remarks of your own, head the column "Notes".'))
        elif attribute in WORKBOOK_SETTINGS:
            name = SETTING_FIELDS[attribute].name
            message = say("{name} holds for all scenarios. Move it to the Settings sheet.", name=name)
            log.errors.append(place.problem(message))
        else:
            columns[column] = attribute
    for row in table.rows:
        for column, cell in enumerate(table.grid.rows[row]):
            if column not in table.header.headings and _is_value(cell):
                message = say("The value {value} needs a setting's name at the head of its column.", value=quoted(cell))
                report = log.error if isinstance(cell, int | float) else log.note
                report(message, table.name, address(row, column), "name")
    return columns


def _is_value(cell: Cell) -> bool:
    """As against a remark."""
    return isinstance(cell, bool) or is_figure(cell) or key(cell_text(cell)[:60]) in _CHOICES
