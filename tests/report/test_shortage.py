"""Those who are left out are as plain to see as those who are served."""

from dataclasses import replace

import pytest

from tests.mail.test_mail import opened
from tests.planning.valley import solved
from tests.report.samples import MARKUP
from tests.report.test_browser import OFF_SCREEN, rows, search
from vaxloc.report.curves import curve_chart
from vaxloc.results.tradeoff import curves
from vaxloc.study.settings import Sweep

PLACES = {"Latitude": [50.0, 50.1, 50.3], "Longitude": [8.0, 8.1, 8.2]}


def short(towns=None, **rules):
    rules = {"radius": 5, "max_stations": 1, "objectives": ["people served", "distance"]} | rules
    return solved(PLACES | (towns or {}), PLACES, **rules)


def with_team(**towns):
    """Xhall serves Ash, the team visits 40 of Cedar's 50, and Birch has nothing."""
    rules = {"mobile_teams": 1, "vaccinations_per_mobile_team": 40, "visits_per_mobile_team": 1}
    return short({"Band": ["rich", "poor", "poor"]} | towns, compare_by="Band", **rules)


def budgets():
    results = {n: short(max_stations=n) for n in (1, 2, 3)}
    return [
        replace(result, scenario=replace(result.scenario, name=f"{n}", sweep=Sweep("Budget", "Max stations", n)))
        for n, result in results.items()
    ]


def test_the_page_lists_who_is_left_out_and_visited(visit):
    page = visit([with_team()])
    assert page.locator(".figures .alarming b").all_inner_texts() == ["40"]
    assert [row[0] for row in rows(page, "[id$=-unserved]")] == ["Birch", "Cedar"]
    assert [row[0] for row in rows(page, "[id$=-visits]")] == ["Cedar"]
    assert [row[0] for row in rows(page, "[id$=-areas]")] == ["poor", "rich"]
    assert "Far fewer are served in Band poor (50%) than elsewhere (100%)" in page.inner_text("main")
    assert search(page, "cedar") == ["Cedar"]
    assert [(row[-3], row[-1]) for row in rows(page, "#found")] == [
        ("Visited by a mobile team", "40"),
        ("Left out", "10"),
    ]


@pytest.mark.parametrize(
    "results",
    [
        lambda: [with_team(Name=[MARKUP] * 3, Band=[MARKUP, f"{MARKUP}2", f"{MARKUP}2"])],
        lambda: [short(radius=0.5)],
        lambda: [short(mobile_teams=2, objectives=["stations"])],
        budgets,
    ],
    ids=["markup", "nobody served", "no station", "curve"],
)
def test_odd_plans_fit_a_phone_and_make_a_mail(visit, results):
    page = visit(results := results(), width=375)
    assert page.evaluate("document.documentElement.scrollWidth") <= 375 and page.evaluate(OFF_SCREEN) == []
    body = opened(results).get_body(("html",)).get_content()
    assert "<img src=x" not in body
    assert not {"nan", "NaN", "inf", "None"} & {*page.inner_text("main").split(), *body.split()}


def test_the_mail_says_it_in_its_subject_and_both_bodies():
    mail = opened([with_team()])
    assert mail["Subject"].endswith("1 station, 2 physicians, 1 mobile team, 40 people left out")
    for kind in ("plain", "html"):
        text = " ".join(mail.get_body((kind,)).get_content().split())
        assert "160 of 200 people" in text and "They live in Birch (30) and Cedar (10)." in text


def test_a_budget_of_stations_gives_people_against_stations(visit):
    (curve,) = curves(results := budgets())
    assert [(point.figures.stations, point.figures.people) for point in curve.points] == [(1, 120), (2, 170), (3, 200)]
    assert not any(point.beaten_by or point.saving for point in curve.points)
    assert (curve_chart(curve).across, curve_chart(curve).up) == ("Stations", "People served")
    text = visit(results).inner_text("main")
    assert "the plans serve 120 to 200 people (60% to 100%)" in text
    assert "From 2 to 3 stations, the further one reaches 30 people." in text
