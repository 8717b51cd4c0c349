"""Saves the physicians whom a station would need for a handful of people, as rounding often leaves them.

Those people come in a week in which their station has time for them, and as many of the same group and vaccine at
another station take their place. So no group waits longer, and each week takes the same doses.
"""

from __future__ import annotations

import numpy as np

from vaxloc.base.arrays import Ints
from vaxloc.campaign.model import Campaign

_HANDFUL = 0.02  # of the station's people in that week


def trimmed(campaign: Campaign, first: Ints) -> Ints:
    """It moves only vaccines of one dose, and only among stations that keep their people."""
    first, load = first.copy(), campaign.load(first)[: campaign.weeks]
    rate, is_single = campaign.per_physician, campaign.interval == 0
    is_alone = np.bincount(campaign.family)[campaign.family] == 1
    for week, station in np.argwhere((load % rate > 0) & campaign.staffed & is_alone).tolist():
        few = int(load[week, station] % rate[station])
        if not 0 < few <= _HANDFUL * load[week, station]:
            continue
        idle = (
            np.minimum(np.where(campaign.staffed, -load % rate, 0), campaign.weekly_room[: campaign.weeks] - load)
            * is_alone
        )
        for group, vaccine in np.argwhere((first[week, station] >= few) & is_single).tolist():
            doses = first[:, :, group, vaccine]
            fits = (doses >= few) & (idle[:, [station]] >= few) & (idle[week] >= few)
            fits[week], fits[:, station] = False, False
            if len(options := np.argwhere(fits)):
                other_week, other = options[np.abs(options[:, 0] - week).argmin()].tolist()
                cells = [week, other_week, other_week, week], [station, station, other, other]
                for table in (doses, load):
                    table[cells] += few * np.array([-1, 1, -1, 1])
                break
    return first
