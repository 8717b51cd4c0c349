"""Numbers as a reader sees them."""

from __future__ import annotations

from collections.abc import Sequence

from vaxloc.text.formats import whole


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
