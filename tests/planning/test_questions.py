"""A target and a deadline, what-ifs about places, care homes, fees, and vaccines given together.

Ash is 1, 10 and 30 km from the three halls, Birch 8, 2 and 20, and Cedar 25, 15 and 3.
"""

import itertools

import numpy as np
import pytest

import vaxloc
from tests.planning.test_publishing import kinds, said
from tests.planning.test_weeks import campaign
from tests.planning.valley import ROADS, journeys, solved
from vaxloc.results import weeks
from vaxloc.results.areas import by_state
from vaxloc.results.costs import period_cost, whole_cost
from vaxloc.results.providers import by_type
from vaxloc.views.answer import answer
from vaxloc.views.calendars import campaign_answer, limit_sentences
from vaxloc.views.costs import what_cost_leaves_out

TRAVEL = {"objectives": ["distance"], "format_version": 2}
NO_DEMAND = {"Demand": [None] * 3}
HOME = {"Visit only": [None, "yes", None]}
BOTH = [{"Vaccine": "Flu"}, {"Vaccine": "COVID"}]
TAKERS = [
    {"Group": "Old", "Willing %": 60, "Vaccines": "Flu + COVID"},
    {"Group": "Old", "Willing %": 18, "Vaccines": "Flu"},
]


def refused(solve, *tables, **settings):
    with pytest.raises(vaxloc.InputError) as error:
        solve(*tables, **settings)
    return str(error.value)


def notes(result):
    return " ".join(each.text for each in result.findings if each.kind == "input note")


def test_the_result_leads_with_what_is_needed_and_says_the_coverage():
    result = campaign(NO_DEMAND, uptake=78, weeks=7, cost_per_physician=10)
    assert result.settings.doses == 112
    assert campaign_answer(result) == (
        "For 780 people in 7 weeks, the campaign needs 112 doses a week, 3 stations and up to 3 physicians. The "
        "campaign costs 210 over 7 weeks. The cost leaves out the opening of stations, people's travel and the "
        "vaccine. All 780 willing people are vaccinated by week 7. The campaign reaches 78% of the 1,000 who are "
        "eligible."
    )
    assert limit_sentences(result) == ["The doses are spread over all the Weeks. To be done sooner, set fewer Weeks."]
    assert result.by_group[["Eligible", "Share of eligible"]].to_numpy().tolist() == [[1000, 0.78]]


def test_too_few_stations_are_not_said_to_be_what_is_needed():
    few = {"assignment": "optimize", "radius": 5, "max_stations": 1, "objectives": ["people served"]}
    result = campaign(NO_DEMAND, uptake=78, weeks=7, **few)
    assert "needs 112 doses a week. This plan has 1 station and up to 2 physicians, and" in campaign_answer(result)


def test_those_whom_rounding_leaves_at_a_full_station_are_named():
    result = campaign(NO_DEMAND | {"Population": [602, 154, 244]}, {"Capacity": [60, None, None]}, weeks=10)
    assert "2 people still wait" in (text := said(result, "still waiting"))
    assert "at Xhall. Spread over the weeks, they are at most 1 person more a week" in text


def test_without_an_uptake_doses_are_worked_out_only_where_there_is_no_demand():
    assert campaign(NO_DEMAND, weeks=3).settings.doses == 334
    assert campaign(weeks=3).settings.doses is None


@pytest.mark.parametrize("seed", range(16))
def test_the_doses_worked_out_are_the_least_that_do(seed):
    random = np.random.default_rng(seed)
    vaccine = {"Vaccine": "A", "Weeks to second dose": random.integers(0, 4), "Wastage %": random.choice([0, 7])}
    given = {"vaccines": [vaccine], "uptake": 70, "weeks": random.integers(3, 10), "gap": 0}
    given |= {
        "weeks_from_delivery_to_use": random.integers(0, 3),
        "second_doses": ["plan ahead", "hold back"][seed % 2],
    }
    result = campaign(**given)
    assert result.by_group["First doses"].tolist() == [700]
    if seed % 2 or not vaccine["Weeks to second dose"]:  # else an equally quick calendar may keep some doses back
        assert campaign(doses=result.settings.doses - 1, **given).by_group["First doses"].item() < 700


def test_half_the_supply_keeps_the_stations_and_does_not_claim_to_be_enough():
    result = campaign(uptake=100, weeks=5, supply=50)
    assert result.settings.doses == 200 and "500 of 1,000 willing people" in campaign_answer(result)


def test_no_doses_are_worked_out_where_none_would_arrive_in_time():
    assert "Lower this, or raise Weeks" in refused(campaign, uptake=50, weeks=2, weeks_from_delivery_to_use=2)


def test_a_regions_own_uptake_counts_in_the_plan_the_calendar_and_the_areas():
    towns = {"Uptake %": [None, 20, 50]}
    result = campaign(towns, uptake=80, weeks=5, format_version=2)
    assert result.by_group["Willing"].tolist() == [480 + 30 + 125]
    assert by_state(result)["Share of eligible"].tolist() == pytest.approx([510 / 750, 0.5])
    assert campaign(towns, uptake=80, weeks=5).by_group["Willing"].tolist() == [800]
    alone = campaign(towns, weeks=None, format_version=2)
    assert alone.assignments["People"].tolist() == [600, 30, 125] and "So everyone there is counted" in notes(alone)
    assert "One period of this plan reaches 76% of the 1,000 who are eligible." in answer(alone)


def test_a_willing_share_may_be_a_column():
    groups = [{"Group": "Old", "Willing %": "last year"}]
    assert campaign({"Last year": [90, 50, 11]}, groups=groups).by_group["Willing"].tolist() == [90 + 25 + 6]
    assert "Regions!H3: Last year is blank" in refused(campaign, {"Last year": [90, None, 11]}, groups=groups)
    assert "Groups!B2" in refused(campaign, groups=groups)


def test_an_impossible_campaign_is_told_that_demand_is_for_one_week():
    result = campaign(None, {"Capacity": [50, 50, 50]}, assignment="optimize")
    assert "Demand is for one week" in said(result, "demand per week")
    advised = campaign(None, {"Capacity": [50, 50, 50]}, assignment="optimize", demand_basis="Demand", uptake=100)
    assert advised.by_group["First doses"].tolist() == [200]


def test_open_and_close_override_the_status_by_id_or_name():
    halls = {"Status": ["must open", None, "closed"]}
    result = solved(None, halls, open="zhall", close="X, Yhall")
    assert result.staffing["Station"].tolist() == ["Z"] and result.settings.open == ("Zhall",)


def test_a_name_may_hold_commas_and_arrows():
    names = {"Name": ["Hall, upper", "Hall", "A > B"]}
    assert solved(None, names, open="Hall, upper, Hall").settings.open == ("Hall, upper", "Hall")
    assert journeys(solved(None, names, move="Ash > A > B, b -> Hall, upper", **TRAVEL)).keys() == {
        ("a", "Z"),
        ("b", "X"),
        ("c", "Z"),
    }


def test_move_overrides_must_go_to_and_the_radius():
    result = solved({"Must go to": ["Y", "Y", None]}, move="Ash > Z", radius=5, **TRAVEL)
    assert journeys(result) == {("a", "Z"): 120, ("b", "Y"): 30, ("c", "Z"): 50}


@pytest.mark.parametrize(
    ("towns", "settings", "words"),
    [
        (None, {"open": "Xhal"}, 'Did you mean "Xhall"?'),
        (None, {"open": "X", "close": "Xhall"}, "under both Open and Close"),
        (None, {"move": "Ash Xhall"}, "should be a region, > and a station"),
        (None, {"move": "Oak > X"}, "on the Regions sheet"),
        (None, {"move": "a > X", "close": "X"}, "Name it under Open"),
        ({"Must not go to": ["X", None, None]}, {"move": "a > X"}, "under its Must not go to"),
        (HOME, {"move": "b > X", "mobile_teams": 1}, "It is Visit only"),
        (HOME, {}, "Regions!E3"),
        (HOME | {"Must go to": [None, "X", None]}, {"mobile_teams": 1}, "Clear one of the two"),
        (None, {"assignment": "current"}, "there is no Current plan"),
    ],
)
def test_what_cannot_be_asked_is_refused(towns, settings, words):
    assert words in refused(solved, towns, format_version=2, **settings)


def test_the_current_plan_is_scored_with_todays_people():
    rows = {"Region": ["a", "a", "c"], "Station": ["X", "Y", "Y"], "People": [10, 30, None]}
    result = solved(assignment="current", current_plan=rows, close="X", move="c > Z", format_version=2)
    assert journeys(result) == {("a", "X"): 30, ("a", "Y"): 90, ("b", "Y"): 30, ("c", "Y"): 50}
    assert "closed station" in kinds(result) and "breaks Move for 50 people" in said(result, "station not allowed")


@pytest.mark.parametrize("assignment", ["optimize", "closest", "responsible", "manual", "current"])
def test_a_care_home_is_visited_under_every_assignment(assignment):
    rows, towns = {"Region": ["a", "c"], "Station": ["X", "Z"]}, HOME | {"Responsible station": ["X", None, "Z"]}
    plans = {"current_plan": rows} | ({"manual_plan": rows} if assignment == "manual" else {})
    given = {"assignment": assignment, "mobile_teams": 1, "vaccinations_per_mobile_team": 30, **plans, **TRAVEL}
    result = solved(towns, **given)
    assert result.visits[["Region", "People"]].to_numpy().tolist() == [["b", 30]] and not len(result.unserved)
    assert not {"too few teams", "without a station", "input note"} & kinds(result)
    short = solved(towns, **given | {"vaccinations_per_mobile_team": 12})
    assert "Raise Mobile teams to 3" in said(short, "too few teams") and short.has_plan == (assignment != "optimize")


def test_a_care_home_that_is_left_out_or_sent_to_a_station_says_so():
    few = solved(
        HOME,
        mobile_teams=1,
        vaccinations_per_mobile_team=12,
        serve_at_least=50,
        format_version=2,
        objectives=["people served"],
    )
    assert few.unserved[["People", "Reason"]].to_numpy().tolist() == [[18, "visit only, and not visited"]]
    rows = {"Region": ["a", "b", "c"], "Station": ["X", "X", "Z"]}
    sent = solved(HOME, assignment="manual", manual_plan=rows, mobile_teams=1, format_version=2)
    assert "breaks Visit only for 30 people" in said(sent, "station not allowed")


def test_a_care_home_is_not_said_to_be_out_of_reach():
    full = solved(HOME, {"Capacity": [10] * 3}, mobile_teams=1, vaccinations_per_mobile_team=30, format_version=2)
    assert "cannot serve everyone" in full.reasons[0] and "Birch" not in " ".join(full.reasons)


def test_a_campaign_says_how_to_visit_more_care_homes_than_a_week_allows():
    homes = {"Visit only": [None, "yes", "yes"]}
    given = {"assignment": "optimize", "mobile_teams": 1, "format_version": 2}
    assert "set Visits per mobile team to 2," in said(
        campaign(homes, visits_per_mobile_team=1, **given), "too few teams"
    )
    assert campaign(homes, visits_per_mobile_team=2, **given).has_calendar


def test_a_care_home_too_small_for_a_weekly_dose_is_still_visited_in_the_campaign():
    result = campaign(HOME | {"Population": [600, 1, 250]}, uptake=100, weeks=20, mobile_teams=1, format_version=2)
    assert result.doses_by_week.groupby("Station")["First doses"].sum()["(mobile)"] == 1


def test_fees_and_own_wages_are_counted_by_type():
    halls = {
        "Type": ["hall", "pharmacy", "pharmacy"],
        "Cost per dose": [None, 9, 8],
        "Cost per physician": [700, 0, None],
    }
    result = solved(None, halls, cost_per_dose=1, cost_periods=2, **TRAVEL)
    cost = period_cost(result)
    assert (cost.staff, cost.fees) == (2 * 1400, 2 * (120 + 270 + 400))
    assert "the physicians at 1 station" in what_cost_leaves_out(result, cost)
    assert by_type(result).to_numpy().tolist() == [["hall", 1, 120, 2, 3040], ["pharmacy", 2, 80, 2, 1340]]
    assert result.staffing.columns[-1] == "Type" and by_type(solved()) is None


def test_vaccines_given_together_take_one_visit_and_a_dose_of_each():
    halls = {"Type": ["hall"] * 3}
    result = campaign(NO_DEMAND, halls, vaccines=BOTH, groups=TAKERS, weeks=2, cost_per_dose=3, demand_basis="Old")
    assert result.doses_by_week.groupby("Vaccine")["First doses"].sum().to_dict() == {"COVID": 120, "Flu": 156}
    assert (
        result.rota[["Visits", "Doses"]].sum().tolist()
        == [156, 276]
        == [result.by_group["First doses"].item(), result.calendar["First doses"].sum()]
    )
    assert weeks.first_doses_so_far(result)["Old"].tolist() == [78, 156]
    assert whole_cost(result).total == 3 * 156 == by_type(result)["Cost"].item()
    text = campaign_answer(result)
    assert "138 doses a week (60 of COVID and 78 of Flu)" in text and "120 people for COVID (60% of" in text


def test_a_visit_needs_each_of_its_vaccines_and_the_stations_are_chosen_for_visits():
    deliveries = [{"Week": 1, "Vaccine": "Flu", "Doses": 156}, {"Week": 2, "Vaccine": "COVID", "Doses": 120}]
    result = campaign(vaccines=BOTH, groups=TAKERS, deliveries=deliveries, weeks=2)
    assert result.settings.doses == 78 and result.rota.groupby("Week")["Visits"].sum().tolist() == [36, 120]


def test_rows_of_one_group_may_differ_in_priority():
    groups = [row | {"Priority": rank} for rank, row in enumerate(TAKERS, 1)]
    result = campaign(NO_DEMAND, vaccines=BOTH, groups=groups, weeks=2)
    assert result.by_group[["Group", "Willing"]].to_numpy().tolist() == [["Old (1)", 120], ["Old (2)", 36]]
    assert "reaches 78% of the 200" in campaign_answer(result)


def test_a_plus_in_a_vaccines_own_name_stays_and_a_comma_is_said_to_mean_either():
    vaccines = [{"Vaccine": "A+B"}, {"Vaccine": "C"}]
    deliveries = [{"Week": 1, "Vaccine": name, "Doses": 500} for name in ("A+B", "C")]
    given = {"vaccines": vaccines, "deliveries": deliveries}
    joined = campaign(groups=[{"Group": "Old", "Vaccines": "C + a+b"}], **given)
    assert joined.rota["Doses"].sum() == 400 and "just one of" not in notes(joined)
    either = campaign(groups=[{"Group": "Old", "Vaccines": "A+B, C"}], **given)
    assert either.rota["Doses"].sum() == 200 and "Each person gets just one of" in notes(either)


def test_what_cannot_be_joined_is_refused():
    twice = [{"Vaccine": "Flu"}, {"Vaccine": "COVID", "Weeks to second dose": 3}]
    assert "Groups!C2: Only vaccines of one dose" in refused(campaign, NO_DEMAND, vaccines=twice, groups=TAKERS)
    too_many = [TAKERS[0], TAKERS[1] | {"Willing %": 41}]
    assert "add up to 101%" in refused(campaign, NO_DEMAND, vaccines=BOTH, groups=too_many)
    assert "Or leave Doses blank" in refused(campaign, doses=50, vaccines=BOTH, groups=TAKERS)


def drawn(seed):
    random = np.random.default_rng(seed)

    def cells(values, chance):
        return [random.choice(values).item() if random.random() < chance else None for _ in range(3)]

    towns = {"Population": random.integers(3, 7, 3).tolist(), "Uptake %": cells([30, 100], 0.3)}
    towns["Visit only"] = [*cells(["yes"], 0.35)[:2], None]
    halls = {
        "Cost per dose": cells([0, 7, 20], 0.6),
        "Cost per physician": cells([0, 40], 0.5),
        "Capacity": cells([2, 4], 0.4),
    }
    halls |= {"Opening cost": cells([10, 50], 0.7), "Status": cells(["closed", "must open"], 0.3)}
    opening, closing, _ = random.permutation(list("XYZ")).tolist()
    asked = {"open": opening, "close": closing, "move": f"c > {opening}"}
    asked = {name: value for name, value in asked.items() if name == "open" or random.random() < 0.5}
    asked |= {
        "vaccinations_per_mobile_team": int(random.integers(2, 8)),
        "visits_per_mobile_team": int(random.integers(1, 3)),
    }
    return towns, halls, asked, random.permutation(["cost", "distance", "stations"])[:2].tolist()


def every_plan(towns, halls, asked):
    """The fourth place is the teams'."""
    status = dict(zip("XYZ", halls["Status"], strict=True)) | {asked["open"]: "must open", asked.get("close"): "closed"}
    ways = []
    for j, town in enumerate("abc"):
        allowed = [i for i, hall in enumerate("XYZ") if status[hall] != "closed" and not towns["Visit only"][j]]
        if town == "c" and "move" in asked:
            allowed = ["XYZ".index(asked["open"])]
        people = (towns["Population"][j] * (towns["Uptake %"][j] or 50) + 50) // 100
        ways.append(
            [np.bincount(way, minlength=4) for way in itertools.combinations_with_replacement([*allowed, 3], people)]
        )
    fee, wage, opening = (
        np.array([usual if own is None else own for own in halls[name]])
        for name, usual in (("Cost per dose", 3), ("Cost per physician", 15), ("Opening cost", 0))
    )
    for plan in map(np.array, itertools.product(*ways)):
        load, visits, travel = plan.sum(axis=0)[:3], plan[:, 3], (plan[:, :3] * ROADS).sum()
        is_open = (load > 0) | [status[hall] == "must open" for hall in "XYZ"]
        has_teams = (
            visits.sum() <= asked["vaccinations_per_mobile_team"]
            and (visits > 0).sum() <= asked["visits_per_mobile_team"]
        )
        if has_teams and all(load <= [most or 99 for most in halls["Capacity"]]):
            cost = opening @ is_open + 2 * (fee @ load + wage @ np.ceil(load / 2) + 0.5 * travel)
            yield {"cost": cost, "distance": travel, "stations": is_open.sum()}


@pytest.mark.parametrize("seed", range(40))
def test_mixed_questions_agree_with_trying_every_plan(seed):
    towns, halls, asked, order = drawn(seed)
    prices = {"cost_per_dose": 3, "cost_per_physician": 15, "cost_per_person_km": 0.5, "cost_periods": 2}
    usual = {"uptake": 50, "mobile_teams": 1, "vaccinations_per_physician": 2, "gap": 0, "format_version": 2}
    result = solved(towns, halls, objectives=order, **asked, **prices, **usual)
    best = min(([plan[name] for name in order] for plan in every_plan(towns, halls, asked)), default=None)
    if best is None:
        assert result.status == "infeasible" and result.reasons
        return
    assert result.status == "optimal" and [each.value for each in result.objectives] == pytest.approx(best)
    if "cost" in order:
        assert period_cost(result).total == pytest.approx(best[order.index("cost")])
    assert asked["open"] in result.staffing["Station"].tolist()
