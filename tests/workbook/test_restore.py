"""A solved workbook gives its results back without solving."""

import shutil
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

from tests.workbook.plans import SCENARIOS, edit, grids, results, short_results
from vaxloc.base.errors import InputError
from vaxloc.results.result import ObjectiveResult, table_of
from vaxloc.results.tables import stored_tables
from vaxloc.study.files import read_grids, read_study
from vaxloc.study.settings import Sweep
from vaxloc.workbook.restore import restore_results
from vaxloc.workbook.saving import save_results
from vaxloc.workbook.template import write_template


@pytest.fixture
def plan(tmp_path):
    write_template(tmp_path / "plan.xlsx", grids(Scenarios=SCENARIOS))
    return save_results(results(True), tmp_path / "plan.xlsx", tmp_path / "plan.xlsx").path


def test_everything_comes_back_exactly(plan):
    first, *rest = results(True)
    settings = replace(first.settings, station_type=("hall", "tent"), radius=12.5)
    unusual = replace(
        first,
        scenario=replace(first.scenario, settings=settings, sweep=Sweep("Curve", "Radius", 12.5)),
        objectives=(ObjectiveResult("stations", 2, None, False), ObjectiveResult("distance", 0.1 + 0.2, 0.3, True)),
        warnings=("a\x07 💉",),
        findings=(),
        interrupted=True,
    )
    save_results([unusual, *rest], plan, plan)
    restored, notes = restore_results(plan)
    assert notes == ()
    for old, new in zip([unusual, *rest], restored, strict=True):
        for name, value in vars(old).items():
            if isinstance(value, pd.DataFrame):
                pd.testing.assert_frame_equal(getattr(new, name), value, check_dtype=False, check_exact=True)
            elif name != "_other_tables":
                assert getattr(new, name) == value


def test_those_left_out_and_visited_come_back_with_their_areas(plan):
    save_results(short_results(), plan, plan)
    for old, new in zip(short_results(), restore_results(plan)[0], strict=True):
        assert new.settings == replace(old.settings, title="Spring round")  # as the workbook has it
        for table in stored_tables():
            pd.testing.assert_frame_equal(table_of(new, table), table_of(old, table), check_dtype=False)
    assert len(new.unserved) and len(new.visits) and "Area" in new.regions


def test_a_workbook_solved_by_the_first_release_can_be_reported_and_solved_again(tmp_path):
    """The file stands for those in planners' hands. It must never be made anew."""
    path = Path(shutil.copy(Path(__file__).with_name("solved_in_format_1.xlsx"), tmp_path))
    (today, slow, impossible), _ = restore_results(path)
    assert (today.staffing["Physicians"].tolist(), slow.settings.vaccinations_per_physician) == ([2, 2], 100)
    assert (today.assignments["Region"][0], impossible.status) == ("007", "infeasible")
    assert today.unserved.empty and today.visits.empty
    sheets = [grid.name for grid in read_grids(path)]
    assert len(read_study(path).scenarios) == 3
    assert not save_results(results(), path, path).notes
    assert [grid.name for grid in read_grids(path)][: len(sheets)] == sheets


def test_editing_the_result_sheets_changes_nothing(plan):
    edit(plan, lambda workbook: workbook["Assignments"].delete_rows(2, 3))
    restored, notes = restore_results(plan)
    assert (len(restored[0].assignments), notes) == (3, ())


@pytest.mark.parametrize("demand", [301, "many"])
def test_changed_inputs_are_pointed_out(plan, demand):
    edit(plan, lambda workbook: workbook["Regions"].cell(2, 4, demand))
    restored, (note,) = restore_results(plan)
    assert "inputs have changed" in note
    assert restored[0].assignments["People"].sum() == 760


def test_files_beside_the_workbook_move_with_it(plan):
    first = results(True)[0]
    settings = replace(first.settings, outline_file=str(plan.with_name("borders.geojson")))
    save_results([replace(first, scenario=replace(first.scenario, settings=settings))], plan, plan)
    (folder := plan.with_name("elsewhere")).mkdir()
    (restored,), _ = restore_results(plan.rename(folder / plan.name))
    assert restored.settings.outline_file == str(folder.resolve() / "borders.geojson")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda workbook: workbook.remove(workbook["vaxloc.record"]), "not been solved"),
        (lambda workbook: workbook["vaxloc.record"].cell(3, 1, "eJyr"), "damaged"),
        (lambda workbook: workbook["vaxloc.record"].delete_rows(1, 9), "damaged"),
    ],
)
def test_a_missing_or_damaged_record_gets_one_sentence(plan, change, message):
    edit(plan, change)
    with pytest.raises(InputError, match=message):
        restore_results(plan)


@pytest.mark.parametrize("read", [restore_results, read_study])
def test_a_newer_format_is_refused(plan, read):
    edit(plan, lambda workbook: workbook["vaxloc.record"].cell(1, 2, 3))
    with pytest.raises(InputError, match="newer"):
        read(plan)
