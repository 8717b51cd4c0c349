"""What distances are read against, and the unit that their heading gives them."""

from __future__ import annotations

from dataclasses import dataclass, replace

from vaxloc.base.errors import InputLog
from vaxloc.reading.cells import quoted
from vaxloc.reading.layout.columns import Ids
from vaxloc.reading.layout.matching import Chosen
from vaxloc.reading.layout.qualifiers import Qualifier
from vaxloc.reading.numbers.column import NumberStyle
from vaxloc.reading.numbers.units import converted, dimension, standard_unit
from vaxloc.text import say, sentences


@dataclass(frozen=True)
class DistanceContext:
    """The IDs and settings by which a table of distances is read."""

    regions: Ids
    stations: Ids
    style: NumberStyle
    chosen: Chosen
    unit_is_set: bool = False  # else km is only the default
    has_roads: bool = False  # then a pair without a distance is one that is closed


def headed_style(
    said: Qualifier, heading: str, place: tuple[str, str], context: DistanceContext, log: InputLog
) -> NumberStyle:
    """How to read the numbers under a heading, so that they are in the Distance unit. A time is never a length."""
    wanted, style = context.style.distance_unit, replace(context.style, short_clock=said.short_clock)
    factor = converted(1, said.unit, wanted) if said.unit else 1.0
    # With miles, the Radius too is likely to be in miles.
    is_doubtful = said.unit == "miles" and not context.unit_is_set
    name = quoted(heading)
    if said.per:
        message = say(
            "{heading} counts per {per}, and is no journey's length or time. Use another.", heading=name, per=said.per
        )
        log.error(message, *place)
    elif factor is None or is_doubtful or dimension(wanted) not in ("", said.dimension or dimension(wanted)):
        problem = say("The distances are headed {heading}, but Distance unit is {unit}.", heading=name, unit=wanted)
        if said.unit:
            fix = say("Set Distance unit to {unit}.", unit={"s": "min", "m": "km"}.get(said.unit, said.unit))
        else:
            likely = "min" if said.dimension == "time" else "km"
            fix = say("Set Distance unit to {unit}, or to the unit that they have.", unit=likely)
        log.error(sentences(problem, fix), *place)
    else:
        if said.unit not in ("", standard_unit(wanted)):
            message = say("{heading} was converted from {old} to {new}.", heading=name, old=said.unit, new=wanted)
            log.note(message, *place)
        return replace(style, factor=factor * said.factor)
    # The cells need not each repeat that error.
    return replace(style, distance_unit=said.unit or ("min" if said.dimension == "time" else wanted))
