"""The public functions: read, solve, write."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from vaxloc.base.errors import InputError
from vaxloc.base.outputs import REPORT, WORKBOOK, check_output
from vaxloc.base.signals import uninterrupted
from vaxloc.delivery import check_result_path, inputs_of, save_plan, save_report
from vaxloc.results.findings import Finding, Severity, plain_findings
from vaxloc.results.result import Result, with_findings, with_more_findings
from vaxloc.running import run_study
from vaxloc.study.files import read_study
from vaxloc.study.study import Study
from vaxloc.text import Message, say

_OTHER_INPUTS = Finding.of(
    "other inputs",
    Severity.SERIOUS,
    Message("These results were solved from other inputs than the ones in this workbook."),
)


@dataclass(frozen=True, eq=False, repr=False)
class _StudyResult(Result):
    """Remembers its inputs, so that `write` can make a whole workbook."""

    study: Study = field(kw_only=True)


def read(path: str | os.PathLike[str], *, scenarios: Iterable[str] = (), overrides: Iterable[str] = ()) -> Study:
    """Read a workbook or a folder of CSV files. Raises InputError, which lists every problem with its cell.

    `scenarios` keeps only those named, and `overrides` are texts such as "Radius=30", as `--scenario` and `--set` do.
    """
    return read_study(Path(path).expanduser().absolute(), overrides=_texts(overrides), only=_texts(scenarios))


def solve(study: Study, *, jobs: int | None = None, cluster: str | None = None) -> list[Result]:
    """One result per scenario. An impossible scenario does not raise: see its `status` and `reasons`.

    `jobs` is the most scenarios to solve at once, and `cluster` the address of a Dask scheduler. Ctrl-C returns the
    best plans so far, with `interrupted` set. A Roads file is read here, so places outside it raise InputError.
    """
    if not isinstance(study, Study):
        raise TypeError(f"solve takes a Study, not {type(study).__name__}: use vaxloc.solve(vaxloc.read(path))")
    return [_StudyResult(**vars(result), study=study) for result in run_study(study, jobs=jobs, cluster=cluster)]


def write(
    results: Result | Iterable[Result], path: str | os.PathLike[str], *, report: str | os.PathLike[str] | None = None
) -> Path:
    """Put the result sheets into a workbook, and the HTML report at `report` if given. Returns the workbook's path.

    An existing workbook keeps everything else that it holds; a new one also gets the inputs. If the workbook is open
    or protected, or its inputs were changed after they were read, the results go into a file beside it, with a warning.
    """
    listed = [results] if isinstance(results, Result) else list(results)
    solved = [result for result in listed if isinstance(result, _StudyResult)]
    if not solved or len(solved) < len(listed):
        raise InputError(say("write takes one or more of the results that vaxloc.solve returns."))
    if len({result.name.casefold() for result in listed}) < len(listed):
        raise InputError(say("Two of the results have the same scenario name. Write them to separate workbooks."))
    study, target = solved[0].study, Path(path).expanduser().absolute()
    inputs = inputs_of(study.source, (result.settings for result in listed))
    check_output(target, WORKBOOK, inputs=inputs)
    page = None if report is None else Path(report).expanduser()
    if page:
        check_output(page, REPORT, inputs=inputs)

    home, digest, held = study.source, study.source_digest, study.fingerprint
    if target.exists():
        found = _fingerprint(target)
        # An earlier `write` changes the bytes but not the inputs, and is no reason to go beside the file.
        if not (home and home.exists() and home.samefile(target)) or found == held:
            home, digest, held = target, "", found
    check_result_path(home, target)
    notes: list[str] = []
    if any(result.fingerprint != held for result in listed):
        notes.append(_OTHER_INPUTS.text)
    listed = [_with_own_texts(result) for result in listed]
    listed = [each if each.fingerprint == held else with_more_findings(each, _OTHER_INPUTS) for each in listed]
    with uninterrupted():
        saved = save_plan(listed, study, target, home=home, digest=digest)
        for note in (*notes, *saved.notes):
            warnings.warn(note, stacklevel=2)
        if page:
            save_report(listed, page, notes=saved.caveats)
    return saved.path


def _with_own_texts(result: Result) -> Result:
    """A script may have added to `warnings` or `reasons`, or taken from them."""
    with result.settings.speaking():
        by_text = {finding.text: finding for finding in result.findings}
    wanted = plain_findings(result.warnings, result.reasons)
    return with_findings(result, (by_text.get(finding.text, finding) for finding in wanted))


def _texts(given: Iterable[str]) -> list[str]:
    return [given] if isinstance(given, str) else list(given)


def _fingerprint(path: Path) -> str:
    try:
        return read_study(path).fingerprint
    except InputError:
        return ""
