"""An impossible plan names its cause, and the mend that it gives works."""

import pytest

from tests.planning.valley import solved


def reason(**changes):
    result = solved(**changes)
    assert result.status == "infeasible"
    assert result.assignments.empty
    return " ".join(result.reasons)


def test_regions_out_of_the_radius_are_named_with_the_radius_that_would_do():
    said = reason(radius=1.5, beyond_radius="stop")
    assert "Cedar (c) at 3.0 km and Birch (b) at 2.0 km" in said
    assert "Raise Radius to 3 km" in said


@pytest.mark.parametrize("assignment", ["optimize", "closest"])
def test_a_region_whose_only_station_is_closed_is_named(assignment):
    roads, halls = [[1, 2, 3], [1, 2, 3], [None, None, 3]], {"Status": [None, None, "closed"]}
    assert "no route to any station that may be used: Cedar (c)" in reason(
        roads=roads, halls=halls, assignment=assignment
    )


def test_a_shortage_overall_is_given_in_doses():
    assert "falls short by 50 doses: the demand is 200 people" in reason(halls={"Capacity": [50, 50, 50]})


def test_a_local_shortage_names_the_smallest_set():
    said = reason(halls={"Capacity": [100, 35, 999]}, radius=10)
    assert "short by 15 doses for Ash (a) and Birch (b)" in said
    assert "Xhall (X) and Yhall (Y), with room for 135" in said
    assert "Cedar" not in said


def test_separate_shortages_are_listed_apart():
    said = reason(halls={"Capacity": [100, 999, 0]}, radius=3)
    assert "by 50 doses for Cedar (c)" in said
    assert "by 20 doses for Ash (a)" in said


def test_the_least_maxima_that_would_work():
    assert "Raise Max stations to 2." in reason(radius=10, max_stations=1)
    assert "Raise Max physicians to 4." in reason(radius=3, max_physicians=3)
    both = reason(radius=3, max_stations=1, max_physicians=1)
    assert "Raise Max stations to 3." in both
    assert "Raise Max physicians to 4." in both
    assert solved(radius=3, max_stations=3, max_physicians=4).status == "optimal"


def test_minimums_of_stations_that_must_open():
    halls = {"Minimum": [100, 70, None], "Status": ["must open", "must open", None]}
    said = reason(halls=halls, radius=10)
    assert "Xhall (X) and Yhall (Y) must open with a Minimum of 170 in all, but only 150 people" in said


def test_a_needed_station_that_cannot_be_filled():
    said = reason(halls={"Minimum": [None, None, 80]}, radius=10)
    assert "in reach of Cedar (c) can be filled to its Minimum. Only 50 people may go to Zhall (Z)" in said
    assert solved(halls={"Minimum": [None, None, 50]}, radius=10).status == "optimal"


def test_a_minimum_above_the_rounded_capacity():
    halls = {"Minimum": [150, 0, 0], "Capacity": [199, None, None], "Status": ["must open", None, None]}
    assert "minimum of 150 is above its capacity of 100" in reason(halls=halls, capacity_rule="whole physicians")


def test_regions_that_do_not_fit_whole():
    assert "room for Ash (a) with 120" in reason(halls={"Capacity": [100] * 3}, split_regions=False)
    assert "Set Split regions to yes" in reason(halls={"Capacity": [140, 70, 0]}, split_regions=False)


def test_no_time_is_not_called_impossible():
    result = solved(radius=10, max_stations=2, stop=lambda: True)
    assert (result.status, result.reasons) == ("no plan", ("The search was stopped before it had found a plan.",))


def test_minimums_that_can_be_filled_singly_but_not_together():
    halls = {"Minimum": [150, 80, None], "Status": [None, None, "closed"]}
    rules = {"roads": [[1, 99, 99], [1, 1, 99], [99, 1, 99]], "radius": 10}
    assert "lower the Minimum of Yhall (Y) from 80 to 50" in reason(halls=halls, **rules)
    assert solved(halls=halls | {"Minimum": [150, 50, None]}, **rules).status == "optimal"
