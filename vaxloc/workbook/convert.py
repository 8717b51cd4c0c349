"""A workbook as a folder of CSV files, and CSV files or another format as a workbook. Nothing is overwritten."""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import Path

from vaxloc.base.errors import InputError, some
from vaxloc.reading.cells import Grid, Unreadable, address, cell_text, is_blank, quoted
from vaxloc.reading.names import key
from vaxloc.results.areas import BY_AREA_COLUMNS
from vaxloc.results.result import UNSERVED_COLUMNS, VISIT_COLUMNS
from vaxloc.study.csv_sheets import csv_fields, typed_grids
from vaxloc.study.files import read_grids
from vaxloc.study.schema import RECORD_SHEET
from vaxloc.study.sheets import check_record, is_input_sheet, sheets_in_use
from vaxloc.workbook.csv_files import csv_name, write_fields
from vaxloc.workbook.layout.tables import CALENDAR_SHEETS
from vaxloc.workbook.named_files import copy_files, files_to_copy
from vaxloc.workbook.template import write_template

_WORKBOOKS = (".xlsx", ".xlsm")
_NOT_WRITTEN = (".csv", ".tsv", ".txt", ".xls", ".xlsb", ".ods", ".xltx", ".zip", ".html", ".pdf")
_ABOUT = "About this workbook"  # the Start sheet's credits and caveats, which travel as a file of this name
# Pages that vaxloc makes anew are known by their name and a line at their top, which survive in every file format.
# Workbooks of earlier releases have these lines, so a page that is reworded needs a further pattern.
_OWN_PAGES = {
    "Start": "Plan a vaccination campaign",
    "Buttons": "Solve this plan",
    "Problems": "What is wrong, and how to (mend|fix) it",
    "Summary": r"Written on \d{4}-\d\d-\d\d at \d\d:\d\d by vaxloc \S+",
}
_TOP_ROWS = 5
# A result table is known by its name, its first column, and these among the others.
_RESULT_TABLES: dict[str, Sequence[str]] = {
    **dict.fromkeys(("Assignments", "Staffing", "By state"), ("People",)),
    "Closures": ("People moved",),
    "Unserved": UNSERVED_COLUMNS,
    "Mobile visits": VISIT_COLUMNS,
    "By area": BY_AREA_COLUMNS,
    **{name: columns for name, (_, columns) in CALENDAR_SHEETS.items()},
}


def convert(source: Path, target: Path) -> list[str]:
    """Returns notes on what could not come along."""
    to_workbook = _check_target(target)
    grids = read_grids(source)
    check_record(grids)
    about = [line for grid in grids for line in _about(grid)]
    kept = [grid for grid in grids if not _is_own_page(grid) and grid.name != _ABOUT]
    notes = [] if all(grid.is_csv for grid in kept) else ["Values are converted; formulas, formats and charts are not."]
    if pages := [grid.name for grid in grids if _page_name(grid) in _OWN_PAGES and _is_own_page(grid)]:
        notes.append(f"The pages that vaxloc writes ({some(pages)}) are not converted, nor is anything typed on them.")
    notes += [f"{grid.name}: {grid.caveat}" for grid in kept if grid.caveat] + _unreadable_notes(kept)
    folder = target.parent if to_workbook else target
    copies = files_to_copy(kept, source if source.is_dir() else source.parent, folder, notes)
    try:
        if to_workbook:
            notes += _write_workbook(kept, about, target)
        else:
            _write_folder([*kept, *[Grid(_ABOUT, [[line] for line in about])] * bool(about)], target, copies)
        copy_files(copies)
    except OSError as error:
        raise InputError(f"Cannot write {target}: {error.strerror}. Choose another place.") from None
    return notes


def _check_target(target: Path) -> bool:
    """Whether the target is a workbook, as against a folder."""
    ending = target.suffix.lower()
    try:
        if ending in _NOT_WRITTEN and not target.is_dir():
            raise InputError(f"{ending} files are not written. Name an .xlsx workbook, or a folder for the CSV files.")
        if target.exists() and (ending in _WORKBOOKS or not target.is_dir()):
            raise InputError(f"{target} exists already, and is left as it is. Choose another name, or delete it first.")
        if ending in _WORKBOOKS and not target.parent.is_dir():
            raise InputError(f"Cannot write {target}: the folder {target.parent} does not exist.")
    except OSError as error:
        raise InputError(f"Cannot write {target}: {error.strerror}. Choose another place.") from None
    return ending in _WORKBOOKS


def _page_name(grid: Grid) -> str:
    return re.sub(r" \(vaxloc( \d+)?\)$", "", grid.name)


def _is_own_page(grid: Grid) -> bool:
    if key(grid.name) in (key(RECORD_SHEET), key("xlwings.conf")):
        return True
    line = _OWN_PAGES.get(_page_name(grid))
    return line is not None and any(
        re.fullmatch(line, cell_text(cell)) for row in grid.rows[:_TOP_ROWS] for cell in row
    )


def _result_tables(grids: Sequence[Grid]) -> list[str]:
    """A run writes "Staffing (vaxloc)" only when "Staffing" is the planner's, however much that looks like a result."""
    by_name = sorted(filter(_is_result_table, grids), key=lambda grid: (len(grid.name), grid.name))
    return sorted({_page_name(grid): grid.name for grid in by_name}.values())


def _is_result_table(grid: Grid) -> bool:
    header = [cell_text(cell) for cell in grid.rows[0]] if grid.rows else []
    columns = _RESULT_TABLES.get(_page_name(grid))
    return columns is not None and header[:1] == ["Scenario"] and set(columns) <= set(header)


def _about(grid: Grid) -> list[str]:
    if grid.name != _ABOUT and not (_page_name(grid) == "Start" and _is_own_page(grid)):
        return []
    lines = [" ".join(filter(None, map(cell_text, row))) for row in grid.rows]
    if grid.name != _ABOUT:
        lines = lines[lines.index(_ABOUT) + 1 :] if _ABOUT in lines else []
    return list(filter(None, lines))


def _unreadable_notes(grids: Sequence[Grid]) -> list[str]:
    cells = [
        f"{grid.name}!{address(index, column)}"
        for grid in grids
        for index, row in enumerate(grid.rows)
        if Unreadable in map(type, row)
        for column, cell in enumerate(row)
        if isinstance(cell, Unreadable)
    ]
    return (
        [f"Errors and formulas without a value are written as errors, not as blanks: {some(cells)}."] if cells else []
    )


def _write_workbook(grids: Sequence[Grid], about: list[str], target: Path) -> list[str]:
    """Old results would pass for the planner's own sheets, and stay there, stale, beside the next ones."""
    results = _result_tables(grids)
    write_template(target, typed_grids([grid for grid in grids if grid.name not in results]), notes=about)
    return [f"The results ({some(results)}) were left out. Solve to make them anew."] if results else []


def _write_folder(grids: Sequence[Grid], folder: Path, copies: dict[Path, Path]) -> None:
    present = [path for path in sorted(folder.iterdir()) if path.suffix.lower() == ".csv"] if folder.is_dir() else []
    names = {csv_name(grid.name).casefold() for grid in grids}
    read = sheets_in_use(grids)
    if in_the_way := [p.name for p in present if p.name.casefold() in names or is_input_sheet(p.stem, read)]:
        raise InputError(f"{folder} already holds {some(in_the_way)}. Choose an empty folder, or delete them first.")
    files = {}
    taken = {str(copy).casefold() for copy in copies}
    for grid, rows in zip(grids, csv_fields(grids, _result_tables(grids)), strict=True):
        path = (folder / csv_name(grid.name)).absolute()
        if str(path).casefold() not in taken:
            files[path] = rows
        elif not all(is_blank(cell) for row in grid.rows[1:] for cell in row):
            raise InputError(
                f"The sheet {quoted(grid.name)} and a file that the plan names would both be {path}. Rename one."
            )
    folder.mkdir(parents=True, exist_ok=True)
    try:
        for path, rows in files.items():
            write_fields(path, rows)
    except BaseException:  # half a plan must not pass for a whole one
        for path in files:
            path.unlink(missing_ok=True)
        raise
