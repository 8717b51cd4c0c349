"""Plans that stay close to the Current plan, and the account of what changes."""

from functools import partial

import pandas as pd

from tests.planning import valley
from tests.planning.test_publishing import said
from tests.planning.valley import journeys
from vaxloc.views.answer import answer


def against(*rows, **settings):
    current = pd.DataFrame(rows, columns=["Region", "Station", "People"])
    return valley.solved(format_version=2, current_plan=current, **settings)


from_y = partial(against, ("a", "Y", 100), ("b", "Y", None), ("c", "Z", 50))


def changes(result):
    return result.changes[["Change", "Station", "Region", "From station", "People"]].to_numpy().tolist()


def test_changes_lists_what_opens_closes_and_moves():
    result = from_y(objectives=["distance"], halls={"Status": [None, None, "closed"]})
    assert changes(result) == [
        ["opens", "X", "", "", 120],
        ["closes", "Z", "", "", 50],
        ["moves", "X", "a", "Y", 120],
        ["moves", "Y", "c", "Z", 50],
    ]
    assert answer(result).endswith(
        "Against the plan that was in force, 1 station opens (Xhall) and 1 station closes (Zhall). "
        "170 people (85% of those who travel) in 2 regions get another station."
    )


def test_the_objectives_keep_the_plan_though_the_demand_has_grown():
    for first in ("new stations", "people moved"):
        result = from_y(objectives=[first, "distance"])
        assert journeys(result) == {("a", "Y"): 120, ("b", "Y"): 30, ("c", "Z"): 50} and result.status == "optimal"
        assert result.has_current_plan and result.changes.empty and "nobody gets another station" in answer(result)


def test_only_those_move_for_whom_there_is_no_room():
    result = from_y(objectives=["people moved", "distance"], halls={"Capacity": [None, 140, None]})
    assert changes(result) == [["opens", "X", "", "", 10], ["moves", "X", "a", "Y", 10]]
    assert "For 110 people, the further station is that of the Current plan." in said(result, "detour")


def test_a_region_that_is_not_listed_and_a_visit_never_count():
    assert against(("a", "X", None), objectives=["people moved", "distance"]).objectives[0].value == 0
    result = from_y(objectives=["people moved"], halls={"Status": [None, None, "closed"]}, mobile_teams=1)
    assert result.objectives[0].value == 0 and changes(result) == [["closes", "Z", "", "", 50]]


def test_people_come_from_the_station_that_loses_most_of_their_region():
    rows = ("a", "Y", 60), ("a", "Z", 60)
    result = against(*rows, objectives=["distance"], halls={"Capacity": [60, None, None]})
    assert ["moves", "X", "a", "Z", 60] in changes(result)


def test_a_fixed_plan_is_compared_too_and_none_without_a_current_plan():
    assert changes(from_y(assignment="closest")) == [["opens", "X", "", "", 120], ["moves", "X", "a", "Y", 120]]
    assert not valley.solved().has_current_plan and "in force" not in answer(valley.solved())
