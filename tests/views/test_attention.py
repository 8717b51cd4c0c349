"""What the first screen says must be attended to."""

from dataclasses import replace

from tests.planning.valley import solved
from tests.results.made import impossible, made
from vaxloc.report.html import render_report
from vaxloc.views.attention import brief, caveats, findings
from vaxloc.views.wording import status_label


def named(result, name):
    return replace(result, scenario=replace(result.scenario, name=name))


def test_a_finding_stands_once_in_the_words_of_the_scenario_that_it_hits_hardest():
    results = [
        named(solved(radius=2), "Base"),
        named(solved(radius=2, assignment="closest", halls={"Capacity": [100, None, None]}), "Today"),
        named(solved(radius=1), "Tight"),
    ]
    assert findings(results) == [
        "Today: 1 station is over Capacity: Xhall (X) has 120 against 100.",
        "Tight: 2 regions have no station within 1 km, so the nearest serves 80 people: Cedar (c) at 3 km and Birch "
        "(b) at 2 km. A warning of this kind also holds for Base and Today.",
    ]


def test_what_all_share_names_no_scenario_and_a_doubt_about_the_input_beats_small_things():
    shared = ("2 regions have a demand of 0 and need no station.", "Regions!D2: These look swapped.")
    assert findings([made(warnings=shared), made(name="B", warnings=shared), impossible()]) == list(shared[::-1])


def test_an_interruption_and_the_planners_caveat_stand_above_the_figures():
    unstarted = replace(impossible("Later"), status="no plan", interrupted=True)
    results = [made(status="feasible", interrupted=True, settings={"caveat": "Sites <b>invented."}), unstarted]
    assert caveats(results) == [
        "The run was interrupted. Its plans are the best found until then. It did not get to a plan for 1 scenario.",
        "Sites <b>invented.",
    ]
    assert status_label(unstarted) == "Interrupted"
    page = render_report(results)
    assert page.index("was interrupted") < page.index("Sites &lt;b&gt;invented.") < page.index('class="answer"')
    assert "No plan found" not in page and caveats([made()]) == []


def test_a_long_list_of_names_is_cut_to_two_and_a_short_one_stays():
    start, two = (
        "Wide: 9 regions are far, so the nearest serves 70 people",
        '"Ash, upper" (D2, 7.4 km), Elm (e) at 8 km',
    )
    assert brief(f"{start}: {two}, Fir, Oak and 1,005 more. Check it.") == f"{start}: {two} and others. Check it."
    assert brief(short := f"{start}: {two}, Fir and Oak.") == short
