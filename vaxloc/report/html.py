"""The full report: one HTML file that needs nothing else."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from vaxloc.base.files import write_whole
from vaxloc.base.filling import filling
from vaxloc.base.resources import TEMPLATES
from vaxloc.pages.templating import check_syntax, render, shipped_templates
from vaxloc.report.content import Report
from vaxloc.results.result import Result, speaking_of


def render_report(results: Sequence[Result], *, notes: Sequence[str] = (), templates: Path | None = None) -> str:
    """`notes` stand above everything else. Files in `templates` replace the shipped ones of the same name."""
    with speaking_of(results):
        return render_page(Report(results, notes), templates)


def render_page(report: Report, templates: Path | None) -> str:
    return render("report/report.html", templates, report=report)


def check_templates(folder: Path) -> None:
    """Raises ReportError for the faults that show without results, so that they cost no solve."""
    check_syntax(folder)


def copy_templates(folder: Path) -> list[Path]:
    """Copies the shipped templates as a start for a planner's own. Files that are there already stay as they are."""
    missing = [path for path in shipped_templates() if not (folder / path).exists()]
    if missing:
        with filling(folder) as new:
            for path in missing:
                write_whole(new.file(path), (TEMPLATES / path).read_bytes())
    return [folder / path for path in missing]
