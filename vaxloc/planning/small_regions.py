"""Regions that get no dose. Where their share only rounds to 0, their people still need to know where to go."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

from vaxloc.base.arrays import Mask, mask_of, run_starts
from vaxloc.engine.model.eligibility import closest
from vaxloc.engine.model.pairs import Pairs
from vaxloc.engine.tolerances import SAME_DISTANCE
from vaxloc.planning.frames import without_people
from vaxloc.planning.places import numbers
from vaxloc.planning.reasons import radius_text
from vaxloc.planning.setup import Setup
from vaxloc.results.findings import Audience, Finding, Severity
from vaxloc.results.tables import WITHOUT_DOSES
from vaxloc.study.own_values import are_visit_only, radii, still_to_vaccinate
from vaxloc.text import Message, Plural

TOO_SMALL, NO_DEMAND = "too small", "no demand"  # kinds of finding


def too_small(setup: Setup) -> Mask:
    """By row of the Regions sheet."""
    regions, settings = setup.tables.regions, setup.settings
    if settings.doses is None or settings.assignment == "manual":
        return np.zeros(len(regions), bool)
    return (still_to_vaccinate(regions, settings) > 0) & ~mask_of(setup.regions.index.to_numpy(), len(regions))


def without_doses(setup: Setup, scenario: str, opened: Mask) -> pd.DataFrame:
    """Each with the nearest open station that it may use, however far, or with its responsible one."""
    if not (wanted := too_small(setup)).any():
        return WITHOUT_DOSES.empty()
    own = Setup.of_regions(setup.tables, setup.settings, wanted)
    if setup.settings.assignment == "responsible":
        station = pd.Index(own.stations["ID"]).get_indexer(pd.Index(own.regions["Responsible station"]))
        region = np.flatnonzero(np.append(opened, False)[station] & ~are_visit_only(own.regions))
        pairs = Pairs(
            region, station[region].astype(np.int64), own.routes.distance(region, station[region].astype(np.int64))
        )
        pairs = pairs[np.isfinite(pairs.distance)]
    else:
        pairs = closest(own.allowed.only(opened))
    if setup.settings.assignment == "current" and own.in_force:
        listed = own.routes.paired(own.in_force.region, own.in_force.station)
        listed = listed[opened[listed.station] & np.isfinite(listed.distance)]
        listed = listed[run_starts(listed.region)]
        pairs = Pairs.union([listed, pairs[~np.isin(pairs.region, listed.region)]])
    return without_people(own, scenario, pairs, opened)


def regions_without_doses(setup: Setup, placed: pd.DataFrame) -> Iterator[Finding]:
    regions, is_small = setup.tables.regions, too_small(setup)
    is_idle = ~is_small & ~mask_of(setup.regions.index.to_numpy(), len(regions))
    if is_idle.any():
        message = Plural(
            "{n} region has a demand of 0 and needs no station.",
            "{n} regions have a demand of 0 and need no station.",
            is_idle.sum(),
        )
        yield Finding.of(NO_DEMAND, Severity.NOTE, message, regions=regions["ID"][is_idle], audience=Audience.PLANNER)
    if not is_small.any():
        return
    messages: list[Message] = [
        Plural(
            "{n} region is too small for a dose of its own.",
            "{n} regions are too small for a dose of their own.",
            is_small.sum(),
        )
    ]
    if len(placed):
        messages.append(
            Message("Assignments gives {placed:regions} an open station, with 0 people.", placed=len(placed))
        )
    radius = radii(regions, setup.settings)[numbers(regions, placed["Region"])]
    if far := int((placed["Distance"].to_numpy(float) > radius + SAME_DISTANCE).sum()):
        messages.append(Message("For {far:regions} that is further than {radius}.", far=far, radius=radius_text(setup)))
    yield Finding.of(TOO_SMALL, Severity.NOTE, *messages, regions=regions["ID"][is_small], audience=Audience.PLANNER)
