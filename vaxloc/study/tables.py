"""The planner's tables once they are typed and checked."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from vaxloc.study.campaign.rows import CampaignRows


@dataclass(frozen=True, eq=False)
class Routes:
    """The Distances sheet. Regions and stations are row positions; each pair occurs once."""

    region: NDArray[np.int32]
    station: NDArray[np.int32]
    distance: NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Tables:
    """Each frame has every column of its sheet's schema, under the schema's name, and a default index.

    Blank text is "" and a blank number is NaN; numbers are floats. `Status` is never blank. `regions` also has each
    column that a scenario names as its `Demand basis`, spelt as in that scenario's settings, and states and types are
    spelt one way throughout.
    """

    regions: pd.DataFrame
    stations: pd.DataFrame
    routes: Routes | None = None
    manual_plan: pd.DataFrame | None = None
    campaign: CampaignRows | None = None  # where a scenario sets Weeks; `regions` then has each group's column
