"""Why a scenario has no plan, where that shows before any search."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from vaxloc.planning.places import few, ids, label, labels
from vaxloc.planning.setup import Setup
from vaxloc.results.findings import Finding, Severity
from vaxloc.text import Message, Plural


def out_of_reach(setup: Setup) -> Iterator[Finding]:
    """The regions that may use no station at all."""
    settings, regions = setup.settings, setup.regions
    if settings.assignment in ("responsible", "manual") or regions.empty:
        return
    if not setup.stations["Usable"].any() and not settings.has_teams:
        if settings.station_type:
            closed = Message("Every station of the chosen Station type is closed. Change the Status of at least one.")
        else:
            closed = Message("Every station is closed. Change the Status of at least one.")
        yield Finding.of("all closed", Severity.ERROR, closed)
        return
    is_flexible, shortest = settings.may_leave or settings.has_teams, setup.allowed.shortest()
    if not is_flexible and len(rows := np.flatnonzero(np.isinf(shortest))):
        fact = Plural(
            "{n} region has no route to any station that may be used: {names}.",
            "{n} regions have no route to any station that may be used: {names}.",
            len(rows),
            names=labels(regions, rows),
        )
        advice = Message("Add a route to Distances, or check Status and Station type.")
        people = setup.demand[rows].sum()
        yield Finding.of("no route", Severity.ERROR, fact, advice, people=people, regions=ids(regions, rows))
    stopping = ("stop",) if is_flexible else ("stop", "no station")
    if settings.assignment != "optimize" or settings.radius is None or settings.beyond_radius not in stopping:
        return
    far = np.isfinite(shortest) & np.isinf(setup.allowed.within(settings.radius).shortest())

    def detail(row: int) -> Message:
        return Message("{name} at {away:measure} {unit}", name=label(regions, row), away=shortest[row], unit=setup.unit)

    if len(rows := np.flatnonzero(far)[np.argsort(-shortest[far], kind="stable")]):
        fact = Plural(
            "{n} region has no station within the Radius of {radius} {unit}: {details}.",
            "{n} regions have no station within the Radius of {radius} {unit}: {details}.",
            len(rows),
            radius=settings.radius,
            unit=setup.unit,
            details=few(rows, detail),
        )
        advice = Message(
            "Raise Radius to {enough} {unit}, add a station there, or set Beyond radius to nearest station.",
            enough=np.ceil(shortest[rows[0]] * 10) / 10,
            unit=setup.unit,
        )
        people = setup.demand[rows].sum()
        yield Finding.of("beyond radius", Severity.ERROR, fact, advice, people=people, regions=ids(regions, rows))
