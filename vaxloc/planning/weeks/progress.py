"""How far each station has come when the first week planned begins."""

from __future__ import annotations

import numpy as np
import pandas as pd

from vaxloc.base.arrays import totals, whole_totals
from vaxloc.planning.weeks.outset import Outset
from vaxloc.results.tables import PROGRESS


def progress(outset: Outset) -> pd.DataFrame:
    """Each is held against the same share of each group as in all, so that few old people do not put it behind."""
    if not len(outset.given):
        return PROGRESS.empty()
    history, willing, place = outset.history, outset.catchments.willing, outset.sites.place[0]
    counts = willing, history.before, history.owed.sum(axis=(0, 3)), history.overdue(outset.campaign.interval)[:, None]
    people, before, owed, overdue = (whole_totals(place, each.sum(axis=1), len(place)) for each in counts)
    at_usual_pace = totals(place, willing @ (history.before.sum(axis=0) / willing.sum(axis=0).clip(1)), len(place))
    behind = np.round(at_usual_pace - before).clip(0).astype(np.int64)
    names, share = outset.sites.frame[["ID", "Name"]].to_numpy().T, before / np.where(people > 0, people, np.nan)
    frame = PROGRESS.frame(outset.plan.name, *names, people, before, share, owed, overdue, behind)
    return frame[(people > 0) | (owed > 0)].reset_index(drop=True)
