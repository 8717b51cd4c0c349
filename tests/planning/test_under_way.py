"""Campaigns that are planned again, over the valley, with figures that can be worked out in the head."""

import re

import lxml.html
import pandas as pd
import pytest

import vaxloc
from tests.handouts.county import station_pages, words
from tests.planning.test_weeks import AGES, TWO_DOSES, campaign, campaigns
from vaxloc.cli.summary import summary
from vaxloc.handouts.pages import write_handouts
from vaxloc.results import tables
from vaxloc.results.costs import whole_cost
from vaxloc.results.earlier import with_earlier_calendar
from vaxloc.results.json_figures import as_json
from vaxloc.results.result import table_of
from vaxloc.views import calendar_proof, calendars, steady, under_way

FLU_AND_COVID = [{"Vaccine": "Flu"}, {"Vaccine": "COVID"}]


def given(*rows, **same):
    return [dict(zip(("Week", "Station", "First doses", "Second doses"), row, strict=False)) | same for row in rows]


def running(*tables, **more):
    return campaign(*tables, format_version=2, **more)


def progress(result, *columns):
    table = table_of(result, tables.PROGRESS).set_index("Station")
    return {station: row if columns[1:] else row[0] for station, *row in table[list(columns)].itertuples()}


def doses(result, column="First doses"):
    return result.doses_by_week.groupby("Station")[column].sum().loc[lambda n: n > 0].to_dict()


def finding(result, kind):
    (found,) = [each for each in result.findings if each.kind == kind]
    return found


def refusal(**more):
    with pytest.raises(vaxloc.InputError) as raised:
        running(**more)
    (problem,) = raised.value.problems
    return f"{problem.place}: {problem.message}"


def test_the_past_stays_and_the_rest_is_planned_from_the_week_after_it():
    result = running(doses_given=given((1, "X", 100), (1, "X", 20), (2, "Yhall", 30)))
    assert result.settings.plan_from_week == 3
    assert result.calendar["First doses"].tolist() == [120, 30, 450, 200, 200, 0]
    assert result.calendar["Stock"].tolist() == [80, 250, 0, 0, 0, 200]
    assert result.calendar["Physicians"].isna().tolist() == [True] * 2 + [False] * 4
    assert {table["Week"].min() for table in (result.rota, result.doses_by_week, table_of(result, tables.ORDERS))} == {
        3
    }
    assert progress(result, "Willing", "First doses so far", "Behind by") == {
        "X": [600, 120, 0],
        "Y": [150, 30, 0],
        "Z": [250, 0, 38],
    }
    assert result.by_group[["First doses", "Target reached in week"]].to_numpy().tolist() == [[1000, 5]]
    assert under_way.behind_text(result) == "Behind the others, with the people that each lacks: Zhall (38)."
    assert "250 doses of the vaccine in stock" in finding(result, "stock assumed").text


def test_a_station_that_is_behind_gets_the_next_doses():
    result = running(doses_given=given((1, "X", 150), (1, "Y", 50)))
    assert result.doses_by_week.query("Week == 2").set_index("Station")["First doses"].to_dict() == {
        "X": 90,
        "Y": 10,
        "Z": 100,
    }


def test_a_planner_without_history_sees_none_of_it():
    result = running(doses=200)
    assert not len(table_of(result, tables.PROGRESS))
    assert (result.findings, under_way.standing_text(result), steady.saving_text(result)) == ((), "", "")


def test_daily_tallies_add_up_by_week_and_a_week_that_goes_on_is_named():
    days = [(day, "X", 10) for day in ("2027-01-04", "2027-01-08", "2027-01-11", "2027-01-12")]
    result = running(doses_given=given(*days), start_date="2027-01-04")
    assert result.calendar["First doses"].tolist()[:2] == [20, 20]
    assert any("The last doses are from 2027-01-12, and all of week 2 counts" in text for text in result.warnings)
    assert (
        running(doses_given=given(*days), start_date="2027-01-04", plan_from_week="2027-01-27").settings.first_week == 4
    )


def test_rows_without_a_station_are_shared_by_the_willing_and_nobody_is_called_behind():
    result = running(doses_given=given((1, None, 200)))
    assert progress(result, "First doses so far") == {"X": 120, "Y": 30, "Z": 50}
    assert under_way.behind_text(result) == ""
    assert "100% of the first doses so far have no station" in under_way.estimate_note(result)


def test_rows_without_a_group_go_by_priority_to_those_who_may_have_the_vaccine():
    vaccines = [{"Vaccine": "Alba"}, {"Vaccine": "Bora"}]
    result = running(
        groups=[AGES[0] | {"Vaccines": "Alba"}, AGES[1]],
        vaccines=vaccines,
        deliveries=[{"Week": 1, "Vaccine": "Alba", "Doses": 130}, {"Week": 1, "Vaccine": "Bora", "Doses": 20}],
        doses_given=given((1, "X", 130), Vaccine="Alba") + given((1, "Y", 20), Vaccine="Bora"),
    )
    assert result.by_group["First doses"].tolist() == [100, 50]
    assert finding(result, "tallies without group").people == 150


def test_doses_beyond_a_stations_people_count_against_its_nearest_neighbours():
    result = running(doses_given=given((1, "Y", 190)))
    assert progress(result, "First doses so far") == {"X": 40, "Y": 150, "Z": 0}
    assert finding(result, "doses passed on").stations == ("Y",)


def test_history_that_breaks_every_rule_is_kept():
    result = running(
        halls={"Capacity": [10, 10, 10]},
        groups=[AGES[0]],
        vaccines=TWO_DOSES,
        doses_given=given((1, "X", 700, 0), (2, "Z", 0, 90)),
    )
    assert result.calendar[["First doses", "Second doses"]].to_numpy()[:2].tolist() == [[700, 0], [0, 90]]
    assert result.calendar["First doses"].sum() == 700
    assert (finding(result, "more than willing").people, finding(result, "unmatched second doses").people) == (500, 90)
    assert "390 doses more of Alba were given than could be used" in finding(result, "negative stock").text
    assert "640 are not given by week 8" in finding(result, "second doses late").text
    assert calendars.campaign_answer(result).startswith("Old: All 200 willing people have a first dose by week 1.")
    assert calendars.campaign_answer(result).endswith("Not all of them get their second dose.")


def test_second_doses_match_the_oldest_and_the_rest_come_first():
    rows = given((1, "X", 100, 0), (2, "X", 100, 0), (3, "X", 100, 60))
    result = running(vaccines=TWO_DOSES, doses_given=rows)
    assert progress(result, "Owed", "Overdue")["X"] == [240, 40]
    assert result.calendar["Second doses"].tolist()[:5] == [0, 0, 60, 140, 100]
    assert as_json([result])["scenarios"][0]["calendar"]["lateness"] == {
        "name": "lateness",
        "value": 0,
        "bound": 0,
        "proven": True,
    }
    assert under_way.standing_text(result) == (
        "By the end of week 3, first doses had gone to 300 people. 240 second doses are owed. Of those, 40 are overdue."
    )


def test_a_counted_stock_replaces_the_computed_one_and_loses_its_wastage():
    vaccines = [{"Vaccine": "Alba", "Wastage %": 10, "Stock counted": 50}]
    deliveries = [{"Week": 1, "Doses": 900}, {"Week": 3, "Doses": 100}]
    result = running(vaccines=vaccines, deliveries=deliveries, doses_given=given((1, "X", 90)), doses=200)
    assert table_of(result, tables.ORDERS).groupby("Week")["Doses"].sum().to_dict() == {2: 50, 3: 100}
    assert 43 <= result.calendar["First doses"][1] <= 45
    assert "there would be 800" in finding(result, "stock counted").text


def test_late_second_doses_say_why():
    deliveries = [{"Week": 1, "Doses": 200}, {"Week": 5, "Doses": 400}]
    result = running(vaccines=TWO_DOSES, deliveries=deliveries, doses_given=given((1, "X", 200)))
    assert finding(result, "second doses late").text == (
        "200 owed second doses cannot be given as soon as they are due. The last are given in week 5. There is too "
        "little Alba."
    )
    assert "as little late as they can be" in calendar_proof.calendar_status(result)
    result = running(halls={"Capacity": [150, None, None]}, vaccines=TWO_DOSES, doses_given=given((1, "X", 200)))
    assert finding(result, "second doses late").text.endswith("There is too little room or staff at Xhall.")


def test_what_if_less_comes_leaves_the_deliveries_that_have_come():
    result = running(doses_given=given((1, "X", 100)), supply=50)
    assert result.calendar["First doses"].tolist() == [100, 200, 100, 100, 100, 100]


@pytest.mark.parametrize("version", [1, 2])
def test_a_return_is_kept_back_in_both_formats(version):
    deliveries = [{"Week": 1, "Doses": 500}, {"Week": 3, "Doses": -200}, {"Week": 4, "Doses": 100}]
    calendar = campaign(deliveries=deliveries, format_version=version).calendar
    assert calendar["First doses"].tolist() == [300, 0, 0, 100, 0, 0]
    assert calendar["Stock"].tolist() == [200, 200, 0, 0, 0, 0]


def test_after_the_last_week_only_second_doses_are_planned():
    result = running(weeks=2, vaccines=TWO_DOSES, doses_given=given((1, "X", 200), (2, "Z", 100)))
    assert result.calendar[["First doses", "Second doses"]].to_numpy().T.tolist() == [
        [200, 100, 0, 0],
        [0, 0, 200, 100],
    ]
    assert calendars.limit_sentences(result)[0].startswith("The Weeks are over")


def test_vaccines_of_one_visit_count_a_person_once():
    groups = [
        {"Group": "Old", "Willing %": 60, "Vaccines": "Flu + COVID"},
        {"Group": "Old", "Willing %": 40, "Vaccines": "Flu"},
    ]
    apart = given((1, "X", 50), Vaccine="Flu") + given((1, "X", 20), (2, "X", 10), Vaccine="COVID")
    together = given((1, "X", 30), (2, "X", 0), Vaccine="Flu + COVID") + given((1, "X", 20), Vaccine="Flu")
    for rows in (apart, together):
        result = running({"Demand": None}, groups=groups, vaccines=FLU_AND_COVID, doses_given=rows)
        assert progress(result, "First doses so far")["X"] == 50
        assert result.by_group["First doses"].tolist() == [200]


def test_first_doses_count_for_the_regions_of_the_current_plan_which_take_their_people_along():
    current = [{"Region": "a", "Station": "X"}, {"Region": "b", "Station": "X"}, {"Region": "c", "Station": "Z"}]
    result = running(current_plan=current, vaccines=TWO_DOSES, doses_given=given((1, "X", 150)))
    assert progress(result, "First doses so far", "Owed") == {"X": [120, 150], "Y": [30, 0], "Z": [0, 0]}


def test_a_station_that_left_the_plan_keeps_its_second_doses_unless_it_is_closed():
    more = {"vaccines": TWO_DOSES, "doses_given": given((1, "Y", 40)), "assignment": "optimize", "radius": 9}
    result = running(**more)
    assert (doses(result, "Second doses")["Y"], finding(result, "kept for second doses").stations) == (40, ("Y",))
    assert "Y" not in doses(running(close="Y", **more), "Second doses")


def test_a_successor_outside_the_plan_takes_the_people_and_their_second_doses():
    halls = {"Until week": [2, None, None], "From week": [None, 3, None], "Successor": ["Yhall", None, None]}
    result = running(halls=halls | {"Opening cost": [1, 10, 100]}, vaccines=TWO_DOSES, cost_per_physician=1000)
    assert result.staffing["Station"].tolist() == ["X", "Z"]
    weeks = result.rota[result.rota["Doses"] > 0].groupby("Station")["Week"].agg(["min", "max"])
    assert weeks.loc[["X", "Y"]].to_numpy().tolist() == [[1, 2], [3, 8]]
    assert doses(result, "Second doses")["Y"] == doses(result)["X"] + doses(result)["Y"]
    assert finding(result, "handover").text.count("still wait, pass from Xhall to Yhall from week 3.")
    assert whole_cost(result).total == 111 + 1000 * result.rota["Physicians"].sum()


def test_a_blank_successor_is_the_best_stand_in_among_those_then_open():
    assert table_of(running(halls={"Until week": [2, None, None]}), tables.HANDOVERS)["Successor"].tolist() == ["Y"]
    result = running(halls={"Until week": [2, 2, None]})
    assert table_of(result, tables.HANDOVERS)["Successor"].tolist() == ["Z", "Z"]
    assert result.by_group["First doses"].tolist() == [1000]
    result = running(halls={"Until week": [2, 2, 2]})
    assert (finding(result, "no successor").people, result.calendar["First doses"].sum()) == (600, 400)


def test_a_successors_second_doses_count_for_the_station_that_it_followed():
    halls = {"Until week": [2, None, None], "Successor": ["Y", None, None]}
    result = running(halls=halls, vaccines=TWO_DOSES, doses_given=given((1, "X", 100, 0), (3, "Y", 0, 70)))
    assert progress(result, "First doses so far", "Owed") == {"Y": [100, 30], "Z": [0, 0]}
    assert "unmatched second doses" not in [each.kind for each in result.findings]


def test_the_current_plan_follows_a_station_that_has_ended_to_its_successor():
    current = [{"Region": region, "Station": station} for region, station in zip("abc", "XYZ", strict=True)]
    halls = {"Until week": [1, None, None], "Successor": ["Z", None, None]}
    result = running(halls=halls, current_plan=current, assignment="current", doses_given=given((1, "X", 100)))
    assert result.assignments["Station"].tolist() == ["Z", "Y", "Z"]
    assert progress(result, "Willing", "First doses so far") == {"Y": [150, 0], "Z": [850, 100]}


def test_scenarios_that_plan_from_other_weeks_have_their_own_stations():
    early, late = campaigns(halls={"From week": [3, None, None]}, format_version=2, plan_from_week=[1, 3])
    assert [each.staffing["Station"].tolist() for each in (early, late)] == [["Y", "Z"], ["X", "Y", "Z"]]
    assert finding(early, "free later").stations == ("X",)
    assert "weeks 1 and 2" in finding(late, "weeks without tallies").text


def test_steady_staff_says_what_it_saves_and_what_that_costs():
    result = running(deliveries=[{"Week": 1, "Doses": 1200}], calendar_slack=25)
    assert result.rota.groupby("Station")["Physicians"].max().to_dict() == {"X": 2, "Y": 1, "Z": 1}
    assert steady.saving_text(result) == (
        "With a slack of 25%, the stations' busiest weeks together need 4 physicians in place of 11. On average, "
        "people wait 6 days longer."
    )
    assert steady.price_sentences(result) == [
        "Everyone: On average, they wait 6 days longer. The target is reached 2 weeks later."
    ]
    assert result.calendar["Held back by"].tolist()[:3] == ["steady staff", "steady staff", "nobody left"]
    assert [(each.value, each.proven) for each in result.waiting] == [(850, False)]


def test_all_orders_keep_within_the_deliveries_in_format_2_and_format_1_says_where_they_do_not():
    more = {"doses_per_container": 40, "deliveries": [{"Week": week, "Doses": 200} for week in range(1, 7)]}
    assert table_of(running(**more), tables.ORDERS).groupby("Week")["Doses"].sum().max() == 200
    assert "beyond the supply" in finding(campaign(**more), "orders beyond supply").text


def test_the_new_calendar_is_held_against_the_last_from_an_earlier_week():
    first = running()
    behind = {"doses_given": given((1, "X", 200), (2, "X", 50)), "vaccines": [{"Vaccine": "Alba", "Stock counted": 0}]}
    second = with_earlier_calendar(running(**behind), [first])
    for result in (second, with_earlier_calendar(running(**behind), [second])):
        assert calendars.campaign_answer(result) == (
            "All 1,000 willing people are vaccinated by week 6. Changed since the plan from week 1: Everyone, 1 week "
            "later."
        )
        assert under_way.standing_text(result).endswith("The plan from week 1 had 400 by then.")
    assert under_way.changes_text(with_earlier_calendar(first, [second])) == ""


@pytest.mark.parametrize(
    ("more", "said"),
    [
        ({"doses_given": given((3, "X", 1)), "plan_from_week": 3}, "Doses given!A2: These doses are from week 3, but"),
        ({"doses_given": given(("2027-01-04", "X", 1))}, "Doses given!A2: A week is given as a date, so"),
        ({"doses_given": given(("2026-12-01", "X", 1)), "start_date": "2027-01-04"}, "A2: These doses are from before"),
        ({"doses_given": given(("2072-01-04", "X", 1)), "start_date": "2027-01-04"}, "no campaign is so long"),
        ({"doses_given": given((1, "X", 1), (None, "X", 2), (2, "X", 9))}, "Doses given!A3: Week is blank"),
        ({"doses_given": given(("soon", "X", 1))}, 'Doses given!A2: Week "soon" is neither a week'),
        ({"doses_given": given((1, "Xhal", 1))}, 'B2: "Xhal" is neither an ID nor a name on the Stations sheet. Did'),
        ({"doses_given": given((1, "X", -1))}, "Doses given!C2"),
        ({"doses_given": given((1, "X", 1), Group="Olde"), "groups": AGES}, 'D2: "Olde" is not a group'),
        ({"doses_given": given((1, "X", 1), Vaccine="Bora"), "vaccines": TWO_DOSES}, 'D2: "Bora" is not a vaccine'),
        ({"doses_given": [{"Week": 1, "Shots": 5}]}, 'Doses given!A1: This sheet needs a column "Week", and'),
        ({"doses_given": given((1, "X", 1)), "towns": {"Vaccinated so far": [5, 0, 0]}}, "may count the same people"),
        ({"plan_from_week": "2027-01-04"}, "A week is given as a date"),
        ({"plan_from_week": 0}, 'Plan from week "0" is neither'),
        ({"deliveries": [{"Week": 1, "Doses": 90}, {"Week": 2, "Doses": -91}], "doses": 9}, "B3: This returns 91"),
        ({"halls": {"Until week": [1, None, None], "From week": [2, None, None]}}, "Stations!D2: This station would"),
        ({"halls": {"Until week": ["2027-02-01", None, None]}}, "Stations!D2: A week is given as a date"),
        ({"halls": {"Until week": [3, None, None], "Successor": ["W", None, None]}}, 'Stations!E2: "W" is neither'),
        ({"halls": {"Until week": [3, None, None], "Successor": ["X", None, None]}}, "E2: A station cannot be its own"),
        ({"halls": {"Until week": [3, 3, None], "Successor": ["Y", None, None]}}, 'E2: "Y" works only until week 3'),
    ],
)
def test_bad_input_names_its_cell(more, said):
    assert said in refusal(**more)


def test_the_order_of_the_tallies_does_not_change_the_fingerprint_and_their_doses_do():
    def fingerprint(*rows):
        return running(doses_given=pd.DataFrame(given(*rows))).fingerprint

    assert fingerprint((1, "X", 5), (1, "Y", 7)) == fingerprint((1, "Y", 7), (1, "X", 2), (1, "Xhall", 3))
    assert fingerprint((1, "X", 5), (1, "Y", 7)) != fingerprint((1, "X", 5), (1, "Y", 8))


def test_the_pages_say_who_goes_where_from_when(tmp_path):
    halls = {"Until week": [3, None, None], "From week": [None, 4, None], "Successor": ["Y", None, None]}
    more = {"vaccines": TWO_DOSES, "doses_given": given((1, "X", 100)), "start_date": "2027-01-04"}
    write_handouts([running(halls=halls, **more)], (), tmp_path)
    pages = {name: words(page) for name, page in station_pages(tmp_path).items()}
    assert "From 25 January 2027, this station's people go to Yhall" in pages["Xhall"]
    assert "100 second doses are owed from earlier weeks." in pages["Xhall"]
    assert "without a dose" not in pages["Xhall"]
    assert "From 25 January 2027, the people of Xhall come here" in pages["Yhall"]
    public = (tmp_path / "where-do-i-go.html").read_text("utf-8")
    assert public.count("From 25 January 2027, Xhall is closed. Go to Yhall then.") == 2
    assert "<b>Yhall</b>" in public


@pytest.mark.parametrize(
    "more",
    [
        {"weeks": 2, "doses_given": given((1, "X", 200), (4, "Z", 100, 30))},
        {"doses_given": given((1, None, 1200))},
        {"plan_from_week": 3, "calendar_slack": 100},
        {"halls": {"Until week": [3, 3, 3]}, "doses_given": given((1, "X", 90), (2, "Y", 500)), "calendar_slack": 5},
    ],
    ids=["weeks over", "everyone done", "nothing given", "all closed"],
)
@pytest.mark.parametrize("vaccines", [None, TWO_DOSES])
def test_every_output_is_made_at_the_edges(more, vaccines, tmp_path):
    more = {"halls": {"Until week": [3, None, None]}} | more
    result = running(vaccines=vaccines, cost_per_physician=1, **more)
    vaxloc.write([result], tmp_path / "plan.xlsx", report=tmp_path / "report.html")
    write_handouts([result], (), tmp_path / "handouts")
    said = words(lxml.html.parse(tmp_path / "report.html").find(".//main")) + summary([result])
    assert "Where the campaign stands" in said
    assert not re.search(r"\b(nan|None|week 0|week -\d)\b", said)
