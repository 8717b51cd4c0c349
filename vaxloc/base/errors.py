"""What is wrong with the input, where, and how to fix it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from vaxloc.text import listing, say, say_n

_LISTED_IN_FULL = 20  # problems; more are grouped by kind
_EXAMPLES = 3
_KINDS_SHOWN = 20


@dataclass(frozen=True)
class InputProblem:
    """One thing that is wrong or doubtful, with its place."""

    message: str  # what is wrong and how to fix it
    sheet: str = ""
    cell: str = ""  # such as D7
    kind: str = ""  # problems of one kind are listed together

    @property
    def place(self) -> str:
        return f"{self.sheet}!{self.cell}" if self.cell else self.sheet

    def __str__(self) -> str:
        return say("{place}: {message}", place=self.place, message=self.message) if self.place else self.message


class InputError(ValueError):
    """The input or the call is wrong. `problems` lists everything that was found."""

    def __init__(self, problems: Iterable[InputProblem] | str) -> None:
        self.problems = (InputProblem(problems),) if isinstance(problems, str) else tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        if len(self.problems) <= _LISTED_IN_FULL:
            return "\n".join(map(str, self.problems))
        kinds: dict[tuple[str, str], list[InputProblem]] = {}
        for problem in self.problems:
            kinds.setdefault((problem.sheet, problem.kind or problem.message), []).append(problem)
        groups = list(kinds.values())
        examples = _EXAMPLES if len(groups) <= _KINDS_SHOWN // 2 else 1
        lines = [line for group in groups[:_KINDS_SHOWN] for line in _group_lines(group, examples)]
        if others := [problem for group in groups[_KINDS_SHOWN:] for problem in group]:
            more = say_n("… and {n} more of another kind", "… and {n} more of other kinds", len(others))
            lines.append(_with_places(more, others))
        return "\n".join(lines)


class ReportError(Exception):
    """A template, an address or a mail setting is wrong."""


class SendError(ReportError):
    """The mail server did not accept the message."""

    def __init__(self, message: str, refused: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.refused = refused


def _group_lines(group: Sequence[InputProblem], examples: int) -> list[str]:
    lines = [str(problem) for problem in group[:examples]]
    if rest := group[examples:]:
        more = say_n("… and {n} more of this kind", "… and {n} more of this kind", len(rest))
        lines.append("  " + _with_places(more, rest))
    return lines


def _with_places(label: str, problems: Sequence[InputProblem]) -> str:
    cells = [problem.place for problem in problems if problem.cell]
    return say("{label}: {cells}", label=label, cells=listing(cells, 5)) if cells else label


@dataclass
class InputLog:
    """Collects errors, which stop the run, and notes, which go with the results."""

    errors: list[InputProblem] = field(default_factory=list)
    notes: list[InputProblem] = field(default_factory=list)

    def error(self, message: str, sheet: str = "", cell: str = "", kind: str = "") -> None:
        self.errors.append(InputProblem(message, sheet, cell, kind))

    def note(self, message: str, sheet: str = "", cell: str = "", kind: str = "") -> None:
        self.notes.append(InputProblem(message, sheet, cell, kind))

    def extend(self, other: InputLog) -> None:
        self.errors += other.errors
        self.notes += other.notes

    def raise_errors(self) -> None:
        """Raise the errors, if any, each once."""
        if self.errors:
            raise InputError(dict.fromkeys(self.errors))
