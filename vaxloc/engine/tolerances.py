"""How close counts as equal."""

# Distances this close are equal, so that rounding cannot push a journey over an inclusive limit.
SAME_DISTANCE = 1e-9

# Solvers work to about this precision, so no proof can be asked to be finer.
FINEST_GAP = 1e-7


def rounding(value: float) -> float:
    """How far two sums of the same journeys may differ through floating point alone."""
    return 1e-9 + 1e-11 * abs(value)
