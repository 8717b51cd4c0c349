"""What the three sheets say, once it is checked."""

from __future__ import annotations

import datetime
from dataclasses import dataclass, field, replace


@dataclass(frozen=True)
class Vaccine:
    name: str = ""
    interval: int = 0  # weeks to the second dose; 0 for one dose
    wastage: float = 0.0  # percent


@dataclass(frozen=True)
class Delivery:
    when: int | datetime.date
    vaccine: str
    doses: int

    def week(self, start_date: str | None) -> int:
        """0 or less is before the campaign."""
        if isinstance(self.when, int):
            return self.when
        assert start_date
        return (self.when - datetime.date.fromisoformat(start_date)).days // 7 + 1


@dataclass(frozen=True)
class Group:
    name: str
    priority: int = 1
    willing: float = 100.0  # percent
    vaccines: tuple[str, ...] = ()  # none for all
    follows_uptake: bool = field(default=False, compare=False)  # its Willing % is blank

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

    def groups_or(self, basis: str, uptake: float | None) -> tuple[Group, ...]:
        groups = self.groups or (Group(basis, follows_uptake=True),)
        if uptake is None:
            return groups
        return tuple(replace(group, willing=uptake) if group.follows_uptake else group for group in groups)
