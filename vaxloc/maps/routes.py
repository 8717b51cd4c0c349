"""The teams' days as lines on a map. The ways along the roads are not kept, so each leg is straight."""

from __future__ import annotations

import numpy as np
import pandas as pd

from vaxloc.maps.projection import Floats


def tours(stops: pd.DataFrame, regions: Floats, bases: Floats) -> list[Floats]:
    """For each day in `timed_stops`, from the base and back. The points are by region and by team, in map units."""
    homes, crews = stops["Home"].to_numpy(), stops["Crew"].to_numpy()
    days = np.split(np.arange(len(stops)), np.flatnonzero(stops["Stop"] == 1))[1:]
    lines = (np.vstack([bases[crews[day[0]]], regions[homes[day]], bases[crews[day[0]]]]) for day in days)
    return [line[np.isfinite(line).all(axis=1)].round() for line in lines]


def distinct(lines: list[Floats]) -> list[Floats]:
    """Without those that repeat another, or that lie within one point."""
    return list({line.tobytes(): line for line in lines if (line != line[:1]).any()}.values())
