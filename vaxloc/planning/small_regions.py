"""Inhabited regions whose share of the doses rounds to 0. Their people still need to know where to go."""

from __future__ import annotations

import numpy as np
import pandas as pd

from vaxloc.base.arrays import Mask, mask_of
from vaxloc.engine.model.eligibility import closest
from vaxloc.engine.model.pairs import Pairs
from vaxloc.engine.tolerances import SAME_DISTANCE
from vaxloc.planning.frames import without_people
from vaxloc.planning.setup import Setup
from vaxloc.planning.words import agreeing, counted, measure
from vaxloc.results.result import ASSIGNMENT_COLUMNS

TOO_SMALL = "too small for a dose of"


def too_small(setup: Setup) -> Mask:
    """By row of the Regions sheet."""
    regions, settings = setup.tables.regions, setup.settings
    if settings.doses is None or settings.assignment == "manual":
        return np.zeros(len(regions), bool)
    return (regions[settings.demand_basis] > 0).to_numpy() & ~mask_of(setup.regions.index.to_numpy(), len(regions))


def without_doses(setup: Setup, scenario: str, opened: Mask) -> pd.DataFrame:
    """Each with the nearest open station that it may use, however far, or with its responsible one."""
    if not (wanted := too_small(setup)).any():
        return pd.DataFrame(columns=list(ASSIGNMENT_COLUMNS))
    own = Setup.of_regions(setup.tables, setup.settings, wanted)
    if setup.settings.assignment == "responsible":
        station = pd.Index(own.stations["ID"]).get_indexer(pd.Index(own.regions["Responsible station"]))
        region = np.flatnonzero(np.append(opened, False)[station])
        pairs = Pairs(
            region, station[region].astype(np.int64), own.routes.distance(region, station[region].astype(np.int64))
        )
        pairs = pairs[np.isfinite(pairs.distance)]
    else:
        pairs = closest(own.allowed.only(opened))
    return without_people(own, scenario, pairs)


def small_regions_warning(setup: Setup, placed: pd.DataFrame) -> tuple[str, ...]:
    if not (count := int(too_small(setup).sum())):
        return ()
    text = (
        f"{counted(count, 'region')} {agreeing(count, 'is', 'are')} {TOO_SMALL} {agreeing(count, 'its', 'their')} own."
    )
    if len(placed):
        whom = agreeing(count, "it", "each") if len(placed) == count else f"{len(placed):,} of them"
        text += f" Assignments gives {whom} an open station, with 0 people."
    if (radius := setup.settings.radius) is not None and (
        far := int((placed["Distance"] > radius + SAME_DISTANCE).sum())
    ):
        text += f" For {counted(far, 'region')} that is further than {measure(radius, setup.unit)}."
    return (text,)
