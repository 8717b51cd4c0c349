"""The room, staff, stock and containers that a growing calendar has left."""

from __future__ import annotations

import numpy as np

from vaxloc.base.arrays import Ints, whole_totals
from vaxloc.campaign.containers import Packing, Visits
from vaxloc.campaign.model import Campaign
from vaxloc.campaign.sharing import evenly, hire, level_up


class Ledger:
    """Its doses are by the station whose people get them, and its load is by the place that gives them."""

    def __init__(self, campaign: Campaign) -> None:
        self.campaign, self.load, self.stock = campaign, campaign.busy.copy(), campaign.usable.copy()
        given = campaign.at_places(campaign.settled_doses) @ campaign.takes
        self._packings = {stock: Packing(each, given[:, :, stock]) for stock, each in campaign.containers.items()}
        # Otherwise any doses within `room` and `courses` can be given together.
        self.is_coupled = campaign.is_short_of_staff or campaign.place is not None or bool(self._packings)

    def courses(self, week: int, vaccine: int) -> int:
        return self.campaign.courses(self.stock, week, vaccine)

    def room(self, week: int, vaccine: int) -> Ints:
        """For the people of each station, if nobody else came."""
        visits = self._visits(week, vaccine)
        room: Ints = np.min([self._free(at)[place] for at, place in visits], axis=0)
        for packing in self._packings_of(vaccine):
            if (in_open_ones := packing.room(visits)) is not None:
                room = np.minimum(room, in_open_ones)
        return room

    def most_for_staff(self, week: int, vaccine: int, room: Ints) -> int:
        """No more courses than this can begin."""
        most = int(room.sum())
        for at, place in self._visits(week, vaccine) if self.campaign.is_short_of_staff and most else []:
            idle, free = self._spare_staff(at)
            fastest = int(self.campaign.per_physician[place[room > 0]].max())
            most = min(most, int(np.minimum(idle[place], room).sum()) + free * fastest)
        return most

    def fitted(self, week: int, vaccine: int, wanted: Ints, total: int, so_far: Ints, people: Ints, room: Ints) -> Ints:
        """As near to the doses wanted as the rules allow. What one station cannot give, others do if they can."""
        campaign, visits = self.campaign, self._visits(week, vaccine)

        def within(room: Ints) -> Ints:
            doses = np.minimum(wanted, room)
            return doses + evenly(total - int(doses.sum()), so_far + doses, people, room - doses)

        for at, place in visits:
            asked, most = (whole_totals(place, each, len(room)) for each in (np.minimum(wanted, room), room))
            most = np.minimum(most, self._free(at))
            if campaign.is_short_of_staff:
                most = hire(np.minimum(asked, most), most, *self._spare_staff(at), campaign.per_physician)
            room = most if campaign.place is None else _shared(most, place, np.minimum(wanted, room), room)
        for packing in self._packings_of(vaccine):
            room = packing.able(visits, within(room), room)
        return within(room)

    def book(self, week: int, vaccine: int, doses: Ints) -> None:
        if not doses.any():
            return
        visits = self._visits(week, vaccine)
        for at, place in visits:
            self.load[at] += whole_totals(place, doses, len(doses))
        self.campaign.draw(self.stock, week, vaccine, int(doses.sum()))
        for packing in self._packings_of(vaccine):
            packing.book(visits, doses)

    @property
    def is_overdrawn(self) -> bool:
        """Of room, staff or containers, by doses that were booked without being fitted."""
        campaign = self.campaign
        if campaign.physicians is not None and (campaign.staff(self.load).sum(axis=1) > campaign.physicians).any():
            return True
        is_packed = all(packing.is_within_deliveries for packing in self._packings.values())
        return not is_packed or bool((self.load > campaign.weekly_room).any())

    def _visits(self, week: int, vaccine: int) -> Visits:
        return [(at, self.campaign.places[at]) for at in self.campaign.visits(week, vaccine)]

    def _packings_of(self, vaccine: int) -> list[Packing]:
        return [packing for stock, packing in self._packings.items() if self.campaign.takes[vaccine, stock]]

    def _free(self, week: int) -> Ints:
        free: Ints = self.campaign.weekly_room[week] - self.load[week]
        return free

    def _spare_staff(self, week: int) -> tuple[Ints, int]:
        """What those who work in this week could still give at each place, and how many more there are."""
        campaign, load = self.campaign, self.load[week]
        idle = np.where(campaign.staffed, -load % campaign.per_physician, campaign.room)
        assert campaign.physicians is not None
        return idle, int(campaign.physicians[week] - campaign.staff(load).sum())


def _shared(most: Ints, place: Ints, wanted: Ints, room: Ints) -> Ints:
    """Each place's doses among the stations whose people go there: first as wanted, and then by their room."""
    none = np.zeros_like(room)
    own = level_up(most, place, none, wanted, wanted)
    return own + level_up(most - whole_totals(place, own, len(most)), place, none, room - own, room - own)
