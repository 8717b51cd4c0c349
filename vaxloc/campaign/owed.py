"""The second doses that are owed for earlier first doses: never early, and as little late as possible."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from vaxloc.base.arrays import Floats, Ints
from vaxloc.campaign.ledger import Ledger
from vaxloc.campaign.model import Campaign
from vaxloc.campaign.program import possible_cells
from vaxloc.campaign.relaxation import PoolRelaxation
from vaxloc.campaign.sharing import evenly
from vaxloc.engine.clock import Clock

_MOST_CELLS = 32_000  # of a program that also looks ahead to the first doses


@dataclass(frozen=True, eq=False)
class Timing:
    second: Ints  # by week, station and vaccine
    lateness: int  # in person-weeks
    bound: int


def timed(campaign: Campaign, clock: Clock, gap: float) -> Timing:
    """Of several ways to be equally late, a small campaign takes the one that is best for the first doses."""
    second = lay_owed(campaign)
    if not (lateness := campaign.lateness(second)):
        return Timing(second, 0, 0)
    each = np.arange(len(campaign.capacity))
    is_small = possible_cells(campaign, each).sum() <= _MOST_CELLS
    subject = campaign.owed_first() if is_small else _alone(campaign, second)
    relaxation = PoolRelaxation(subject, each, possible_cells(subject, each))
    bound = relaxation.least_waiting(0, np.zeros(subject.ranks, dtype=np.int64), clock.share(0.5))
    if (is_small or lateness - bound > gap * lateness) and (guide := relaxation.guide(clock)):
        guided = lay_owed(campaign, guide.second)
        if campaign.lateness(guided) <= max(lateness, bound * (1 + gap)):
            second, lateness = guided, campaign.lateness(guided)
    return Timing(second, lateness, min(bound, lateness))


def _alone(campaign: Campaign, second: Ints) -> Campaign:
    """Without first doses, and only for as long as any of these second doses is late."""
    last = int(np.flatnonzero((campaign.due_doses - second).cumsum(axis=0).any(axis=(1, 2))).max())
    return replace(campaign.until(last + 2), weeks=0, rank=np.zeros_like(campaign.rank))


def lay_owed(campaign: Campaign, draft: Floats | None = None) -> Ints:
    """Follows the draft as far as the rules allow, and gives the others as soon as they fit."""
    due, second = campaign.due_doses.cumsum(axis=0), np.zeros_like(campaign.due_doses)
    # Each is a visit of its own. In the week of a second dose, it takes from the stock in any case.
    ledger = Ledger(replace(campaign, interval=np.zeros_like(campaign.interval), holds_back=False))

    def give(week: int, vaccine: int, most: Ints) -> bool:
        people, so_far = due[week, :, vaccine], second[: week + 1, :, vaccine].sum(axis=0)
        room = np.minimum(ledger.room(week, vaccine), np.minimum(most, people) - so_far).clip(min=0)
        total = min(ledger.courses(week, vaccine), ledger.most_for_staff(week, vaccine, room))
        doses = evenly(total, so_far, people, room)
        if total and ledger.is_coupled:
            doses = ledger.fitted(week, vaccine, doses, total, so_far, people, room)
        second[week, :, vaccine] += doses
        ledger.book(week, vaccine, doses)
        return bool(doses.any())

    def give_up_later_ones(week: int, vaccine: int) -> None:
        """Those of the draft whose people now come earlier."""
        for later in range(week + 1, len(due)):
            excess = (second[: later + 1, :, vaccine].sum(axis=0) - due[later, :, vaccine]).clip(min=0)
            second[later, :, vaccine] -= excess
            ledger.book(later, vaccine, -excess)

    vaccines = np.flatnonzero(due[-1].any(axis=0)).tolist()
    if draft is not None:
        for week, planned in enumerate((draft.cumsum(axis=0) + 0.01).astype(np.int64)):
            for vaccine in vaccines:
                give(week, vaccine, planned[:, vaccine])
    for week in range(len(due)):
        for vaccine in vaccines:
            while give(week, vaccine, due[week, :, vaccine]):
                if draft is not None:
                    give_up_later_ones(week, vaccine)
    return second
