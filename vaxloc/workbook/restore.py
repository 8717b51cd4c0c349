"""A solved workbook's results, without solving again."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from vaxloc.base.errors import InputError
from vaxloc.results.result import Result
from vaxloc.study.files import read_grids, read_study
from vaxloc.study.schema import RECORD_SHEET
from vaxloc.study.study import Study
from vaxloc.workbook.record import read_record

_OUTDATED = (
    "The inputs have changed since this plan was solved{}. It shows the earlier inputs; solve again to update it."
)


def restore_results(path: Path) -> tuple[list[Result], tuple[str, ...]]:
    """The last run's results, and a note if they no longer fit the inputs."""
    records = read_grids(path, lambda name: name == RECORD_SHEET)
    if not records:
        raise InputError(f"{path} has not been solved yet. Run vaxloc solve on it first.")
    results = read_record(records[0], path.parent)
    return results, staleness(results, lambda: read_study(path))


def staleness(results: list[Result], read: Callable[[], Study]) -> tuple[str, ...]:
    try:
        fingerprint = read().fingerprint
    except InputError:
        return (_OUTDATED.format(", or cannot be read as they stand"),)
    return (_OUTDATED.format(""),) if any(result.fingerprint not in ("", fingerprint) for result in results) else ()
