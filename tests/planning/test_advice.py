"""What a result adds to its plan: the next stations, a station for small regions, and further warnings."""

import openpyxl
import pandas as pd
import pytest

import vaxloc
from tests.planning.valley import HALLS, ROADS, TOWNS, solved
from vaxloc.report.content import Report
from vaxloc.report.html import render_report
from vaxloc.views.proof import status_text
from vaxloc.workbook.restore import restore_results


def next_stations(**options):
    table = solved(**options).next_stations
    return table[["Station", "People", "Saving", "Mean distance", "Physicians"]].to_numpy().tolist()


def test_the_next_stations_come_in_the_order_of_what_they_save():
    # X alone has 120 × 1 + 30 × 8 + 50 × 25 = 1,610 person-km. Z saves 50 × 22, and then Y 30 × 6.
    assert next_stations(max_stations=1) == [
        ["Z", 50, pytest.approx(5.5), pytest.approx(2.55), 3],
        ["Y", 30, pytest.approx(0.9), pytest.approx(1.65), 4],
    ]


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"halls": {"Capacity": [None, 40, 20]}}, [("Z", 20), ("Y", 40)]),
        ({"halls": {"Capacity": [None, 40, 20]}, "split_regions": False}, []),
        ({"halls": {"Minimum": [180, 0, 0]}}, [("Z", 20)]),
        ({"halls": {"Minimum": [0, 0, 60]}}, [("Y", 80)]),
        ({"halls": {"Status": [None, "closed", None]}}, [("Z", 50)]),
        ({"max_physicians": 2}, []),
        ({"assignment": "closest"}, []),
        ({"objective_1": "people served", "max_stations": 1, "radius": 9}, []),
    ],
)
def test_each_is_a_plan_within_the_rules(options, expected):
    assert [(row[0], row[1]) for row in next_stations(**options)] == expected


SMALL = {"towns": {"Population": [1000, 1, 0]}, "doses": 100}


def test_a_region_too_small_for_a_dose_gets_its_nearest_open_station():
    result = solved(**SMALL, radius=5)
    assert result.without_doses[["Region", "Station", "People", "Distance"]].to_numpy().tolist() == [["b", "X", 0, 8]]
    assert result.warnings == (
        "1 region has a demand of 0 and needs no station.",
        "1 region is too small for a dose of its own. Assignments gives 1 region an open station, with 0 people. "
        "For 1 region that is further than 5 km.",
    )
    towns = {"Population": [1000, 1, 1000], "Responsible station": ["X", "Z", "Z"]}
    assert solved(towns, doses=100, assignment="responsible").without_doses["Station"].tolist() == ["Z"]


def test_it_is_on_assignments_and_in_the_report_made_later(tmp_path):
    regions = pd.DataFrame(TOWNS | {"Population": [1000, 1, 1000]})
    distances = pd.DataFrame(ROADS, TOWNS["ID"], HALLS["ID"])
    results = vaxloc.solve(vaxloc.Study(regions, HALLS, distances=distances, doses=100, radius=30))
    path = vaxloc.write(results, tmp_path / "plan.xlsx")
    rows = [(row[1], row[3], row[5]) for row in openpyxl.load_workbook(path)["Assignments"].values]
    assert rows[1:] == [("a", "Y", 50), ("b", "Y", 0), ("c", "Y", 50)]
    page = render_report(restore_results(path)[0])
    assert page == render_report(results) and "Which to open next" in page and '"people":"50 0 50"' in page


def test_one_hall_for_everyone_is_not_passed_in_silence():
    assert solved().warnings[0] == (
        "Nothing limits the journeys or the size of Xhall, so it alone serves 200 people, from up to 25.0 km away. "
        "Set a Radius, or fill in Capacity."
    )
    for options in ({"radius": 30}, {"max_stations": 1}, {"halls": {"Capacity": [500] * 3}}):
        assert not any("Nothing limits" in text for text in solved(**options).warnings)


def test_a_state_without_a_station_is_flagged():
    assert solved(radius=30).warnings == (
        "No station opens in S, so 50 people from there go to another state. To rule that out, set Min stations per "
        "area to 1.",
    )
    assert solved(radius=10).warnings == ()
    assert "counts in that of the nearest region" in solved(radius=30, halls={"State": ["", "", ""]}).warnings[0]


def test_a_plan_that_sets_a_rule_aside_does_not_say_that_it_keeps_all():
    assert "sets aside the Radius for 50 people with no station within it" in status_text(solved(radius=2))
    assert "sets aside Stay in state for 50 people" in status_text(
        solved(halls={"State": ["N"] * 3}, stay_in_state=True)
    )
    assert "sets aside" not in status_text(solved(radius=3))


@pytest.mark.parametrize(
    ("options", "opening", "figure"),
    [
        (
            {"objective_1": "coverage", "coverage_distance": 8, "max_stations": 1},
            "150 of 200 people (75%) are vaccinated within 8 km. 1 station",
            ("Within 8 km", "75%"),
        ),
        (
            {"objective_1": "cost", "cost_per_person_km": 0.25},
            "The plan costs 82.50 per period.",
            ("Cost per period", "82.50"),
        ),
        (
            {"objective_1": "least share served", "max_physicians": 1},
            "At least 50% are served everywhere, by State.",
            ("Served", "100"),
        ),
    ],
)
def test_the_answer_to_the_question_asked_comes_first(options, opening, figure):
    (chapter,) = Report([solved(**options)]).chapters
    assert chapter.answer.startswith(opening)
    assert (chapter.key_figures[0].label, chapter.key_figures[0].value) == figure


def test_the_answer_calls_the_areas_by_the_planners_own_heading():
    options = {"objective_1": "least share served", "max_physicians": 1, "compare_by": "Band"}
    (chapter,) = Report([solved({"Band": ["poor", "poor", "rich"]}, **options)]).chapters
    assert chapter.answer.startswith("At least 50% are served everywhere, by Band.")
