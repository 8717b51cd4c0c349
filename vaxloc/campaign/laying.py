"""A calendar in whole people, laid one priority at a time. Every step keeps every rule."""

from __future__ import annotations

import itertools
from collections.abc import Sequence

import numpy as np

from vaxloc.base.arrays import Ints
from vaxloc.campaign.ledger import Ledger
from vaxloc.campaign.model import Campaign
from vaxloc.campaign.sharing import evenly, level_up

_ROUNDS = 3
_FEW = 0.02  # of a group
_TRIES = 8


def lay(campaign: Campaign, draft: Ints | None = None, *, keeps_draft: bool = False, finishes: bool = False) -> Ints:
    """Follows the draft as far as the rules allow, and then brings forward whatever still fits.

    An earlier priority may take what the draft has for a later one, unless it `keeps_draft`. If it `finishes` too, only
    a group's last few people may.
    """
    calendar, ranks = _Calendar(campaign), [np.flatnonzero(campaign.rank == rank) for rank in range(campaign.ranks)]
    if draft is not None and keeps_draft:
        for groups in ranks:
            calendar.follow(groups, draft)
            for group in groups.tolist() if finishes else []:
                calendar.finish(group)
    for groups in ranks:
        if draft is not None and not keeps_draft:
            calendar.follow(groups, draft)
        for _ in range(_ROUNDS):
            if not calendar.bring_forward(groups):
                break
        for group in groups.tolist():
            while not keeps_draft and calendar.fetch_stragglers(group):
                pass
    return calendar.first


class _Calendar:
    def __init__(self, campaign: Campaign) -> None:
        self.campaign = campaign
        self.first = np.zeros(campaign.shape, dtype=np.int64)
        self.ledger = Ledger(campaign)
        self.left = campaign.willing.copy()

    def follow(self, groups: Ints, draft: Ints) -> None:
        owed = np.zeros_like(self.left)  # what whole physicians or containers have cost each station, or gained it
        for week, at, vaccine in np.argwhere(draft[:, :, groups].any(axis=1)).tolist():
            group = int(groups[at])
            willing, left = self.campaign.everyone[:, group], self.left[:, group]
            room = np.minimum(self.ledger.room(week, vaccine), left)
            fair = draft[week, :, group, vaccine]
            total = min(int(fair.sum()), self.ledger.courses(week, vaccine))
            wanted = np.clip(fair + owed[:, group], 0, room)
            doses = evenly(total, willing - left, willing, wanted)
            if self.ledger.is_coupled:
                doses = self.ledger.fitted(week, vaccine, doses, total, willing - left, willing, room)
                owed[:, group] += fair - doses
            self._give(week, group, vaccine, doses)

    def finish(self, group: int) -> None:
        """Those whom the draft leaves over come with its last ones, or as soon as they can, if they are few."""
        campaign, left = self.campaign, self.left[:, [group]]
        if not 0 < left.sum() <= _FEW * campaign.willing[:, group].sum():
            return
        last = np.flatnonzero(self.first[:, :, group].any(axis=(1, 2))).max(initial=0)
        vaccines = np.flatnonzero(campaign.allowed[group]).tolist()
        for week, vaccine in itertools.product(range(last, campaign.weeks), vaccines):
            while left.any() and (doses := self._extra(week, vaccine, campaign.everyone[:, [group]], left)).any():
                self._give(week, group, vaccine, doses[:, 0])
                left = left - doses

    def bring_forward(self, groups: Ints) -> bool:
        """Gives what fits to those who still wait, earliest week first. Whether there was any."""
        campaign, has_changed = self.campaign, False
        willing, so_far = campaign.willing[:, groups], np.zeros_like(self.left[:, groups])
        everyone = campaign.everyone[:, groups]
        for week in range(campaign.weeks):
            so_far += self.first[week][:, groups].sum(axis=2)
            for vaccine in self._vaccines():
                waiting = (willing - so_far) * campaign.allowed[groups, vaccine]
                while waiting.any() and (doses := self._extra(week, vaccine, everyone, waiting)).any():
                    for at, group in enumerate(groups.tolist()):
                        self._give(week, group, vaccine, doses[:, at])
                        self._drop_last(group)
                    so_far, waiting, has_changed = so_far + doses, waiting - doses, True
        return has_changed

    def fetch_stragglers(self, group: int) -> bool:
        """Rounding leaves a few people at a full station for later, and they alone would set the group's finish date.

        They take the doses of people elsewhere, who can come before that date. Whether all of the last ones could.
        """
        campaign, first = self.campaign, self.first[:, :, group]
        weeks = np.flatnonzero(first.any(axis=(1, 2)))
        last = campaign.weeks if self.left[:, group].any() else weeks.max(initial=0)
        late = self.left[:, group] + first[last:].sum(axis=(0, 2))
        if not 0 < late.sum() <= _FEW * campaign.willing[:, group].sum():
            return False
        vaccines = np.flatnonzero(campaign.allowed[group]).tolist()
        spare = ((week, v) for week in reversed(range(last)) for v in vaccines if self.ledger.courses(week, v))
        for later in itertools.islice(spare, _TRIES):
            for earlier in np.argwhere(first[: later[0] + 1].any(axis=1))[::-1].tolist():
                late -= self._exchange(group, late, earlier, later)
                if not late.any():
                    return True
        return False

    def _exchange(self, group: int, late: Ints, earlier: Sequence[int], later: Sequence[int]) -> Ints:
        """Each is a week and a vaccine. Returns how many of the late now come in the earlier, at each station."""
        willing, (week, vaccine) = self.campaign.willing[:, group], earlier
        coming = np.minimum(late, self.ledger.room(*earlier))
        going = np.minimum(self.first[week, :, group, vaccine], self.ledger.room(*later)) * (late == 0)
        if not (total := min(int(coming.sum()), int(going.sum()), self.ledger.courses(*later))):
            return np.zeros_like(late)
        coming, going = (evenly(total, np.zeros_like(late), willing, most) for most in (coming, going))
        for sign in (1, -1):  # the second round takes it back
            self._give(week, group, vaccine, sign * (coming - going))
            self._give(later[0], group, later[1], sign * going)
            if sign > 0 and not self.ledger.is_overdrawn:
                self._drop_last(group)
                return coming
        return np.zeros_like(late)

    def _vaccines(self) -> list[int]:
        """Those that few may have come first, and then those that leave room soonest."""
        order: list[int] = np.lexsort((self.campaign.interval, self.campaign.allowed.sum(axis=0))).tolist()
        return order

    def _extra(self, week: int, vaccine: int, willing: Ints, waiting: Ints) -> Ints:
        """By station and group."""
        if not (courses := self.ledger.courses(week, vaccine)):
            return np.zeros_like(waiting)
        room = np.minimum(self.ledger.room(week, vaccine), waiting.sum(axis=1))
        if not (total := min(courses, self.ledger.most_for_staff(week, vaccine, room))):
            return np.zeros_like(waiting)
        people = (willing * (waiting > 0)).sum(axis=1)
        so_far = people - waiting.sum(axis=1)
        doses = evenly(total, so_far, people, room)
        if self.ledger.is_coupled:
            doses = self.ledger.fitted(week, vaccine, doses, total, so_far, people, room)
        station = np.repeat(np.arange(len(doses)), waiting.shape[1])
        shares = level_up(doses, station, (willing - waiting).ravel(), willing.ravel(), waiting.ravel())
        return shares.reshape(waiting.shape)

    def _give(self, week: int, group: int, vaccine: int, doses: Ints) -> None:
        self.first[week, :, group, vaccine] += doses
        self.left[:, group] -= doses
        self.ledger.book(week, vaccine, doses)

    def _drop_last(self, group: int) -> None:
        """Where more are planned than are willing, because some now come earlier."""
        if len(over := np.flatnonzero(self.left[:, group] < 0)):
            for week, vaccine in np.argwhere(self.first[:, over, group].any(axis=1))[::-1].tolist():
                excess = np.clip(-self.left[:, group], 0, self.first[week, :, group, vaccine])
                self._give(week, group, vaccine, -excess)
                if self.left[over, group].min() >= 0:
                    break
