"""Warnings about numbers of people that are valid and yet probably wrong."""

from __future__ import annotations

import numpy as np

from vaxloc.base.errors import InputLog, some
from vaxloc.reading.cells import quoted
from vaxloc.reading.layout.columns import Typed
from vaxloc.study.scenarios.declaring import Declared


def note_more_doses_than_people(scenarios: list[Declared], regions: Typed, log: InputLog) -> None:
    if any(declared.scenario.settings.doses is None for declared in scenarios):
        _note_demand(regions, log)
    for declared in scenarios:
        doses, basis = declared.scenario.settings.doses or 0, declared.scenario.settings.demand_basis
        counts = {name: regions.frame[name].to_numpy() for name in dict.fromkeys(("Population", basis))}
        for name, people in counts.items():
            # A basis of the planner's own may be a share or a score.
            are_people = name == "Population" or (people.max() > 100 and not (people % 1).any())
            if are_people and 0 < people.sum() < doses - 0.5:
                message = (
                    f"Doses is {doses:,}, but {name} adds up to only {people.sum():,.0f}. The plan counts each dose as "
                    f"a person. Check both, and that {name} is not in thousands."
                )
                log.notes.append(declared.problem("doses", message))
                break


def _note_demand(regions: Typed, log: InputLog) -> None:
    demand, population = (regions.frame[name].to_numpy() for name in ("Demand", "Population"))
    if len(above := np.flatnonzero(demand > np.ceil(population))):
        names = some([quoted(name) for name in regions.frame["ID"].to_numpy()[above]])
        message = (
            f"Demand is above Population for {names}: {demand[above].sum():,.0f} doses for "
            f"{population[above].sum():,.0f} people. Check both columns."
        )
        log.notes.append(regions.table.problem(int(above[0]), regions.table.columns["Demand"], message, "demand"))


def note_lost_thousands(regions: Typed, log: InputLog) -> None:
    """A spreadsheet that expects decimal points turns a pasted 12.500 into 12.5, and leaves 900 as it is."""
    values = regions.frame["Population"].to_numpy()
    positions = np.flatnonzero(values % 1 > 0)
    scaled = values[positions] * 1000
    if len(positions) and scaled.max() < 1e6 and np.allclose(scaled, np.round(scaled), rtol=0, atol=1e-6):
        message = (
            f"Population {scaled[0] / 1000:g} is not a whole number. If it means {scaled[0]:.0f}, retype the column."
        )
        column = regions.table.columns["Population"]
        log.notes.append(regions.table.problem(int(positions[0]), column, message, "fraction"))


def note_sum_of_others(regions: Typed, log: InputLog) -> None:
    """A total row that has an ID and coordinates of its own cannot be told from a large region."""
    for name in ("Population", "Demand"):
        values = np.nan_to_num(regions.frame[name].to_numpy())
        rows, excess = np.count_nonzero(values), abs(2 * values.max() - values.sum())
        if rows > 4 and excess <= (0.02 * values.max() if rows > 10 and values.argmax() in (0, len(values) - 1) else 0):
            message = (
                f"{name} here is {'about ' * bool(excess)}the sum of all other rows. If this is a total and no region, "
                "delete the row."
            )
            log.notes.append(regions.table.problem(int(values.argmax()), regions.table.columns[name], message, "total"))
            return
