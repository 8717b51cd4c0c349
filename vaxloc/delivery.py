"""Puts results into files, for the command line and the Python functions alike."""

from __future__ import annotations

import json
import tempfile
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from vaxloc.base.authorship import is_draft, is_report, marked_page, own_name
from vaxloc.base.errors import InputError, InputLog
from vaxloc.base.files import unused_name, write_whole
from vaxloc.base.outputs import WORKBOOK
from vaxloc.reading.cells import Grid
from vaxloc.study.schema import ALL_SHEETS, SCENARIOS, SETTINGS
from vaxloc.text import say

if TYPE_CHECKING:
    from vaxloc.results.result import Result
    from vaxloc.study.settings import Settings
    from vaxloc.study.study import Study
    from vaxloc.workbook.saving import Saved


def takes_results(source: Path) -> bool:
    """Whether result sheets can go into it. They cannot into .xls, .xlsb, .ods or a folder of CSV files."""
    return source.suffix.lower() in WORKBOOK and not source.is_dir()


def default_result_path(source: Path) -> Path:
    """The workbook itself if it takes results, or else a new one beside it."""
    if takes_results(source):
        return source
    named = source.resolve() if source.name in ("", "..") else source
    return unused_name(named.with_name(f"{named.name if named.is_dir() else named.stem}.xlsx"), "solved")


def inputs_of(source: Path | None, used: Iterable[Settings], templates: Path | None = None) -> list[Path]:
    """The files that a plan is made from, besides its workbook: those that a run `used`, and those it names now."""
    from vaxloc.study.files import CSV_ENDINGS, read_grids
    from vaxloc.study.sheets import is_input_sheet
    from vaxloc.workbook.named_files import files_of, named_files

    files = [path for settings in used for path in files_of(settings)]
    if templates:
        files += templates.glob("*/*")
    if source and source.is_dir():
        files += (path for path in source.iterdir() if path.suffix.lower() in CSV_ENDINGS)
    if source:
        with suppress(InputError):  # it may be gone since it was read
            grids = read_grids(source, lambda name: is_input_sheet(name, (SETTINGS, SCENARIOS)))
            files += named_files(grids, source if source.is_dir() else source.parent)
    return files


def check_result_path(source: Path | None, target: Path) -> None:
    if _has_macros(target) and source and takes_results(source) and not _has_macros(source):
        raise InputError(
            say(
                "{target} ends in .xlsm, but {source} has no macros. End the name in .xlsx; "
                "vaxloc buttons gives a plan its buttons.",
                target=target,
                source=source.name,
            )
        )


def save_plan(results: Sequence[Result], study: Study, target: Path, *, home: Path | None, digest: str) -> Saved:
    """Write `target` as the workbook `home` with result sheets, or from the study's cells if there is no such one."""
    from vaxloc.workbook.named_files import bring_along
    from vaxloc.workbook.saving import save_results
    from vaxloc.workbook.template import write_template

    picture, notes = summary_map(results)
    if home and takes_results(home) and home.exists():
        saved = save_results(results, home, target, source_digest=digest, map_png=picture)
        return replace(saved, notes=(*saved.notes, *notes, *bring_along(study.grids, home.parent, target.parent)))
    caveats = []
    if home and takes_results(home):
        caveats.append(
            say(
                "{source} was renamed, moved or deleted during the run. These results are in {file}, with the inputs "
                "as they were at the start, but without any other sheets or formats.",
                source=home.name,
                file=target.name,
            )
        )
    with tempfile.TemporaryDirectory(prefix="vaxloc-", ignore_cleanup_errors=True) as scratch:
        blank = Path(scratch, f"plan{target.suffix.lower()}")
        write_template(blank, _input_sheets(study, target.parent))
        saved = save_results(results, blank, target, map_png=picture, caveats=caveats)
    return replace(saved, notes=(*saved.notes, *notes))


def attached_workbook(source: Path, results: Sequence[Result], notes: Sequence[str]) -> tuple[bytes, list[str]]:
    """A solved workbook as the .xlsx for a mail, and what to tell the sender of it."""
    from vaxloc.study.files import read_grids
    from vaxloc.study.sheets import input_grids
    from vaxloc.workbook.macros import without_macros
    from vaxloc.workbook.result_pages import result_pages
    from vaxloc.workbook.saving import solved_workbook

    if source.suffix.lower() not in (".ods", ".xls", ".xlsb"):
        return without_macros(source), []
    pages, _ = result_pages(results, source, summary_map(results)[0], notes)
    told = say("The mail has an .xlsx with the inputs and results of {file}, and no other sheets.", file=source.name)
    return solved_workbook(input_grids(partial(read_grids, source)), pages), [told]


def report_beside(workbook: Path) -> tuple[Path, list[str]]:
    """Where the report goes unless the call names a file, and what to tell the planner of that."""
    return own_name(workbook.with_suffix(".html"), is_report)


def brief_beside(workbook: Path) -> tuple[Path, list[str]]:
    """An earlier brief may have been edited, so none is written over."""
    return own_name(workbook.with_name(f"{workbook.stem}-brief.docx"), lambda path: False)


def draft_beside(workbook: Path) -> tuple[Path, list[str]]:
    return own_name(workbook.with_suffix(".eml"), is_draft)


def save_report(
    results: Sequence[Result], path: Path, *, notes: Sequence[str] = (), templates: Path | None = None
) -> None:
    from vaxloc.report.html import render_report

    write_whole(path, marked_page(render_report(results, notes=notes, templates=templates).encode(errors="replace")))


def save_brief(results: Sequence[Result], path: Path, *, notes: Sequence[str] = ()) -> None:
    from vaxloc.report.brief import brief_document

    write_whole(path, brief_document(results, notes))


def save_geojson(results: Sequence[Result], path: Path) -> None:
    from vaxloc.results.geojson import as_geojson

    write_whole(path, json.dumps(as_geojson(results), allow_nan=False, separators=(",", ":")).encode())


def _input_sheets(study: Study, folder: Path) -> list[Grid]:
    """The study's cells for a workbook in `folder`, from where the files that it names must still be found."""
    from vaxloc.study.csv_sheets import typed_grids
    from vaxloc.study.sheets import pick_sheets
    from vaxloc.workbook.named_files import seen_from

    sheets = pick_sheets(typed_grids(study.grids), InputLog(), ALL_SHEETS)
    return list(seen_from(folder, sheets, study).values())


def _has_macros(path: Path) -> bool:
    return path.suffix.lower() == ".xlsm"


def summary_map(results: Sequence[Result]) -> tuple[bytes | None, tuple[str, ...]]:
    """The first plan's map as a PNG, or else what to tell the planner."""
    try:
        from vaxloc.maps.picture import map_png

        return next((map_png(result) for result in results if result.has_plan), None), ()
    except Exception as fault:  # a plan is worth more than its picture
        return None, (say("The map could not be drawn, so Summary has none ({error}).", error=fault),)
