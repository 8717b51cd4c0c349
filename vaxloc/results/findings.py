"""What a run found out, as facts. They are put into words only when someone reads them."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from vaxloc.base.errors import InputProblem
from vaxloc.study.unread import SHEET_NOT_READ
from vaxloc.text import Message, sentences

PLAIN = "text"  # the kind of what came as finished text: from an earlier release's record, or from a script
INPUT_NOTE = "input note"
ABOVE_DEMAND = "above demand"
OVER_BUDGET = "over budget"
SHARED_TALLIES = "tallies without station"  # not for the catalogue
METHOD_FAILED = "method failed"
FIRST_RUN = "first run"
NOT_SAVED = "preparation not saved"  # not for the catalogue


class Severity(StrEnum):
    """The worst first."""

    ERROR = "error"  # why there is no plan
    SERIOUS = "serious"  # the plan fails people, or cannot be carried out as it stands
    WARNING = "warning"
    NOTE = "note"


class Audience(StrEnum):
    PLANNER = "planner"  # about the workbook or the run; not on the first screen, in the mail or in the handouts
    READERS = "readers"


@dataclass(frozen=True)
class Finding:
    kind: str  # such as "beyond radius". Programs rely on it, so it is never renamed.
    severity: Severity
    messages: tuple[Message | str, ...]
    people: int | None = None  # whom it concerns, where they can be counted
    regions: tuple[str, ...] = ()  # IDs
    stations: tuple[str, ...] = ()
    audience: Audience = Audience.READERS

    @classmethod
    def of(
        cls,
        kind: str,
        severity: Severity,
        *messages: Message | str | None,
        people: float | None = None,
        regions: Iterable[str] = (),
        stations: Iterable[str] = (),
        audience: Audience = Audience.READERS,
    ) -> Finding:
        """A message that is None is left out."""
        said = tuple(message for message in messages if message is not None)
        concerned = None if people is None else round(people)
        return cls(kind, severity, said, concerned, tuple(regions), tuple(stations), audience)

    @property
    def values(self) -> dict[str, Any]:
        """The figures and names that its messages show."""
        known = [message for message in self.messages if isinstance(message, Message)]
        return {name: value for message in known for name, value in message.values.items()}

    @property
    def text(self) -> str:
        """In the words of the current speaker."""
        return sentences(*self.messages)

    @property
    def is_reason(self) -> bool:
        return self.severity is Severity.ERROR

    @property
    def rank(self) -> tuple[int, int]:
        """The worst is least. Reasons are equal, to keep their order: each goes on from the last."""
        return list(Severity).index(self.severity), 0 if self.is_reason else -(self.people or 0)

    @property
    def needs_attention(self) -> bool:
        """Whether it counts as one of a plan's warnings, which every reader is shown first."""
        return self.audience is Audience.READERS and self.severity in (Severity.SERIOUS, Severity.WARNING)


def worst_first(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    return tuple(sorted(findings, key=lambda finding: finding.rank))


def input_finding(note: InputProblem) -> Finding:
    if note.kind == SHEET_NOT_READ:
        message = Message("{place}: {message}", place=note.place, message=note.message)
        return Finding.of(SHEET_NOT_READ, Severity.WARNING, message, audience=Audience.PLANNER)
    return Finding.of(INPUT_NOTE, Severity.WARNING, str(note), audience=Audience.PLANNER)


def plain_findings(warnings: Iterable[str], reasons: Iterable[str]) -> tuple[Finding, ...]:
    return (
        *(Finding.of(PLAIN, Severity.ERROR, text) for text in reasons),
        *(Finding.of(PLAIN, Severity.WARNING, text) for text in warnings),
    )
