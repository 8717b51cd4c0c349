"""Who is to go where, as the handouts tell it."""

from __future__ import annotations

import numpy as np
import pandas as pd

from vaxloc.results.figures import TOLERANCE, positions, texts
from vaxloc.results.result import MOBILE, Result


def journeys(result: Result) -> pd.DataFrame:
    """`Station`, `People` and `Distance`, and the region's row as `Home`. A region's main station comes first.

    Over a campaign's weeks, stations also serve regions that get nothing in the plan's one. Those have 0 people.
    """
    settings, small = result.settings, result.without_doses
    if (
        settings.assignment == "optimize"
        and settings.when_beyond_radius == "no station"
        and settings.radius is not None
    ):
        small = small[small["Distance"] <= settings.radius + TOLERANCE]  # the plan sends no town so far either
    parts = [
        result.assignments[result.assignments["People"] > 0],
        result.visits.assign(Station=MOBILE, Distance=np.nan),
        result.joining if result.waiting else small,
    ]
    rows = pd.concat(
        pd.DataFrame(
            {
                "Home": positions(part["Region"], result.regions["ID"]),
                "Station": pd.Series(texts(part["Station"]), dtype=object),
                "People": part["People"].to_numpy(np.int64),
                "Distance": part["Distance"].to_numpy(float),
            }
        )
        for part in parts
    )
    return rows.sort_values(["Home", "People"], ascending=[True, False], kind="stable", ignore_index=True)
