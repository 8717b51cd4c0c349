"""Small random campaigns, and their program stated plainly: a row for each sentence of the rules."""

import itertools
from dataclasses import replace
from fractions import Fraction

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from vaxloc.campaign.containers import Containers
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


def with_owed(campaign, seed):
    """Second doses fall due within each vaccine's interval, and many at once."""
    random = np.random.default_rng([seed, 3])
    week = np.arange(campaign.horizon)[:, None, None]
    most = max(campaign.willing.max(), 4) * np.where(week == 0, 0.5, 0.2)
    due = random.random(campaign.due_doses.shape) * most * (week < campaign.interval)
    before = random.integers(0, campaign.willing + 1)
    return replace(campaign, due=due.astype(np.int64), before=before)


def with_dates(campaign, seed):
    """Some stations close. Most pass their people to the next, which may open late."""
    random, stations = np.random.default_rng([seed, 4]), len(campaign.capacity)
    week = np.arange(campaign.horizon)[:, None]
    until = np.where(random.random(stations) < 0.5, random.integers(0, campaign.horizon, stations), campaign.horizon)
    opens = random.integers(0, 3, stations) * (random.random(stations) < 0.2)
    place = np.tile(np.arange(stations), (campaign.horizon, 1))
    for station in np.flatnonzero(random.random(stations - 1) < 0.8):
        place[(place == station) & (week > until[station])] = station + 1
    return replace(campaign, place=place, is_open=(opens <= week) & (week <= until))


def with_containers(campaign, seed):
    random, containers = np.random.default_rng([seed, 5]), {}
    for stock, usable in enumerate(campaign.usable.T):
        yields = int(random.choice([1, 2, 5, 6])) * Fraction(int(random.choice([100, 90, 75])), 100)
        containers[stock] = Containers(yields, usable * yields.denominator // yields.numerator)
    return replace(campaign, containers=containers)


class Plain:
    def __init__(self, campaign, *, whole=True):
        self.c, self.whole, self.columns, self.rules = campaign, whole, {}, []
        c, (weeks, stations, groups, vaccines) = campaign, campaign.shape
        every_week, contents = range(c.horizon), np.eye(vaccines) if c.contents is None else c.contents
        self.first = list(itertools.product(range(weeks), range(stations), range(groups), range(vaccines)))
        self.owed = [] if c.due is None else list(itertools.product(every_week, range(stations), range(vaccines)))
        visits = [(("first", t, i, g, v), t, i, v) for t, i, g, v in self.first]
        visits += [(("first", t, i, g, v), t + c.interval[v], i, v) for t, i, g, v in self.first if c.interval[v]]
        visits += [(("owed", t, i, v), t, i, v) for t, i, v in self.owed]
        visits = [(key, t, i if c.place is None else c.place[t, i], v) for key, t, i, v in visits]

        for week, stock in itertools.product(every_week, range(c.usable.shape[1])):
            so_far = [(key, i) for key, t, i, v in visits if t <= week and contents[v, stock]]
            self.require([(key, 1) for key, _ in so_far], c.usable[week, stock])
            if c.holds_back:
                begun = [
                    (key, 1) for key, _, _, v in visits if key[0] == "first" and key[1] <= week and contents[v, stock]
                ]
                all_owed = 0 if c.due is None else c.due[:, :, stock].sum()
                self.require(begun, max(c.usable[week, stock] - all_owed, 0))
            if containers := c.containers.get(stock):
                for station in range(stations):
                    sent = ("sent", week, station, stock), -float(containers.yields)
                    self.require([sent, *((key, 1) for key, i in so_far if i == station)], 0)
                self.require([(("sent", week, i, stock), 1) for i in range(stations)], containers.at_hand[week])
        for shift in itertools.product(every_week, range(stations)):
            load, station = [(key, 1) for key, t, i, _ in visits if (t, i) == shift], shift[1]
            self.require(load, c.capacity[station] if c.is_open is None or c.is_open[shift] else 0)
            if c.staffed[station]:
                self.require([*load, (("staff", *shift), -c.per_physician[station])], 0)
                self.require([(("staff", *shift), 1), (("peak", station), -1)], 0)
        for week in every_week if c.physicians is not None else []:
            self.require([(("staff", week, i), 1) for i in range(stations)], c.physicians[week])
        for line in itertools.product(range(stations), range(groups)):
            self.require([(("first", *key), 1) for key in self.first if key[1:3] == line], c.willing[line])
        self.require([(("first", *key), 1) for key in self.first if not c.allowed[key[2:]]], 0)
        for week, i, v in self.owed:
            self.require([(("owed", t, i, v), 1) for t in range(week + 1)], c.due[: week + 1, i, v].sum())

    def require(self, terms, most):
        self.rules.append(([(self.columns.setdefault(key, len(self.columns)), n) for key, n in terms], most))

    def least(self, terms):
        self.require(terms, np.inf)
        matrix = np.zeros((len(self.rules), len(self.columns)))
        for row, (entries, _) in enumerate(self.rules):
            for column, n in entries:
                matrix[row, column] += n
        rows = LinearConstraint(matrix, ub=[most for _, most in self.rules])
        options = {"mip_rel_gap": 0}
        found = milp(matrix[-1], constraints=rows, integrality=int(self.whole), bounds=Bounds(0), options=options)
        return round(found.fun) if self.whole else found.fun

    def waiting(self):
        """As a number and terms to add to it: of any owed doses, and then of each priority."""
        c = self.c
        if c.due is not None:
            yield c.due.cumsum(axis=0).sum(), [(("owed", t, i, v), t - c.horizon) for t, i, v in self.owed]
        for rank in range(c.ranks):
            terms = [(("first", *key), key[0] - c.weeks) for key in self.first if c.rank[key[2]] == rank]
            yield c.weeks * c.willing[:, c.rank == rank].sum(), terms


def least_waiting(campaign, *, whole=True, given=None):
    """For each priority in turn: given the best of the earlier ones, or their waiting in `given`.

    With owed doses, their lateness comes first.
    """
    plain, waiting = Plain(campaign, whole=whole), []
    for rank, (everyone, terms) in enumerate(plain.waiting()):
        waiting.append(everyone + plain.least(terms))
        plain.require(terms, (waiting[-1] if given is None else given[rank]) - everyone + 1e-6)
    return waiting


def fewest_at_peaks(campaign, most_waiting, has_work):
    plain, stations = Plain(campaign), np.flatnonzero(campaign.staffed).tolist()
    for (everyone, terms), most in zip(plain.waiting(), most_waiting, strict=True):
        plain.require(terms, most - everyone + 1e-6)
    for station in stations:
        plain.require([(("peak", station), -1)], -int(has_work[station]))
    return plain.least([(("peak", station), 1) for station in stations])
