"""How many of each group come, region by region."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from vaxloc.base.arrays import Floats, Ints
from vaxloc.study.campaign.rows import Group
from vaxloc.study.own_values import own_numbers, share_of, uptakes
from vaxloc.study.schema import VACCINATED
from vaxloc.study.settings import Settings


def willing_percent(regions: pd.DataFrame, group: Group, settings: Settings) -> Floats:
    if group.willing_by:
        own: Floats = regions[group.willing_column].fillna(0).to_numpy(float)
        return own
    return uptakes(regions, settings) if group.follows_uptake else np.full(len(regions), group.willing)


def willing_people(regions: pd.DataFrame, groups: Sequence[Group], settings: Settings) -> Ints:
    """By region and row of Groups, each rounded on its own."""
    counts = regions[[group.column for group in groups]].fillna(0).to_numpy(float)
    people = share_of(counts, np.column_stack([willing_percent(regions, group, settings) for group in groups]))
    # With this column there is one group.
    left: Ints = np.maximum(people - own_numbers(regions, VACCINATED, 0)[:, None], 0).astype(np.int64)
    return left
