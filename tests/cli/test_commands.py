"""The commands other than solve."""

import email
import email.policy
import json
from pathlib import Path

import openpyxl
import pytest

from tests.cli.folders import sheet_rows, snapshot
from vaxloc import __version__
from vaxloc.mail import smtp
from vaxloc.maps.outline import read_outline
from vaxloc.study import files
from vaxloc.study.files import read_study


@pytest.fixture
def solved(vaxloc, plan):
    assert vaxloc("solve", plan, "--no-report", "--set", "Assignment=responsible").code == 0
    return plan


def test_version(vaxloc):
    assert vaxloc("--version").out == f"vaxloc {__version__}\n"


@pytest.mark.parametrize(
    "arguments",
    [
        ["new", "plan.xlsx"],
        ["new", "other.xls"],
        ["new", "other.xlsx", "--example", "atlantis"],
        ["new", "other.xlsx", "--example", "small", "--country", "DE"],
        ["new", "other.xlsx", "--country", "XQ"],
        ["new", "other.xlsx", "--regions", "missing.csv"],
        ["new", "other.xlsx", "--region-column", "ID=Code"],
        ["report", "plan.xlsx"],
        ["email", "plan.xlsx", "--to", "a@example.org"],
        ["convert", "plan.xlsx", "plan.geojson"],
        ["convert", "missing.xlsx", "folder"],
        *([command, "missing.xlsx"] for command in ("solve", "check", "report", "buttons")),
    ],
    ids=" ".join,
)
def test_a_wrong_call_exits_2_and_changes_no_file(vaxloc, plan, arguments):
    before = snapshot(plan.parent)
    done = vaxloc(*arguments)
    assert (done.code, done.out) == (2, "")
    assert done.err
    assert snapshot(plan.parent) == before


def test_check_passes_an_example_and_fails_the_blank_template(vaxloc, plan):
    assert "1 scenario with 8 regions and 6 stations" in vaxloc("check", plan).out
    assert vaxloc("new", "blank.xlsx").code == 0
    done = vaxloc("check", "blank.xlsx")
    assert done.code == 2
    assert "Regions" in done.err
    assert "Stations" in done.err


def test_new_starts_from_the_planners_tables_and_says_what_is_left_to_do(vaxloc):
    Path("towns.csv").write_text("Code;Name;Souls;Latitude;Longitude\n007;Münzbach;1200;50,1;8,2\n", encoding="cp1252")
    Path("sites.csv").write_text("ID,Latitude,Longitude\nA,50.0,8.0\n")
    columns = ("--region-column", "ID=Code", "--region-column", "Population=Souls")
    done = vaxloc("new", "plan.xlsx", "--regions", "towns.csv", "--stations", "sites.csv", *columns)
    (town,) = sheet_rows("plan.xlsx", "Regions")
    assert [town[key] for key in ("ID", "Name", "Population", "Latitude")] == ["007", "Münzbach", 1200, 50.1]
    assert "Doses" in done.out
    assert vaxloc("check", "plan.xlsx", "--set", "Doses=100").code == 0


def test_report_and_geojson_come_from_a_solved_workbook(vaxloc, solved):
    assert vaxloc("report", solved).code == 0
    assert "Alder school" in Path("plan.html").read_text(encoding="utf-8")
    assert vaxloc("convert", solved, "plan.geojson").code == 0
    assert json.loads(Path("plan.geojson").read_text())["features"]


def test_copied_templates_are_used(vaxloc, solved):
    assert vaxloc("templates", "ours").code == 0
    for template in Path("ours").rglob("*.css"):
        template.write_text("/* house style */")
    assert vaxloc("report", solved, "--templates", "ours").code == 0
    assert "house style" in Path("plan.html").read_text(encoding="utf-8")


def test_email_sends_nothing_without_send_even_with_a_server_set(vaxloc, solved, monkeypatch):
    sent = []
    monkeypatch.setattr(smtp, "send", lambda *call: sent.append(call))
    monkeypatch.setenv("VAXLOC_SMTP_HOST", "mail.invalid")
    assert vaxloc("email", solved, "--to", "a@example.org").code == 0
    draft = email.message_from_bytes(Path("plan.eml").read_bytes(), policy=email.policy.default)
    assert (draft["To"], draft["X-Unsent"], sent) == ("a@example.org", "1", [])
    assert "plan.xlsx" in [part.get_filename() for part in draft.iter_attachments()]


def test_send_takes_the_password_from_the_environment_and_reports_a_failure(vaxloc, solved, monkeypatch):
    def refuse(message, server):
        raise smtp.SendError(f"{server.user} {server.password} {server.security} {message['From']}")

    monkeypatch.setattr(smtp, "send", refuse)
    call = ["email", solved, "--to", "a@example.org", "--send"]
    assert "--smtp-host" in vaxloc(*call).err
    call += ["--smtp-host", "mail.invalid", "--smtp-user", "me@example.org", "--smtp-security", "TLS"]
    assert "VAXLOC_SMTP_PASSWORD" in vaxloc(*call).err
    monkeypatch.setenv("VAXLOC_SMTP_PASSWORD", "sesame")
    done = vaxloc(*call)
    assert (done.code, done.err) == (1, "Error: me@example.org sesame tls me@example.org\n")


def test_a_token_from_the_environment_needs_no_password(vaxloc, solved, monkeypatch):
    servers = []
    monkeypatch.setattr(smtp, "send", lambda _, server: servers.append(server))
    monkeypatch.setenv("VAXLOC_SMTP_TOKEN", "ey.123\n")
    call = ["--to", "a@example.org", "--send", "--smtp-host", "mail.invalid", "--from", "Doe, Jo <me@example.org>"]
    assert vaxloc("email", solved, *call).code == 0
    assert [(server.user, server.password, server.token) for server in servers] == [("me@example.org", None, "ey.123")]


def test_buttons_makes_a_macro_workbook_that_doctor_examines(vaxloc, plan):
    assert "plan.xlsm" in vaxloc("buttons", plan).out
    assert vaxloc("check", "plan.xlsm").code == 0
    assert "ok " in vaxloc("doctor", "plan.xlsm").out


def test_a_fault_of_our_own_is_one_line_and_no_traceback(vaxloc, plan, monkeypatch):
    monkeypatch.setattr(files, "read_study", lambda *_, **__: 1 / 0)
    done = vaxloc("check", plan)
    assert done.code == 1
    assert done.err.count("\n") == 1
    assert "ZeroDivisionError" in done.err


def test_new_writes_a_workbook_to_mend_and_ends_with_what_it_understood(vaxloc):
    Path("towns.csv").write_text("Código,Población,Latitud,Longitud\nA,1200,50.1,8.2\nB,300,NA,8.3\n", encoding="utf-8")
    done = vaxloc("new", "plan.xlsx", "--regions", "towns.csv")
    assert done.code == 0
    assert [row["Latitude"] for row in sheet_rows("plan.xlsx", "Regions")] == [50.1, "NA"]
    to_fix, account = done.out.split("Regions: 2 rows from towns.csv. Population adds up to 1,500.")
    assert to_fix.count('Regions!C3: "NA" is not a latitude') == 1
    assert 'Population  "Población"' in account


def test_new_puts_the_regions_borders_beside_the_workbook_and_overwrites_nothing(vaxloc):
    Path("areas.csv").write_text('ID,Demand,WKT\nA,10,"POLYGON ((8 50, 9 50, 9 51, 8 51, 8 50))"\n')
    Path("sites.csv").write_text("ID,X,Y\nS,8.4,50.4\n")
    Path("plan outline.geojson").write_text("mine")
    assert vaxloc("new", "plan.xlsx", "--regions", "areas.csv", "--stations", "sites.csv").code == 0
    assert Path("plan outline.geojson").read_text() == "mine"
    outline = read_outline(read_study(Path("plan.xlsx")).scenarios[0].settings.outline_file)
    assert (len(outline.polygons), outline.problem) == (1, "")


def test_a_daily_capacity_is_asked_about_and_then_planned_by_the_week(vaxloc):
    Path("towns.csv").write_text("ID,Demand,Lat,Lon\nA,500,50.1,8.2\n")
    Path("sites.csv").write_text("ID,Daily capacity,Lat,Lon\nS,60,50,8\nT,60,50.2,8\nU,60,50.3,8\n")
    assert "Opening days" in vaxloc("new", "plan.xlsx", "--regions", "towns.csv", "--stations", "sites.csv").out
    assert vaxloc("check", "plan.xlsx").code == 2
    book = openpyxl.load_workbook("plan.xlsx")
    for (cell,) in book["Stations"]["E2:E4"]:
        cell.value = 5
    book.save("plan.xlsx")
    assert (
        "2 stations with 2 physicians vaccinate 500 people per week"
        in vaxloc("solve", "plan.xlsx", "--set", "Period=week").out
    )
