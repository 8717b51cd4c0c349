"""The few people who are sent elsewhere than the rest of their region."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from vaxloc.base.arrays import Mask
from vaxloc.engine.model.pairs import Plan
from vaxloc.engine.restrictions.splits import SmallestSplit
from vaxloc.planning.places import few, ids, journey
from vaxloc.planning.setup import Setup
from vaxloc.results.findings import Finding, Severity
from vaxloc.text import Few, Message, Plural

_PARTS_OF_A_LOAD = 10  # a part is a sliver below a tenth of what one physician vaccinates


def slivers(setup: Setup, plan: Plan) -> Iterator[Finding]:
    settings = setup.settings
    is_ruled = settings.smallest_split > 1
    enough = settings.smallest_split if is_ruled else max(2, settings.vaccinations_per_physician // _PARTS_OF_A_LOAD)
    if not (too_few := SmallestSplit(enough).too_few(plan)).any():
        return
    regions, people = ids(setup.regions, np.unique(plan.pairs.region[too_few])), plan.people[too_few].sum()
    values = {"enough": enough, "details": _details(setup, plan, too_few)}
    if is_ruled:
        message = Plural(
            "{n} region has a part below the Smallest split of {enough}: {details}.",
            "{n} regions have a part below the Smallest split of {enough}: {details}.",
            len(regions),
            **values,
        )
        yield Finding.of("split too small", Severity.WARNING, message, people=people, regions=regions)
        return
    fact = Plural(
        "{n} region is split so that a station gets fewer than {enough} of its people: {details}.",
        "{n} regions are split so that a station gets fewer than {enough} of their people: {details}.",
        len(regions),
        **values,
    )
    advice = Message("To rule that out, set Smallest split to {enough}.", enough=enough) if settings.optimizes else None
    yield Finding.of("sliver", Severity.WARNING, fact, advice, people=people, regions=regions)


def _details(setup: Setup, plan: Plan, too_few: Mask) -> Few:
    smallest_first = np.flatnonzero(too_few)[np.argsort(plan.people[too_few], kind="stable")]
    return few(smallest_first, lambda pair: journey(setup.regions, setup.stations, plan, pair))
