"""How a setting is declared, and what follows from the declarations. The settings themselves are in `settings`."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from enum import Enum
from pathlib import PureWindowsPath
from typing import Any, Literal

from vaxloc.reading.fields import Field, Kind
from vaxloc.study.schema import with_aliases
from vaxloc.text import Message, listing, say
from vaxloc.text.formats import plain

_NONE = Message("none")


class Question(Enum):
    """The groups of the Settings sheet, in their order."""

    START = Message("Start here: how many people, by when, and how far may they travel?")
    GOALS = Message("What matters most?")
    PLACES = Message("What if this place opens or closes?")
    COSTS = Message("What does it cost?")
    LIMITS = Message("Which stations and how many staff can we have?")
    WHERE = Message("Who goes where?")
    SHORTAGE = Message("What if there is too little for everyone?")
    CALENDAR = Message("When will we be done?")
    TRAVEL = Message("How do people travel?")
    READERS = Message("What do readers see?")
    LATER_GOALS = Message("What else matters, and what may give way?")
    SOLVING = Message("How is it read and solved?")


@dataclass(frozen=True, eq=False, kw_only=True)
class Setting(Field):
    """All that vaxloc knows of a setting."""

    default: object
    question: Question
    follows: str = ""  # on the Settings sheet it comes right after this attribute, and not where it is declared
    scenario_column: int = 0  # its place among the columns of a new Scenarios sheet, if it has one
    # Who alone heeds it; "solving" is the search and the calendar. What only readers see is read as it stands, and
    # outdates no plan.
    heeded_by: Literal["all", "search", "calendar", "solving", "roads", "teams", "readers"] = "all"
    # A file beside the workbook, a column of Regions, some stations, or pairs of a region and a station.
    names: Literal["", "file", "column", "stations", "moves"] = ""
    is_for_workbook: bool = False  # it cannot differ between scenarios
    is_fingerprinted: bool = True  # False if all that it changes shows in the tables as read, or in no result
    came_later: bool = False  # than the first release, in whose workbooks its name may be a planner's own text
    is_per_period: bool = False
    makes_other_task: bool = False  # of two plans that differ in it, neither is the better one
    shown: Literal["always", "if changed", "never"] = "if changed"  # among the settings used
    in_force: Callable[[Any], object] | None = None  # from a scenario's `Settings`, where others decide the value
    unset: Message = _NONE  # shown where it has no value
    label: Message | None = None  # what readers are shown in place of its name

    @property
    def title(self) -> str:
        return str(self.label or self.name)

    def text(self, value: object) -> str:
        """A value as readers are shown it."""
        if value is None or value in ((), ""):
            return str(self.unset)
        if isinstance(value, bool):
            return say("yes") if value else say("no")
        if isinstance(value, tuple):
            return listing(value, most=len(value))
        if isinstance(value, int | float):
            return plain(value)
        # The report is handed on, and the planner's folders are nobody's business.
        return PureWindowsPath(str(value)).name if self.names == "file" else str(value)

    @property
    def if_blank(self) -> str:
        """What the planner is told that an empty cell means."""
        return str(self.blank or self.text(self.default))


def declare(default: object, name: str, kind: Kind, question: Question, **details: Any) -> Any:
    """An attribute of `Settings`. The details are those of `Field` and `Setting`."""
    setting = Setting(name, kind, default=default, question=question, **details)
    return field(default=default, metadata={"setting": with_aliases("Settings", setting)})


def declared_in(settings: type) -> dict[str, Setting]:
    """Each attribute with its declaration."""
    return {entry.name: entry.metadata["setting"] for entry in fields(settings) if entry.metadata}


def by_question(settings: Mapping[str, Setting]) -> dict[Question, list[Setting]]:
    """In the order of the Settings sheet."""
    groups: dict[Question, list[Setting]] = {question: [] for question in Question}
    for setting in settings.values():
        group = groups[setting.question]
        group.insert(group.index(settings[setting.follows]) + 1 if setting.follows else len(group), setting)
    return groups
