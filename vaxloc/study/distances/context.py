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


@dataclass(frozen=True)
class DistanceContext:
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
    if said.per:
        log.error(f"{quoted(heading)} counts per {said.per}, and is no journey's length or time. Use another.", *place)
    elif factor is None or is_doubtful or dimension(wanted) not in ("", said.dimension or dimension(wanted)):
        unit = {"s": "min", "m": "km"}.get(said.unit, said.unit) or ("min" if said.dimension == "time" else "km")
        unless = "" if said.unit else ", or to the unit that they have"
        message = (
            f"The distances are headed {quoted(heading)}, but Distance unit is {wanted}. Set Distance unit to {unit}"
            f"{unless}."
        )
        log.error(message, *place)
    else:
        if said.unit not in ("", standard_unit(wanted)):
            log.note(f"{quoted(heading)} was converted from {said.unit} to {wanted}.", *place)
        return replace(style, factor=factor * said.factor)
    # The cells need not each repeat that error.
    return replace(style, distance_unit=said.unit or ("min" if said.dimension == "time" else wanted))
