"""Vaccines that are given at one visit, and the trimming of staff."""

from dataclasses import replace

import numpy as np
import pytest

from tests.campaign.plain import joined_campaign, least_waiting, random_campaign
from vaxloc.campaign.model import Campaign
from vaxloc.campaign.stages import best_calendar
from vaxloc.campaign.trimming import trimmed
from vaxloc.campaign.verify import broken_rule
from vaxloc.engine.clock import Clock
from vaxloc.engine.solvers import Solvers


@pytest.mark.parametrize("seed", range(25))
def test_joined_vaccines_wait_as_little_as_in_the_plain_program(seed):
    campaign = joined_campaign(seed)
    found = best_calendar(campaign, Clock.of(1e6), 0, Solvers())
    assert found.waiting.tolist() == least_waiting(campaign)
    assert (found.bounds <= found.waiting).all()


def two_stations(**changes):
    ones = np.ones(2, dtype=np.int64)
    campaign = Campaign(
        2,
        1000 * ones[:, None],
        1000 * ones,
        ones > 0,
        ones[:1] - 1,
        np.ones((1, 1), bool),
        ones[:1] - 1,
        1000 * ones[:, None],
        100 * ones,
    )
    return replace(campaign, **changes)


def test_the_check_takes_a_dose_from_each_stock():
    both = two_stations(contents=np.ones((1, 2), bool), usable=np.array([[9, 5], [9, 5]]))
    first = np.zeros(both.shape, dtype=np.int64)
    first[0, 0] = 5
    assert not broken_rule(both, first)
    first[1, 1] = 1
    assert "before it can be used" in broken_rule(both, first)


def test_a_handful_change_weeks_where_that_saves_a_physician():
    first = np.array([[301, 150], [295, 150]]).reshape(2, 2, 1, 1)
    assert trimmed(two_stations(), first)[:, :, 0, 0].tolist() == [[300, 151], [296, 149]]
    full = two_stations(capacity=np.array([301, 150]))
    assert (trimmed(full, first) == first).all()


@pytest.mark.parametrize("seed", range(12))
def test_trimming_keeps_the_rules_and_every_weeks_doses(seed):
    campaign = random_campaign(seed, stations=6, people=3000)
    campaign = replace(campaign, per_physician=campaign.per_physician // 20, physicians=None)
    first = best_calendar(campaign, Clock.of(0), 0, Solvers()).first
    after = trimmed(campaign, first)
    assert not broken_rule(campaign, after)
    assert (after.sum(axis=1) == first.sum(axis=1)).all() and (after.sum(axis=0) == first.sum(axis=0)).all()
    assert (campaign.staff(campaign.load(after)) <= campaign.staff(campaign.load(first))).all()
