"""Puts results into files, for the command line and the Python functions alike."""

from __future__ import annotations

import json
import tempfile
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from vaxloc.base.errors import InputError, InputLog
from vaxloc.base.files import unused_name, write_whole
from vaxloc.base.outputs import WORKBOOK
from vaxloc.reading.cells import Grid
from vaxloc.study.schema import ALL_SHEETS, SETTINGS
from vaxloc.text import say

if TYPE_CHECKING:
    from vaxloc.results.result import Result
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
    with tempfile.TemporaryDirectory(prefix="vaxloc-", ignore_cleanup_errors=True) as scratch:
        if home and takes_results(home) and home.exists():
            saved = save_results(results, home, target, source_digest=digest, map_png=picture)
            notes += tuple(bring_along(study.grids, home.parent, target.parent))
        else:
            blank = Path(scratch, f"plan{target.suffix.lower()}")
            write_template(blank, _input_sheets(study, target.parent))
            saved = save_results(results, blank, target, map_png=picture)
    return replace(saved, notes=(*saved.notes, *notes))


def save_report(
    results: Sequence[Result], path: Path, *, notes: Sequence[str] = (), templates: Path | None = None
) -> None:
    from vaxloc.report.html import render_report

    write_whole(path, render_report(results, notes=notes, templates=templates).encode(errors="replace"))


def save_geojson(results: Sequence[Result], path: Path) -> None:
    from vaxloc.results.geojson import as_geojson

    write_whole(path, json.dumps(as_geojson(results), allow_nan=False, separators=(",", ":")).encode())


def _input_sheets(study: Study, folder: Path) -> list[Grid]:
    """The study's cells for a workbook in `folder`, from where the files that it names must still be found."""
    from vaxloc.study.csv_sheets import typed_grids
    from vaxloc.study.entries import with_setting
    from vaxloc.study.settings import FILE_SETTINGS, SETTING_FIELDS
    from vaxloc.study.sheets import pick_sheets

    sheets = pick_sheets(typed_grids(study.grids), InputLog(), ALL_SHEETS)
    for attribute in FILE_SETTINGS:
        if name := getattr(study.scenarios[0].settings, attribute):
            path, base = Path(name), folder.absolute()
            text = (path.relative_to(base) if path.is_relative_to(base) else path).as_posix()
            sheets[SETTINGS] = with_setting(sheets.get(SETTINGS), SETTING_FIELDS[attribute].name, text)
    return list(sheets.values())


def _has_macros(path: Path) -> bool:
    return path.suffix.lower() == ".xlsm"


def summary_map(results: Sequence[Result]) -> tuple[bytes | None, tuple[str, ...]]:
    """The first plan's map as a PNG, or else what to tell the planner."""
    try:
        from vaxloc.maps.picture import map_png

        return next((map_png(result) for result in results if result.has_plan), None), ()
    except Exception as fault:  # a plan is worth more than its picture
        return None, (say("The map could not be drawn, so Summary has none ({error}).", error=fault),)
