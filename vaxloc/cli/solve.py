"""`vaxloc solve`."""

import json
import tempfile
import threading
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from vaxloc import delivery
from vaxloc.base.errors import InputError
from vaxloc.base.outputs import GEOJSON, REPORT, WORKBOOK, check_output
from vaxloc.cli.console import Exit, aligned, describe, output_silenced, show, tell, tell_error, warn
from vaxloc.cli.options import Overrides, Plan, Scenarios, Templates
from vaxloc.text import say, sentences

if TYPE_CHECKING:
    from vaxloc.results.result import Result
    from vaxloc.study.study import Study


@dataclass(frozen=True)
class _Files:
    source: Path
    workbook: Path
    report: Path | None  # None: beside the workbook, wherever that ends up
    wants_report: bool
    geojson: Path | None
    templates: Path | None


def solve(
    plan: Plan,
    output: Annotated[
        Path | None,
        typer.Option("-o", "--output", metavar="OUT.xlsx", help="Write a solved copy, and leave PLAN as it is."),
    ] = None,
    report: Annotated[
        Path | None, typer.Option(metavar="OUT.html", help="Where the report goes. By default, beside the result.")
    ] = None,
    no_report: Annotated[bool, typer.Option("--no-report", help="Write no report.")] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print only the figures, as JSON.")] = False,
    scenarios: Scenarios = None,
    overrides: Overrides = None,
    jobs: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="The most scenarios at once. By default, one per core.")
    ] = None,
    cluster: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Solve on the Dask cluster with this scheduler.")
    ] = None,
    geojson: Annotated[
        Path | None, typer.Option(metavar="OUT.geojson", help="Also write the results for a mapping program.")
    ] = None,
    templates: Templates = None,
) -> None:
    """Find the best plan, and write its sheets and report.

    \b
    Exit codes:
      0    every scenario has a plan
      1    a file could not be written
      2    the input or the call is wrong; no file was changed
      3    a scenario is impossible
      4    no plan was found in time
      130  interrupted; the best plans so far were written
    """
    from vaxloc.cli.steps import steps_shown
    from vaxloc.cli.summary import exit_code, summary, tell_troubles
    from vaxloc.results import json_figures
    from vaxloc.running.interrupts import noting_ctrl_c
    from vaxloc.study.files import read_study
    from vaxloc.study.journeys.routing import routed

    if report and no_report:
        raise InputError(say("Give either --report or --no-report."))
    study = read_study(plan, overrides=overrides or (), only=scenarios or ())
    files = _Files(plan, output or delivery.default_result_path(plan), report, not no_report, geojson, templates)
    _check(files, study)
    with steps_shown() as watcher:
        study = routed(study, watcher)

    stop, announce = threading.Event(), tell if as_json else show
    # Whoever pressed Ctrl-C to keep the plan may well press it again while the plan is being saved.
    with noting_ctrl_c(), study.scenarios[0].settings.speaking():
        results = _run(study, jobs, cluster, stop)
        tell_troubles(results)
        code = Exit.INTERRUPTED if stop.is_set() else exit_code(results)
        if any(result.has_plan for result in results):
            written, complete = _deliver(results, study, files)
            announce(f"\n{summary(results)}\n\n{aligned(written)}")
            code = code if complete else Exit.FAILED
        else:
            stopped = say("The run was interrupted before there was a plan.") if stop.is_set() else ""
            tell(sentences(stopped, say("No file was changed: any result sheets or report are from an earlier run.")))
        if as_json:
            show(json.dumps(json_figures.as_json(results)))
    raise typer.Exit(code)


def _check(files: _Files, study: "Study") -> None:
    named = {name for each in study.scenarios for name in (each.settings.outline_file, each.settings.distances_file)}
    inputs = (files.source, *(Path(name) for name in named if name))
    check_output(files.workbook, WORKBOOK)
    delivery.check_result_path(files.source, files.workbook)
    if files.wants_report:
        check_output(files.report or files.workbook.with_suffix(".html"), REPORT, inputs=inputs)
    if files.geojson:
        check_output(files.geojson, GEOJSON, inputs=inputs)
    if files.templates:
        from vaxloc.report.html import check_templates

        check_templates(files.templates)


def _run(study: "Study", jobs: int | None, cluster: str | None, stop: threading.Event) -> "list[Result]":
    from vaxloc.cli.progress import progress_display
    from vaxloc.cli.summary import contents
    from vaxloc.running import run_study

    tell(say("Solving {contents}.", contents=contents(study)))
    with output_silenced(), progress_display(len(study.scenarios), stop) as display:
        return run_study(study, jobs=jobs, cluster=cluster, progress=display.update, finished=display.finish, stop=stop)


def _deliver(results: "list[Result]", study: "Study", files: _Files) -> tuple[dict[str, Path], bool]:
    """The workbook first, then whatever else can be written. Returns where things are, and whether the plan is."""
    workbook, complete = _save_workbook(results, study, files)
    written = {say("Results:"): workbook} if workbook else {}
    if files.wants_report:
        page = files.report or (workbook or files.workbook).with_suffix(".html")
        try:
            delivery.save_report(results, page, templates=files.templates)
            written[say("Report:")] = page
        except Exception as fault:
            advice = say("vaxloc report makes it without solving again.")
            warn([sentences(say("The report was not written."), describe(fault), advice)])
    if files.geojson:
        try:
            delivery.save_geojson(results, files.geojson)
            written[say("GeoJSON:")] = files.geojson
        except Exception as fault:
            warn([sentences(say("The GeoJSON file was not written."), describe(fault))])
    return written, complete


def _save_workbook(results: "list[Result]", study: "Study", files: _Files) -> tuple[Path | None, bool]:
    try:
        saved = delivery.save_plan(results, study, files.workbook, home=files.source, digest=study.source_digest)
    except Exception as fault:
        tell_error(sentences(say("The results could not be written to {path}.", path=files.workbook), describe(fault)))
    else:
        warn(saved.notes)
        return saved.path, True
    # The disk may be full or the share gone, and the plan may have taken an hour.
    try:
        rescue = Path(tempfile.mkdtemp(prefix="vaxloc-"), f"{files.workbook.stem[:60]}.xlsx")
        return delivery.save_plan(results, study, rescue, home=None, digest="").path, False
    except Exception:
        return None, False
