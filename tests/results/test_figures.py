import json
import math

import numpy as np
import pytest

from tests.results.made import REGIONS, STATIONS, impossible, made, scattered
from vaxloc.results.areas import by_state
from vaxloc.results.figures import NO_STATE, Journeys, by_region, by_station, figures_of
from vaxloc.results.json_figures import as_json
from vaxloc.results.result import ObjectiveResult


def test_headline_by_hand():
    figures = figures_of(made(settings={"radius": 24, "coverage_distance": 4, "doses_per_container": 7}))
    assert (figures.people, figures.stations, figures.physicians) == (1000, 2, 5)
    assert figures.distance.total == 1000 + 1200 + 3600 + 800 + 1650
    assert figures.distance.mean == 8.25
    assert figures.utilization == 0.8
    assert figures.wasted_doses == 2 + 6
    assert (figures.beyond_radius, figures.covered) == (50, 700)  # both limits are inclusive
    assert (figures.crossing, figures.regions, figures.regions_without_demand) == (200, 4, 1)


def test_a_quantile_is_the_least_distance_within_which_that_share_travels():
    distance = figures_of(made()).distance
    assert (distance.median, distance.p75, distance.p90, distance.max) == (2, 12, 24, 33)  # exactly half travel 2


@pytest.mark.parametrize("seed", range(20))
def test_quantiles_equal_those_of_every_person_listed_singly(seed):
    random = np.random.default_rng(seed)
    distance, people = random.integers(0, 30, 12) / 2, random.integers(1, 6, 12)
    everyone, journeys = np.sort(np.repeat(distance, people)), Journeys(distance, people)
    for percent in (10, 25, 50, 75, 90, 100):
        assert journeys.quantile(percent / 100) == everyone[-(-len(everyone) * percent // 100) - 1]


def test_whiskers_end_at_the_last_journey_within_one_and_a_half_boxes():
    assert Journeys([0, 9, 10, 12, 15, 16], [1, 1, 10, 10, 1, 1]).whiskers() == (9, 15)


def test_states_count_residents_journeys_and_their_own_stations():
    states = by_state(made()).set_index("State")
    columns = ["People", "Stations", "Physicians", "Median distance", "People coming in", "People going out"]
    assert states[columns].T.to_dict("list") == {
        "East": [200, 1, 2, 4, 200, 0],
        "North": [50, 0, 0, 33, 0, 50],
        "West": [750, 1, 3, 2, 0, 150],
    }


def test_a_missing_state_keeps_the_totals_and_is_no_border():
    regions = [(*row[:2], "" if row[0] == "r4" else row[2], *row[3:]) for row in REGIONS]
    states = by_state(made(regions=regions))
    assert states["State"].tolist() == ["East", "West", NO_STATE]
    assert (states["People"].sum(), states["People going out"].sum()) == (1000, 150)
    assert figures_of(made(stations=[(*row[:2], "", *row[3:]) for row in STATIONS])).crossing is None


def test_a_station_that_must_open_counts_without_people():
    result = made(idle=["C"])
    assert figures_of(result).stations == 3
    idle = by_station(result).iloc[2]
    assert (idle["Station"], idle["Regions"]) == ("C", 0)
    assert math.isnan(idle["Median"])


def test_figures_per_region_and_station_equal_those_worked_out_singly():
    result = scattered(300, 12)
    for row in by_station(result).itertuples():
        own = Journeys.of(result.assignments[result.assignments["Station"] == row.Station])
        assert (row.Median, row.Longest, row.Mean) == pytest.approx((own.quantile(0.5), own.quantile(1), own.mean))
    assert by_region(made())["Median"].tolist()[:4] == [2, 24, 4, 33]


def test_json_is_strict_for_every_kind_of_result():
    objectives = (
        ObjectiveResult("stations", np.int64(2), np.float64(2), np.True_),
        ObjectiveResult("distance", 8250.5, -math.inf, False),
    )
    results = [made(objectives=objectives, status="feasible"), made([]), impossible()]
    planned, empty, failed = json.loads(json.dumps(as_json(results), allow_nan=False))["scenarios"]
    assert planned["distance"] == {"total": 8250, "mean": 8.25, "median": 2, "p75": 12, "max": 33}
    assert planned["objectives"] == [
        {"name": "stations", "value": 2, "bound": 2, "proven": True},
        {"name": "distance", "value": 8250.5, "bound": None, "proven": False},
    ]
    assert (empty["people"], empty["distance"]["mean"]) == (0, 0)
    assert (failed["status"], failed["stations"], failed["distance"]["max"]) == ("infeasible", None, None)
    assert "Raise Radius" in failed["reasons"][0]
