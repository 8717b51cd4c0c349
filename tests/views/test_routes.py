"""What is said of teams with routes, and above all what is not claimed."""

from dataclasses import replace

import lxml.html
import pytest

import vaxloc
from tests.handouts.county import words
from tests.results.routed import VAN, routed, routed_study, two_bases
from vaxloc.cli.summary import summary
from vaxloc.maps.picture import map_png
from vaxloc.report.content import Report
from vaxloc.report.html import render_report
from vaxloc.results.compare import compare
from vaxloc.results.figures import figures_of
from vaxloc.results.result import with_tables
from vaxloc.results.tables import FEWEST_TEAMS
from vaxloc.views import proof
from vaxloc.views.answer import answer, key_figures
from vaxloc.views.assumptions import assumptions
from vaxloc.views.comparison import change_text
from vaxloc.views.needs import need_figures


@pytest.fixture(scope="module")
def result():
    return routed()


def with_bound(result, teams):
    return with_tables(result, {FEWEST_TEAMS: FEWEST_TEAMS.frame([teams])})


def test_the_number_of_teams_stands_with_its_bound(result):
    assert "2 mobile teams" in answer(result)
    assert "With these stations, no fewer teams could reach as many people." in answer(result)
    assert "Fewer teams" not in proof.status_text(result)
    loose = with_bound(result, 1)
    assert "at least 1 team is needed to reach as many people." in answer(loose)
    assert "Fewer teams may be enough." in proof.status_text(loose)
    assert "at least 1 is needed" in [each.note for each in key_figures(loose, figures_of(loose))]
    assert "no fewer teams could reach the 80% that is asked for." in answer(routed(serve_at_least=80))


def test_only_the_stations_are_called_proven(result):
    slow = replace(result, seconds=1000)
    assert (proof.status_label(slow), proof.gap_note(slow)) == (
        "Stations proven best",
        "Routes: may not be the shortest",
    )
    text = proof.status_text(slow)
    assert text.startswith("Without counting the teams,") and "not proven shortest" in text and "Time limit" not in text
    assert not proof.is_proven_best(slow)
    assert proof.objective_proofs(slow)[0][:2] == ("People served at stations", "100 people")


def test_stations_that_are_not_proven_are_not_called_so(result):
    first, *others = result.objectives
    open_ = replace(result, objectives=(first, *(replace(each, bound=None, proven=False) for each in others)))
    assert proof.status_label(open_) == "People served at stations: proven best"
    assert "The objectives count the stations alone." in proof.status_text(open_)


def test_a_fixed_rule_does_not_claim_that_nothing_was_searched_for():
    text = proof.status_text(routed(assignment="closest"))
    assert "The stations were not optimized" in text and "not proven shortest" in text and "Each region" not in text


def test_a_plan_that_needs_no_team_is_proven_as_a_whole():
    alone = routed(radius=200)
    assert proof.status_label(alone) == "Proven best" and "No mobile team is needed." in answer(alone)
    assert not any("team" in line for line in assumptions([alone]))


def test_a_difference_in_teams_is_doubted_only_within_the_bound(result):
    fewer = routed(team_days=3)
    assert "not certain" not in change_text(compare(fewer, result))
    assert "not certain" in change_text(compare(fewer, with_bound(result, 1)))
    assert not compare(fewer, result).may_be_chance


def test_a_campaign_counts_the_teams_that_work():
    campaign = routed(weeks=6, doses=230, towns={"Population": [300, 150, 150, 90]})
    assert ("Mobile teams", "2") in [(each.label, each.value) for each in need_figures(campaign)]
    assert "That holds for the plan's one week." in answer(campaign)
    assert "That takes the teams' routes as given." in summary([campaign])
    assert "The routes repeat each week." in " ".join(assumptions([campaign]))


def test_a_sweep_shows_its_teams():
    results = vaxloc.solve(routed_study(team_days=[1, 2, 3]), jobs=1)
    ((curve, text, chart),) = Report(results).curves
    assert [point.figures.teams for point in curve.points] == [3, 2, 1]
    assert "1 to 3 mobile teams" in text and (chart.across, chart.up) == ("Team days", "Mobile teams")
    assert "Teams needed, at least" in summary(results)


def test_the_report_has_a_row_for_each_base_and_the_routes_on_its_map():
    plan = two_bases()
    page = lxml.html.fromstring(render_report([plan]))
    rows = [[words(cell) for cell in row] for row in page.xpath("//div[@id='scenario-1-bases']//tbody/tr")]
    assert rows == [
        ["Xhall", "W", "1", "2", "100", "100.0%", "2.8", "1.0", "3.2", "120"],
        ["Yhall", "E", "1", "1", "30", "60.0%", "1.8", "0.7", "1.8", "10"],
    ]
    assert page.xpath("//path[@class='routes']/@d")[0].count("M") == 3
    assert len(page.xpath("//circle[@class='routes']")) == 1
    assert "drawn straight" in words(page) and "pooled" not in words(page)


def test_teams_alone_have_an_answer_and_a_map():
    alone = routed(halls={"Status": ["closed"] * 2, "Name": ["Xhall", "Yhall"]}, teams=[VAN | {"Base": "X"}])
    assert "No station opens." in summary([alone]) and "not proven shortest" in summary([alone])
    assert map_png(alone).startswith(b"\x89PNG")
