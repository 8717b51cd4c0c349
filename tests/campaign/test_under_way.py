"""Owed second doses, stations with dates, whole containers and steady staff, beside the plainly stated program."""

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from tests.campaign.plain import (
    fewest_at_peaks,
    least_waiting,
    random_campaign,
    uneven_campaign,
    with_containers,
    with_dates,
    with_owed,
)
from tests.campaign.test_search import district, simple, solved
from vaxloc.campaign import owed, search
from vaxloc.campaign.containers import Containers
from vaxloc.campaign.early import early_bound
from vaxloc.campaign.laying import lay
from vaxloc.campaign.stages import best_calendar
from vaxloc.campaign.verify import broken_rule
from vaxloc.engine.clock import Clock
from vaxloc.engine.solvers import Solvers

EVERYTHING = (with_owed, with_dates, with_containers)


def drawn(seed, additions, **size):
    campaign = (uneven_campaign if seed % 5 == 4 else random_campaign)(seed, **size)
    for add in additions:
        campaign = add(campaign, seed)
    return campaign


def standing(campaign, found):
    """The waiting and its bounds, after the lateness if any doses are owed."""
    skipped = campaign.due is None
    return [found.owed.lateness, *found.waiting.tolist()][skipped:], [found.owed.bound, *found.bounds.tolist()][
        skipped:
    ]


def steady(campaign, percent):
    return best_calendar(campaign, Clock.of(3600), 1e-4, Solvers(), slack=Fraction(percent, 100))


def owing(campaign, *due):
    """By week and station, of the one vaccine."""
    owed = np.zeros_like(campaign.due_doses)
    owed[: len(due), :, 0] = due
    return replace(campaign, due=owed)


@pytest.mark.parametrize("seed", range(24))
@pytest.mark.parametrize(
    "additions", [(with_owed,), (with_dates,), (with_containers,), EVERYTHING], ids=["owed", "dates", "packed", "all"]
)
def test_a_small_calendar_is_that_of_the_plain_integer_program(additions, seed):
    campaign = drawn(seed, additions)
    waiting, bounds = standing(campaign, solved(campaign))
    assert waiting == least_waiting(campaign)
    assert np.less_equal(bounds, waiting).all()


@pytest.mark.parametrize("seed", range(10))
def test_pools_and_batches_come_close_and_their_bounds_hold(seed, monkeypatch):
    monkeypatch.setattr(search, "_FIRST_CELLS", 0)
    monkeypatch.setattr(search, "_SLOWDOWN", np.inf)
    monkeypatch.setattr(owed, "_MOST_CELLS", 0)
    monkeypatch.setattr("vaxloc.campaign.whole._MOST_CELLS", 0)
    monkeypatch.setattr("vaxloc.campaign.batches._BATCH", 6)
    campaign = replace(drawn(seed, EVERYTHING, stations=14, people=30_000), physicians=None)
    waiting, bounds = standing(campaign, solved(campaign, cores=2))
    least = np.array(least_waiting(replace(campaign, containers={}), whole=False, given=waiting))
    assert bounds[0] <= waiting[0] <= 1.002 * least[0] + 14 * 6 * campaign.horizon
    assert waiting[1] - least[1] <= 0.04 * campaign.most_waiting[0]
    loose = replace(campaign, containers={})
    waiting, bounds = standing(loose, solved(loose))
    assert (bounds <= np.ceil(least_waiting(loose, whole=False, given=waiting))).all()


@pytest.mark.parametrize("seed", range(40))
def test_any_drafts_are_laid_within_the_rules(seed):
    campaign, random = drawn(seed, EVERYTHING, people=300), np.random.default_rng(seed)
    second = owed.lay_owed(campaign, random.random(campaign.due.shape) * 30)
    draft = random.integers(0, 100, campaign.shape) * campaign.allowed
    assert broken_rule(campaign, lay(campaign.after(second), draft, keeps_draft=seed % 2), second) == ""


@pytest.mark.parametrize("seed", range(12))
def test_the_first_weeks_alone_bound_a_priority(seed):
    campaign = drawn(seed, (with_owed, with_dates))
    least, first = np.array(least_waiting(campaign)), solved(campaign).first
    ranks, clock = range(1, len(least)), Clock.of(3600)
    assert all(early_bound(campaign.owed_first(), first, rank, least, 0, clock) <= least[rank] for rank in ranks)


def test_the_first_weeks_show_the_one_full_station_that_a_pool_hides():
    campaign = simple([[30], [30]], 1000, weeks=8, capacity=[10, 100])
    assert early_bound(campaign, solved(campaign).first, 0, np.array([30]), 0, Clock.of(3600)) == 20 + 10


def test_owed_doses_come_before_any_first_dose_and_are_never_early():
    found = solved(owing(simple([[1000]], 100, interval=3), [150], [0], [70]))
    assert found.owed.second.ravel().tolist() == [100, 50, 70, 0, 0, 0, 0]
    assert (found.owed.lateness, found.owed.bound) == (50, 50)
    assert found.first.ravel().tolist() == [0, 50, 30, 100]


def test_held_back_no_first_dose_is_given_until_all_owed_are_in_stock():
    found = solved(owing(simple([[1000]], 100, interval=3, holds_back=True), [50], [0], [170]))
    assert found.first.ravel().tolist() == [0, 0, 40, 50]


@pytest.mark.parametrize("most_cells", [0, 1000])
def test_stations_share_a_shortage_of_second_doses(most_cells, monkeypatch):
    monkeypatch.setattr(owed, "_MOST_CELLS", most_cells)
    found = solved(owing(simple([[10], [10]], 100, interval=3), [300, 100]))
    assert found.owed.second[:4, :, 0].tolist() == [[75, 25]] * 4


def test_only_owed_doses_are_left_once_the_weeks_are_over():
    found = solved(owing(simple([[1000]], 100, weeks=0, interval=3), [150], [20]))
    assert found.owed.second.ravel().tolist() == [100, 70, 0]
    assert (found.first.size, found.proven.all()) == (0, True)


def test_a_station_that_is_behind_catches_up():
    found = solved(simple([[100], [300]], 100, before=np.array([[200], [0]])))
    assert found.first[:, :, 0, 0].tolist() == [[0, 100], [0, 100], [50, 50], [50, 50]]


def test_a_second_dose_needs_room_at_the_successor():
    is_open = np.array([[week < 2, True] for week in range(4)])
    campaign = simple([[100], [0]], 1000, weeks=2, interval=2, capacity=[100, 30], is_open=is_open)
    assert solved(campaign).first.sum() == 0
    assert solved(replace(campaign, place=np.where(is_open, [0, 1], 1))).first[:, 0].ravel().tolist() == [30, 30]


def test_few_containers_go_whole_to_some_stations_and_none_is_left_half_used():
    containers = {0: Containers(Fraction(10), 2 * np.arange(1, 6))}
    first = solved(simple([[20]] * 5, 20, weeks=5, containers=containers)).first[:, :, 0, 0]
    assert first.sum(axis=1).tolist() == [20] * 5
    assert np.ptp(first.cumsum(axis=0), axis=1).max() == 10


@pytest.mark.parametrize("seed", range(24))
def test_steady_staff_needs_as_few_as_in_the_plain_program(seed):
    campaign = drawn(seed, [(), (with_dates,), (with_containers,)][seed % 3])
    found = steady(campaign, 15)
    most = campaign.most_waiting - [math.ceil(n * Fraction(85, 100)) for n in campaign.spared(found.quickest).tolist()]
    assert (campaign.waiting(found.first) <= most).all()
    fewest = fewest_at_peaks(campaign, most, campaign.load(found.quickest).any(axis=0)) if campaign.staffed.any() else 0
    assert (
        found.peaks.bound <= fewest == found.peaks.after == campaign.staff(campaign.load(found.first)).max(axis=0).sum()
    )


def test_steady_staff_spreads_a_large_delivery_and_treats_stations_alike():
    campaign = simple([[4000], [4000], [8000]], 0, weeks=8, usable=np.full((8, 1), 16_000))
    found = steady(campaign, 25)
    assert found.peaks.before == 1600
    assert found.peaks.bound == found.peaks.after == 320
    assert campaign.staff(campaign.load(found.first)).max(axis=0).tolist() == [80, 80, 160]


def test_steady_staff_keeps_the_owed_doses_on_time():
    campaign = with_owed(district(0, 5), 0)
    campaign = replace(campaign, due=campaign.due // 100)
    found = steady(campaign, 10)
    assert found.owed.lateness == 0
    assert (campaign.spared(found.first) >= 0.9 * campaign.spared(found.quickest)).all()
    assert found.peaks.after <= min(0.9 * found.peaks.before, found.peaks.bound + 5)


@pytest.mark.parametrize(
    ("changes", "second", "rule"),
    [
        ({}, [0, 5, 0], ""),
        ({}, [5, 0, 0], "before it is due"),
        ({}, [0, 5, 1], "before it is due"),
        ({"usable": np.array([[10], [34], [45]])}, [0, 5, 0], "before it can be used"),
        ({"holds_back": True, "usable": np.array([[24], [45], [45]])}, [0, 5, 0], "before it can be used"),
        ({"capacity": np.array([24])}, [0, 5, 0], "capacity"),
        ({"is_open": np.array([[True], [True], [False]])}, [0, 5, 0], "dates"),
        ({"containers": {0: Containers(Fraction(9), np.array([1, 4, 5]))}}, [0, 5, 0], "containers"),
    ],
)
def test_the_verifier_names_each_broken_rule(changes, second, rule):
    campaign = owing(simple([[20]], 0, weeks=2, interval=1, usable=np.array([[10], [35], [50]])), [0], [5])
    found = broken_rule(replace(campaign, **changes), np.full((2, 1, 1, 1), 10), np.array(second)[:, None, None])
    assert rule in found
    assert bool(found) == bool(rule)
