"""What each button does. Each returns what to tell the planner, if anything."""

from __future__ import annotations

import traceback
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from vaxloc.base.errors import InputError, InputProblem
from vaxloc.base.files import unused_name, write_whole
from vaxloc.base.outputs import open_file
from vaxloc.delivery import draft_beside, report_beside, save_report, summary_map
from vaxloc.excel.caller import local_path, show_status
from vaxloc.excel.live_reading import live_grids, live_tops
from vaxloc.excel.live_writing import holds_only, marked_sheets, write_pages
from vaxloc.excel.native import full_name
from vaxloc.excel.own_files import spare_folder
from vaxloc.excel.status import Stopped, stoppable_run
from vaxloc.handouts import folder
from vaxloc.handouts.pages import write_handouts
from vaxloc.mail import message as mail
from vaxloc.reading.cells import Grid
from vaxloc.results.result import Result
from vaxloc.running import run_study
from vaxloc.study.journeys.routing import routed
from vaxloc.study.parse import parse_study
from vaxloc.study.schema import RECORD_SHEET
from vaxloc.study.sheets import input_grids
from vaxloc.study.study import Study
from vaxloc.text import Message, say, say_n, sentences
from vaxloc.workbook import keeping
from vaxloc.workbook.layout.ownership import written_before
from vaxloc.workbook.layout.page import Page
from vaxloc.workbook.layout.problems import PROBLEMS, problems_page
from vaxloc.workbook.record import read_record
from vaxloc.workbook.restore import as_they_stand
from vaxloc.workbook.result_pages import result_pages
from vaxloc.workbook.saving import solved_workbook

_STOPPED = Message(
    "The run was stopped. The results are the best found until then, and Summary says how good they are."
)
_STOPPED_EARLY = Message("The run was stopped before there was a plan. Any result sheets are from an earlier run.")


def solve(book: Any) -> str:
    path = _path_of(book)
    try:
        grids = _input_grids(book)
        study = _study(grids, book)
        with study.scenarios[0].settings.speaking(), stoppable_run(book, len(study.scenarios)) as status:
            study = routed(study, status.watch)
            results = run_study(study, progress=status.update, finished=status.finish, stop=status.stop)
    except InputError as error:
        return sentences(say("Nothing was solved."), _refusal(book, error.problems))
    except Stopped:
        return str(_STOPPED_EARLY)
    was_stopped = any(result.interrupted for result in results)
    if not any(result.has_plan for result in results):
        return str(_STOPPED_EARLY) if was_stopped else _no_plan(book, results)

    show_status(book, say("Writing the results…"))
    picture, told = summary_map(results)
    stale: tuple[str, ...] = ()
    with suppress(Exception):  # the planner may have gone on editing, or may be in a cell right now
        results, stale = as_they_stand(results, lambda: _study(_input_grids(book), book))
    pages, notes = result_pages(results, path, picture, stale)
    notes = [*notes, *told, *stale]
    if was_stopped:
        notes.insert(0, str(_STOPPED))
    try:
        notes += write_pages(book, [*pages, *_no_problems(book)])
    except Exception:
        traceback.print_exc()
        notes.append(_rescue(grids, pages, path))
    show_status(book, say("Writing the report…"))
    try:
        notes += _report(results, path, stale)[1]
    except Exception as fault:
        traceback.print_exc()
        notes.append(
            say("The report was not written ({error}). Open report tries again, without solving.", error=fault)
        )
    return "\n\n".join(notes)


def check(book: Any) -> str:
    try:
        study = _study(_input_grids(book), book)
        if study.roads:
            with stoppable_run(book, 1) as status:
                study = routed(study, status.watch)
    except InputError as error:
        return _refusal(book, error.problems)
    except Stopped:
        return say("The check was stopped.")
    sizes = {"regions": len(study.tables.regions), "stations": len(study.tables.stations), "n": len(study.scenarios)}
    ready = say("Ready to solve: {regions:regions}, {stations:stations}, {n:scenarios}.", **sizes)
    if study.notes:
        return f"{ready}\n\n{_list(book, (), study.notes)}"
    if cleared := _no_problems(book):
        write_pages(book, cleared)
    return ready


def open_report(book: Any) -> str:
    path = _path_of(book)
    results, _, notes = _last_run(book, path)
    show_status(book, say("Writing the report…"))
    page, renamed = _report(results, path, notes)
    return "\n\n".join(filter(None, [*renamed, open_file(page)]))


def email_report(book: Any) -> str:
    """The attachment is made from the live input and results, so it is never older than what the planner sees."""
    path = _path_of(book)
    results, grids, notes = _last_run(book, path)
    show_status(book, say("Writing the draft…"))
    pages, _ = result_pages(results, path, summary_map(results)[0], notes)
    workbook = f"{path.stem}.xlsx", solved_workbook(grids, pages)
    message, left_out = mail.compose(results, notes=notes, workbook=workbook)
    draft, renamed = draft_beside(path)
    draft = _write(draft, lambda file: write_whole(file, mail.draft(message)))
    return "\n\n".join(filter(None, [*notes, *renamed, left_out, open_file(draft)]))


def handouts(book: Any) -> str:
    path = _path_of(book)
    results, grids, stale = _last_run(book, path)
    told: list[str] = []

    def write(target: Path) -> None:
        summary, notes = write_handouts(results, grids, target, stale=stale)
        told.extend([*notes, sentences(summary, say("They are in {path}", path=target))])

    show_status(book, say("Writing the handouts…"))
    opened = open_file(_write(folder.beside(path), write) / folder.INDEX)
    return "\n\n".join(filter(None, [*told, opened]))


def keep_plan(book: Any) -> str:
    """A macro's changes cannot be undone, so it asks before it replaces a plan."""
    results, _, stale = _last_run(book, _path_of(book))
    found = keeping.keeping(results, None, live_grids(book, keeping.is_needed))
    if found.page.name in [sheet.name for sheet in book.sheets] and not holds_only(
        book.sheets[found.page.name], found.page
    ):
        raise InputError(sentences(keeping.other_table(found.page), say("Nothing was changed.")))
    if found.replaced:
        question = say("Replace the Current plan, which has {before}? That cannot be undone.", before=found.replaced)
        if book.app.alert(question, "vaxloc", "yes_no", "info") != "yes":
            return ""
    write_pages(book, [found.page])
    return "\n\n".join([found.account, keeping.earlier_inputs()] if stale else [found.account])


def _path_of(book: Any) -> Path:
    """What the files that belong to the workbook are named after."""
    return local_path(book) or spare_folder(full_name(book)) / Path(book.name).name


def _input_grids(book: Any) -> list[Grid]:
    show_status(book, say("Reading the input…"))
    if book.app.calculation == "manual":
        book.app.calculate()
    return input_grids(lambda wanted: live_grids(book, wanted))


def _study(grids: Sequence[Grid], book: Any) -> Study:
    path = local_path(book)
    folder = path.parent if path else None
    return parse_study(grids, title=Path(book.name).stem, folder=folder, tops=lambda wanted: live_tops(book, wanted))


def _last_run(book: Any, path: Path) -> tuple[list[Result], list[Grid], tuple[str, ...]]:
    grids = _input_grids(book)
    record = next((grid for grid in grids if grid.name == RECORD_SHEET), None)
    if record is None:
        raise InputError(say("There is no plan yet. Click Solve first."))
    results, stale = as_they_stand(read_record(record, path.parent), lambda: _study(grids, book))
    return results, grids, stale


def _refusal(book: Any, problems: Sequence[InputProblem]) -> str:
    counted = say_n("The input has {n} problem.", "The input has {n} problems.", len(problems))
    return f"{counted}\n\n{_list(book, problems, ())}"


def _no_plan(book: Any, results: Sequence[Result]) -> str:
    """As on the command line, the last plan that worked is not thrown away for none."""
    reasons = [
        InputProblem(say("{place}: {message}", place=result.name, message=reason) if len(results) > 1 else reason)
        for result in results
        for reason in result.reasons or (say("No plan was found."),)
    ]
    return say("There is no plan. Any result sheets are from an earlier run.") + "\n\n" + _list(book, reasons, ())


def _list(book: Any, errors: Sequence[InputProblem], warnings: Sequence[InputProblem]) -> str:
    """Puts the problems on their sheet, or else into the message."""
    try:
        write_pages(book, [problems_page(errors, warnings, [sheet.name for sheet in book.sheets])])
    except Exception:
        traceback.print_exc()
        return str(InputError([*errors, *warnings]))
    sheet = written_before(PROBLEMS, marked_sheets(book))
    if sheet is None:  # Excel refused its mark
        return str(InputError([*errors, *warnings]))
    if errors:
        return say("The sheet {sheet} says what to fix.", sheet=sheet)
    return say("The sheet {sheet} says what is worth a look.", sheet=sheet)


def _no_problems(book: Any) -> list[Page]:
    return [problems_page()] if written_before(PROBLEMS, marked_sheets(book)) else []


def _rescue(grids: Sequence[Grid], pages: Sequence[Page], path: Path) -> str:
    """The plan may have taken an hour, so it is kept even when Excel will not take it."""
    workbook = solved_workbook(grids, pages)
    beside = unused_name(path.with_suffix(".xlsx"), "results")
    target = _write(beside, lambda file: write_whole(file, workbook, like=path))
    return say(
        "Excel did not take the results. That happens when the workbook or a result sheet is protected, or while a "
        "cell is being edited. They are in {path} instead; do not use this workbook's result sheets.",
        path=target,
    )


def _report(results: Sequence[Result], path: Path, notes: Sequence[str]) -> tuple[Path, list[str]]:
    page, renamed = report_beside(path)
    return _write(page, lambda file: save_report(results, file, notes=notes)), renamed


def _write(path: Path, write: Callable[[Path], None]) -> Path:
    """Writes the file where it belongs, or else, as on a read-only share, in a folder of our own."""
    try:
        write(path)
    except OSError:
        write(path := spare_folder(str(path.parent)) / path.name)
    return path
