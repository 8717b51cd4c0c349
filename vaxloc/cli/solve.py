"""`vaxloc solve`."""

import json
import shutil
import tempfile
import threading
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from vaxloc import delivery
from vaxloc.base.errors import InputError
from vaxloc.base.files import unused_name
from vaxloc.base.outputs import GEOJSON, REPORT, WORKBOOK, check_output
from vaxloc.cli.console import Exit, aligned, describe, output_silenced, show, tell, tell_error, typed, warn
from vaxloc.cli.options import Overrides, Plan, Scenarios, Templates
from vaxloc.text import say, sentences

if TYPE_CHECKING:
    from vaxloc.results.result import Result
    from vaxloc.study.study import Study
    from vaxloc.workbook.saving import Saved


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
            announce(f"\n{summary(results)}\n\n{aligned(written)}".rstrip())
            code = code if complete else Exit.FAILED
        else:
            stopped = say("The run was interrupted before there was a plan.") if stop.is_set() else ""
            tell(sentences(stopped, say("No file was changed: any result sheets or report are from an earlier run.")))
        if as_json:
            show(json.dumps(json_figures.as_json(results)))
    raise typer.Exit(code)


def _check(files: _Files, study: "Study") -> None:
    inputs = delivery.inputs_of(files.source, (each.settings for each in study.scenarios), files.templates)
    check_output(files.workbook, WORKBOOK, inputs=inputs)
    delivery.check_result_path(files.source, files.workbook)
    if files.wants_report:
        check_output(files.report or delivery.report_beside(files.workbook)[0], REPORT, inputs=inputs)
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
    saved, complete = _save_workbook(results, study, files)
    written = {say("Results:"): saved.path} if saved else {}
    if files.wants_report and (page := _save_report(results, saved, files)):
        written[say("Report:")] = page
    if files.geojson:
        try:
            delivery.save_geojson(results, files.geojson)
            written[say("GeoJSON:")] = files.geojson
        except Exception as fault:
            warn([sentences(say("The GeoJSON file was not written."), describe(fault))])
    return written, complete


def _save_workbook(results: "list[Result]", study: "Study", files: _Files) -> "tuple[Saved | None, bool]":
    target = files.workbook
    if target == files.source and not target.exists():  # renamed, so it must not come back under its old name
        target = unused_name(target, "results")
    try:
        saved = delivery.save_plan(results, study, target, home=files.source, digest=study.source_digest)
    except Exception as fault:
        tell_error(sentences(say("The results could not be written to {path}.", path=target), describe(fault)))
        return _rescue(results, study, files), False
    warn(saved.notes)
    return saved, True


def _rescue(results: "list[Result]", study: "Study", files: _Files) -> "Saved | None":
    """The disk may be full or the share gone, and the plan may have taken an hour."""
    folder = None
    try:
        folder = Path(tempfile.mkdtemp(prefix="vaxloc-"))
        return delivery.save_plan(results, study, folder / f"{files.workbook.stem[:60]}.xlsx", home=None, digest="")
    except Exception as fault:
        if folder:
            shutil.rmtree(folder, ignore_errors=True)
        advice = say("Any result sheets are from an earlier run. Make room, or name a place with -o, and solve again.")
        tell_error(sentences(say("They could not be kept in the temporary folder either."), describe(fault), advice))
        return None


def _save_report(results: "list[Result]", saved: "Saved | None", files: _Files) -> Path | None:
    workbook = saved.path if saved else files.workbook
    page, notes = (files.report, []) if files.report else delivery.report_beside(workbook)
    caveats = saved.caveats if saved else [say("These results could not be saved, so no workbook has them.")]
    try:
        delivery.save_report(results, page, notes=caveats, templates=files.templates)
    except Exception as fault:
        told = [say("The report was not written."), describe(fault)]
        if page.exists():
            told.append(say("{file} does not show this run.", file=page.name))
        if saved:
            told.append(say("To make it without solving again: vaxloc report {plan}", plan=typed(saved.path)))
        warn([sentences(*told)])
        return None
    warn(notes)
    return page
