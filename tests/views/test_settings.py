import pytest

from tests.results.made import made
from vaxloc.views.settings import differences, settings_used


def results(*scenarios):
    return [made(settings=settings) for settings in scenarios]


@pytest.mark.parametrize(
    ("given", "name", "shown"),
    [
        ({"serve_at_least": 90.0}, "Serve at least %", ["100", "90"]),
        ({"beyond_radius": "stop"}, "Beyond radius", ["nearest station", "stop"]),
        ({"vaccinations_per_mobile_team": 80}, "Vaccinations per mobile team", ["250", "80"]),
        ({"compare_by": "Band"}, "Compare by", ["State", "Band"]),
        ({"distance_unit": "mi"}, "Distance unit", ["km", "mi"]),
        ({"weeks": 4, "supply": 50.0}, "Weeks", ["no calendar", "4"]),
        ({"weeks": 4, "supply": 50.0}, "Supply %", ["not used", "50"]),
        ({"assignment": "closest"}, "Time limit", ["60 s", "not used"]),
    ],
)
def test_a_blank_shows_the_value_in_force_and_not_its_help(given, name, shown):
    assert dict(settings_used(results({}, given)))[name] == shown


def test_settings_that_no_scenario_heeds_are_left_out():
    rows = dict(settings_used(results({"assignment": "closest", "gap": 5.0, "supply": 50.0, "ferries": False})))
    assert list(rows) == ["Doses", "Vaccinations per physician", "Radius", "Objectives", "Assignment"]


def test_differences_are_from_the_first_scenario():
    base = {"radius": 30.0, "staff_name": "nurse"}
    changes = [
        {"radius": None, "max_physicians": 9},
        {"assignment": "closest"},
        {"objective_1": "physicians", "objective_1_slack": 10.0, "objective_2": "distance"},
        {"vaccinations_per_physician": 100},  # and so per mobile team, which is no difference of its own
        {"title": "Other", "serve_at_least": 100.0},
    ]
    assert differences(results(base, *(base | change for change in changes))) == [
        [],
        [("Radius", "no limit"), ("Max nurses", "9")],
        [("Assignment", "closest")],
        [("Objectives", "nurses (10% slack), then total travel")],
        [("Vaccinations per nurse", "100")],
        [],
    ]
