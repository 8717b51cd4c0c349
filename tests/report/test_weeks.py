"""A campaign's report and mail lead with when each group is done."""

from dataclasses import replace

import pytest

from tests.planning.test_weeks import AGES, TWO_DOSES, campaign, campaigns
from tests.report.samples import MARKUP
from tests.report.test_browser import OFF_SCREEN, rows
from vaxloc.mail.message import compose
from vaxloc.report import timelines
from vaxloc.report.html import render_report
from vaxloc.results.result import ObjectiveResult

DATED = {"groups": AGES, "vaccines": TWO_DOSES, "start_date": "2027-01-04"}


def test_the_page_leads_with_the_finish_dates_and_draws_the_weeks(visit):
    page = visit([campaign(halls={"Capacity": [None, 30, None]}, **DATED)])
    assert page.locator(".answer").first.inner_text().startswith("The first group, Old, has its first doses by 17 Jan")
    assert page.locator(".finishes b").all_inner_texts() == ["17 Jan 2027", "14 Feb 2027"]
    assert page.locator(".timelines .axis-title").count() == 3
    assert [row[0] for row in rows(page, "[id$=-room]")] == ["Yhall"]


def test_scenarios_compare_finish_dates_and_not_their_identical_plans(visit):
    page = visit(campaigns(supply=[100, 50], **DATED))
    cells = [
        [" ".join(text.split()) for text in row.locator("td").all_inner_texts()]
        for row in page.locator("#finishes tbody tr").all()
    ]
    assert cells[0][1].startswith("10 Jan 2027 week 1")
    assert cells[1][1].startswith("17 Jan 2027 1 week later")
    assert cells[1][2] == "only 50% by week 6 200 without a dose"
    assert page.locator("#overview, #changes, .curve").count() == 0


@pytest.mark.parametrize("width", [360, 1100])
def test_odd_names_stay_text_and_on_the_screen(visit, width):
    name, scenarios = MARKUP + "W" * 70, {"Scenario": [MARKUP, "Far", "None"], "Max physicians": [None, 1, None]}
    scenarios["Weeks"] = [None, None, "none"]
    results = campaigns({name: [1, 2, 3]}, groups=[{"Group": name}, AGES[1]], scenarios=scenarios)
    page = visit(results, width=width)
    assert name in page.text_content("#finishes")
    assert page.locator("#overview").count() == 1
    assert page.evaluate(OFF_SCREEN) == []
    assert MARKUP not in compose(results).message.get_body(("html",)).get_content()


def test_the_mail_has_the_dates_and_its_three_charts():
    message = compose([campaign(**DATED)]).message
    html = message.get_body(("html",)).get_content()
    pictures = [part["Content-ID"][1:-1] for part in message.walk() if part.get_content_type() == "image/png"]
    assert message["Subject"].endswith("the willing fully vaccinated by 21 February 2027")
    assert [f"cid:{address}" in html for address in pictures] == [True] * 3
    assert "- Young: 7 Feb 2027, week 5, fully vaccinated by 21 Feb 2027" in message.get_body(("plain",)).get_content()


def test_the_charts_are_drawn_to_scale():
    result = campaign()
    assert timelines.coverage(result).series[0].points == [(20 * week, 100 - 20 * week) for week in range(6)]
    assert [series.points[-1] for series in timelines.doses(result).series] == [(100, 100), (100, 0)]


def test_an_unproven_calendar_says_how_far_it_may_be_off():
    waiting = ObjectiveResult("priority 1", 1000, 1000, True), ObjectiveResult("priority 2", 1000, 988, False)
    page = render_report([replace(campaign(**DATED), waiting=waiting)])
    assert "Calendar within 1.2%" in page
    assert "Calendar proven best" not in page


@pytest.mark.parametrize(
    "rules",
    [
        {"weeks": 1},
        {"max_physicians": 0},
        {"groups": [{"Group": "Old", "Willing %": 0}]},
        {"assignment": "optimize", "objectives": ["people served"], "radius": 0.5},
    ],
)
def test_a_calendar_with_next_to_nothing_in_it_still_has_a_report_and_a_mail(rules):
    results = campaigns(supply=[100, 0], **rules)
    for shown in (results, results[:1]):
        assert "nan" not in compose(shown).message.get_body(("plain",)).get_content()
        assert "nan," not in render_report(shown)
