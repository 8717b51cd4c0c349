"""Random campaigns under way, from the planner's rows to the result sheets, beside the rules stated plainly."""

import datetime
import math
from collections import Counter
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import vaxloc
from tests.campaign.plain import least_waiting
from vaxloc.campaign.containers import Containers
from vaxloc.campaign.model import Campaign
from vaxloc.results import tables
from vaxloc.results.costs import costs_by_area
from vaxloc.results.result import table_of

HALLS, GROUPS, VACCINES = ["A", "B", "C", "D"], ["Old", "Young"], ["Alba", "Bora"]
TOWNS_AT, HALLS_AT = [0, 10, 25], [0, 10, 25, 60]  # along one road; D is nobody's nearest
MONDAY, RATE, WAGE = datetime.date(2027, 1, 4), 4, 100


class Drawn:
    def __init__(self, seed):
        random = self.random = np.random.default_rng(seed)
        self.start = int(random.integers(2, 5))
        self.weeks, self.holds_back = self.start + int(random.integers(1, 4)), bool(random.random() < 0.4)
        self.interval = [int(random.integers(1, 4)), int(random.choice([0, 2]))]
        self.last = self.weeks + max(self.interval)
        self.wastage, self.size = random.choice([0, 20], 2).tolist(), random.choice([1, 1, 3], 2).tolist()
        self.counted = [int(random.integers(0, 20)) if random.random() < 0.5 else None for _ in VACCINES]
        self.people, self.capacity = random.integers(20, 30, (3, 2)), random.integers(5, 20, 4).tolist()
        self.delivered = random.integers(0, 30, (self.last, 2)) * (random.random((self.last, 2)) < 0.8) + 1
        self.first = random.integers(0, 4, (self.start - 1, 3, 2, 2))
        self.second = np.zeros_like(self.first)
        self.second[-1] = random.integers(0, self.first.sum(axis=0) + 1) * (np.array(self.interval) > 0)
        self.closing, self.until = int(random.integers(0, 3)), self.start + int(random.integers(0, 3))
        self.is_named, self.opens = bool(random.random() < 0.5), self.until + int(random.integers(0, 3))
        others = [hall for hall in range(3) if hall != self.closing]
        self.heir = 3 if self.is_named else min(others, key=lambda hall: abs(HALLS_AT[hall] - TOWNS_AT[self.closing]))

    def when(self, week):
        """As a number, or as any of its days."""
        day = MONDAY + datetime.timedelta(weeks=week - 1, days=int(self.random.integers(0, 7)))
        return day if self.random.random() < 0.5 else week

    def study(self):
        stations = [
            {"ID": hall, "Capacity": n, "State": "NNSS"[at], "Opening cost": 7 + at}
            for at, (hall, n) in enumerate(zip(HALLS, self.capacity, strict=True))
        ]
        stations[self.closing] |= {"Until week": self.when(self.until), "Successor": "D" if self.is_named else None}
        stations[3]["From week"] = self.when(self.opens)
        columns = {"Weeks to second dose": self.interval, "Wastage %": self.wastage, "Doses per container": self.size}
        return vaxloc.Study(
            pd.DataFrame(self.people, columns=GROUPS).assign(ID=list("abc"), Population=100),
            pd.DataFrame(stations),
            distances=pd.DataFrame(abs(np.subtract.outer(TOWNS_AT, HALLS_AT)), list("abc"), HALLS),
            groups={"Group": GROUPS, "Priority": [1, 2]},
            vaccines={"Vaccine": VACCINES, **columns, "Stock counted": self.counted},
            deliveries=[
                {"Week": self.when(week + 1), "Vaccine": VACCINES[v], "Doses": n}
                for (week, v), n in np.ndenumerate(self.delivered)
            ],
            doses_given=[
                {"Week": self.when(t + 1), "Station": HALLS[i], "Group": GROUPS[g], "Vaccine": VACCINES[v]}
                | {"First doses": n, "Second doses": self.second[t, i, g, v]}
                for (t, i, g, v), n in np.ndenumerate(self.first)
            ],
            items=[{"Item": "Syringe", "Per": "dose", "Extra %": 10, "Price": 2}],
            format_version=2,
            assignment="closest",
            doses=30,
            weeks=self.weeks,
            start_date=MONDAY,
            second_doses="hold back" if self.holds_back else "plan ahead",
            vaccinations_per_physician=RATE,
            cost_per_physician=WAGE,
            gap=0,
            time_limit=3600,
        )

    def owed(self):
        """By the week in which they fell due, hall and vaccine."""
        owed = Counter()
        for i, g, v in np.ndindex(self.first.shape[1:]):
            given = self.second[:, i, g, v].sum()
            for week, n in enumerate(self.first[:, i, g, v].tolist(), 1):
                owed[week + self.interval[v], i, v] += (n - min(n, given)) * bool(self.interval[v])
                given -= min(n, given)
        return owed

    def sent(self, v):
        """The most by each week, before wastage."""
        kept, given = Fraction(100 - self.wastage[v], 100), int((self.first + self.second)[..., v].sum())
        stock = max(int(self.delivered[: self.start - 1, v].sum()) - given / kept, 0)
        stock = stock if self.counted[v] is None else self.counted[v]
        return kept, [stock + Fraction(int(n)) for n in self.delivered[self.start - 1 :, v].cumsum()]

    def campaign(self):
        weeks, sent = np.arange(self.start, self.last + 1), [self.sent(v) for v in range(2)]
        due, is_open, place = (
            np.zeros((len(weeks), 4, 2), int),
            np.ones((len(weeks), 4), bool),
            np.tile(range(4), (len(weeks), 1)),
        )
        for (week, i, v), n in self.owed().items():
            due[max(week - self.start, 0), i, v] += n
        is_open[:, self.closing], is_open[:, 3] = weeks <= self.until, weeks >= self.opens
        place[weeks > self.until, self.closing] = self.heir
        return Campaign(
            weeks=self.weeks - self.start + 1,
            willing=np.vstack([self.people - self.first.sum(axis=(0, 3)), [0, 0]]),
            capacity=np.array(self.capacity),
            staffed=np.ones(4, bool),
            rank=np.arange(2),
            allowed=np.ones((2, 2), bool),
            interval=np.array(self.interval),
            usable=np.array([[math.floor(kept * n) for n in most] for kept, most in sent]).T,
            per_physician=np.full(4, RATE),
            holds_back=self.holds_back,
            containers={
                v: Containers(kept * self.size[v], np.array([n // self.size[v] for n in most]))
                for v, (kept, most) in enumerate(sent)
            },
            is_open=is_open,
            place=place,
            due=due,
        )


@pytest.mark.parametrize("seed", range(20))
def test_the_sheets_are_those_of_the_plain_program(seed):
    drawn = Drawn(seed)
    (result,), campaign, owed = vaxloc.solve(drawn.study(), jobs=1), drawn.campaign(), drawn.owed()
    doses, rota, calendar = result.doses_by_week, result.rota, result.calendar

    seconds = doses["Second doses"] @ (drawn.last + 1 - doses["Week"])
    interval = doses["Vaccine"].map(dict(zip(VACCINES, drawn.interval, strict=True)))
    of_new_ones = (doses["First doses"] * (interval > 0)) @ (drawn.last + 1 - doses["Week"] - interval)
    spared = (doses["First doses"] * (drawn.weeks + 1 - doses["Week"])).groupby(doses["Group"]).sum()
    waiting = campaign.most_waiting - spared.reindex(GROUPS, fill_value=0).to_numpy()
    lateness = campaign.due.cumsum(axis=0).sum() - (seconds - of_new_ones)
    assert [lateness, *waiting] == least_waiting(campaign)
    assert [each.value for each in result.waiting] == waiting.tolist()

    for column, past in (("First doses", drawn.first), ("Second doses", drawn.second)):
        assert calendar[column][: drawn.start - 1].tolist() == past.sum(axis=(1, 2, 3)).tolist()
        assert calendar[column][drawn.start - 1 :].sum() == doses[column].sum()
    working = rota[rota["Doses"] > 0]
    hall = working["Station"].map(HALLS.index).to_numpy(int)
    assert campaign.is_open[working["Week"] - drawn.start, hall].all()
    assert (working["Doses"] <= campaign.capacity[hall]).all()
    orders = table_of(result, tables.ORDERS)
    for v, name in enumerate(VACCINES):
        weekly = orders[orders["Vaccine"] == name].groupby("Week")["Doses"].sum()
        assert (weekly.reindex(range(drawn.start, drawn.last + 1), fill_value=0).cumsum() <= drawn.sent(v)[1]).all()

    assert table_of(result, tables.PROGRESS)[
        ["Willing", "First doses so far", "Owed", "Overdue"]
    ].to_numpy().tolist() == [
        [
            drawn.people[i].sum(),
            drawn.first[:, i].sum(),
            sum(n for (_, at, _), n in owed.items() if at == i),
            sum(n for (week, at, _), n in owed.items() if at == i and week < drawn.start),
        ]
        for i in range(3)
    ]

    costs = Counter()
    for at, name in enumerate(HALLS):
        weekly = doses[doses["Station"] == name].groupby("Week")[["First doses", "Second doses"]].sum().sum(axis=1)
        if at < 3 or weekly.any():
            syringes = math.ceil(Fraction(11, 10) * int(weekly.sum()))
            costs["NNSS"[at]] += 7 + at + WAGE * sum(math.ceil(n / RATE) for n in weekly) + 2 * syringes
    assert costs_by_area(result).set_index("Area")["Total"].to_dict() == {**costs, "(all)": costs.total()}
