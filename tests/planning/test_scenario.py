"""The contract's rules, from tables to a result."""

import numpy as np
import pandas as pd
import pytest

import vaxloc
from tests.planning.valley import journeys, solved
from vaxloc.planning.scenario import solve_scenario


def values(result):
    return {objective.name: objective.value for objective in result.objectives}


def test_the_default_order_is_stations_physicians_distance():
    result = solved()
    assert (result.status, values(result)) == ("optimal", {"stations": 1, "physicians": 2, "distance": 1610})


def test_a_later_objective_may_change_which_stations_open():
    assert journeys(solved(towns={"Demand": [1, 1, 99]})) == {("a", "Z"): 1, ("b", "Z"): 1, ("c", "Z"): 99}


def test_staffing_rounds_up_and_counts_whole_containers():
    staffing = solved(assignment="closest", doses_per_container=7).staffing
    assert staffing["Physicians"].tolist() == [2, 1, 1]
    assert staffing["Utilization"].tolist() == [0.6, 0.3, 0.5]
    assert staffing["Wasted doses"].tolist() == [6, 5, 6]


def test_the_radius_is_inclusive_and_the_nearest_serves_beyond_it():
    result = solved(radius=2)
    assert journeys(result) == {("a", "X"): 120, ("b", "Y"): 30, ("c", "Z"): 50}
    assert result.warnings == (
        "50 people in 1 region have no possible station within 2 km, and travel further: 3.0 km from Cedar.",
    )


def test_of_equally_close_stations_the_first_id_wins():
    result = solved(halls={"ID": ["9", "10", "8"]}, roads=np.ones((3, 3)), assignment="closest")
    assert set(result.assignments["Station"]) == {"10"}


@pytest.mark.parametrize(
    "rule", [{"assignment": "closest in state"}, {"stay_in_state": True, "objectives": ["distance"]}]
)
def test_people_stay_in_a_state_that_has_a_station(rule):
    assert journeys(solved(**rule))["b", "X"] == 30
    abroad = solved(halls={"Status": ["closed", None, None]}, **rule)
    assert journeys(abroad)["a", "Y"] == 120
    assert "2 regions are served in another state" in abroad.warnings[0]


def test_whole_physicians_round_a_capacity_down():
    halls = {"Capacity": [119, None, None]}
    assert journeys(solved(halls=halls, objectives=["distance"]))["a", "X"] == 119
    assert journeys(solved(halls=halls, objectives=["distance"], capacity_rule="whole physicians"))["a", "X"] == 100


def test_sizes_give_bounds_where_the_cells_are_blank():
    result = solved(halls={"Size": [1, 2, 1], "Capacity": [None, None, 99]}, size_tolerance=20, objectives=["distance"])
    assert result.stations[["Minimum", "Capacity"]].to_numpy().tolist() == [[40, 60], [80, 120], [40, 99]]
    assert result.staffing["People"].tolist() == [60, 90, 50]


def test_a_station_that_must_open_counts_even_when_empty():
    result = solved(halls={"Status": [None, None, "must open"], "Capacity": [None, None, 0]})
    assert values(result)["stations"] == 2
    assert result.staffing[["Station", "Physicians"]].to_numpy().tolist() == [["X", 2], ["Z", 0]]


def test_slack_lets_a_later_objective_take_a_share():
    result = solved(objectives=["distance", "stations"], objective_1_slack=60)
    assert values(result) == {"distance": 510, "stations": 2}
    assert (result.objectives[0].bound, result.objectives[0].proven) == (330, True)


def test_people_take_the_shortest_journeys_even_when_distance_is_no_objective():
    result = solved(halls={"Status": ["must open"] * 3}, objectives=["stations"])
    assert journeys(result) == {("a", "X"): 120, ("b", "Y"): 30, ("c", "Z"): 50}


@pytest.mark.parametrize("assignment", ["optimize", "closest"])
def test_regions_without_demand_need_no_station(assignment):
    result = solved(towns={"Demand": [5, 0, 0]}, assignment=assignment)
    assert journeys(result) == {("a", "X"): 5}
    assert result.warnings == ("2 regions have a demand of 0 and need no station.",)


def test_a_manual_plan_is_scored_with_each_broken_rule_named():
    plan = {"Region": ["a", "a", "b"], "Station": ["X", "Z", "Y"], "People": [100, 25, None]}
    halls = {"Capacity": [90, None, None], "Minimum": [None, 40, None], "Status": [None, None, "closed"]}
    rules = {"radius": 20, "max_stations": 2, "max_physicians": 2, "split_regions": False, "stay_in_state": True}
    result = solved(halls=halls, manual_plan=plan, assignment="manual", **rules)
    assert (result.status, journeys(result)) == ("evaluated", {("a", "X"): 100, ("a", "Z"): 25, ("b", "Y"): 30})
    said = " ".join(result.warnings)
    for breach in (
        "leaves 50 people without a station",
        "125 in place of 120 from Ash",
        "used though closed: Zhall",
        "25 people in 1 region travel further than the Radius of 20 km",
        "despite Stay in state: Ash and Birch",
        "split though Split regions is no: Ash",
        "Xhall has 100 against 90",
        "Yhall has 30 against 40",
        "needs 3 stations, but Max stations is 2",
        "needs 3 physicians, but Max physicians is 2",
    ):
        assert breach in said


def test_closing_a_station_sends_its_people_to_the_next_open_one():
    closures = solved(halls={"Capacity": [None, 100, None]}, radius=12, objectives=["distance"]).closures
    assert closures.iloc[:, 3:].to_numpy().tolist() == [
        [120, 1080, 0, 0, "Y", "Yhall", 50],
        [30, 180, 0, 0, "X", "Xhall", 0],
        [50, 600, 50, 0, "Y", "Yhall", 0],
    ]
    assert solved().closures.iloc[0, 3:].tolist() == [200, 0, 0, 200, "", "", 0]


def test_a_stop_keeps_the_plan_so_far_and_claims_no_proof():
    heard = []
    result = solved(progress=heard.append, stop=lambda: any(each.value for each in heard))
    assert (result.status, result.interrupted) == ("feasible", True)
    assert result.assignments["People"].sum() == 200


def test_the_order_of_rows_changes_nothing():
    random = np.random.default_rng(1)

    def places(prefix, count):
        grid = {"Latitude": 50 + random.integers(0, 4, count) / 10, "Longitude": 8 + random.integers(0, 4, count) / 10}
        return pd.DataFrame({"ID": [f"{prefix}{n}" for n in range(count)], **grid})

    regions, stations = places("r", 30).assign(Population=7), places("s", 9)
    studies = [vaxloc.Study(regions[::step], stations[::step], doses=1000, radius=15) for step in (1, -1)]
    one, other = (journeys(solve_scenario(study.tables, study.scenarios[0])) for study in studies)
    assert one == other


@pytest.mark.parametrize(
    ("towns", "shown"),
    [
        ({"Name": list("ABC")}, "C"),
        ({"Name": list("ABB")}, "B in S"),
        ({"Name": list("ABB"), "State": list("NSS")}, "B (c)"),
        ({"Name": list("ABB"), "State": list("NSS"), "Latitude": [50, 52, 50.1], "Longitude": [8] * 3}, "B (near A)"),
    ],
)
def test_a_namesake_is_told_by_its_state_or_a_neighbour(towns, shown):
    (finding,) = (each for each in solved(towns, radius=2).findings if each.kind == "beyond radius")
    assert finding.text.endswith(f"3.0 km from {shown}.") and finding.regions == ("c",)
