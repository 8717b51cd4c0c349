"""A solved workbook's results, without solving again."""

from __future__ import annotations

import copy
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from vaxloc.base.errors import InputError
from vaxloc.results.figures import every_assignment, positions, texts
from vaxloc.results.held import held_plan
from vaxloc.results.result import Result, with_findings
from vaxloc.study.files import read_grids, read_study
from vaxloc.study.fingerprint import Presentation, presentation_of, without_current_plan
from vaxloc.study.schema import RECORD_SHEET
from vaxloc.study.settings import Settings
from vaxloc.study.shown_columns import KNOWN_OPENING_COST, POSTCODES
from vaxloc.study.study import Study
from vaxloc.text import say, sentences
from vaxloc.workbook.record import read_record


def restore_results(path: Path) -> tuple[list[Result], tuple[str, ...]]:
    """The last run's results, and a note if they no longer fit the inputs."""
    records = read_grids(path, lambda name: name == RECORD_SHEET)
    if not records:
        raise InputError(say("{file} has not been solved yet. Run vaxloc solve on it first.", file=path))
    return as_they_stand(read_record(records[0], path.parent), lambda: read_study(path))


def last_run(study: Study) -> list[Result]:
    """A damaged record only costs the start and the comparison that it would give."""
    try:
        return [] if study.record is None else read_record(study.record, Path())
    except InputError:
        return []


def with_held_plans(study: Study, results: Sequence[Result]) -> Study:
    held = {result.name: held_plan(result, study.tables) for result in results if result.has_plan}
    study = copy.copy(study)
    study.tables = replace(study.tables, held=held)
    return study


def as_they_stand(results: list[Result], read: Callable[[], Study]) -> tuple[list[Result], tuple[str, ...]]:
    """With what only readers see as the sheets have it now, and a note if anything else has changed."""
    advice = say("It shows the earlier inputs; solve again to update it.")
    try:
        study = read()
    except InputError:
        fact = say("The inputs have changed since this plan was solved, or cannot be read as they stand.")
        return results, (sentences(fact, advice),)
    is_kept = any(_is_current_plan(result, study) for result in results)

    def is_same(then: str, now: str) -> bool:
        """Keeping one of its plans does not outdate a run."""
        return then in ("", now) or (is_kept and without_current_plan(then) == without_current_plan(now))

    if results and results[0]._presentation is None:
        fits, earlier = _of_an_earlier_release(results, study, is_same)
    else:
        fits = all(is_same(result.fingerprint, study.fingerprint) for result in results)
        earlier = [result._presentation or {} for result in results]
    shown = [_presented(result, study, then) for result, then in zip(results, earlier, strict=True)]
    if not fits:
        return shown, (sentences(say("The inputs have changed since this plan was solved."), advice),)
    return [replace(_with_prices(result, study), fingerprint=study.fingerprint) for result in shown], ()


def _is_current_plan(result: Result, study: Study) -> bool:
    if (current := study.tables.current_plan) is None:
        return False
    then, now = (
        set(rows[["Region", "Station", "People"]].itertuples(index=False, name=None))
        for rows in (every_assignment(result), current)
    )
    return then == now


def _of_an_earlier_release(
    results: Sequence[Result], study: Study, is_same: Callable[[str, str], bool]
) -> tuple[bool, list[Presentation]]:
    """Whether they fit, and each one's presentation when it was solved.

    Their fingerprint took that in, and their record has it only as it was used: after --set, with the file's name for
    a blank Title, and with the Outline file's whole path. So each way in which it may have stood is tried.
    """
    saved = study.saved
    now = [presentation_of(scenario.settings) for scenario in saved.scenarios]
    solved = {saved.counterpart(result.scenario): result for result in reversed(results)}
    used = [presentation_of(solved.get(at, results[0]).settings) for at in range(len(now))]
    trials = [now]
    for title in ({}, {"title": ""}):
        for outline in ([{"outline_file": each["outline_file"]} for each in now], [{"outline_file": None}] * len(now)):
            trials.append([{**then, **title, **file} for then, file in zip(used, outline, strict=True)])
    for trial in trials:
        if is_same(results[0].fingerprint, saved.fingerprint(trial)):
            return True, [trial[saved.counterpart(result.scenario)] for result in results]
    return False, [saved.presentation(result.scenario) for result in results]


def _with_prices(result: Result, study: Study) -> Result:
    """Earlier releases did not record what it costs to open a station."""
    if result.stations["Opening cost"].notna().any():
        return result
    stations = study.tables.stations
    prices = np.append(stations[KNOWN_OPENING_COST], np.nan)[positions(result.stations["ID"], stations["ID"])]
    return replace(result, stations=result.stations.assign(**{"Opening cost": prices}))


def _presented(result: Result, study: Study, earlier: Presentation) -> Result:
    """Only what was changed on the sheets is taken over, so that a Caveat given with --set stays."""
    now = study.saved.presentation(result.scenario)
    in_force = study.scenarios[study.saved.counterpart(result.scenario)].settings
    then = {**presentation_of(Settings()), **earlier} if earlier else now  # an earlier release knew fewer settings
    changed = {name: getattr(in_force, name) for name, value in now.items() if then[name] != value}
    scenario = replace(result.scenario, settings=replace(result.settings, **changed))
    result = replace(result, scenario=scenario, _presentation=now)
    if POSTCODES in (regions := study.tables.regions):
        postcodes = np.append(texts(regions[POSTCODES]), "")[positions(result.regions["ID"], regions["ID"])]
        result = replace(result, regions=result.regions.assign(Postcode=postcodes))
    return with_findings(result, result.findings)
