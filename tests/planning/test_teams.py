"""Teams with routes along the equator, where a kilometre takes a minute."""

import pandas as pd
import pytest

import vaxloc
from tests.roads.maps import KM, road, write_map
from vaxloc.planning import scenario
from vaxloc.results import tables
from vaxloc.results.json_figures import as_json
from vaxloc.results.result import table_of
from vaxloc.results.teams import fewest_teams, teams_used

TOWNS = {
    "ID": list("abcd"),
    "Name": ["Ash", "Birch", "Cedar", "Dale"],
    "State": list("WWEE"),
    "Demand": [100, 90, 60, 30],
}
VAN = {"Team": "Van", "People per day": 50, "Speed": 60}


def study(towns=None, halls=None, teams=(VAN,), **more):
    """Ash has the hall X. The others lie 20, 40 and 100 km to its east, and the closed hall Y beside the last."""
    regions = TOWNS | {"Latitude": 0, "Longitude": [20 + km * KM for km in (0, 20, 40, 100)]} | (towns or {})
    stations = {"ID": ["X", "Y"], "Latitude": 0, "Longitude": [20, 20 + 95 * KM], "Status": [None, "closed"]}
    usual = {"format_version": 2, "radius": 10, "team_days": 2}
    return vaxloc.Study(
        pd.DataFrame(regions), pd.DataFrame(stations | (halls or {})), teams=list(teams), **usual | more
    )


def solved(*tables, **more):
    (result,) = vaxloc.solve(study(*tables, **more), jobs=1)
    return result


def people(table):
    return table.groupby("Region")["People"].sum().to_dict()


def reasons(result):
    return dict(result.unserved[["Region", "Reason"]].to_numpy())


def stops(result):
    return table_of(result, tables.TEAM_DAYS)


def test_the_stations_come_first_and_the_fewest_teams_visit_the_rest():
    result = solved()
    assert (people(result.assignments), people(result.visits)) == ({"a": 100}, {"b": 90, "c": 60, "d": 30})
    assert people(stops(result)) == people(result.visits)
    assert [each.name for each in result.objectives] == ["people served", "stations", "physicians", "distance"]
    figures = as_json([result])["scenarios"][0]
    assert [figures[key] for key in ("status", "people", "visited", "teams", "fewest_teams")] == [
        "feasible",
        280,
        180,
        2,
        2,
    ]
    assert stops(result)[["Travel minutes", "Minutes back"]].sum().sum() == pytest.approx(200 + 80 + 40 + 40)
    assert sorted(set(zip(stops(result)["Team"], stops(result)["Day"], strict=True))) == [
        (team, day) for team in ("Van 1", "Van 2") for day in (1, 2)
    ]


def test_a_place_says_whether_no_team_reaches_it_or_none_has_time():
    result = solved(teams=[VAN | {"Number": 1, "Hours per day": 2}])
    assert reasons(result) == {"c": "no team has time", "d": "no team can reach it"}
    assert people(result.visits) == {"b": 90, "c": 10}
    (finding,) = [each for each in result.findings if each.kind == "no team in reach"]
    assert (finding.regions, finding.people) == (("d",), 30)


def test_a_kind_with_a_number_goes_where_only_it_can_and_the_other_makes_up_the_rest():
    boat = {"Team": "Boat", "Base": "Y", "Number": 1, "People per day": 20, "Speed": 10, "Hours per day": 2}
    result = solved(teams=[VAN | {"Hours per day": 2}, boat])
    assert table_of(result, tables.TEAMS)[["Team", "Base"]].to_numpy().tolist() == [
        ["Boat 1", "Y"],
        ["Van 1", "X"],
        ["Van 2", "X"],
    ]
    assert (people(stops(result).query("Team == 'Boat 1'")), len(result.unserved)) == ({"d": 30}, 0)
    assert result.staffing["Station"].tolist() == ["X"]


def test_a_share_takes_the_nearest_people_unless_it_holds_in_every_area():
    overall = solved(serve_at_least=70)
    assert (teams_used(overall), people(overall.visits)) == (1, {"b": 90, "c": 10})
    fair = solved(serve_at_least=70, objectives=["least share served"])
    served = people(pd.concat([fair.assignments, fair.visits]))
    assert served["a"] + served["b"] >= 133 and served["c"] + served["d"] >= 63
    assert teams_used(fair) == fewest_teams(fair) == 1


def test_too_few_teams_are_shared_fairly_where_that_is_an_objective():
    more = {"teams": [VAN | {"Number": 1, "People per day": 30}]}
    assert people(solved(**more).visits) == {"b": 60}
    assert people(solved(**more, objectives=["least share served"]).visits)["c"] >= 50


def test_those_whom_the_target_does_not_need_are_not_said_to_lack_a_team():
    assert set(reasons(solved(teams=[VAN | {"Number": 9}], serve_at_least=50)).values()) == {
        "the target is met without them"
    }


def test_a_target_that_is_missed_says_what_would_do():
    result = solved(teams=[VAN | {"Number": 1}], serve_at_least=100)
    assert result.status == "infeasible"
    assert result.reasons == (
        "Serve at least % asks for 280 people. With the sheet Teams as it is, the stations and teams reach 200. With "
        "these stations, no routes could meet that target.",
        "To meet it, raise Number on the sheet Teams to 2 for Van, or clear it. These teams would do with Serve at "
        "least % at 71.42.",
    )
    assert solved(teams=[VAN | {"Number": 1}], serve_at_least=71.42).has_plan
    beyond = solved(teams=[VAN | {"Hours per day": 2}], serve_at_least=100)
    assert (beyond.status, "Dale. On the sheet Teams, add a team" in beyond.reasons[1]) == ("infeasible", True)


def test_a_small_kind_does_not_hide_that_the_numbers_are_too_low():
    bike = {"Team": "Bike", "Number": 3, "People per day": 5, "Speed": 60}
    result = solved(teams=[VAN | {"Number": 1}, bike], serve_at_least=100)
    assert (result.status, "reach 230." in result.reasons[0]) == ("infeasible", True)


def test_a_visit_only_place_has_one_visit_unless_it_is_too_large():
    result = solved({"Demand": [40, 30, 30, 120], "Visit only": "yes"}, teams=[VAN | {"Base": "X"}])
    assert not len(result.staffing)
    assert stops(result).groupby("Region").size().to_dict() == {"a": 1, "b": 1, "c": 1, "d": 3}


def test_without_an_open_station_or_a_base_nobody_is_reached():
    result = solved({"Visit only": "yes"})
    assert (result.unserved["People"].sum(), teams_used(result)) == (280, 0)
    assert any("No station opens, so the teams have no base." in text for text in result.warnings)


def test_no_team_goes_out_where_the_stations_serve_everyone():
    result = solved(radius=200)
    assert (result.status, teams_used(result), len(stops(result))) == ("optimal", 0, 0)


def test_teams_take_whom_a_full_station_or_a_fixed_rule_leaves():
    assert people(solved(halls={"Capacity": [70, None]}).visits)["a"] == 30
    result = solved(assignment="closest")
    assert not [each for each in result.findings if each.needs_attention]
    assert (result.status, people(result.assignments), teams_used(result)) == ("evaluated", {"a": 100}, 2)


def test_with_weeks_the_routes_repeat_as_one_station():
    result = solved(
        {"Population": [300, 270, 180, 90], "Demand": None}, weeks=3, deliveries=[{"Week": 1, "Doses": 840}]
    )
    mobile = result.rota[result.rota["Station"] == "(mobile)"]
    assert mobile[["Doses", "Physicians"]].to_numpy().tolist() == [[180, 0]] * 3
    assert result.by_group["First doses"].tolist() == [840]


def test_scenarios_have_their_own_routes_in_other_processes():
    results = vaxloc.solve(study(team_days=[1, 4]), jobs=2)
    assert list(map(teams_used, results)) == [4, 1]


def test_a_motorbike_takes_the_path_that_a_car_cannot(tmp_path):
    ways = [road((0, 0), (20, 0), (40, 0), kind="tertiary"), road((40, 0), (95, 0), (100, 0), kind="path")]
    write_map(tmp_path / "map.osm.pbf", ways, east=20)
    more = {"roads_file": str(tmp_path / "map.osm.pbf"), "travel_by": "foot", "radius": 30}
    kind = {"Team": "Rider", "People per day": 200, "Hours per day": 13}
    by_car, by_motorbike = (solved(teams=[kind | {"Travel by": mode}], **more) for mode in ("car", "motorbike"))
    assert reasons(by_car) == {"d": "no team can reach it"}
    assert not len(by_motorbike.unserved)
    assert stops(by_motorbike)[["Kilometres", "Kilometres back"]].sum().sum() == pytest.approx(200, abs=0.1)
    assert stops(by_motorbike)[["Travel minutes", "Minutes back"]].sum().sum() == pytest.approx(2 * (60 + 300), abs=1)


def test_without_the_router_teams_say_what_is_missing(monkeypatch):
    monkeypatch.setattr(scenario, "is_installed", lambda: False)
    result = solved()
    assert (result.status, "needs the library PyVRP" in result.reasons[0]) == ("no plan", True)


@pytest.mark.parametrize(
    ("more", "said"),
    [
        ({"mobile_teams": 2}, "Mobile teams are a pool without routes"),
        ({"teams": [VAN, VAN]}, "Teams!A3"),
        ({"teams": [VAN | {"Base": "Z"}]}, 'Teams!D2: "Z" is neither an ID nor a name'),
        ({"teams": [VAN | {"People per day": 0}]}, "Teams!B2"),
        ({"teams": [VAN | {"Speed": None}]}, "Teams!C2: Without a Roads file, teams go in straight lines."),
        ({"teams": [{"Team": "Van", "People per day": 9}]}, "Teams!A1: Without a Roads file"),
        ({"teams": [VAN | {"Hours per day": 25}]}, "Teams!D2"),
        ({"teams": [VAN | {"Hours per day": 1, "Minutes per stop": 61}]}, "Teams!E2: One stop for one person takes 61"),
        ({"teams": [VAN | {"Travel by": "camel"}]}, "Teams!D2"),
        ({"team_days": 8, "period": "week"}, "Team days is more than the days in one week."),
        ({"teams": [VAN | {"Base": "Y"}], "halls": {"Latitude": [0, None]}}, "Stations!B3: Latitude is blank."),
    ],
)
def test_bad_input_names_its_cell(more, said):
    with pytest.raises(vaxloc.InputError) as raised:
        study(**more)
    (problem,) = raised.value.problems
    assert said in f"{problem.place}: {problem.message}"
