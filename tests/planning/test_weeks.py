"""Calendars over the valley, with figures that can be worked out in the head."""

import pandas as pd
import pytest

import vaxloc
from tests.planning.valley import HALLS, ROADS, TOWNS
from vaxloc.planning import scenario
from vaxloc.planning.weeks import outset
from vaxloc.views import calendars

PEOPLE = {"Population": [600, 150, 250], "Old": [100, 50, 50], "Young": [500, 100, 200]}
AGES = [{"Group": "Old", "Priority": 1}, {"Group": "Young", "Priority": 2, "Willing %": 50}]
TWO_DOSES = [{"Vaccine": "Alba", "Weeks to second dose": 2}]


def campaigns(towns=None, halls=None, roads=ROADS, **more):
    regions, stations = pd.DataFrame(TOWNS | PEOPLE | (towns or {})), pd.DataFrame(HALLS | (halls or {}))
    distances = pd.DataFrame(roads, regions["ID"].tolist(), stations["ID"].tolist())
    more = {"vaccinations_per_physician": 100, "assignment": "closest", "weeks": 6} | more
    return vaxloc.solve(vaxloc.Study(regions, stations, distances=distances, **more), jobs=1)


def campaign(*tables, **more):
    (result,) = campaigns(*tables, **more)
    return result


def willing(result):
    return result.doses_by_week.groupby("Station")["First doses"].sum().to_dict()


def test_weeks_alone_say_when_everyone_is_done():
    result = campaign()
    assert result.calendar["First doses"].tolist() == [200] * 5 + [0]
    assert result.calendar["Held back by"].tolist() == ["supply"] * 4 + ["nobody left"] * 2
    assert result.calendar["Stock"].tolist() == [0] * 5 + [200]
    assert result.rota[result.rota["Week"] == 1][["Doses", "Physicians"]].to_numpy().tolist() == [
        [120, 2],
        [30, 1],
        [50, 1],
    ]
    assert calendars.campaign_answer(result) == ("All 1,000 willing people are vaccinated by week 5.")
    assert [(each.value, each.proven) for each in result.waiting] == [(800 + 600 + 400 + 200, True)]


def test_too_few_weeks_say_how_far_they_get_and_how_long_it_would_take():
    result = campaign(weeks=2)
    assert calendars.campaign_answer(result) == (
        "400 of 1,000 willing people (40%) are vaccinated by week 2. That leaves 600 people without a dose."
    )
    assert "until about week 5" in result.warnings[0]
    assert result.by_group["Target reached in week"].isna().all()


def test_groups_second_doses_and_dates():
    result = campaign(groups=AGES, vaccines=TWO_DOSES, start_date="2027-01-04")
    assert result.calendar["First doses"].tolist() == [200, 200, 0, 0, 200, 0, 0]
    assert result.calendar["Second doses"].tolist() == [0, 0, 200, 200, 0, 0, 200]
    assert result.calendar["Date"].iloc[1] == pd.Timestamp("2027-01-11")
    columns = ["Willing", "First doses", "Completed", "Target reached in week", "Target completed in week"]
    assert result.by_group[columns].to_numpy().tolist() == [[200, 200, 200, 1, 3], [400, 400, 200, 5, 7]]
    assert calendars.campaign_answer(result) == (
        "The first group, Old, has its first doses by 10 January 2027. All 600 willing people have a first dose by "
        "7 February 2027. They are fully vaccinated by 21 February 2027. The campaign reaches 60% of the 1,000 who are "
        "eligible."
    )


def test_a_lower_target_is_reached_sooner_and_changes_no_dose():
    full, half = campaigns(groups=AGES, vaccines=TWO_DOSES, target=[100, 50])
    assert half.by_group["Target reached in week"].tolist() == [1, 2]
    assert half.calendar["First doses"].tolist() == full.calendar["First doses"].tolist()


def test_wastage_delay_and_the_share_of_supply_are_exact():
    deliveries = [{"Week": 0, "Doses": 100}, {"Week": 1, "Doses": 100}, {"Week": 3, "Doses": 1000}]
    vaccines = [{"Vaccine": "Bora", "Wastage %": 30}]
    result = campaign(deliveries=deliveries, vaccines=vaccines, weeks_from_delivery_to_use=1, supply=10, weeks=4)
    assert result.calendar["First doses"].tolist() == [7, 7, 0, 70]
    assert result.settings.doses == 1200 // 4


def test_the_willing_round_half_up_and_follow_the_plans_shares():
    plan = [{"Region": "a", "Station": station, "People": 60} for station in "YX"]
    plan += [{"Region": "b", "Station": "Z"}, {"Region": "c", "Station": "Z"}]
    groups = [{"Group": "Old", "Willing %": 50}]
    result = campaign({"Old": [9, 1, 0]}, assignment="manual", manual_plan=plan, groups=groups)
    assert willing(result) == {"X": 3, "Y": 2, "Z": 1}


def test_a_region_without_demand_goes_to_the_nearest_open_station_that_it_may_use():
    towns, rules = {"Demand": [120, 0, 50]}, {"assignment": "optimize", "weeks": 9}
    result = campaign(towns, radius=8, **rules)
    assert (willing(result), [each.kind for each in result.findings]) == ({"X": 750, "Z": 250}, ["calendar basis"])
    assert willing(campaign(towns | {"State": ["N", "S", "S"]}, stay_in_state=True, radius=20, **rules))["Z"] == 400


def test_those_without_a_station_are_counted_and_keep_the_target_out_of_reach():
    result = campaign({"Demand": [120, 0, 50]}, assignment="optimize", radius=5, weeks=9)
    assert result.by_group[["Willing", "First doses", "Without a station"]].to_numpy().tolist() == [[1000, 850, 150]]
    assert calendars.campaign_answer(result).endswith("150 people without a dose. They have no station to go to.")
    assert (result.findings[0].kind, result.findings[0].people, result.findings[0].regions) == (
        "never reached",
        150,
        ("b",),
    )


def test_mobile_teams_are_one_station_without_physicians():
    rules = {"radius": 5, "max_stations": 2, "mobile_teams": 1, "vaccinations_per_mobile_team": 30}
    result = campaign(assignment="optimize", **rules)
    teams = result.rota[result.rota["Station"] == "(mobile)"]
    assert (teams["Doses"].tolist(), teams["Physicians"].sum()) == ([30] * 5, 0)


def test_a_plan_that_serves_nobody_has_an_empty_calendar():
    result = campaign(assignment="optimize", objectives=["people served"], radius=0.5)
    assert result.calendar["First doses"].sum() == 0
    assert "1,000 people without a dose. They have no station" in calendars.campaign_answer(result)
    assert "nobody who has a station" in calendars.limit_sentences(result)[0]


def test_a_full_station_is_named_even_where_supply_holds_most_back():
    result = campaign(halls={"Capacity": [None, 10, None]}, weeks=16)
    assert calendars.limit_sentences(result) == [
        "Capacity holds back weeks 5 to 14: that calls for more room at Yhall.",
        "Supply holds back weeks 1 to 4: that calls for more doses, or earlier ones.",
    ]
    assert calendars.limit_sentences(campaign(halls={"Capacity": [None, 10, None]}, weeks=3))[1:] == [
        "In some weeks people also wait for room at Yhall."
    ]


def test_stations_that_are_just_large_enough_for_the_supply_are_not_blamed():
    result = campaign(halls={"Capacity": [120, 30, 50]})
    assert calendars.limit_sentences(result) == [
        "Supply holds back weeks 1 to 4: that calls for more doses, or earlier ones."
    ]


def test_max_physicians_holds_in_the_calendar_whatever_the_assignment():
    result = campaign(max_physicians=1)
    assert result.calendar["Physicians"].max() == 1
    assert calendars.limit_sentences(result) == [
        "The limit of 1 physician holds back weeks 1 to 6: that calls for more staff."
    ]


def test_a_long_tail_is_said_beside_the_date():
    result = campaign({"Population": [600, 10, 390]}, {"Capacity": [None, 1, None]}, doses=1000, weeks=12)
    assert calendars.group_sentences(result)[0].endswith("by week 10. 99% are vaccinated by week 1.")


def test_scenarios_that_differ_only_in_their_calendar_share_one_plan(monkeypatch):
    plans, solve = [], scenario.solve_scenario
    monkeypatch.setattr(scenario, "solve_scenario", lambda *a, **k: plans.append(a) or solve(*a, **k))
    rows = {"Scenario": ["All", "Half", "No calendar"], "Supply %": [None, 50, None], "Weeks": [None, None, "none"]}
    results = campaigns(scenarios=rows)
    assert len(plans) == 1
    assert [each.calendar["First doses"].sum() for each in results] == [1000, 600, 0]
    assert [set(each.rota["Scenario"]) for each in results] == [{"All"}, {"Half"}, set()]


def test_a_plan_outlives_its_calendar(monkeypatch):
    monkeypatch.setattr(outset, "_MOST_CELLS", 1)
    result = campaign()
    assert (result.has_plan, len(result.calendar)) == (True, 0)
    assert result.warnings[0].startswith("There is no calendar. The computer ran out of memory.")


def test_python_refuses_tables_that_it_would_not_read():
    with pytest.raises(vaxloc.InputError, match="no use for groups"):
        campaign(groups=AGES, weeks=None)


def test_python_takes_a_list_of_vaccines_for_a_group():
    vaccines = [{"Vaccine": name} for name in ("A", "B", "C")]
    deliveries = [{"Week": 1, "Vaccine": name, "Doses": 60} for name in "ABC"]
    result = campaign(vaccines=vaccines, deliveries=deliveries, groups=[{"Group": "Old", "Vaccines": ["A", "C"]}])
    assert set(result.doses_by_week["Vaccine"]) == {"A", "C"}
