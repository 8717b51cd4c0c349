"""Small random campaigns, and their program stated plainly: a row for each sentence of the rules."""

import itertools
from dataclasses import replace

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from vaxloc.campaign.model import Campaign


def random_campaign(seed, stations=None, people=30):
    random = np.random.default_rng(seed)
    stations = stations or int(random.integers(1, 5))
    weeks, groups, vaccines = (int(random.integers(1, most + 1)) for most in (7, 3, 3))
    interval = random.integers(0, 4, vaccines)
    horizon, weekly = weeks + interval.max(), people * stations * groups / weeks / vaccines
    arrivals = random.uniform(0, 2 * weekly, (horizon, vaccines)) * (random.random((horizon, vaccines)) < 0.7)
    allowed = random.random((groups, vaccines)) < 0.7
    allowed[np.arange(groups), random.integers(0, vaccines, groups)] = True
    per_physician = int(random.integers(1, 8)) * people // 30
    return Campaign(
        weeks=weeks,
        willing=random.integers(0, people, (stations, groups)) * (random.random((stations, groups)) < 0.9),
        capacity=np.where(random.random(stations) < 0.6, random.integers(0, people // 2, stations), 10**12),
        staffed=(np.arange(stations) > 0) | (random.random() < 0.8),
        rank=np.unique(random.integers(0, 3, groups), return_inverse=True)[1],
        allowed=allowed,
        interval=interval,
        usable=arrivals.cumsum(axis=0).astype(np.int64),
        per_physician=np.full(stations, per_physician),
        physicians=np.full(horizon, random.integers(0, 2 * stations + 2)) if random.random() < 0.4 else None,
        holds_back=bool(random.random() < 0.3),
    )


def uneven_campaign(seed, stations=None, people=30):
    """Each station has its own rate, and physicians are short."""
    campaign, random = random_campaign(seed, stations or 2 + seed % 3, people), np.random.default_rng([seed, 1])
    campaign = replace(campaign, per_physician=random.integers(people // 30, people // 3, len(campaign.capacity)))
    needed = campaign.staff(np.minimum(campaign.room, campaign.willing.sum(axis=1) // campaign.weeks)).sum()
    return replace(campaign, physicians=np.full(campaign.horizon, 1 + int(needed * random.uniform(0.1, 0.7))))


def joined_campaign(seed):
    """Three vaccines of one dose, of which the first two may be given together, and so may all three."""
    campaign, random = random_campaign(seed), np.random.default_rng([seed, 2])
    weeks, _, groups, _ = campaign.shape
    allowed = random.random((groups, 5)) < 0.3
    allowed[np.arange(groups), random.integers(2, 5, groups)] = True
    arrivals = random.uniform(0, 1.5 * campaign.willing.sum() / weeks, (weeks, 3)) * (random.random((weeks, 3)) < 0.7)
    return replace(
        campaign,
        allowed=allowed,
        interval=np.zeros(5, dtype=np.int64),
        usable=arrivals.cumsum(axis=0).astype(np.int64),
        physicians=None if campaign.physicians is None else campaign.physicians[:weeks],
        contents=np.array([[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 0], [1, 1, 1]], bool),
    )


def least_waiting(campaign, *, whole=True, given=None):
    """For each priority in turn: given the best of the earlier ones, or their waiting in `given`."""
    c, (weeks, stations, groups, vaccines) = campaign, campaign.shape
    doses = list(itertools.product(range(weeks), range(stations), range(groups), range(vaccines)))
    shifts = list(itertools.product(range(c.horizon), range(stations)))
    rules = []

    def row(dose=lambda t, i, g, v: 0, staff=lambda t, i: 0):
        return np.array([*(dose(*key) for key in doses), *(staff(*key) for key in shifts)], dtype=float)

    def second(t, v):
        return t + c.interval[v] if c.interval[v] else np.inf

    contents = np.eye(vaccines) if c.contents is None else c.contents
    for week, vaccine in itertools.product(range(c.horizon), range(c.usable.shape[1])):

        def drawn(t, i, g, v, week=week, vaccine=vaccine):
            is_second_drawn = (t if c.holds_back and c.interval[v] else second(t, v)) <= week
            return contents[v, vaccine] * (int(t <= week) + int(is_second_drawn))

        rules.append((row(drawn), c.usable[week, vaccine]))
    for shift in shifts:
        load = row(lambda t, i, g, v, shift=shift: shift in ((t, i), (second(t, v), i)))
        rules.append((load, c.capacity[shift[1]]))
        if c.staffed[shift[1]]:
            rules.append((load - c.per_physician[shift[1]] * row(staff=lambda *key, shift=shift: key == shift), 0))
    for week in range(c.horizon if c.physicians is not None else 0):
        rules.append((row(staff=lambda t, i, week=week: t == week), c.physicians[week]))
    for key in itertools.product(range(stations), range(groups)):
        rules.append((row(lambda t, i, g, v, key=key: (i, g) == key), c.willing[key]))
    rules.append((row(lambda t, i, g, v: not c.allowed[g, v]), 0))

    waiting = []
    for rank in range(c.ranks):
        everyone = weeks * c.willing[:, c.rank == rank].sum()
        spared = row(lambda t, i, g, v, rank=rank: (c.rank[g] == rank) * (weeks - t))
        rows = LinearConstraint(np.array([each for each, _ in rules]), ub=[most for _, most in rules])
        found = milp(-spared, constraints=rows, integrality=int(whole), bounds=Bounds(0), options={"mip_rel_gap": 0})
        waiting.append(round(everyone + found.fun) if whole else everyone + found.fun)
        rules.append((-spared, (waiting[-1] if given is None else given[rank]) - everyone + 1e-6))
    return waiting
