"""The files that a plan's settings name, which go along when the plan is written into another folder."""

from __future__ import annotations

import filecmp
import shutil
from collections.abc import Sequence
from pathlib import Path

from vaxloc.base.errors import InputError, InputLog
from vaxloc.base.files import replacing
from vaxloc.reading.cells import Grid, cell_text, quoted
from vaxloc.study.entries import read_settings
from vaxloc.study.scenarios.options import exists, named_file
from vaxloc.study.schema import SETTINGS
from vaxloc.study.settings import FILE_SETTINGS, Settings
from vaxloc.study.sheets import given_layers, pick_sheets
from vaxloc.text import say, sentences


def files_of(settings: Settings) -> list[Path]:
    return [Path(name) for attribute in FILE_SETTINGS if (name := getattr(settings, attribute))]


def named_files(grids: Sequence[Grid], folder: Path) -> list[Path]:
    """All that Settings and Scenarios name, whether or not a run uses them."""
    layers = given_layers(grids)
    entries = [layer.entries[name] for layer in layers for name in FILE_SETTINGS if name in layer.entries]
    return [path for entry in entries if (path := named_file(cell_text(entry.value), entry, folder))]


def files_to_copy(grids: Sequence[Grid], old_folder: Path, new_folder: Path, notes: list[str]) -> dict[Path, Path]:
    """The files that settings name must lie beside the plan in its new folder too. Each copy, with its original."""
    entries = read_settings(pick_sheets(grids, InputLog()).get(SETTINGS), InputLog()).entries
    copies = {}
    for entry in filter(None, map(entries.get, FILE_SETTINGS)):
        original, copy = (named_file(cell_text(entry.value), entry, folder) for folder in (old_folder, new_folder))
        if not (original and copy and exists(original)) or (
            exists(copy) and filecmp.cmp(original, copy, shallow=False)
        ):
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
                    "The path {path} no longer leads to its file. Fix it on the Settings sheet.",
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
