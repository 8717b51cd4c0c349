"""What no command writes over, and what it says when the workbook is not as it was."""

import email
import email.policy
import errno
import io
import random
import re
import shutil
import subprocess
from pathlib import Path

import openpyxl
import pytest

import vaxloc as api
from tests.cli.folders import sheet_rows, snapshot
from tests.workbook.plans import SETTINGS, edit, grids, patch
from tests.workbook.repairs import assert_needs_no_repair, parts_of
from vaxloc import delivery
from vaxloc.cli import launcher, solve
from vaxloc.reading.files import container, csv_text, own_sheets
from vaxloc.workbook import result_pages, saving
from vaxloc.workbook.ooxml.book import Book
from vaxloc.workbook.ooxml.package import Package
from vaxloc.workbook.template import write_template

BORDER = '{"type":"Polygon","coordinates":[[[7.9,49.9],[9,49.9],[9,50.9],[7.9,49.9]]]}'
TO = ("--to", "office@example.org")


@pytest.fixture
def plan(vaxloc, tmp_path):
    write_template(tmp_path / "plan.xlsx", grids())
    return tmp_path / "plan.xlsx"


def text_of(name):
    return Path(name).read_text("utf-8")


def during_the_run(monkeypatch, mishap):
    def run(*arguments, real=solve._run):
        mishap()
        return real(*arguments)

    monkeypatch.setattr(solve, "_run", run)


@pytest.mark.parametrize("named", ["on Settings", "in another scenario", "since the run", "for the run"])
def test_no_output_goes_over_a_file_that_the_plan_names(vaxloc, plan, named):
    Path("county.geojson").write_text(BORDER)
    Path("link.geojson").hardlink_to("county.geojson")
    options = {"in another scenario": ["--scenario", "A"], "for the run": ["--set", "Outline file=county.geojson"]}
    if named == "on Settings":
        write_template(plan, grids(Settings=[*SETTINGS, ["Outline file", "county.geojson"]]))
    if named == "in another scenario":
        write_template(plan, grids(Scenarios=[["Scenario", "Outline file"], ["A"], ["B", "county.geojson"]]))
    run = ["solve", plan, "--no-report", *options.get(named, ())]
    assert vaxloc(*run).code == 0
    if named == "since the run":
        edit(plan, lambda book: book["Settings"].append(["Outline file", "county.geojson"]))
    before = snapshot(plan.parent)
    for target in ("county.geojson", "link.geojson"):
        for done in (vaxloc("convert", plan, target), vaxloc(*run, "--geojson", target)):
            assert done.code == 2 and "one of the inputs" in done.err
    assert snapshot(plan.parent) == before


def test_nor_over_a_template_or_from_python(vaxloc, plan):
    vaxloc("templates", "style")
    done = vaxloc("solve", plan, "--templates", "style", "--report", "style/report/report.html")
    assert done.code == 2 and "one of the inputs" in done.err
    Path("roads.html").write_text("Region,Station,Distance\n007,01,1\n1E3,01,1\nTRUE,02,1\n")
    results = api.solve(api.read(plan, overrides="Distances file=roads.html"))
    with pytest.raises(api.InputError, match="one of the inputs"):
        api.write(results, plan, report="roads.html")


@pytest.mark.parametrize(("command", "ending"), [(["solve"], "html"), (["report"], "html"), (["email", *TO], "eml")])
def test_a_planners_file_stays_unless_the_call_names_it(vaxloc, plan, command, ending):
    vaxloc("solve", plan, "--no-report")
    (own := Path(f"plan.{ending}")).write_bytes(mine := b"X-Unsent: 1\r\n\r\n<p>Our minutes on vaxloc</p>")
    for _ in range(2):
        done = vaxloc(*command, plan)
        assert done.code == 0 and f"plan (vaxloc).{ending}" in done.out and "a file of your own" in done.err
    assert own.read_bytes() == mine and len(list(plan.parent.glob(f"*.{ending}"))) == 2
    assert vaxloc(*command, plan, "--report" if command == ["solve"] else "-o", own).code == 0
    assert own.read_bytes() != mine


def test_a_dropped_workbook_spares_the_planners_page_too(plan, monkeypatch):
    monkeypatch.setattr(launcher, "open_file", (opened := []).append)
    Path("plan.html").write_text("mine")
    assert launcher.solve_all([plan]) == 0
    assert (text_of("plan.html"), opened) == ("mine", [plan.with_name("plan (vaxloc).html")])


def test_what_the_first_release_and_a_planners_template_wrote_is_replaced(vaxloc, plan):
    Path("plan.html").write_text('<!doctype html>\n<head>\n<meta name="generator" content="vaxloc 0.1.0">\n')
    head = b"X-Unsent: 1\r\nContent-Type: text/html\r\nContent-Transfer-Encoding: quoted-printable\r\n\r\n"
    Path("plan.eml").write_bytes(head + b"<p>Made with vax=\r\nloc 0.1.0.</p>")
    Path("style/report").mkdir(parents=True)
    Path("style/mail").mkdir()
    for name in ("report/report.html", "mail/body.html"):
        Path("style", name).write_text("<h1>{{ report.title }}</h1>")
    for _ in range(2):
        for command in (["solve"], ["email", *TO]):
            assert vaxloc(*command, plan, "--templates", "style").code == 0
    assert "Spring round" in text_of("plan.html") and "Spring round" in text_of("plan.eml")
    assert not list(plan.parent.glob("*(vaxloc)*"))


def test_a_long_table_goes_around_a_planners_file(vaxloc, plan, monkeypatch):
    monkeypatch.setattr(result_pages, "MAX_ROWS", 3)
    Path("plan.xlsx Assignments.csv").write_text("mine")
    for _ in range(2):
        assert "plan.xlsx Assignments (vaxloc).csv" in vaxloc("solve", plan, "--no-report").err
    assert text_of("plan.xlsx Assignments.csv") == "mine"


def test_a_workbook_that_is_renamed_during_the_run_does_not_come_back(vaxloc, plan, monkeypatch):
    before = plan.read_bytes()
    during_the_run(monkeypatch, lambda: plan.rename("final.xlsx"))
    done = vaxloc("solve", plan)
    assert not plan.exists() and Path("final.xlsx").read_bytes() == before
    assert len(sheet_rows("plan (results).xlsx", "Assignments")) == 3
    summary = str(list(openpyxl.load_workbook("plan (results).xlsx")["Summary"].values))
    for told in (done.err, summary, text_of("plan (results).html")):
        assert "plan.xlsx was renamed, moved or deleted during the run" in told


@pytest.mark.parametrize("moment", ["solving", "writing"])
def test_the_report_of_a_workbook_that_was_saved_meanwhile_says_so(vaxloc, plan, monkeypatch, moment):
    def change():
        edit(plan, lambda book: book["Regions"].cell(2, 4, 999))

    def graft(*arguments, real=saving.graft_results):
        monkeypatch.setattr(saving, "graft_results", real)
        change()
        return real(*arguments)

    if moment == "solving":
        during_the_run(monkeypatch, change)
    else:
        monkeypatch.setattr(saving, "graft_results", graft)
    assert vaxloc("solve", plan).code == 0
    assert "changed during the run" in text_of("plan (results).html")
    assert sheet_rows("plan (results).xlsx", "Regions")[0]["Demand"] == 999


def sign(path):
    """The parts of a signature, without its cryptography."""
    package, kind = Package(path.read_bytes()), "application/vnd.openxmlformats-package.digital-signature-"
    relation = "http://schemas.openxmlformats.org/package/2006/relationships/digital-signature/"
    origin = package.add("_xmlsignatures/origin.sigs", b"", kind + "origin")
    signature = package.add("_xmlsignatures/sig1.xml", b"<Signature/>", kind + "xmlsignature+xml")
    package.relate("", relation + "origin", origin)
    package.relate(origin, relation + "signature", signature)
    path.write_bytes(package.to_bytes())


def with_element(element, before):
    return lambda path: patch(path, "xl/workbook.xml", before, element + before)


PROTECTIONS = [
    ("is signed", sign),
    ("password to modify", with_element(b'<fileSharing userName="A" reservationPassword="CC1A"/>', b"<workbookPr")),
    ("password to modify", with_element(b'<fileSharing algorithmName="SHA-512" hashValue="AA=="/>', b"<workbookPr")),
    ("is locked", with_element(b'<workbookProtection lockStructure="1"/>', b"<bookViews")),
]


@pytest.mark.parametrize(("why", "protect"), PROTECTIONS)
def test_a_protected_workbook_stays_as_it_is(vaxloc, why, protect):
    write_template(plan := Path("plan.xlsm"), grids())
    protect(plan)
    before = plan.read_bytes()
    for command, copy in ((["solve", "--no-report"], "plan (results).xlsm"), (["buttons"], "plan (buttons).xlsm")):
        done = vaxloc(*command, plan)
        assert done.code == 0 and why in done.err and copy in done.out and plan.read_bytes() == before
        assert_needs_no_repair(Path(copy))
        assert not any("signature" in name for name in parts_of(Path(copy)))


def test_a_mere_recommendation_and_locked_windows_are_no_protection(vaxloc, plan):
    with_element(b'<fileSharing readOnlyRecommended="1" reservationPassword="0000"/>', b"<workbookPr")(plan)
    with_element(b'<workbookProtection lockStructure="false" lockWindows="1"/>', b"<bookViews")(plan)
    assert vaxloc("solve", plan, "--no-report").code == 0
    assert list(plan.parent.iterdir()) == [plan] and len(sheet_rows(plan, "Assignments")) == 3


def full_disk(*_, **__):
    raise OSError(errno.ENOSPC, "No space left on device")


@pytest.mark.parametrize("has_report", [True, False])
def test_a_plan_that_is_saved_nowhere_is_not_said_to_be_anywhere(vaxloc, plan, monkeypatch, tmp_path, has_report):
    vaxloc("solve", plan)
    (temporary := tmp_path / "temporary").mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(temporary))
    monkeypatch.setattr(saving, "save_results", full_disk)
    if not has_report:
        monkeypatch.setattr(delivery, "save_report", full_disk)
    done = vaxloc("solve", plan)
    assert done.code == 1 and "solve again" in done.err and "vaxloc report" not in done.err
    assert "no workbook has them" in text_of("plan.html") if has_report else "does not show this run" in done.err
    assert not list(temporary.iterdir())


def test_the_report_of_a_rescued_plan_is_to_be_made_from_the_rescued_copy(vaxloc, plan, monkeypatch, tmp_path):
    def full_here(results, source, target, save=saving.save_results, **options):
        return (full_disk if target == plan else save)(results, source, target, **options)

    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    monkeypatch.setattr(saving, "save_results", full_here)
    monkeypatch.setattr(delivery, "save_report", full_disk)
    (advised,) = re.findall(r'vaxloc report "?([^"\n]+)', vaxloc("solve", plan).err)
    assert len(sheet_rows(advised, "Assignments")) == 3


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_a_solved_plan_that_was_saved_as_ods_is_mailed_as_xlsx(vaxloc, plan, tmp_path):
    vaxloc("solve", plan, "--no-report")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    subprocess.run(["soffice", profile, "--headless", "--convert-to", "ods", plan], check=True, capture_output=True)
    done = vaxloc("email", "plan.ods", *TO)
    assert done.code == 0 and "no other sheets" in done.err
    draft = email.message_from_bytes(Path("plan.eml").read_bytes(), policy=email.policy.default)
    (workbook,) = (part.get_content() for part in draft.iter_attachments() if part.get_filename() == "plan.xlsx")
    assert len(sheet_rows(io.BytesIO(workbook), "Assignments")) == 3
    assert len(sheet_rows(io.BytesIO(workbook), "Regions")) == 4


@pytest.mark.parametrize("limit", ["MOST_PART_BYTES", "MOST_UNZIPPED_BYTES", "MOST_FILE_BYTES"])
def test_the_limits_on_input_do_not_count_the_result_sheets_or_the_record(vaxloc, plan, monkeypatch, limit):
    vaxloc("solve", plan, "--no-report")
    monkeypatch.setattr(container, limit, 500_000)
    slots, padding = Book(Package(plan.read_bytes())).slots, random.Random(1).randbytes(600_000).hex().encode()

    def swell(sheet):
        patch(plan, slots[sheet].part, b"</worksheet>", b"<!--" + padding + b"--></worksheet>")

    swell("Assignments")
    swell("vaxloc.record")
    for command in (["check", plan], ["report", plan], ["convert", plan, "folder"]):
        assert vaxloc(*command).code == 0
    with monkeypatch.context() as forged:
        forged.setattr(own_sheets, "MOST_OWN_BYTES", 1_000_000)
        assert vaxloc("check", plan).code == 2
    swell("Regions")
    assert " MB" in vaxloc("check", plan).err


def test_convert_takes_back_a_folder_with_large_results_and_leaves_no_workbook_that_is_too_large(
    vaxloc, plan, monkeypatch
):
    vaxloc("solve", plan, "--no-report")
    vaxloc("convert", plan, "folder")
    table = Path("folder/Assignments.csv")
    table.write_bytes(table.read_bytes() + table.read_bytes().splitlines(keepends=True)[-1] * 5000)
    monkeypatch.setattr(csv_text, "MOST_FILE_BYTES", 50_000)
    done = vaxloc("convert", "folder", "back.xlsx")
    assert done.code == 0 and "Assignments" in done.err
    monkeypatch.setattr(container, "MOST_PART_BYTES", 1000)
    done = vaxloc("convert", "folder", "large.xlsx")
    assert done.code == 2 and "unzips to" in done.err and not Path("large.xlsx").exists()
