"""The search beside the plainly stated program, and what it promises beyond the least waiting."""

from dataclasses import replace

import numpy as np
import pytest

from tests.campaign.plain import least_waiting, random_campaign, uneven_campaign
from vaxloc.campaign import search
from vaxloc.campaign.laying import lay
from vaxloc.campaign.limits import Limit, held_back
from vaxloc.campaign.model import Campaign
from vaxloc.campaign.pools import pooled
from vaxloc.campaign.stages import best_calendar
from vaxloc.campaign.verify import broken_rule
from vaxloc.engine.clock import Clock
from vaxloc.engine.solvers import Solvers


def solved(campaign, gap=1e-4, stop=None, cores=1, solver="automatic"):
    return best_calendar(campaign, Clock.of(3600, stop), gap, Solvers(solver), cores)


def simple(willing, weekly, weeks=4, interval=0, capacity=10**9, **more):
    """One vaccine, which arrives at the same rate every week."""
    willing = np.array(willing)
    stations, groups = willing.shape
    return Campaign(
        **{
            "weeks": weeks,
            "willing": willing,
            "capacity": np.broadcast_to(capacity, stations),
            "staffed": np.ones(stations, bool),
            "rank": np.arange(groups),
            "allowed": np.ones((groups, 1), bool),
            "interval": np.array([interval]),
            "usable": weekly * np.arange(1, weeks + interval + 1)[:, None],
            "per_physician": np.full(stations, 10),
        }
        | more
    )


def district(seed, stations):
    """Three age groups, a rising supply, and halls that fill up."""
    random, weeks = np.random.default_rng(seed), 30
    people = random.lognormal(10, 0.6, stations)
    willing = people[:, None] * [0.07, 0.2, 0.4] * random.lognormal(0, 0.2, (stations, 3))
    week = np.arange(weeks + 3)
    arrivals = np.stack([np.minimum(0.01 + 0.003 * week, 0.06), (week > 8) * 0.015], axis=1) * people.sum()
    return Campaign(
        weeks=weeks,
        willing=willing.astype(np.int64),
        capacity=(people * random.uniform(0.05, 0.12, stations)).astype(np.int64),
        staffed=np.ones(stations, bool),
        rank=np.arange(3),
        allowed=np.array([[True, False], [True, True], [True, True]]),
        interval=np.array([3, 0]),
        usable=(arrivals * random.uniform(0.5, 1.5, arrivals.shape)).cumsum(axis=0).astype(np.int64),
        per_physician=np.full(stations, 250),
    )


@pytest.mark.parametrize(
    ("draw", "seed", "solver"),
    [(random_campaign, seed, "automatic") for seed in range(50)]
    + [(uneven_campaign, seed, "automatic" if seed % 4 else "HiGHS") for seed in range(20)],
)
def test_a_small_calendar_is_that_of_the_plain_integer_program(draw, seed, solver):
    campaign = draw(seed)
    found = solved(campaign, solver=solver)
    assert found.waiting.tolist() == found.bounds.tolist() == least_waiting(campaign)
    assert found.proven.all()


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("stations_at_once", [1, 3600], ids=["pools in batches", "stations in batches"])
def test_pools_and_batches_come_close_and_their_bounds_hold(seed, stations_at_once, monkeypatch):
    monkeypatch.setattr(search, "_FIRST_CELLS", 0)
    monkeypatch.setattr(search, "_SLOWDOWN", np.inf)
    monkeypatch.setattr(search, "_STATIONS_PER_SECOND", stations_at_once / 3600)
    monkeypatch.setattr("vaxloc.campaign.batches._BATCH", 6)
    campaign = replace(random_campaign(seed, stations=14, people=30_000), physicians=None)
    found = solved(campaign, cores=2)
    least = np.array(least_waiting(campaign, whole=False, given=found.waiting))
    assert (found.bounds <= np.ceil(least)).all()
    assert found.waiting[0] - least[0] <= 0.02 * campaign.most_waiting[0]


@pytest.mark.parametrize("seed", range(8))
def test_pools_of_stations_with_different_rates_bound_every_calendar(seed):
    campaign = uneven_campaign(seed, stations=4)
    least = least_waiting(campaign)
    for pool in (pooled(campaign, count) for count in (1, 2, 4)):
        relaxation = search.PoolRelaxation(campaign, pool, search.possible_cells(campaign, pool))
        bounds = [relaxation.least_waiting(rank, np.array(least), Clock.of(3600)) for rank in range(campaign.ranks)]
        assert (np.array(bounds) <= least).all()


@pytest.mark.parametrize("seed", range(4))
def test_batches_come_close_with_different_rates(seed, monkeypatch):
    monkeypatch.setattr(search, "_FIRST_CELLS", 0)
    monkeypatch.setattr(search, "_SLOWDOWN", np.inf)
    monkeypatch.setattr("vaxloc.campaign.batches._BATCH", 6)
    campaign = uneven_campaign(seed, stations=14, people=30_000)
    campaign = replace(campaign, per_physician=campaign.per_physician // 50, physicians=campaign.physicians * 30)
    found = solved(campaign)
    least = least_waiting(campaign, whole=False, given=found.waiting)
    assert found.waiting[0] - least[0] <= 0.02 * campaign.most_waiting[0]


def test_scarce_physicians_go_where_they_are_fastest():
    campaign = simple([[60], [60]], 1000, per_physician=np.array([10, 30]), physicians=np.full(4, 1))
    assert solved(campaign).first[:, :, 0, 0].tolist() == [[0, 30], [0, 30], [10, 0], [10, 0]]
    assert "physicians" in broken_rule(campaign, solved(campaign).first[:, ::-1])


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize("draw", [random_campaign, uneven_campaign])
def test_any_draft_is_laid_within_the_rules(draw, seed):
    campaign = draw(seed, people=300)
    draft = np.random.default_rng(seed).integers(0, 100, campaign.shape) * campaign.allowed
    assert broken_rule(campaign, lay(campaign, draft)) == ""


def test_a_stopped_search_has_a_calendar_and_claims_nothing():
    found = solved(district(0, 4), stop=lambda: True)
    assert found.first.sum() > 0
    assert not found.proven.any()


def test_a_first_dose_whose_second_cannot_be_supplied_is_not_given():
    campaign = simple([[100]], 0, weeks=2, interval=3, usable=np.array([[10], [10], [10], [12], [12]]))
    assert solved(campaign).first.ravel().tolist() == [6, 0]


def test_holding_back_halves_the_first_weeks():
    campaign = simple([[1000]], 100, interval=2)
    assert solved(campaign).first.ravel().tolist() == [100, 100, 0, 0]
    assert solved(replace(campaign, holds_back=True)).first.ravel().tolist() == [50, 50, 50, 50]


def test_stations_and_groups_of_equal_priority_are_equally_far_along():
    campaign = simple([[700, 300], [70, 30], [3500, 1500], [7, 3]], 611, weeks=8, rank=np.array([0, 0]))
    so_far = solved(campaign).first.sum(axis=3).cumsum(axis=0)
    fair = campaign.willing * np.arange(1, 9)[:, None, None] / 10
    assert abs(so_far - fair).max() < 2


def test_a_station_that_cannot_finish_keeps_its_share_of_the_doses():
    campaign = simple([[8000], [2000]], 100, capacity=[80, 10**9])
    assert solved(campaign).first[:, :, 0, 0].tolist() == [[80, 20]] * 4


def test_a_city_does_not_get_the_doses_of_many_villages():
    first = solved(simple([[5000], *[[5]] * 1000], 500, weeks=1)).first[0, :, 0, 0]
    assert (first[0], first[1:].max()) == (250, 1)


def test_a_small_station_runs_ahead_only_as_far_as_it_must_and_the_others_stay_level():
    campaign = simple([[400], [600], [3000]], 1000, capacity=[100, 10**6, 10**6], weeks=5)
    assert solved(campaign).first[:4, :, 0, 0].tolist() == [[100, 150, 750]] * 4
    campaign = replace(campaign, capacity=np.array([80, 10**6, 10**6]))
    so_far = solved(campaign).first[:, :, 0, 0].cumsum(axis=0)
    assert so_far[:, 0].tolist() == [80, 160, 240, 320, 400]
    assert abs(so_far[:, 1] / 600 - so_far[:, 2] / 3000).max() < 0.005


def test_a_shortage_of_physicians_is_shared_in_turns():
    campaign = simple([[100]] * 4, 1000, weeks=8, physicians=np.full(8, 2))
    so_far = solved(campaign).first[:, :, 0, 0].cumsum(axis=0)
    assert so_far.sum(axis=1).tolist() == list(range(20, 161, 20))
    assert np.ptp(so_far, axis=1).max() <= 10


@pytest.mark.parametrize("seed", range(6))
def test_rounding_does_not_leave_a_handful_of_people_for_later_weeks(seed):
    campaign = district(seed, 4)
    pool = np.arange(4)
    guide = search.PoolRelaxation(campaign, pool, search.possible_cells(campaign, pool)).guide(Clock.of(3600))
    left, in_fractions = (
        campaign.willing.sum(axis=0) - doses.sum(axis=(1, 3)).cumsum(axis=0)
        for doses in (solved(campaign).first, guide.doses)
    )
    assert ((left > 0).sum(axis=0) <= (in_fractions > 0.01).sum(axis=0)).all()


def test_stations_that_need_equally_long_share_a_pool():
    campaign = simple([[100], [200], [100], [50], [100]], 1, capacity=[50, 100, 10**9, 10**12, 100])
    pool = pooled(replace(campaign, staffed=np.arange(5) < 4), 2)
    assert pool[0] == pool[1] != pool[2] == pool[3]
    assert pool[4] not in pool[:4]


@pytest.mark.parametrize(
    ("changes", "limit"),
    [
        ({"weekly": 30}, Limit.SUPPLY),
        ({"weekly": 90, "capacity": 30}, Limit.CAPACITY),
        ({"weekly": 90, "physicians": np.full(4, 3)}, Limit.PHYSICIANS),
    ],
)
def test_those_who_wait_are_counted_under_what_holds_them_back(changes, limit):
    campaign = simple([[100]], **changes)
    people = held_back(campaign, solved(campaign).first)[:, 0]
    assert people[:, limit].tolist() == people.sum(axis=1).tolist() == [70, 40, 10, 0]


def test_doses_that_are_owed_as_second_ones_are_no_supply():
    campaign = simple([[100]], 0, weeks=2, interval=3, usable=np.full((5, 1), 20))
    assert held_back(campaign, solved(campaign).first)[:, 0, Limit.SUPPLY].tolist() == [90, 90]


@pytest.mark.parametrize(
    ("changes", "rule"),
    [
        ({}, ""),
        ({"willing": np.array([[19]])}, "willing"),
        ({"allowed": np.array([[False]])}, "vaccines"),
        ({"usable": np.array([[10], [30], [39]])}, "before it can be used"),
        ({"holds_back": True}, "before it can be used"),
        ({"capacity": np.array([19])}, "capacity"),
        ({"physicians": np.array([2, 1, 2])}, "physicians"),
        ({"weeks": 3}, "whole numbers"),
    ],
)
def test_the_verifier_names_each_broken_rule(changes, rule):
    campaign = simple([[20]], 0, weeks=2, interval=1, capacity=20, usable=np.array([[10], [30], [40]]))
    found = broken_rule(replace(campaign, **changes), np.full((2, 1, 1, 1), 10))
    assert rule in found
    assert bool(found) == bool(rule)


def test_a_solver_that_gives_up_is_noted_and_one_that_is_stopped_is_not(monkeypatch):
    campaign = simple([[30], [50]], 10)
    assert solved(campaign).failed_methods == solved(campaign, stop=lambda: True).failed_methods == ()
    monkeypatch.setattr("vaxloc.campaign.relaxation.solve_linear", lambda milp, clock, vertex=True: None)
    assert solved(campaign).failed_methods == ("calendar: the solver gave up on the relaxation",)
