"""Numbers as a reader sees them."""

from __future__ import annotations

import math
from collections.abc import Sequence

MISSING = "–"


def whole(value: float | None) -> str:
    return MISSING if value is None or math.isnan(value) else f"{round(value):,}"


def measure(value: float | None) -> str:
    """A distance or a cost: one decimal where it matters, and more where one would hide a small value."""
    if value is None or math.isnan(value):
        return MISSING
    if abs(value) >= 999.95:
        return f"{value:,.0f}"
    if 0 < abs(value) < 0.095:
        return f"{value:.1g}" if abs(value) >= 0.0005 else "0.0"
    return f"{value + 0.0:.1f}"


def plain(value: float) -> str:
    """A setting as it was typed: 50, 12.5, 500,000."""
    return f"{value:,.12g}"


def percent(share: float | None) -> str:
    """A share from 0 to 1. Only nobody is 0% and only everyone is 100%."""
    if share is None or math.isnan(share):
        return MISSING
    if 0 < share < 0.001:
        return "<0.1%"
    if 0.999 < share < 1:
        return ">99.9%"
    return f"{share:.1%}" if 0 < share < 0.01 or 0.99 < share < 1 else f"{share:.0%}"


def percent_at_most(share: float) -> str:
    """Rounded up, so that "at most" stays true."""
    decimals = 2 if share < 0.001 else 1 if share < 0.1 else 0
    steps = max(math.ceil(round(share * 10 ** (decimals + 2), 9)), 1)
    return f"{plain(steps / 10**decimals)}%"


def count(value: float, one: str, many: str = "") -> str:
    return f"{whole(value)} {one if round(value) == 1 else many or one + 's'}"


def people(value: float) -> str:
    return count(value, "person", "people")


def signed(text: str, change: float) -> str:
    """The size of a change, already written out, with its sign."""
    return text if not text.strip("0.,") else ("+" if change > 0 else "−") + text


def listing(items: Sequence[str], most: int = 6) -> str:
    """Such as "A, B and C", or "A, B and 12 more"."""
    shown = list(items) if len(items) <= most else [*items[: most - 1], f"{len(items) - most + 1:,} more"]
    return " and ".join(part for part in (", ".join(shown[:-1]), *shown[-1:]) if part)
