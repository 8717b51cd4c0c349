"""What the three sheets say, once it is checked."""

from __future__ import annotations

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from vaxloc.study.dates import week_number
from vaxloc.study.settings import Settings


@dataclass(frozen=True)
class Vaccine:
    name: str = ""
    interval: int = 0  # weeks to the second dose; 0 for one dose
    wastage: float = 0.0  # percent
    container: int | None = None  # its own doses in one
    counted: int | None = None  # in stock when the first week planned begins

    @property
    def usable_share(self) -> Fraction:
        """From the percentage as the planner typed it, which a binary fraction would miss by a hair."""
        share = (100 - Fraction(f"{self.wastage:.15g}")) / 100
        return max(share.limit_denominator(10**6), Fraction(1, 10**6))  # orders are divided by it

    def doses_per_container(self, settings: Settings) -> int:
        return self.container or settings.doses_per_container or 1


@dataclass(frozen=True)
class Delivery:
    when: int | datetime.date
    vaccine: str
    doses: int

    def week(self, start_date: str | None) -> int:
        """0 or less is before the campaign."""
        return week_number(self.when, start_date)


@dataclass(frozen=True)
class Group:
    """One row of Groups. Several may have one name, for those of its people who take other vaccines."""

    name: str
    priority: int = 1
    willing: float = 100.0  # percent
    vaccines: tuple[str, ...] = ()  # any one of which it may have; with none, and none joined, any at all
    follows_uptake: bool = field(default=False, compare=False)  # its Willing % is blank
    joined: tuple[tuple[str, ...], ...] = ()  # further choices, each of several vaccines at one visit
    willing_by: str = ""  # the heading of the Regions column that has its Willing %
    position: int = field(default=0, compare=False)  # among the sheet's rows

    def choices(self, every: Sequence[str]) -> tuple[tuple[str, ...], ...]:
        """What one of its people may get, given the names of all vaccines."""
        alone = self.vaccines if self.vaccines or self.joined else every
        return *((name,) for name in alone), *self.joined

    @property
    def fewest_doses(self) -> int:
        """At a visit."""
        return min(map(len, self.choices([""])))

    @property
    def willing_column(self) -> str:
        """As `column`, for its Willing %."""
        return f"Willing by {self.willing_by}"  # not for the catalogue

    @property
    def column(self) -> str:
        """The name in the regions' table of its people, whatever else their column is read as."""
        return f"People in {self.name}"  # not for the catalogue


@dataclass(frozen=True)
class CampaignRows:
    """In an order that does not depend on the sheets'."""

    vaccines: tuple[Vaccine, ...] = (Vaccine(),)
    deliveries: tuple[Delivery, ...] = ()
    groups: tuple[Group, ...] = ()

    def groups_or(self, basis: str) -> tuple[Group, ...]:
        return self.groups or (Group(basis, follows_uptake=True),)

    @property
    def names(self) -> list[str]:
        """Of the vaccines."""
        return [vaccine.name for vaccine in self.vaccines]
