"""All the sheets of a run. The command line and the Solve button both write exactly these."""

from __future__ import annotations

import datetime
from collections.abc import Sequence
from pathlib import Path
from typing import cast

from vaxloc.reading.cells import Cell
from vaxloc.results.result import Result
from vaxloc.text import say
from vaxloc.workbook.csv_files import write_csv
from vaxloc.workbook.layout import looks
from vaxloc.workbook.layout.page import MAX_ROWS, Page
from vaxloc.workbook.layout.summary import summary_page
from vaxloc.workbook.layout.tables import table_pages
from vaxloc.workbook.record import record_page


def result_pages(
    results: Sequence[Result], workbook: Path, map_png: bytes | None = None, notes: Sequence[str] = ()
) -> tuple[list[Page], list[str]]:
    """The pages, Summary first, and what to tell the planner. A table too long for a sheet goes beside `workbook`."""
    tables = table_pages(results)
    moved = [_move_to_file(page, workbook) for page in tables if len(page.rows) > MAX_ROWS]
    summary = summary_page(results, datetime.datetime.now().astimezone(), map_png, [*notes, *moved])
    return [summary, *tables, record_page(results, workbook.parent)], moved


def _move_to_file(page: Page, workbook: Path) -> str:
    path = workbook.with_name(f"{workbook.name} {page.name}.csv")
    write_csv(path, cast(list[Sequence[Cell]], page.rows))  # a table holds no links
    note = say(
        '{sheet} has {rows} rows, more than a sheet holds. All of them are in "{file}".',
        sheet=page.name,
        rows=len(page.rows) - 1,
        file=path.name,
    )
    del page.rows[1:]
    page.add([(note, looks.PLAIN)])
    return note
