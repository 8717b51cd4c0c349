"""Each vaccine's doses from the first week planned, from the percentages as the planner typed them.

Binary fractions would miss those by a hair.
"""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate

import numpy as np

from vaxloc.base.arrays import Ints
from vaxloc.campaign.containers import Containers
from vaxloc.campaign.model import never_falling
from vaxloc.study.campaign.rows import CampaignRows, Vaccine
from vaxloc.study.settings import Settings


@dataclass(frozen=True, eq=False)
class Stock:
    vaccine: Vaccine
    past: list[int]  # at the end of each earlier week, after wastage; below 0 where more were given than had come
    worked_out: Fraction  # at the start by that reckoning, before wastage
    sent: list[Fraction]  # what can have been sent by each planned week, before wastage; and then the least later
    size: int  # of a container

    @staticmethod
    def of(vaccine: Vaccine, rows: CampaignRows, settings: Settings, steady: int, given: Ints, horizon: int) -> Stock:
        """`given` is by earlier week. Without Deliveries, `steady` doses arrive each week."""
        start, lag, share = settings.first_week, settings.weeks_from_delivery_to_use, vaccine.usable_share
        arrivals = Counter(dict.fromkeys(range(1, start + horizon), steady))
        if rows.deliveries:
            arrivals = Counter()
            for delivery in (each for each in rows.deliveries if each.vaccine == vaccine.name):
                arrivals[delivery.week(settings.start_date)] += delivery.doses
        usable: dict[int, Fraction] = dict.fromkeys(range(start + horizon), Fraction())
        for week, doses in sorted(arrivals.items()):
            # Supply % asks what if, so it leaves alone what has come already.
            percent = Fraction(f"{settings.supply:.15g}") if week >= start or start == 1 else 100
            at = max(week + lag, 0)
            usable[at] = usable.get(at, Fraction()) + doses * percent / Fraction(100)
        so_far = list(accumulate(usable.values()))
        past = [math.floor(so_far[week] * share) - int(given[:week].sum()) for week in range(1, start)]
        worked_out = so_far[start - 1] - int(given.sum()) / share
        at_start = max(worked_out, Fraction()) if vaccine.counted is None else Fraction(vaccine.counted)
        later = [at_start + doses - so_far[start - 1] for doses in so_far[start:]]
        sent = [*later[:horizon], min(later[horizon - 1 :])]
        return Stock(vaccine, past, worked_out, sent, vaccine.doses_per_container(settings))

    def _in_units_of(self, doses: Fraction) -> Ints:
        return np.array([min(math.floor(each / doses), 10**17) for each in self.sent], dtype=np.int64)

    @property
    def usable(self) -> Ints:
        """So far, by planned week, after wastage. It falls where doses are returned."""
        return self._in_units_of(1 / self.vaccine.usable_share)[:-1]

    @property
    def may_be_given(self) -> Ints:
        """Without what must be there for a later return."""
        return never_falling(self._in_units_of(1 / self.vaccine.usable_share))[:-1]

    @property
    def containers(self) -> Containers:
        return Containers(
            self.vaccine.usable_share * self.size, never_falling(self._in_units_of(Fraction(self.size)))[:-1]
        )
