from collections import Counter

import numpy as np
import pytest

from tests.results.made import NEARER, REGIONS, TRIPS, impossible, made
from vaxloc.results.compare import compare, compare_all
from vaxloc.views.comparison import change_text


def test_against_the_first_by_hand():
    change = compare(made(), made(NEARER, name="Three"))
    assert (change.opened, change.closed, change.physicians, change.further, change.nearer) == (
        ("North school",),
        (),
        0,
        0,
        200,
    )
    assert change_text(change) == (
        "It adds 1 station: North school. 200 people travel less far. The mean journey is 3.3 km shorter."
    )
    back = compare(made(NEARER), made())
    assert (back.closed, back.further, back.nearer) == (("North school",), 200, 0)


def test_the_baseline_is_the_first_scenario_with_a_plan():
    changes = compare_all([impossible(), made(), made([], status="no plan"), made(NEARER)])
    assert [change and change.baseline for change in changes] == [None, None, None, "Base"]


def test_more_doses_on_the_same_journeys_move_nobody():
    change = compare(made(), made([(*pair, 2 * people, km) for *pair, people, km in TRIPS]))
    assert (change.people, change.further, change.nearer) == (1000, 0, 0)


def test_minutes_are_not_compared_with_kilometres():
    change = compare(made(), made(NEARER, straight_lines=False, settings={"distance_unit": "min"}))
    assert (change.further, change.mean_journey, change.opened) == (None, None, ("North school",))


@pytest.mark.parametrize("seed", range(30))
def test_split_regions_equal_pairing_people_one_by_one(seed):
    random = np.random.default_rng(seed)

    def trips():
        pairs = [(region[0], station) for region in REGIONS for station in "ABC" if random.random() < 0.6]
        return [(*pair, int(random.integers(1, 6)), float(random.integers(0, 5))) for pair in pairs]

    def journeys(plan, region):
        return Counter(km for home, _, people, km in plan if home == region for _ in range(people))

    old, new, extra = trips(), trips(), []
    for region, *_ in REGIONS:
        before, after = journeys(old, region), journeys(new, region)
        moved = zip(sorted((before - after).elements()), sorted((after - before).elements()), strict=False)
        extra += [now - then for then, now in moved]
    change = compare(made(old), made(new))
    assert (change.further, change.nearer) == (sum(km > 0 for km in extra), sum(km < 0 for km in extra))
