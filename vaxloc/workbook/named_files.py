"""The files that a plan's settings name, which go along when the plan is written into another folder."""

from __future__ import annotations

import filecmp
import shutil
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product
from pathlib import Path

from vaxloc.base.errors import InputError, InputLog
from vaxloc.base.files import replacing
from vaxloc.reading.cells import Grid, address, cell_text, quoted
from vaxloc.reading.fields import Sheet
from vaxloc.study.entries import Entry, read_scenario_rows, with_setting
from vaxloc.study.scenarios.options import exists, named_file
from vaxloc.study.scenarios.values import file_names
from vaxloc.study.schema import SCENARIOS, SETTINGS
from vaxloc.study.settings import FILE_SETTINGS, SETTING_FIELDS, Settings
from vaxloc.study.sheets import given_layers
from vaxloc.study.study import Study
from vaxloc.text import say, sentences


def files_of(settings: Settings) -> list[Path]:
    return [Path(name) for attribute in FILE_SETTINGS if (name := getattr(settings, attribute))]


def named_files(grids: Sequence[Grid], folder: Path) -> list[Path]:
    """All that Settings and Scenarios name, whether or not a run uses them."""
    return [path for entry in _entries(grids) if (path := named_file(cell_text(entry.value), entry, folder))]


def _entries(grids: Sequence[Grid]) -> Iterator[Entry]:
    """One for each file."""
    for layer, attribute in product(given_layers(grids), FILE_SETTINGS):
        if entry := layer.entries.get(attribute):
            yield from (replace(entry, value=name) for name in file_names(attribute, entry))


def seen_from(folder: Path, sheets: dict[Sheet, Grid], study: Study) -> dict[Sheet, Grid]:
    """The study's sheets, with the paths by which its files are found from that folder."""

    def path_to(name: str | Path) -> str:
        path, base = Path(name), folder.absolute()
        return (path.relative_to(base) if path.is_relative_to(base) else path).as_posix()

    sheets = dict(sheets)
    for attribute in FILE_SETTINGS:
        usual = [each.settings for each in study.scenarios]
        if attribute == "distances_file":
            usual = [each for each in usual if each.distances_file not in study.tables.other_routes]
        if usual and (name := getattr(usual[0], attribute)):
            sheets[SETTINGS] = with_setting(sheets.get(SETTINGS), SETTING_FIELDS[attribute].name, path_to(name))
    source = study.source or Path.cwd()
    home = source if source.is_dir() else source.parent
    for layer in read_scenario_rows(sheets.get(SCENARIOS), InputLog()):
        if entry := layer.entries.get("distances_file"):
            paths = [(name, named_file(name, entry, home)) for name in file_names("distances_file", entry)]
            text = "; ".join(path_to(path) if path and exists(path) else name for name, path in paths)
            sheets[SCENARIOS] = _with_cell(sheets[SCENARIOS], entry.cell, text)
    return sheets


def _with_cell(grid: Grid, cell: str, text: str) -> Grid:
    rows = [[text if address(r, c) == cell else old for c, old in enumerate(row)] for r, row in enumerate(grid.rows)]
    return replace(grid, rows=rows)


def files_to_copy(grids: Sequence[Grid], old_folder: Path, new_folder: Path, notes: list[str]) -> dict[Path, Path]:
    """The files that settings name must lie beside the plan in its new folder too. Each copy, with its original."""
    copies = {}
    for entry in _entries(grids):
        original, copy = (named_file(cell_text(entry.value), entry, folder) for folder in (old_folder, new_folder))
        if not (original and copy and exists(original)) or (
            exists(copy) and filecmp.cmp(original, copy, shallow=False)
        ):
            continue
        if copy in copies:
            continue
        if copy.exists():
            raise InputError(
                say(
                    "The plan needs {file}, but a different {copy} is in the way. Choose another folder.",
                    file=original,
                    copy=copy,
                )
            )
        if copy.resolve().is_relative_to(new_folder.resolve()):
            copies[copy] = original
            notes.append(say("{file}, which the plan names, was copied to {copy}.", file=original.name, copy=copy))
        else:
            notes.append(
                say(
                    "The path {path} no longer leads to its file. Fix it on the {sheet} sheet.",
                    sheet=entry.sheet,
                    path=quoted(entry.value),
                )
            )
    return copies


def copy_files(copies: dict[Path, Path]) -> None:
    for copy, original in copies.items():
        copy.parent.mkdir(parents=True, exist_ok=True)
        with original.open("rb") as source, replacing(copy) as file:
            shutil.copyfileobj(source, file)


def bring_along(grids: Sequence[Grid], old_folder: Path, new_folder: Path) -> list[str]:
    """For a plan that has been saved already, so whatever goes wrong is a note."""
    notes: list[str] = []
    try:
        if not old_folder.samefile(new_folder):
            copy_files(files_to_copy(grids, old_folder, new_folder, notes))
    except (InputError, OSError) as error:
        return [sentences(say("The results are saved, but do not solve this copy again as it stands."), error)]
    return notes
