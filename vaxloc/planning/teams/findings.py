"""Whom the teams do not get to, and what would meet a target that they miss."""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from vaxloc.base.arrays import Ints, most_first
from vaxloc.planning.places import area_name, few, ids, names
from vaxloc.planning.teams.task import Task
from vaxloc.results.findings import Finding, Severity
from vaxloc.teams.search import Routes
from vaxloc.text import Message, Plural


def _by_region(task: Task, by_place: Ints) -> Ints:
    people = np.zeros_like(task.left)
    people[task.places] = by_place
    return people


def out_of_reach(task: Task, routes: Routes, severity: Severity) -> Iterator[Finding]:
    people, regions = _by_region(task, task.outreach.people * ~routes.is_in_reach), task.setup.regions
    if not len(rows := most_first(people)):
        return
    fact = Plural(
        "No team can get to {n} region and back in a day, and {people:people} wait there: {names}.",
        "No team can get to {n} regions and back in a day, and {people:people} wait there: {names}.",
        len(rows),
        people=people.sum(),
        names=names(regions, rows),
    )
    advice = Message("On the sheet Teams, add a team with a nearer Base, more Hours per day or another way to travel.")
    if not any(len(kind.bases) for kind in task.outreach.kinds):
        advice = Message("No station opens, so the teams have no base. Fill in Base on the sheet Teams.")
    yield Finding.of("no team in reach", severity, fact, advice, people=people.sum(), regions=ids(regions, rows))


def target_missed(task: Task, routes: Routes, *, is_proven: bool) -> Iterator[Finding]:
    settings, demand = task.setup.settings, task.by_area(task.setup.demand)
    served = task.by_area(task.setup.demand - task.left + _by_region(task, routes.served))
    short = np.maximum(task.least - task.by_area(_by_region(task, routes.served)), 0)
    if len(demand) > 1:

        def in_area(area: int) -> Message:
            name = area_name(settings, task.areas[1][area])
            return Message("{area} ({share:percent})", area=name, share=served[area] / demand[area])

        fact = Message(
            "Serve at least % asks for {share:points} in every area. With the sheet Teams as it is, the plan falls "
            "short in {areas}.",
            share=settings.serve_at_least,
            areas=few(most_first(short), in_area),
        )
    else:
        fact = Message(
            "Serve at least % asks for {asked:people}. With the sheet Teams as it is, the stations and teams reach "
            "{served}.",
            asked=served[0] + short[0],
            served=served[0],
        )
    proof = Message("With these stations, no routes could meet that target.")
    if not is_proven:
        proof = Message("Routes that meet it may exist, and a longer Time limit may find them.")
    yield Finding.of("teams fall short", Severity.ERROR, fact, proof, people=short.sum())
    if not routes.enough:
        yield from out_of_reach(task, routes, Severity.ERROR)
    more = [
        Message("{count} for {team}", count=count, team=task.rows["Team"].iloc[kind])
        for kind, count in sorted(routes.enough.items())
        if count > task.rows["Number"].iloc[kind]
    ]
    lowest = min(Fraction(10_000 * int(n), int(everyone)) for n, everyone in zip(served, demand, strict=True))
    fewer = Message("These teams would do with Serve at least % at {share}.", share=math.floor(lowest) / 100)
    raised = Message("To meet it, raise Number on the sheet Teams to {more}, or clear it.", more=more) if more else None
    yield Finding.of("way out", Severity.ERROR, raised, fewer)
