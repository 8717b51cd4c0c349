"""Distances that all scenarios share, and that must therefore be in the unit of each."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from vaxloc.reading.cells import quoted
from vaxloc.reading.fields import Field
from vaxloc.reading.layout.columns import Typed
from vaxloc.reading.numbers.column import NumberStyle
from vaxloc.reading.numbers.units import dimension, standard_unit
from vaxloc.study.scenarios.declaring import Declared
from vaxloc.study.scenarios.options import Options
from vaxloc.text import say


def style_of(declared: Sequence[Declared], options: Options) -> NumberStyle:
    if not declared:
        return options.style
    return replace(options.style, distance_unit=declared[0].scenario.settings.distance_unit)


def check_distance_unit(typed: Typed, column: Field, declared: Sequence[Declared]) -> None:
    if not declared or typed.blanks(column.name).all():
        return
    at = typed.table.columns[column.name]
    said, heading = typed.table.qualifier(at, column), quoted(typed.table.heading(at))
    unit, *others = dict.fromkeys(standard_unit(each.scenario.settings.distance_unit) for each in declared)
    if others:
        message = say(
            "{heading} holds for all scenarios, but their Distance units are {units}. Give them the same one.",
            heading=heading,
            units=[unit, *others],
        )
        typed.heading_fault(column.name, message)
    elif said.unit not in ("", unit) or said.dimension not in ("", dimension(unit)):
        message = say(
            "{heading} is not in the Distance unit, {unit}. Give its values in {unit}, and head it so.",
            heading=heading,
            unit=unit,
        )
        typed.heading_fault(column.name, message)
