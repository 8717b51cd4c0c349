"""A workbook as a folder of CSV files, and CSV files or another format as a workbook. Nothing is overwritten."""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import Path

from vaxloc.base.errors import InputError, InputProblem
from vaxloc.base.files import all_or_none
from vaxloc.base.filling import filling
from vaxloc.base.outputs import WORKBOOK, cannot_write, check_folder_of, exists_already
from vaxloc.reading.cells import Grid, Unreadable, address, cell_text, is_blank, quoted
from vaxloc.reading.names import key
from vaxloc.results.tables import sheet_tables
from vaxloc.study.csv_sheets import csv_fields, typed_grids
from vaxloc.study.files import folder_tops, read_grids
from vaxloc.study.schema import RECORD_SHEET, REGIONS
from vaxloc.study.sheets import check_record, is_input_sheet, sheet_for, sheets_in_use
from vaxloc.text import say, say_n, sentences
from vaxloc.workbook.csv_files import csv_name, write_fields
from vaxloc.workbook.layout.ownership import written_before
from vaxloc.workbook.layout.problems import PROBLEM_COLUMNS, PROBLEMS
from vaxloc.workbook.layout.start import ABOUT, BUTTONS, LATER_BUTTONS
from vaxloc.workbook.layout.summary import SUMMARY
from vaxloc.workbook.named_files import copy_files, files_to_copy
from vaxloc.workbook.ooxml.book import Book
from vaxloc.workbook.ooxml.elements import DamagedWorkbookError
from vaxloc.workbook.ooxml.package import Package
from vaxloc.workbook.template import write_template
from vaxloc.workbook.vba import CONFIG_SHEET

_NOT_WRITTEN = (".csv", ".tsv", ".txt", ".xls", ".xlsb", ".ods", ".xltx", ".zip", ".html", ".pdf")
_HIDDEN_SHEETS = (key(RECORD_SHEET), key(CONFIG_SHEET))


def convert(source: Path, target: Path) -> list[str]:
    """Returns notes on what could not come along."""
    to_workbook = _check_target(target)
    grids = _with_tops_of_results(source) if to_workbook and source.is_dir() else read_grids(source)
    check_record(grids)
    pages = _own_pages(source, grids)
    about = [line for grid in grids if grid.name in (ABOUT, *pages) for line in _about(grid)]
    kept = [grid for grid in grids if grid.name not in (ABOUT, *pages) and key(grid.name) not in _HIDDEN_SHEETS]
    notes = []
    if not all(grid.is_csv for grid in kept):
        notes.append(say("Values are converted; formulas, formats and charts are not."))
    if pages:
        notes.append(
            say_n(
                "The page that vaxloc writes ({pages}) is not converted, nor is anything typed on it.",
                "The pages that vaxloc writes ({pages}) are not converted, nor is anything typed on them.",
                len(pages),
                pages=pages,
            )
        )
    notes += [str(InputProblem(grid.caveat, grid.name)) for grid in kept if grid.caveat] + _unreadable_notes(kept)
    folder = target.parent if to_workbook else target
    copies = files_to_copy(kept, source if source.is_dir() else source.parent, folder, notes)
    try:
        if to_workbook:
            with all_or_none([*copies, target]):
                copy_files(copies)
                notes += _write_workbook(kept, about, target)
        else:
            if about:
                kept.append(Grid(ABOUT, [[line] for line in about]))
            _write_folder(kept, target, copies)
    except OSError as error:
        raise cannot_write(target, error) from None
    return notes


def _check_target(target: Path) -> bool:
    """Whether the target is a workbook, as against a folder."""
    ending = target.suffix.lower()
    try:
        if ending in _NOT_WRITTEN and not target.is_dir():
            said = say("{ending} files are not written.", ending=ending)
            raise InputError(sentences(said, say("Name an .xlsx workbook, or a folder for the CSV files.")))
        if target.exists() and (ending in WORKBOOK or not target.is_dir()):
            raise exists_already(target)
        if ending in WORKBOOK:
            check_folder_of(target)
    except OSError as error:
        raise cannot_write(target, error) from None
    return ending in WORKBOOK


def _with_tops_of_results(folder: Path) -> list[Grid]:
    """Result tables do not go back into a workbook, and may be larger than a file that can be read."""
    tops = folder_tops(folder, lambda name: True)
    results = _result_tables(tops)
    return read_grids(folder, lambda name: name not in results) + [top for top in tops if top.name in results]


def _page_name(grid: Grid) -> str:
    return re.sub(r" \(vaxloc( \d+)?\)$", "", grid.name)


def _own_pages(source: Path, grids: Sequence[Grid]) -> list[str]:
    """The sheets that vaxloc makes anew. A planner's sheet of the same name is not among them."""
    try:
        marked = Book(Package(source.read_bytes())).marked
    except (OSError, DamagedWorkbookError):  # a folder, or a format whose defined names are not read
        marked = _probably_marked(grids)
    written = [written_before(name, marked) for name in (SUMMARY, PROBLEMS)]
    return [grid.name for grid in grids if grid.name in written or _is_help_page(grid)]


def _probably_marked(grids: Sequence[Grid]) -> list[str]:
    """Problems is known by its columns, and Summary by the record of the run that wrote it."""
    marked = [grid.name for grid in grids if grid.rows and tuple(grid.rows[0][:2]) == PROBLEM_COLUMNS]
    summaries = [grid.name for grid in grids if _page_name(grid) == SUMMARY]
    if summaries and any(key(grid.name) == key(RECORD_SHEET) for grid in grids):
        marked.append(max(summaries, key=len))  # "Summary (vaxloc)" means that "Summary" is the planner's
    return marked


def _is_help_page(grid: Grid) -> bool:
    """Start and Buttons are known by names on them, which are the same in every release, language and file format."""
    if _page_name(grid) == "Start":  # by its two examples; its links lose their text when a library saves the file
        return sum(row[2:4] == ["Name", "State"] and is_blank(row[0]) for row in grid.rows) == 2
    captions = set(BUTTONS) - set(LATER_BUTTONS)
    return _page_name(grid) == "Buttons" and captions <= {cell_text(row[0]) for row in grid.rows if row}


def _result_tables(grids: Sequence[Grid]) -> list[str]:
    """A run writes "Staffing (vaxloc)" only when "Staffing" is the planner's, however much that looks like a result."""
    by_name = sorted(filter(_is_result_table, grids), key=lambda grid: (len(grid.name), grid.name))
    return sorted({_page_name(grid): grid.name for grid in by_name}.values())


def _is_result_table(grid: Grid) -> bool:
    header = [cell_text(cell) for cell in grid.rows[0]] if grid.rows else []
    return any(table.sheet == _page_name(grid) and table.fits(header) for table in sheet_tables())


def _about(grid: Grid) -> list[str]:
    """The credits and caveats: all of their own file, or the end of a page."""
    lines = [" ".join(filter(None, map(cell_text, row))) for row in grid.rows]
    if grid.name != ABOUT:
        lines = lines[lines.index(ABOUT) + 1 :] if ABOUT in lines else []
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
    if not cells:
        return []
    return [say("Errors and formulas without a value are written as errors, not as blanks: {cells}.", cells=cells)]


def _write_workbook(grids: Sequence[Grid], about: list[str], target: Path) -> list[str]:
    """Old results would pass for the planner's own sheets, and stay there, stale, beside the next ones."""
    results = _result_tables(grids)
    write_template(target, typed_grids([grid for grid in grids if grid.name not in results]), notes=about)
    read_grids(target, lambda name: False)  # refuses a workbook that has come out too large to be opened again
    return [say("The results ({sheets}) were left out. Solve to make them again.", sheets=results)] if results else []


def _write_folder(grids: Sequence[Grid], folder: Path, copies: dict[Path, Path]) -> None:
    present = [path for path in sorted(folder.iterdir()) if path.suffix.lower() == ".csv"] if folder.is_dir() else []
    names = {csv_name(grid.name).casefold() for grid in grids}
    read = sheets_in_use(grids)
    if in_the_way := [p.name for p in present if p.name.casefold() in names or is_input_sheet(p.stem, read)]:
        message = say_n(
            "{folder} already holds {files}. Choose an empty folder, or delete that file first.",
            "{folder} already holds {files}. Choose an empty folder, or delete them first.",
            len(in_the_way),
            folder=folder,
            files=in_the_way,
        )
        raise InputError(message)
    files = {}
    taken = {str(copy).casefold() for copy in copies}
    for grid, rows in zip(grids, csv_fields(grids, _result_tables(grids)), strict=True):
        path = (folder / csv_name(grid.name)).absolute()
        if str(path).casefold() not in taken:
            files[path] = rows
        elif not all(is_blank(cell) for row in grid.rows[1:] for cell in row):
            message = say(
                "The sheet {sheet} and a file that the plan names would both be {file}. Rename one.",
                sheet=quoted(grid.name),
                file=path,
            )
            raise InputError(message)
    with filling(folder) as new:
        copy_files({new.file(copy.resolve().relative_to(folder.resolve())): file for copy, file in copies.items()})
        for path in sorted(files, key=lambda path: sheet_for(path.stem) is REGIONS):  # no plan is ready without them
            write_fields(new.file(path.name), files[path])
