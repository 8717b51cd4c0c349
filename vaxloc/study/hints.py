"""What is said alike of several sheets and settings."""

from __future__ import annotations

from vaxloc.reading.cells import quoted
from vaxloc.reading.numbers.column import Fault
from vaxloc.text import say


def share_for_percentage(name: str, value: float) -> str:
    """For 0.8 in a column or setting such as Target %, where 80 was probably meant."""
    name = name.removesuffix(" %")
    return say("{name} is {value:points}. For {meant:points}, type {meant}.", name=name, value=value, meant=value * 100)


def repeated_row(text: str, earlier_cell: str) -> Fault:
    return Fault("twice", say("{text} is also in {cell}. Keep one of the rows.", text=quoted(text), cell=earlier_cell))
