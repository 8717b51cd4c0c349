"""All the sheets of a run. The command line and the Solve button both write exactly these."""

from __future__ import annotations

import datetime
from collections.abc import Sequence
from pathlib import Path
from typing import cast

from vaxloc.base.authorship import own_name
from vaxloc.base.outputs import is_same_file
from vaxloc.reading.cells import Cell
from vaxloc.reading.spreadsheet import MAX_ROWS
from vaxloc.results.result import Result
from vaxloc.text import say
from vaxloc.workbook.csv_files import begins_with, write_csv
from vaxloc.workbook.layout import looks
from vaxloc.workbook.layout.page import Page
from vaxloc.workbook.layout.summary import summary_page
from vaxloc.workbook.layout.tables import table_pages
from vaxloc.workbook.named_files import files_of
from vaxloc.workbook.record import record_page


def result_pages(
    results: Sequence[Result], workbook: Path, map_png: bytes | None = None, notes: Sequence[str] = ()
) -> tuple[list[Page], list[str]]:
    """The pages, Summary first, and what to tell the planner. A table too long for a sheet goes beside `workbook`."""
    tables = table_pages(results)
    inputs = [path for result in results for path in files_of(result.settings)]
    moved = [_move_to_file(page, workbook, inputs) for page in tables if len(page.rows) > MAX_ROWS]
    summary = summary_page(results, datetime.datetime.now().astimezone(), map_png, [*notes, *moved])
    return [summary, *tables, record_page(results, workbook.parent)], moved


def _move_to_file(page: Page, workbook: Path, inputs: Sequence[Path]) -> str:
    rows = cast(list[Sequence[Cell]], page.rows)  # a table holds no links

    def is_ours(path: Path) -> bool:
        return begins_with(path, rows[0][:2]) and not any(is_same_file(path, each) for each in inputs)

    path, _ = own_name(workbook.with_name(f"{workbook.name} {page.name}.csv"), is_ours)
    write_csv(path, rows)
    note = say(
        '{sheet} has {rows} rows, more than a sheet holds. All of them are in "{file}".',
        sheet=page.name,
        rows=len(page.rows) - 1,
        file=path.name,
    )
    del page.rows[1:]
    page.add([(note, looks.PLAIN)])
    return note
