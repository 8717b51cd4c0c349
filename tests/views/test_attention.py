"""What the first screen says must be attended to."""

import datetime
from dataclasses import replace

import lxml.html

from tests.planning.valley import solved
from tests.results.made import impossible, made
from vaxloc.mail.message import compose
from vaxloc.report.html import render_report
from vaxloc.results.findings import INPUT_NOTE, Audience, Finding, Severity
from vaxloc.results.result import with_more_findings
from vaxloc.text import Few, Message
from vaxloc.views.attention import attention, caveats
from vaxloc.views.proof import status_label
from vaxloc.workbook.layout.summary import summary_page

ON_A_CELL = Finding.of(INPUT_NOTE, Severity.WARNING, "Regions!D2: These look swapped.", audience=Audience.PLANNER)


def named(result, name):
    return replace(result, scenario=replace(result.scenario, name=name))


def three():
    return [
        named(solved(radius=2), "Base"),
        named(solved(radius=2, assignment="closest", halls={"Capacity": [100, None, None]}), "Today"),
        named(solved(radius=1), "Tight"),
    ]


def test_the_headlines_scenario_comes_first_and_a_kind_stands_once_without_ids():
    first, failure, worst, *_ = attention([*three(), impossible()])
    assert first.is_of_lead and first.text == (
        "Base: 50 people in 1 region have no possible station within 2 km, and travel further: 3.0 km from Cedar. "
        "Something like this is also true of Tight."
    )
    assert failure.text.startswith("The scenario Too tight has no plan. Dune has no station")
    assert worst.is_serious and worst.text == "Today: 1 station is over Capacity: Xhall has 120 against 100."


def test_another_scenarios_finding_is_in_the_words_of_the_one_that_it_hits_hardest():
    results = [named(solved(radius=radius), name) for name, radius in (("Wide", 40), ("Near", 2), ("Tight", 1))]
    (point,) = (each for each in attention(results) if "further" in each.text)
    assert point.text.startswith("Tight: 80 people in 2 regions") and not point.is_of_lead


def test_what_all_share_names_no_scenario():
    shared = ("The halls are cold.",)
    assert [each.text for each in attention([made(warnings=shared), made(name="B", warnings=shared)])] == [*shared]


def test_a_note_for_the_planner_is_on_summary_but_not_on_the_first_screen_or_in_the_mail():
    results = [with_more_findings(made(), ON_A_CELL)]
    page = lxml.html.fromstring(render_report(results))
    assert attention(results) == [] and not page.find_class("attention")
    assert "look swapped" in page.get_element_by_id("notes").text_content()
    assert "look swapped" in str(summary_page(results, datetime.datetime(2027, 1, 1)).rows)
    mail = compose(results).message
    assert all("swapped" not in mail.get_body((kind,)).get_content() for kind in ("plain", "html"))


def test_the_report_and_summary_count_the_same_warnings():
    results = [with_more_findings(result, ON_A_CELL) for result in three()]
    flags = lxml.html.fromstring(render_report(results)).get_element_by_id("overview").find_class("flag")
    rows = {row[0]: list(row[1:4]) for row in summary_page(results, datetime.datetime(2027, 1, 1)).rows if row}
    assert [int(flag.text.split()[0]) for flag in flags] == rows["Warnings (see below)"] == [1, 2, 1]
    assert rows["Notes (see below)"] == [1, 1, 1]


def test_an_interruption_and_the_planners_caveat_stand_above_the_figures():
    unstarted = replace(impossible("Later"), status="no plan", interrupted=True)
    results = [made(status="feasible", interrupted=True, settings={"caveat": "Sites <b>invented."}), unstarted]
    assert caveats(results) == [
        "The run was interrupted. Its plans are the best found until then. It did not get to a plan for 1 scenario.",
        "Base: Sites <b>invented.",
    ]
    assert status_label(unstarted) == "Interrupted"
    page = render_report(results)
    assert page.index("was interrupted") < page.index("Sites &lt;b&gt;invented.") < page.index('class="answer"')
    assert "No plan found" not in page and caveats([made()]) == []


def test_a_long_list_of_names_is_shorter_on_the_first_screen():
    names = Few(["Ash, upper", "Elm", "Fir", "Oak", "Pine", "Yew"], 1011)
    result = with_more_findings(made(), Finding.of("far", Severity.WARNING, Message("Far: {names}.", names=names)))
    assert attention([result])[0].text == "Far: Ash, upper, Elm, Fir and 1,008 more."
    assert result.warnings == ("Far: Ash, upper, Elm, Fir, Oak, Pine, Yew and 1,005 more.",)
