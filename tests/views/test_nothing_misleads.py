"""Statements that were once true to the letter, and misled."""

import datetime
import re
from dataclasses import replace

import lxml.html
import pandas as pd
import pytest

import vaxloc
from tests.planning.valley import HALLS, ROADS, TOWNS, solved
from tests.results.made import NEARER, made
from vaxloc.cli.summary import summary
from vaxloc.mail.message import compose
from vaxloc.planning.failed_methods import failed_methods
from vaxloc.report.html import render_report
from vaxloc.results.areas import by_state
from vaxloc.results.compare import compare
from vaxloc.results.costs import period_cost, whole_cost
from vaxloc.results.figures import figures_of
from vaxloc.results.json_figures import as_json
from vaxloc.results.result import ObjectiveResult, with_more_findings
from vaxloc.views import calendars
from vaxloc.views.answer import answer
from vaxloc.views.comparison import Comparison, change_text
from vaxloc.views.proof import status_text
from vaxloc.workbook.layout.summary import summary_page

AT_HOME = [[0, 10, 30], [8, 2, 20], [25, 15, 3]]
TEAM = {"mobile_teams": 1, "vaccinations_per_mobile_team": 120, "visits_per_mobile_team": 1, "radius": 5}


def campaign(towns=None, halls=None, **settings):
    regions = pd.DataFrame(TOWNS | {"Population": [600, 150, 250]} | (towns or {}))
    distances = pd.DataFrame(ROADS, TOWNS["ID"], HALLS["ID"])
    settings = {"assignment": "closest", "vaccinations_per_physician": 100} | settings
    return vaxloc.solve(vaxloc.Study(regions, HALLS | (halls or {}), distances=distances, **settings), jobs=1)[0]


def named(result, name):
    return replace(result, scenario=replace(result.scenario, name=name))


def outputs(results):
    """The terminal, Summary, the report, and the mail's two bodies."""
    mail = compose(results).message
    pages = (render_report(results), mail.get_body(("html",)).get_content())
    texts = [
        summary(results),
        " ".join(str(cell) for row in summary_page(results, datetime.datetime(2027, 1, 1)).rows for cell in row),
        *(" ".join(lxml.html.fromstring(page).xpath("//body//text()[not(ancestor::script)]")) for page in pages),
        mail.get_body(("plain",)).get_content(),
    ]
    return [" ".join(text.split()) for text in texts]


def said_everywhere(words, *results):
    return [words in text for text in outputs(results)] == [True] * 5


def test_a_campaigns_cost_is_that_of_its_rota_and_opens_the_stations_once():
    result = campaign(halls={"Opening cost": [10, 20, 30]}, weeks=9, cost_per_physician=1000, cost_per_person_km=2)
    travel = 2 * (600 * 1 + 150 * 2 + 250 * 3)
    assert result.rota["Physicians"].sum() == 20
    assert (period_cost(result).total, whole_cost(result).total) == (60 + 4000 + 660, 60 + 20_000 + travel)
    words = (
        "The campaign costs 23,360 over 5 weeks, with 60 to open the stations once. The cost leaves out the vaccine."
    )
    assert said_everywhere(words, result)


def test_a_cost_says_its_period_and_that_teams_have_no_price():
    result = solved(roads=[[9, 10, 30], *ROADS[1:]], cost_per_physician=500, period="day", **TEAM)
    assert said_everywhere(
        "The plan costs 1,000 per day. The cost leaves out the opening of stations, the mobile", result
    )


def test_every_scenario_has_a_cost_and_teams_have_a_column():
    rules = {"cost_per_physician": 777, "objectives": ["distance"]}
    results = named(solved(**rules), "Halls"), named(solved(roads=[[9, 10, 30], *ROADS[1:]], **rules, **TEAM), "Team")
    for words in ("3,108", "Mobile teams", "Running cost per period", "leaves out"):
        assert said_everywhere(words, *results), words
    assert all(re.search("1,?554", text) for text in outputs(results))


def test_visits_are_no_journeys_to_a_reader_but_stay_in_the_json():
    result = solved(roads=[[9, 10, 30], *ROADS[1:]], **TEAM)
    assert as_json([result])["scenarios"][0]["distance"]["median"] == 0
    assert said_everywhere("Half of those who go to a station travel at most 3.0 km", result)
    assert not any(re.search(r"(at most|median) 0\.0", text) for text in outputs([result]))


def test_a_station_at_its_towns_own_point_is_said_and_no_median_of_nothing():
    result = solved(roads=AT_HOME, assignment="closest")
    assert answer(result).endswith(
        "120 people have a station in their own region, and the way there is not measured. The other 80 people at "
        "the stations travel up to 3.0 km."
    )
    assert not any("Median journey" in text for text in outputs([result, named(result, "Again")])[::4])


def test_a_station_without_a_state_counts_in_the_nearest_regions():
    result = solved(halls={"State": ["N", "", ""]}, assignment="closest")
    assert by_state(result)[["State", "Stations"]].to_numpy().tolist() == [["N", 2], ["S", 1]]
    assert [(each.kind, each.stations) for each in result.findings] == [("state assumed", ("Y", "Z"))]
    assert "counted in that of the nearest region" in outputs([result])[2]


def test_weeks_on_a_plan_by_demand_say_whom_the_calendar_counts():
    for text in outputs([campaign(weeks=9)])[1:]:
        assert "counts everyone in the column Population: 1,000 people" in text and "Demand basis" in text
    assert campaign(weeks=9, demand_basis="Demand").findings == ()


def test_no_dose_is_wasted_unless_the_planner_says_what_a_container_holds():
    assert solved().staffing["Wasted doses"].isna().all()
    assert solved(doses_per_container=7).staffing["Wasted doses"].tolist() == [3]


def test_a_change_names_its_stations_and_says_that_they_are_further_ones():
    assert change_text(compare(made(), made(NEARER))).startswith("It adds 1 station: North school.")
    assert change_text(compare(made(NEARER), made())).startswith("It does without 1 station: North school.")


def test_people_whom_half_the_supply_leaves_without_a_dose_get_a_sentence():
    results = named(campaign(weeks=5, doses=200), "All"), named(campaign(weeks=5, doses=200, supply=50), "Half")
    assert all("Half: After week 5, 500 people still wait for a dose." in text for text in outputs(results)[2:])
    assert "People without a dose" in outputs(results)[0]


def test_a_few_who_still_wait_are_counted_and_raise_no_alarm():
    result = campaign({"Population": [600, 150, 253]}, weeks=5, doses=200)
    (finish,) = calendars.finishes(result)
    assert (finish.value, finish.is_missed) == ("all but 3", False)
    assert calendars.campaign_answer(result) == "All but 3 of the 1,003 willing people are vaccinated by week 5."


@pytest.mark.parametrize(("faults", "advises_time"), [([], True), (["Annealing (OSError)"], False)])
def test_more_time_is_not_advised_when_a_method_failed(faults, advises_time):
    result = made(status="feasible", objectives=(ObjectiveResult("distance", 9, 8, False),), seconds=1000)
    text = status_text(with_more_findings(result, *failed_methods(faults, is_proven=False)))
    assert ("Time limit" in text, "search failed" in text) == (advises_time, not advises_time)


def test_teams_alone_have_no_cost_of_0_and_are_in_the_subject():
    everyone = {"mobile_teams": 2, "vaccinations_per_mobile_team": 100, "cost_per_physician": 5}
    result = solved(halls={"Opening cost": [1, 2, 3]}, **everyone)
    assert result.staffing.empty and period_cost(result) is None and "cost" not in answer(result)
    assert compose([result]).message["Subject"].endswith("2 mobile teams")


def test_opening_and_running_are_compared_apart():
    rules = {"halls": {"Opening cost": [10, 20, 30]}, "assignment": "closest"}
    results = [named(solved(**rules, cost_per_physician=wage), f"At {wage}") for wage in (0, 100)]
    lines = {line.label: line.values for line in Comparison(results, map(figures_of, results)).overview}
    assert (lines["Cost of opening"], lines["Running cost per period"]) == ([60, 60], [None, 400])


def test_the_date_is_that_of_the_last_dose_where_the_rest_have_no_station():
    result = campaign({"Demand": [120, 0, 50]}, assignment="optimize", radius=5, weeks=40)
    last = result.calendar["Week"][result.calendar["First doses"] > 0].max()
    assert last < 10 and f"are vaccinated by week {last}." in calendars.campaign_answer(result)


def test_the_weeks_that_are_advised_suffice_where_one_station_is_full():
    rules = {"halls": {"Capacity": [None, 10, None]}, "doses": 1000}
    (waiting,) = (each for each in campaign(weeks=3, **rules).findings if each.kind == "still waiting")
    assert waiting.values["until"] == 15
    assert campaign(weeks=15, **rules).by_group["First doses"].sum() == 1000


def test_people_whom_a_manual_plan_sends_beyond_the_demand_are_said_beside_the_total():
    manual = [{"Region": region, "Station": "X", "People": 130} for region in "abc"]
    distances = pd.DataFrame(ROADS, TOWNS["ID"], HALLS["ID"])
    study = vaxloc.Study(TOWNS, HALLS, distances=distances, manual_plan=manual, assignment="manual")
    assert "390 people per period. These figures include 190 people whom" in answer(vaxloc.solve(study, jobs=1)[0])
