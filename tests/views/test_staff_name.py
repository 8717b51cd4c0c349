"""Nurses are not called physicians in what people read."""

import datetime
import re

import lxml.html
import pytest

from tests.handouts.county import county, solved
from vaxloc.cli.summary import summary
from vaxloc.handouts.pages import write_handouts
from vaxloc.mail import message as mail
from vaxloc.report.html import render_report
from vaxloc.text.staff import Staff
from vaxloc.workbook.layout.summary import summary_page


@pytest.mark.parametrize(
    ("one", "many"),
    [
        ("nurse", "nurses"),
        ("midwife", "midwives"),
        ("GP", "GPs"),
        ("auxiliary", "auxiliaries"),
        ("community health worker", "community health workers"),
        ("person", "people"),
        ("deaconess", "deaconesses"),
    ],
)
def test_either_form_gives_both(one, many):
    assert Staff.named(one) == Staff.named(many) == (one, many)


def test_other_languages_give_both_forms():
    staff = Staff.named("Ärztin,  Ärztinnen")
    assert (*staff, staff.heading) == ("Ärztin", "Ärztinnen", "Ärztinnen")
    assert Staff.named("staff") == ("member of staff", "staff") and Staff.named(" , ") == Staff.named(None)


def visible(html):
    root = lxml.html.fromstring(html)
    return " ".join(
        root.xpath("//text()[not(ancestor::script or ancestor::style)] | //@title | //@alt | //@aria-label")
    )


@pytest.mark.parametrize(
    ("example", "settings", "scenarios"),
    [
        ("small", {"Cost per physician": 5, "Capacity rule": "whole physicians"}, []),
        ("small", {"Max physicians": 5, "Objective 1": "people served", "Mobile teams": 1}, []),
        ("small", {}, [["Scenario", "Doses"], ["Supply", "1000; 1500; 2000"]]),
        ("campaign", {"Max physicians": 45}, []),
    ],
)
def test_no_reader_meets_a_physician(tmp_path, example, settings, scenarios):
    grids = county({"Staff name": "nurse", **settings}, example)
    grids += [type(grids[0])("Scenarios", scenarios)] * bool(scenarios)
    results = solved(grids)
    write_handouts(results, grids, tmp_path)
    letter = mail.compose(results).message
    sheet = " ".join(str(cell) for row in summary_page(results, datetime.datetime(2027, 1, 1)).rows for cell in row)
    texts = [
        summary(results),
        sheet.replace("Their column Physicians counts nurses.", ""),
        visible(render_report(results)),
        letter["Subject"] + visible(letter.get_body(("html",)).get_content()),
        letter.get_body(("plain",)).get_content(),
        *(visible(file.read_text("utf-8")) for file in tmp_path.glob("stations/*.html")),
    ]
    assert [re.findall(".{0,40}physician", text, re.I) for text in texts] == [[]] * len(texts)
    assert all("nurse" in text.lower() for text in texts[:6])
    assert "Physicians" in results[0].staffing


def test_a_name_of_the_planners_is_not_reworded():
    results = solved(county({"Staff name": "nurse"}, Stations={"Name": [f"Physicians {n}" for n in range(6)]}))
    assert "Physicians 1" in render_report(results) and "Nurses 1" not in render_report(results)


def test_an_impossible_plan_counts_nurses_and_names_the_setting():
    (result,) = solved(county({"Staff name": "nurse", "Max nurses": 3}))
    assert result.reasons[0].startswith("Max physicians is 3, but serving everyone takes at least 9 nurses.")
