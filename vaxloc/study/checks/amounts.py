"""Warnings about numbers of people that are valid and yet probably wrong."""

from __future__ import annotations

import numpy as np

from vaxloc.base.errors import InputLog
from vaxloc.reading.cells import quoted
from vaxloc.reading.layout.columns import Typed
from vaxloc.study.scenarios.declaring import Declared
from vaxloc.text import say, sentences


def note_more_doses_than_people(scenarios: list[Declared], regions: Typed, log: InputLog) -> None:
    if any(
        declared.scenario.settings.people_column == "Demand" and not declared.scenario.settings.doses
        for declared in scenarios
    ):
        _note_demand(regions, log)
    for declared in (each for each in scenarios if not each.scenario.settings.is_worked_out):
        doses, basis = declared.scenario.settings.doses or 0, declared.scenario.settings.demand_basis
        counts = {name: regions.frame[name].to_numpy() for name in dict.fromkeys(("Population", basis))}
        for name, people in counts.items():
            # A basis of the planner's own may be a share or a score.
            are_people = name == "Population" or (people.max() > 100 and not (people % 1).any())
            if are_people and 0 < people.sum() < doses - 0.5:
                message = say(
                    "Doses is {doses}, but {column} adds up to only {total:whole}. The plan counts each dose as a "
                    "person. Check both, and that {column} is not in thousands.",
                    doses=doses,
                    column=name,
                    total=people.sum(),
                )
                log.notes.append(declared.problem("doses", message))
                break


def _note_demand(regions: Typed, log: InputLog) -> None:
    demand, population = (regions.frame[name].to_numpy() for name in ("Demand", "Population"))
    if len(above := np.flatnonzero(demand > np.ceil(population))):
        message = say(
            "Demand is above Population for {names}: {demand:doses} for {population:people}. Check both columns.",
            names=[quoted(name) for name in regions.frame["ID"].to_numpy()[above]],
            demand=demand[above].sum(),
            population=population[above].sum(),
        )
        log.notes.append(regions.problem("Demand", int(above[0]), message, "demand"))


def note_lost_thousands(regions: Typed, log: InputLog) -> None:
    """A spreadsheet that expects decimal points turns a pasted 12.500 into 12.5, and leaves 900 as it is."""
    values = regions.frame["Population"].to_numpy()
    positions = np.flatnonzero(values % 1 > 0)
    scaled = values[positions] * 1000
    if len(positions) and scaled.max() < 1e6 and np.allclose(scaled, np.round(scaled), rtol=0, atol=1e-6):
        message = say(
            "Population {value} is not a whole number. If it means {meant}, retype the column.",
            value=values[positions[0]],
            meant=str(round(scaled[0])),
        )
        log.notes.append(regions.problem("Population", int(positions[0]), message, "fraction"))


def note_sum_of_others(regions: Typed, log: InputLog) -> None:
    """A total row that has an ID and coordinates of its own cannot be told from a large region."""
    for name in ("Population", "Demand"):
        values = np.nan_to_num(regions.frame[name].to_numpy())
        rows, excess = np.count_nonzero(values), abs(2 * values.max() - values.sum())
        may_be_rounded = rows > 10 and values.argmax() in (0, len(values) - 1)
        if rows > 4 and excess <= (0.02 * values.max() if may_be_rounded else 0):
            if excess:
                problem = say("{column} here is about the sum of all other rows.", column=name)
            else:
                problem = say("{column} here is the sum of all other rows.", column=name)
            message = sentences(problem, say("If this is a total and not a region, delete the row."))
            log.notes.append(regions.problem(name, int(values.argmax()), message, "total"))
            return
