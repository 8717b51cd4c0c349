"""`vaxloc handouts`, and what it does to a folder."""

import shutil
from pathlib import Path

from tests.cli.folders import snapshot
from tests.handouts.county import catchment, station_pages
from tests.workbook.plans import edit


def test_an_address_can_be_added_after_the_solve_and_a_changed_input_is_told_on_every_page(vaxloc, plan, tmp_path):
    assert "has not been solved" in vaxloc("handouts", plan).err
    vaxloc("solve", plan)
    edit(plan, lambda book: [book["Stations"].cell(*cell) for cell in ((1, 12, "Address"), (3, 12, "2 Mill Lane"))])
    done, folder = vaxloc("handouts", plan), tmp_path / "plan handouts"
    assert done.code == 0 and "Warning" not in done.err and "shows your column Address" in done.out
    assert "2 Mill Lane" in (folder / "where-do-i-go.html").read_text("utf-8")

    edit(plan, lambda book: book["Regions"].cell(2, 4, 1))
    assert "inputs have changed" in vaxloc("handouts", plan).err
    for file in folder.rglob("*.html"):
        assert ("inputs have changed" if file.name == "index.html" else "out of date") in file.read_text("utf-8")


def test_a_closed_stations_page_goes_and_other_files_stay(vaxloc, plan, tmp_path):
    vaxloc("solve", plan, "--set", "Radius=15; 35")
    assert vaxloc("handouts", plan, "-o", "new/folder").code == 0
    (own := tmp_path / "new/folder/stations/notes.html").write_text("<main><h1>Mine</h1></main>")
    wide = vaxloc("handouts", plan, "-o", "new/folder", "--scenario", "radius 35")
    assert '"Radius 35": 2 pages' in wide.out
    assert len(list(own.parent.iterdir())) == 3 and own.exists()
    assert 'no scenario "Radius 36"' in vaxloc("handouts", plan, "--scenario", "Radius 36").err


def test_nothing_of_the_planners_is_overwritten_and_a_failure_changes_nothing(vaxloc, plan, tmp_path):
    vaxloc("solve", plan)
    vaxloc("handouts", plan, "-o", "out")
    (tmp_path / "site").mkdir()
    (tmp_path / "site/index.html").write_text("our home page")
    (tmp_path / "style/handouts").mkdir(parents=True)
    (tmp_path / "style/handouts/index.html").write_text("{{ missing }}")
    before = snapshot(tmp_path)
    for arguments, message in (
        (("-o", "site"), "would be overwritten"),
        (("-o", plan), "is a file"),
        (("-o", plan / "below"), "Cannot write"),
        (("-o", "out", "--templates", "style"), "index.html, line 1"),
    ):
        done = vaxloc("handouts", plan, *arguments)
        assert done.code == 2 and message in done.err and snapshot(tmp_path) == before


def test_a_page_that_was_edited_or_renamed_is_kept(vaxloc, plan, tmp_path):
    vaxloc("solve", plan)
    vaxloc("handouts", plan, "-o", "out")
    first = min((tmp_path / "out/stations").iterdir())
    shutil.copy(first, copy := first.with_stem("my copy"))
    assert vaxloc("handouts", plan, "-o", "out").code == 0 and copy.exists()
    first.write_bytes(first.read_bytes().replace(b"Who comes here", b"Wer kommt"))
    before, done = snapshot(tmp_path), vaxloc("handouts", plan, "-o", "out")
    assert done.code == 2 and first.name in done.err and snapshot(tmp_path) == before


def test_a_first_scenario_without_a_plan_is_not_silently_passed_over(vaxloc, plan):
    vaxloc("solve", plan, "--set", "Max stations=1; 3")
    done = vaxloc("handouts", plan)
    assert done.code == 2 and '"Max stations 1" has no plan' in done.err


def test_a_workbook_solved_by_the_first_release_gets_handouts(vaxloc, tmp_path):
    shutil.copy(Path(__file__).parents[1] / "workbook/solved_in_format_1.xlsx", "old.xlsx")
    assert vaxloc("handouts", "old.xlsx", "-o", "out").code == 0
    pages = station_pages(tmp_path / "out")
    assert pages and all(map(catchment, pages.values()))
