"""The times, supplies and costs of teams with routes, against figures that can be worked out by hand."""

import pytest

from tests.results.routed import VAN, routed, two_bases
from vaxloc.planning.items import NOT_COUNTED
from vaxloc.results.costs import costs_by_area
from vaxloc.results.orders import orders_of
from vaxloc.results.result import MOBILE
from vaxloc.results.routes import by_base, by_team, timed_stops
from vaxloc.results.supplies import supplies_of

PER = ("dose", "container", "station", "team", "team day", "team km")
ITEMS = [{"Item": per, "Per": per, "Price": 1} for per in PER]


def supplied(result, **which):
    table = supplies_of(result, **which)
    return {name: dict(zip(own["Item"], own["Quantity"], strict=True)) for name, own in table.groupby("Station")}


def test_a_day_is_travel_stops_and_people_with_the_way_back():
    result = routed(towns={"Demand": [100, 20, 10, 0]})
    stops = timed_stops(result)
    times = {"b": [20, 70, 90, 120], "c": [40, 70, 90, 140]}[stops["Region"][0]]
    assert stops[["Arrives", "Leaves"]].to_numpy().ravel().tolist() == pytest.approx(times, abs=0.01)
    figures = by_team(result).loc[0, ["People", "Days", "Stops", "Kilometres", "Travel minutes", "Longest day"]]
    assert figures.tolist() == pytest.approx([30, 1, 2, 80, 80, 160], abs=0.01)


def test_the_bases_add_up_their_teams():
    bases = by_base(two_bases()).set_index("Label")
    columns = ["Teams", "Days", "People", "Room", "Minutes", "Longest day"]
    assert bases.loc["Xhall", columns].tolist() == pytest.approx([1, 2, 100, 100, 340, 190], abs=0.01)
    assert bases.loc["Yhall", columns].tolist() == pytest.approx([1, 1, 30, 50, 110, 110], abs=0.01)


def test_each_team_has_its_items_for_the_cost_periods_in_the_area_of_its_base():
    result = two_bases(items=ITEMS, cost_periods=3, doses_per_container=20)
    found = supplied(result)
    kilometres = [found[team].pop("team km") for team in ("Van 1", "Bike 1")]
    assert kilometres == pytest.approx([360, 30], abs=1)
    assert found == {
        "X": {"dose": 300, "container": 15, "station": 1},
        "Van 1": {"dose": 300, "container": 16, "team": 1, "team day": 6},
        "Bike 1": {"dose": 90, "container": 5, "team": 1, "team day": 3},
    }
    assert dict(orders_of(result)[["Station", "Containers"]].to_numpy()) == {"X": 5, MOBILE: 7}
    costs = dict(costs_by_area(result)[["Area", "Items"]].to_numpy())
    assert costs == {"E": 99 + kilometres[1], "W": 639 + kilometres[0], "(all)": 738 + sum(kilometres)}
    assert NOT_COUNTED not in {finding.kind for finding in result.findings}


def test_with_weeks_the_routes_count_for_each_week_in_which_the_teams_have_doses():
    result = two_bases(items=ITEMS, weeks=6, doses=230, towns={"Population": [300, 150, 150, 90]})
    rota = result.rota[(result.rota["Station"] == MOBILE) & (result.rota["Doses"] > 0)]
    assert (len(rota), rota["Doses"].sum()) == (3, 390)
    found = supplied(result)
    assert [(found[team]["dose"], found[team]["team day"]) for team in ("Van 1", "Bike 1")] == [(300, 6), (90, 3)]
    assert set(orders_of(result)["Station"]) == {"X", MOBILE}


def test_a_team_may_have_the_name_of_a_station():
    result = routed(halls={"ID": ["Van 1", "Y"]}, towns={"Demand": [100, 50, 0, 0]}, items=ITEMS[:1] + ITEMS[2:4])
    assert supplied(result, mobile=False) == {"Van 1": {"dose": 100, "station": 1}}
    assert supplied(result, mobile=True) == {"Van 1": {"dose": 50, "team": 1}}


def test_where_no_team_works_their_items_are_named():
    result = routed(radius=200, items=ITEMS[3:], teams=[VAN])
    assert supplied(result) == {}
    assert any(text.startswith("No mobile team works in this plan") for text in result.warnings)
