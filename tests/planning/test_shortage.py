"""Who is left out, why, and the way from an impossible plan to a possible one. All figures are worked out by hand."""

import pytest

from tests.planning.valley import journeys, solved
from vaxloc import InputError
from vaxloc.results.areas import by_area
from vaxloc.views.answer import answer, unserved_text

MOST = {"objectives": ["people served", "distance"]}
CRAMPED = {"Capacity": [50, 20, 30]}
ONE_HALL = {"Capacity": [100, 0, 0]}
FULL, NONE_OPEN, NONE = "those in reach are full", "none open in reach", "none in reach"


def left_out(result):
    return {row.Region: (row.People, row.Reason) for row in result.unserved.itertuples()}


def values(result):
    return {objective.name: objective.value for objective in result.objectives}


@pytest.mark.parametrize(
    ("rules", "expected"),
    [
        ({"halls": CRAMPED}, {"a": (70, FULL), "b": (10, FULL), "c": (20, FULL)}),
        ({"radius": 5, "max_stations": 1}, {"b": (30, NONE_OPEN), "c": (50, NONE_OPEN)}),
        ({"radius": 2}, {"c": (50, NONE)}),
        ({"radius": 2, "beyond_radius": "nearest station"}, {}),
        ({"radius": 5, "halls": {"Status": ["", "closed", ""]}}, {"b": (30, NONE)}),
        ({"max_physicians": 1}, {key: (n, "no physician is left") for key, n in {"a": 20, "b": 30, "c": 50}.items()}),
        (
            {"halls": {"Capacity": [100, 100, 50]}, "radius": 10, "split_regions": False},
            {"a": (20, "the region may not be split")},
        ),
    ],
)
def test_each_region_has_the_reason_that_is_true_of_it(rules, expected):
    result = solved(**MOST, **rules)
    assert result.status == "optimal"
    assert left_out(result) == expected
    assert values(result)["people served"] == 200 - sum(people for people, _ in expected.values())


def test_those_turned_away_to_save_travel_are_not_said_to_lack_room():
    result = solved(objectives=["distance"], serve_at_least=50)
    assert journeys(result) == {("a", "X"): 100}
    assert {reason for _, reason in left_out(result).values()} == {"left out, though there is room"}


def test_people_served_follows_the_first_objective_unless_it_is_listed():
    result = solved(radius=5, serve_at_least=70)
    assert list(values(result).items()) == [
        ("stations", 2),
        ("people served", 170),
        ("physicians", 3),
        ("distance", 270),
    ]


@pytest.mark.parametrize(("share", "stations"), [(60, 1), (60.01, 2), (85, 2), (85.01, 3)])
def test_the_share_is_kept_to_the_person(share, stations):
    assert values(solved(radius=5, serve_at_least=share))["stations"] == stations


def test_a_fair_plan_sends_people_further_so_that_no_state_goes_without():
    most, fair = solved(halls=ONE_HALL, **MOST), solved(halls=ONE_HALL, objectives=["least share served", "distance"])
    assert journeys(most) == {("a", "X"): 100}
    assert most.warnings[0].startswith("Far fewer are served in S (0%) than elsewhere (67%). The objective")
    assert journeys(fair) == {("a", "X"): 75, ("c", "X"): 25}
    assert values(fair) == {"least share served": 50, "people served": 100, "distance": 700}
    assert not any("Far fewer" in text for text in fair.warnings)


def test_fairness_is_not_offered_to_an_area_that_no_station_can_reach():
    assert solved(radius=2, **MOST).warnings == ("Far fewer are served in S (0%) than elsewhere (100%).",)


def test_any_column_gives_the_areas_in_natural_order_with_the_blank_last():
    result = solved({"Band": [10, 2, None]}, ONE_HALL, compare_by="Band", objectives=["least share served"])
    table = by_area(result)[["Area", "People", "Unserved", "Share served"]]
    assert table.to_numpy().tolist() == [["2", 15, 15, 0.5], ["10", 60, 60, 0.5], ["(blank)", 25, 25, 0.5]]


def test_teams_keep_their_number_of_visits_and_are_no_physicians():
    result = solved(mobile_teams=2, visits_per_mobile_team=1)
    assert (journeys(result), result.staffing["Physicians"].sum()) == ({("b", "Y"): 30}, 1)
    visits = result.visits[["Region", "People", "Nearest station", "Distance"]]
    assert visits.to_numpy().tolist() == [["a", 120, "Y", 10], ["c", 50, "Y", 15]]


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        ({"radius": 2, **MOST}, "2 stations with 3 physicians vaccinate 150 of 200 people per period. 50 people (25%)"),
        ({"mobile_teams": 2}, "2 mobile teams vaccinate 200 people per period. No station opens."),
        ({"radius": 0.5, **MOST}, "The plan serves nobody: all 200 people are left out."),
    ],
)
def test_the_first_sentence_says_who_is_left_out(rules, words):
    assert answer(solved(**rules)).startswith(words)


def test_the_reasons_are_summed_up_with_the_largest_places():
    assert unserved_text(solved(halls={"Capacity": [100, 0, 0]}, radius=10, **MOST)) == (
        "50 people are left out: no open station in reach. 50 people are left out: the open stations in reach are "
        "full. "
        "They live in Cedar (50), Birch (30) and Ash (20)."
    )


@pytest.mark.parametrize(
    ("rules", "served", "advice", "mended"),
    [
        ({"halls": CRAMPED}, 100, "Objective 1 to people served", {}),
        ({"radius": 5, "max_stations": 1}, 120, "Objective 1 to people served", {}),
        ({"max_physicians": 1}, 100, "Objective 1 to people served", {}),
        ({"radius": 0.5, "mobile_teams": 1}, 100, "Objective 1 to people served", {}),
        ({"radius": 2, "beyond_radius": "no station"}, 150, "Objective 1 to people served", {}),
        (
            {"halls": {"Capacity": [100, 100, 100]}, "split_regions": False},
            180,
            "Objective 1 to people served",
            {},
        ),
        (
            {"radius": 2, "beyond_radius": "stop"},
            150,
            "Beyond radius to no station and Objective 1 to people served",
            {"beyond_radius": "no station"},
        ),
        (
            {"halls": CRAMPED, "serve_at_least": 95},
            100,
            "Serve at least % to 50 and Objective 1 to people served",
            {"serve_at_least": 50},
        ),
    ],
)
def test_an_impossible_plan_names_the_settings_that_give_the_best_possible_one(rules, served, advice, mended):
    result = solved(**rules)
    assert result.status == "infeasible"
    assert f"{served} of the 200 people ({served // 2}%) can be served, and no more." in result.reasons[-1]
    assert result.reasons[-1].endswith(f"For that plan, set {advice}.")
    assert values(solved(**rules | mended, objective_1="people served"))["people served"] == served


def test_no_way_out_is_offered_where_there_is_none():
    forced = solved(halls={"Minimum": [500, 0, 0], "Status": ["must open", "", ""]})
    assert forced.reasons[-1] == "Serving fewer people would not help: these rules allow no plan at all."
    assert solved(halls={"Minimum": [150] * 3}, radius=5).reasons[-1] == "Under these rules, nobody can be served."


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        ({"serve_at_least": 120}, "120 is too large. Type at most 100"),
        ({"mobile_teams": 1.5}, "not a whole number"),
        ({"visits_per_mobile_team": -1}, "too small"),
        ({"compare_by": "Band"}, 'Compare by "Band" is not a column on the Regions sheet'),
    ],
)
def test_a_wrong_setting_names_its_cell(rules, words):
    with pytest.raises(InputError, match=words) as refused:
        solved(**rules)
    assert [(problem.sheet, problem.cell[0]) for problem in refused.value.problems] == [("Settings", "B")]
